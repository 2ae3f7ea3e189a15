"""Shrink a source set greedily, keeping a reason for every source that stays.

A set is *deficient* if its capacity is below the demand, and *solid* if all its
subsets have more capacity than it has. A *sweep* tries to give up each source in
turn. The reason for keeping one, its *witness*, is the smallest minimum cut around
it. Every deficient set that avoids the other sources contains the source, so a
witness is solid as well as deficient.
"""

from collections.abc import Iterator

import numpy as np

from nx_sourceloc.core._order import scattered
from nx_sourceloc.core._steering import Steering
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Demands
from nx_sourceloc.cuts._oracle import Cut, Oracle


def sweep_in_order(
    oracle: Oracle, demands: Demands, order: IntArray
) -> Iterator[tuple[int, Cut]]:
    """Yield each source that stays, with its witness."""
    return _sweep(oracle, demands, order, [], [])


def sweep_freely(
    oracle: Oracle, demands: Demands, order: IntArray, steering: Steering
) -> Iterator[tuple[int, Cut]]:
    """Sweep nodes whose order is free, moving congested ones to the end."""
    steering.be_impatient()
    while True:
        postponed: list[int] = []
        yield from _sweep(oracle, demands, order, steering.congested, postponed)
        if not postponed:
            return
        order = steering.busiest_last(np.fromiter(scattered(postponed), np.int32))
        steering.be_more_patient()


def _sweep(
    oracle: Oracle,
    demands: Demands,
    order: IntArray,
    congested: list[int],
    postponed: list[int],
) -> Iterator[tuple[int, Cut]]:
    """Give up each source in turn, unless a deficient set shows that it is needed.

    A node that turns up in ``congested`` becomes a source again, which never hurts
    feasibility, and goes on ``postponed`` to be swept later.
    """
    is_source, min_cut = oracle.is_source, oracle.min_cut
    for v in order.data:
        is_source[v] = False
        for direction, demand in demands:
            if cut := min_cut(v, demand, direction):
                is_source[v] = True
                yield v, cut
                break
        while congested:
            if not is_source[u := congested.pop()]:
                is_source[u] = True
                postponed.append(u)
