"""What the rest of the package needs to know about a graph, whatever its library."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import Doubts, show
from nx_sourceloc.adapters.graphs._tables import Table
from nx_sourceloc.adapters.values._cells import (
    as_list,
    is_boolean,
    is_collection,
    is_mapping,
    is_series,
    refuse_table,
)
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import MAX_INDEX, Mask

Graph: TypeAlias = Any
"""A networkx graph or an ``igraph.Graph``. igraph has no type information."""


@dataclass(frozen=True)
class Edges:
    """Edges between numbered nodes, and their attributes."""

    tails: IntArray
    heads: IntArray
    table: Table
    two_way: bool
    """Whether each row stands for two opposite arcs."""
    keys: Callable[[], Sequence[Any]] | None = None
    """Lists what tells parallel edges apart, if the graph can have any."""

    def ends(self, row: int) -> frozenset[int]:
        """Return what an edge shares with its opposite and its parallel edges."""
        return frozenset([self.tails.item(row), self.heads.item(row)])

    def ends_and_key(self, row: int) -> tuple[frozenset[int], Any]:
        """Return what the two arcs of a pipe share."""
        return self.ends(row), self.keys()[row] if self.keys else None

    def arcs(self) -> tuple[IntArray, IntArray]:
        """Return tails and heads. Two-way edges come again, from head to tail."""
        if not self.two_way:
            return self.tails, self.heads
        check_size(2 * len(self.tails), "arcs")
        return np.append(self.tails, self.heads), np.append(self.heads, self.tails)


class Adapter(ABC):
    """A graph whose nodes are numbered ``0..n-1``. It never changes the graph."""

    has_edge_ids = False
    """Whether results name edges by their rows, and not by their ends."""

    def __init__(self, labels: Sequence[Any]) -> None:
        check_size(len(labels), "nodes")
        self.labels = labels
        """How results refer to each node."""
        self.doubts = Doubts()

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def names(self) -> Sequence[Any] | None:
        """What else the user calls each node, if the library has such a thing."""
        return None

    @abstractmethod
    def is_directed(self) -> bool: ...

    @abstractmethod
    def index(self, node: Any, argument: str) -> int:
        """Return the number of a node that the user passed in ``argument``."""

    @abstractmethod
    def find(self, node: Any) -> tuple[int, Any] | None:
        """Like ``index``, with None for what is no node.

        With the number comes the graph's own object for the name that was used.
        """

    def own_index(self, label: Any, argument: str) -> int:
        """Return the number of a node that came out of this package."""
        return self.index(label, argument)

    @abstractmethod
    def nodes(self) -> Table: ...

    @abstractmethod
    def edges(self, *, once: bool = True) -> Edges:
        """Read the edges. Unless ``once``, an undirected one may have two rows."""

    @abstractmethod
    def make_tree(
        self, edges: Iterable[tuple[int, int]], *, has_attributes: bool
    ) -> Graph:
        """Return an undirected graph of the user's library. It has all nodes."""

    def is_attribute_name(self, value: object) -> bool:
        """Whether an argument names an edge attribute, or else lists the values."""
        return is_hashable(value) and not is_mapping(value)

    def values_in_edge_order(self, values: Any, argument: str) -> list[Any] | None:
        """List a column that has one value for each edge. None if it names edges."""
        if is_mapping(values):
            return None
        raise nx.NetworkXError(
            "Only an igraph graph takes a column with one value per edge as "
            f"{argument}, got {show(values)}. Pass a mapping, as from "
            "dict(zip(G.edges, values)), or the name of an edge attribute."
        )

    def values_in_node_order(self, values: Any, argument: str) -> list[Any] | None:
        """List a column with one value for each node, if the library numbers them."""
        return None

    def edge_id(self, edge: Any) -> int | None:
        """Return the row of an edge that is named by an id, if the library has ids."""
        return None

    def listed_nodes(self) -> Sequence[int]:
        """Return the node numbers in the order in which the graph lists them."""
        return range(len(self))

    def edge_labels(
        self, edges: Edges, rows: IntArray, is_reversed: Mask | None = None
    ) -> list[Any]:
        """Return how results refer to some edges, or to their reverses."""
        ends = np.array([edges.tails[rows], edges.heads[rows]])
        if is_reversed is not None:
            ends[:, is_reversed] = ends[::-1, is_reversed]
        parts = [self.named(x) for x in ends.tolist()]
        if edges.keys:
            parts.append(map(edges.keys().__getitem__, rows.tolist()))
        return list(zip(*parts, strict=True))

    def match(self, tree: "Adapter") -> list[int]:
        """Return the numbers here of the nodes of a tree."""
        keys = tree.names or tree.labels
        _, index = self.key_reader(keys)
        return [index(key, "tree") for key in keys]

    def key_reader(
        self, keys: Sequence[Any]
    ) -> tuple[Sequence[Any], Callable[[Any, str], int]]:
        """Return what a mapping with these keys calls each node, and its ``index``."""
        return self.labels, self.index

    def indices(self, nodes: Any, argument: str) -> list[int]:
        """Return the numbers of a collection of nodes."""
        if not is_collection(nodes):
            raise nx.NetworkXError(
                f"{argument} must be a collection of nodes, got {show(nodes)}. Put a "
                "single node in a list."
            )
        refuse_table(nodes, argument)
        if hasattr(nodes, "to_pylist"):
            nodes = as_list(nodes)
        if is_mapping(nodes) and not is_series(nodes):
            if any(is_boolean(value) for _, value in nodes.items()):
                raise mask_error(argument, nodes)
            keys = list(nodes)
            _, index = self.key_reader(keys)
            return [index(key, argument) for key in keys]
        indices = [self.index(node, argument) for node in nodes]
        if len(indices) == len(self) > 2 and _are_bits(nodes, self.named(indices)):
            self.doubts.add(
                argument,
                f"{argument} has a 0 or 1 for each node, and is read as the nodes 0 "
                f"and 1. {_mask_remedy('nodes')}",
            )
        return indices

    def mask(self, nodes: Any, argument: str) -> Mask:
        marked = np.zeros(len(self), bool)
        marked[self.indices(nodes, argument)] = True
        return marked

    def nodes_in(self, mask: Mask) -> set[Any]:
        return self.node_set(np.flatnonzero(mask).data)

    def node_set(self, indices: Iterable[int]) -> set[Any]:
        """Return nodes for a result, which the user may pass back in."""
        return set(self.named(indices))

    def named(self, indices: Iterable[int]) -> Iterator[Any]:
        return map(self.labels.__getitem__, indices)

    def describe(self, index: int) -> str:
        """Name a node in a message."""
        return show(self.labels[index])

    def describe_edges(self, tails: IntArray, heads: IntArray) -> Callable[[int], str]:
        return lambda row: f"({self.describe(tails[row])}, {self.describe(heads[row])})"


def _mask_remedy(things: str) -> str:
    listed = "G" if things == "nodes" else "G.edges"
    in_igraph = "G.vs" if things == "nodes" else "G.es"
    return (
        f"In place of a mask, pass the {things} that it selects: "
        f"itertools.compress({listed}, mask) for a sequence ({in_igraph} in igraph), "
        "mask.index[mask] for a Series, or [v for v in mask if mask[v]] for a dict."
    )


def mask_error(
    argument: str, example: object, things: str = "nodes"
) -> nx.NetworkXError:
    return nx.NetworkXError(
        f"{argument} must hold {things}, but has booleans: {show(example)}. "
        f"{_mask_remedy(things)}"
    )


def _are_bits(given: Any, nodes: Iterable[Any]) -> bool:
    return hasattr(given, "__len__") and all(node in (0, 1) for node in nodes)


def is_hashable(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def check_size(count: int, things: str) -> None:
    if count > MAX_INDEX:
        raise nx.NetworkXError(
            f"The graph has {count:,} {things}; 32-bit indices allow {MAX_INDEX:,}. "
            "Solve the components one by one."
        )
