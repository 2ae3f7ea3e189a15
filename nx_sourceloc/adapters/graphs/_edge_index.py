"""From the user's name for an edge to its row."""

from bisect import bisect_left, bisect_right
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges, is_hashable


class EdgeIndex:
    """Finds edges by their ends, by their ends and key, or by igraph's id.

    An undirected edge must have just one row, and may be named either way round.
    """

    def __init__(self, graph: Adapter, edges: Edges) -> None:
        self._graph = graph
        self._edges = edges

    def has(self, edge: Any) -> bool:
        return bool(self._find(edge, "an edge"))

    def rows(self, edge: Any, argument: str) -> list[int]:
        """Return the rows of an edge: several, if its name fits parallel edges."""
        rows = self._find(edge, argument)
        if not rows:
            raise self._not_found(edge, argument)
        return rows

    def row(self, edge: Any, argument: str) -> int:
        """Return the row of an edge, whose name must fit no other."""
        rows = self.rows(edge, argument)
        if len(rows) > 1:
            raise nx.NetworkXError(
                f"{show(edge)} in {argument} could be any of {len(rows)} parallel "
                f"edges. Name one of them, such as {show(self._label(rows[0]))}."
            )
        return rows[0]

    def row_of_edge_or_key(self, name: Any, argument: str) -> int:
        """Like ``row``, but a multigraph's key is enough if no other edge has it."""
        rows = self._rows_by_key.get(name, []) if is_hashable(name) else []
        if not rows or self._find(name, argument):
            return self.row(name, argument)
        if len(rows) > 1:
            raise nx.NetworkXError(
                f"{len(rows):,} edges have the key {show(name)} in {argument}. Name "
                f"each edge in full, such as {show(self._label(rows[0]))}."
            )
        return rows[0]

    def rows_between(self, tail: int, head: int) -> list[int]:
        """Return the rows of the edges from one node number to another."""
        if self._edges.two_way and tail > head:
            tail, head = head, tail
        codes, rows = self._rows_by_ends
        code = tail * len(self._graph) + head
        return rows[bisect_left(codes, code) : bisect_right(codes, code)].tolist()

    def _find(self, edge: Any, argument: str) -> list[int]:
        edge_id = self._graph.edge_id(edge)
        if edge_id is not None:
            return [edge_id]
        keys = self._edges.keys
        allowed_lengths = (2, 3) if keys else (2,)
        if not isinstance(edge, tuple) or len(edge) not in allowed_lengths:
            return []
        try:
            tail = self._graph.index(edge[0], argument)
            head = self._graph.index(edge[1], argument)
        except nx.NodeNotFound:
            return []
        rows = self.rows_between(tail, head)
        if keys and len(edge) == 3:
            return [row for row in rows if keys()[row] == edge[2]]
        return rows

    @cached_property
    def _rows_by_ends(self) -> tuple[memoryview, memoryview]:
        """A sorted code for the ends of each edge, and the rows in that order."""
        tails, heads = self._edges.tails, self._edges.heads
        if self._edges.two_way:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        codes = tails.astype(np.int64) * len(self._graph) + heads
        order = np.argsort(codes, kind="stable")
        return codes[order].data, order.data

    @cached_property
    def _rows_by_key(self) -> dict[Any, list[int]]:
        rows: dict[Any, list[int]] = {}
        for row, key in enumerate(self._edges.keys() if self._edges.keys else ()):
            rows.setdefault(key, []).append(row)
        return rows

    def _label(self, row: int) -> Any:
        return self._graph.edge_labels(self._edges, np.array([row]))[0]

    def _not_found(self, edge: Any, argument: str) -> nx.NetworkXError:
        remedy = "Add edges."
        if len(self._edges.tails):
            example = show(self._label(0))
            remedy = f"Name edges as the graph lists them, such as {example}."
        return nx.NetworkXError(
            f"Edge {show(edge)} in {argument} is not in the graph. {remedy}"
        )
