"""What a cut asks of the options: one kind of row, for all of them.

Take a set X, the worst failure for it, and a node t of X with the largest demand. The
*gap* is the load of X plus that demand, less the capacity into X today. Then

    sum(min(gap, gain of the option for X) * chosen for each option) >= gap.

An upgrade gains what it adds to the arcs into X. A site in X gains its supply, but no
more than it draws itself plus what can leave it. Where an unlimited source at t would
settle the matter, t is *excused* in place of gaining its demand: see ``Need``.

If any node may fail, so may a source. A set that needs one then needs two.

Taking a neighboring source into X keeps these rows valid, and makes them tell more if
the capacity falls. For flow out of nodes, swap sending and receiving.
"""

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Mask
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Need, Row
from nx_sourceloc.planning.checking._bottlenecks import Bottleneck, Bottlenecks
from nx_sourceloc.planning.checking._flows import Flows, Shortfall
from nx_sourceloc.planning.checking._gains import local_gains
from nx_sourceloc.planning.checking._requirements import Requirements


def excused_nodes(requirements: Requirements) -> Mask:
    return requirements.is_unlimited & (requirements.demands.loads is None)


class CutRows:
    """Makes the rows of one direction, for the current choice of ``flows``.

    Attributes
    ----------
    gains
        Those of the sites. They may be lowered to any other upper bounds.
    """

    def __init__(
        self, requirements: Requirements, flows: Flows, direction: Direction
    ) -> None:
        network, demands = requirements.network, requirements.demands
        self._network = network
        self._flows = flows
        self._upgrades = requirements.upgrades
        self._needs = demands.by_direction.get(direction, demands.own(direction))
        self._loads = demands.loads_of(direction)
        self._is_excused = excused_nodes(requirements)
        self._own = self._loads + self._needs * ~self._is_excused
        self.gains = local_gains(requirements, direction, self._own)
        self._is_weak = (self.gains < self._needs.max()) | ~self._is_excused
        self._bottlenecks = Bottlenecks(network, direction, flows.capacities)

    def needs(self, shortfall: Shortfall, options: Options) -> list[Need]:
        """Return what the short nodes need: any new site, and then what says more."""
        _, room, side = shortfall
        is_chosen = self._flows.chosen[side]
        plain = Need(Row.plain(side[~is_chosen]), side[self._needs[side] > room])
        own = [self._gap_need(side)] if is_chosen.any() else []
        return [plain, *own, *self._wider_needs(side, options)]

    def rows(self, shortfall: Shortfall, options: Options) -> list[Row]:
        """Return rows that all plans meet. The first has only options not yet chosen.

        It takes the chosen ones for given, and so cuts the choice off by a wide margin
        where the others may miss it by a hair.
        """
        side, chosen = shortfall.side, self._flows.chosen
        rows = [
            self._for_all(need, options) for need in self._wider_needs(side, options)
        ]
        if not (self._upgrades or self._is_weak[side].any()):
            return [Row.plain(side[options.free[side]]), *rows]
        members, weights, least = whole = self._for_all(self._gap_need(side), options)
        is_chosen = chosen[members]
        is_new = options.free[members] & ~is_chosen & (weights > 0)
        rest = Row(
            members[is_new], weights[is_new], least - int(weights[is_chosen].sum())
        )
        return (
            [rest, *rows, whole]
            if options.free[members[is_chosen]].any()
            else [rest, *rows]
        )

    def _for_all(self, need: Need, options: Options) -> Row:
        is_excused = self._is_excused[need.needy] & ~options.forbidden[need.needy]
        return need.for_all() if is_excused.all() else need.row

    def _gap_need(self, side: IntArray) -> Need:
        cut = self._bottlenecks.worst(self._bottlenecks.crossing(side))
        capacity, upgrades, gains = self._linear(cut)
        needs = self._needs[side]
        gap = int(self._loads[side].sum()) + int(demand := needs.max()) - capacity
        weights = np.append(self.gains[side], gains)
        return Need(Row(np.append(side, upgrades), weights, gap), side[needs == demand])

    def _linear(self, cut: Bottleneck) -> tuple[int, IntArray, IntArray]:
        """Return a cut's capacity today, and the upgrades with their gains."""
        network, upgrades, gains = self._network, self._upgrades, dict[int, int]()
        today = upgrades.today if upgrades else network.capacities
        capacity = sum(map(today.item, cut.arcs))
        capacity += sum(network.passes(u, network.infinity) for u in cut.nodes)
        for arc in cut.arcs:
            if upgrades and (gain := network.capacities.item(arc) - today.item(arc)):
                option = upgrades.owners.item(arc)
                gains[option] = gains.get(option, 0) + gain
        return (
            capacity,
            np.array(list(gains), np.int32),
            np.array(list(gains.values()), today.dtype),
        )

    def _wider_needs(self, side: IntArray, options: Options) -> list[Need]:
        """Return the rows of the side with its neighboring sources, if of any use."""
        sites, found = side[options.free[side]], []
        has_weak_sites = self._is_weak[sites].any()
        may_fail = self._network.survive == "node"
        if len(side) < 2 or not len(sites) or not (has_weak_sites or may_fail):
            return []
        nodes = self._with_neighbors(side, options)
        if may_fail:
            found += self._two_sources(nodes)
        if has_weak_sites:
            need = self._gap_need(nodes)
            if need.row.least > self.gains[sites].min():
                found.append(need)
        return found

    def _two_sources(self, nodes: IntArray) -> list[Need]:
        """Only an upgrade, or a source that itself draws the gap, is enough alone."""
        cut = self._bottlenecks.without(None, self._bottlenecks.crossing(nodes))
        capacity, upgrades, _ = self._linear(cut)
        gaps = self._needs[nodes] + (int(self._loads[nodes].sum()) - capacity)
        if not (is_needy := gaps > 0).any():
            return []
        is_enough = np.append(self._own[nodes] >= gaps[is_needy].min(), upgrades >= 0)
        return [
            Need(
                Row(np.append(nodes, upgrades), 1 + is_enough.astype(np.int64), 2),
                nodes[is_needy],
            )
        ]

    def _with_neighbors(self, side: IntArray, options: Options) -> IntArray:
        """Take in each neighboring new source that widens the gap."""
        inside, passes = set(side.tolist()), self._network.passes
        offered, chosen = self._bottlenecks.feeders(side), self._flows.chosen
        for source in [u for u in offered if chosen[u] and options.free[u]]:
            more = self._bottlenecks.feeders(np.array([source])).items()
            totals = {u: offered.get(u, 0) + x for u, x in more if u not in inside}
            added = sum(
                passes(u, x) - passes(u, offered.get(u, 0)) for u, x in totals.items()
            )
            if added < passes(source, offered[source]) + self._loads.item(source):
                inside.add(source)
                del offered[source]
                offered.update(totals)
        return np.array(sorted(inside), np.int32)
