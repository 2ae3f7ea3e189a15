"""What a drawing shows, by node numbers and edge rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.algorithms._cost import SourcePlan
from nx_sourceloc.algorithms._coverage import SourceCoverage
from nx_sourceloc.algorithms._explanation import SourceFlow
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._lookup import Lookup


def read_solution(lookup: Lookup, solution: Any) -> tuple[Mask, IntArray, Mask]:
    """Return the sources, each node's set in a certificate or -1, and the unserved."""
    graph = lookup.graph
    owner, is_left_out = np.full(len(graph), -1), np.zeros(len(graph), bool)
    if isinstance(solution, SourceCoverage):
        is_left_out = ~lookup.own_mask(solution.served | solution.sources, "solution")
    if isinstance(solution, SourcePlan | SourceCoverage):
        return lookup.own_mask(solution.sources, "solution"), owner, is_left_out
    is_source = graph.mask(solution, "solution")
    if isinstance(solution, Mapping):
        for number, nodes in enumerate(solution.values()):
            owner[graph.indices(nodes, "a set of the certificate")] = number
    return is_source, owner, is_left_out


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
