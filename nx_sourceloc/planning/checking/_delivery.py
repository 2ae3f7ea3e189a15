"""All loads routed at once in one direction, and what a failure does to them.

If some load is left, the nodes that can still reach it fall short, and each connected
*piece* of them is a cut. Elsewhere, the capacity into a set less its load is its room
in the residual network, so a demand on top of the loads is an ordinary query there.

A failure narrows only sets that hold a head of the lost arcs and avoid their tail. So
the tail may act as a source, and the check *spreads* from the heads through the nodes
that cannot get the highest demand. It is undone afterwards. For the same reason, no
failure of an arc does more harm than that of its tail.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, Direction
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.cuts._residual import Residual
from nx_sourceloc.planning.checking._bottlenecks import Failure
from nx_sourceloc.planning.checking._flows import Shortfall
from nx_sourceloc.planning.checking._requirements import Requirements


class Weak(NamedTuple):
    """Nodes that can get just ``room`` beyond the loads, and a cut that shows it."""

    nodes: IntArray
    room: int
    side: IntArray
    lacks_load: bool = False


class Delivery:
    """Its arrays by node have entries for the valves and the oracle's own nodes too.

    Attributes
    ----------
    loads, needs
        What each node draws all the time, and what it needs on top of that.
    """

    def __init__(
        self,
        requirements: Requirements,
        like: Oracle,
        direction: Direction,
        capacities: IntArray,
    ) -> None:
        """``capacities`` must be kept up to date with the residual network."""
        network, demands = requirements.network, requirements.demands
        self._direction = direction
        self._network = network
        self._capacities = capacities
        arcs = network.arcs_with_valves(direction)
        self.residual = Residual(like, network.size, arcs, network.infinity)
        self.oracle, self._far = self.residual.oracle, network.arcs(direction).far
        self.loads = self.padded(demands.loads_of(direction))
        self.needs = self.padded(demands.own(direction))
        self.residual.add_supply(np.arange(network.n), -self.loads[: network.n])
        self._short: dict[int, None] = {}

    def padded(self, values: IntArray) -> IntArray:
        dtype = bool if values.dtype == bool else self.residual.room.dtype
        result = np.zeros(self.oracle.network.n, dtype)
        result[: len(values)] = values
        return result

    def settle(self) -> None:
        self._short = dict.fromkeys(self.residual.settle().tolist())

    def pieces(self) -> list[IntArray]:
        """Return the pieces that lack load. The flow must be settled."""
        seen = set[int]()
        return [self._joined([v], seen) for v in self._short if v not in seen]

    def with_pieces(self, side: IntArray) -> IntArray:
        """Add the pieces that a set touches, which no longer depends on the flow."""
        return self._joined(side.tolist(), set()) if self._short else side

    def _joined(self, nodes: list[int], seen: set[int]) -> IntArray:
        neighbors, short = self.residual.neighbors, self._short
        seen.update(nodes)
        for u in nodes:
            for v in neighbors[u]:
                if v in short and v not in seen:
                    seen.add(v)
                    nodes.append(v)
        return np.array(nodes, np.int32)

    def shortfall(self, room: int, side: IntArray) -> Shortfall:
        return Shortfall(self._direction, room, side[side < self._network.n])

    def after_each(self, needs: IntArray) -> Iterator[tuple[Failure, Iterator[Weak]]]:
        """Like ``after`` for each failure that may do harm, until the next is taken."""
        highest = int(needs.max())
        for failure in self.failures():
            if not self.is_harmless(failure, highest):
                with self.after(failure, needs, highest) as found:
                    yield failure, found

    def failures(self) -> Iterator[Failure]:
        """Yield the failures that can do any harm."""
        if (kind := self._network.survive) is None:
            return
        is_node, n = kind == "node", self._network.n
        numbers = np.arange(n) if is_node else np.flatnonzero(self._capacities)
        if not (is_node or self.needs.any()):  # Only an arc that carries load counts.
            room = self.residual.room[self.residual.pairs[numbers]]
            numbers = numbers[room < self._capacities[numbers]]
        for number in numbers.tolist():
            yield Failure(number, is_node)

    def is_harmless(self, failure: Failure, highest: int) -> bool:
        """Whether a quick look shows that no flow up to ``highest`` is lost."""
        tails, arcs = self._lost(failure)
        losses: dict[int, int] = {}
        for arc in arcs:
            pair = self.residual.pairs.item(arc)
            losses[pair] = losses.get(pair, 0) + self._capacities.item(arc)
        return self.residual.is_spare(tails, losses, highest)

    @contextmanager
    def after(
        self, failure: Failure, needs: IntArray, highest: int
    ) -> Iterator[Iterator[Weak]]:
        """Let something fail within this block, and look for the nodes that it harms.

        The result has all that get less than their ``needs`` or their load because of
        it, and maybe some others. No need may exceed ``highest``.
        """
        residual, short, admitted = self.residual, self._short, list[int]()
        tails, arcs = (np.array(x, np.intp) for x in self._lost(failure))
        try:
            with residual.trial():
                residual.set_unlimited(tails, True)
                residual.add_capacity(arcs, -self._capacities[arcs])
                self.settle()
                heads = residual.heads[residual.pairs[arcs]].tolist()
                yield self._spread(heads, needs, highest, admitted)
        finally:
            self.oracle.drop_sources(admitted)
            self._short = short

    def _spread(
        self, queue: list[int], needs: IntArray, highest: int, admitted: list[int]
    ) -> Iterator[Weak]:
        oracle, neighbors = self.oracle, self.residual.neighbors
        seen, weak, done = set[int](), set[int](), set[int]()
        for v in queue:
            if v in seen or oracle.is_source[v]:
                continue
            seen.add(v)
            if v in self._short:
                if v not in done:
                    piece = self._joined([v], set())
                    done.update(piece.tolist())
                    yield Weak(piece, 0, piece, True)
            elif v not in done and (needs.item(v) or v not in weak):
                if not (cut := highest and oracle.admit(v, highest, IN)):
                    admitted.append(v)
                    continue
                (room, nodes), side = cut, np.asarray(cut[1])
                (weak if room else done).update(
                    u for u in nodes if u not in self._short
                )
                # Nothing gets into an empty cut, so it holds for all of its nodes.
                yield Weak(side[:1] if room else side, room, side)
            queue += neighbors[v]

    def _lost(self, failure: Failure) -> tuple[list[int], list[int]]:
        """Return the tail, with its valve if a node fails, and the arcs."""
        residual, (number, is_node) = self.residual, failure
        if not is_node:
            return [residual.tails.item(residual.pairs.item(number))], [number]
        arcs = self._arcs_from[number]
        outlets = (residual.tails.item(residual.pairs.item(arc)) for arc in arcs[:1])
        return list({number, *outlets}), arcs

    @cached_property
    def _arcs_from(self) -> list[list[int]]:
        arcs: list[list[int]] = [[] for _ in range(self._network.n)]
        for arc, tail in enumerate(self._far.tolist()):
            arcs[tail].append(arc)
        return arcs
