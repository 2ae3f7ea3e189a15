"""The keywords of a drawing, as one size, width and color for each node and edge."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeGuard

import networkx as nx
import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba_array
from matplotlib.font_manager import FontProperties, font_scalings

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.values._cells import (
    from_text,
    is_boolean,
    is_mapping,
    is_missing,
    is_number,
)
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._lookup import Lookup

KEYWORDS = {
    *("node_size", "node_color", "cmap", "vmin", "vmax", "colorbar"),
    *("width", "edge_color", "edge_cmap", "edge_vmin", "edge_vmax"),
    *("alpha", "arrows", "font_size", "font_color", "legend"),
    *("labels", "with_labels", "edge_labels"),
}
_NODE_GRAY, _EDGE_GRAY = "#606060", "#A0A0A0"
_FALSE_AND_TRUE = "#D55E00", "#56B4E9"
# It gets lighter all the way, so that the worst are darkest in print too.
_WORST_DARKEST = ["#4A0020", "#B5182B", "#F07A2B", "#F2C077", "#B9C5D0"]
_CROWD, _FONT_SIZE = 300, 8


class NodeScale(NamedTuple):
    """Nodes that are colored by numbers."""

    values: Points
    """NaN where a node has none."""
    colors: Any
    """A ``ScalarMappable``, with the color map and its range."""
    is_worst: Mask
    label: str | None
    """The label of the color bar, or None for no bar."""


@dataclass(frozen=True)
class Style:
    """Sizes are in points, so they do not depend on the coordinates."""

    node_sizes: Points
    node_colors: Points
    node_scale: NodeScale | None
    node_keys: dict[str, Any]
    """What the legend says of the colors of the nodes."""
    widths: Points
    edge_colors: Points
    font_sizes: Points
    font_colors: Points
    """Those of the nodes' labels, and last that of all edges' labels."""
    is_crowded: bool
    """Whether marks must be drawn over the network to be seen."""
    options: dict[str, Any]

    @cached_property
    def diameter(self) -> float:
        """That of a typical node."""
        return math.sqrt(np.median(self.node_sizes)) if len(self.node_sizes) else 1.0

    @cached_property
    def width(self) -> float:
        """That of a typical edge."""
        return float(np.median(self.widths)) if len(self.widths) else 1.0


def read_style(lookup: Lookup, keywords: dict[str, Any]) -> Style:
    if unknown := sorted(keywords.keys() - KEYWORDS):
        raise nx.NetworkXError(
            f"Unknown keywords {unknown}. Choose from {sorted(KEYWORDS)}."
        )
    options = {name: value for name, value in keywords.items() if value is not None}
    n, m = len(lookup.graph), len(lookup.edges.tails)
    zoom = min(1, max(0.3, 10 / math.sqrt(n + 1)))

    def each(name: str) -> list[Any]:
        given, is_edges = options.get(name), name in ("width", "edge_color")
        if is_mapping(given):
            return (lookup.by_edge if is_edges else lookup.by_node)(given, name)
        # As in networkx, three numbers for three nodes are values, not one color.
        if "color" in name and _is_one_color(given):
            is_own = len(given) == (m if is_edges else n) and name != "font_color"
            given = (
                given
                if is_own and not (is_edges and type(given) is tuple)
                else [tuple(given)]
            )
        return (lookup.in_edge_order if is_edges else lookup.in_node_order)(given, name)

    def fonts(name: str) -> list[Any]:
        values = each(name)
        return [
            *values,
            values[0] if n and all(x is values[0] for x in values) else None,
        ]

    node_colors, scale, keys = each("node_color"), None, {}
    if (values := _as_numbers(node_colors, options.get("node_color"))) is not None:
        name = getattr(options["node_color"], "name", None)
        if all(is_boolean(x) or is_missing(x) for x in node_colors):
            pair = (
                colormaps.get_cmap(options["cmap"])([0.0, 1.0])
                if "cmap" in options
                else _FALSE_AND_TRUE
            )
            node_colors = [None if is_missing(x) else pair[int(x)] for x in node_colors]
            words = ("False", "True") if name is None else (f"not {name}", str(name))
            keys = dict(zip(words[::-1], pair[::-1], strict=True))
        else:
            scale, node_colors = _node_scale(values, name, options), [None] * n
    edge_colors = each("edge_color")
    if (values := _as_numbers(edge_colors, options.get("edge_color"))) is not None:
        colors = _color_scale(
            values, *(options.get(f"edge_{x}") for x in ("cmap", "vmin", "vmax"))
        )
        edge_colors = list(colors.to_rgba(np.minimum(values, colors.norm.vmax)))
    return Style(
        _as_sizes(each("node_size"), 30 * zoom**2, "node_size"),
        _as_colors(node_colors, _NODE_GRAY, "node_color"),
        scale,
        keys,
        _as_sizes(each("width"), max(zoom, 0.6 if m < 5000 else 0.3), "width"),
        _as_colors(edge_colors, _EDGE_GRAY, "edge_color"),
        _as_sizes(list(map(_in_points, fonts("font_size"))), _FONT_SIZE, "font_size"),
        _as_colors(fonts("font_color"), "black", "font_color"),
        max(n, m / 4) > _CROWD,
        options,
    )


def _in_points(size: Any) -> Any:
    is_name = isinstance(size, str) and size in font_scalings
    return FontProperties(size=size).get_size_in_points() if is_name else size


def _is_one_color(values: Any) -> TypeGuard[Sequence[Any]]:
    if not isinstance(values, list | tuple | np.ndarray):
        return False
    if len(values) == 2:  # A color and its opacity.
        return is_number(values[1]) and not is_number(values[0])
    return len(values) in (3, 4) and all(is_number(x) and 0 <= x <= 1 for x in values)


def _as_numbers(values: list[Any], given: Any) -> Points | None:
    """Return colors as numbers, if that is what they are."""
    if is_mapping(given):  # Elsewhere, "0.5" is Matplotlib's name for a gray.
        values = list(map(from_text, values))
    first = next((x for x in values if not is_missing(x)), None)
    return (
        _as_floats(values, math.nan, "color")
        if is_number(first) or is_boolean(first)
        else None
    )


def _as_floats(values: list[Any], default: float, subject: str) -> Points:
    floats = np.full(len(values), default, float)
    for row, value in enumerate(values):
        try:
            floats[row] = default if is_missing(value) else from_text(value)
        except (TypeError, ValueError, OverflowError):
            raise nx.NetworkXError(
                f"Each {subject} must be a number, got {show(value)}."
            ) from None
    return floats


def _as_sizes(values: list[Any], default: float, argument: str) -> Points:
    sizes = _as_floats(values, default, argument)
    for size in sizes[~((sizes >= 0) & (sizes < math.inf))][:1]:
        raise nx.NetworkXError(f"{argument} must be finite and 0 or more, got {size}.")
    return sizes


def _as_colors(values: list[Any], default: str, argument: str) -> Points:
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


def _color_scale(values: Points, cmap: Any, vmin: Any, vmax: Any) -> Any:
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


def _node_scale(values: Points, name: Any, options: dict[str, Any]) -> NodeScale:
    """The worst nodes are those below ``vmax``, or else the lowest twentieth."""
    cmap = options.get("cmap") or LinearSegmentedColormap.from_list("", _WORST_DARKEST)
    colors = _color_scale(values, cmap, options.get("vmin"), options.get("vmax"))
    finite, is_worst = values[np.isfinite(values)], values < colors.norm.vmax
    if "vmax" not in options and len(finite):
        is_worst &= (values <= np.quantile(finite, 0.05)) & (values < finite.max())
    if (label := options.get("colorbar", True)) is True:
        label = "flow" if name is None else name
    return NodeScale(values, colors, is_worst, None if label is False else str(label))
