"""Source location with costs, forbidden sites and uneven demands."""

import math
import time
from collections import deque
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, cast

import networkx as nx

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc._extras import require, with_progress
from nx_sourceloc.adapters._adapter import Graph
from nx_sourceloc.adapters._cells import is_series
from nx_sourceloc.adapters._edge_values import EdgeValues
from nx_sourceloc.adapters._node_values import read_costs
from nx_sourceloc.adapters._numbers import Number, exact_ratio
from nx_sourceloc.adapters._problem import Problem
from nx_sourceloc.core.checking._node_demands import NodeDemands, Shortfall
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.cuts._network import IN

__all__ = ["minimum_cost_source_location"]


class SourcePlan(NamedTuple):
    """The result of :func:`minimum_cost_source_location`, as a named tuple."""

    # Stored pickles name this module, so the class must stay importable from here.
    sources: set[Any]
    """The chosen sources together with the existing ones."""
    cost: Any
    """The cost of the new sources."""
    lower_bound: Any
    """No plan costs less. It equals `cost` unless the time ran out."""


@dispatchable
@shared_docs
def minimum_cost_source_location(
    G: Graph,
    k: Number | Mapping[Any, Number] | str,
    l: Number | Mapping[Any, Number] | str = 0,
    *,
    cost: Hashable | Mapping[Any, Number] = "cost",
    candidates: Iterable[Any] | None = None,
    existing: Iterable[Any] = (),
    time_limit: float | None = None,
    progress: bool = False,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> SourcePlan:
    """Return the cheapest sources, given costs, allowed sites and uneven demands.

    Needs the ``milp`` extra.

    Parameters
    ----------
    %(G)s
    k : number, mapping or str
        The flow that a node must be able to receive from the sources: one number
        for all, a mapping from nodes to numbers, or the name of a node attribute.
        A node that is left out has demand 0.
    l : number, mapping or str, default 0
        The flow that a node must be able to send to the sources, in the same forms.
    cost : str, mapping or None, default "cost"
        The cost of a new source at each candidate: the name of a node attribute, a
        mapping, or None for 1 each. An infinite cost forbids the site.
    candidates : iterable of nodes, optional
        Where new sources may go. By default, anywhere.
    existing : iterable of nodes, optional
        Nodes that are sources already. They cost nothing.
    time_limit : float, optional
        Seconds after which to return the best plan so far. Reading the graph and
        finding one feasible plan are always completed.
    %(progress)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    sources : set
        The chosen sources together with `existing`. They meet all demands.
    cost : number
        The cost of the new sources.
    lower_bound : number
        No plan costs less. It equals `cost` unless the time ran out. The three
        values form a named tuple.

    Raises
    ------
    NetworkXUnfeasible
        If a node cannot be served even with a source at every candidate.
    %(errors)s

    See Also
    --------
    minimum_source_location : Much quicker, if all nodes are alike.

    Notes
    -----
    This problem is NP-hard. HiGHS finds the cheapest nodes that hit the deficient
    sets known so far, and flow computations find the sets that those nodes miss.
    Typical networks need a few rounds, but some need exponentially many: set
    `time_limit` if you have not tried your network yet.

    Feasibility and the reported cost are exact. HiGHS compares plans in double
    precision, so it can confuse two whose costs agree to 11 digits or more. Sites
    that cost under a ten-billionth of the plan are chosen after the others, so the
    plan may be too dear by what those cost.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.barbell_graph(3, 0)
    >>> rent = {0: 5, 1: 2, 2: 9, 3: 9, 4: 4, 5: 3}
    >>> nxs.minimum_cost_source_location(G, 2, cost=rent)
    SourcePlan(sources={1, 5}, cost=5, lower_bound=5)

    If only node 4 needs two separate paths, and node 5 is not for rent:

    >>> nxs.minimum_cost_source_location(G, {4: 2}, cost=rent, candidates=range(5))
    SourcePlan(sources={4}, cost=4, lower_bound=4)
    """
    deadline = time.monotonic() + _seconds(time_limit)
    require("highspy", "milp", "minimum_cost_source_location")
    from nx_sourceloc.core.covering._cut_generation import CostSearch, Plan

    problem = Problem(G, capacity)
    given = problem.mask(existing, "existing")
    allowed = ~given
    if candidates is cost and is_series(candidates):
        candidates = cast(
            Any, candidates
        ).index  # As with a dict, the sites that have a cost.
    if candidates is not None:
        allowed &= problem.mask(candidates, "candidates")
    costs, forbidden, scale = read_costs(problem.graph, cost, allowed)
    allowed &= ~forbidden
    into, out_of = problem.fix_node_demands(k, l)
    oracle = problem.oracle(flow_func)
    demands = NodeDemands(oracle, into, out_of)
    if shortfall := next(demands.shortfalls(allowed | given), None):
        raise _unfeasible(problem, shortfall)

    def status(plan: Plan) -> str:
        return f"cost {scale.number(plan.cost)}, bound {scale.number(plan.lower_bound)}"

    plans = CostSearch(oracle, demands, costs, allowed, given, deadline).plans()
    [best] = deque(with_progress(plans, progress, status, desc="rounds", unit=""), 1)
    return SourcePlan(
        problem.nodes(best.sources),
        scale.number(best.cost),
        scale.number(best.lower_bound),
    )


def _seconds(time_limit: float | None) -> float:
    ratio = None if time_limit is None else exact_ratio(time_limit, "time_limit")
    return math.inf if ratio is None else float(min(Fraction(*ratio), Fraction(2**60)))


def _unfeasible(problem: Problem, shortfall: Shortfall) -> nx.NetworkXUnfeasible:
    verb, demand = ("receive", "k") if shortfall.direction == IN else ("send", "l")
    return nx.NetworkXUnfeasible(
        f"Node {problem.graph.describe(shortfall.node)} cannot be served: even with a "
        f"source at every candidate it can {verb} at most "
        f"{problem.flow_value(shortfall.cut[0])}, less than its demand {demand}."
    )
