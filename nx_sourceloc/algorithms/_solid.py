"""Solid sets: the structure that serves all demands at once."""

from collections.abc import Hashable
from typing import Any, Literal, Protocol, TypeVar, overload

import networkx as nx

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc._extras import with_progress
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._reader import read_problem
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.algorithms._direction import read_direction
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.theory._basic_tree import basic_tree_edges
from nx_sourceloc.theory._partition import Partitioner, maximal

__all__ = ["basic_tree", "solid_partition"]


class _HasVertices(Protocol):
    """igraph has no type information. This tells its graphs from networkx's."""

    def vcount(self) -> int: ...


_Node = TypeVar("_Node", bound=Hashable)
_Igraph = TypeVar("_Igraph", bound=_HasVertices)


@dispatchable
@shared_docs
def solid_partition(
    G: Graph,
    s: Any,
    *,
    direction: Literal["in", "out", "both"] = "both",
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> list[set[Any]]:
    """Return the maximal solid sets that avoid the node `s`.

    A set of nodes is *in-solid* if more capacity enters each of its nonempty proper
    subsets than enters the set itself: it is better connected inside than to the
    rest. *Out-solid* is the same for leaving capacity, and *solid* means either.
    Single nodes are always solid.

    Parameters
    ----------
    %(G)s
    s : node
        The node to avoid. The parts are the groups that hold together as seen from
        here, so choose the core of the network or its main source. The group that `s`
        itself is in falls apart.
    direction : {"both", "in", "out"}, default "both"
        Whether to use all solid sets, or only the in-solid or out-solid ones.
    %(flow_options)s
    %(backend)s

    Returns
    -------
    list of sets
        A partition of the nodes other than `s`, ordered by their first nodes in `G`.

    Raises
    ------
    %(errors)s

    See Also
    --------
    basic_tree

    Notes
    -----
    This is no community detection. Being solid is a strict test, so expect mostly
    single nodes, and larger parts only behind real bottlenecks.

    See section 3 of [1]_. This takes a few flow computations a node on typical
    networks, and a polynomial number on all.

    References
    ----------
    %(paper)s

    Examples
    --------
    Seen from the first triangle, the second one holds together:

    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> nxs.solid_partition(nx.barbell_graph(3, 0), 0)
    [{1}, {2}, {3, 4, 5}]
    """
    directions = read_direction(direction)
    with reading(G) as graph:
        problem = read_problem(graph, Asked(capacity=capacity))
        avoided = graph.index(s, "s")
    partitioner = Partitioner(problem.oracle(flow_func))
    others = [v for v in range(problem.network.n) if v != avoided]
    first = list(range(problem.network.n))
    for part in maximal(partitioner.parts(others, directions)):
        for v in part.nodes:
            first[v] = part.nodes[0]
    parts: dict[int, set[Any]] = {}
    for v in others:
        parts.setdefault(first[v], set()).add(graph.labels[v])
    return list(parts.values())


@overload
def basic_tree(
    G: "nx.Graph[_Node]",
    *,
    progress: bool = ...,
    capacity: EdgeValues = ...,
    flow_func: FlowFunc = ...,
    backend: str | None = ...,
) -> "nx.Graph[_Node]": ...


@overload
def basic_tree(
    G: _Igraph,
    *,
    progress: bool = ...,
    capacity: EdgeValues = ...,
    flow_func: FlowFunc = ...,
    backend: str | None = ...,
) -> _Igraph: ...


@dispatchable
@shared_docs
def basic_tree(
    G: Graph,
    *,
    progress: bool = False,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> Graph:
    """Return a spanning tree in which every solid set of `G` is connected.

    The tree does not depend on the demands. Its edges need not be edges of `G`, and
    it spans all nodes even if `G` is disconnected.

    On a real network, most of it is a fan around one node. Those edges mean nothing,
    and on a map they hide the network. :ref:`A recipe <own-tree>` gives a basic tree
    of the network's own edges.

    Parameters
    ----------
    %(G)s
    %(progress)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    networkx.Graph or igraph.Graph
        An undirected tree, of the same library as `G`. An igraph tree has the vertex
        ids and names of `G`.

    Raises
    ------
    NetworkXError
        If a capacity is negative or not real, or if you name an attribute that the
        edges do not have. See :doc:`/input`.

    See Also
    --------
    solid_partition : Defines solid sets.
    minimum_source_location : Takes the result as `tree`, but is quick without it.

    Notes
    -----
    Theorem 3.2 of [1]_ shows that such a tree exists. Memory is linear in the graph.
    Time is nearly linear on typical networks, and polynomial on all: see
    :ref:`slow-cases`.

    References
    ----------
    %(paper)s

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.barbell_graph(3, 0)
    >>> tree = nxs.basic_tree(G)
    >>> nx.is_connected(tree.subgraph([3, 4, 5]))
    True
    >>> [len(nxs.minimum_source_location(G, k, tree=tree)) for k in (1, 2, 3)]
    [1, 2, 4]
    """
    with reading(G) as graph:
        problem = read_problem(graph, Asked(capacity=capacity))
    edges = basic_tree_edges(problem.oracle(flow_func))
    total = max(problem.network.n - 1, 0)
    return graph.make_tree(
        with_progress(edges, progress, total=total, desc="basic tree", unit="edge")
    )
