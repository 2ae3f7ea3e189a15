"""The strokes that a drawing is made of. Each keeps its own entry in the legend."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from nx_sourceloc.adapters.graphs._adapter import Edges
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._style import Style

_BEND = 0.07


class Pen:
    def __init__(self, ax: Axes, style: Style, is_directed: bool) -> None:
        self._ax, self._style, self._is_directed = ax, style, is_directed
        self._widest = math.sqrt(style.node_sizes.max(initial=0))
        self._legend: list[Any] = []

    def shade(
        self,
        points: Points,
        paths: Points,
        size: float,
        fill: str,
        rim: str,
        layer: float,
        label: str,
    ) -> None:
        """Thicken nodes and edges. A hull would take in nodes that do not belong."""
        self._widest = max(self._widest, size + 1.5)
        x, y = points.T
        for height, color, width in [(layer, rim, size + 1.5), (layer + 1, fill, size)]:
            self._ax.scatter(x, y, width**2, color=color, lw=0, zorder=height)
            self._lines(paths, height, color=color, lw=width, joinstyle="round")
        self._legend.append(Patch(fc=fill, ec=rim, label=label))

    def ring(
        self, points: Points, shape: str, color: str, label: str, layer: float
    ) -> None:
        size = 1.4 * self._style.diameter + 9
        self._widest = max(self._widest, 1.5 * size)
        x, y = points.T
        look: dict[str, Any] = {"marker": shape, "label": label}
        self._ax.scatter(
            x, y, size**2, fc="none", ec=color, lw=1.8, zorder=layer, **look
        )
        self._legend.append(
            Line2D([], [], ls="", mfc="none", mec=color, mew=1.5, **look)
        )

    def stubs(
        self,
        paths: Points,
        is_inward: Mask,
        color: str,
        shade: float,
        layer: float,
        width: float,
    ) -> None:
        """Show where edges leave the shade, even those too short to reach its rim."""
        inner = np.where(is_inward[:, None], paths[:, 2], paths[:, 0])
        step = paths[:, 1] - inner
        length = np.maximum(np.hypot(*step.T), np.finfo(float).tiny)
        inches = (shade / 2 + 2) / 72
        look = {"headwidth": 1, "headlength": 0, "headaxislength": 0, "color": color}
        self._rays(inner, step / length[:, None], inches, width / 72, layer, **look)

    def finish(self) -> None:
        ax = self._ax
        if ax.get_aspect() == "auto":
            shared = ax.get_shared_x_axes(), ax.get_shared_y_axes()
            is_shared = all(len(axes.get_siblings(ax)) > 1 for axes in shared)
            ax.set_aspect("equal", adjustable="box" if is_shared else "datalim")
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

    def text(self, text: str, point: Points, **look: Any) -> None:
        self._ax.annotate(
            text,
            tuple(point),
            textcoords="offset points",
            ha="center",
            # A halo would turn the letters into paths, which snap to wrong shapes.
            bbox={"boxstyle": "round,pad=0.08", "fc": "white", "lw": 0, "alpha": 0.75},
            parse_math=False,
            usetex=False,
            **look,
        )

    def markers(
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

    def marked(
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
            self.arcs(
                paths, to_rgba_array(color), widths, layer, arrows, ls=dash, label=label
            )
            look: dict[str, Any] = {"ls": dash, "marker": marker, "label": label}
            self._legend.append(Line2D([], [], c=color, lw=2, **look))

    def _lines(self, paths: Points, layer: float, **look: Any) -> None:
        self._ax.add_collection(LineCollection(list(paths), zorder=layer, **look))

    def arcs(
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
            inches = (2 * width + 0.7 * self._style.diameter) / 72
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


def edge_paths(points: Points, edges: Edges, shows_directions: bool) -> Points:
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
