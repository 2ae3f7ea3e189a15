"""Basic trees of explicit hypergraphs, by maximum cardinality search.

A *basic tree* is a tree on the nodes in which every hyperedge is connected. A
*transversal* is a set of nodes that meets every hyperedge. *Twins* are nodes that
lie in just the same hyperedges.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from heapq import heappop, heappush

import numpy as np

from nx_sourceloc.cuts._integers import IntArray


def best_twins(
    n: int, hyperedges: Collection[Sequence[int] | IntArray], best_first: IntArray
) -> IntArray:
    """Map each node to the best one that lies in just the same hyperedges.

    Such twins are interchangeable, and a few large hyperedges have few kinds of
    them. Nodes in no hyperedge map to -1; all others must be in ``best_first``.
    """
    group = np.zeros(n, np.int64)
    scratch = np.empty(1 + sum(map(len, hyperedges)), np.int64)
    used = 1
    for hyperedge in map(np.asarray, hyperedges):
        # Split each group that the hyperedge meets; any one fresh number will do.
        old = group[hyperedge]
        scratch[old] = np.arange(used, used + len(old))
        group[hyperedge] = scratch[old]
        used += len(old)
    scratch[group] = len(best_first)
    np.minimum.at(scratch, group[best_first], np.arange(len(best_first)))
    scratch[0] = len(best_first)
    twins: IntArray = np.append(best_first, [-1])[scratch[group]]
    return twins


def cardinality_search(
    hyperedges: Sequence[Sequence[int]], roots: Iterable[int], rank: Sequence[int]
) -> tuple[list[int], dict[int, int]]:
    """Find a basic tree for each component that holds one of ``roots``.

    This is the search of Tarjan and Yannakakis: next comes the node that lies in
    most of the hyperedges touched so far, and the highest ``rank`` among equals. A
    node that would touch no new hyperedge is a leaf wherever it comes, so it is
    skipped.

    Returns the other nodes, each after its parent, and the parent of every node in
    those components; a root is its own. If the hypergraph has a basic tree at all,
    this is one.
    """
    hyperedges_at: dict[int, list[int]] = defaultdict(list)
    for index, hyperedge in enumerate(hyperedges):
        for v in hyperedge:
            hyperedges_at[v].append(index)
    is_touched = [False] * len(hyperedges)
    touched_count = dict.fromkeys(hyperedges_at, 0)
    inner: list[int] = []
    parent: dict[int, int] = {}
    taken: set[int] = set()

    for root in roots:
        if root in parent:
            continue
        parent[root] = root
        heap = [(0, 0, root)]
        while heap:
            u = heappop(heap)[-1]
            if touched_count[u] == len(hyperedges_at[u]):
                continue
            inner.append(u)
            taken.add(u)
            met: list[int] = []
            for index in hyperedges_at[u]:
                if not is_touched[index]:
                    is_touched[index] = True
                    met += hyperedges[index]
            for v in met:
                touched_count[v] += 1
            for v in set(met) - taken:
                parent[v] = u
                if touched_count[v] < len(hyperedges_at[v]):
                    heappush(heap, (-touched_count[v], -rank[v], v))
    return inner, parent


def is_subtree(hyperedge: Sequence[int], parent: dict[int, int]) -> bool:
    """Whether a hyperedge is connected in a forest: it has only one top node."""
    return len(_top_nodes(hyperedge, parent)) == 1


def _top_nodes(hyperedge: Sequence[int], parent: dict[int, int]) -> list[int]:
    members = set(hyperedge)
    return [v for v in hyperedge if parent[v] == v or parent[v] not in members]


def transversal(
    hyperedges: Sequence[Sequence[int]], inner: list[int], parent: dict[int, int]
) -> dict[int, int]:
    """Return a minimum transversal, each node with the index of its own hyperedge.

    ``inner`` and ``parent`` describe a basic tree. This is the generic algorithm of
    the paper's section 4: from the leaves up, take the top node of each hyperedge
    that is not yet hit. The hyperedges taken are pairwise disjoint.
    """
    position = {v: place for place, v in enumerate(inner)}
    tops = [_top_nodes(hyperedge, parent)[0] for hyperedge in hyperedges]
    chosen: dict[int, int] = {}
    for index in sorted(
        range(len(tops)), key=lambda i: -position.get(tops[i], len(inner))
    ):
        if chosen.keys().isdisjoint(hyperedges[index]):
            chosen[tops[index]] = index
    return chosen
