"""From colors, numbers, booleans or categories to colors, each with its key."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import (
    LinearSegmentedColormap,
    Normalize,
    is_color_like,
    to_rgba_array,
)

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.graphs._adapter import is_hashable
from nx_sourceloc.adapters.values._cells import (
    from_text,
    is_boolean,
    is_mapping,
    is_missing,
    is_number,
)
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._categories import color_categories
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._lookup import Lookup

_NODE_GRAY, _EDGE_GRAY = "#606060", "#A0A0A0"
_FALSE_AND_TRUE = "#D55E00", "#56B4E9"
# It gets lighter all the way, so that the worst are darkest in print too.
_WORST_DARKEST = ["#4A0020", "#B5182B", "#F07A2B", "#F2C077", "#B9C5D0"]
_OUTAGES = ["#F5A623", "#E0501F", "#A3122B", "#3A0018"]
# Columns of a report whose meaning is known.
_ID_COLUMNS = "nearest", "nearest_name", "name", "failure", "kind"
_DISTANCE_COLUMNS = "distance", "backup_distance"
_FLOW_COLUMNS = "inflow", "outflow", "demand", "demand_out"


class ColorScale(NamedTuple):
    """Nodes or edges that are colored by numbers."""

    values: Points
    """NaN where there is none."""
    colors: Any
    """A ``ScalarMappable``, with the color map and its range."""
    is_worst: Mask
    label: str | None
    """The label of the color bar, or None for no bar."""


class NodeColors(NamedTuple):
    fills: Points
    scale: ColorScale | None = None
    """Their scale, if the colors stand for numbers."""
    keys: Sequence[tuple[str, Any]] = ()
    """The words and colors for the legend."""
    areas: Points | None = None
    """If each color is the area of a source, the color of each source's own."""


def read_node_colors(
    lookup: Lookup, values: list[Any], options: dict[str, Any], is_source: Mask
) -> NodeColors:
    given = options.get("node_color")
    name, known = getattr(given, "name", None), [x for x in values if not is_missing(x)]
    if known and all(map(is_boolean, known)):
        pair: Any = _FALSE_AND_TRUE
        if "cmap" in options:
            pair = colormaps.get_cmap(options["cmap"])([0.0, 1.0])
        no, yes = ("False", "True") if name is None else (f"not {name}", str(name))
        fills = _fills([None if is_missing(x) else pair[int(x)] for x in values])
        return NodeColors(fills, keys=[(yes, pair[1]), (no, pair[0])])
    if _are_categories(known, given):
        colors, keys, areas = color_categories(lookup, values, options, is_source)
        return NodeColors(_fills(colors), None, keys, _fills(areas) if areas else None)
    if (numbers := _as_numbers(values, given)) is not None:
        scale = _node_scale(numbers, name, options, is_source)
        return NodeColors(_fills([None] * len(values)), scale)
    return NodeColors(_fills(values))


def _fills(colors: list[Any]) -> Points:
    return as_colors(colors, _NODE_GRAY, "node_color")


def read_edge_colors(
    values: list[Any], options: dict[str, Any]
) -> tuple[Points, ColorScale | None]:
    given, scale = options.get("edge_color"), None
    if (numbers := _as_numbers(values, given)) is not None:
        colors = _mappable(
            numbers, *(options.get(f"edge_{x}") for x in ("cmap", "vmin", "vmax"))
        )
        values = list(colors.to_rgba(np.minimum(numbers, colors.norm.vmax)))
        label = _label(
            options.get("edge_colorbar", True), getattr(given, "name", None), "edges"
        )
        scale = ColorScale(numbers, colors, np.zeros(len(values), bool), label)
    return as_colors(values, _EDGE_GRAY, "edge_color"), scale


def outage_scale(harms: Points, measure: str, options: dict[str, Any]) -> ColorScale:
    """Return the colors for the harms of failures. Even the least is easy to see."""
    usual = LinearSegmentedColormap.from_list("", _OUTAGES)
    colors = _mappable(harms, usual, 0, None)
    is_worst = harms >= np.nanmax(harms, initial=0)
    label = _label(options.get("edge_colorbar", True), None, measure)
    return ColorScale(harms, colors, is_worst, label)


def _are_categories(known: list[Any], given: Any) -> bool:
    """One string for all nodes is a color, or else a mistake."""
    if isinstance(given, str) or not known or not all(map(is_hashable, known)):
        return False
    if getattr(given, "name", None) in _ID_COLUMNS:
        return True
    if _as_numbers(known[:1], given) is not None:
        return str(getattr(given, "dtype", None)) == "category"
    return not all(map(is_color_like, set(known)))


def _as_numbers(values: list[Any], given: Any) -> Points | None:
    """Return colors as numbers, if that is what they are."""
    if is_mapping(given):  # Elsewhere, "0.5" is Matplotlib's name for a gray.
        values = list(map(from_text, values))
    first = next((x for x in values if not is_missing(x)), None)
    if is_number(first) or is_boolean(first):
        return as_floats(values, math.nan, "color")
    return None


def as_floats(values: list[Any], default: float, subject: str) -> Points:
    floats = np.full(len(values), default, float)
    for row, value in enumerate(values):
        try:
            floats[row] = default if is_missing(value) else from_text(value)
        except (TypeError, ValueError, OverflowError):
            raise nx.NetworkXError(
                f"Each {subject} must be a number, got {show(value)}."
            ) from None
    return floats


def as_colors(values: list[Any], default: str, argument: str) -> Points:
    colors = [default if is_missing(x) else x for x in values]
    try:
        rgba = to_rgba_array(
            colors[:1] if all(x is colors[0] for x in colors) else colors
        )
    except ValueError as error:
        raise nx.NetworkXError(
            f"{argument} must hold Matplotlib colors or numbers: {error}. For an "
            "attribute, pass its values, as from nx.get_node_attributes."
        ) from None
    return np.resize(rgba, (len(colors), 4))


def _mappable(values: Points, cmap: Any, vmin: Any, vmax: Any) -> Any:
    finite = values[np.isfinite(values)].tolist()
    vmin, vmax = (None if x in (math.inf, -math.inf) else x for x in (vmin, vmax))
    low = float(min(finite, default=0) if vmin is None else vmin)
    high = float(max(finite, default=low) if vmax is None else vmax)
    if vmin is None:
        low = min(low, high)
    if high <= low:
        low, high = (low, low + 1) if vmax is None else (high - 1, high)
    cmap = colormaps.get_cmap(cmap).with_extremes(bad=_EDGE_GRAY)
    return ScalarMappable(Normalize(low, high), cmap)


def _node_scale(
    values: Points, name: Any, options: dict[str, Any], is_source: Mask
) -> ColorScale:
    """The worst flows are those below ``vmax``, or else the lowest twentieth."""
    finite, label = values[np.isfinite(values)], options.get("colorbar", True)
    is_zero_at_sources = (
        is_source.any() and finite.any() and not values[is_source].any()
    )
    are_distances = name in _DISTANCE_COLUMNS or (
        is_zero_at_sources and name not in _FLOW_COLUMNS
    )
    usual = _WORST_DARKEST[:: -1 if are_distances else 1]
    cmap = options.get("cmap") or LinearSegmentedColormap.from_list("", usual)
    colors = _mappable(values, cmap, options.get("vmin"), options.get("vmax"))
    is_worst = (values < colors.norm.vmax) & (not are_distances)
    if "vmax" not in options and len(finite):
        is_worst &= (values <= np.quantile(finite, 0.05)) & (values < finite.max())
    return ColorScale(
        values, colors, is_worst, _label(label, name, "" if are_distances else "flow")
    )


def _label(given: Any, name: Any, default: str) -> str | None:
    if given is True:
        return default if name is None else str(name)
    return None if given is False else str(given)
