"""The most that a budget can do for the loads."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc._extras import require
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._failures import Survive
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.adapters.arguments._offers import read_offers
from nx_sourceloc.adapters.arguments._stakes import read_stakes
from nx_sourceloc.adapters.arguments._states import doubt_left_out
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.adapters.values._numbers import Number, exact_ratio
from nx_sourceloc.algorithms._purchases import PlanFields, new_capacities, plan_fields
from nx_sourceloc.algorithms._watch import read_gap, start_clock, status_of, watching
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.planning.searching._loss_question import LossQuestion, least_loss

__all__ = ["minimum_lost_load"]


class _Tuple(NamedTuple):
    edges: set[Any]
    sources: set[Any]
    cost: Any
    lost_load: Any
    lower_bound: Any


class BudgetPlan(PlanFields, _Tuple):
    """Edges and sources with their cost and the loss that is left, as a named tuple.

    It is the result of :func:`minimum_lost_load`.

    Parameters
    ----------
    edges : set
        The edges to upgrade, named as in :class:`UpgradePlan`.
    sources : set
        The given sources together with any new ones.
    cost : number
        The cost of the upgrades and the new sources. It never exceeds the budget.
    lost_load : number
        The loss with this plan, added up over the intact network and all failures. If
        the nodes have values, this and the other losses are in their unit.
    lower_bound : number
        No plan within the budget loses less.

    Attributes
    ----------
    lost_load_before : number
        The loss without any purchase.
    capacities : dict
        The new capacity of each edge in `edges`.
    existing : set
        The sources that were there before.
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

    _extra_fields = (*PlanFields._extra_fields, "capacities", "lost_load_before")
    capacities: dict[Any, Any] | None = None
    lost_load_before: Any = None


BudgetPlan.__module__ = "nx_sourceloc"  # What pickles name must never move.


@dispatchable
@shared_docs
def minimum_lost_load(
    G: Graph,
    sources: Iterable[Any],
    budget: Number,
    *,
    load: NodeValues,
    supply: NodeValues | None = None,
    node_capacity: NodeValues | None = None,
    survive: Survive = "edge",
    value: NodeValues | None = None,
    likelihood: EdgeValues = None,
    upgrade: EdgeValues = "upgrade",
    upgrade_cost: EdgeValues = "upgrade_cost",
    group: EdgeValues = None,
    candidates: Iterable[Any] | None = (),
    cost: Hashable | Mapping[Any, Number] = "cost",
    time_limit: float | None = None,
    gap: Number = 0,
    progress: bool = False,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> BudgetPlan:
    """Return the edges and sources within `budget` that leave the least load unserved.

    The *loss* is a sum over *states*: the intact network, and each failure. A state
    counts all the load that it leaves undelivered, each unit at its `value`, times the
    state's `likelihood`. With hours a year as the likelihoods, that is the *expected
    unserved energy* of a reliability or resilience study, also called EENS. With the
    value of lost load (VoLL) as `value`, it is the yearly cost of outages, and the plan
    is the investment that lowers it most. Needs the ``milp`` extra.

    Parameters
    ----------
    %(G)s
    sources : iterable of nodes, or a plan
        The sources that exist.
        %(or_a_plan)s
    budget : number
        The most that the upgrades and the new sources may cost together. With 0,
        nothing need be on offer, and the result has today's loss.
    load : number, mapping or str
        What each node draws, :ref:`all nodes at once <loads>`; 0 where it is missing.
    %(supply)s
    %(node_capacity)s
    survive : {"edge", "node", "source"}, mapping or None, default "edge"
        What fails, one at a time: each edge or each node of `G`, the source at each
        node, or the entries of a mapping. With None, the plan serves the most load in
        the intact network. See :ref:`failures`.
    %(stakes)s
    %(offers)s
    cost : str, mapping, number or None, default "cost"
        %(cost)s
    time_limit : float, optional
        Seconds after which to return the best plan so far. Today's loss and that of one
        quick plan are always worked out.
    %(gap)s
    %(progress)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    BudgetPlan
        The named tuple ``(edges, sources, cost, lost_load, lower_bound)``. Unless the
        time ran out, no purchase can be dropped without a greater loss. Test for a
        proof with ``plan.status == "optimal"``, since the bound may then still be up to
        a millionth below the loss. With `value`, the losses are values.

    Raises
    ------
    %(errors)s

    See Also
    --------
    minimum_cost_upgrade : What it costs to lose nothing.
    source_outages : What each failure costs, today or with a plan.

    Notes
    -----
    A shortage without any failure counts in every state. To see which failures make up
    a loss, pass the same `value` and `likelihood` to :func:`source_outages`.

    :func:`source_report` splits the loss by customer, which gives :ref:`SAIDI <saidi>`.
    :ref:`Recipes <budget-recipes>` show what each purchase saves, and how to cap the
    worst outage.

    This problem is NP-hard. Without a `time_limit`, results repeat, and a search that
    still has a gap after 30 s gives a ``RuntimeWarning``.

    Examples
    --------
    A break of the first pipe cuts off 9, and one of the second 5. There is money for
    only one more pipe beside them:

    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.MultiGraph()
    >>> for u, v, key in [("well", "town", "P1"), ("town", "farm", "P2")]:
    ...     _ = G.add_edge(u, v, key, capacity=10)
    ...     _ = G.add_edge(u, v, f"{key} twin", capacity=0, upgrade=10, upgrade_cost=30)
    ...
    >>> load = {"town": 4, "farm": 5}
    >>> plan = nxs.minimum_lost_load(G, ["well"], 50, load=load)
    >>> plan.edges, plan.cost, plan.lost_load_before, plan.lost_load
    ({('well', 'town', 'P1 twin')}, 30, 14, 5)

    If the second pipe breaks three times as often, it gets the twin:

    >>> often = {"P1": 1, "P2": 3}
    >>> nxs.minimum_lost_load(G, ["well"], 50, load=load, likelihood=often).edges
    {('town', 'farm', 'P2 twin')}

    If a unit is worth ten times as much at the farm, the loss is a value:

    >>> worth = {"town": 1, "farm": 10}
    >>> nxs.minimum_lost_load(G, ["well"], 50, load=load, value=worth).lost_load
    50
    """
    clock = start_clock(time_limit)
    allowed_gap = read_gap(gap)
    require("highspy", "milp", "minimum_lost_load")
    asked = Asked(
        load=load,
        supply=supply,
        node_capacity=node_capacity,
        survive=survive,
        capacity=capacity,
    )
    ratio = exact_ratio(budget, "The budget")
    has_money = ratio is None or ratio[0] > 0
    with reading(G) as graph:
        problem, offer = read_offers(
            graph,
            asked,
            sources,
            upgrade=upgrade,
            upgrade_cost=upgrade_cost,
            group=group,
            candidates=candidates,
            cost=cost,
            may_be_empty=not has_money,
        )
        states, values, scale = read_stakes(problem, value, likelihood)
        question = LossQuestion(
            problem,
            problem.oracle(flow_func).intact.for_network,
            offer.options,
            offer.affordable(budget),
            states.failures,
            states.likelihoods,
            values,
        )
        doubt_left_out(problem, states, question.lost_today)

    number = scale.number
    with watching(clock, progress) as show:

        def report(loss: int, bound: int) -> None:
            show(f"loss {number(loss)}, bound {number(bound)}", bound < loss)

        (chosen, loss, _), bound, ending = least_loss(
            question, clock, allowed_gap, report
        )

    capacities = new_capacities(problem, chosen)
    plan = BudgetPlan(
        edges=set(capacities),
        sources=graph.nodes_in(chosen[: len(graph)]),
        cost=offer.spent(chosen, budget),
        lost_load=number(loss),
        lower_bound=number(bound),
    )
    return plan._replace(
        status=status_of(ending),
        capacities=capacities,
        lost_load_before=number(question.today.objective),
        **plan_fields(problem, offer, chosen, np.zeros(len(graph), bool)),
    )
