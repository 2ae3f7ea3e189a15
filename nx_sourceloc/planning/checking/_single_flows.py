"""Flows to one node at a time from unlimited sources, which any oracle answers."""

from functools import partial

import numpy as np

from nx_sourceloc.cuts._growth import Growth
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Mask
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning._clock import NO_LIMIT, Clock
from nx_sourceloc.planning.checking._explained_flows import (
    ExplainedFlows,
    flows_after_failures,
)
from nx_sourceloc.planning.checking._flows import (
    Flows,
    Learn,
    QuickLook,
    Shortfall,
    Shortfalls,
)
from nx_sourceloc.planning.checking._requirements import Requirements


class SingleFlows(Flows):
    """The oracle's cuts are already those after the worst failure.

    Other checkers may use the same oracle, so each use must begin with ``choose``.
    """

    def __init__(self, requirements: Requirements, oracle: Oracle) -> None:
        super().__init__(requirements)
        self._oracle = oracle

    def _start_over(self) -> None:
        self._oracle.set_sources(self._sources)
        if self._upgrades:
            all_arcs = np.arange(len(self.capacities))
            self._oracle.set_capacities(all_arcs, self.capacities)

    def _switch_site(self, site: int, is_on: bool) -> None:
        if is_on:
            self._oracle.add_sources([site])
        else:
            self._oracle.drop_sources([site])

    def _resize(self, arc: int, capacity: int) -> None:
        self._oracle.set_capacities(arc, capacity)

    def shortfalls(self, deadline: Clock = NO_LIMIT) -> Shortfalls:
        try:
            for direction, groups in self._demands.groups.items():
                growth = Growth(self._oracle, self._sources)
                for room, side in growth.cuts(groups, direction):
                    yield self._shortfall(direction, np.asarray(side), room)
        finally:
            self._oracle.set_sources(self._sources)

    def _shortfall(self, direction: Direction, side: IntArray, room: int) -> Shortfall:
        failure = None
        if self._network.failures:
            bottlenecks = self.bottlenecks[direction]
            failure = bottlenecks.worst_failure(bottlenecks.arcs_into(side))
        return Shortfall(direction, side, room, failure)

    def look_near(self, option: int) -> QuickLook:
        """Every set that now lacks flow has the site, or a head of the upgrade's arcs.

        So one query for the highest demand there settles even demands, and most others.
        """
        is_conclusive = True
        for direction, highest in self._demands.highest:
            demands = self._demands.by_direction[direction]
            for v in self._nodes_behind(option, direction):
                cut = self._oracle.min_cut(v, highest, direction)
                if cut is None:
                    continue
                room = cut[0]
                side = np.asarray(cut[1])
                if self._demands.is_even or demands[side].max() > room:
                    return QuickLook(self._shortfall(direction, side, room), True)
                is_conclusive = False
        return QuickLook(None, is_conclusive)

    def _nodes_behind(self, option: int, direction: Direction) -> list[int]:
        """List the site, or the near ends of the upgrade's arcs but for sources."""
        if option < self._network.n or not self._upgrades:
            return [option]
        near = self._network.arcs(direction).near
        ends = map(near.item, self._upgrades.arcs_of(option))
        return [v for v in ends if not self._sources[v]]

    def short_nodes(
        self, asked: Mask, learn: Learn | None = None, deadline: Clock = NO_LIMIT
    ) -> Mask:
        is_short = self._demands.must_be_sources & asked & ~self._sources

        def note_cut(
            direction: Direction, room: int, side: IntArray, behind: IntArray
        ) -> None:
            if learn and not is_short[behind].all():
                learn(self._shortfall(direction, side, room))
            is_short[behind] = True

        for direction, demands in self._demands.by_direction.items():
            cutoffs = np.where(asked & ~is_short, demands, 0)
            note = partial(note_cut, direction)
            node_flows(self._oracle, self._sources, direction, cutoffs, note)
        return is_short

    def explained_flows(self, direction: Direction) -> ExplainedFlows:
        demands = self._demands.own(direction)
        return flows_after_failures(self._oracle, self._sources, direction, demands)
