"""The part of a network around one node that a query has had to look at.

A flow within that part is a flow of the whole network. It is a maximum flow once a
search of the residual network, backwards from the node, meets no source. Otherwise the
search takes in the arcs that it passes, and the larger part is solved again. The part
triples each time, so that all those solves together cost little more than the last.
"""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from nx_sourceloc.cuts._network import Arcs
from nx_sourceloc.cuts._oracle import ArcFlows

Solver: TypeAlias = Callable[[int, list[tuple[int, int]], list[int], int], list[int]]
"""Takes n, the arcs of a simple digraph on the nodes ``0..n``, their capacities and a
cutoff. Returns the amount on each arc in a maximum flow or preflow from n to 0. It may
stop once the cutoff has arrived."""

SourceTest: TypeAlias = Callable[[int], object]

_GROWTH = 3


class ArcLists:
    """The arcs at each near end. Capacities are read in place, so they may change."""

    def __init__(self, arcs: Arcs, size: int) -> None:
        order = np.argsort(arcs.near, kind="stable")
        self._first = np.append(0, np.bincount(arcs.near, minlength=size).cumsum()).data
        self._far = arcs.far[order].data
        self._numbers = order.data
        self.capacity = arcs.capacities.item

    def at(self, near: int) -> Iterator[tuple[int, int]]:
        """Yield the far end and the number of each arc."""
        places = slice(self._first[near], self._first[near + 1])
        return zip(self._far[places], self._numbers[places], strict=True)


class Neighborhood:
    """Some arcs on the way to a node, the *root*, and a flow on them.

    Attributes
    ----------
    size
        The number of arcs that have been taken in.
    value
        How much of the flow arrives at the root.
    feeders
        For each node that a search has visited, the capacity from each far end so far.
    """

    def __init__(self, arcs: ArcLists, root: int, lost_node: int | None = None) -> None:
        self._arcs = arcs
        self._root = root
        self._lost_node = lost_node
        self.size = 0
        self.value = 0
        self.feeders: dict[int, dict[int, int]] = {}
        self._unread: dict[int, Iterator[tuple[int, int]]] = {}
        self.flow: ArcFlows = {}

    def search(self, is_source: SourceTest, missing: int) -> list[int] | None:
        """Return the nodes that could send the root more, or None if a source could.

        In that case the search goes on until the sources offer what is ``missing``.
        """
        least_size = _GROWTH * self.size
        sent = self._flow_by_far_end()
        side = [self._root]
        seen = {self._root}
        offered = 0
        for near in side:
            for far, room in self._residual_arcs(near, sent):
                if is_source(far):
                    offered += room
                    if offered >= missing and self.size >= least_size:
                        return None
                elif far not in seen:
                    seen.add(far)
                    side.append(far)
        return None if offered else side

    def _flow_by_far_end(self) -> dict[int, list[tuple[int, int]]]:
        sent: dict[int, list[tuple[int, int]]] = {}
        for (far, near), amount in self.flow.items():
            sent.setdefault(far, []).append((near, amount))
        return sent

    def _residual_arcs(
        self, near: int, sent: dict[int, list[tuple[int, int]]]
    ) -> Iterator[tuple[int, int]]:
        """Yield who could send a node more, and how much. Take in new arcs on the way.

        They come one at a time, since a search may need only a few of a hub's arcs.
        """
        if near in self.feeders:
            for far, capacity in self.feeders[near].items():
                if (room := capacity - self.flow.get((far, near), 0)) > 0:
                    yield far, room
            yield from sent.get(near, ())
        else:
            self.feeders[near] = {}
            self._unread[near] = self._arcs.at(near)

        feeders = self.feeders[near]
        capacity_of = self._arcs.capacity
        for far, arc in self._unread[near]:
            capacity = capacity_of(arc)
            if capacity and far != self._root and far != self._lost_node:
                feeders[far] = feeders.get(far, 0) + capacity
                self.size += 1
                yield far, capacity

    def solve(self, solver: Solver, is_source: SourceTest, cutoff: int) -> None:
        """Replace the flow by the solver's. It sees all sources as one node."""
        numbers: dict[int, int] = {}
        for near in self.feeders:
            if not is_source(near):
                numbers[near] = len(numbers)
        origin = len(numbers)

        arcs: list[tuple[int, int]] = []
        capacities: list[int] = []
        members: list[tuple[int, list[int]]] = []
        for near, head in numbers.items():
            sources = []
            supply = 0
            for far, capacity in self.feeders[near].items():
                if far in numbers:
                    arcs.append((numbers[far], head))
                    capacities.append(capacity)
                    members.append((near, [far]))
                elif is_source(far):
                    sources.append(far)
                    supply += capacity
            if supply:
                arcs.append((origin, head))
                capacities.append(supply)
                members.append((near, sources))

        # With only the root and the sources, there is nothing to route.
        amounts = (
            capacities if origin == 1 else solver(origin, arcs, capacities, cutoff)
        )
        self.flow = {}
        self.value = 0
        for (near, ends), amount in zip(members, amounts, strict=True):
            if amount:
                self._place(amount, ends, near)

    def _place(self, amount: int, far_ends: list[int], near: int) -> None:
        """Share an amount out among the arcs that the solver saw as one."""
        if near == self._root:
            self.value += amount
        for far in far_ends:
            self.flow[far, near] = share = min(amount, self.feeders[near][far])
            amount -= share
            if not amount:
                break

    def capacity_into(self, side: list[int]) -> int:
        """Return the capacity of the cut that a search has returned."""
        inside = set(side)
        return sum(
            capacity
            for near in side
            for far, capacity in self.feeders[near].items()
            if far not in inside
        )
