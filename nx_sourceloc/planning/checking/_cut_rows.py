"""The rows that a set of nodes asks of the options, known as cut-set inequalities.

Take a set X, a failure, and a *needy* node t of X. Every plan has a flow that meets all
loads and the demand of t. Each unit of it that ends in X either enters X, or comes from
a source in X and never leaves. The *gap* is the load of X plus the demand of t, less
what the failure leaves of today's capacity into X. So every plan meets the row

    sum(gain of the option * chosen, for each option) >= gap.

An upgrade gains what it adds to the arcs into X. A site in X gains what it draws itself
plus what it can send to the rest of X, but no more than it can give.

For flow out of nodes, swap sending and receiving.
"""

from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Need, Row
from nx_sourceloc.planning.checking._bottlenecks import Bottleneck
from nx_sourceloc.planning.checking._flows import Flows, Shortfall
from nx_sourceloc.planning.checking._outputs import supplied_outputs
from nx_sourceloc.planning.checking._requirements import Requirements


class Lesson(NamedTuple):
    """The rows that one shortfall teaches. Every plan meets them all."""

    against_the_choice: Row
    """It has only options that are not chosen, and so cuts the choice off."""
    others: list[Row]


class Piece(NamedTuple):
    """A set of nodes that lacks load, and the load that counts at each of them."""

    side: IntArray
    loads: IntArray


class CutRows:
    """Makes the rows of one direction, for the current choice of ``flows``."""

    def __init__(
        self,
        requirements: Requirements,
        flows: Flows,
        options: Options,
        direction: Direction,
        outputs: IntArray | None = None,
    ) -> None:
        """``outputs`` replace the sites' supplies. Lower ones give better rows."""
        network = requirements.network
        demands = requirements.demands
        self._network = network
        self._flows = flows
        self._options = options
        self._bottlenecks = self._flows.bottlenecks[direction]
        self._upgrades = requirements.upgrades
        self._today = self._upgrades.today if self._upgrades else network.capacities
        self._demands = demands.by_direction.get(direction, demands.own(direction))
        self._loads = demands.loads_of(direction)
        self._node_may_fail = network.failures.fail_alone(network.n)
        self._source_may_fail = network.failures.lose_their_source(network.n)
        self._outputs = (
            supplied_outputs(requirements, options) if outputs is None else outputs
        )

    def helpers(self, shortfall: Shortfall) -> IntArray:
        """Return all options that are not chosen and might help. No row is as quick."""
        helpers = shortfall.side
        if self._upgrades:
            arcs = tuple(self._bottlenecks.arcs_into(shortfall.side))
            upgrades = self._upgrades.gains(arcs, self._flows.capacities)
            helpers = np.append(helpers, np.array(list(upgrades), np.int32))
        return helpers[self._options.undecided[helpers] & ~self._flows.chosen[helpers]]

    def lesson(self, shortfall: Shortfall) -> Lesson:
        """Return the rows for plans that must serve all nodes."""
        side = shortfall.side
        cut = self._cut(side, shortfall.failure)
        from_today = self._gap_need(side, cut, self._today).row_for_all()
        bought = from_today.members[self._flows.chosen[from_today.members]]
        others = [need.row_for_all() for need in self._wider_needs(shortfall)]
        if self._options.undecided[bought].any():
            others.append(from_today)

        # No option does harm, so a plan stays one if it gets the chosen options too.
        # A row from the chosen capacities is thus valid. The choice breaks it clearly,
        # where rounding might let it meet the row from today's.
        from_now = from_today
        if bought.max(initial=0) >= self._network.n:
            from_now = self._gap_need(side, cut, self._flows.capacities).row_for_all()
        return Lesson(from_now.beyond(self._flows.chosen), others)

    def needs(self, shortfall: Shortfall) -> list[Need]:
        """Return the rows for plans that may leave nodes out, and buy no upgrades."""
        side = shortfall.side
        is_chosen = self._flows.chosen[side]
        # The chosen sources of the set are too little, so it needs some other one.
        weights = np.where(is_chosen, 0, 1)
        short = np.flatnonzero(self._demands[side] > shortfall.room)
        needs = [Need(Row(side, weights, 1), short, weights[short])]
        if is_chosen.any():
            cut = self._cut(side, shortfall.failure)
            needs.append(self._gap_need(side, cut, self._today))
        return needs + self._wider_needs(shortfall)

    def loss_row(self, pieces: list[Piece], failure: Failure | None) -> Row:
        """Return a row on the undecided options, whose lack is load that is lost.

        Each of the disjoint ``pieces`` loses what its own row lacks, so they add up. An
        option counts for a piece only up to its gap, and so cannot cover for another.
        """
        rows = []
        for side, loads in pieces:
            cut = self._bottlenecks.after(failure, self._bottlenecks.arcs_into(side))
            row = self._gap_need(side, cut, self._today, loads).row
            members, gains, gap = row.beyond(self._options.fixed)
            rows.append(Row(members, np.minimum(gains, gap), gap))
        return Row.sum_of(rows)

    def _cut(self, side: IntArray, failure: Failure | None) -> Bottleneck:
        """Return a side's bottleneck after a failure, by default the worst for it."""
        arcs = self._bottlenecks.arcs_into(side)
        failure = failure or self._bottlenecks.worst_failure(arcs)
        return self._bottlenecks.after(failure, arcs)

    def _gap_need(
        self,
        side: IntArray,
        cut: Bottleneck,
        before: IntArray,
        loads: IntArray | None = None,
    ) -> Need:
        """Return the row from the top, with the capacities ``before`` as today's.

        The needy nodes are those with the highest demand. ``loads`` replace those of
        the side.
        """
        demands = self._demands[side]
        highest = int(demands.max())
        if loads is None:
            loads = self._loads[side]
        gap = int(loads.sum()) + highest - self._capacity(cut, before)

        outputs = self._outputs[side]
        if cut.failure and cut.failure.sources:
            outputs[np.isin(side, cut.failure.sources)] = 0
        gains = outputs
        if outputs.any():
            gains = np.minimum(outputs, loads + self._bottlenecks.sent_within(side))
        needy = np.flatnonzero(demands == highest)
        own_gains = np.minimum(outputs[needy], gains[needy] + highest)
        upgrades = self._upgrades.gains(cut.arcs, before) if self._upgrades else {}
        return Need(Row(side, gains, gap).joined_by(upgrades), needy, own_gains)

    def _capacity(self, cut: Bottleneck, capacities: IntArray) -> int:
        network = self._network
        of_nodes = sum(network.passes(v, network.infinity) for v in cut.nodes)
        return int(sum(map(capacities.item, cut.arcs)) + of_nodes)

    def _wider_needs(self, shortfall: Shortfall) -> list[Need]:
        """Return the rows of a side together with the new sources that feed it.

        Any set gives valid rows. These can say that one source is not enough.
        """
        side = shortfall.side
        sites = side[self._options.undecided[side]]
        if len(side) < 2 or not len(sites):
            return []
        # Of the shorthand, the wider set gets the failure that is worst for it.
        failure = None if self._network.failures.is_all_shorthand else shortfall.failure
        nodes = self._with_neighbors(side, failure)
        needs = []
        if (self._node_may_fail[sites] | self._source_may_fail[sites]).any():
            needs += self._two_sources(nodes)
        if len(nodes) > len(side):
            needs.append(self._gap_need(nodes, self._cut(nodes, failure), self._today))
        return needs

    def _two_sources(self, nodes: IntArray) -> list[Need]:
        """If an intact set has a gap, one source that may fail is too little for it.

        Its failure would leave the gap, less the load and demand of a node that fails
        with it. So such a source weighs 1, and all else that helps weighs the 2 needed.
        """
        cut = self._bottlenecks.after(None, self._bottlenecks.arcs_into(nodes))
        load_gap = int(self._loads[nodes].sum()) - self._capacity(cut, self._today)
        gaps = self._demands[nodes] + load_gap
        needy = np.flatnonzero(gaps > 0)
        if not len(needy):
            return []
        leaves_a_gap = self._loads[nodes] < gaps[needy].min()
        is_too_little = self._node_may_fail[nodes] & leaves_a_gap
        weights = np.where(is_too_little | self._source_may_fail[nodes], 1, 2)
        own_weights = np.where(self._source_may_fail[nodes[needy]], 1, 2)
        upgrades = self._upgrades.gains(cut.arcs, self._today) if self._upgrades else {}
        row = Row(nodes, weights, 2).joined_by(dict.fromkeys(upgrades, 2))
        return [Need(row, needy, own_weights)]

    def _with_neighbors(self, side: IntArray, failure: Failure | None) -> IntArray:
        """Take each new source into a side that it feeds, if that widens the gap."""
        bottlenecks = self._bottlenecks
        passes = self._network.passes
        inside = set(side.tolist())
        offers = bottlenecks.offers(bottlenecks.arcs_into(side))
        for source in list(offers):
            if not (self._flows.chosen[source] and self._options.undecided[source]):
                continue
            if failure and source in failure.nodes:
                continue
            its_offers = bottlenecks.offers(bottlenecks.arcs_into(np.array([source])))
            new_offers = {
                feeder: offers.get(feeder, 0) + offer
                for feeder, offer in its_offers.items()
                if feeder not in inside
            }
            capacity_gained = sum(
                passes(feeder, offer) - passes(feeder, offers.get(feeder, 0))
                for feeder, offer in new_offers.items()
            )
            capacity_lost = passes(source, offers[source])
            if capacity_gained < capacity_lost + self._loads.item(source):
                inside.add(source)
                del offers[source]
                offers.update(new_offers)
        return np.array(sorted(inside), np.int32)
