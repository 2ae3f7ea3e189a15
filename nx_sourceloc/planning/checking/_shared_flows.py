"""Flows with loads that all draw at once, or from sources of a given size."""

from collections.abc import Generator, Iterator
from contextlib import closing

import numpy as np

from nx_sourceloc.cuts._growth import Growth
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Direction, Mask
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning.checking._bottlenecks import Bottleneck, Bottlenecks, Failure
from nx_sourceloc.planning.checking._delivery import Delivery
from nx_sourceloc.planning.checking._flows import Flows, Learn, Shortfall
from nx_sourceloc.planning.checking._harms import Harm, harms
from nx_sourceloc.planning.checking._last_in_line import last_in_line
from nx_sourceloc.planning.checking._limits import Group
from nx_sourceloc.planning.checking._requirements import Requirements


class SharedFlows(Flows):
    """Keeps a ``Delivery`` for each direction that has a load or a demand.

    Attributes
    ----------
    short_area
        How many nodes have lacked load in the intact network, over all shortfalls.
    """

    def __init__(self, requirements: Requirements, like: Oracle) -> None:
        super().__init__(requirements)
        self._requirements, self.short_area, demands = requirements, 0, self._demands
        self._deliveries = {
            way: Delivery(requirements, like, way, self.capacities)
            for way in (IN, OUT)
            if demands.asks(way).any()
        }

    def _switch_sites(self, sites: IntArray, is_on: bool) -> None:
        supplies = self._requirements.supplies
        is_unlimited = self._requirements.is_unlimited[sites]
        for delivery in self._deliveries.values():
            delivery.residual.set_unlimited(sites[is_unlimited], is_on)
            if supplies is not None:
                amounts = supplies[limited := sites[~is_unlimited]]
                delivery.residual.add_supply(limited, amounts if is_on else -amounts)

    def _resize(self, arcs: IntArray, capacities: IntArray) -> None:
        for delivery in self._deliveries.values():
            delivery.residual.add_capacity(arcs, capacities - self.capacities[arcs])

    def shortfalls(self) -> Generator[Shortfall, None, None]:
        for delivery in self._deliveries.values():
            yield from self._of_loads(delivery)
            yield from self._of_demands(delivery)
            highest = int(delivery.needs.max())
            for failure in delivery.failures():
                while found := self._after(delivery, failure, highest):
                    yield found

    def _of_loads(self, delivery: Delivery) -> Iterator[Shortfall]:
        delivery.settle()
        while delivery.residual.missing:
            for piece in delivery.pieces():
                self.short_area += len(piece)
                yield delivery.shortfall(-1, piece)
            delivery.settle()

    def _of_demands(self, delivery: Delivery) -> Iterator[Shortfall]:
        levels = self._demands.levels_of(delivery.needs[: self._network.n])
        growth = Growth(delivery.oracle, delivery.oracle.sources.copy())
        try:
            for room, side in growth.cuts(levels, IN):
                yield delivery.shortfall(room, np.asarray(side))
        finally:
            delivery.residual.restore_sources()

    def _after(
        self, delivery: Delivery, failure: Failure, highest: int
    ) -> Shortfall | None:
        if delivery.is_harmless(failure, highest):
            return None
        with delivery.after(failure, delivery.needs, highest) as found:
            for weak in found:
                if weak.lacks_load or delivery.needs[weak.side].max() > weak.room:
                    return delivery.shortfall(weak.room - weak.lacks_load, weak.side)
        return None

    def first_shortfall(self) -> Shortfall | None:
        with closing(self.shortfalls()) as found:
            return next(found, None)

    def shortfall_without(self, option: int, may_pass: bool = True) -> Shortfall | bool:
        return self.first_shortfall() or False

    def short(self, asked: Mask, learn: Learn | None = None) -> Mask:
        short, deliveries = np.zeros_like(asked), self._deliveries.values()
        for harm in harms(deliveries, asked, learn, is_once=True):
            short[harm.nodes] = True
        return short

    def outages(self) -> Iterator[Harm]:
        """Yield what is wrong in the intact network, and then after each failure."""
        everyone = np.ones(self._network.n, bool)
        return harms(self._deliveries.values(), everyone)

    def limits(self, direction: Direction) -> tuple[IntArray, list[Group]]:
        n = self._network.n
        if not (delivery := self._deliveries.get(direction)):
            return np.zeros(n, np.int64), []
        bottlenecks = Bottlenecks(self._network, direction)
        is_limited = self.chosen[:n] & ~self._requirements.is_unlimited

        def cut_of(side: IntArray, failure: Failure | None) -> Bottleneck:
            """A source inside a cut has used up its supply."""
            side = (side := delivery.with_pieces(side))[side < n]
            cut = bottlenecks.without(failure, bottlenecks.crossing(side))
            return cut._replace(nodes=(*cut.nodes, *side[is_limited[side]].tolist()))

        flows, groups = last_in_line(delivery, cut_of)
        return flows[:n], groups
