"""Orders in which to visit nodes.

A search ends at the first sources it meets, so it is short while the sources are
spread evenly. ``Network.weakest_first`` is the usual order that keeps them so.
"""

from collections.abc import Iterator, Sequence
from math import gcd

import numpy as np

from nx_sourceloc.cuts._network import IntArray, Network, neighbor_lists


def leaves_first(network: Network, tails: IntArray, heads: IntArray) -> IntArray:
    """Order the nodes of a tree so that each comes before its parent.

    The root is the strongest node; nodes not connected to it are left out. Nodes
    go by their height above the leaves, and at equal height weakest first.
    """
    order = network.weakest_first
    neighbors = neighbor_lists(network.n, tails, heads)
    reached = order[-1:].tolist()
    parent = {root: root for root in reached}
    for u in reached:
        for v in neighbors[u]:
            if v not in parent:
                parent[v] = u
                reached.append(v)
    height = [0] * network.n
    for v in reversed(reached[1:]):
        height[parent[v]] = max(height[parent[v]], height[v] + 1)
    order = order[network.mask(reached)[order]]
    return order[np.argsort(np.array(height)[order], kind="stable")]


def scattered(nodes: Sequence[int]) -> Iterator[int]:
    """Yield all nodes so that those yielded so far are spread evenly over the list.

    Steps of the golden ratio do that, and cost nothing for nodes never asked for.
    """
    size = len(nodes)
    step = round(size * 0.6180339887)
    while size and gcd(step, size) != 1:
        step += 1
    return (nodes[turn * step % size] for turn in range(1, size + 1))
