"""Marks that fit themselves into the room between the nodes.

Sizes are in points and positions are not, so that room is known only when the figure
is drawn. These artists work out their shapes each time.
"""

from typing import Any

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.transforms import IdentityTransform

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.drawing._layouts import Points

_SMALLEST_ARROWHEAD = 3.0
_ARROWHEAD = np.array([(0.5, 0), (-0.5, 0.4), (-0.5, -0.4)])
"""The corners of one of length 1, along the arc and across it."""

_RIM, _GAP = 0.75, 1.5
"""The points that a shade's rim takes, and the blank strip around that."""


def headings(steps: Points) -> Points:
    """Scale each step to length 1. One without a length stays 0."""
    lengths = np.maximum(np.hypot(*steps.T), np.finfo(float).tiny)
    return np.asarray(steps / lengths[:, None])


def arrowheads(centers: Points, forward: Points, lengths: Points) -> Points:
    """Return the corners of triangles that point in the directions ``forward``."""
    left = forward[:, ::-1] * [-1, 1]
    corners = _ARROWHEAD @ np.stack([forward, left], axis=1)
    return np.asarray(centers[:, None] + lengths[:, None, None] * corners)


class Arrowheads(PolyCollection):
    """A head on the second half of each arc. A patch for each would be too slow.

    A head shrinks until it clears the node and the head of an opposite arc.
    """

    def __init__(
        self, paths: Points, size: float, node_radius: float, **look: Any
    ) -> None:
        super().__init__([], transform=IdentityTransform(), linewidths=0, **look)
        self._middles, self._ends = paths[:, 1], paths[:, 2]
        self._size, self._node_radius = size, node_radius
        self.set_in_layout(False)

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: Any) -> None:
        if not (ax := self.axes):
            return
        pixels = renderer.points_to_pixels(1.0)
        middles = ax.transData.transform(self._middles) / pixels
        steps = ax.transData.transform(self._ends) / pixels - middles
        in_sight = np.maximum(np.hypot(*steps.T) - self._node_radius, 0)
        smallest = min(self._size, _SMALLEST_ARROWHEAD)
        lengths = np.clip(0.65 * in_sight, smallest, self._size)
        forward = headings(steps)
        centers = middles + forward * in_sight[:, None] / 2
        self.set_verts(list(arrowheads(centers, forward, lengths) * pixels))
        super().draw(renderer)


class Shading(LineCollection):
    """Disjoint sets, each as its thickened nodes and edges within a rim of its own.

    A hull would take in nodes that do not belong. A set's strokes narrow until they
    keep clear of other nodes and their shades. Where even that fails, as when edges
    cross, a blank strip still parts one set from the next.
    """

    def __init__(
        self,
        strokes: Points,
        owners: IntArray,
        rooms: Points,
        widths: tuple[float, float],
        colors: tuple[Any, str, str],
        **look: Any,
    ) -> None:
        """Each stroke has three points, a set, and that set's room in units of x.

        ``widths`` are the least and the usual one. ``colors`` are those of the blank
        strip, the rim and the shade.
        """
        # One set is finished before the next begins: strip, rim, and then shade.
        coats = np.repeat(np.arange(3), len(strokes))
        order = np.lexsort((coats, np.tile(owners, 3)))
        rows = order % len(strokes)
        super().__init__(
            list(strokes[rows]),
            colors=to_rgba_array(list(colors))[coats[order]],
            capstyle="round",
            joinstyle="round",
            **look,
        )
        self.set_snap(False)  # Snapping would erase the tiny strokes that are nodes.
        self._margins = 2 * np.array([_GAP + _RIM, _RIM, 0])[coats[order]]
        self._rooms = rooms[rows]
        self._least_width, self._usual_width = widths

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: Any) -> None:
        if not isinstance(ax := self.axes, Axes):
            return
        (left, _), (right, _) = ax.transData.transform([(0, 0), (1, 0)])
        room = self._rooms * abs(right - left) / renderer.points_to_pixels(1.0)
        widths = np.clip(room - 2 * (_GAP + _RIM), self._least_width, self._usual_width)
        self.set_linewidth(widths + self._margins)
        super().draw(renderer)


def stroke_distances(starts: Points, steps: Points, points: Points) -> Points:
    """Return the distance of each point from each stroke, with a row per stroke."""
    forward = headings(steps)[:, None]
    offsets = points - starts[:, None]
    along = np.clip((offsets * forward).sum(axis=2), 0, np.hypot(*steps.T)[:, None])
    return np.asarray(np.linalg.norm(offsets - along[..., None] * forward, axis=2))


def clearances(points: Points, owner: IntArray, ends: IntArray) -> Points:
    """Return for each set how near its strokes and any node outside it come.

    ``ends`` has the two nodes of each stroke. A set must also leave room to the strokes
    of other sets that pass its nodes.
    """
    starts, steps = points[ends[:, 0]], points[ends[:, 1]] - points[ends[:, 0]]
    distances = stroke_distances(starts, steps, points)
    stroke_owner = owner[ends[:, 0]]
    distances[stroke_owner[:, None] == owner] = np.inf

    room = np.full(owner.max() + 1, np.inf)
    np.minimum.at(room, stroke_owner, distances.min(axis=1))
    np.minimum.at(room, owner[owner >= 0], distances.min(axis=0)[owner >= 0])
    return room
