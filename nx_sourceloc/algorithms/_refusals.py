"""Errors that say who is not served, or which call to make instead."""

import math
from typing import Any

import numpy as np

from nx_sourceloc.adapters._messages import counted
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.core.checking._checker import Checker
from nx_sourceloc.core.checking._node_flows import node_flows
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Mask

_MOST_NAMES = 5
_DEFAULTS = {"l": 0, "capacity": "capacity", "weight": "weight", "existing": ()}


def spell_call(function: str, *positional: str, **keywords: Any) -> str:
    """Write out a call: short values as they are, and others by their names."""
    words = ["G", *positional]
    for name, value in keywords.items():
        is_short = (
            value is None
            or type(value) in (str, int)
            or (type(value) is float and value < math.inf)
        )
        if name == "cost" or not (
            (is_short or isinstance(value, tuple)) and value == _DEFAULTS.get(name)
        ):
            words.append(f"{name}={value!r}" if is_short else f"{name}={name}")
    return f"nxs.{function}({', '.join(words)})"


def unserved(
    problem: Problem,
    checker: Checker,
    sources: Mask,
    sources_in_words: str,
    sources_in_code: str,
    asked: dict[str, Any],
) -> str:
    """Describe the nodes that miss their requirements. There must be some."""
    nodes, too_far = np.flatnonzero(checker.missed(sources)), checker.too_far(sources)
    reasons = []
    for direction in (IN, OUT):
        needs = problem.demands.own(direction)
        flows = node_flows(checker.oracle, sources, direction, needs)
        if (is_short := flows < needs).any():
            first = int(is_short.argmax())
            reasons.append(
                f"Node {problem.graph.describe(first)} itself can "
                f"{('receive', 'send')[direction]} at most "
                f"{problem.flow_value(int(flows[first]))}, less than its demand "
                f"{'kl'[direction]}."
            )
            break
    if too_far.any():
        far = _first_few(problem, np.flatnonzero(too_far))
        reasons.append(f"No source is within max_distance: {far}.")
    return (
        f"{counted(len(nodes), 'node')} cannot be served {sources_in_words}: "
        f"{_first_few(problem, nodes)}. {' '.join(reasons)} Call "
        f"{spell_call('source_report', sources_in_code, **asked)} to see who falls "
        "short and why, then add sources or ask for less."
    )


def _first_few(problem: Problem, nodes: IntArray) -> str:
    names = ", ".join(map(problem.graph.describe, nodes[:_MOST_NAMES].tolist()))
    others = len(nodes) - _MOST_NAMES
    return f"{names} and {others:,} more" if others > 0 else names
