"""What a drawing shows, by node numbers and edge rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._callables import call_on_edges
from nx_sourceloc.adapters.arguments._columns import Quantity, missing_attribute
from nx_sourceloc.adapters.arguments._edge_values import (
    EdgeValues,
    given_column,
    is_one_for_all,
)
from nx_sourceloc.adapters.arguments._sources import (
    Origin,
    read_sources,
    with_opposite_arcs,
)
from nx_sourceloc.adapters.arguments._tree import NotSpanning, tree_ends
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import adapt, is_graph
from nx_sourceloc.adapters.values._cells import from_text, is_number
from nx_sourceloc.algorithms._explanation import SourceFlow
from nx_sourceloc.algorithms._purchases import PlanFields
from nx_sourceloc.algorithms._report import NodeReport
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._lookup import Lookup
from nx_sourceloc.drawing._outages import OutageMarks, are_outages, read_outages


@dataclass(frozen=True, kw_only=True)
class PlanMarks:
    is_source: Mask
    is_existing: Mask
    owner: IntArray
    """Each node's set in a certificate or a partition, or -1."""
    nested_sets: list[IntArray] | None
    """The nodes of each of the solid sets, which may overlap."""
    is_avoided: Mask | None
    """For a partition, the node that is in no part."""
    tree: IntArray | None
    """The two nodes of each edge of a spanning tree."""
    upgrades: dict[int, Any]
    """The new capacity of each upgraded edge row, or None if the plan lacks it."""
    built: dict[int, Any]
    """The same for the plans that this one builds on."""
    new: list[int]
    """The upgraded rows of which the plan knows that they were not built."""
    unserved: dict[str, Mask]
    """The nodes that are not served, by the reason."""
    outages: OutageMarks | None


def read_solution(
    lookup: Lookup, solution: Any, existing: Any, report: Any
) -> PlanMarks:
    graph = lookup.graph
    given = read_sources(graph, existing, "existing")
    is_existing = given.mask
    built = given.capacities_by_row(graph, lookup.edges)
    upgrades: dict[int, Any] = {}
    new: list[int] = []
    unserved = {}
    owner = np.full(len(graph), -1)
    is_avoided = None
    nested_sets = None
    tree = _read_tree(lookup, solution) if is_graph(solution) else None
    if isinstance(solution, PlanFields):
        plan: Any = solution
        is_source = lookup.own_mask(plan.sources, "solution")
        known = getattr(plan, "capacities", None) or {}
        own = {edge: known.get(edge) for edge in getattr(plan, "edges", ())}
        upgrades = _by_row(lookup, own, plan._origin)
        from_nothing = plan._origin.get("new", ()) if plan._origin else ()
        still_bought = dict.fromkeys(x for x in from_nothing if x in own)
        new = list(_by_row(lookup, still_bought, plan._origin))
        earlier = plan._origin["earlier"] if plan._origin else {}
        built |= _by_row(lookup, earlier, plan._origin)
        if not is_existing.any():
            is_existing = lookup.own_mask(solution.existing or (), "solution")
        unserved["not served"] = lookup.own_mask(solution.unserved or (), "solution")
    elif _is_report(solution) or are_outages(solution):
        raise nx.NetworkXError(
            "The solution is a report, which does not list the sources. Call "
            "draw_source_location(G, sources, report=report)."
        )
    elif tree is not None:
        is_source = np.zeros(len(graph), bool)
    elif _are_solid_sets(solution):
        is_source = np.zeros(len(graph), bool)
        nested_sets = [
            np.array([graph.own_index(v, "solution") for v in nodes], np.intp)
            for nodes in solution
        ]
    elif _is_partition(solution):
        is_source = np.zeros(len(graph), bool)
        is_avoided = ~lookup.own_mask(set().union(*solution), "solution")
        for number, part in enumerate(part for part in solution if len(part) > 1):
            owner[[lookup.graph.own_index(v, "solution") for v in part]] = number
    else:
        is_source = graph.mask(solution, "solution")
    if isinstance(solution, Mapping) and nested_sets is None:
        for number, nodes in enumerate(solution.values()):
            owner[graph.indices(nodes, "a set of the certificate")] = number

    outages = None
    if are_outages(report):
        outages = read_outages(lookup, report)
        unserved["short without a failure"] = outages.is_short
    elif report is not None:
        unserved = _read_report(lookup, report)
    return PlanMarks(
        is_source=is_source,
        is_existing=is_existing,
        owner=owner,
        nested_sets=nested_sets,
        is_avoided=is_avoided,
        tree=tree,
        upgrades=upgrades,
        built=built,
        new=new,
        unserved=unserved,
        outages=outages,
    )


def _read_tree(lookup: Lookup, solution: Graph) -> IntArray | None:
    """Return the edges of a spanning tree. Another networkx graph lists its nodes."""
    try:
        ends = np.column_stack(tree_ends(lookup.graph, adapt(solution)))
        # With one edge fewer than nodes, a graph without a cycle is a spanning tree.
        if len(ends) and not nx.is_forest(nx.MultiGraph(ends.tolist())):
            raise NotSpanning("it is not connected")
    except NotSpanning as reason:
        cause = f"The solution is a graph, but no spanning tree of G: {reason}."
        if not isinstance(solution, nx.Graph):
            raise nx.NetworkXError(f"{cause} Pass basic_tree(G).") from None
        remedy = (
            "Its nodes are drawn as sources. Pass basic_tree(G), or list(solution)."
        )
        lookup.graph.doubts.add("solution", f"{cause} {remedy}")
        return None
    return ends


def _by_row(
    lookup: Lookup, capacities: dict[Any, Any], origin: Origin | None
) -> dict[int, Any]:
    by_row = {
        row: capacity
        for edge, capacity in capacities.items()
        for row in lookup.rows(edge, "solution")
    }
    by_row = with_opposite_arcs(by_row, lookup.edge_index, lookup.edges, origin)
    return {row: by_row[row] for row in sorted(by_row)}


def _are_solid_sets(value: Any) -> bool:
    """A certificate can have frozen sets as its keys too, but not numbers as values."""
    if not (isinstance(value, Mapping) and value):
        return False
    return all(isinstance(x, frozenset) and is_number(value[x]) for x in value)


def _is_partition(value: Any) -> bool:
    """A set cannot be a node, since it is not hashable."""
    is_list = isinstance(value, list | tuple) and len(value) > 0
    return is_list and all(isinstance(part, set) for part in value)


def read_capacities(lookup: Lookup, capacity: EdgeValues) -> list[Any] | None:
    """Return each edge's capacity as it is given, or None if there are none.

    They only serve as labels and to tell what is built, so they need not be numbers.
    """
    edges = lookup.edges
    if is_one_for_all(edges, capacity):
        return [capacity] * len(edges.tails)
    if callable(capacity):
        values = call_on_edges(lookup.graph, edges, capacity, "capacity")
        return [0 if value is None else value for value in values]
    with lookup.graph.doubts.muted(True):
        column = given_column(lookup.graph, edges, capacity, Quantity("capacity"))
    if column:
        return list(column.values)
    if edges.table.size and capacity not in (None, "capacity"):
        remedy = "Name another attribute, or pass capacity=None to draw all edges."
        raise missing_attribute(edges.table, capacity, remedy)
    return None


def unbuilt_edges(lookup: Lookup, capacities: list[Any] | None) -> Mask:
    """Mark the edges of capacity 0."""
    if capacities is None:
        return np.zeros(len(lookup.edges.tails), bool)
    return np.array([is_number(x) and x == 0 for x in map(from_text, capacities)], bool)


def _is_report(value: Any) -> bool:
    if isinstance(value, Mapping):
        return bool(value) and all(isinstance(x, NodeReport) for x in value.values())
    return {"served", "reason"} <= set(getattr(value, "columns", ()))


def _read_report(lookup: Lookup, report: Any) -> dict[str, Mask]:
    """A table may have lost rows or changed their order."""
    if isinstance(report, Mapping) and (not report or _is_report(report)):
        reasons = {
            v: x.reason or "not served" for v, x in report.items() if not x.served
        }
    elif _is_report(report):
        unserved = report[~report["served"].astype(bool)]
        reasons = dict(
            zip(lookup.from_table(unserved.index), unserved["reason"], strict=True)
        )
    else:
        raise nx.NetworkXError(
            f"report must be the result of source_report or source_outages, got "
            f"{show(report)}. Pass its dict, or the table that as_frame=True gives."
        )
    return {
        reason: lookup.own_mask(
            [v for v, x in reasons.items() if x == reason], "report"
        )
        for reason in sorted(set(reasons.values()))
    }


@dataclass(frozen=True)
class FlowMarks:
    shares: dict[tuple[int, bool], float]
    """The share of the flow on each edge row, and whether it runs from head to tail."""
    node: int | None
    is_outflow: bool
    cut_rows: list[int]
    cut_nodes: Mask


def read_flow(lookup: Lookup, flow: Any, is_source: Mask, is_shown: Mask) -> FlowMarks:
    graph, edges = lookup.graph, lookup.edges
    if not isinstance(flow, SourceFlow):
        raise nx.NetworkXError(
            f"flow must be the result of source_flow, got {show(flow)}."
        )
    shares: dict[tuple[int, bool], float] = {}
    node, is_outflow = None, False
    for nodes, amount in flow.paths:
        path = [lookup.graph.own_index(v, "flow") for v in nodes]
        is_outflow = len(path) > 1 and bool(is_source[path[-1]])
        node = path[0 if is_outflow else -1]
        for u, v in pairwise(path):
            between = lookup.edge_index.rows_between(u, v)
            rows = [row for row in between if is_shown[row]] or between
            if not rows:
                raise nx.NetworkXError(
                    f"flow runs from {graph.describe(u)} to {graph.describe(v)}, where "
                    "G has no edge. Draw the graph that it was computed on."
                )
            # A path does not say which of parallel edges it takes.
            share = 1 if amount == flow.value else float(amount / flow.value)
            for row in rows:
                key = row, bool(edges.tails[row] != u)
                shares[key] = shares.get(key, 0) + share / len(rows)
    cut = sorted(row for edge in flow.cut_edges for row in lookup.rows(edge, "flow"))
    return FlowMarks(
        shares, node, is_outflow, cut, lookup.own_mask(flow.cut_nodes, "flow")
    )
