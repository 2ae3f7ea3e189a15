"""The keywords of a drawing, as one size, width and color for each node and edge."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba_array
from matplotlib.font_manager import FontProperties, font_scalings

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.values._cells import (
    from_text,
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
}
_NODE_GRAY, _EDGE_GRAY = "#707070", "#B0B0B0"
# It gets lighter all the way, so that the worst are darkest in print too.
_WORST_DARKEST = ["#4A0020", "#B5182B", "#F07A2B", "#F2C077", "#C9D3DC"]
_CROWD = 300
_FONT_SIZE = 8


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
    widths: Points
    edge_colors: Points
    is_crowded: bool
    """Whether marks must be drawn over the network to be seen."""
    arrows: bool
    alpha: float | None
    font_sizes: Points
    font_colors: Points
    font_size: float
    font_color: Any
    """This size and color are those of the edges' labels."""
    legend: bool

    @cached_property
    def diameter(self) -> float:
        """That of a typical node."""
        return math.sqrt(np.median(self.node_sizes)) if len(self.node_sizes) else 1.0

    @cached_property
    def width(self) -> float:
        """That of a typical edge."""
        return float(np.median(self.widths)) if len(self.widths) else 1.0


def read_style(lookup: Lookup, options: dict[str, Any]) -> Style:
    """``options`` has no None values."""
    n, m = len(lookup.graph), len(lookup.edges.tails)
    zoom = min(1, max(0.25, 8 / math.sqrt(n + 1)))

    def of_nodes(name: str, default: Any) -> list[Any]:
        given = options.get(name, default)
        if is_mapping(given):
            return lookup.by_node(given, name)
        if "color" in name and _is_one_color(given) and len(given) != n:
            return [tuple(given)] * n
        return lookup.in_node_order(given, name)

    def of_edges(name: str, default: Any) -> list[Any]:
        given = options.get(name, default)
        if is_mapping(given):
            return lookup.by_edge(given, name)
        if (
            "color" in name
            and _is_one_color(given)
            and (type(given) is tuple or len(given) != m)
        ):
            return [tuple(given)] * m
        return lookup.in_edge_order(given, name)

    node_colors, scale = of_nodes("node_color", _NODE_GRAY), None
    if (values := _as_numbers(node_colors, options.get("node_color"))) is not None:
        scale, node_colors = _node_scale(values, options), [None] * n
    edge_colors = of_edges("edge_color", _EDGE_GRAY)
    if (values := _as_numbers(edge_colors, options.get("edge_color"))) is not None:
        limits = options.get("edge_vmin"), options.get("edge_vmax")
        colors = _color_scale(values, options.get("edge_cmap"), *limits)
        edge_colors = list(colors.to_rgba(np.minimum(values, colors.norm.vmax)))
    sizes = [_in_points(size) for size in of_nodes("font_size", None)]
    inks, is_one_size = of_nodes("font_color", "black"), len(set(map(str, sizes))) == 1
    return Style(
        _as_sizes(of_nodes("node_size", None), 30 * zoom**2, "node_size"),
        _as_colors(node_colors, _NODE_GRAY, "node_color"),
        scale,
        _as_sizes(of_edges("width", None), zoom, "width"),
        _as_colors(edge_colors, _EDGE_GRAY, "edge_color"),
        is_crowded=max(n, m / 4) > _CROWD,
        arrows=options.get("arrows", n <= 2000),
        alpha=options.get("alpha"),
        font_sizes=_as_sizes(sizes, _FONT_SIZE, "font_size"),
        font_colors=_as_colors(inks, "black", "font_color"),
        font_size=_as_sizes(sizes[:1] or [None], _FONT_SIZE, "font_size")[0]
        if is_one_size
        else _FONT_SIZE,
        font_color=inks[0] if inks and all(ink is inks[0] for ink in inks) else None,
        legend=options.get("legend", True),
    )


def _in_points(size: Any) -> Any:
    is_name = isinstance(size, str) and size in font_scalings
    return FontProperties(size=size).get_size_in_points() if is_name else size


def _is_one_color(values: Any) -> bool:
    if not isinstance(values, list | tuple | np.ndarray):
        return False
    if len(values) == 2:  # A color and its opacity.
        return is_number(values[1]) and not is_number(values[0])
    return len(values) in (3, 4) and all(is_number(x) and 0 <= x <= 1 for x in values)


def _as_numbers(values: list[Any], given: Any) -> Points | None:
    """Return colors as numbers, if that is what they are."""
    if is_mapping(given):  # Elsewhere, "0.5" is Matplotlib's name for a gray.
        values = list(map(from_text, values))
    present = (x for x in values if not is_missing(x))
    first = next(present, None)
    if not (is_number(first) or isinstance(first, bool | np.bool_)):
        return None
    return _as_floats(values, math.nan, "A color")


def _as_floats(values: list[Any], default: float, subject: str) -> Points:
    floats = np.full(len(values), default, float)
    for row, value in enumerate(values):
        if not is_missing(value):
            try:
                floats[row] = from_text(value)
            except (TypeError, ValueError, OverflowError):
                raise nx.NetworkXError(
                    f"{subject} must be a number like the others, got {show(value)}."
                ) from None
    return floats


def _as_sizes(values: list[Any], default: float, argument: str) -> Points:
    sizes = _as_floats(values, default, f"Each {argument}")
    for size in sizes[~((sizes >= 0) & (sizes < math.inf))][:1]:
        raise nx.NetworkXError(f"{argument} must be finite and 0 or more, got {size}.")
    return sizes


def _as_colors(values: list[Any], default: str, argument: str) -> Points:
    colors = [default if is_missing(x) else x for x in values]
    is_even = all(color is colors[0] for color in colors)
    try:
        rgba = to_rgba_array(colors[:1] if is_even else colors)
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


def _node_scale(values: Points, options: dict[str, Any]) -> NodeScale:
    """The worst nodes are those below ``vmax``, or else the lowest twentieth."""
    cmap = options.get("cmap") or LinearSegmentedColormap.from_list("", _WORST_DARKEST)
    colors = _color_scale(values, cmap, options.get("vmin"), options.get("vmax"))
    finite = values[np.isfinite(values)]
    is_worst = values < colors.norm.vmax
    if "vmax" not in options and len(finite):
        is_worst &= (values <= np.quantile(finite, 0.05)) & (values < finite.max())
    label = options.get("colorbar", True)
    if label is True:
        name = getattr(options["node_color"], "name", None)
        label = "flow" if name is None else name
    return NodeScale(values, colors, is_worst, None if label is False else str(label))
