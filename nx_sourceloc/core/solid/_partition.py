"""Maximal solid sets that avoid the sources.

A set is in-solid if more can enter each of its proper subsets than can enter the
set itself; out-solid likewise. The maximal ones are disjoint, so each is made a
set of sources once found.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nx_sourceloc.core._order import scattered
from nx_sourceloc.core.checking._growth import Growth
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, random_halves
from nx_sourceloc.cuts._oracle import Cut, Oracle


class Part(NamedTuple):
    """A set that is solid in one direction, and its capacity in that direction."""

    nodes: Sequence[int]
    direction: Direction
    capacity: int


class Partitioner:
    """Splits sets of nodes. All nodes are sources between two calls."""

    def __init__(self, oracle: Oracle) -> None:
        network = oracle.network
        self._growth = Growth(oracle, np.ones(network.n, bool))
        self._ranks: dict[Direction, IntArray] = {}

    def parts(
        self, nodes: Sequence[int] | IntArray, directions: Sequence[Direction]
    ) -> list[Part]:
        """Return, for each direction, the maximal solid sets of two or more nodes."""
        if len(nodes) < 2:
            return []
        if self._growth.oracle.network.is_balanced:
            directions = directions[:1]
        members = np.asarray(nodes)
        return [part for way in directions for part in self._one_way(members, way)]

    def _one_way(self, nodes: IntArray, direction: Direction) -> Iterator[Part]:
        """Take the nodes by rising capacity.

        Then a cut seldom swallows a weaker set, and wide flows are asked for only
        when the sources are dense.
        """
        oracle, steering = self._growth.oracle, self._growth.steering
        is_source, min_cut, congested = (
            oracle.is_source,
            oracle.min_cut,
            steering.congested,
        )
        own_capacity, infinity = (
            oracle.network.own_capacity[direction].item,
            oracle.network.infinity,
        )
        oracle.source_mask[nodes] = False
        pending = nodes[np.argsort(-self._rank(direction)[nodes])].tolist()
        while pending:
            if is_source[v := pending[-1]]:
                pending.pop()
                continue
            if cut := min_cut(v, min(own_capacity(v), infinity), direction):
                yield from _parts_within(self._growth, v, cut, direction, pending)
            else:
                is_source[v] = True
            if congested:
                pending += steering.take_congested()

    def _rank(self, direction: Direction) -> IntArray:
        if direction not in self._ranks:
            capacity = self._growth.oracle.network.own_capacity[direction]
            order = np.argsort(-random_halves(len(capacity)), kind="stable")
            order = order[np.argsort(capacity[order], kind="stable")]
            rank = self._ranks[direction] = np.empty(len(order), np.int32)
            rank[order] = np.arange(len(order))
        return self._ranks[direction]


def maximal(parts: list[Part]) -> list[Part]:
    """Keep the outer sets: an in-solid and an out-solid one are nested or disjoint."""
    outer: list[Part] = []
    covered: set[int] = set()
    for part in sorted(parts, key=lambda part: -len(part.nodes)):
        if part.nodes[0] not in covered:
            outer.append(part)
            covered.update(part.nodes)
    return outer


@dataclass
class _Suspect:
    """A cut that is solid unless one of its other nodes lies in a cut no larger."""

    capacity: int
    nodes: Sequence[int]
    failures: Iterator[tuple[int, Cut]]
    """Its nodes that lie in a cut no larger, found as they are asked for."""
    added: list[int]
    """The nodes that are sources only for the length of the check."""
    is_solid: bool = True


def _parts_within(
    growth: Growth, v: int, cut: Cut, direction: Direction, pending: list[int]
) -> Iterator[Part]:
    """Find at least one maximal solid set in the smallest minimum cut around ``v``.

    The nodes of the inner cuts go on ``pending``. Finishing those first halves a
    chain of nested cuts, where returning to ``v`` would peel it one set at a time.
    """

    oracle = growth.oracle

    def suspect(v: int, cut: Cut) -> _Suspect:
        oracle.is_source[v] = True
        capacity, nodes, added = *cut, [v]
        failures = growth.failures(scattered(nodes), capacity + 1, direction, added)
        return _Suspect(capacity, nodes, failures, added)

    nested = [suspect(v, cut)]
    while nested:
        top = nested[-1]
        if failure := next(top.failures, None):
            top.is_solid = False
            pending.append(failure[0])
            nested.append(suspect(*failure))
            continue
        nested.pop()
        for u in top.added:
            oracle.is_source[u] = False
        if top.is_solid:
            for u in top.nodes:
                oracle.is_source[u] = True
            if len(top.nodes) > 1:
                yield Part(top.nodes, direction, top.capacity)
