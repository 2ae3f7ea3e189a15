"""The keywords of a drawing, as one size, width and color for each node and edge."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeGuard

import networkx as nx
import numpy as np
from matplotlib.font_manager import FontProperties, font_scalings

from nx_sourceloc.adapters.values._cells import (
    is_mapping,
    is_missing,
    is_number,
)
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._colors import (
    ColorScale,
    NodeColors,
    as_colors,
    as_floats,
    read_edge_colors,
    read_node_colors,
)
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._lookup import Lookup

KEYWORDS = {
    *("node_size", "node_color", "cmap", "vmin", "vmax", "colorbar"),
    *("width", "edge_color", "edge_cmap", "edge_vmin", "edge_vmax", "edge_colorbar"),
    *("alpha", "arrows", "font_size", "font_color", "legend"),
    *("labels", "with_labels", "edge_labels"),
}
_CROWD, _FONT_SIZE = 300, 8


@dataclass(frozen=True)
class Style:
    """Sizes are in points, so they do not depend on the coordinates."""

    node_sizes: Points
    node_colors: NodeColors
    widths: Points
    given_widths: Points
    """Those that the user gives, also for edges that are not built, or else NaN."""
    has_edge_color: Mask
    edge_colors: Points
    edge_scale: ColorScale | None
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
        drawn = self.widths[self.widths > 0]
        return float(np.median(drawn)) if len(drawn) else 1.0


def read_style(
    lookup: Lookup, keywords: dict[str, Any], is_source: Mask, is_unbuilt: Mask
) -> Style:
    """Edges that are not built have no width, unless a plan's mark takes it up."""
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

    built = m - int(is_unbuilt.sum())
    given_widths = each("width")
    edge_colors = each("edge_color")
    widths = _as_sizes(given_widths, max(zoom, 0.6 if built < 5000 else 0.3), "width")
    widths[is_unbuilt] = 0
    return Style(
        _as_sizes(each("node_size"), 30 * zoom**2, "node_size"),
        read_node_colors(lookup, each("node_color"), options, is_source),
        widths,
        as_floats(given_widths, math.nan, "width"),
        np.array([not is_missing(x) for x in edge_colors], bool),
        *read_edge_colors(edge_colors, options),
        _as_sizes(list(map(_in_points, fonts("font_size"))), _FONT_SIZE, "font_size"),
        as_colors(fonts("font_color"), "black", "font_color"),
        max(n, built / 4) > _CROWD,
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


def _as_sizes(values: list[Any], default: float, argument: str) -> Points:
    sizes = as_floats(values, default, argument)
    for size in sizes[~((sizes >= 0) & (sizes < math.inf))][:1]:
        raise nx.NetworkXError(f"{argument} must be finite and 0 or more, got {size}.")
    return sizes
