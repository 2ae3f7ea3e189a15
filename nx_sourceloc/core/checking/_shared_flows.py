"""Flows with loads that all draw at once, or from sources of a given size."""

from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain
from typing import NamedTuple

import numpy as np

from nx_sourceloc.core.checking._bottlenecks import Bottleneck, Bottlenecks, Failure
from nx_sourceloc.core.checking._delivery import Delivery, Weak
from nx_sourceloc.core.checking._flows import Flows, Learn, Shortfall
from nx_sourceloc.core.checking._growth import Growth
from nx_sourceloc.core.checking._limits import Group, flows_and_cuts
from nx_sourceloc.core.checking._node_flows import node_flows
from nx_sourceloc.core.checking._requirements import Requirements
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Direction, Mask, Survive
from nx_sourceloc.cuts._oracle import Oracle


class Harm(NamedTuple):
    """What a failure does in one direction, or else what is wrong without one."""

    failure: Failure | None
    nodes: list[int]
    """Those that fall short, and did not before."""
    lost_load: int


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
            if demands.own(way).any() or demands.loads_of(way).any()
        }

    def _switch_sites(self, sites: IntArray, is_on: bool) -> None:
        supplies, is_unlimited = (
            self._requirements.supplies,
            self._requirements.is_unlimited[sites],
        )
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
            for failure in delivery.failures(self._network.survive):
                while found := self._after(delivery, failure, highest):
                    yield found

    def _of_loads(self, delivery: Delivery) -> Iterator[Shortfall]:
        delivery.settle()
        while delivery.residual.missing:
            for piece in delivery.pieces():
                self.short_area += len(piece)
                yield self._shortfall(delivery, -1, piece)
            delivery.settle()

    def _of_demands(self, delivery: Delivery) -> Iterator[Shortfall]:
        levels = self._demands.levels_of(self._demands.own(delivery.direction))
        growth = Growth(delivery.oracle, delivery.oracle.sources.copy())
        try:
            for room, side in growth.cuts(levels, IN):
                yield self._shortfall(delivery, room, np.asarray(side))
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
                    return self._shortfall(
                        delivery, weak.room - weak.lacks_load, weak.side
                    )
        return None

    def _shortfall(self, delivery: Delivery, room: int, side: IntArray) -> Shortfall:
        return Shortfall(delivery.direction, room, side[side < self._network.n])

    def first_shortfall(self) -> Shortfall | None:
        with closing(self.shortfalls()) as found:
            return next(found, None)

    def shortfall_without(self, option: int, may_pass: bool = True) -> Shortfall | bool:
        return self.first_shortfall() or False

    def short(self, asked: Mask, learn: Learn | None = None) -> Mask:
        short = np.zeros_like(asked)
        for harm in self.harms(asked, self._kinds(), learn, is_once=True):
            short[harm.nodes] = True
        return short

    def _kinds(self) -> list[Survive]:
        """A node that fails relieves others of its load, which its edges do not."""
        survive = self._network.survive
        return (
            [survive, "edge"]
            if survive == "node" and self._demands.loads is not None
            else [survive]
        )

    def harms(
        self,
        asked: Mask,
        kinds: list[Survive],
        learn: Learn | None = None,
        is_once: bool = False,
    ) -> Iterator[Harm]:
        """Yield what is wrong in the intact network, and then after each failure.

        Only ``asked`` nodes are named, and with ``is_once`` only for one failure.
        """
        n, is_open = self._network.n, asked.copy()

        def harmed(delivery: Delivery, needs: IntArray, weak: Weak) -> list[int]:
            nodes = weak.nodes[weak.nodes < n]
            is_short = needs[nodes] > weak.room
            if weak.lacks_load:
                is_short |= delivery.loads[nodes] > 0
            if len(nodes := nodes[is_short & is_open[nodes]]) and learn:
                learn(
                    self._shortfall(
                        delivery, weak.room, delivery.with_pieces(weak.side)
                    )
                )
            return list(nodes.tolist())

        for delivery in self._deliveries.values():
            needs, nodes = delivery.needs * delivery.padded(is_open), []
            for weak in self._weak_when_intact(delivery, needs):
                nodes += (more := harmed(delivery, needs, weak))
                is_open[more] = False
            yield Harm(None, nodes, delivery.residual.missing)
        for delivery in self._deliveries.values():
            needs, before = (
                delivery.needs * delivery.padded(is_open),
                delivery.residual.missing,
            )
            highest = int(needs.max())
            for failure in chain.from_iterable(map(delivery.failures, kinds)):
                if delivery.is_harmless(failure, highest):
                    continue
                with delivery.after(failure, needs, highest) as found:
                    nodes = [v for weak in found for v in harmed(delivery, needs, weak)]
                    lost = max(delivery.residual.missing - before, 0)
                if is_once:
                    is_open[nodes], needs[nodes] = False, 0
                yield Harm(failure, nodes, lost)

    def _weak_when_intact(self, delivery: Delivery, needs: IntArray) -> list[Weak]:
        delivery.settle()
        found = [Weak(piece, 0, piece, True) for piece in delivery.pieces()]
        cutoffs = needs.copy()
        for weak in found:
            cutoffs[weak.nodes] = 0
        is_known = np.zeros(len(needs), bool)

        def note(room: int, side: IntArray, lowered: IntArray) -> None:
            if not is_known[lowered].all():
                found.append(Weak(lowered, room, side))
            is_known[lowered] = True

        node_flows(delivery.oracle, delivery.oracle.sources.copy(), IN, cutoffs, note)
        delivery.residual.restore_sources()
        return found

    def limits(self, direction: Direction) -> tuple[IntArray, list[Group]]:
        n = self._network.n
        if not (delivery := self._deliveries.get(direction)):
            return np.zeros(n, np.int64), []
        bottlenecks = Bottlenecks(self._network, direction)
        is_used_up = self.chosen[:n] & ~self._requirements.is_unlimited

        def cut_of(side: IntArray, failure: Failure | None = None) -> Bottleneck:
            side = (side := delivery.with_pieces(side))[side < n]
            cut = bottlenecks.without(failure, bottlenecks.crossing(side))
            return cut._replace(nodes=(*cut.nodes, *side[is_used_up[side]].tolist()))

        delivery.settle()
        pieces, loads, needs = delivery.pieces(), delivery.loads, delivery.needs.copy()
        for piece in pieces:
            needs[piece] = 0
        sources = delivery.oracle.sources.copy()
        needs, groups = flows_and_cuts(
            delivery.oracle, sources, IN, needs, lambda sides: list(map(cut_of, sides))
        )
        delivery.residual.restore_sources()
        flows = loads + needs
        for piece in pieces:
            flows[piece] = delivery.last_in_line(piece)
            is_short = flows[piece] < loads[piece] + delivery.needs[piece]
            groups.append((cut_of(piece), piece[is_short].tolist()))

        highest = int(needs.max())
        for failure in chain.from_iterable(map(delivery.failures, self._kinds())):
            if delivery.is_harmless(failure, highest):
                continue
            with delivery.after(failure, needs, highest) as found:
                for nodes, room, side, lacks_load in found:
                    if not flows[nodes].any():
                        continue
                    left = (
                        delivery.last_in_line(nodes)
                        if lacks_load
                        else loads[nodes] + room
                    )
                    if len(lower := np.flatnonzero(left < flows[nodes])):
                        nodes = nodes[lower]
                        flows[nodes], needs[nodes] = left[lower], room
                        groups.append((cut_of(side, failure), nodes.tolist()))
        return flows[:n], groups
