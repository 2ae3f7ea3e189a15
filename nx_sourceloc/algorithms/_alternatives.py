"""Where else a source could go."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._failures import Survive
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.adapters.arguments._reader import read_problem
from nx_sourceloc.adapters.arguments._sources import read_sources
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.algorithms._refusals import ask_for_a_report, describe_unserved
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.cuts._network import IN
from nx_sourceloc.planning.checking._stand_ins import stand_ins

__all__ = ["source_alternatives"]


@dispatchable
@shared_docs
def source_alternatives(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    candidates: Iterable[Any] | None = None,
    partial: bool = False,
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
) -> dict[Any, set[Any]]:
    """Return the nodes that could take the place of each source.

    Parameters
    ----------
    %(G)s
    sources : iterable of nodes, or a plan
        Sources that meet the requirements.
        %(or_a_plan)s
    %(node_demands)s
    %(conditions)s
    candidates : iterable of nodes, optional
        Where a source may move to. By default, anywhere.
    partial : bool, default False
        Take sources that leave some nodes out, and keep served whoever is served now.
    %(flow_options)s
    %(backend)s

    Returns
    -------
    dict
        Maps each source to the set of its *stand-ins*: the other nodes that could
        replace it while all other sources stay. A source that can simply be dropped
        is left out, and one that cannot move has an empty set.

    Raises
    ------
    NetworkXError
        If `sources` does not meet the requirements, unless `partial` is set.
    %(errors)s

    See Also
    --------
    minimum_cost_source_location : Moves all sources at once, to the cheapest sites.

    Notes
    -----
    Each stand-in is for one move. Check several moves together with
    :func:`is_source_set`.

    With one demand for all nodes, this takes about as long as finding a plan. With
    `load`, `supply`, `survive` or a demand for each node, every possible stand-in is
    tried by itself, which is slow if a source has thousands of them. With
    `backup_distance`, each such try is a check of the whole plan.

    Examples
    --------
    Each triangle needs a source, and any of its corners will do:

    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> nxs.source_alternatives(nx.barbell_graph(3, 0), [0, 5], 2)
    {0: {1, 2}, 5: {3, 4}}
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
        given = read_sources(graph, sources, "sources")
        chosen = given.mask
        sites = ~chosen if candidates is None else graph.mask(candidates, "candidates")
        problem = read_problem(graph, asked, given, candidates=sites)
    checker = problem.checker(flow_func)
    kept = None
    if not checker.serves_all(chosen):
        if not partial:
            words = "by these sources, so there is no plan to vary"
            raise nx.NetworkXError(
                f"{describe_unserved(problem, checker, chosen, words)} "
                f"{ask_for_a_report('sources', asked)} Or pass partial=True to keep "
                "served whoever is served now."
            )
        served = ~checker.missed(chosen)
        checker = checker.only_of(served)
        if problem.demands.loads_of(IN)[~served].any():
            kept = served
    found = stand_ins(checker, chosen, sites, kept)
    return {graph.labels[r]: graph.node_set(nodes) for r, nodes in found.items()}
