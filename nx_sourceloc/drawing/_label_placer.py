"""Where each node's label goes."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.lines import Line2D

from nx_sourceloc.adapters.graphs._adapter import Edges
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._pen import Label, Pen

_CLEARANCE = 3
"""Points between a label and the nodes that it could be taken to name."""
_SIDES = np.array(
    [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)]
)
_HEADINGS = _SIDES / np.hypot(*_SIDES.T)[:, None]
_LEADS = 0, 8, 16, 28, 44
"""How far a marked node's label may move out, in points. A line then leads to it."""


class _Places(NamedTuple):
    """For each side of a node, what its label would be there. All is in points."""

    offsets: Points
    boxes: Points
    leaders: Points
    """The two ends of the line from the node to the label."""
    hits: Points
    """How many things would be in its way."""
    is_close: Mask


class LabelPlacer(Artist):
    """Moves each node's label to a free side, whenever the figure is drawn.

    Only then is its size known. The labels of marked nodes go first. Unless
    ``keeps_all``, a label is left out if on every side it would cover a node, a
    purchase, another label or the line to one, or stand as near to another node that
    has a label. What the user has done to a label stays.
    """

    def __init__(
        self,
        labels: dict[int, Label],
        pen: Pen,
        edges: Edges,
        is_marked: Mask,
        keeps_all: bool,
    ) -> None:
        super().__init__()
        self._labels = sorted(labels.items(), key=lambda item: not is_marked[item[0]])
        self._points, self._radii = pen.points, pen.radii
        self._is_named, self._keeps_all = is_marked.copy(), keeps_all
        self._is_marked = is_marked
        self._clear_strokes = pen.clear_strokes
        self._is_named[list(labels)] = True
        ends = np.array([edges.tails, edges.heads])
        ends = np.hstack([ends, ends[::-1]])
        ends = ends[:, np.isin(ends[0], list(labels))]
        x, y = ((pen.points[ends[1]] - pen.points[ends[0]]) * pen.stretch).T
        turns = np.arctan2(y, x)[:, None] - np.arctan2(_SIDES[:, 1], _SIDES[:, 0])
        self._has_edge = np.zeros((len(pen.points), len(_SIDES)), bool)
        np.logical_or.at(self._has_edge, ends[0], np.cos(turns) > 0.6)

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: Any) -> None:
        if not (ax := self.axes):
            return
        pixels = renderer.points_to_pixels(1.0)  # All else here is in points.
        centers = ax.transData.transform(self._points) / pixels
        frame = ax.bbox.padded(4 * pixels).extents / pixels
        # The boxes of the labels so far, and the purchases and lines that they avoid.
        taken = np.empty((0, 4))
        ends = ax.transData.transform(self._clear_strokes.reshape(-1, 2))
        strokes = ends.reshape(-1, 2, 2) / pixels
        for v, label in self._labels:
            if label.axes is None or label.is_wanted is False:
                continue
            label.show(True)
            half = np.array(label.get_window_extent(renderer).size) / pixels / 2 + 0.5
            # A label that must be shown stays at its node if it is free nowhere.
            for lead in (*_LEADS, 0) if self._is_marked[v] else (0,):
                places = self._places(v, half, lead, centers, taken, strokes)
                if not places.hits.all():
                    break
            offsets, boxes, leaders, hits, is_close = places
            is_outside = (boxes[:, :2] < frame[:2]) | (boxes[:, 2:] > frame[2:])
            sticks_out = is_outside.any(axis=1)
            side = np.lexsort((self._has_edge[v], is_close, sticks_out, hits))[0]
            label.show(self._keeps_all or not hits[side])
            is_placed = label.place(tuple(offsets[side]))
            if not label.get_visible():
                continue
            taken = np.vstack([taken, boxes[side]])
            if lead and is_placed:
                strokes = np.vstack([strokes, leaders[side, None]])
                x, y = leaders[side].T * pixels
                Line2D(x, y, color="black", lw=0.6).draw(renderer)

    def _places(
        self,
        v: int,
        half: Points,
        lead: float,
        centers: Points,
        taken: Points,
        strokes: Points,
    ) -> _Places:
        offsets, hits, is_close = self._sides(v, half, lead, centers)
        middles = centers[v] + offsets
        boxes = np.hstack([middles - half, middles + half])
        reaches = np.array([self._radii[v] / 2, self._radii[v] + lead])
        leaders = centers[v] + _HEADINGS[:, None] * reaches[:, None]
        hits = hits + _overlaps(boxes, taken) + _crossings(boxes, strokes).any(axis=1)
        if lead:  # A line that ran under another label would seem to end there.
            hits += _crossings(taken, leaders).sum(axis=0)
        return _Places(offsets, boxes, leaders, hits, is_close)

    def _sides(
        self, v: int, half: Points, lead: float, centers: Points
    ) -> tuple[Points, Points, Mask]:
        """By side: the label's offset, the nodes in its way, and if any is close."""
        reach = self._radii[v] + lead + 1
        offsets, others = _HEADINGS * reach + _SIDES * half, centers - centers[v]
        is_near = abs(others).max(axis=1) < reach + 2 * half.max() + self._radii + 20
        is_near[v] = False
        others, radii, is_named = (
            x[is_near] for x in (others, self._radii, self._is_named)
        )
        away = np.hypot(*np.maximum(abs(offsets[:, None] - others) - half, 0).T).T
        clear = np.maximum(radii + _CLEARANCE, 0 if lead else reach + 1)
        is_in_the_way = away < np.where(is_named, clear, radii)
        if lead:
            along = _HEADINGS @ others.T
            across = _HEADINGS @ (others[:, ::-1] * [1, -1]).T
            is_passed = (
                (along > self._radii[v]) & (along < reach) & (abs(across) < radii)
            )
            is_in_the_way |= is_passed & self._is_marked[is_near]
        is_close = np.asarray((away < radii + 2 * _CLEARANCE).any(axis=1))
        return offsets, is_in_the_way.sum(axis=1), is_close


def _overlaps(boxes: Points, others: Points) -> Points:
    """Count the others that each box overlaps."""
    meet = (boxes[:, None, :2] < others[:, 2:]) & (others[:, :2] < boxes[:, None, 2:])
    return np.asarray(meet.all(axis=2).sum(axis=1))


def _crossings(boxes: Points, strokes: Points) -> Mask:
    """Mark for each box the strokes that run through it."""
    starts = strokes[:, 0]
    steps = strokes[:, 1] - starts
    steps = np.where(steps == 0, 1e-12, steps)
    # How far along each stroke lie the box's two walls, in x and in y.
    walls = (boxes.reshape(-1, 1, 2, 2) - starts[:, None]) / steps[:, None]
    enters = np.maximum(walls.min(axis=2).max(axis=2), 0)
    leaves = np.minimum(walls.max(axis=2).min(axis=2), 1)
    return np.asarray(enters < leaves)
