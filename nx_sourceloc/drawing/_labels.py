"""Which nodes and edges get a label, what it says, and where it goes."""

from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.lines import Line2D

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._columns import (
    Quantity,
    find_column,
    missing_attribute,
)
from nx_sourceloc.adapters.arguments._node_values import by_node
from nx_sourceloc.adapters.graphs._adapter import Edges
from nx_sourceloc.adapters.graphs._tables import Table
from nx_sourceloc.adapters.values._cells import bare, is_mapping, is_missing
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._lookup import Lookup
from nx_sourceloc.drawing._pen import Label, Pen

_MOST_LABELS, _MOST_NAMED_LABELS = 50, 300
_CLEARANCE = 3
"""Points between a label and the nodes that it could be taken to name."""
_SIDES = np.array(
    [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)]
)
_HEADINGS = _SIDES / np.hypot(*_SIDES.T)[:, None]
_LEADS = 0, 8, 16, 28, 44
"""How far a marked node's label may move out, in points. A line then leads to it."""


def node_texts(
    lookup: Lookup, is_marked: Mask, labels: Any, with_labels: bool | None
) -> dict[int, str]:
    graph, most = lookup.graph, _MOST_NAMED_LABELS
    if with_labels is not None and not with_labels:
        return {}
    if is_mapping(labels):
        return _texts(by_node(graph, labels, "labels"))
    if labels is None:
        names, most = graph.names or graph.labels, _MOST_LABELS
        texts = {v: str(v if name is None else name) for v, name in enumerate(names)}
    elif isinstance(labels, str):
        texts = _texts(_attribute(graph.nodes(), labels, "labels"))
    else:
        raise nx.NetworkXError(
            f"labels must be a mapping or an attribute name, got {show(labels)}."
        )
    if with_labels or len(graph) <= most:
        return texts
    return (
        {v: x for v, x in texts.items() if is_marked[v]}
        if is_marked.sum() <= most
        else {}
    )


def edge_texts(
    lookup: Lookup, labels: Any, capacities: list[Any] | None, is_shown: Mask
) -> dict[int, str]:
    """``capacities`` are the labels that True stands for, if the edges have any."""
    if labels is None or labels is False or not len(lookup.edges.tails):
        return {}
    if labels is True and capacities is not None:
        values = _cleaned(capacities)
    elif is_mapping(labels):
        values = lookup.by_edge(labels, "edge_labels")
    elif lookup.graph.is_attribute_name(labels):
        name = "capacity" if labels is True else labels
        values = _attribute(lookup.edges.table, name, "edge_labels")
    else:
        values = lookup.in_edge_order(labels, "edge_labels")
    return {row: text for row, text in _texts(values).items() if is_shown[row]}


def _attribute(table: Table, name: Any, argument: str) -> list[Any]:
    column = find_column(table, name, Quantity("label"))
    if column is None and table.size:
        raise missing_attribute(
            table, name, f"Name another attribute, or pass a mapping as {argument}."
        )
    return _cleaned(column.values if column else [])


def _cleaned(values: Sequence[Any]) -> list[Any]:
    """Undo what loaders leave behind: blanks become None, and text loses its quotes."""
    values = [None if is_missing(x) else x for x in values]
    return [bare(x) if isinstance(x, str) else x for x in values]


def _texts(values: list[Any]) -> dict[int, str]:
    return {
        row: str(x).removesuffix(".0") if isinstance(x, float | np.floating) else str(x)
        for row, x in enumerate(values)
        if x is not None
    }


class LabelPlacer(Artist):
    """Moves each node's label to a free side, whenever the figure is drawn.

    Only then is its size known. The labels of marked nodes go first. Unless
    ``keeps_all``, a label is left out if on every side it would cover a node or another
    label, or stand as near to another node that has one. What the user has done to a
    label stays.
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
        taken, frame = np.empty((0, 4)), ax.bbox.padded(4 * pixels).extents / pixels
        for v, label in self._labels:
            if label.axes is None or label.is_wanted is False:
                continue
            label.show(True)
            half = np.array(label.get_window_extent(renderer).size) / pixels / 2 + 0.5
            for lead in _LEADS if self._is_marked[v] else _LEADS[:1]:
                offsets, hits, is_close = self._sides(v, half, lead, centers)
                boxes = np.hstack([offsets - half, offsets + half]) + np.tile(
                    centers[v], 2
                )
                if (
                    not (hits := hits + _overlaps(boxes, taken)).all()
                    or self._keeps_all
                ):
                    break
            sticks_out = ((boxes[:, :2] < frame[:2]) | (boxes[:, 2:] > frame[2:])).any(
                1
            )
            side = np.lexsort((self._has_edge[v], is_close, sticks_out, hits))[0]
            label.show(self._keeps_all or not hits[side])
            is_placed = label.place(tuple(offsets[side]))
            if label.get_visible():
                taken = np.vstack([taken, boxes[side]])
                if lead and is_placed:
                    steps = np.outer(
                        [self._radii[v] / 2, self._radii[v] + lead], _HEADINGS[side]
                    )
                    x, y = (centers[v] + steps).T * pixels
                    Line2D(x, y, color="black", lw=0.6).draw(renderer)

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
