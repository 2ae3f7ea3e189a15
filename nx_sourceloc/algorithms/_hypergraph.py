"""Subtree hypergraphs that are given as lists of sets."""

from collections.abc import Hashable, Iterable, Set
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.values._cells import is_boolean
from nx_sourceloc.theory._hypergraph import cardinality_search, is_subtree, transversal

__all__ = ["hypergraph_basic_tree", "hypergraph_transversal"]


@shared_docs
def hypergraph_basic_tree(hyperedges: Iterable[Iterable[Hashable]]) -> "nx.Graph[Any]":
    """Return a tree in which every hyperedge is connected.

    A hypergraph that has such a *basic tree* is called a subtree hypergraph, or a
    hypertree.

    Parameters
    ----------
    hyperedges : iterable of iterables of nodes
        The hyperedges. None may be empty.

    Returns
    -------
    networkx.Graph
        A tree on all the nodes that occur in `hyperedges`.

    Raises
    ------
    NetworkXError
        If a hyperedge is empty, or if there is no basic tree.

    See Also
    --------
    hypergraph_transversal
    basic_tree : The same for the solid sets of a network.

    Notes
    -----
    Section 2.1 of [1]_ uses a maximum-weight spanning tree. Maximum cardinality
    search [2]_ finds one in O(p log p) time, where p is the total
    size of the hyperedges.

    References
    ----------
    %(paper)s
    .. [2] R. E. Tarjan and M. Yannakakis, "Simple linear-time algorithms to test
       chordality of graphs, test acyclicity of hypergraphs, and selectively reduce
       acyclic hypergraphs", SIAM Journal on Computing 13 (1984), 566-579.

    Examples
    --------
    >>> import nx_sourceloc as nxs
    >>> tree = nxs.hypergraph_basic_tree([{1, 2, 3}, {1, 3}, {2, 3}])
    >>> sorted(tree.edges)
    [(1, 3), (2, 3)]
    """
    labels, numbered = _read(hyperedges)
    _, parent = _search(labels, numbered)
    tree: nx.Graph[Any] = nx.Graph()
    tree.add_nodes_from(labels)
    edges = [(parent[v], v) for v in range(len(labels)) if parent[v] != v]
    edges += pairwise(v for v in range(len(labels)) if parent[v] == v)
    tree.add_edges_from((labels[u], labels[v]) for u, v in edges)
    return tree


@shared_docs
def hypergraph_transversal(
    hyperedges: Iterable[Iterable[Hashable]],
) -> dict[Any, set[Any]]:
    """Return the fewest nodes that hit every hyperedge of a subtree hypergraph.

    Parameters
    ----------
    hyperedges : iterable of iterables of nodes
        The hyperedges. None may be empty.

    Returns
    -------
    dict
        Maps each node of a minimum transversal to a hyperedge that contains it.
        These hyperedges are pairwise disjoint: a maximum matching.

    Raises
    ------
    NetworkXError
        If a hyperedge is empty, or if there is no basic tree.

    See Also
    --------
    hypergraph_basic_tree

    Notes
    -----
    This is the generic algorithm in section 4 of [1]_. It takes
    O(p log p) time, where p is the total size of the hyperedges.

    References
    ----------
    %(paper)s

    Examples
    --------
    Two inspections cover three shifts, and the shifts that share no hour need one
    each:

    >>> import nx_sourceloc as nxs
    >>> nxs.hypergraph_transversal([range(1, 4), range(3, 6), range(5, 8)])
    {5: {5, 6, 7}, 1: {1, 2, 3}}
    """
    labels, numbered = _read(hyperedges)
    chosen = transversal(numbered, *_search(labels, numbered))
    return {labels[v]: {labels[u] for u in numbered[i]} for v, i in chosen.items()}


def _read(
    hyperedges: Iterable[Iterable[Hashable]],
) -> tuple[list[Any], list[list[int]]]:
    """Number the nodes; return their labels and the hyperedges."""
    if not np.iterable(hyperedges):
        raise nx.NetworkXError(
            f"hyperedges must be iterable, got {show(hyperedges)}. Pass a list of sets."
        )
    index: dict[Hashable, int] = {}
    numbered: list[list[int]] = []
    for position, hyperedge in enumerate(hyperedges):
        # The order of a set may depend on string hashing; the result must not.
        nodes = sorted(hyperedge, key=repr) if isinstance(hyperedge, Set) else hyperedge
        try:
            nodes = list(nodes)
            members = [index.setdefault(v, len(index)) for v in dict.fromkeys(nodes)]
        except TypeError:
            raise nx.NetworkXError(
                f"Hyperedge {position} must be a collection of hashable nodes, got "
                f"{show(hyperedge)}. Pass a list of sets."
            ) from None
        if len(nodes) > 2 and all(map(is_boolean, nodes)):
            raise nx.NetworkXError(
                f"Hyperedge {position} must hold nodes, but has booleans: "
                f"{show(nodes)}. For the rows of an incidence matrix, pass "
                "map(np.flatnonzero, rows)."
            )
        if not members:
            raise nx.NetworkXError(
                f"Hyperedge {position} is empty. Leave out empty sets."
            )
        numbered.append(members)
    if None in index:
        raise nx.NetworkXError("None cannot be a node of a hyperedge. Rename the node.")
    return list(index), numbered


def _search(
    labels: list[Any], hyperedges: list[list[int]]
) -> tuple[list[int], dict[int, int]]:
    inner, parent = cardinality_search(
        hyperedges, range(len(labels)), [0] * len(labels)
    )
    for position, hyperedge in enumerate(hyperedges):
        if not is_subtree(hyperedge, parent):
            raise nx.NetworkXError(
                "This is no subtree hypergraph: no tree keeps all hyperedges "
                f"connected. Hyperedge {position}, "
                f"{show([labels[v] for v in hyperedge])}, conflicts with others. Drop "
                "a hyperedge, or use a general hitting set solver."
            )
    return inner, parent
