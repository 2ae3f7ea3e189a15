"""The layers of a drawing. Shape and line style say all that color says."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from nx_sourceloc.adapters.graphs._adapter import Edges
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Direction, Mask
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._pen import Pen, edge_paths
from nx_sourceloc.drawing._plan import FlowMarks
from nx_sourceloc.drawing._style import NodeScale, Style

# After Okabe and Ito's palette.
_SOURCE, _EXISTING, _ROUTE = "#0072B2", "#000000", "#009E73"
_BOTTLENECK, _LEAVING = "#D55E00", "#000000"
_SHADE, _SHADE_RIM = "#FBEFB5", "#C9A227"

# Heights. In a crowd, the shade and what follows it are lifted over the network.
_SHADING, _EDGES, _MARKED_EDGES, _NODES = 0, 2, 3, 4
_LIFT = 5
_WORST, _SOURCES, _CUT, _TEXTS = 10, 11, 12, 13


class Canvas:
    def __init__(self, ax: Axes, points: Points, edges: Edges, style: Style) -> None:
        self._ax, self._points, self._style = ax, points, style
        self._tails, self._heads = edges.tails, edges.heads
        self._is_directed = not edges.two_way
        self._paths = edge_paths(points, edges, style.arrows or not style.is_crowded)
        self._lift = _LIFT * style.is_crowded
        self._pen = Pen(ax, style, self._is_directed)

    def network(self) -> None:
        self._network(
            np.ones(len(self._points), bool), np.ones(len(self._paths), bool), 0
        )
        if scale := self._style.node_scale:
            self._worst_nodes(scale)
            if scale.label is not None:
                self._color_bar(scale)

    def _network(self, nodes: Mask, edges: Mask, lift: int) -> None:
        style = self._style
        colors, widths = style.edge_colors[edges], style.widths[edges]
        self._pen.arcs(
            self._paths[edges], colors, widths, _EDGES + lift, alpha=style.alpha
        )
        self._dots(
            nodes, style.node_sizes[nodes], _NODES + lift, lw=0, alpha=style.alpha
        )

    def _dots(
        self, nodes: Mask | IntArray, sizes: Any, layer: float, **look: Any
    ) -> None:
        if scale := self._style.node_scale:
            norm, cmap = scale.colors.norm, scale.colors.cmap
            values = np.where(scale.values == np.inf, norm.vmax, scale.values)[nodes]
            look |= {"c": values, "norm": norm, "cmap": cmap, "plotnonfinite": True}
        else:
            look["color"] = self._style.node_colors[nodes]
        x, y = self._points[nodes].T
        sizes = sizes[:1] if (sizes == sizes[:1]).all() else sizes  # Quicker to draw.
        self._ax.scatter(x, y, sizes, zorder=layer, **look)

    def _worst_nodes(self, scale: NodeScale) -> None:
        """Draw them again, larger and on top, the very worst last."""
        nodes = np.flatnonzero(scale.is_worst)
        nodes = nodes[np.argsort(-scale.values[nodes], kind="stable")]
        diameter = _marker_diameter(len(nodes), max(7, 1.5 * self._style.diameter))
        sizes = np.maximum(self._style.node_sizes[nodes], diameter**2)
        if len(nodes):
            self._dots(nodes, sizes, _WORST, ec="black", lw=diameter / 16)

    def _color_bar(self, scale: NodeScale) -> None:
        colors, values = scale.colors, scale.values
        ends = (values < colors.norm.vmin).any() + 2 * (values > colors.norm.vmax).any()
        extend = ("neither", "min", "max", "both")[int(ends)]
        bar = self._ax.figure.colorbar(colors, ax=self._ax, shrink=0.6, extend=extend)
        bar.set_label(str(scale.label), parse_math=False, usetex=False)

    def sources(self, is_new: Mask, is_existing: Mask) -> None:
        star = _marker_diameter(int(is_new.sum()), 1.6 * self._style.diameter + 8)
        name = "new source" if is_existing.any() else "source"
        if is_new.any() or not is_existing.any():
            self._pen.markers(self._points[is_new], "*", star, _SOURCE, _SOURCES, name)
        if is_existing.any():
            side = _marker_diameter(
                int(is_existing.sum()), 0.8 * self._style.diameter + 5
            )
            points = self._points[is_existing]
            self._pen.markers(points, "s", side, _EXISTING, _SOURCES, "existing source")

    def deficient_sets(self, owner: IntArray, directions: Sequence[Direction]) -> None:
        """Shade the sets, and mark the edges at their rim. Outside, ``owner`` is -1."""
        at_tail, at_head = owner[self._tails], owner[self._heads]
        inside = (at_tail == at_head) & (at_tail >= 0)
        count = int(owner.max()) + 1
        thickness = _marker_diameter(count, 2.2 * self._style.diameter + 10) + 2
        members = self._points[owner >= 0], self._paths[inside]
        self._pen.shade(
            *members,
            thickness,
            _SHADE,
            _SHADE_RIM,
            _SHADING + self._lift,
            "needs a source",
        )
        if self._lift:
            self._network(owner >= 0, inside, self._lift)

        rim = {IN: (at_tail != at_head) & (at_head >= 0)}
        rim[OUT] = (at_tail != at_head) & (at_tail >= 0)
        marks = [(rim[IN] | rim[OUT], _BOTTLENECK, "solid", "bottleneck")]
        if self._is_directed and len(directions) == 1:
            marks = [(rim[directions[0]], *marks[0][1:])]
        elif self._is_directed:
            marks = [
                (rim[IN], _BOTTLENECK, "solid", "edge into a set"),
                (rim[OUT], _LEAVING, "dotted", "edge out of a set"),
            ]
        for edges, color, dash, label in marks:
            width = 2 * self._style.width
            if self._lift:
                width = max(width, min(1.8, 12 / math.sqrt(edges.sum() + 1)))
            # In a crowd they run under the shade, which they would otherwise hide.
            height = _NODES + 0.5 if self._lift else _MARKED_EDGES
            self._pen.marked(self._paths[edges], color, width, height, label, dash)
            if self._lift and edges.any():
                stubs = self._paths[edges], at_head[edges] >= 0
                width = 1.5 if dash == "solid" else 0.5
                self._pen.stubs(*stubs, color, thickness, _NODES + _LIFT, width)

    def flow(self, marks: FlowMarks) -> None:
        """Draw the routes, the wider the more they carry, and cross out the cut."""
        paths = [self._paths[row, :: -1 if back else 1] for row, back in marks.shares]
        widths = 1.2 + (1.5 + self._style.width) * np.array(list(marks.shares.values()))
        layer = _MARKED_EDGES + self._lift
        self._pen.marked(
            np.array(paths), _ROUTE, widths, layer, "route", arrows=self._style.arrows
        )
        cut = self._paths[marks.cut_rows]
        self._pen.marked(
            cut, _BOTTLENECK, 2 + self._style.width, layer, "cut", marker="X"
        )
        size = self._style.diameter / 2 + 7
        self._pen.markers(cut[:, 1], "X", size, _BOTTLENECK, _CUT, None)
        if marks.cut_nodes.any():
            points = self._points[marks.cut_nodes]
            self._pen.ring(points, "D", _BOTTLENECK, "node at its limit", _CUT)
        if marks.node is not None:
            self._pen.ring(self._points[[marks.node]], "o", _ROUTE, "served node", _CUT)

    def node_labels(self, texts: dict[int, str], is_marked: Mask) -> None:
        for v, text in texts.items():
            radius = math.sqrt(self._style.node_sizes[v]) / 2
            self._pen.text(
                text,
                self._points[v],
                xytext=(0, radius + (7 if is_marked[v] else 2)),
                va="bottom",
                size=self._style.font_sizes[v],
                color=self._style.font_colors[v],
                weight="bold" if is_marked[v] else "normal",
                zorder=_TEXTS + 1 + is_marked[v],
            )

    def edge_labels(self, texts: dict[int, str]) -> None:
        """Put each beside its edge, clear of arrowheads and of the opposite arc."""
        for row, text in texts.items():
            start, middle, end = self._paths[row]
            x, y = end - start
            gap = (0.9 * self._style.font_size + self._style.width) / (
                math.hypot(x, y) or math.inf
            )
            self._pen.text(
                text,
                middle,
                xytext=(y * gap, -x * gap),
                va="center",
                zorder=_TEXTS,
                size=self._style.font_size,
                color=self._style.font_color,
            )

    def finish(self) -> None:
        self._pen.finish()


def _marker_diameter(count: int, usual: float) -> float:
    """Shrink markers that are so many that they would hide each other."""
    return min(usual, max(2.5, usual * math.sqrt(100 / max(count, 1))))
