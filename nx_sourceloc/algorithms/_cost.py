"""Source location with costs, forbidden sites and uneven demands."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._failures import Survive
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.adapters.arguments._reader import read_problem
from nx_sourceloc.adapters.arguments._sites import read_sites
from nx_sourceloc.adapters.arguments._sources import read_sources
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.adapters.values._numbers import Number
from nx_sourceloc.algorithms._planning import find_plan, servable
from nx_sourceloc.algorithms._purchases import PlanFields, plan_fields
from nx_sourceloc.algorithms._refusals import ask_for_a_report
from nx_sourceloc.algorithms._watch import read_gap, start_clock
from nx_sourceloc.cuts._choice import FlowFunc

__all__ = ["minimum_cost_source_location"]


class _Tuple(NamedTuple):
    sources: set[Any]
    cost: Any
    lower_bound: Any


# Older pickles name this module, so the class must stay importable from here.
class SourcePlan(PlanFields, _Tuple):
    """Sources with their cost and a lower bound, as a named tuple.

    It is the result of :func:`minimum_cost_source_location`.

    Parameters
    ----------
    sources : set
        The chosen sources together with the existing ones.
    cost : number
        The cost of the new sources.
    lower_bound : number
        No plan costs less. It equals `cost` if the plan is proven optimal.

    Attributes
    ----------
    existing : set
        The sources that were there before.
    unserved : set
        The nodes with a demand that `partial` left out.
    gap : float
        How far the plan can be from the best, as a share. See :ref:`gap`.
    status : str
        Why the search ended: ``"optimal"``, ``"within gap"``, ``"time limit"`` or
        ``"unproven"``.

    Notes
    -----
    The attributes are :ref:`beside the tuple <fields>`. The method ``to_frame()``
    returns a :ref:`table of what to buy <purchases>`.
    """


SourcePlan.__module__ = "nx_sourceloc"  # What pickles name must never move.


@dispatchable
@shared_docs
def minimum_cost_source_location(
    G: Graph,
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    cost: Hashable | Mapping[Any, Number] = "cost",
    candidates: Iterable[Any] | None = None,
    existing: Iterable[Any] = (),
    partial: bool = False,
    load: NodeValues | None = None,
    supply: NodeValues | None = None,
    node_capacity: NodeValues | None = None,
    survive: Survive = None,
    max_distance: NodeValues | None = None,
    backup_distance: NodeValues | None = None,
    weight: EdgeValues = "weight",
    time_limit: float | None = None,
    gap: Number = 0,
    progress: bool = False,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> SourcePlan:
    r"""Return the cheapest sources, given costs, allowed sites, demands and distances.

    This is facility location in a network with capacities.
    With candidates :math:`C` and existing sources :math:`E`, this solves

    .. math::

       \text{minimize} \quad & \textstyle \sum_{s \in S \setminus E} c_s \\
       \text{such that} \quad & E \subseteq S \subseteq C \cup E, \\
       & \lambda(S, v) \ge k_v \quad \text{if } v \notin S, \\
       & \lambda(v, S) \ge l_v \quad \text{if } v \notin S, \\
       & d(S, v) \le D_v \quad \text{if } k_v > 0, \\
       & d(v, S) \le D_v \quad \text{if } l_v > 0,

    where :math:`c` is `cost`, :math:`D` is `max_distance`, :math:`\lambda` is the
    largest flow within the edge and node capacities (with `survive`, after the worst
    failure), and :math:`d` is the length of a shortest path. `backup_distance` bounds
    :math:`d` after each failure too. With `load` or `supply`, the flows must meet
    :ref:`a wider condition <loads>`. It needs the ``milp`` extra, except in the cases
    under Notes.

    Parameters
    ----------
    %(G)s
    %(node_demands)s
    cost : str, mapping, number or None, default "cost"
        %(cost)s
    %(sites)s
    %(partial)s
    %(conditions)s
    %(time_limit)s
    %(gap)s
    %(progress)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    SourcePlan
        The named tuple ``(sources, cost, lower_bound)``. The sources include
        `existing` and meet all demands. Its ``status`` says whether they are proven
        optimal, and its ``gap`` how far from that they can be.

    Raises
    ------
    NetworkXUnfeasible
        If the requirements cannot be met even with a source at every candidate.
    %(errors)s

    See Also
    --------
    minimum_source_location : Much quicker, if all nodes are alike.
    minimum_cost_upgrade : Buys edges as well.
    maximum_source_coverage : For a budget that cannot serve everyone.

    Notes
    -----
    This problem is NP-hard. `k` and `l` are usually proven optimal in a few rounds of
    HiGHS and flow checks. Loads that cross a whole network with thousands of candidates
    are not. With `max_distance` on a large network, a local search comes
    within a few percent of the lower bound in seconds, but the proof can take hours.
    So set `time_limit` or `gap` if you have not tried your network yet. Without a time
    limit, results repeat, and a search that is still open after 30 s gives a
    ``RuntimeWarning``.

    Without `load`, `supply`, `survive` and `max_distance`, one greedy sweep is optimal
    in three cases, which need no HiGHS:

    * `G` is undirected, and all nodes have the same demand [Arata]_.
    * `G` is undirected, and all nodes are candidates at one cost [Arata]_.
    * All nodes have the same demand and `node_capacity`, no edge is narrower than
      that, and `G` is undirected or one of `k` and `l` is 0 [Nagamochi]_.

    HiGHS computes in double precision, but each of its answers is checked in integers.
    Costs of more than six digits take it several runs, so it pays to round floats.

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
    clock = start_clock(time_limit)
    allowed_gap = read_gap(gap)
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
        given = read_sources(graph, existing, "existing")
        offer = read_sites(graph, cost, candidates, given.mask)
        problem = read_problem(graph, asked, given, candidates=offer.options.undecided)
    all_sites = (
        "[*candidates, *existing]" if offer.options.fixed.any() else "candidates"
    )
    if offer.has_infinite_costs:
        all_sites = "sites_of_finite_cost"
    elif candidates is None:
        all_sites = "all_nodes"
    checker, left_out = servable(
        problem,
        offer,
        flow_func,
        partial=partial,
        even_with="even with a source at every candidate",
        remedy=ask_for_a_report(all_sites, asked),
    )
    function = "minimum_cost_source_location"
    chosen, total, bound, status = find_plan(
        checker, offer, clock, allowed_gap, progress, function
    )
    fields = plan_fields(problem, offer, chosen, left_out)
    return SourcePlan(graph.nodes_in(chosen), total, bound)._replace(
        status=status, **fields
    )
