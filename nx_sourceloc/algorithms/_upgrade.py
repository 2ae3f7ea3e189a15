"""Which edges to widen or build."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._failures import Survive
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.adapters.arguments._offers import read_offers
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.adapters.values._numbers import Number
from nx_sourceloc.algorithms._planning import find_plan, servable
from nx_sourceloc.algorithms._purchases import PlanFields, new_capacities, plan_fields
from nx_sourceloc.algorithms._watch import read_gap, start_clock
from nx_sourceloc.cuts._choice import FlowFunc

__all__ = ["minimum_cost_upgrade"]


class _Tuple(NamedTuple):
    edges: set[Any]
    sources: set[Any]
    cost: Any
    lower_bound: Any


class UpgradePlan(PlanFields, _Tuple):
    """Edges and sources with their cost and a lower bound, as a named tuple.

    It is the result of :func:`minimum_cost_upgrade`.

    Parameters
    ----------
    edges : set
        The edges to upgrade: ``(u, v)`` as the graph lists them, ``(u, v, key)`` in a
        multigraph, and edge ids in igraph.
    sources : set
        The given sources together with any new ones.
    cost : number
        The cost of the upgrades and the new sources.
    lower_bound : number
        No plan costs less. It equals `cost` if the plan is proven optimal.

    Attributes
    ----------
    capacities : dict
        The new capacity of each edge in `edges`, for ``nx.set_edge_attributes``.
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

    _extra_fields = (*PlanFields._extra_fields, "capacities")
    capacities: dict[Any, Any] | None = None


UpgradePlan.__module__ = "nx_sourceloc"  # What pickles name must never move.


@dispatchable
@shared_docs
def minimum_cost_upgrade(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    upgrade: EdgeValues = "upgrade",
    upgrade_cost: EdgeValues = "upgrade_cost",
    group: EdgeValues = None,
    candidates: Iterable[Any] | None = (),
    cost: Hashable | Mapping[Any, Number] = "cost",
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
) -> UpgradePlan:
    """Return the cheapest edges to widen or build, so that `sources` serves all nodes.

    This is network reinforcement, or capacity expansion. With `survive`, it is the
    cheapest hardening against those failures, for resilience. New sources can be on
    offer as well. Needs the ``milp`` extra.

    Parameters
    ----------
    %(G)s
    sources : iterable of nodes, or a plan
        The sources that exist.
        %(or_a_plan)s
    %(node_demands)s
    %(offers)s
    cost : str, mapping, number or None, default "cost"
        %(cost)s
    %(partial)s
    %(conditions)s
    %(time_limit)s
    %(gap)s
    %(progress)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    UpgradePlan
        The named tuple ``(edges, sources, cost, lower_bound)``. Its ``status`` says
        whether it is proven optimal, and its ``gap`` how far from that it can be.

    Raises
    ------
    NetworkXUnfeasible
        If the requirements cannot be met even with everything on offer.
    %(errors)s

    See Also
    --------
    minimum_cost_source_location : Buys only sources.
    minimum_lost_load : For a budget that cannot buy all that it takes.
    source_report : Who falls short today.

    Notes
    -----
    An upgraded edge fails as a whole, so a second link beside it is a parallel edge of
    capacity 0. Distances are those of today's network, so with a distance bound, new
    links on offer give a warning.

    This problem is NP-hard. A few weak spots in a large network are often proven
    within seconds. A whole new network, as for district heating, grid extension or a
    fiber roll-out, is a Steiner tree problem, here with sizes and failures too. With
    one size, its plan and bound come within a few percent in seconds. It is :ref:`slow
    to prove <slow-cases>` with sizes, and so is a choice among both sites and link
    sizes. Set a `time_limit` or a `gap` for those. Without a time limit, results
    repeat, and a search that is still open after 30 s gives a ``RuntimeWarning``.
    :doc:`/layouts` goes from a street map to a bill of materials.

    Examples
    --------
    The farm needs 5. A new pipe from the well is cheaper than two wider ones:

    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.DiGraph()
    >>> G.add_edge("well", "town", capacity=4, upgrade=9, upgrade_cost=30)
    >>> G.add_edge("town", "farm", capacity=3, upgrade=9, upgrade_cost=20)
    >>> G.add_edge("well", "farm", capacity=0, upgrade=2, upgrade_cost=40)
    >>> plan = nxs.minimum_cost_upgrade(G, ["well"], {"farm": 5})
    >>> plan
    UpgradePlan(edges={('well', 'farm')}, sources={'well'}, cost=40, lower_bound=40)

    `G` is not changed. A plan can stand in for the sources, with its new capacities:

    >>> nxs.is_source_set(G, plan, {"farm": 5})
    True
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
        problem, offer = read_offers(
            graph,
            asked,
            sources,
            upgrade=upgrade,
            upgrade_cost=upgrade_cost,
            group=group,
            candidates=candidates,
            cost=cost,
        )
    checker, left_out = servable(
        problem,
        offer,
        flow_func,
        partial=partial,
        even_with="even with everything on offer",
        remedy="Offer new edges or candidates there, or ask for less.",
        distance_remedy="Offer a candidate that is near enough, or allow a longer way. "
        "Distances are those of today's network, so no edge on offer shortens them.",
    )
    function = "minimum_cost_upgrade"
    chosen, total, bound, status = find_plan(
        checker, offer, clock, allowed_gap, progress, function
    )
    capacities = new_capacities(problem, chosen)
    plan = UpgradePlan(
        set(capacities), graph.nodes_in(chosen[: len(graph)]), total, bound
    )
    fields = plan_fields(problem, offer, chosen, left_out)
    return plan._replace(capacities=capacities, status=status, **fields)
