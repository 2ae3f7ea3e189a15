"""The layers of a drawing. Sizes are in points, so they do not depend on the data."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from nx_sourceloc.cuts._network import IntArray, Mask
from nx_sourceloc.drawing._layouts import Points

# After Okabe and Ito's palette. Shape and line style say all that color says.
_SOURCE, _ENTERING, _LEAVING = "#0072B2", "#D55E00", "#000000"
_SHADE, _SHADE_RIM = "#FBEFB5", "#C9A227"
_BEND = 0.07


@dataclass(frozen=True)
class Style:
    node_size: float
    width: float
    arrows: bool
    node_color: Any = "#707070"
    edge_color: Any = "#B0B0B0"
    alpha: float | None = None
    font_size: float = 8
    font_color: Any = "black"


class Canvas:
    def __init__(
        self,
        ax: Axes,
        points: Points,
        tails: IntArray,
        heads: IntArray,
        is_directed: bool,
        style: Style,
    ) -> None:
        self._ax, self._points, self._style = ax, points, style
        self._tails, self._heads, self._is_directed = tails, heads, is_directed
        self._diameter = float(np.sqrt(style.node_size))
        self._legend: list[Any] = []
        start, end = points[tails], points[heads]
        middle = (start + end) / 2
        if is_directed:
            # Opposite arcs keep to their right, so that both can be seen.
            u, v, n = tails.astype(np.int64), heads.astype(np.int64), len(points)
            opposed = np.isin(u * n + v, v * n + u)
            middle[opposed] += _BEND * (end - start)[opposed, ::-1] * [1, -1]
        self._paths = np.stack([start, middle, end], axis=1)

    def network(self, is_source: Mask) -> None:
        style, scatter = self._style, self._ax.scatter
        everything = np.ones(len(self._tails), bool)
        self._edges(everything, style.edge_color, style.width, 2, alpha=style.alpha)
        x, y = self._points.T
        scatter(
            x, y, style.node_size, style.node_color, alpha=style.alpha, lw=0, zorder=4
        )
        size = (1.6 * self._diameter + 8) ** 2
        look: dict[str, Any] = {"marker": "*", "color": _SOURCE, "label": "source"}
        scatter(x[is_source], y[is_source], size, ec="white", lw=0.4, zorder=5, **look)
        self._legend.append(Line2D([], [], linestyle="", markersize=11, **look))

    def deficient_sets(self, owner: IntArray) -> None:
        """Shade the sets, and mark the edges at their rim. Outside, ``owner`` is -1."""
        at_tail, at_head = owner[self._tails], owner[self._heads]
        inside = self._paths[(at_tail == at_head) & (at_tail >= 0)]
        # A hull would take in nodes that are not in the set, so thicken the set itself.
        thickness = 2.2 * self._diameter + 8
        x, y = self._points[owner >= 0].T
        for layer, color, size in [
            (0, _SHADE_RIM, thickness + 1.5),
            (1, _SHADE, thickness),
        ]:
            self._ax.scatter(x, y, size**2, color=color, lw=0, zorder=layer)
            self._lines(inside, color=color, lw=size, joinstyle="round", zorder=layer)
        self._legend.append(Patch(fc=_SHADE, ec=_SHADE_RIM, label="needs a source"))

        entering = (at_tail != at_head) & (at_head >= 0)
        leaving = (at_tail != at_head) & (at_tail >= 0)
        marks = [(entering | leaving, _ENTERING, "solid", "bottleneck")]
        if self._is_directed:
            marks = [
                (entering, _ENTERING, "solid", "bottleneck in (limits k)"),
                (leaving, _LEAVING, "dotted", "bottleneck out (limits l)"),
            ]
        for edges, color, dash, label in marks:
            if edges.any():
                self._edges(
                    edges, color, 2 * self._style.width, 3, ls=dash, label=label
                )
                self._legend.append(Line2D([], [], c=color, ls=dash, lw=2, label=label))

    def labels(self, texts: dict[int, str], is_source: Mask) -> None:
        for v, text in texts.items():
            self._ax.annotate(
                text,
                tuple(self._points[v]),
                xytext=(0, self._diameter / 2 + (6 if is_source[v] else 2)),
                textcoords="offset points",
                ha="center",
                va="bottom",
                size=self._style.font_size,
                color=self._style.font_color,
                weight="bold" if is_source[v] else "normal",
                path_effects=[withStroke(linewidth=2, foreground="white")],
                zorder=7 if is_source[v] else 6,
                parse_math=False,
                usetex=False,
            )

    def finish(self, legend: bool) -> None:
        self._ax.set_aspect("equal", adjustable="datalim")
        self._ax.margins(0.08)
        self._ax.set_axis_off()
        if legend:
            self._ax.legend(
                handles=self._legend,
                loc="upper center",
                bbox_to_anchor=(0.5, 0),
                ncols=2 if len(self._legend) > 3 else 3,
                fontsize="small",
                frameon=False,
            )

    def _lines(self, paths: Points, **look: Any) -> None:
        self._ax.add_collection(LineCollection(list(paths), **look))

    def _edges(
        self, which: Mask, color: Any, width: float, layer: int, **look: Any
    ) -> None:
        paths = self._paths[which]
        self._lines(paths, color=color, lw=width, zorder=layer, **look)
        step = paths[:, 2] - paths[:, 0]
        length = np.hypot(*step.T)
        inches = (2 * width + 0.7 * self._diameter) / 72
        drawn = (length > 0) & (inches > 0)
        if self._is_directed and self._style.arrows and drawn.any():
            # One artist for all arrowheads: a patch for each is too slow for thousands.
            color = np.resize(to_rgba_array(color), (len(paths), 4))[drawn]
            self._ax.quiver(
                *paths[drawn, 1].T,
                *(step[drawn].T / length[drawn]),
                color=color,
                alpha=look.get("alpha"),
                angles="xy",
                pivot="mid",
                units="inches",
                scale_units="inches",
                scale=1 / inches,
                width=inches / 5,
                headwidth=4,
                headaxislength=5,
                zorder=layer,
            )
