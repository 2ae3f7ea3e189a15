"""Shrink a source set greedily, keeping a reason for every source that stays.

A set is *deficient* if its capacity is below the demand, and *solid* if all its
subsets have more capacity than it has. A *sweep* tries to give up each source in
turn. The reason for keeping one, its *witness*, is the smallest minimum cut around
it. Every deficient set that avoids the other sources contains the source, so a
witness is solid as well as deficient.
"""

from collections.abc import Callable

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Demands
from nx_sourceloc.cuts._oracle import Cut, Oracle
from nx_sourceloc.cuts._order import scattered
from nx_sourceloc.cuts._steering import Steering


def sweep_in_order(oracle: Oracle, demands: Demands, order: IntArray) -> dict[int, Cut]:
    """Return the sources that stay in the oracle, with their witnesses."""
    release = oracle.release
    return {v: cut for v in order.data if (cut := release(v, demands))}


def sweep_freely(
    oracle: Oracle,
    demands: Demands,
    order: IntArray,
    steering: Steering,
    stops_at: Callable[[int, Cut], bool] | None = None,
) -> dict[int, Cut]:
    """Like ``sweep_in_order``, for nodes whose order is free.

    A congested node becomes a source again, which never hurts feasibility, and is
    swept later. The sweep ends early after a witness that ``stops_at`` accepts.
    """
    steering.be_impatient()
    is_source, release, congested = oracle.is_source, oracle.release, steering.congested
    witnesses: dict[int, Cut] = {}
    while True:
        postponed: list[int] = []
        for v in order.data:
            if cut := release(v, demands):
                witnesses[v] = cut
                if stops_at and stops_at(v, cut):
                    return witnesses
            while congested:
                if not is_source[u := congested.pop()]:
                    oracle.add_sources([u])
                    postponed.append(u)
        if not postponed:
            return witnesses
        order = steering.busiest_last(np.fromiter(scattered(postponed), np.int32))
        steering.be_more_patient()
