"""Reading networkx graphs."""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property, partial
from itertools import chain, count
from operator import itemgetter
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.graphs._adapter import (
    Adapter,
    Edges,
    Graph,
    check_size,
    mask_error,
)
from nx_sourceloc.adapters.graphs._look_alikes import suggest_look_alike
from nx_sourceloc.adapters.graphs._tables import DictTable, Table
from nx_sourceloc.adapters.values._cells import BOOLEANS, is_boolean
from nx_sourceloc.cuts._integers import IntArray

_BLOCK_SIZE = 1 << 18
"""Arcs to read in one call to NumPy, during which Ctrl-C has to wait."""


class NetworkxAdapter(Adapter):
    def __init__(self, graph: "nx.Graph[Any]") -> None:
        super().__init__(_nodes_in_stable_order(graph))
        self._graph = graph
        self._is_view = _is_view(graph)

    @cached_property
    def _index(self) -> dict[Any, int]:
        return self._make_index()

    def _make_index(self) -> dict[Any, int]:
        return dict(zip(self.labels, count()))

    def is_directed(self) -> bool:
        return self._graph.is_directed()

    def index(self, node: Any, argument: str) -> int:
        if found := self.find(node):
            return found[0]
        if is_boolean(node):
            raise mask_error(argument, node)
        raise nx.NodeNotFound(
            f"Node {show(node)} in {argument} is not in the graph. {self._hint(node)}"
        )

    def find(self, node: Any) -> tuple[int, Any] | None:
        try:
            index = self._index.get(node)
        except TypeError:
            return None
        if index is None:
            return None
        label = self.labels[index]
        # True equals 1, so a lookup cannot tell a mask from nodes.
        is_mask = type(node) in BOOLEANS and not is_boolean(label)
        return None if is_mask else (index, label)

    def _hint(self, node: Any) -> str:
        if isinstance(node, set):
            return "Pass nodes, not sets. Only sources and existing take a whole plan."
        # Most file readers make every node a string.
        if isinstance(node, int | np.integer) and str(node) in self._index:
            return f"Pass the string {show(str(node))}, or convert the graph's nodes."
        if remedy := suggest_look_alike(node, self.labels):
            return remedy
        return (
            f"Pass nodes such as {self.describe(0)}." if self.labels else "Add nodes."
        )

    def nodes(self) -> Table:
        def holders() -> list[dict[Any, Any]]:
            data = dict(self._graph.nodes(data=True))
            return [{v: data[v] for v in self.labels}]

        return DictTable(
            "node", len(self), self.describe, self._graph.graph, self.doubts, holders
        )

    def edges(self, *, once: bool = True) -> Edges:
        tails, heads, holders = self._arcs()
        is_first = None if self.is_directed() else partial(np.less_equal, tails, heads)
        kept = None
        # An undirected view of a digraph can show other data from each end.
        if is_first and (once or self._is_view):
            kept, is_first = is_first(), None
            tails, heads = tails[kept], heads[kept]
        describe = self.describe_edges(tails, heads)
        table = DictTable(
            "edge",
            len(tails),
            describe,
            self._graph.graph,
            self.doubts,
            lambda: holders,
            kept,
            is_first,
        )
        keys = cache(table.keys) if self._graph.is_multigraph() else None
        return Edges(tails, heads, table, kept is not None, keys)

    def listed_nodes(self) -> Sequence[int]:
        if not self._is_view:
            return super().listed_nodes()
        return [self._index[v] for v in self._graph]

    def make_tree(
        self, edges: Iterable[tuple[int, int]], *, has_attributes: bool
    ) -> Graph:
        tree: nx.Graph[Any] = nx.Graph()
        if has_attributes:
            tree.add_nodes_from((v, dict(self._graph.nodes[v])) for v in self.labels)
        else:
            tree.add_nodes_from(self.labels)
        tree.add_edges_from((self.labels[u], self.labels[v]) for u, v in edges)
        return tree

    def _arcs(self) -> tuple[IntArray, IntArray, list[Any]]:
        """Read the adjacency, in which an undirected edge stands at both its ends.

        Returns tails, heads, and the mappings whose values are the arcs' attributes.
        """
        rows: list[Any]
        if self._is_view:
            rows = [self._stable_row(v) for v in self.labels]
        else:
            rows = list(map(itemgetter(1), self._graph.adjacency()))
        degrees = _lengths(rows)
        size = int(degrees.sum())
        check_size(size, "arcs")
        tails = np.repeat(np.arange(len(rows), dtype=np.int32), degrees)
        # The index outweighs a sparse network, so it is not kept for the whole solve.
        neighbors = map(self._make_index().__getitem__, chain.from_iterable(rows))
        heads = np.empty(size, np.int32)
        for block in np.array_split(heads, size // _BLOCK_SIZE + 1):
            block[:] = np.fromiter(neighbors, np.int32, len(block))
        if not self._graph.is_multigraph():
            return tails, heads, rows
        bundles = [bundle for row in rows for bundle in row.values()]
        widths = _lengths(bundles)
        check_size(int(widths.sum()), "arcs")
        return np.repeat(tails, widths), np.repeat(heads, widths), bundles

    def _stable_row(self, v: Any) -> dict[Any, Any]:
        row = self._graph.adj[v]
        return {u: row[u] for u in sorted(row, key=self._index.__getitem__)}


def _is_view(graph: Any) -> bool:
    return nx.is_frozen(graph) and isinstance(getattr(graph, "_graph", None), nx.Graph)


def _nodes_in_stable_order(graph: Any) -> list[Any]:
    """List the nodes. A subgraph view's own order may depend on string hashing."""
    nodes = list(map(itemgetter(0), graph.adjacency()))
    original = graph
    while _is_view(original):
        original = original._graph
    if original is graph:
        return nodes
    return list(filter(set(nodes).__contains__, original))


def _lengths(mappings: list[Any]) -> IntArray:
    return np.fromiter(map(len, mappings), np.int64, len(mappings))
