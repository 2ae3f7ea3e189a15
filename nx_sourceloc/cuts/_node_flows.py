"""The largest flow between the sources and every single node.

Each node has an upper *bound*, at first its own capacity. A *pass* visits the nodes
by falling bound, asks for a cut below the bound, lowers the bounds of all nodes in
such a cut, and then makes the node a source, whether it passed or not. If a pass
lowers nothing, each node was fed by nodes with bounds no lower than its own, so by
induction all bounds are met. The last cut that lowered a node's bound is a minimum cut
for that node, so a report needs no further flows.

Keeping only proven nodes as sources would look more natural, but then each strong
node in a weak place needs a flow across the whole network.
"""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Mask, random_halves
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.cuts._steering import Steering

Note: TypeAlias = Callable[[int, IntArray, IntArray], None]


def node_flows(
    oracle: Oracle,
    sources: Mask,
    direction: Direction,
    cutoffs: IntArray,
    note: Note | None = None,
) -> IntArray:
    """Return the smaller of each node's flow and its cutoff.

    A node whose cutoff is 0 costs no time. ``note`` is told of each cut that lowers
    a bound: its capacity, its side, and the nodes whose bounds it lowers.
    """
    most = oracle.network.most_flow[direction]
    bounds = np.where(sources, cutoffs, np.minimum(cutoffs, most))
    if not bounds[~sources].any():
        return bounds
    settled = sources.copy()
    pending = np.argsort(-random_halves(len(bounds)), kind="stable")
    while len(pending := pending[~settled[pending] & (bounds[pending] > 0)]):
        order = pending[np.argsort(-bounds[pending], kind="stable")]
        oracle.set_sources(settled)
        if (proven := _one_pass(oracle, order, bounds, direction, note)) is None:
            break
        settled = proven
    return bounds


def _one_pass(
    oracle: Oracle,
    order: IntArray,
    bounds: IntArray,
    direction: Direction,
    note: Note | None,
) -> Mask | None:
    """Lower some bounds. Return the sources before the first, or None if all held."""
    is_source, admit, bound_of = oracle.is_source, oracle.admit, bounds.item
    steering, proven = Steering(oracle), None

    def with_congested() -> Iterator[int]:
        """Let a congested node go next, if its bound allows that."""
        for v in order.data:
            if steering.congested and not is_source[v]:
                own_bound = bound_of(v)
                for u in steering.take_congested():
                    if bound_of(u) >= own_bound:
                        yield u
            yield v

    for v in with_congested():
        if is_source[v]:
            continue
        if cut := admit(v, bound_of(v), direction):
            if proven is None:
                proven = oracle.sources.copy()
            capacity, side = cut[0], np.asarray(cut[1])
            bounds[lowered := side[bounds[side] > capacity]] = capacity
            if note:
                note(capacity, side, lowered)
            oracle.add_sources([v])
    return proven
