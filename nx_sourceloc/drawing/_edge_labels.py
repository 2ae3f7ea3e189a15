"""Where the label of an edge goes, and the arrow that says which way it counts."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._fitted import arrowheads, headings, stroke_distances
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._pen import Label

_PLACES = np.array([0.5, 0.4, 0.3, 0.22])
"""Where a label may stand, as shares of its edge. An arrowhead has the far end."""


class EdgeLabelPlacer(Artist):
    """Puts each label on its edge and off all others, whenever the figure is drawn.

    Two opposite arcs share a line. Each then has its label on its right, behind a small
    arrow, like a lane of a road.
    """

    def __init__(
        self,
        labels: dict[int, Label],
        paths: Points,
        has_opposite: Mask,
        is_shown: Mask,
        gap: float,
    ) -> None:
        """``gap`` is the points from the axis of an edge to what stands beside it."""
        super().__init__()
        self._labels = sorted(labels.items(), key=lambda x: not has_opposite[x[0]])
        self._paths = paths
        self._has_opposite = has_opposite
        self._is_shown = is_shown
        self._gap = gap

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: Any) -> None:
        if not (self._labels and (ax := self.axes)):
            return
        pixels = renderer.points_to_pixels(1.0)  # All else here is in points.
        paths = ax.transData.transform(self._paths.reshape(-1, 2)) / pixels
        paths = paths.reshape(self._paths.shape)
        strokes = _Strokes(paths[self._is_shown])
        taken = np.empty((0, 2))
        for row, label in self._labels:
            if label.axes is None or not label.get_visible():
                continue
            start, middle, end = paths[row]
            [forward] = headings(np.array([end - start]))
            right = forward[::-1] * [1, -1]
            half = np.array(label.get_window_extent(renderer).size) / pixels / 2
            head = 0.45 * float(label.get_fontsize())
            aside = np.zeros(2)
            if self._has_opposite[row]:
                aside = right * (self._gap + 0.8 * head + 1 + abs(right) @ half)

            along = [np.interp(_PLACES, [0, 0.5, 1], x) for x in paths[row].T]
            spots = np.column_stack(along) + aside
            far_enough = 3 * half.max() + np.hypot(*aside)
            to_labels = np.linalg.norm(spots[:, None] - taken, axis=2)
            room = to_labels.min(axis=1, initial=far_enough)
            to_edges = strokes.distances(spots, far_enough, besides=paths[row])
            spot = spots[np.minimum(room, 2 * to_edges).round(3).argmax()]
            taken = np.vstack([taken, spot])
            label.place(tuple(spot - middle))
            if self._has_opposite[row]:
                center = spot - aside + right * (self._gap + 0.4 * head)
                _draw_arrow(renderer, center, forward, head, label.get_color())


class _Strokes:
    """The two straight halves of each edge."""

    def __init__(self, paths: Points) -> None:
        self._middles = np.vstack([paths[:, 1], paths[:, 1]])
        self._ends = np.vstack([paths[:, 0], paths[:, 2]])
        self._low = np.minimum(self._middles, self._ends)
        self._high = np.maximum(self._middles, self._ends)

    def distances(self, spots: Points, most: float, besides: Points) -> Points:
        """Return how near each spot is to an edge, ``besides`` the label's own."""
        low, high = spots.min(axis=0) - most, spots.max(axis=0) + most
        near = np.flatnonzero(((self._low < high) & (self._high > low)).all(axis=1))
        steps = self._ends[near] - self._middles[near]
        is_own = np.isclose(self._middles[near], besides[1]).all(axis=1)
        is_own &= (self._ends[near, None] == besides).all(axis=2).any(axis=1)
        steps, middles = steps[~is_own], self._middles[near[~is_own]]
        away = stroke_distances(middles, steps, spots)
        return np.asarray(away.min(axis=0, initial=most))


def _draw_arrow(
    renderer: Any, center: Points, forward: Points, head: float, color: Any
) -> None:
    """Draw an arrow that is three times as long as its head."""
    pixels = renderer.points_to_pixels(1.0)
    x, y = (center + np.outer([-1.5 * head, head], forward)).T * pixels
    Line2D(x, y, color=color, lw=head / 6, solid_capstyle="butt").draw(renderer)
    tip = np.array([center + head * forward])
    [corners] = arrowheads(tip, np.array([forward]), np.array([head]))
    Polygon(corners * pixels, color=color, lw=0).draw(renderer)
