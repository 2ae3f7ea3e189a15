"""Minimum source location and its proof of optimality."""

from collections.abc import Iterable
from typing import Any

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc.adapters._adapter import Graph
from nx_sourceloc.adapters._edge_values import EdgeValues
from nx_sourceloc.adapters._numbers import Number
from nx_sourceloc.adapters._problem import Problem
from nx_sourceloc.adapters._tree import read_tree_order
from nx_sourceloc.core.placing._fewest_sources import Solution, locate_sources
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.cuts._network import Mask

__all__ = ["minimum_source_location", "source_location_certificate"]


@dispatchable
@shared_docs
def minimum_source_location(
    G: Graph,
    k: Number,
    l: Number = 0,
    *,
    existing: Iterable[Any] = (),
    tree: Graph | None = None,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> set[Any]:
    """Return a smallest set of sources that serves every other node.

    A node is served if it can receive a flow of `k` from the sources and send a
    flow of `l` to them. Each node is considered on its own: the nodes do not share
    the capacities by drawing at the same time.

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
    set
        A smallest source set that contains `existing`.

    Raises
    ------
    %(errors)s

    See Also
    --------
    source_location_certificate : The same sources, with the proof that fewer fail.
    minimum_cost_source_location : With costs, forbidden sites or uneven demands.

    Notes
    -----
    The result is exact and the method strongly polynomial. It usually takes one
    sweep of at most 2n flow computations that each look at a small part of
    the graph; :ref:`how-it-works` gives the worst case. With a basic `tree`, it is
    the last phase of the algorithm in [1]_.

    References
    ----------
    %(paper)s

    Examples
    --------
    Without capacities, `k` counts edge-disjoint paths. Two triangles joined by a
    bridge need a source on each side to survive the failure of any one edge:

    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.barbell_graph(3, 0)
    >>> len(nxs.minimum_source_location(G, 2))
    2

    The pump's pipe is too narrow to carry 5 to the farm:

    >>> G = nx.DiGraph()
    >>> G.add_edge("pump", "town", capacity=8)
    >>> G.add_edge("town", "farm", capacity=3)
    >>> sorted(nxs.minimum_source_location(G, 5))
    ['farm', 'pump']
    """
    problem = Problem(G, capacity)
    sources = problem.mask(existing, "existing")
    sources[_solve(problem, k, l, sources, tree, flow_func).sources()] = True
    return problem.nodes(sources)


@dispatchable
@shared_docs
def source_location_certificate(
    G: Graph,
    k: Number,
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
    problem = Problem(G, capacity)
    solution = _solve(
        problem, k, l, problem.mask(existing, "existing"), tree, flow_func
    )
    labels, witnesses = problem.graph.labels, solution.witnesses
    return {
        labels[v]: set(problem.graph.named(witnesses[v][1]))
        if v in witnesses
        else {labels[v]}
        for v in sorted(solution.sources())
    }


def _solve(
    problem: Problem,
    k: Number,
    l: Number,
    existing: Mask,
    tree: Graph | None,
    flow_func: FlowFunc,
) -> Solution:
    demands = problem.fix_demands(k, l)
    order = read_tree_order(problem, tree)
    return locate_sources(problem.oracle(flow_func), demands, existing, order)
