"""Serving the most with a budget that cannot serve everyone."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc._extras import require
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._failures import Survive
from nx_sourceloc.adapters.arguments._node_values import NodeValues, read_worth
from nx_sourceloc.adapters.arguments._reader import read_problem
from nx_sourceloc.adapters.arguments._sites import doubt_counting, read_sites
from nx_sourceloc.adapters.arguments._sources import read_sources
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.adapters.values._numbers import Number
from nx_sourceloc.algorithms._purchases import PlanFields, plan_fields
from nx_sourceloc.algorithms._watch import read_gap, start_clock, status_of, watching
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.planning.searching._coverage_question import best_coverage

__all__ = ["maximum_source_coverage"]


class _Tuple(NamedTuple):
    sources: set[Any]
    served: set[Any]
    value: Any
    upper_bound: Any


class SourceCoverage(PlanFields, _Tuple):
    """Sources with the nodes that they serve, as a named tuple.

    It is the result of :func:`maximum_source_coverage`.

    Parameters
    ----------
    sources : set
        The chosen sources together with the existing ones.
    served : set
        The nodes that have a demand and get it.
    value : number
        What those nodes are worth together.
    upper_bound : number
        No plan within the budget is worth more. It equals `value` if the plan is
        proven optimal.

    Attributes
    ----------
    existing : set
        The sources that were there before.
    unserved : set
        The nodes with a demand that the budget left out.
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


SourceCoverage.__module__ = "nx_sourceloc"  # What pickles name must never move.


@dispatchable
@shared_docs
def maximum_source_coverage(
    G: Graph,
    budget: Number,
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    value: NodeValues | None = None,
    cost: Hashable | Mapping[Any, Number] = None,
    candidates: Iterable[Any] | None = None,
    existing: Iterable[Any] = (),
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
) -> SourceCoverage:
    """Return the sources within `budget` that serve the most nodes, or the most value.

    A node counts only if all its requirements are met. Needs the ``milp`` extra.

    This function keeps the demands and may leave nodes out, whereas
    :func:`maximum_source_connectivity` keeps all nodes and lowers the demand.

    Parameters
    ----------
    %(G)s
    budget : number
        The most that the new sources may cost. By default, that is their number, with a
        warning if nodes have a ``"cost"``.
    %(node_demands)s
    value : number, mapping or str, optional
        What it is worth to serve a node, such as its population: one number for all, a
        mapping, or the name of a node attribute. By default each node is worth 1. A
        node that is left out is worth 0.
    cost : str, mapping, number or None, default None
        %(cost)s
    %(sites)s
    %(supply)s
    %(node_capacity)s
    %(survive)s
    %(distance)s
    %(time_limit)s
    %(gap)s
    %(progress)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    SourceCoverage
        The named tuple ``(sources, served, value, upper_bound)``. The sources include
        `existing`, and no new one can be dropped without losing value. A short search
        looks for a cheaper way to serve the same nodes. Its ``status`` says whether the
        sources are proven optimal. If the time ran out, with `survive`, some of them
        may be spare.

    Raises
    ------
    %(errors)s

    See Also
    --------
    minimum_cost_source_location : The cheapest way to serve everyone.
    source_report : Why the other nodes are left out.

    Notes
    -----
    It takes no `load`, since the served nodes would then compete. For that, see
    :func:`minimum_lost_load`.

    There is always an answer, even with a budget of 0 or with nodes that no candidate
    can serve. With only a distance bound, this is the *maximal covering location
    problem*.

    It is NP-hard. On roads and water networks, flow demands are proven optimal in
    seconds, but on long paths and trees they may not be. There, and with `max_distance`
    on a large network, set `time_limit`. Without one, results repeat,
    and a search that still has a gap after 30 s gives a ``RuntimeWarning``.

    HiGHS computes in double precision, but each of its answers is checked in integers.
    Values of more than six digits take it several runs, so it pays to round floats.

    Examples
    --------
    One depot reaches three of these five villages. The middle three are not the best
    choice if most people live at one end:

    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.path_graph(5)
    >>> people = {0: 900, 1: 50, 2: 80, 3: 60, 4: 40}
    >>> nxs.maximum_source_coverage(G, 1, max_distance=1, value=people)
    SourceCoverage(sources={1}, served={0, 1, 2}, value=1030, upper_bound=1030)
    """
    clock = start_clock(time_limit)
    allowed_gap = read_gap(gap)
    asked = Asked(
        k=k,
        l=l,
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
        if cost is None:
            doubt_counting(graph)
        values, _, scale = read_worth(graph, value)
        most = offer.affordable(budget)

    require("highspy", "milp", "maximum_source_coverage")
    with watching(clock, progress) as show:

        def report(value: int, bound: int) -> None:
            show(
                f"value {scale.number(value)}, bound {scale.number(bound)}",
                value < bound,
            )

        best = best_coverage(
            problem.checker(flow_func),
            offer.options,
            values,
            most,
            clock,
            allowed_gap,
            report,
        )
    result = SourceCoverage(
        graph.nodes_in(best.sources),
        graph.nodes_in(best.served),
        *scale.value_and_bound(best.value, best.upper_bound),
    )
    unserved = problem.demands.has_demand & ~best.served
    fields = plan_fields(problem, offer, best.sources, unserved)
    return result._replace(status=status_of(best.ending), **fields)
