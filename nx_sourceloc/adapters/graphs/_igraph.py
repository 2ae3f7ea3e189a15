"""Reading igraph graphs."""

from array import array
from collections.abc import Callable, Iterable, Sequence, Set
from functools import cached_property
from itertools import repeat
from numbers import Number
from typing import Any

import igraph
import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.graphs._adapter import (
    Adapter,
    Edges,
    Graph,
    check_size,
    is_hashable,
    mask_error,
)
from nx_sourceloc.adapters.graphs._look_alikes import suggest_look_alike
from nx_sourceloc.adapters.graphs._tables import ListTable, Table
from nx_sourceloc.adapters.values._cells import (
    as_list,
    is_boolean,
    is_by_row_number,
    is_collection,
    is_column,
    is_mapping,
    is_series,
    is_whole,
    split_mapping,
)
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask


class _Ids(set[int]):
    """Vertices of a result, which are known to be ids though some name is an integer.

    In all else it is a plain set, and it is stored as one.
    """

    def __repr__(self) -> str:
        return repr(set(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return set, (list(self),)


def _is_a_result(nodes: Any) -> bool:
    """Whether this package returned these nodes, so that they are surely ids.

    A certificate is a plain dict, so only its values show where it came from.
    """
    if isinstance(nodes, dict):
        return all(isinstance(value, _Ids) for value in nodes.values())
    return isinstance(nodes, _Ids)


class IgraphAdapter(Adapter):
    has_edge_ids = True

    def __init__(self, graph: Graph) -> None:
        super().__init__(range(graph.vcount()))
        check_size(graph.ecount() * (1 if graph.is_directed() else 2), "arcs")
        self._graph, self._name_attribute = graph, "name"

    def is_directed(self) -> bool:
        return bool(self._graph.is_directed())

    def index(self, node: Any, argument: str) -> int:
        if isinstance(node, igraph.Vertex):
            if node.graph is not self._graph:
                raise nx.NodeNotFound(
                    f"Vertex {node.index} in {argument} belongs to another graph. Pass "
                    "a name or an id."
                )
            return int(node.index)
        if is_boolean(node):
            if not any(is_boolean(self._name(v)) for v in self._ids_named(node)):
                raise mask_error(argument, node)
        elif self._is_an_id(node):
            return self._index_of_id(int(node), argument)
        return self._index_of_name(node, argument)

    def find(self, node: Any) -> tuple[int, Any] | None:
        if isinstance(node, igraph.Vertex):
            return (node.index, node.index) if node.graph is self._graph else None
        if self._is_an_id(node):
            if int(node) not in self.labels:
                return None
            if self.names:
                self._index_of_id(int(node), "an edge or a failure")  # It may doubt.
            return int(node), int(node)
        matches = self._ids_named(node)
        if len(matches) != 1 or is_boolean(node) != is_boolean(self._name(matches[0])):
            return None
        return matches[0], self._name(matches[0])

    def _is_an_id(self, node: Any) -> bool:
        """A file turns ids into floats. But a float that only a name fits is that."""
        if not isinstance(node, float | np.floating):
            return is_whole(node)
        has_float_names = any(
            isinstance(self._name(v), float | np.floating)
            for v in self._ids_named(node)
        )
        return is_whole(node) and int(node) in self.labels and not has_float_names

    def own_index(self, label: Any, argument: str) -> int:
        is_id = isinstance(label, int) and 0 <= label < len(self)
        return int(label) if is_id else self.index(label, argument)

    def indices(self, nodes: Any, argument: str) -> list[int]:
        if _is_a_result(nodes):
            return [self.own_index(node, argument) for node in nodes]
        return super().indices(nodes, argument)

    def node_set(self, indices: Iterable[int]) -> set[Any]:
        nodes = super().node_set(indices)
        return _Ids(nodes) if self._has_numbers_as_names else nodes

    @cached_property
    def _has_numbers_as_names(self) -> bool:
        return any(isinstance(name, Number) for name in self.names or ())

    def _index_of_id(self, node: int, argument: str) -> int:
        """As in igraph, an integer is an id, even if it is also a name."""
        namesakes = [v for v in self._ids_named(node) if v != node]
        if 0 <= node < len(self) and not namesakes:
            return node
        remedy = f"To go by name, pass G.vs.find({self._name_attribute}_eq={node})."
        if not 0 <= node < len(self):
            raise nx.NodeNotFound(
                f"Vertex {show(node)} in {argument} is not in the graph: an integer is "
                f"an id, below {len(self):,}. "
                f"{remedy if namesakes else 'Check the id.'}"
            )
        self.doubts.add(
            "ids",
            f"{node} in {argument} is read as a vertex id, but is also the name of "
            f"vertex {namesakes[0]}. {remedy} To go by id, pass G.vs[{node}].",
        )
        return node

    def _index_of_name(self, name: Any, argument: str) -> int:
        matches = self._ids_named(name)
        if not matches:
            remedy = suggest_look_alike(name, self.names or ())
            raise nx.NodeNotFound(
                f"Vertex {show(name)} in {argument} is not in the graph. "
                f"{remedy or 'Pass a vertex id, a name or an igraph.Vertex.'}"
            )
        if len(matches) > 1:
            raise nx.NetworkXError(
                f"The name {show(name)} in {argument} is ambiguous: vertices "
                f"{show(matches)} have it. Use a vertex id."
            )
        return matches[0]

    @cached_property
    def names(self) -> Sequence[Any] | None:
        for attribute in ("name", "_nx_name"):
            if attribute in self._graph.vertex_attributes():
                names: list[Any] = self._graph.vs[attribute]
                if any(name is not None for name in names):
                    self._name_attribute = attribute
                    return names
        return None

    def _name(self, index: int) -> Any:
        return self.names[index] if self.names else None

    def _ids_named(self, name: Any) -> list[int]:
        return self._ids_by_name.get(name, []) if is_hashable(name) else []

    @cached_property
    def _ids_by_name(self) -> dict[Any, list[int]]:
        ids: dict[Any, list[int]] = {}
        for index, name in enumerate(self.names or ()):
            if name is not None and is_hashable(name):
                ids.setdefault(name, []).append(index)
        return ids

    def describe(self, index: int) -> str:
        name = self._name(index)
        return str(index) if name is None else f"{index} {show(name)}"

    def key_reader(
        self, keys: Sequence[Any]
    ) -> tuple[Sequence[Any], Callable[[Any, str], int]]:
        if self.names and len(self._ids_by_name) == len(self) <= len(keys):
            given = set(filter(is_hashable, keys))
            if given.issuperset(self.names) and not given.issuperset(self.labels):
                return self.names, self._index_of_name
        return self.labels, self.index

    def match(self, tree: Adapter) -> list[int]:
        if not isinstance(tree, IgraphAdapter):
            return super().match(tree)
        if not self.names or not tree.names or self.names == tree.names:
            return list(self.labels)
        return [self._index_of_name(name, "tree") for name in tree.names]

    def nodes(self) -> Table:
        return ListTable(
            "node",
            len(self),
            self.describe,
            self._attributes(),
            self.doubts,
            self._graph.vs,
        )

    def edges(self, *, once: bool = True) -> Edges:
        tails, heads = self._ends()
        describe = self.describe_edges(tails, heads)
        table = ListTable(
            "edge",
            len(tails),
            describe,
            self._attributes(),
            self.doubts,
            self._graph.es,
        )
        return Edges(tails, heads, table, two_way=not self.is_directed())

    def edge_labels(
        self, edges: Edges, rows: IntArray, is_reversed: Mask | None = None
    ) -> list[Any]:
        return list(rows.tolist())

    def edge_id(self, edge: Any) -> int | None:
        if isinstance(edge, igraph.Edge):
            return int(edge.index) if edge.graph is self._graph else None
        is_an_id = is_whole(edge) and 0 <= edge < self._graph.ecount()
        return int(edge) if is_an_id else None

    def _attributes(self) -> dict[Any, Any]:
        return {name: self._graph[name] for name in self._graph.attributes()}

    def make_tree(
        self, edges: Iterable[tuple[int, int]], *, has_attributes: bool
    ) -> Graph:
        vertices = self._graph.vs
        names = (
            x
            for x in vertices.attributes()
            if has_attributes or x == self._name_attribute
        )
        attributes = {name: vertices[name] for name in names}
        return igraph.Graph(len(self), list(edges), vertex_attrs=attributes)

    def is_attribute_name(self, value: object) -> bool:
        return isinstance(value, str | bytes) or not np.iterable(value)

    def values_in_node_order(self, values: Any, argument: str) -> list[Any] | None:
        if not (is_column(values) and is_collection(values)):
            return None
        listed = as_list(values)
        if len(listed) != len(self):
            raise nx.NetworkXError(
                f"{argument} has {len(listed)} values, but the graph has {len(self)} "
                "vertices. Give one value for each vertex, or a mapping for some."
            )
        return listed

    def values_in_edge_order(self, values: Any, argument: str) -> list[Any] | None:
        if isinstance(values, Set):
            raise nx.NetworkXError(
                f"{argument} must list its values in the order of the edge ids, got a "
                f"{type(values).__name__}. Pass a list, an array or a Series."
            )
        if is_mapping(values) and not self._is_column(values):
            return None
        size, listed = self._graph.ecount(), as_list(values)
        if len(listed) != size:
            raise nx.NetworkXError(
                f"{argument} has {len(listed)} values, but the graph has {size} edges. "
                "Give one value for each edge."
            )
        if not is_series(values):
            return listed
        by_id = dict(zip(*split_mapping(values, argument), strict=True))
        if by_id.keys() == set(range(size)):
            return [by_id[edge] for edge in range(size)]
        self.doubts.add(
            f"index of {argument}",
            f"The index of {argument}, {show(list(by_id))}, does not hold the edge "
            "ids, so its values are read in their order. Index it by edge id, or pass "
            "its .to_numpy().",
        )
        return listed

    def _is_column(self, values: Any) -> bool:
        """Whether a mapping is a Series that is meant to have a row for each edge."""
        if not is_series(values) or values.index.nlevels > 1:
            return False
        return len(values) >= self._graph.ecount() or is_by_row_number(values)

    def _ends(self) -> tuple[IntArray, IntArray]:
        """Return both ends of each edge; ``get_edgelist`` takes 130 bytes for one."""
        tails = np.full(self._graph.ecount(), len(self), np.int32)
        heads = np.zeros_like(tails)
        # An undirected edge turns up at both ends; igraph's source is the lower one.
        incidence = self._incidence(igraph.OUT)
        np.minimum.at(tails, *incidence)
        if self.is_directed():
            incidence = self._incidence(igraph.IN)
        np.maximum.at(heads, *incidence)
        return tails, heads

    def _incidence(self, mode: int) -> tuple[IntArray, IntArray]:
        """Return edge ids, and the vertex at which each was found."""
        edges = array("I")
        for incident in map(self._graph.incident, self.labels, repeat(mode)):
            edges.fromlist(incident)
        degrees = np.frombuffer(array("I", self._graph.degree(mode=mode)), np.uintc)
        vertices = np.arange(len(self), dtype=np.int32)
        return np.asarray(edges), np.repeat(vertices, degrees)
