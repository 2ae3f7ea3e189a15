"""Reading a number for each edge: from an attribute, a callable or a column."""

import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._adapter import Adapter, Edges
from nx_sourceloc.adapters._cells import is_missing, is_number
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
_LENGTH = Quantity("length", "1")


def counting_remedy(argument: str) -> str:
    return (
        f"Name the attribute with {argument}=..., or pass {argument}=None to count "
        "edges on purpose."
    )


def read_capacities(
    graph: Adapter, edges: Edges, capacity: EdgeValues, weight: EdgeValues
) -> Numbers | None:
    """Return the capacities, or None if there are none and the user has not said so."""
    if capacity is None:
        return ones(edges)
    if callable(capacity):
        values = [
            0 if x is None else x for x in _call(graph, edges, capacity, "capacity")
        ]
        return to_integers(values, Column(edges.table, _CAPACITY, values).subject)
    column = _column(graph, edges, capacity, "capacity", _CAPACITY, [weight])
    return column.numbers(graph.doubts) if column else None


def read_lengths(
    graph: Adapter, edges: Edges, weight: EdgeValues, capacity: EdgeValues
) -> Numbers:
    """Return the lengths. That of a hidden edge is infinite."""
    if weight is None:
        return ones(edges)
    if callable(weight):
        values = _call(graph, edges, weight, "weight")
        return to_integers(values, Column(edges.table, _LENGTH, values).subject)
    column = _column(graph, edges, weight, "weight", _LENGTH, [capacity, "capacity"])
    if column is None:
        return ones(edges)
    values = [1 if value is None else value for value in column.tidy(graph.doubts)]
    return to_integers(values, column.subject)


def ones(edges: Edges) -> Numbers:
    size = len(edges.tails)
    return Numbers(np.ones(size, np.int64), np.zeros(size, bool), Scale(1, int))


def _column(
    graph: Adapter,
    edges: Edges,
    given: Any,
    argument: str,
    quantity: Quantity,
    others: list[Any],
) -> Column | None:
    """Only the default attribute, which has the argument's name, may be absent.

    ``others`` are attributes that are known to hold something else.
    """
    if not graph.is_attribute_name(given):
        return Column(edges.table, quantity, graph.values_by_edge(given, argument))
    column = find_column(edges.table, given, quantity)
    if column or not edges.table.size:
        return column
    if given == argument:
        if names := numeric_attributes(edges.table, others):
            graph.doubts.add(
                argument,
                f"No edge has a {argument}, so each counts 1, though the edges have "
                f"numbers under {show_all(names)}. {counting_remedy(argument)}",
            )
        return None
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
            bundled = _for_bundle(function, u, v, data) if edges.keys else None
            if bundled is not None and argument == "weight":  # As networkx calls it.
                values.append(bundled)
                continue
            if bundled is None and _takes_three(function):
                raise
            raise nx.NetworkXError(
                f"The {argument} callable failed on edge "
                f"{edges.table.describe(len(values))} with {error!r}. It must take "
                "three arguments, and is called once for each edge, parallel ones too, "
                "with both ends and that edge's own attributes. For example: "
                f"{argument}=lambda u, v, data: data['{argument}']."
            ) from error
    if values and all(value is None for value in values):
        graph.doubts.add(
            argument,
            f"The {argument} callable returned None for every edge, which hides them "
            f"all. The edge attributes present are: {show_all(edges.table.names)}. "
            "Check the names that it looks up.",
        )
    return values


def _with_defaults(data: Mapping[Any, Any], defaults: dict[Any, Any]) -> dict[Any, Any]:
    absent = (k for k in defaults if is_missing(data.get(k)))
    return {**data, **{name: defaults[name] for name in absent}}


def _for_bundle(function: Callable[..., Any], u: Any, v: Any, data: Any) -> Any:
    """Try networkx's convention for multigraphs: a dict of the parallel edges."""
    try:
        return function(u, v, {0: data})
    except Exception:
        return None


def _takes_three(function: Callable[..., Any]) -> bool:
    try:
        inspect.signature(function).bind("u", "v", "data")
    except TypeError:
        return False
    except ValueError:  # Some built-in functions have no signature.
        pass
    return True
