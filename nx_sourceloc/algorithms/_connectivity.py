"""What a given set of sources achieves."""

from collections.abc import Iterable
from typing import Any

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._failures import (
    Survive,
    SurviveAny,
    refuse_listed_failures,
)
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.adapters.arguments._reader import read_problem
from nx_sourceloc.adapters.arguments._sources import read_sources
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.cuts._growth import connectivity
from nx_sourceloc.cuts._network import IN, OUT

__all__ = ["is_source_set", "source_connectivity"]


@dispatchable
@shared_docs
def is_source_set(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    load: NodeValues | None = None,
    supply: NodeValues | None = None,
    node_capacity: NodeValues | None = None,
    survive: Survive = None,
    max_distance: NodeValues | None = None,
    backup_distance: NodeValues | None = None,
    weight: EdgeValues = "weight",
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> bool:
    """Return whether `sources` meets the requirements of every node.

    With `survive`, this checks a network's redundancy, as by the N-1 rule.

    Parameters
    ----------
    %(G)s
    sources : iterable of nodes, or a plan
        The sources to check.
        %(or_a_plan)s
    %(node_demands)s
    %(conditions)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    bool
        True if all loads can be delivered at once, and each node in turn can receive
        `k` on top of them, can send `l`, and has a source within its distances.

    Raises
    ------
    %(errors)s

    See Also
    --------
    source_connectivity : The largest demands for which this is True.
    source_report : Which nodes fall short, and why.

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
    asked = Asked(
        k=k,
        l=l,
        load=load,
        supply=supply,
        node_capacity=node_capacity,
        survive=survive,
        max_distance=max_distance,
        backup_distance=backup_distance,
        weight=weight,
        capacity=capacity,
    )
    with reading(G) as graph:
        problem = read_problem(graph, asked, read_sources(graph, sources, "sources"))
        chosen = problem.sources.mask
    return problem.checker(flow_func).serves_all(chosen)


@dispatchable
@shared_docs
def source_connectivity(
    G: Graph,
    sources: Iterable[Any],
    *,
    node_capacity: NodeValues | None = None,
    survive: SurviveAny = None,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> tuple[Any, Any]:
    """Return the largest demands that `sources` meets.

    Parameters
    ----------
    %(G)s
    sources : iterable of nodes, or a plan
        The sources to rate.
        %(or_a_plan)s
    %(node_capacity)s
    %(survive_any)s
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
    refuse_listed_failures(survive, "source_connectivity")
    asked = Asked(node_capacity=node_capacity, survive=survive, capacity=capacity)
    with reading(G) as graph:
        problem = read_problem(graph, asked, read_sources(graph, sources, "sources"))
        chosen = problem.sources.mask
    oracle, network = problem.oracle(flow_func), problem.network
    least = {
        way: connectivity(oracle, chosen, way, network.infinity)
        for way in network.distinct([IN, OUT])
    }
    k, l = (problem.flow_value(least[network.stand_for(way)]) for way in (IN, OUT))
    return k, l
