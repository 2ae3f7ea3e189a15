"""What a cut asks of the options: one kind of row, for all of them.

Take a set X, a failure, and a node t of X with the largest demand. The *gap* is the
load of X plus that demand, less what is then left of today's capacity into X. Then

    sum(min(gap, gain of the option for X) * chosen for each option) >= gap.

An upgrade gains what it adds to the arcs into X. A site in X gains its supply, but no
more than it draws itself plus what can leave it. What has failed gains nothing. Where
an unlimited source at t would settle the matter, t is *excused* in place of gaining its
demand: see ``Need``.

For flow out of nodes, swap sending and receiving.
"""

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray, summable
from nx_sourceloc.cuts._network import IN, OUT, Direction, Network
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Need, Row
from nx_sourceloc.planning.checking._bottlenecks import Bottleneck
from nx_sourceloc.planning.checking._flows import Flows, Shortfall
from nx_sourceloc.planning.checking._requirements import Requirements

_BATCH = 256
"""Sites between two looks at the clock."""


class CutRows:
    """Makes the rows of one direction, for the current choice of ``flows``.

    Attributes
    ----------
    gains
        The most use that a source at each site can be. Lower ones give better bounds.
    """

    def __init__(
        self, requirements: Requirements, flows: Flows, direction: Direction
    ) -> None:
        network = requirements.network
        demands = requirements.demands
        self._requirements = requirements
        self._network = network
        self._direction = direction
        self._flows = flows
        self._bottlenecks = flows.bottlenecks[direction]
        self._upgrades = requirements.upgrades
        self._today = self._upgrades.today if self._upgrades else network.capacities
        self._demands = demands.by_direction.get(direction, demands.own(direction))
        self._loads = demands.loads_of(direction)
        self._is_excused = requirements.is_excused
        self._own_draw = self._loads + np.where(self._is_excused, 0, self._demands)
        self.gains = self._local_gains()
        self._is_weak = (self.gains < self._demands.max()) | ~self._is_excused
        """Marks the sites where a source may be too little for a set around it."""
        self._node_may_fail = network.failures.fail_alone(network.n)
        self._source_may_fail = network.failures.lose_their_source(network.n)

    def _local_gains(self) -> IntArray:
        """Return each site's supply, up to its own draw plus what can leave it."""
        network = self._network
        gains = network.own_capacity[OUT if self._direction == IN else IN]
        if network.limits is not None:
            gains = np.minimum(gains, network.limits)
        gains = np.minimum(gains + self._own_draw, network.infinity)
        if self._requirements.supplies is not None:
            gains = np.minimum(gains, self._requirements.supplies)
        return summable(gains, besides=network.infinity)

    def lower_gains(self, sites: IntArray, like: Oracle, clock: Clock) -> None:
        """Lower the gains of sites to the load that each delivers alone, plus a demand.

        A site with wide arcs often has a narrow cut a little farther out.
        """
        network = self._network
        heads, tails, capacities = network.arcs_with_valves(self._direction)
        nodes = np.arange(network.n, dtype=np.int32)
        drain = network.size
        draining = Network(
            drain + 1,
            tails=np.append(tails, nodes),
            heads=np.append(heads, np.full_like(nodes, drain)),
            capacities=np.append(capacities, self._loads),
            infinity=network.infinity,
        )
        oracle = like.like(draining)
        demand = int(self._demands.max())
        for batch in np.array_split(sites, len(sites) // _BATCH + 1):
            if clock.is_late():
                return
            cutoffs = np.zeros(draining.n, draining.capacities.dtype)
            cutoffs[batch] = np.maximum(self.gains[batch] - demand, 0)
            delivered = node_flows(oracle, draining.mask([drain]), OUT, cutoffs)
            self.gains[batch] = np.minimum(self.gains[batch], delivered[batch] + demand)

    def helpers(self, shortfall: Shortfall, options: Options) -> IntArray:
        """Return all options that are not chosen and might help. No row is as quick."""
        helpers = shortfall.side
        if self._upgrades:
            arcs = tuple(self._bottlenecks.arcs_into(shortfall.side))
            upgrades = self._upgrades.gains(arcs, self._flows.capacities)
            helpers = np.append(helpers, np.array(list(upgrades), np.int32))
        return helpers[options.undecided[helpers] & ~self._flows.chosen[helpers]]

    def needs(self, shortfall: Shortfall, options: Options) -> list[Need]:
        """Return what the short nodes need: any new site, and then what says more."""
        side = shortfall.side
        is_chosen = self._flows.chosen[side]
        short_nodes = side[self._demands[side] > shortfall.room]
        needs = [Need(Row.plain(side[~is_chosen]), short_nodes)]
        if is_chosen.any():
            cut = self._cut(side, shortfall.failure)
            needs.append(self._gap_need(side, cut, self._today))
        return needs + self._wider_needs(shortfall, options)

    def rows(self, shortfall: Shortfall, options: Options) -> list[Row]:
        """Return rows that all plans meet. The first has only options not yet chosen.

        It takes the chosen ones for granted, and so cuts the choice off by a wide
        margin where the others may miss it by a hair.
        """
        side = shortfall.side
        wider_needs = self._wider_needs(shortfall, options)
        wider_rows = [self._row_for_all(need, options) for need in wider_needs]
        if not (self._upgrades or self._is_weak[side].any()):
            return [Row.plain(side[options.undecided[side]]), *wider_rows]

        cut = self._cut(side, shortfall.failure)
        from_today = self._row_for_all(self._gap_need(side, cut, self._today), options)
        bought = from_today.members[self._flows.chosen[from_today.members]]
        from_now = from_today
        if bought.max(initial=0) >= self._network.n:  # Upgrades have widened the cut.
            need = self._gap_need(side, cut, self._flows.capacities)
            from_now = self._row_for_all(need, options)
        rows = [self._beyond_the_choice(from_now, options), *wider_rows]
        if options.undecided[bought].any():
            rows.append(from_today)
        return rows

    def _beyond_the_choice(self, row: Row, options: Options) -> Row:
        """Return what a row asks of the other options, once the chosen ones count."""
        members, weights, least = row
        is_chosen = self._flows.chosen[members]
        is_new = options.undecided[members] & ~is_chosen & (weights > 0)
        least -= int(weights[is_chosen].sum())
        return Row(members[is_new], weights[is_new], least)

    def _row_for_all(self, need: Need, options: Options) -> Row:
        """Return a row that every plan meets if it serves all the needy nodes."""
        may_serve_itself = self._is_excused[need.needy] & ~options.forbidden[need.needy]
        return need.row_for_excused() if may_serve_itself.all() else need.row

    def _cut(self, side: IntArray, failure: Failure | None) -> Bottleneck:
        """Return a side's bottleneck after a failure, by default the worst for it."""
        arcs = self._bottlenecks.arcs_into(side)
        failure = failure or self._bottlenecks.worst_failure(arcs)
        return self._bottlenecks.after(failure, arcs)

    def _gap_need(self, side: IntArray, cut: Bottleneck, before: IntArray) -> Need:
        """Return the row of a side, whose arcs have the capacities ``before``."""
        demands = self._demands[side]
        highest = demands.max()
        gap = int(self._loads[side].sum()) + int(highest) - self._capacity(cut, before)
        members = side
        weights = self.gains[side]
        if cut.failure and cut.failure.sources:
            weights[np.isin(side, cut.failure.sources)] = 0
        if self._upgrades:
            gains = self._upgrades.gains(cut.arcs, before)
            members = np.append(members, np.array(list(gains), np.int32))
            weights = np.append(weights, np.array(list(gains.values()), before.dtype))
        return Need(Row(members, weights, gap), side[demands == highest])

    def _capacity(self, cut: Bottleneck, capacities: IntArray) -> int:
        network = self._network
        of_nodes = sum(network.passes(v, network.infinity) for v in cut.nodes)
        return int(sum(map(capacities.item, cut.arcs)) + of_nodes)

    def _wider_needs(self, shortfall: Shortfall, options: Options) -> list[Need]:
        """Return the rows of the side with its neighboring sources, if of any use.

        Any set gives valid rows. These say that one more source would not be enough.
        """
        side = shortfall.side
        sites = side[options.undecided[side]]
        has_weak_sites = self._is_weak[sites].any()
        has_failing_sites = (
            self._node_may_fail[sites] | self._source_may_fail[sites]
        ).any()
        if len(side) < 2 or not (has_weak_sites or has_failing_sites):
            return []
        # Of the shorthand, the wider set gets the failure that is worst for it.
        failure = None if self._network.failures.is_all_shorthand else shortfall.failure
        nodes = self._with_neighbors(side, failure, options)
        needs = self._two_sources(nodes) if has_failing_sites else []
        if has_weak_sites:
            need = self._gap_need(nodes, self._cut(nodes, failure), self._today)
            if need.row.least > self.gains[sites].min():
                needs.append(need)
        return needs

    def _two_sources(self, nodes: IntArray) -> list[Need]:
        """If a set needs a source when intact, and that may fail, it needs two.

        An upgrade may be enough alone. So may a node that takes the whole gap with it
        when it fails. Those weigh 2, and all others 1.
        """
        cut = self._bottlenecks.after(None, self._bottlenecks.arcs_into(nodes))
        load_gap = int(self._loads[nodes].sum()) - self._capacity(cut, self._today)
        gaps = self._demands[nodes] + load_gap
        is_needy = gaps > 0
        if not is_needy.any():
            return []
        draws_the_gap = self._own_draw[nodes] >= gaps[is_needy].min()
        is_enough = draws_the_gap | ~self._node_may_fail[nodes]
        is_enough &= ~self._source_may_fail[nodes]
        upgrades = self._upgrades.gains(cut.arcs, self._today) if self._upgrades else {}
        members = np.append(nodes, np.array(list(upgrades), np.int32))
        weights = np.append(np.where(is_enough, 2, 1), np.full(len(upgrades), 2))
        return [Need(Row(members, weights, 2), nodes[is_needy])]

    def _with_neighbors(
        self, side: IntArray, failure: Failure | None, options: Options
    ) -> IntArray:
        """Take each new source into a side that it feeds, if that widens the gap."""
        bottlenecks = self._bottlenecks
        passes = self._network.passes
        inside = set(side.tolist())
        offers = bottlenecks.offers(bottlenecks.arcs_into(side))
        for source in list(offers):
            if not (self._flows.chosen[source] and options.undecided[source]):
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
