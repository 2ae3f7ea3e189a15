"""From the user's name for an edge to its row. All arguments that name edges use it."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.graphs._adapter import (
    Adapter,
    Edges,
    is_hashable,
    mask_error,
)
from nx_sourceloc.adapters.values._cells import as_row, is_boolean


class Match(NamedTuple):
    """What a name stands for."""

    numbers: list[int]
    """The edge rows or node numbers that it fits."""
    name: Any
    """The same name, made of the graph's own labels."""
    is_clear: bool = True
    """Whether it means all of those, and not just any one of them."""


class EdgeIndex:
    """Finds an edge by igraph's id, by a row that starts with its ends, or by its key.

    An undirected edge must have just one row, and may be named either way round.
    """

    def __init__(self, graph: Adapter, edges: Edges) -> None:
        self._graph = graph
        self._edges = edges

    def find(self, name: Any) -> Match | None:
        edge_id = self._graph.edge_id(name)
        if edge_id is not None:
            return Match([edge_id], edge_id)
        row = name if type(name) is tuple else as_row(name)
        by_ends = self._by_ends(row) if row else None
        return by_ends or self._by_key(row or name)

    def fitting(self, name: Any, argument: str) -> Match:
        """Like ``find``, for a name that must fit some edge."""
        if match := self.find(name):
            return match
        if is_boolean(name):
            raise mask_error(argument, name, "edges")
        remedy = "Add edges."
        if len(self._edges.tails):
            remedy = f"Name edges as the graph lists them, such as {self._example(0)}."
        raise nx.NetworkXError(
            f"Edge {show(name)} in {argument} is not in the graph. {remedy}"
        )

    def meant(self, name: Any, argument: str) -> Match:
        """Like ``fitting``, for a name that must leave no choice."""
        match = self.fitting(name, argument)
        if match.is_clear:
            return match
        count = len(match.numbers)
        example = self._example(match.numbers[0])
        if match == self._by_key(name):
            raise nx.NetworkXError(
                f"{count:,} edges have the key {show(name)} in {argument}. Name each "
                f"edge in full, such as {example}."
            )
        raise nx.NetworkXError(
            f"{show(name)} in {argument} could be any of {count} parallel edges. Name "
            f"one of them, such as {example}."
        )

    def rows_between(self, tail: int, head: int) -> list[int]:
        """Return the rows of the edges from one node number to another."""
        if self._edges.two_way and tail > head:
            tail, head = head, tail
        starts, heads, rows = self._rows_by_ends
        first = bisect_left(heads, head, starts[tail], starts[tail + 1])
        return rows[first : bisect_right(heads, head, first, starts[tail + 1])]

    def opposite(self, row: int) -> int | None:
        """Return the arc that a directed copy of a graph has against this one."""
        edges = self._edges
        tail, head = edges.tails.item(row), edges.heads.item(row)
        opposites = self.rows_between(head, tail)
        if edges.keys:
            keys = edges.keys()
            return next((x for x in opposites if keys[x] == keys[row]), None)
        # Parallel edges without keys are copied in their order.
        place = self.rows_between(tail, head).index(row)
        return opposites[place] if place < len(opposites) else None

    def _by_ends(self, row: tuple[Any, ...]) -> Match | None:
        """In a multigraph, a third item must be the edge's key or its attributes."""
        tail = self._graph.find(row[0])
        head = self._graph.find(row[1]) if tail and len(row) > 1 else None
        if not (tail and head):
            return None
        name: tuple[Any, ...] = tail[1], head[1]
        found = self.rows_between(tail[0], head[0])
        keys = self._edges.keys
        if keys and len(row) > 2 and (len(found) > 1 or not _is_data(row[2])):
            found = [x for x in found if self._is_told_by(x, row[2])]
            name += (keys()[found[0]],) if found else ()
        return Match(found, name, len(found) == 1) if found else None

    def _is_told_by(self, edge: int, item: Any) -> bool:
        if _is_data(item):
            return item is self._data[edge]
        assert self._edges.keys
        return is_hashable(item) and item in {self._edges.keys()[edge]}

    def _by_key(self, key: Any) -> Match | None:
        """The two opposite arcs of a pipe may share their key."""
        keys = self._edges.keys
        is_key = keys and is_hashable(key) and not is_boolean(key)
        found = self._rows_by_key.get(key) if is_key else None
        if not (keys and found):
            return None
        is_pipe = len(found) == 2 and self._are_opposite(*found)
        return Match(found, keys()[found[0]], len(found) == 1 or is_pipe)

    def _are_opposite(self, one: int, other: int) -> bool:
        tails, heads = self._edges.tails, self._edges.heads
        return bool(tails[one] == heads[other] and heads[one] == tails[other])

    @cached_property
    def _rows_by_ends(self) -> tuple[list[int], list[int], list[int]]:
        """Sort the edges by their ends: where each tail starts, the heads and rows."""
        tails, heads = self._edges.tails, self._edges.heads
        if self._edges.two_way:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        order = np.lexsort((heads, tails))
        starts = np.searchsorted(tails[order], np.arange(len(self._graph) + 1))
        return starts.tolist(), heads[order].tolist(), order.tolist()

    @cached_property
    def _rows_by_key(self) -> dict[Any, list[int]]:
        rows: dict[Any, list[int]] = {}
        for row, key in enumerate(self._edges.keys() if self._edges.keys else ()):
            rows.setdefault(key, []).append(row)
        return rows

    @cached_property
    def _data(self) -> list[Mapping[Any, Any]]:
        return list(self._edges.table.rows())

    def _example(self, row: int) -> str:
        return show(self._graph.edge_labels(self._edges, np.array([row]))[0])


def _is_data(item: Any) -> bool:
    return isinstance(item, dict)
