"""Where the label of an edge goes, and the arrow that says which way it counts."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._fitted import arrowheads, headings
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._pen import Label

_SHIFTS = np.array([0, 0.1, -0.1, 0.2, -0.2])
"""How far from the middle a label may stand, as shares of its edge."""


class EdgeLabelPlacer(Artist):
    """Puts each label beside its edge and off the others, whenever the figure is drawn.

    Two opposite arcs share a line. Each then has its label on its right, behind a small
    arrow, like a lane of a road.
    """

    def __init__(
        self, labels: dict[int, Label], paths: Points, has_opposite: Mask, gap: float
    ) -> None:
        """``gap`` is the points from the axis of an edge to what stands beside it."""
        super().__init__()
        # Those that have no choice of side go first.
        self._labels = sorted(labels.items(), key=lambda x: not has_opposite[x[0]])
        self._paths = paths
        self._has_opposite, self._gap = has_opposite, gap

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: Any) -> None:
        if not (ax := self.axes):
            return
        pixels = renderer.points_to_pixels(1.0)  # All else here is in points.
        taken = np.empty((0, 2))
        for row, label in self._labels:
            if label.axes is None or not label.get_visible():
                continue
            start, middle, end = ax.transData.transform(self._paths[row]) / pixels
            [forward] = headings(np.array([end - start]))
            right = forward[::-1] * [1, -1]
            head = 0.45 * float(label.get_fontsize()) if self._has_opposite[row] else 0
            half = np.array(label.get_window_extent(renderer).size) / pixels / 2
            aside = right * (self._gap + 0.8 * head + 1 + abs(right) @ half)

            sides = [aside] if self._has_opposite[row] else [aside, -aside]
            shifts = np.outer(_SHIFTS, end - start)
            spots = np.array([middle + x + side for x in shifts for side in sides])
            distances = np.linalg.norm(spots[:, None] - taken, axis=2)
            far_enough = 3 * half.max()
            spot = spots[distances.min(axis=1, initial=far_enough).argmax()]
            taken = np.vstack([taken, spot])
            label.place(tuple(spot - middle))
            if self._has_opposite[row]:
                center = spot - aside + right * (self._gap + 0.4 * head)
                _draw_arrow(renderer, center, forward, head, label.get_color())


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
