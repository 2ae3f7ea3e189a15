"""What a drawing shows, by node numbers and edge rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._columns import Quantity, find_column
from nx_sourceloc.adapters.values._cells import from_text, is_number
from nx_sourceloc.algorithms._cost import SourcePlan
from nx_sourceloc.algorithms._coverage import SourceCoverage
from nx_sourceloc.algorithms._explanation import SourceFlow
from nx_sourceloc.algorithms._report import NodeReport
from nx_sourceloc.algorithms._upgrade import UpgradePlan
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._lookup import Lookup


@dataclass(frozen=True)
class PlanMarks:
    is_source: Mask
    owner: IntArray
    """Each node's set in a certificate, or -1."""
    upgraded_rows: list[int]
    is_unbuilt: Mask
    """Beside an upgrade, the edges that are only on offer."""
    unserved: dict[str, Mask]
    """The nodes that are not served, by the reason."""


def read_solution(lookup: Lookup, solution: Any, report: Any) -> PlanMarks:
    graph = lookup.graph
    owner, rows, unserved = np.full(len(graph), -1), [], {}
    is_unbuilt = np.zeros(len(lookup.edges.tails), bool)
    if isinstance(solution, SourceCoverage):
        unserved = {"not served": lookup.own_mask(solution.unserved or (), "solution")}
    if isinstance(solution, UpgradePlan):
        rows = sorted(
            row for edge in solution.edges for row in lookup.rows(edge, "solution")
        )
        if column := find_column(lookup.edges.table, "capacity", Quantity("capacity")):
            is_unbuilt[:] = [
                is_number(x) and x == 0 for x in map(from_text, column.values)
            ]
    if isinstance(solution, SourcePlan | SourceCoverage | UpgradePlan):
        is_source = lookup.own_mask(solution.sources, "solution")
    elif _is_report(solution):
        raise nx.NetworkXError(
            "The solution is a report, which does not list the sources. Call "
            "draw_source_location(G, sources, report=report)."
        )
    else:
        is_source = graph.mask(solution, "solution")
    if isinstance(solution, Mapping):
        for number, nodes in enumerate(solution.values()):
            owner[graph.indices(nodes, "a set of the certificate")] = number
    if report is not None:
        unserved = _read_report(lookup, report)
    return PlanMarks(is_source, owner, rows, is_unbuilt, unserved)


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
            f"report must be the result of source_report, got {show(report)}. Pass its "
            "dict, or the table that as_frame=True gives."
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


def read_flow(lookup: Lookup, flow: Any, is_source: Mask) -> FlowMarks:
    graph, edges = lookup.graph, lookup.edges
    if not isinstance(flow, SourceFlow):
        raise nx.NetworkXError(
            f"flow must be the result of source_flow, got {show(flow)}."
        )
    shares: dict[tuple[int, bool], float] = {}
    node, is_outflow = None, False
    for nodes, amount in flow.paths:
        path = [lookup.own_index(v, "flow") for v in nodes]
        is_outflow = len(path) > 1 and bool(is_source[path[-1]])
        node = path[0 if is_outflow else -1]
        for u, v in pairwise(path):
            if not (rows := lookup.rows_by_ends.get((u, v))):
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
