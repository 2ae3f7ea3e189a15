"""Shrink a source set greedily, keeping a reason for every source that stays.

A set is *deficient* if its capacity is below the demand, and *solid* if all its
subsets have more capacity than it has. A *sweep* tries to give up each source in
turn. The reason for keeping one, its *witness*, is the smallest minimum cut around
it. Every deficient set that avoids the other sources contains the source, so a
witness is solid as well as deficient.
"""

import numpy as np

from nx_sourceloc.core._order import scattered
from nx_sourceloc.core._steering import Steering
from nx_sourceloc.cuts._network import Demands, IntArray
from nx_sourceloc.cuts._oracle import Cut, Oracle


def sweep_in_order(oracle: Oracle, demands: Demands, order: IntArray) -> dict[int, Cut]:
    witnesses: dict[int, Cut] = {}
    _sweep(oracle, demands, order, witnesses, [])
    return witnesses


def sweep_freely(
    oracle: Oracle, demands: Demands, order: IntArray, steering: Steering
) -> dict[int, Cut]:
    """Sweep nodes whose order is free, moving congested ones to the end."""
    witnesses: dict[int, Cut] = {}
    steering.be_impatient()
    while postponed := _sweep(oracle, demands, order, witnesses, steering.congested):
        order = steering.busiest_last(np.fromiter(scattered(postponed), np.int32))
        steering.be_more_patient()
    return witnesses


def _sweep(
    oracle: Oracle,
    demands: Demands,
    order: IntArray,
    witnesses: dict[int, Cut],
    congested: list[int],
) -> list[int]:
    """Give up each source in turn, unless a deficient set shows that it is needed.

    A node that turns up in ``congested`` becomes a source again, which never hurts
    feasibility. Such nodes are returned, to be swept later.
    """
    is_source, min_cut = oracle.is_source, oracle.min_cut
    postponed = []
    for v in order.data:
        is_source[v] = False
        for direction, demand in demands:
            if cut := min_cut(v, demand, direction):
                is_source[v] = True
                witnesses[v] = cut
                break
        while congested:
            if not is_source[u := congested.pop()]:
                is_source[u] = True
                postponed.append(u)
    return postponed
