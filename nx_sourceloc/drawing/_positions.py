"""Where to draw each node: as the user says, or else as the graph says."""

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import counted, show
from nx_sourceloc.adapters.arguments._columns import (
    Quantity,
    find_column,
    missing_attribute,
)
from nx_sourceloc.adapters.graphs._adapter import Adapter
from nx_sourceloc.adapters.values._cells import (
    as_list,
    bare,
    from_text,
    is_mapping,
    is_missing,
)
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._lookup import Lookup

_POSITION = Quantity("position", doubts_blanks=False)
_DEGREES = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]


class Positions(NamedTuple):
    points: Points
    """A row (x, y) for each node, with NaN where a layout must decide."""
    are_degrees: bool | None = None
    """None if that must be guessed."""

    @property
    def aspect(self) -> float:
        """Return how much longer a step in y is than one in x: 1, except in degrees."""
        known = self.points[~np.isnan(self.points[:, 0])]
        if not len(known) or (np.abs(known) > (360, 90)).any():
            return 1
        low, high = known[:, 1].min(), known[:, 1].max()
        # Far from the equator, a drawing that is no map would seldom have such numbers.
        looks_so = (15 < low <= high < 75 or -75 < low <= high < -15) and (
            known % 1
        ).any()
        if not (looks_so if self.are_degrees is None else self.are_degrees):
            return 1
        return 1 / max(math.cos(math.radians((low + high) / 2)), 0.1)


def read_positions(lookup: Lookup, pos: Any) -> Positions:
    graph, names = lookup.graph, []
    if pos is None:
        return _stored(graph)
    if isinstance(pos, str) or _is_two_names(graph, pos):
        names = [pos] if isinstance(pos, str) else list(pos)
        for name in (x for x in names if len(graph) and not _attribute(graph, x)):
            remedy = "Name another attribute, or leave pos out for a layout."
            raise missing_attribute(graph.nodes(), name, remedy)
        values = _attributes(graph, names)
    elif hasattr(pos, "columns") and not hasattr(pos, "geometry"):
        names = _pair_in(pos.columns, [*_DEGREES, ("x", "y")]) or list(pos.columns)
        if len(names) not in (2, 3):
            raise nx.NetworkXError(
                f"pos has the columns {show(names)}. Pass only those of x and y."
            )
        rows: Any = list(zip(*(as_list(pos[name]) for name in names), strict=True))
        if hasattr(pos, "index"):
            rows = dict(zip(pos.index, rows, strict=True))
        values = _by_node(lookup, rows)
    else:
        values = _by_node(lookup, getattr(pos, "geometry", pos))
    points = _as_points(graph, values)
    if len(missing := np.flatnonzero(np.isnan(points[:, 0]))):
        cause = f"Node {graph.describe(missing[0])} has no position in pos"
        if len(missing) == len(graph):
            raise nx.NetworkXError(
                f"{cause}, nor any other. Leave pos out for a layout."
            )
        if not isinstance(pos, str):
            nodes = counted(len(missing), "node")
            cause += ", so it is drawn near its neighbors."
            graph.doubts.add("pos", f"{cause} Fill in pos for {nodes}.")
    if (crs := getattr(pos, "crs", None)) is not None:
        return Positions(points, getattr(crs, "is_geographic", None))
    return Positions(points, bool(_pair_in(names, _DEGREES)) or None)


def _stored(graph: Adapter) -> Positions:
    """Look for positions that nobody asked for, which must not stop the drawing."""
    nowhere, table = np.full((len(graph), 2), np.nan), graph.nodes()
    for names in ["pos"], ["x", "y"], _pair_in(table.names, _DEGREES):
        try:
            points = _as_points(graph, _attributes(graph, names))
            if len(points) > 1 and (points == points[0]).all():
                raise nx.NetworkXError("All nodes have the same position. Pass pos.")
        except nx.NetworkXError as error:
            graph.doubts.add("pos", f"{error} Until then, a layout is drawn.")
            break
        if not np.isnan(points).all():
            are_degrees = _is_geographic(table.graph_attributes.get("crs"))
            if are_degrees is None and _pair_in(names, _DEGREES):
                are_degrees = True
            return Positions(points, are_degrees)
    return Positions(nowhere)


def _is_geographic(crs: Any) -> bool | None:
    """Whether a graph's coordinate system is in degrees, if that is known."""
    if hasattr(crs, "is_geographic"):
        return bool(crs.is_geographic)
    return True if re.search(r"(^|epsg:)4326\W*$", str(crs), re.IGNORECASE) else None


def _pair_in(names: Iterable[Any], pairs: list[tuple[str, str]]) -> list[Any]:
    """Return the first of the pairs that is among the names, as they spell it."""
    spelling = {str(name).strip().casefold(): name for name in names}
    found = (
        [spelling[x] for x in pair] for pair in pairs if spelling.keys() >= set(pair)
    )
    return next(found, [])


def _is_two_names(graph: Adapter, pos: Any) -> bool:
    is_pair = isinstance(pos, tuple | list) and [type(x) for x in pos] == [str, str]
    return is_pair and (len(graph) != 2 or bool(_attribute(graph, pos[0])))


def _attribute(graph: Adapter, name: str) -> list[Any]:
    column = find_column(graph.nodes(), name, _POSITION)
    return column.tidy() if column else []


def _attributes(graph: Adapter, names: list[Any]) -> list[Any]:
    columns = [_attribute(graph, name) for name in _pair_in(names, _DEGREES) or names]
    return columns[0] if len(columns) == 1 else list(zip(*columns, strict=False))


def _by_node(lookup: Lookup, pos: Any) -> list[Any]:
    if is_mapping(pos):
        return lookup.by_node(pos, "pos")
    if not np.iterable(pos) or len(points := list(pos)) != len(lookup.graph):
        raise nx.NetworkXError(
            "pos must be a mapping, one or two attribute names, a table or "
            f"{len(lookup.graph)} points, got {show(pos)}."
        )
    return lookup.in_node_order(points, "pos")


def _as_points(graph: Adapter, values: Sequence[Any]) -> Points:
    """Return the points, with NaN for those that are missing."""
    points = np.full((len(graph), 2), np.nan)
    for v, value in enumerate(values):
        try:
            points[v] = _as_point(value)
        except (TypeError, ValueError, OverflowError):
            raise nx.NetworkXError(
                f"The position of node {graph.describe(v)} must be two finite numbers, "
                f"got {show(value)}. Pass other points as pos."
            ) from None
    return points


def _as_point(value: Any) -> tuple[float, float]:
    """Read a point. One in three dimensions is seen from above."""
    if is_missing(value) or getattr(value, "is_empty", False):
        return np.nan, np.nan
    if isinstance(value, str) and value.lstrip().startswith("{"):
        value = json.loads(value)
    if isinstance(value, Mapping) and value.get("type") == "Feature":
        return _as_point(value.get("geometry"))
    if isinstance(value, Mapping) and value.get("type") == "Point":
        value = value.get("coordinates") or (None, None)
    if isinstance(value, str):  # Graphviz's "27,18!", or a tuple that was saved as text
        value = re.split(r"\s*,\s*|\s+", bare(value).strip("()[]! "))
    x, y, *rest = (value.x, value.y) if hasattr(value, "y") else value
    if is_missing(x) or is_missing(y):
        return np.nan, np.nan
    x, y = float(from_text(x)), float(from_text(y))
    if len(rest) > 1 or not np.isfinite(x + y):
        raise ValueError
    return x, y
