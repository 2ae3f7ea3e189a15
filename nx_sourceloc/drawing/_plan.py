"""What a drawing shows, by node numbers and edge rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.algorithms._cost import SourcePlan
from nx_sourceloc.algorithms._explanation import SourceFlow
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._lookup import Lookup


def read_solution(lookup: Lookup, solution: Any) -> tuple[Mask, IntArray]:
    """Return the sources, and for each node the number of its set, or -1."""
    graph, owner = lookup.graph, np.full(len(lookup.graph), -1)
    if isinstance(solution, SourcePlan):
        return lookup.own_mask(solution.sources, "solution"), owner
    is_source = graph.mask(solution, "solution")
    if isinstance(solution, Mapping):
        for number, nodes in enumerate(solution.values()):
            owner[graph.indices(nodes, "a set of the certificate")] = number
    return is_source, owner


@dataclass(frozen=True)
class FlowMarks:
    shares: dict[tuple[int, bool], float]
    """The share of the flow on each edge row, and whether it runs from head to tail."""
    node: int | None
    cut_rows: list[int]
    cut_nodes: Mask


def read_flow(lookup: Lookup, flow: Any, is_source: Mask) -> FlowMarks:
    graph, edges = lookup.graph, lookup.edges
    if not isinstance(flow, SourceFlow):
        raise nx.NetworkXError(
            f"flow must be the result of source_flow, got {show(flow)}."
        )
    shares: dict[tuple[int, bool], float] = {}
    node = None
    for nodes, amount in flow.paths:
        path = [lookup.own_index(v, "flow") for v in nodes]
        node = path[0] if is_source[path[-1]] else path[-1]
        for u, v in pairwise(path):
            if not (rows := lookup.rows_by_ends.get((u, v))):
                raise nx.NetworkXError(
                    f"flow runs from {graph.describe(u)} to {graph.describe(v)}, "
                    "where G has no edge. Draw the graph that it was computed on."
                )
            # A path does not say which of parallel edges it takes.
            share = (1 if amount == flow.value else float(amount / flow.value)) / len(
                rows
            )
            for row in rows:
                key = row, bool(edges.tails[row] != u)
                shares[key] = shares.get(key, 0) + share
    cut = sorted(row for edge in flow.cut_edges for row in lookup.rows(edge, "flow"))
    return FlowMarks(shares, node, cut, lookup.own_mask(flow.cut_nodes, "flow"))
