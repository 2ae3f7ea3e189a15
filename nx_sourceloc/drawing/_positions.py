"""Where to draw each node: as the user says, or else as the graph says."""

import re
from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._columns import (
    Quantity,
    find_column,
    missing_attribute,
)
from nx_sourceloc.adapters.graphs._adapter import Adapter
from nx_sourceloc.adapters.values._cells import (
    bare,
    from_text,
    is_mapping,
    is_missing,
)
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._lookup import Lookup

_POSITION = Quantity("position", doubts_blanks=False)


def read_positions(lookup: Lookup, pos: Any) -> Points:
    """Return a row (x, y) for each node, with NaN where a layout must decide."""
    graph = lookup.graph
    if pos is None:
        points = _stored_points(graph)
    elif isinstance(pos, str):
        if (values := _attribute(graph, pos)) is None and len(graph):
            remedy = "Name one of them, or leave pos out for a layout."
            raise missing_attribute(graph.nodes(), pos, remedy)
        points = _as_points(graph, values or [])
        if len(graph) and np.isnan(points).all():
            raise nx.NetworkXError(
                f"Every position in {show(pos)} is blank, as that of node "
                f"{graph.describe(0)}. Leave pos out for a layout."
            )
    else:
        points = _as_points(graph, _look_up(lookup, pos))
        for v in np.flatnonzero(np.isnan(points[:, 0]))[:1]:
            raise nx.NetworkXError(
                f"Node {graph.describe(v)} has no position in pos. Give it one, or "
                "leave pos out for a layout."
            )
    return points


def _stored_points(graph: Adapter) -> Points:
    """Look for positions that nobody asked for, which must not stop the drawing."""
    points = np.full((len(graph), 2), np.nan)
    try:
        points = _as_points(graph, _attribute(graph, "pos") or [])
        if np.isnan(points).all():
            x, y = (_attribute(graph, name) or [None] * len(graph) for name in "xy")
            points = _as_points(graph, list(zip(x, y, strict=True)))
    except nx.NetworkXError as error:
        graph.doubts.add("position", f"{error} A layout is drawn instead.")
    if len(points) > 1 and (points == points[0]).all():
        graph.doubts.add(
            "position",
            "Pass the real positions as pos. All nodes have the same stored position, "
            "so a layout is drawn instead.",
        )
        points[:] = np.nan
    return points


def _attribute(graph: Adapter, name: str) -> list[Any] | None:
    column = find_column(graph.nodes(), name, _POSITION)
    return column.tidy() if column else None


def _look_up(lookup: Lookup, pos: Any) -> list[Any]:
    graph = lookup.graph
    if hasattr(pos, "columns") and hasattr(pos, "index"):
        pos = dict(zip(pos.index, pos.to_numpy().tolist(), strict=True))
    if is_mapping(pos):
        return lookup.by_node(pos, "pos")
    if not np.iterable(pos) or len(points := list(pos)) != len(graph):
        raise nx.NetworkXError(
            f"pos must be a mapping, an attribute name or {len(graph)} points, "
            f"got {show(pos)}."
        )
    return [points[place] for place in np.argsort(graph.listed_nodes())]


def _as_points(graph: Adapter, values: Sequence[Any]) -> Points:
    """Return the points, with NaN for those that are missing."""
    points = np.full((len(graph), 2), np.nan)
    for v, value in enumerate(values):
        try:
            points[v] = _as_point(value)
        except (TypeError, ValueError, OverflowError):
            raise nx.NetworkXError(
                f"The position of node {graph.describe(v)} must be two finite numbers, "
                f"got {show(value)}. Correct it, or pass other points as pos."
            ) from None
    return points


def _as_point(value: Any) -> tuple[float, float]:
    """Read a point. One in three dimensions is seen from above."""
    if is_missing(value):
        return np.nan, np.nan
    if isinstance(value, str):  # Graphviz's "27,18!", or a tuple that was saved as text
        value = re.split(r"\s*,\s*|\s+", bare(value).strip("()[]! "))
    x, y, *rest = value
    if any(is_missing(part) for part in (x, y)):
        return np.nan, np.nan
    x, y = float(from_text(x)), float(from_text(y))
    if len(rest) > 1 or not np.isfinite(x + y):
        raise ValueError
    return x, y
