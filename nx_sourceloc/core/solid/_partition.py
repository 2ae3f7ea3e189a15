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
from nx_sourceloc.cuts._network import Direction
from nx_sourceloc.cuts._oracle import Cut


class Part(NamedTuple):
    """A set that is solid in one direction, and its capacity in that direction."""

    nodes: Sequence[int]
    direction: Direction
    capacity: int


def solid_parts(
    growth: Growth, nodes: Sequence[int], directions: Sequence[Direction]
) -> list[Part]:
    """Return the maximal solid sets of two or more nodes within ``nodes``.

    All other nodes must be sources. Afterwards all nodes are.
    """
    if growth.oracle.network.is_balanced:
        directions = directions[:1]
    parts = [part for way in directions for part in one_way_parts(growth, nodes, way)]
    # An in-solid and an out-solid set are nested or disjoint.
    maximal: list[Part] = []
    covered: set[int] = set()
    for part in sorted(parts, key=lambda part: -len(part.nodes)):
        if part.nodes[0] not in covered:
            maximal.append(part)
            covered.update(part.nodes)
    return maximal


def one_way_parts(
    growth: Growth, nodes: Sequence[int], direction: Direction
) -> list[Part]:
    """Like ``solid_parts``, for the sets that are solid in one direction."""
    oracle, steering = growth.oracle, growth.steering
    is_source, network = oracle.is_source, oracle.network
    oracle.source_mask[np.asarray(nodes, np.intp)] = False
    parts: list[Part] = []
    own_capacity = network.own_capacity[direction].item
    for first in scattered(nodes):
        pending = [first]
        while pending:
            if is_source[v := pending[-1]]:
                pending.pop()
                continue
            cutoff = min(own_capacity(v), network.infinity)
            if cut := oracle.min_cut(v, cutoff, direction):
                parts += _parts_within(growth, v, cut, direction, pending)
            else:
                is_source[v] = True
            if steering.congested:
                pending += steering.take_congested()
    return parts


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
