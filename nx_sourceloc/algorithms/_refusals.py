"""Errors that say who is not served, or which call to make instead."""

from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._cells import is_number
from nx_sourceloc.adapters._messages import counted
from nx_sourceloc.adapters._problem import DEMAND_NAMES, Problem
from nx_sourceloc.core.checking._node_flows import node_flows
from nx_sourceloc.core.checking._reach import Reach
from nx_sourceloc.cuts._network import IN, OUT, IntArray, Mask
from nx_sourceloc.cuts._oracle import Oracle

_MOST_NAMES = 5
_DEFAULTS = {"l": 0, "capacity": "capacity", "direction": "in", "existing": ()}


def spell_call(function: str, *positional: str, **keywords: Any) -> str:
    """Write out a call: short values as they are, and others by their names."""
    words = ["G", *positional]
    for name, value in keywords.items():
        is_short = value is None or isinstance(value, str) or is_number(value)
        if name == "cost" or not (
            (is_short or isinstance(value, tuple)) and value == _DEFAULTS.get(name)
        ):
            words.append(f"{name}={value!r}" if is_short else f"{name}={name}")
    return f"nxs.{function}({', '.join(words)})"


def unserved(
    problem: Problem,
    oracle: Oracle,
    sources: Mask,
    demands: Sequence[IntArray],
    sources_in_words: str,
    sources_in_code: str,
    **options: Any,
) -> str:
    """Describe the nodes that miss their demands. There must be some."""
    dtype, short = oracle.network.capacities.dtype, {}
    for direction in (IN, OUT):
        needs = demands[direction].astype(dtype)
        flows = node_flows(oracle, sources, direction, needs)
        if (is_short := flows < needs).any():
            short[direction] = is_short, flows
    direction, (is_short, flows) = next(iter(short.items()))
    first = int(is_short.argmax())
    nodes = np.flatnonzero(np.any([is_short for is_short, _ in short.values()], axis=0))
    comparisons = (
        f"{DEMAND_NAMES[way]} with "
        + spell_call(
            "local_source_connectivity",
            sources_in_code,
            direction=("in", "out")[way],
            **options,
        )
        for way in short
    )
    return (
        f"{counted(len(nodes), 'node')} cannot be served {sources_in_words}: "
        f"{_first_few(problem, nodes)}. Node {problem.graph.describe(first)} "
        "itself can "
        f"{('receive', 'send')[direction]} at most "
        f"{problem.flow_value(int(flows[first]))}, less than its demand "
        f"{DEMAND_NAMES[direction]}. To list them all, compare "
        f"{' and '.join(comparisons)}."
    )


def out_of_reach(problem: Problem, reach: Reach, missed: Mask) -> nx.NetworkXUnfeasible:
    nodes = np.flatnonzero(missed)
    graph = "G" if reach.direction == IN else "G.reverse()"
    return nx.NetworkXUnfeasible(
        f"{counted(len(nodes), 'node')} cannot be served, as no candidate is within "
        f"max_distance: {_first_few(problem, nodes)}. Raise it or add candidates. To "
        "list them all, compare max_distance with "
        f"nx.multi_source_dijkstra_path_length({graph}, {{*candidates, *existing}}, "
        "weight=weight)."
    )


def _first_few(problem: Problem, nodes: IntArray) -> str:
    names = ", ".join(map(problem.graph.describe, nodes[:_MOST_NAMES].tolist()))
    others = len(nodes) - _MOST_NAMES
    return f"{names} and {others:,} more" if others > 0 else names
