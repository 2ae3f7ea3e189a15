"""Flows to one node at a time from unlimited sources, which any oracle answers."""

from collections.abc import Iterator

import numpy as np

from nx_sourceloc.cuts._growth import Growth
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Mask
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning.checking._flows import Flows, Learn, Shortfall
from nx_sourceloc.planning.checking._limits import Group, limited_flows
from nx_sourceloc.planning.checking._requirements import Requirements


class SingleFlows(Flows):
    """Other checkers may share the oracle between one ``choose`` and the next."""

    def __init__(self, requirements: Requirements, oracle: Oracle) -> None:
        super().__init__(requirements)
        self._oracle, self._sources = oracle, self.chosen[: oracle.network.n]

    def choose(self, chosen: Mask) -> None:
        self.chosen[:] = chosen
        self._oracle.set_sources(self._sources)
        if upgrades := self._upgrades:
            is_wide, wide = chosen[upgrades.owners], self._network.capacities
            self.capacities[:] = np.where(is_wide, wide, upgrades.today)
            self._resize(np.arange(len(wide)), self.capacities)

    def _switch_sites(self, sites: IntArray, is_on: bool) -> None:
        (self._oracle.add_sources if is_on else self._oracle.drop_sources)(sites)

    def _resize(self, arcs: IntArray, capacities: IntArray) -> None:
        self._oracle.set_capacities(arcs, capacities)

    def shortfalls(self) -> Iterator[Shortfall]:
        for direction, levels in self._demands.levels.items():
            for room, side in Growth(self._oracle, self._sources).cuts(
                levels, direction
            ):
                yield Shortfall(direction, room, np.asarray(side))

    def first_shortfall(self) -> Shortfall | None:
        found = next(self.shortfalls(), None)
        self._oracle.set_sources(self._sources)
        return found

    def shortfall_without(self, option: int, may_pass: bool = True) -> Shortfall | bool:
        """Every such set contains the site, or the head of an arc of the upgrade.

        So one query there settles even demands, and most others.
        """
        demands, is_in_doubt = self._demands, False
        for direction, highest in demands.highest:
            needs = demands.by_direction[direction]
            for v in self._nodes_behind(option, direction):
                if cut := self._oracle.min_cut(v, highest, direction):
                    side = np.asarray(cut[1])
                    if demands.is_even or needs[side].max() > cut[0]:
                        return Shortfall(direction, cut[0], side)
                    is_in_doubt = True
        if not (is_in_doubt and may_pass):
            return is_in_doubt
        return self.first_shortfall() or False

    def _nodes_behind(self, option: int, direction: Direction) -> list[int]:
        if not self._upgrades or option < self._network.n:
            return [option]
        arcs = self._upgrades.arcs_of(np.array([option]))
        heads = self._network.arcs(direction).near[arcs]
        return list(heads[~self._sources[heads]].tolist())

    def short(self, asked: Mask, learn: Learn | None = None) -> Mask:
        short = self._demands.alone & asked & ~self._sources
        for direction, needs in self._demands.by_direction.items():

            def note(
                room: int, side: IntArray, lowered: IntArray, way: Direction = direction
            ) -> None:
                if learn and not short[lowered].all():
                    learn(Shortfall(way, room, side))
                short[lowered] = True

            cutoffs = needs * (asked & ~short)
            node_flows(self._oracle, self._sources, direction, cutoffs, note)
        return short

    def limits(self, direction: Direction) -> tuple[IntArray, list[Group]]:
        needs = self._demands.own(direction)
        return limited_flows(self._oracle, self._sources, direction, needs)
