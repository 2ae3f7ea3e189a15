"""Reading what a loss is made of: the states, their likelihoods and the values."""

from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._columns import Quantity
from nx_sourceloc.adapters.arguments._node_values import is_single, node_column
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.arguments._states import States, read_states
from nx_sourceloc.adapters.graphs._adapter import Adapter
from nx_sourceloc.adapters.values._cells import is_mapping, is_missing
from nx_sourceloc.adapters.values._numbers import Numbers, Scale, single_number
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

_VALUE = Quantity(
    "value",
    0,
    if_repeated="Give each customer a node of its own, with its load and its value, as "
    'in the recipe "Several customers at one bus".',
)


class Stakes(NamedTuple):
    states: States
    values: IntArray
    """What one unit of each node's load is worth."""
    scale: Scale
    """That of a loss: a load, times a value, times a likelihood."""


def read_stakes(problem: Problem, value: Any, likelihood: Any) -> Stakes:
    loads = problem.demands.loads
    if loads is None:
        raise nx.NetworkXError(
            "No node has a load, so there is nothing to lose. Pass what the nodes "
            "draw as load, and check that the values were read."
        )
    values = _read_values(problem.graph, 1 if value is None else value, loads > 0)
    states = read_states(problem, likelihood)
    scale = problem.scale.times(values.scale).times(states.scale)
    return Stakes(states, values.integers, scale)


def _read_values(graph: Adapter, given: Any, has_load: Mask) -> Numbers:
    if is_single(given):
        values = single_number(given, "The value").repeated(len(graph))
    else:
        column = node_column(graph, given, "value", _VALUE)
        for v in np.flatnonzero(has_load).tolist():
            if is_missing(column.values[v]):
                raise _no_value(graph, v, column.values[v], given)
        filled = [0 if is_missing(x) else x for x in column.values]
        values = replace(column, values=filled).numbers()
    for v in np.flatnonzero(values.infinite)[:1].tolist():
        raise nx.NetworkXError(
            f"The value of node {graph.describe(v)} must be finite. Use a large number "
            "for a node that matters most."
        )
    if not values.integers[has_load].any():
        graph.doubts.add(
            "value",
            "Every load has the value 0, so nothing counts as lost. Check that the "
            "values were read, or leave value out to count each unit as 1.",
        )
    return values


def _no_value(graph: Adapter, v: int, blank: Any, given: Any) -> nx.NetworkXError:
    node = f"node {graph.describe(v)}"
    cause = f"There is a load but no value at {node}."
    if blank is not None:
        cause = f"The value of {node} must not be NaN or blank, got {show(blank)}."
    remedy = "Give each node that has a load a value, with 1 for an ordinary one."
    if blank is None and is_mapping(given):
        remedy = "To give all others 1, pass value=defaultdict(lambda: 1, values)."
    elif blank is None and isinstance(given, str) and not graph.has_edge_ids:
        remedy = (
            "To give all others 1, pass "
            f"value=nx.get_node_attributes(G, {show(given)}, default=1)."
        )
    return nx.NetworkXError(f"{cause} {remedy}")
