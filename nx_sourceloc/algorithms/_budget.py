"""The inverse problem: what a given number of sources can achieve."""

from collections.abc import Iterable
from typing import Any, Literal

import networkx as nx
import numpy as np

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc._extras import with_progress
from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._reader import read_problem
from nx_sourceloc.adapters.arguments._sources import read_sources
from nx_sourceloc.adapters.arguments._tree import read_tree_order
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.algorithms._direction import read_direction
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.theory._inverse_problem import InverseProblem

__all__ = ["maximum_source_connectivity", "source_connectivity_profile"]


@dispatchable
@shared_docs
def maximum_source_connectivity(
    G: Graph,
    budget: int,
    *,
    direction: Literal["in", "out", "both"] = "both",
    existing: Iterable[Any] = (),
    tree: Graph | None = None,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> tuple[Any, set[Any]]:
    """Return the largest flow that `budget` new sources can give every node.

    This function keeps all nodes and lowers the demand, whereas
    :func:`maximum_source_coverage` keeps the demands and may leave nodes out.

    Parameters
    ----------
    %(G)s
    budget : int
        The most sources to add.
    %(flow_direction)s
    %(existing)s
    %(tree)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    k : number
        The largest demand that can be met, as the same kind of number as the
        capacities. It is ``inf`` if no node remains limited, and 0 if no positive
        demand can be met.
    sources : set
        A smallest set that meets `k` and contains `existing`. It may leave part of
        the budget unused.

    Raises
    ------
    %(errors)s

    See Also
    --------
    source_connectivity_profile : The same for a range of budgets.
    maximum_source_coverage : The most nodes that get a given demand.

    Notes
    -----
    This is the inverse problem in section 5.2 of [1]_. By default it is solved by
    bisection, with both ends moved to the capacities of real cuts. A basic `tree`
    selects Megiddo's parametric search, which is strongly polynomial: it solves
    O(n) source location problems however long the numbers are.

    References
    ----------
    %(paper)s

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.barbell_graph(4, 0)
    >>> k, sources = nxs.maximum_source_connectivity(G, 2)
    >>> k, len(sources)
    (3, 2)
    """
    budget, directions = _read_budget(budget, "budget"), read_direction(direction)
    with reading(G) as graph:
        problem = read_problem(
            graph, Asked(capacity=capacity), read_sources(graph, existing, "existing")
        )
        given = problem.sources.mask
        order = read_tree_order(problem, tree)
    search = InverseProblem(problem.oracle(flow_func), directions, given, budget, order)
    k = problem.flow_value(search.best(budget))
    return k, graph.nodes_in(search.sources)


@dispatchable
@shared_docs
def source_connectivity_profile(
    G: Graph,
    max_budget: int,
    *,
    direction: Literal["in", "out", "both"] = "both",
    existing: Iterable[Any] = (),
    progress: bool = False,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> dict[int, Any]:
    """Return what each further source buys.

    Parameters
    ----------
    %(G)s
    max_budget : int
        The most sources to add.
    %(flow_direction)s
    %(existing)s
    %(progress)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    dict
        Maps each budget from 1 to `max_budget` to the largest demand that it can
        meet, as :func:`maximum_source_connectivity` returns it.

    Raises
    ------
    %(errors)s

    See Also
    --------
    maximum_source_connectivity : Also returns the sources, for one budget.

    Notes
    -----
    Each solve tightens the bounds of all budgets, so this is much quicker than a
    loop over them. The best sources for a budget need not include those for a
    smaller one.

    Examples
    --------
    The second source triples the flow, and the next three add nothing:

    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> nxs.source_connectivity_profile(nx.barbell_graph(4, 0), 8)
    {1: 1, 2: 3, 3: 3, 4: 3, 5: 3, 6: 4, 7: 4, 8: inf}
    """
    max_budget = _read_budget(max_budget, "max_budget")
    directions = read_direction(direction)
    with reading(G) as graph:
        problem = read_problem(
            graph, Asked(capacity=capacity), read_sources(graph, existing, "existing")
        )
        given = problem.sources.mask
    search = InverseProblem(problem.oracle(flow_func), directions, given, max_budget)
    profile = (
        (b, problem.flow_value(search.best(b))) for b in range(1, max_budget + 1)
    )
    return dict(
        with_progress(
            profile, progress, total=max_budget, desc="profile", unit="budget"
        )
    )


def _read_budget(value: object, argument: str) -> int:
    if not isinstance(value, int | np.integer) or value < 0:
        raise nx.NetworkXError(
            f"{argument} must be a non-negative integer, got {show(value)}."
        )
    return int(value)
