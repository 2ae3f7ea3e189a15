"""Flows that share the network or their sources, under any kind of failure."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._growth import Growth
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Direction, Mask
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning._clock import NO_LIMIT, Clock
from nx_sourceloc.planning.checking._bottlenecks import Bottleneck
from nx_sourceloc.planning.checking._delivery import Delivery, TightCut
from nx_sourceloc.planning.checking._explained_flows import ExplainedFlows
from nx_sourceloc.planning.checking._flows import Flows, Learn, Shortfall, Shortfalls
from nx_sourceloc.planning.checking._harms import Harms
from nx_sourceloc.planning.checking._last_in_line import last_in_line
from nx_sourceloc.planning.checking._requirements import Requirements


class SharedFlows(Flows):
    """Routes the loads once, and then tries the failures one by one.

    Attributes
    ----------
    deliveries
        One for each direction that has a load or a demand.
    """

    def __init__(self, requirements: Requirements, make_oracle: OracleMaker) -> None:
        super().__init__(requirements)
        self.deliveries = {
            direction: Delivery(
                requirements, make_oracle, direction, self._sources, self.capacities
            )
            for direction in (IN, OUT)
            if self._demands.asks(direction).any()
        }
        self._culprits: dict[Failure, None] = {}
        """The failures that have caused a shortfall, the latest last."""

    def _start_over(self) -> None:
        for delivery in self.deliveries.values():
            delivery.start_over()

    def _switch_site(self, site: int, is_on: bool) -> None:
        for delivery in self.deliveries.values():
            delivery.switch_site(site, is_on)

    def _resize(self, arc: int, capacity: int) -> None:
        for delivery in self.deliveries.values():
            delivery.residual.add_capacity(arc, capacity - self.capacities.item(arc))

    def shortfalls(self, deadline: Clock = NO_LIMIT) -> Shortfalls:
        for delivery in self.deliveries.values():
            yield from self._of_loads(delivery)
            yield from self._of_demands(delivery)
            yield from self._of_failures(delivery, deadline)

    def shortfalls_among(
        self, failures: Iterable[Failure], deadline: Clock
    ) -> Shortfalls:
        """Like ``shortfalls``, for only some failures. They are read last."""
        for delivery in self.deliveries.values():
            yield from self._of_loads(delivery)
            yield from self._of_demands(delivery)
        highest = {x: int(x.demands.max()) for x in self.deliveries.values()}
        for failure in failures:
            deadline.stop_if_late()
            for delivery, demand in highest.items():
                while shortfall := _shortfall_after(delivery, failure, demand):
                    yield shortfall

    def shortfall_without(self, site: int) -> Shortfall | None:
        """Any set that lacks flow now holds the site, so no other node is asked."""
        for delivery in self.deliveries.values():
            shortfall = next(self._of_loads(delivery), None)
            if shortfall is None:
                highest = int(delivery.demands.max())
                with delivery.around([site], delivery.demands, highest) as cuts:
                    shortfall = _first_shortfall(delivery, cuts, None)
            shortfall = shortfall or next(self._of_failures(delivery, NO_LIMIT), None)
            if shortfall:
                return shortfall
        return None

    def _of_loads(self, delivery: Delivery) -> Iterator[Shortfall]:
        delivery.settle()
        while delivery.residual.missing:
            for piece in delivery.pieces():
                self.short_area += len(piece)
                yield delivery.shortfall(piece, -1, None)
            delivery.settle()

    def _of_demands(self, delivery: Delivery) -> Iterator[Shortfall]:
        groups = self._demands.groups_of(delivery.demands[: self._network.n])
        if not groups:
            return
        growth = Growth(delivery.oracle, delivery.oracle.sources.copy())
        try:
            for room, side in growth.cuts(groups, IN):
                yield delivery.shortfall(np.asarray(side), room, None)
        finally:
            delivery.residual.restore_sources()

    def _of_failures(self, delivery: Delivery, deadline: Clock) -> Iterator[Shortfall]:
        """A failure that hurt last time is likely to hurt again, so those go first."""
        culprits = self._culprits.copy()
        others = (failure for failure in delivery.failures() if failure not in culprits)
        highest = int(delivery.demands.max())
        for failure in chain(reversed(culprits), others):
            deadline.stop_if_late()
            while shortfall := _shortfall_after(delivery, failure, highest):
                self._culprits.pop(failure, None)
                self._culprits[failure] = None
                yield shortfall

    def short_nodes(
        self, asked: Mask, learn: Learn | None = None, deadline: Clock = NO_LIMIT
    ) -> Mask:
        harms = Harms(self.deliveries.values(), asked, learn)
        harms.when_intact()
        for failure in harms.failures():
            deadline.stop_if_late()
            harms.pass_over(harms.after(failure).nodes)
        return asked & ~harms.is_open

    def explained_flows(self, direction: Direction) -> ExplainedFlows:
        n = self._network.n
        if direction not in self.deliveries:
            return ExplainedFlows(np.zeros(n, np.int64), [])
        delivery = self.deliveries[direction]
        bottlenecks = self.bottlenecks[direction]
        is_limited = self._sources & ~self._requirements.is_unlimited

        def bottleneck_of(side: IntArray, failure: Failure | None) -> Bottleneck:
            side = delivery.with_pieces(side)
            side = side[side < n]
            cut = bottlenecks.after(failure, bottlenecks.arcs_into(side))
            # A source inside a cut has used up its supply, unless it has failed.
            used_up = set(side[is_limited[side]].tolist())
            used_up.difference_update(failure.sources if failure else ())
            return cut._replace(nodes=(*cut.nodes, *sorted(used_up)))

        flows, groups = last_in_line(delivery, bottleneck_of)
        return ExplainedFlows(flows[:n], groups)


def _first_shortfall(
    delivery: Delivery, cuts: Iterator[TightCut], failure: Failure | None
) -> Shortfall | None:
    for cut in cuts:
        if cut.lacks_load:
            return delivery.shortfall(cut.side, -1, failure)
        if delivery.demands[cut.side].max() > cut.room:
            return delivery.shortfall(cut.side, cut.room, failure)
    return None


def _shortfall_after(
    delivery: Delivery, failure: Failure, highest: int
) -> Shortfall | None:
    with delivery.after(failure, delivery.demands, highest) as cuts:
        return _first_shortfall(delivery, cuts, failure)
