"""Finding the nodes and edges that the arguments of a drawing name."""

from collections.abc import Iterable, Sequence
from copy import copy
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters.arguments._node_values import by_node
from nx_sourceloc.adapters.graphs._adapter import Adapter, Graph
from nx_sourceloc.adapters.graphs._edge_index import EdgeIndex
from nx_sourceloc.adapters.values._cells import as_list, is_series, split_mapping
from nx_sourceloc.adapters.values._frames import INDEX_HAS_IDS, Ids
from nx_sourceloc.cuts._network import Mask


class Lookup:
    """A graph with one row for each edge, and ways from the user's names to both."""

    def __init__(self, G: Graph, graph: Adapter) -> None:
        self._G = G
        self._is_networkx = isinstance(G, nx.Graph)
        self.graph = graph
        self.edges = graph.edges()
        self.edge_index = EdgeIndex(graph, self.edges)

    def from_table(self, keys: Iterable[Any]) -> list[Any]:
        """Return the nodes for the index of a table, which may have them as text."""
        return [
            self._by_text.get(key, key) if isinstance(key, str) else key for key in keys
        ]

    @cached_property
    def _by_text(self) -> dict[Any, Any]:
        ids = Ids.of(self.graph.labels)
        return {ids.value(label): label for label in self.graph.labels}

    def own_mask(self, labels: Any, argument: str) -> Mask:
        mask = np.zeros(len(self.graph), bool)
        mask[[self.graph.own_index(label, argument) for label in labels]] = True
        return mask

    def rows(self, edge: Any, argument: str) -> list[int]:
        """Return the rows of an edge: several, if it stands for parallel ones."""
        if isinstance(edge, tuple) and not self.edge_index.find(edge):
            for end in edge[:2]:  # An unknown end is an unknown node.
                self.graph.index(end, argument)
        return self.edge_index.fitting(edge, argument).numbers

    def by_node(self, mapping: Any, argument: str) -> list[Any]:
        """List a mapping's values by node. It may be one for a larger graph."""
        keys, values = split_mapping(mapping, argument)
        is_from_table = is_series(mapping) and mapping.index.name == "node"
        if is_from_table:
            keys = self.from_table(keys)
        _, index = self.graph.key_reader(keys)
        known = dict(zip(keys, values, strict=True))
        if hasattr(type(mapping), "__missing__"):
            known = copy(mapping)
        # A report's index has igraph's ids, even if they look like other names.
        with self.graph.doubts.muted(is_from_table and self._has_ids(mapping)):
            for key in keys:
                try:
                    index(key, argument)
                except nx.NodeNotFound:
                    del known[key]
            return by_node(self.graph, known, argument)

    def _has_ids(self, column: Any) -> bool:
        """Whether a column is from a report. In a CSV file, that has lost its mark."""
        is_whole_report = list(column.index) == list(self.graph.labels)
        return bool(column.attrs.get(INDEX_HAS_IDS)) or is_whole_report

    def by_edge(self, mapping: Any, argument: str) -> list[Any]:
        values = [None] * len(self.edges.tails)
        for edge, value in zip(*split_mapping(mapping, argument), strict=True):
            for row in self.rows(edge, argument):
                values[row] = value
        return values

    def in_node_order(self, given: Any, argument: str) -> list[Any]:
        return self._spread(given, argument, self.graph.listed_nodes(), "nodes")

    def in_edge_order(self, given: Any, argument: str) -> list[Any]:
        listed: Sequence[int] = range(len(self.edges.tails))
        if self._is_networkx and nx.is_frozen(self._G):  # A view has its own order.
            listed = [self.rows(edge, "G")[0] for edge in self._G.edges]
        return self._spread(given, argument, listed, "edges")

    def _spread(
        self, given: Any, argument: str, listed: Sequence[int], things: str
    ) -> list[Any]:
        """Spread one value, or a sequence in the graph's own order, over the rows."""
        size = len(listed)
        if isinstance(given, str) or not np.iterable(given):
            return [given] * size
        values = as_list(given)
        if len(values) not in (1, size):
            self.graph.doubts.add(
                argument,
                f"{argument} has {len(values)} values for {size} {things}, and is "
                "repeated or cut to fit. Give one value for each, self-loops included.",
            )
        values = values or [None]
        return [values[place % len(values)] for place in np.argsort(listed).tolist()]
