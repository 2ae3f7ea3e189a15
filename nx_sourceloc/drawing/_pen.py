"""The strokes that a drawing is made of. Each keeps its own entry in the legend."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection
from matplotlib.lines import Line2D
from matplotlib.text import Annotation

from nx_sourceloc.adapters.graphs._adapter import Edges
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._layouts import Points

_BEND = 0.12


def edge_paths(points: Points, edges: Edges, is_shown: Mask) -> tuple[Points, Mask]:
    """Return start, middle and end, and whether an opposite arc runs along each edge.

    Only parallel edges bend. Edges that are not shown count as neither.
    """
    start, end = points[edges.tails], points[edges.heads]
    u, v, n = edges.tails.astype(np.int64), edges.heads.astype(np.int64), len(points)
    pairs = np.where(is_shown, u * n + v, -1 - np.arange(len(u)))
    order = np.argsort(pairs, kind="stable")
    rank, rising = np.empty_like(pairs), pairs[order]
    rank[order] = np.arange(len(pairs)) - np.searchsorted(rising, rising)
    opposites = np.searchsorted(rising, v * n + u, "right") - np.searchsorted(
        rising, v * n + u
    )
    bends = _BEND * np.sign(v - u) * ((rank + 1) // 2) * (-1) ** rank
    middle = (start + end) / 2 + bends[:, None] * (end - start)[:, ::-1] * [1, -1]
    return np.stack([start, middle, end], axis=1), rank < opposites


class Label(Annotation):
    """A text that tells what the user did to it from what the drawing did."""

    is_wanted: bool | None = None
    _is_moved = False

    def set_visible(self, b: bool) -> None:
        self.is_wanted = bool(b)
        super().set_visible(b)

    def set_position(self, xy: tuple[float, float]) -> None:
        self._is_moved = True
        super().set_position(xy)

    def show(self, has_room: bool) -> None:
        super().set_visible(has_room or bool(self.is_wanted) or self._is_moved)

    def place(self, offset: tuple[float, float]) -> bool:
        if not self._is_moved:
            super().set_position(offset)
        return not self._is_moved


class Pen:
    def __init__(self, ax: Axes, points: Points, aspect: float) -> None:
        self.ax, self.points = ax, points
        self.legend: list[Any] = []
        self.radii = np.zeros(len(points))
        """The room that the marks on each node take, in points."""
        self.clear_strokes = np.empty((0, 2, 2))
        """The two ends of each stroke that no label may cover."""
        self._widest_circle = 0.0
        if ax.get_aspect() == "auto":
            # A box that fits the map keeps the legend close, but twin axes refuse it.
            kin = [*ax.get_shared_x_axes().get_siblings(ax)]
            kin += ax.get_shared_y_axes().get_siblings(ax)
            box = ax.get_position().bounds
            has_twin = any(x is not ax and x.get_position().bounds == box for x in kin)
            ax.set_aspect(aspect, adjustable="datalim" if has_twin else "box")
        self.stretch = np.array([1, ax.get_aspect()], float)

    def reserve(self, nodes: Any, radii: Any) -> None:
        """Keep labels and the frame so many points away from these nodes."""
        self.radii[nodes] = np.maximum(self.radii[nodes], radii)

    def keep_clear(self, paths: Points) -> None:
        halves = paths[:, :2], paths[:, 1:]
        self.clear_strokes = np.vstack([self.clear_strokes, *halves])

    def dots(self, nodes: Any, sizes: Any, layer: float, **look: Any) -> None:
        """The sizes are squared diameters, as in Matplotlib."""
        self.reserve(nodes, np.sqrt(sizes) / 2)
        if len(distinct := np.unique(sizes)) == 1:  # One size is quicker to draw.
            sizes = distinct
        x, y = self.points[nodes].T
        self.ax.scatter(x, y, sizes, zorder=layer, **look)

    def markers(self, nodes: Any, size: float, layer: float, **look: Any) -> None:
        self.dots(nodes, size**2, layer, ec="white", lw=size / 30, **look)
        self.key(ls="", mew=0, ms=_key_size(look["marker"]), **look)

    def filled_markers(
        self, nodes: Any, size: float, layer: float, fills: Points, **look: Any
    ) -> None:
        """Draw markers that each have their own color. The key shows just the shape."""
        self.dots(nodes, size**2, layer, fc=fills, ec="black", lw=size / 22, **look)
        key_size = _key_size(look["marker"])
        self.key(ls="", mfc="none", mec="black", mew=0.8, ms=key_size, **look)

    def rings(
        self, nodes: Any, size: float, layer: float, ec: str, **look: Any
    ) -> None:
        self.dots(nodes, size**2, layer, fc="none", ec=ec, lw=1.8, **look)
        self.key(ls="", mfc="none", mec=ec, mew=1.5, **look)

    def circles(
        self, places: Points, diameters: Any, layer: float, key_color: Any, **look: Any
    ) -> None:
        """Draw empty circles, which need not be at nodes."""
        self._widest_circle = max(self._widest_circle, np.max(diameters, initial=0))
        x, y = places.T
        self.ax.scatter(x, y, np.square(diameters), fc="none", zorder=layer, **look)
        if len(places):
            ring = {"marker": "o", "mfc": "none", "mec": key_color, "mew": 1.3}
            size = np.clip(np.min(diameters), 7, 11)
            self.key(ls="", ms=size, label=look["label"], **ring)

    def key(self, **look: Any) -> None:
        self.legend.append(Line2D([], [], **look))

    def lines(self, paths: Points, layer: float, **look: Any) -> None:
        self.ax.add_collection(LineCollection(list(paths), zorder=layer, **look))

    def add(self, collection: Collection) -> None:
        """Add marks that lie within the network, and so leave the limits alone."""
        self.ax.add_collection(collection, autolim=False)

    def text(
        self,
        text: str,
        point: Points,
        offset: Any,
        is_opaque: bool = False,
        **look: Any,
    ) -> Label:
        # A halo would turn the letters into paths, which snap to wrong shapes.
        look["bbox"] = {
            "boxstyle": "round,pad=0.08",
            "fc": "white",
            "lw": 0,
            "alpha": 1 if is_opaque else 0.75,
        }
        look |= {"ha": "center", "va": "center", "parse_math": False, "usetex": False}
        label = Label(
            text,
            tuple(point),
            offset,
            textcoords="offset points",
            clip_on=False,
            **look,
        )
        self.ax.add_artist(label)
        return label

    def lengths(self, paths: Points) -> Points:
        """Estimate how many points long the paths will be in the finished drawing."""
        steps = np.diff(self.on_paper(paths), axis=1)
        return np.asarray(np.linalg.norm(steps, axis=2).sum(axis=1))

    def on_paper(self, places: Points) -> Points:
        """Estimate where the places will be in the finished drawing, in points."""
        return np.asarray(places * self.stretch / self._unit(margin=self.radii.max()))

    def _unit(self, margin: float) -> float:
        """Return the units of x per point, if only ``margin`` points stay blank."""
        figure = self.ax.figure
        inches = np.array(figure.bbox.size) / figure.dpi
        room = 72 * inches * self.ax.get_position(original=True).size
        spans = np.ptp(self.points, axis=0) * self.stretch
        units = spans / np.maximum(room - 2 * margin, max(margin, 1))
        return float(units.max()) or 1 / max(margin, 1)

    def frame(self, label_room: float) -> None:
        """Set limits that hold all marks, and so many points around them."""
        ax = self.ax
        if len(self.points):
            # Marks have their size in points, which autoscaling does not see.
            low, high = self.points.min(axis=0), self.points.max(axis=0)
            needed = max(self.radii.max(), self._widest_circle / 2) + 3 + label_room
            spans = (high - low) * self.stretch
            least_pad = (spans.max() / 4 - spans) / 2
            pad = np.maximum(needed * self._unit(needed), least_pad) / self.stretch
            ax.update_datalim([low - pad, high + pad])
        ax.margins(0.01)
        ax.set_axis_off()


def _key_size(marker: str) -> float:
    """A star must be wider than other markers to look as large in the legend."""
    return 13 if marker == "*" else 7
