"""The basic tree that has the most edges of the network: the paper's second phase.

Weight each pair of nodes by the solid sets that hold both. A set X has at most |X| - 1
edges of a tree, and exactly that many if it is connected there. So the basic trees are
the spanning trees of the largest weight, and ties can be broken in favor of own edges.
Besides those, it is enough to offer the edges of one basic tree.
"""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from nx_sourceloc.cuts._incidence import Grouping
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Network
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.theory._basic_tree import Edge
from nx_sourceloc.theory._solid_sets import SolidSets


def tree_of_own_edges(
    oracle: Oracle,
    most_nodes: int,
    watch: Callable[[Iterator[Edge]], Iterable[Edge]] = iter,
) -> list[Edge]:
    """Return that tree, or any basic one if the sets hold over ``most_nodes`` nodes.

    The edges of a first tree are passed through ``watch`` as they are found.
    """
    n = oracle.network.n
    own = _own_edges_widest_first(oracle.network)
    if len(own) < n:
        # A solid set is connected, so a forest is basic as it stands.
        joints = np.column_stack([np.zeros(n, int), np.arange(n)])
        tree = _spanning_tree(n, np.vstack([own, joints]))
        if tree[: len(own)] == list(map(tuple, own.tolist())):
            return list(watch(iter(tree)))

    sets = SolidSets(oracle, [IN, OUT], most_nodes)
    any_tree = list(watch(sets.tree_edges()))
    if sets.is_given_up:
        return any_tree
    edges = np.vstack([own, np.array(any_tree, int).reshape(-1, 2)])
    weights = _sets_around(n, edges, (nodes for nodes, _ in sets.weakest_first()))
    return _spanning_tree(n, edges[np.argsort(-weights, kind="stable")])


def _own_edges_widest_first(network: Network) -> IntArray:
    """List each pair of neighbors once, by the capacity of all arcs between them."""
    ends = np.sort([network.tails, network.heads], axis=0).astype(np.int64)
    codes, pairs = np.unique(ends[0] * network.n + ends[1], return_inverse=True)
    widths = np.zeros(len(codes), network.capacities.dtype)
    np.add.at(widths, pairs, network.capacities)
    codes = codes[np.argsort(-widths, kind="stable")]
    return np.column_stack(np.divmod(codes, network.n or 1))


def _sets_around(n: int, edges: IntArray, sets: Iterable[IntArray]) -> IntArray:
    """Count for each edge the sets that hold both its ends."""
    # An edge is listed at its end of lower degree, so that no hub is read for each set.
    degrees = np.bincount(edges.ravel(), minlength=n)
    is_turned = degrees[edges[:, 0]] > degrees[edges[:, 1]]
    near, far = np.where(is_turned[:, None], edges[:, ::-1], edges).T
    by_near = Grouping(near, n)
    counts = np.zeros(len(edges), np.int64)
    last_set = np.full(n, -1)
    for number, nodes in enumerate(sets):
        last_set[nodes] = number
        _, rows = by_near.of_each(nodes)
        counts[rows[last_set[far[rows]] == number]] += 1
    return counts


def _spanning_tree(n: int, edges: IntArray) -> list[Edge]:
    """Take the edges in their order unless they close a cycle, as Kruskal does."""
    leaders = list(range(n))

    def leader_of(v: int) -> int:
        while leaders[v] != v:
            leaders[v] = leaders[leaders[v]]
            v = leaders[v]
        return v

    tree = []
    for u, v in zip(*edges.T.tolist(), strict=True):
        one, other = leader_of(u), leader_of(v)
        if one != other:
            leaders[one] = other
            tree.append((u, v))
    return tree
