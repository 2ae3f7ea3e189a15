"""What a given set of sources achieves."""

from collections.abc import Iterable
from typing import Any

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc.adapters.arguments._distances import (
    problem_with_distances,
    read_reaches,
)
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.core.checking._growth import connectivity
from nx_sourceloc.core.checking._node_demands import NodeDemands
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.cuts._network import IN, OUT

__all__ = ["is_source_set", "source_connectivity"]


@dispatchable
@shared_docs
def is_source_set(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues,
    l: NodeValues = 0,
    *,
    node_capacity: NodeValues | None = None,
    max_distance: NodeValues | None = None,
    weight: EdgeValues = "weight",
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> bool:
    """Return whether `sources` serves every other node, one at a time.

    Parameters
    ----------
    %(G)s
    sources : iterable of nodes
        The sources to check.
    %(node_demands)s
    %(node_capacity)s
    %(distance)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    bool
        True if each node outside `sources` can receive `k` from them and send `l`
        to them, and has one within `max_distance`.

    Raises
    ------
    %(errors)s

    See Also
    --------
    source_connectivity : The largest demands for which this is True.
    local_source_connectivity : Which nodes fall short, and by how much.

    Notes
    -----
    Takes O(n) flow computations, most of them on a small part of the graph.

    Examples
    --------
    Floats count as the decimals they print as, so 0.7 and 0.1 make 0.8:

    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.DiGraph()
    >>> G.add_edge("a", "c", capacity=0.7)
    >>> G.add_edge("b", "c", capacity=0.1)
    >>> nxs.is_source_set(G, ["a", "b"], 0.8)
    True
    >>> nxs.is_source_set(G, ["a", "b"], 0.81)
    False
    """
    problem = problem_with_distances(G, capacity, node_capacity, max_distance, weight)
    needs, chosen = problem.fix_node_demands(k, l), problem.mask(sources, "sources")
    reaches = read_reaches(problem, needs, max_distance, weight, capacity)
    oracle = problem.oracle(flow_func)
    return NodeDemands(oracle.network, *needs).are_met(oracle, chosen) and not any(
        reach.missed(chosen).any() for reach in reaches
    )


@dispatchable
@shared_docs
def source_connectivity(
    G: Graph,
    sources: Iterable[Any],
    *,
    node_capacity: NodeValues | None = None,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> tuple[Any, Any]:
    """Return the largest demands that `sources` meets.

    Parameters
    ----------
    %(G)s
    sources : iterable of nodes
        The sources to rate.
    %(node_capacity)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    k, l : number
        The flow that the worst-placed node can receive from `sources`, and the flow
        that the worst-placed node can send to them. Both are the same kind of number
        as the capacities, or ``inf`` if no node is limited. Floats are rounded down,
        so :func:`is_source_set` accepts them.

    Raises
    ------
    %(errors)s

    See Also
    --------
    local_source_connectivity : The flow of each node.
    maximum_source_connectivity : Chooses the sources that make this largest.

    Notes
    -----
    Takes O(n) flow computations, most of them on a small part of the graph.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.DiGraph()
    >>> G.add_edge("server", "client", capacity=100)
    >>> G.add_edge("client", "server", capacity=20)
    >>> nxs.source_connectivity(G, ["server"])
    (100, 20)
    """
    problem = Problem(G, capacity, node_capacity)
    network, chosen = problem.network, problem.mask(sources, "sources")
    oracle = problem.oracle(flow_func)
    k = connectivity(oracle, chosen, IN, network.infinity)
    l = (
        k
        if network.is_balanced
        else connectivity(oracle, chosen, OUT, network.infinity)
    )
    return problem.flow_value(k), problem.flow_value(l)
