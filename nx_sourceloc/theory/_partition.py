"""Maximal solid sets that avoid the sources.

A set is in-solid if more can enter each of its proper subsets than can enter the
set itself; out-solid likewise. The maximal ones are disjoint, so each is made a
set of sources once found.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._growth import Growth
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, random_halves
from nx_sourceloc.cuts._oracle import Cut, Oracle
from nx_sourceloc.cuts._order import scattered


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
        members, ways = (
            np.asarray(nodes),
            self._growth.oracle.network.distinct(directions),
        )
        return [part for way in ways for part in self._one_way(members, way)]

    def _one_way(self, nodes: IntArray, direction: Direction) -> list[Part]:
        """Take the nodes by rising capacity.

        Then a cut seldom swallows a weaker set, and wide flows are asked for only
        when the sources are dense.
        """
        oracle, steering = self._growth.oracle, self._growth.steering
        is_source, admit, congested = oracle.is_source, oracle.admit, steering.congested
        own_capacity = oracle.network.own_capacity[direction].item
        infinity, parts = oracle.network.infinity, []
        oracle.drop_sources(nodes)
        pending = nodes[np.argsort(-self._rank(direction)[nodes])].tolist()
        while pending:
            if is_source[v := pending[-1]]:
                pending.pop()
                continue
            if cut := admit(v, min(own_capacity(v), infinity), direction):
                parts += _parts_within(self._growth, v, cut, direction, pending)
            if congested:
                pending += steering.take_congested()
        return parts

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
    unchecked: Iterator[int]
    added: list[int]
    """The nodes that are sources only for the length of the check."""
    failed: tuple[int, ...] = ()
    """The last of its nodes that lay in a cut no larger, to be tried again."""


def _parts_within(
    growth: Growth, v: int, cut: Cut, direction: Direction, pending: list[int]
) -> list[Part]:
    """Find at least one maximal solid set in the smallest minimum cut around ``v``.

    What it finds stays among the sources. The nodes of the inner cuts go on
    ``pending``. Finishing those first halves a chain of nested cuts, where returning
    to ``v`` would peel it one set at a time.
    """
    oracle, parts = growth.oracle, []

    def suspect(v: int, cut: Cut) -> _Suspect:
        oracle.add_sources([v])
        return _Suspect(*cut, scattered(cut[1]), [v])

    nested = [suspect(v, cut)]
    while nested:
        top = nested[-1]
        nodes = chain(top.failed, top.unchecked)
        if unserved := growth.first_unserved(
            nodes, top.capacity + 1, direction, top.added
        ):
            top.failed = (unserved[0],)
            pending.append(unserved[0])
            nested.append(suspect(*unserved))
            continue
        nested.pop()
        oracle.drop_sources(top.added)
        if not top.failed:
            oracle.add_sources(top.nodes)
            if len(top.nodes) > 1:
                parts.append(Part(top.nodes, direction, top.capacity))
    return parts
