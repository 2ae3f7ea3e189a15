"""Source location with costs, forbidden sites and uneven demands."""

import math
import time
from collections import deque
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import networkx as nx

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc._extras import require, with_progress
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.adapters.arguments._problem import read_problem, reading
from nx_sourceloc.adapters.arguments._sites import read_sites
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.values._numbers import Number, exact_ratio
from nx_sourceloc.algorithms._refusals import unserved
from nx_sourceloc.core.placing._greedy import greedy_plan, greedy_ranks
from nx_sourceloc.core.placing._sites import Plan
from nx_sourceloc.cuts._choice import FlowFunc

__all__ = ["minimum_cost_source_location"]


class SourcePlan(NamedTuple):
    """Sources with their cost and a lower bound, as a named tuple.

    It is the result of :func:`minimum_cost_source_location`.

    Parameters
    ----------
    sources : set
        The chosen sources together with the existing ones.
    cost : number
        The cost of the new sources.
    lower_bound : number
        No plan costs less. It equals `cost` unless the time ran out.
    """

    # Stored pickles name this module, so the class must stay importable from here.
    sources: set[Any]
    cost: Any
    lower_bound: Any


@dispatchable
@shared_docs
def minimum_cost_source_location(
    G: Graph,
    k: NodeValues,
    l: NodeValues = 0,
    *,
    cost: Hashable | Mapping[Any, Number] = "cost",
    candidates: Iterable[Any] | None = None,
    existing: Iterable[Any] = (),
    node_capacity: NodeValues | None = None,
    survive: Literal["edge", "node"] | None = None,
    max_distance: NodeValues | None = None,
    weight: EdgeValues = "weight",
    time_limit: float | None = None,
    progress: bool = False,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> SourcePlan:
    r"""Return the cheapest sources, given costs, allowed sites, demands and distances.

    With candidates :math:`C` and existing sources :math:`E`, this solves

    .. math::

       \text{minimize} \quad & \textstyle \sum_{s \in S \setminus E} c_s
       \quad \text{over } E \subseteq S \subseteq C \cup E \\
       \text{such that} \quad & \lambda(S, v) \ge k_v
       \text{ and } \lambda(v, S) \ge l_v \quad \text{for each } v \notin S, \\
       & d(S, v) \le D_v \quad \text{for each } v \text{ with } k_v > 0, \\
       & d(v, S) \le D_v \quad \text{for each } v \text{ with } l_v > 0,

    where :math:`c` is `cost`, :math:`D` is `max_distance`, :math:`\lambda` is the
    largest flow within the edge and node capacities (with `survive`, after the worst
    failure), and :math:`d` is the length of a shortest path. It needs the ``milp``
    extra, except in the cases under Notes.

    Parameters
    ----------
    %(G)s
    %(node_demands)s
    cost : str, mapping, number or None, default "cost"
        The cost of a new source at each candidate: the name of a node attribute, a
        mapping, one number for all, or None for 1 each. An infinite cost forbids the
        site.
    candidates : iterable of nodes, optional
        Where new sources may go. By default, anywhere.
    existing : iterable of nodes, optional
        Nodes that are sources already. They cost nothing.
    %(node_capacity)s
    %(survive)s
    %(distance)s
    time_limit : float, optional
        Seconds after which to return the best plan so far. Reading the graph and
        finding one feasible plan are always completed.
    %(progress)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    SourcePlan
        The named tuple ``(sources, cost, lower_bound)``. The sources include
        `existing` and meet all demands. They are optimal if `cost` equals
        `lower_bound`, as it does unless the time ran out.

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

    Without `max_distance` and `survive`, one greedy sweep is optimal in three cases,
    which need no HiGHS and compare costs exactly:

    * `G` is undirected, and all nodes have the same demand [Arata]_.
    * `G` is undirected, and all nodes are candidates at one cost [Arata]_.
    * All nodes have the same demand and `node_capacity`, no edge is narrower than
      that, and `G` is undirected or one of `k` and `l` is 0 [Nagamochi]_.

    Feasibility and the reported cost are exact. HiGHS compares plans in double
    precision, so it can confuse two whose costs agree to 11 digits or more. Sites
    that cost under a ten-billionth of the plan are chosen after the others, so the
    plan may be too dear by what those cost.

    References
    ----------
    %(greedy_papers)s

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
    asked: dict[str, Any] = {
        "k": k,
        "l": l,
        "node_capacity": node_capacity,
        "survive": survive,
    }
    asked |= {"max_distance": max_distance, "weight": weight, "capacity": capacity}
    with reading(G) as graph:
        problem = read_problem(graph, **asked)
        sites, scale = read_sites(graph, cost, candidates, existing)
    checker, demands = problem.checker(flow_func), problem.demands
    if sites.forbidden.any() and not checker.serves_all(~sites.forbidden):
        code = "[*candidates, *existing]" if sites.fixed.any() else "candidates"
        if sites.too_dear:
            code = "sites_of_finite_cost"
        words = "even with a source at every candidate"
        raise nx.NetworkXUnfeasible(
            unserved(problem, checker, ~sites.forbidden, words, code, asked)
        )

    sites = sites.fixing(demands.alone)
    plans: Iterable[Plan]
    if (
        not problem.reaches
        and (ranks := greedy_ranks(problem.network, demands, sites)) is not None
    ):
        plans = [greedy_plan(checker.oracle, demands, sites, ranks, deadline)]
    else:
        require("highspy", "milp", "This case of minimum_cost_source_location")
        from nx_sourceloc.core.covering._cut_generation import CostSearch

        plans = CostSearch(checker, sites, deadline).plans()

    def status(plan: Plan) -> str:
        return f"cost {scale.number(plan.cost)}, bound {scale.number(plan.lower_bound)}"

    [best] = deque(with_progress(plans, progress, status, desc="rounds", unit=""), 1)
    return SourcePlan(
        graph.nodes_in(best.sources),
        scale.number(best.cost),
        scale.number(best.lower_bound),
    )


def _seconds(time_limit: float | None) -> float:
    ratio = None if time_limit is None else exact_ratio(time_limit, "time_limit")
    return math.inf if ratio is None else float(min(Fraction(*ratio), Fraction(2**60)))
