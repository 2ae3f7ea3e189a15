"""Reading a number for each edge: from an attribute, a callable or a column."""

import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._adapter import Adapter, Edges
from nx_sourceloc.adapters._cells import is_blank, is_number
from nx_sourceloc.adapters._columns import (
    Column,
    Quantity,
    find_column,
    missing_attribute,
    numeric_attributes,
)
from nx_sourceloc.adapters._messages import show_all
from nx_sourceloc.adapters._numbers import Numbers, Scale, to_integers
from nx_sourceloc.cuts._network import IntArray

EdgeValues: TypeAlias = (
    Hashable | Callable[[Any, Any, dict[Any, Any]], Any] | Sequence[Any] | IntArray
)

_CAPACITY = Quantity("capacity", "unlimited")
COUNTING_REMEDY = (
    "Name the attribute with capacity=..., or pass capacity=None to count edges on "
    "purpose."
)


def read_capacities(
    graph: Adapter, edges: Edges, capacity: EdgeValues
) -> Numbers | None:
    """Return the capacities, or None if there are none and the user has not said so."""
    if capacity is None:
        return ones(edges)
    if callable(capacity):
        values = _call(graph, edges, capacity, "capacity")
        if values and all(value is None for value in values):
            graph.doubts.add(
                "hidden",
                "The capacity callable returned None for every edge, which hides them "
                f"all. The edge attributes present are: {show_all(edges.table.names)}. "
                "Check the names that it looks up.",
            )
        values = [0 if value is None else value for value in values]
        return to_integers(values, Column(edges.table, _CAPACITY, values).subject)
    if column := _column(graph, edges, capacity, "capacity", _CAPACITY):
        return column.numbers(graph.doubts)
    if names := numeric_attributes(edges.table):
        graph.doubts.add(
            "counting",
            "No edge has a capacity, so each counts 1, though the edges have numbers "
            f"under {show_all(names)}. {COUNTING_REMEDY}",
        )
    return None


def ones(edges: Edges) -> Numbers:
    size = len(edges.tails)
    return Numbers(np.ones(size, np.int64), np.zeros(size, bool), Scale(1, int))


def _column(
    graph: Adapter, edges: Edges, given: Any, argument: str, quantity: Quantity
) -> Column | None:
    """Only the default attribute, which has the argument's name, may be absent."""
    if not graph.is_attribute_name(given):
        return Column(edges.table, quantity, graph.values_by_edge(given, argument))
    column = find_column(edges.table, given, quantity)
    if column or given == argument or not edges.table.size:
        return column
    remedy = f"Name one of them, or pass {argument}=None to count each edge as 1."
    if is_number(given):
        remedy = (
            f"To give all edges that value, pass {argument}=lambda u, v, data: {given}."
        )
    raise missing_attribute(edges.table, given, remedy)


def _call(
    graph: Adapter, edges: Edges, function: Callable[..., Any], argument: str
) -> list[Any]:
    ends = map(graph.named, (edges.tails.data, edges.heads.data))
    rows: Iterable[Mapping[Any, Any]] = edges.table.rows()
    if defaults := edges.table.defaults:
        rows = map(_with_defaults, rows, repeat(defaults))
    values: list[Any] = []
    for u, v, data in zip(*ends, rows, strict=True):
        try:
            values.append(function(u, v, data))
        except Exception as error:
            if slip := _slip(function, u, v, data, in_bundles=edges.keys is not None):
                raise nx.NetworkXError(
                    f"The {argument} callable failed on edge "
                    f"{edges.table.describe(len(values))} with {error!r}. {slip} For "
                    f"example: {argument}=lambda u, v, data: data['{argument}']."
                ) from error
            raise
    return values


def _with_defaults(data: Mapping[Any, Any], defaults: dict[Any, Any]) -> dict[Any, Any]:
    absent = (k for k in defaults if data.get(k) is None or is_blank(data[k]))
    return {**data, **{name: defaults[name] for name in absent}}


def _slip(
    function: Callable[..., Any], u: Any, v: Any, data: Any, in_bundles: bool
) -> str | None:
    """Name the other convention that a failing callable was written for, if any."""
    try:
        inspect.signature(function).bind(u, v, data)
    except TypeError:
        return "It must take three arguments: both ends, and the edge's attributes."
    except ValueError:  # Some built-in functions have no signature.
        return None
    try:
        if not in_bundles or function(u, v, {0: data}) is None:
            return None
    except Exception:
        return None
    return (
        "It seems to expect a dict of parallel edges, as networkx's shortest paths "
        "pass. Here it is called once for each edge, with that edge's attributes."
    )
