"""Solid sets: the structure that does not depend on the demands."""

from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeVar, overload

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
from nx_sourceloc.theory._basic_tree import Edge, basic_tree_edges
from nx_sourceloc.theory._own_edges import tree_of_own_edges
from nx_sourceloc.theory._partition import Partitioner, maximal
from nx_sourceloc.theory._solid_sets import SolidSets

__all__ = ["basic_tree", "solid_partition", "solid_sets"]

# The solid sets can hold a quadratic number of nodes, so both functions have a limit.
_MOST_NODES_IN_A_RESULT = 10**7
_MOST_NODES_FOR_A_TREE = 10**6
_MOST_SETS_A_NODE = 20
"""A large graph may have so many nodes in its sets for each of its own."""


class _HasVertices(Protocol):
    """igraph has no type information. This tells its graphs from networkx's."""

    def vcount(self) -> int: ...


_Node = TypeVar("_Node", bound=Hashable)

if TYPE_CHECKING:

    class _Tree(nx.Graph[_Node]):
        """A networkx graph, or one of igraph's with attributes of any name.

        Most graphs have no known type. With a result for each library, a type checker
        could not choose, and would know nothing of the tree.
        """

        def __getattr__(self, name: str) -> Any: ...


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
    solid_sets : The parts for all `s` at once.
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


@dispatchable
@shared_docs
def solid_sets(
    G: Graph,
    *,
    direction: Literal["in", "out", "both"] = "both",
    progress: bool = False,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> dict[frozenset[Any], Any]:
    """Return the groups of nodes that hold together, each with its capacity.

    These are the sets of two or more nodes that are a part of
    ``solid_partition(G, s)`` for some node `s`. They are a network's weak spots: a
    set needs a source in it if `k` exceeds the capacity that enters it, or `l` that
    which leaves it.

    Parameters
    ----------
    %(G)s
    direction : {"both", "in", "out"}, default "both"
        Whether to use all solid sets, or only the in-solid or out-solid ones.
    %(progress)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    dict
        Maps each frozen set of nodes to its capacity, the weakest first. That is what
        can enter the set for ``"in"``, what can leave it for ``"out"``, and the smaller
        of the two for ``"both"``. So to compare it with `k` alone, pass ``"in"``. Many
        networks have no such sets, and the dict is then empty.

    Raises
    ------
    NetworkXError
        If the sets together hold over 10 million nodes, or 20 times those of `G` if
        that is more. Also for bad capacities: see :doc:`/input`.

    See Also
    --------
    solid_partition : Defines solid sets.
    basic_tree : A tree in which each of them is connected.
    draw_source_location : Shades the sets on a map.

    Notes
    -----
    This is the first phase of [1]_. There are at most ``2 * (len(G) - 1)`` sets. In an
    undirected graph they are all solid sets but the whole, known as *extreme sets*, and
    any two are nested or disjoint. In a directed graph they can cross, and they are
    only the maximal ones. Sources in all that are too narrow may then miss a smaller
    set that is. :func:`source_location_certificate` has the sets for given demands.

    If each node's capacities add up to the same, as in a Markov chain, nearly every set
    may hold nearly all nodes. That is :ref:`slow <slow-cases>`. If you need just a tree
    for `tree`, call ``basic_tree(G, own_edges=False)``.

    References
    ----------
    %(paper)s

    Examples
    --------
    Each of two triangles hangs on the one edge between them:

    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> nxs.solid_sets(nx.barbell_graph(3, 0))
    {frozenset({0, 1, 2}): 1, frozenset({3, 4, 5}): 1}
    """
    directions = read_direction(direction)
    with reading(G) as graph:
        problem = read_problem(graph, Asked(capacity=capacity))
    most = max(_MOST_NODES_IN_A_RESULT, _MOST_SETS_A_NODE * len(graph))
    sets = SolidSets(problem.oracle(flow_func), directions, most)
    for _ in _counted(sets.tree_edges(), len(graph), progress, "solid sets"):
        if sets.is_given_up:
            raise nx.NetworkXError(
                f"The solid sets hold over {most:,} nodes in all, since they nest "
                "deeply or overlap much. Use solid_partition for those that avoid one "
                "node, or basic_tree for a tree in which each is connected."
            )
    return {
        frozenset(graph.named(nodes.data)): problem.flow_value(amount)
        for nodes, amount in sets.weakest_first()
    }


def _counted(
    edges: Iterator[Edge], n: int, progress: bool, name: str
) -> Iterable[Edge]:
    return with_progress(edges, progress, total=max(n - 1, 0), desc=name, unit="edge")


@overload
def basic_tree(
    G: "nx.Graph[_Node]",
    *,
    own_edges: bool = ...,
    progress: bool = ...,
    capacity: EdgeValues = ...,
    flow_func: FlowFunc = ...,
    backend: str | None = ...,
) -> "_Tree[_Node]": ...


@overload
def basic_tree(
    G: _HasVertices,
    *,
    own_edges: bool = ...,
    progress: bool = ...,
    capacity: EdgeValues = ...,
    flow_func: FlowFunc = ...,
    backend: str | None = ...,
) -> "_Tree[Any]": ...


@dispatchable
@shared_docs
def basic_tree(
    G: Graph,
    *,
    own_edges: bool = True,
    progress: bool = False,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> Graph:
    """Return a spanning tree in which every solid set of `G` is connected.

    The tree does not depend on the demands. By default it is the one with the most
    edges of `G`, and where there is a choice it prefers wide ones. An edge counts if it
    has capacity in either direction. Other edges join the components of `G`, and a
    directed network may need some more.

    Parameters
    ----------
    %(G)s
    own_edges : bool, default True
        With False, return any basic tree, without the nodes' attributes. That is all
        that `tree` needs. It is quicker, and far quicker where the solid sets are
        huge, as when capacities are divided by each node's total.
    %(progress)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    networkx.Graph or igraph.Graph
        An undirected tree, of the same library as `G`. With `own_edges`, its nodes
        keep their attributes. In igraph they always keep their ids and names.

    Raises
    ------
    NetworkXError
        If a capacity is negative or not real, or if you name an attribute that the
        edges do not have. See :doc:`/input`.

    See Also
    --------
    solid_sets : The sets that it keeps connected.
    minimum_source_location : Takes the result as `tree`, but is quick without it.

    Notes
    -----
    Theorem 3.2 of [1]_ shows that such a tree exists. Time is nearly linear on typical
    networks, and polynomial on all: see :ref:`slow-cases`. It is no Gomory-Hu tree: its
    edges stand for no minimum cuts, and directed graphs have one too.

    If the solid sets together hold over a million nodes, or 20 times those of `G` if
    that is more, they are not listed. The tree is then still basic, but may have far
    fewer edges of `G`.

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
    >>> all(G.has_edge(u, v) for u, v in tree.edges)
    True
    >>> tree = nxs.basic_tree(G, own_edges=False)
    >>> [len(nxs.minimum_source_location(G, k, tree=tree)) for k in (1, 2, 3)]
    [1, 2, 4]
    """
    with reading(G) as graph:
        problem = read_problem(graph, Asked(capacity=capacity))
    oracle = problem.oracle(flow_func)
    watch = partial(_counted, n=len(graph), progress=progress, name="basic tree")
    if not own_edges:
        return graph.make_tree(watch(basic_tree_edges(oracle)), has_attributes=False)
    most = max(_MOST_NODES_FOR_A_TREE, _MOST_SETS_A_NODE * len(graph))
    return graph.make_tree(tree_of_own_edges(oracle, most, watch), has_attributes=True)
