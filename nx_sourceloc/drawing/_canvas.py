"""The layers of a drawing. Shape and line style say all that color says."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from nx_sourceloc.adapters._adapter import Edges
from nx_sourceloc.cuts._network import IN, OUT, Direction, IntArray, Mask
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._plan import FlowMarks
from nx_sourceloc.drawing._style import NodeScale, Style

# After Okabe and Ito's palette.
_SOURCE, _EXISTING, _ROUTE = "#0072B2", "#000000", "#009E73"
_BOTTLENECK, _LEAVING = "#D55E00", "#000000"
_SHADE, _SHADE_RIM = "#FBEFB5", "#C9A227"
_BEND = 0.07

# Heights. In a crowd, the shade and what follows it are lifted over the network.
_RIM, _FILL, _EDGES, _MARKED_EDGES, _NODES = 0, 1, 2, 3, 4
_LIFT = 5
_WORST, _SOURCES, _CUT, _TEXTS = 10, 11, 12, 13


class Canvas:
    def __init__(self, ax: Axes, points: Points, edges: Edges, style: Style) -> None:
        self._ax, self._points, self._style = ax, points, style
        self._tails, self._heads = edges.tails, edges.heads
        self._is_directed = not edges.two_way
        self._paths = _edge_paths(points, edges, style.arrows or not style.is_crowded)
        sizes, widths = style.node_sizes, style.widths
        self._diameter = math.sqrt(np.median(sizes)) if len(sizes) else 1.0
        self._width = float(np.median(widths)) if len(widths) else 1.0
        self._lift = _LIFT * style.is_crowded
        self._widest = math.sqrt(sizes.max(initial=0))
        self._legend: list[Any] = []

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
        self._arcs(self._paths[edges], colors, widths, _EDGES + lift, alpha=style.alpha)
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
        diameter = _marker_diameter(len(nodes), max(7, 1.5 * self._diameter))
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
        star = _marker_diameter(int(is_new.sum()), 1.6 * self._diameter + 8)
        name = "new source" if is_existing.any() else "source"
        if is_new.any() or not is_existing.any():
            self._markers(self._points[is_new], "*", star, _SOURCE, _SOURCES, name)
        if is_existing.any():
            side = _marker_diameter(int(is_existing.sum()), 0.8 * self._diameter + 5)
            points = self._points[is_existing]
            self._markers(points, "s", side, _EXISTING, _SOURCES, "existing source")

    def deficient_sets(self, owner: IntArray, directions: Sequence[Direction]) -> None:
        """Shade the sets, and mark the edges at their rim. Outside, ``owner`` is -1."""
        at_tail, at_head = owner[self._tails], owner[self._heads]
        inside = (at_tail == at_head) & (at_tail >= 0)
        # A hull would take in nodes that are not in the set, so thicken the set itself.
        count = int(owner.max()) + 1
        thickness = _marker_diameter(count, 2.2 * self._diameter + 10) + 2
        self._widest = max(self._widest, thickness + 1.5)
        x, y = self._points[owner >= 0].T
        for layer, color, size in [
            (_RIM + self._lift, _SHADE_RIM, thickness + 1.5),
            (_FILL + self._lift, _SHADE, thickness),
        ]:
            self._ax.scatter(x, y, size**2, color=color, lw=0, zorder=layer)
            self._lines(
                self._paths[inside], layer, color=color, lw=size, joinstyle="round"
            )
        self._legend.append(Patch(fc=_SHADE, ec=_SHADE_RIM, label="needs a source"))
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
            width = 2 * self._width
            if self._lift:
                width = max(width, min(1.8, 12 / math.sqrt(edges.sum() + 1)))
            # In a crowd they run under the shade, which they would otherwise hide.
            height = _NODES + 0.5 if self._lift else _MARKED_EDGES
            self._marked(self._paths[edges], color, width, height, label, dash)
            if self._lift and edges.any():
                self._stubs(self._paths[edges], at_head[edges] >= 0, color, thickness)

    def _stubs(self, paths: Points, is_inward: Mask, color: str, shade: float) -> None:
        """Show where edges leave the shade, even those too short to reach its rim."""
        inner = np.where(is_inward[:, None], paths[:, 2], paths[:, 0])
        step = paths[:, 1] - inner
        length = np.maximum(np.hypot(*step.T), np.finfo(float).tiny)
        inches = (shade / 2 + 2) / 72
        look = {"headwidth": 1, "headlength": 0, "headaxislength": 0, "color": color}
        self._rays(
            inner, step / length[:, None], inches, inches / 7, _NODES + _LIFT, **look
        )

    def flow(self, marks: FlowMarks) -> None:
        """Draw the routes, the wider the more they carry, and cross out the cut."""
        paths = [self._paths[row, :: -1 if back else 1] for row, back in marks.shares]
        widths = 1.2 + (1.5 + self._width) * np.array(list(marks.shares.values()))
        layer = _MARKED_EDGES + self._lift
        self._marked(
            np.array(paths), _ROUTE, widths, layer, "route", arrows=self._style.arrows
        )
        cut = self._paths[marks.cut_rows]
        self._marked(cut, _BOTTLENECK, 2 + self._width, layer, "cut", marker="X")
        size = self._diameter / 2 + 7
        self._markers(cut[:, 1], "X", size, _BOTTLENECK, _CUT, None)
        if marks.cut_nodes.any():
            points = self._points[marks.cut_nodes]
            self._ring(points, "D", _BOTTLENECK, "node at its limit")
        if marks.node is not None:
            self._ring(self._points[[marks.node]], "o", _ROUTE, "served node")

    def _ring(self, points: Points, shape: str, color: str, label: str) -> None:
        size = 1.4 * self._diameter + 9
        self._widest = max(self._widest, 1.5 * size)
        x, y = points.T
        look: dict[str, Any] = {"marker": shape, "label": label}
        self._ax.scatter(
            x, y, size**2, fc="none", ec=color, lw=1.8, zorder=_CUT, **look
        )
        self._legend.append(
            Line2D([], [], ls="", mfc="none", mec=color, mew=1.5, **look)
        )

    def node_labels(self, texts: dict[int, str], is_marked: Mask) -> None:
        for v, text in texts.items():
            radius = math.sqrt(self._style.node_sizes[v]) / 2
            self._text(
                text,
                self._points[v],
                xytext=(0, radius + (7 if is_marked[v] else 2)),
                va="bottom",
                weight="bold" if is_marked[v] else "normal",
                zorder=_TEXTS + 1 + is_marked[v],
            )

    def edge_labels(self, texts: dict[int, str]) -> None:
        """Put each beside its edge, clear of arrowheads and of the opposite arc."""
        for row, text in texts.items():
            start, middle, end = self._paths[row]
            x, y = end - start
            gap = (0.9 * self._style.font_size + self._width) / (
                math.hypot(x, y) or math.inf
            )
            self._text(
                text, middle, xytext=(y * gap, -x * gap), va="center", zorder=_TEXTS
            )

    def finish(self) -> None:
        ax = self._ax
        ax.set_aspect("equal", adjustable="datalim")
        # Markers and shade have their size in points, which autoscaling does not see.
        box, needed = ax.get_window_extent(), self._widest / 2 + 4
        room = np.array([box.width, box.height]) * 72 / ax.figure.dpi
        margins = 1.3 * needed / np.maximum(room - 2 * needed, needed)
        ax.margins(*np.maximum(margins, 0.08))
        ax.set_axis_off()
        if self._style.legend:
            ax.legend(
                handles=self._legend,
                loc="upper center",
                bbox_to_anchor=(0.5, 0),
                ncols=2 if len(self._legend) == 4 else 3,
                fontsize="small",
                frameon=False,
            )

    def _text(self, text: str, point: Points, **look: Any) -> None:
        self._ax.annotate(
            text,
            tuple(point),
            textcoords="offset points",
            ha="center",
            size=self._style.font_size,
            color=self._style.font_color,
            path_effects=[withStroke(linewidth=2, foreground="white")],
            parse_math=False,
            usetex=False,
            **look,
        )

    def _markers(
        self,
        points: Points,
        shape: str,
        size: float,
        color: str,
        layer: float,
        label: str | None,
    ) -> None:
        self._widest = max(self._widest, size)
        x, y = points.T
        look: dict[str, Any] = {"marker": shape, "color": color, "label": label}
        self._ax.scatter(x, y, size**2, ec="white", lw=size / 30, zorder=layer, **look)
        if label:
            self._legend.append(
                Line2D([], [], ls="", ms=11 if shape == "*" else 6, **look)
            )

    def _marked(
        self,
        paths: Points,
        color: str,
        widths: Any,
        layer: float,
        label: str,
        dash: str = "solid",
        marker: str | None = None,
        arrows: bool = False,
    ) -> None:
        if len(paths):
            self._arcs(
                paths, to_rgba_array(color), widths, layer, arrows, ls=dash, label=label
            )
            look: dict[str, Any] = {"ls": dash, "marker": marker, "label": label}
            self._legend.append(Line2D([], [], c=color, lw=2, **look))

    def _lines(self, paths: Points, layer: float, **look: Any) -> None:
        self._ax.add_collection(LineCollection(list(paths), zorder=layer, **look))

    def _arcs(
        self,
        paths: Points,
        colors: Points,
        widths: Any,
        layer: float,
        arrows: bool = False,
        **look: Any,
    ) -> None:
        """Draw edges; with arrowheads if they are directed or ``arrows`` is set."""
        self._lines(paths, layer, color=colors, lw=widths, **look)
        step = paths[:, 2] - paths[:, 0]
        length = np.hypot(*step.T)
        drawn = (length > 0) & (widths > 0)
        if drawn.any() and (arrows or (self._is_directed and self._style.arrows)):
            # One artist for all arrowheads: a patch for each is too slow for thousands.
            width = np.median(np.resize(widths, len(paths))[drawn])
            inches = (2 * width + 0.7 * self._diameter) / 72
            self._rays(
                paths[drawn, 1],
                step[drawn] / length[drawn, None],
                inches,
                inches / 5,
                layer,
                color=np.resize(colors, (len(paths), 4))[drawn],
                alpha=look.get("alpha"),
                pivot="mid",
                headwidth=4,
                headaxislength=5,
            )

    def _rays(
        self,
        starts: Points,
        steps: Points,
        length: float,
        width: float,
        layer: float,
        **look: Any,
    ) -> None:
        """Draw arrows along unit vectors, with their length and width in inches."""
        look |= {"angles": "xy", "units": "inches", "scale_units": "inches"}
        self._ax.quiver(
            *starts.T, *steps.T, scale=1 / length, width=width, zorder=layer, **look
        )


def _marker_diameter(count: int, usual: float) -> float:
    """Shrink markers that are so many that they would hide each other."""
    return min(usual, max(2.5, usual * math.sqrt(100 / max(count, 1))))


def _edge_paths(points: Points, edges: Edges, shows_directions: bool) -> Points:
    """Return start, middle and end. Opposite and parallel edges bend to their right."""
    start, end = points[edges.tails], points[edges.heads]
    u, v, n = edges.tails.astype(np.int64), edges.heads.astype(np.int64), len(points)
    order = np.argsort(pairs := u * n + v, kind="stable")
    bends = np.empty(len(pairs))
    bends[order] = np.arange(len(pairs)) - np.searchsorted(pairs[order], pairs[order])
    bends *= 2
    if shows_directions and not edges.two_way:
        bends += np.isin(pairs, v * n + u)
    middle = (start + end) / 2 + _BEND * bends[:, None] * (end - start)[:, ::-1] * [
        1,
        -1,
    ]
    return np.stack([start, middle, end], axis=1)
