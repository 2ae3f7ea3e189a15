"""Which nodes and edges get a label, what it says, and where it goes."""

from typing import Any

import networkx as nx
import numpy as np
from matplotlib.artist import Artist
from matplotlib.text import Annotation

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
from nx_sourceloc.drawing._pen import Pen

_MOST_LABELS, _MOST_NAMED_LABELS = 50, 300
_SIDES = np.array(
    [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)]
)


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


def edge_texts(lookup: Lookup, labels: Any) -> dict[int, str]:
    if labels is None or labels is False or not len(lookup.edges.tails):
        return {}
    if is_mapping(labels):
        return _texts(lookup.by_edge(labels, "edge_labels"))
    if lookup.graph.is_attribute_name(name := "capacity" if labels is True else labels):
        return _texts(_attribute(lookup.edges.table, name, "edge_labels"))
    return _texts(lookup.in_edge_order(labels, "edge_labels"))


def _attribute(table: Table, name: Any, argument: str) -> list[Any]:
    column = find_column(table, name, Quantity("label"))
    if column is None and table.size:
        raise missing_attribute(
            table, name, f"Name another attribute, or pass a mapping as {argument}."
        )
    values = [None if is_missing(x) else x for x in column.values] if column else []
    return [bare(x) if isinstance(x, str) else x for x in values]


def _texts(values: list[Any]) -> dict[int, str]:
    return {
        row: str(x).removesuffix(".0") if isinstance(x, float | np.floating) else str(x)
        for row, x in enumerate(values)
        if x is not None
    }


class LabelPlacer(Artist):
    """Moves each node's label to a free side, whenever the figure is drawn.

    Only then is its size known. The labels of marked nodes go first. One that would
    cover a marked node or another label on every side is hidden, unless ``keeps_all``.
    So is an ordinary one that would cover any node that stands out by its size.
    """

    def __init__(
        self,
        labels: dict[int, Annotation],
        pen: Pen,
        edges: Edges,
        is_marked: Mask,
        keeps_all: bool,
    ) -> None:
        super().__init__()
        self._labels = sorted(labels.items(), key=lambda item: not is_marked[item[0]])
        self._points, self._radii = pen.points, pen.radii
        self._is_marked, self._keeps_all = is_marked, keeps_all
        ends = np.array([edges.tails, edges.heads])
        ends = np.hstack([ends, ends[::-1]])
        ends = ends[:, np.isin(ends[0], list(labels))]
        x, y = ((pen.points[ends[1]] - pen.points[ends[0]]) * pen.stretch).T
        turns = np.arctan2(y, x)[:, None] - np.arctan2(_SIDES[:, 1], _SIDES[:, 0])
        self._has_edge = np.zeros((len(pen.points), len(_SIDES)), bool)
        np.logical_or.at(self._has_edge, ends[0], np.cos(turns) > 0.6)

    def draw(self, renderer: Any) -> None:
        if not (ax := self.axes):
            return
        pixels = renderer.points_to_pixels(1.0)
        centers, radii = ax.transData.transform(self._points), pixels * self._radii
        dots = np.hstack([centers - radii[:, None], centers + radii[:, None]])
        taken, frame = dots[self._is_marked], ax.bbox.padded(4 * pixels).extents
        large = dots[radii > radii.min(initial=np.inf)]
        halos = dots + radii[:, None] * [-1, -1, 1, 1]  # Close by is confusing too.
        for v, label in self._labels:
            label.set_visible(True)
            half = np.array(label.get_window_extent(renderer).size) / 2 + pixels
            gaps = (radii[v] + 0.01) * np.where(_SIDES.all(axis=1), 0.75, 1)
            offsets = _SIDES * (half + gaps[:, None])
            boxes = np.hstack(
                [centers[v] + offsets - half, centers[v] + offsets + half]
            )
            others = taken if self._is_marked[v] else np.vstack([taken, large])
            hits = _overlaps(boxes, others[(others != dots[v]).any(axis=1)])
            sticks_out = ((boxes[:, :2] < frame[:2]) | (boxes[:, 2:] > frame[2:])).any(
                axis=1
            )
            covered = _overlaps(boxes, np.delete(halos, v, 0))
            side = np.lexsort((self._has_edge[v], covered, sticks_out, hits))[0]
            label.set_position(tuple(offsets[side] / pixels))
            label.set_visible(self._keeps_all or not hits[side])
            if label.get_visible():
                taken = np.vstack([taken, boxes[side]])


def _overlaps(boxes: Points, others: Points) -> Points:
    """Count the others that each box overlaps."""
    meet = (boxes[:, None, :2] < others[:, 2:]) & (others[:, :2] < boxes[:, None, 2:])
    return np.asarray(meet.all(axis=2).sum(axis=1))
