"""Minimum source location and its proof of optimality."""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.adapters.arguments._reader import read_problem
from nx_sourceloc.adapters.arguments._sources import read_sources
from nx_sourceloc.adapters.arguments._tree import read_tree_order
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.adapters.values._cells import is_collection
from nx_sourceloc.adapters.values._numbers import Number, exact_ratio
from nx_sourceloc.algorithms._refusals import spell_call
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.cuts._network import IN, OUT
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._greedy import greedy_plan, greedy_ranks
from nx_sourceloc.planning._options import Options
from nx_sourceloc.theory._fewest_sources import locate_sources

__all__ = ["minimum_source_location", "source_location_certificate"]


class _NoDemand(TypeError, nx.NetworkXError):
    """Programs catch the first for a k that is left out, and the second for None."""


def _k_or_zero(k: Any, l: Any, function: str) -> Any:
    if Asked(k=k, l=l).has_no_flow:
        raise _NoDemand(
            f"{function}() is missing the argument 'k'. Pass the flow that each node "
            "must receive as k, or the flow that it must send as l."
        )
    return 0 if k is None else k


@dispatchable
@shared_docs
def minimum_source_location(
    G: Graph,
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    existing: Iterable[Any] = (),
    tree: Graph | None = None,
    node_capacity: NodeValues | None = None,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> set[Any]:
    """Return a smallest set of sources that serves every other node.

    A node is served if it can receive a flow of `k` from the sources and send a
    flow of `l` to them. Each node is considered on its own: the nodes do not share
    the capacities by drawing at the same time. For that, pass `load` to
    :func:`minimum_cost_source_location`.

    Parameters
    ----------
    %(G)s
    %(node_demands)s
    %(existing)s
    %(tree)s
    %(node_capacity)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    set
        A smallest source set that contains `existing`.

    Raises
    ------
    NetworkXError
        If the case is none of those in the notes. The message spells out the call to
        :func:`minimum_cost_source_location` that solves it.
    %(errors)s

    See Also
    --------
    source_location_certificate : The same sources, with the proof that fewer fail.
    minimum_cost_source_location : With costs, forbidden sites, failures or distances.
    source_alternatives : Where else each source could go.

    Notes
    -----
    The result is exact and the method strongly polynomial. It usually takes one
    sweep of at most 2n flow computations that each look at a small part of
    the graph; :ref:`how-it-works` gives the worst case. With a basic `tree`, it is
    the last phase of the algorithm in [1]_.

    Two more cases are solved exactly, by one greedy sweep that has no use for `tree`:

    * A demand for each node, if `G` is undirected [Arata]_.
    * One `node_capacity` for all nodes, if no edge is narrower, all nodes have the
      same demands, and `G` is undirected or one of `k` and `l` is 0 [Nagamochi]_.

    References
    ----------
    %(paper)s
    %(greedy_papers)s

    Examples
    --------
    Without capacities, `k` counts edge-disjoint paths. Two triangles joined by a
    bridge need a source on each side to survive the failure of any one edge:

    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.barbell_graph(3, 0)
    >>> len(nxs.minimum_source_location(G, 2))
    2

    To survive the failure of any one node as well, even of a source, the paths must
    share no node. The sources then keep off the ends of the bridge:

    >>> sources = nxs.minimum_source_location(G, 2, capacity=None, node_capacity=1)
    >>> len(sources), sources & {2, 3}
    (2, set())

    The pump's pipe is too narrow to carry 5 to the farm:

    >>> G = nx.DiGraph()
    >>> G.add_edge("pump", "town", capacity=8)
    >>> G.add_edge("town", "farm", capacity=3)
    >>> sorted(nxs.minimum_source_location(G, 5))
    ['farm', 'pump']
    """
    k = _k_or_zero(k, l, "minimum_source_location")
    asked = Asked(k=k, l=l, node_capacity=node_capacity, capacity=capacity)
    with reading(G) as graph:
        problem = read_problem(graph, asked, read_sources(graph, existing, "existing"))
        given = problem.sources.mask
        order = read_tree_order(problem, tree)
    oracle, demands = problem.oracle(flow_func), problem.demands
    if demands.is_even and problem.network.limits is None:
        locate_sources(oracle, demands.highest, given, order)
        return graph.nodes_in(oracle.sources)

    sites = Options((~given).astype(np.int64), ~given, given).fixing(
        demands.must_be_sources
    )
    ranks = greedy_ranks(problem.network, demands, sites)
    # What is accepted must not depend on capacities that happen to be symmetric.
    is_one_way = demands.is_even and not all(
        demands.own(way).any() for way in (IN, OUT)
    )
    if ranks is not None and (is_one_way or not graph.is_directed()):
        return graph.nodes_in(
            greedy_plan(oracle, demands, sites, ranks, Clock()).chosen
        )
    options = {"existing": existing, "node_capacity": node_capacity}
    call = spell_call(
        "minimum_cost_source_location",
        k=k,
        l=l,
        cost=None,
        capacity=capacity,
        **options,
    )
    raise nx.NetworkXError(
        "minimum_source_location takes a demand per node only on an undirected graph "
        "without node_capacity. It takes node_capacity only if that is the same for "
        "all nodes, no edge is narrower, and the graph is undirected or k or l is 0. "
        f"Call {call}.sources instead, which may need the milp extra."
    )


@dispatchable
@shared_docs
def source_location_certificate(
    G: Graph,
    k: Number | None = None,
    l: Number = 0,
    *,
    existing: Iterable[Any] = (),
    tree: Graph | None = None,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> dict[Any, set[Any]]:
    """Return a smallest set of new sources, with the proof that fewer cannot do.

    A set of nodes is *deficient* if less than `k` can enter it or less than `l` can
    leave it, so it needs a source inside. Disjoint deficient sets need one each.

    Parameters
    ----------
    %(G)s
    %(demands)s
    %(existing)s
    %(tree)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    dict
        Maps each source that :func:`minimum_source_location` adds to a deficient
        set that contains it. The sets are pairwise disjoint and avoid `existing`.

    Raises
    ------
    %(errors)s

    See Also
    --------
    minimum_source_location : Only the sources.
    draw_source_location : Draws a certificate.

    Notes
    -----
    The sets are a proof and no more. They are not the nodes that fall short, which
    :func:`source_report` gives, nor other sites for their sources, which
    :func:`source_alternatives` gives. No such proof exists with node capacities.

    Nothing enters or leaves the set of all nodes, so for a positive demand it is
    deficient and may be the only set. The sets are solid in the sense of [1]_, but
    not always minimal. The cost is that of :func:`minimum_source_location`.

    References
    ----------
    %(paper)s

    Examples
    --------
    Only one edge enters each triangle, so each needs a source of its own:

    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.barbell_graph(3, 0)
    >>> certificate = nxs.source_location_certificate(G, 2)
    >>> sorted(sorted(nodes) for nodes in certificate.values())
    [[0, 1, 2], [3, 4, 5]]
    >>> [nx.cut_size(G, nodes) for nodes in certificate.values()]
    [1, 1]
    """
    k = _k_or_zero(k, l, "source_location_certificate")
    if is_collection(k) or is_collection(l):
        options: dict[str, Any] = {"capacity": capacity, "existing": existing}
        call = spell_call(
            "minimum_cost_source_location", k=k, l=l, cost=None, **options
        )
        raise nx.NetworkXError(
            "For a certificate, k and l must be one number each. For a demand per "
            f"node, use {call}, which returns a lower bound."
        )
    for name, demand in ("k", k), ("l", l):
        exact_ratio(demand, f"The demand {name}")
    with reading(G) as graph:
        problem = read_problem(
            graph,
            Asked(k=k, l=l, capacity=capacity),
            read_sources(graph, existing, "existing"),
        )
        given = problem.sources.mask
        order = read_tree_order(problem, tree)
    demands = problem.demands.highest
    solution = locate_sources(problem.oracle(flow_func), demands, given, order)
    sides = {v: side for v, (_, side) in solution.witnesses.items()}
    # A source without a witness is deficient all by itself.
    return {
        graph.labels[v]: graph.node_set(sides.get(v, [v]))
        for v in sorted(solution.sources())
    }
