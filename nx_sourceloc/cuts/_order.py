"""Orders in which to visit nodes.

A search ends at the first sources it meets, so it is short while the sources are
spread evenly. ``Network.weakest_first`` is the usual order that keeps them so.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import gcd

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Network, neighbor_lists

PROBES = 16


def leaves_first(
    network: Network, tails: IntArray, heads: IntArray, roots: IntArray
) -> IntArray:
    """Order the nodes of a breadth-first forest so that each comes before its parent.

    Each of ``roots`` that has not been reached yet starts a tree; other components are
    left out. Nodes go by their height above the leaves, then weakest first.
    """
    neighbors = neighbor_lists(network.n, tails, heads)
    parent: dict[int, int] = {}
    height = [0] * network.n
    for root in roots.tolist():
        if root in parent:
            continue
        parent[root], reached = root, [root]
        for u in reached:
            for v in neighbors[u]:
                if v not in parent:
                    parent[v] = u
                    reached.append(v)
        for v in reversed(reached[1:]):
            height[parent[v]] = max(height[parent[v]], height[v] + 1)
    order = network.weakest_first
    order = order[network.mask(list(parent))[order]]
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


def probes(nodes: IntArray) -> tuple[list[int], float]:
    """Return a few of the nodes to guess from, and how many each stands for."""
    few = list(islice(scattered(nodes.data), PROBES))
    return few, len(nodes) / max(len(few), 1)
