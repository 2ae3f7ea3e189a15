"""The one reader: from a user's graph and arguments to what the core works on."""

import math
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._columns import Quantity
from nx_sourceloc.adapters.arguments._demands import doubt_paths, read_demand
from nx_sourceloc.adapters.arguments._distances import Distances, read_distances
from nx_sourceloc.adapters.arguments._edge_values import (
    EdgeValues,
    counted_once,
    ones,
    read_capacities,
)
from nx_sourceloc.adapters.arguments._node_values import is_single, read_numbers
from nx_sourceloc.adapters.graphs._adapter import (
    Adapter,
    Edges,
    Graph,
    check_size,
    is_hashable,
)
from nx_sourceloc.adapters.graphs._look_alikes import doubt_look_alikes
from nx_sourceloc.adapters.graphs._networkx import NetworkxAdapter
from nx_sourceloc.adapters.values._cells import is_blank
from nx_sourceloc.adapters.values._numbers import (
    Scale,
    joined,
    on_common_scale,
    single_number,
)
from nx_sourceloc.core.checking._checker import Checker, Requirements
from nx_sourceloc.core.checking._node_demands import NodeDemands
from nx_sourceloc.core.checking._reach import Reach
from nx_sourceloc.cuts._choice import FlowFunc, make_oracle
from nx_sourceloc.cuts._network import Mask, Network, useful_arcs
from nx_sourceloc.cuts._oracle import Oracle


def adapt(graph: Graph, argument: str = "G") -> Adapter:
    if isinstance(graph, nx.Graph):
        return NetworkxAdapter(graph)
    # Whoever has an igraph graph has imported igraph; nobody else should pay for it.
    igraph = sys.modules.get("igraph")
    if igraph is not None and isinstance(graph, igraph.Graph):
        from nx_sourceloc.adapters.graphs._igraph import IgraphAdapter

        return IgraphAdapter(graph)
    raise nx.NetworkXError(
        f"{argument} must be a networkx graph or an igraph.Graph, not "
        f"{type(graph).__name__}. Build a graph, as with nx.DiGraph(edges) or "
        "nx.from_pandas_edgelist(table, edge_attr=True)."
    )


@contextmanager
def reading(G: Graph) -> Iterator[Adapter]:
    """Read all arguments within this block. At its end, one warning has all doubts."""
    graph = adapt(G)
    names = graph.labels if isinstance(G, nx.Graph) else graph.names
    doubt_look_alikes(names or [], graph.doubts)
    yield graph
    graph.doubts.warn()


@dataclass(frozen=True)
class Problem(Requirements):
    """The requirements of a call, with the means to name what comes of them."""

    graph: Adapter
    edges: Edges
    is_arc: Mask
    """Which of the edges, and then of their reverses, are arcs of the network."""
    scale: Scale
    asked: tuple[Sequence[Any], Sequence[Any]]
    """The numbers ``k`` and ``l`` as they were given: one for all, or one for each."""
    distances: Distances | None

    def oracle(self, flow_func: FlowFunc) -> Oracle:
        return make_oracle(self.network, flow_func)

    def checker(self, flow_func: FlowFunc) -> Checker:
        return Checker(self, self.oracle(flow_func))

    def flow_value(self, value: int) -> Any:
        """Translate the capacity of a cut back."""
        return math.inf if value >= self.network.infinity else self.scale.number(value)

    def edge_labels(self, arcs: Sequence[int]) -> list[Any]:
        """Name arcs of the network as results do."""
        places = np.flatnonzero(self.is_arc)[np.asarray(arcs, np.intp)]
        is_reversed, rows = np.divmod(places, len(self.edges.tails) or 1)
        return self.graph.edge_labels(self.edges, rows, is_reversed > 0)


def read_problem(
    graph: Adapter,
    capacity: EdgeValues,
    k: Any = 0,
    l: Any = 0,
    *,
    node_capacity: Any = None,
    survive: Any = None,
    max_distance: Any = None,
    weight: EdgeValues = None,
    exact_amount: Any = None,
) -> Problem:
    """Read the requirements. The scale will be fine enough for ``exact_amount``."""
    if not is_hashable(survive) or survive not in {None, "edge", "node"}:
        raise nx.NetworkXError(
            f"survive must be None, 'edge' or 'node', got {show(survive)}. For more "
            "than one failure, count disjoint paths with k and capacity=None."
        )
    is_distance_alone = k is None and is_single(l) and not is_blank(l) and not l
    if is_distance_alone and max_distance is None:
        raise nx.NetworkXError(
            "The call asks for nothing. Pass a demand as k or l, or a max_distance."
        )
    k = int(is_distance_alone) if k is None else k
    weight = None if max_distance is None else weight
    edges = graph.edges(once=callable(capacity) or callable(weight))
    with graph.doubts.muted(is_distance_alone):
        given = read_capacities(graph, edges, capacity, weight)
    if is_distance_alone:
        given = counted_once(given or ones(edges))
    numbers, (tails, heads) = given or ones(edges), edges.arcs()
    if edges.two_way:
        numbers = joined(numbers, numbers)
    is_arc = useful_arcs(tails, heads, numbers.integers, numbers.infinite)
    if node_capacity is not None:
        check_size(max(len(tails), len(graph)) + len(graph), "arcs")
        numbers = joined(
            numbers, read_numbers(graph, node_capacity, Quantity("node_capacity"))
        )
    if exact_amount is not None:
        numbers, _ = on_common_scale(numbers, single_number(exact_amount, "cutoff"))
    integers, infinite, scale = numbers
    network = Network.from_arcs(
        len(graph), tails, heads, integers, infinite, not graph.is_directed(), survive
    )

    into, out_of = (
        read_demand(graph, x, name, scale, network.infinity)
        for x, name in [(k, "k"), (l, "l")]
    )
    if given is None:
        doubt_paths(graph, network, into.asked, out_of.asked)
    network = network.clamped(max(into.highest, out_of.highest))
    demands = NodeDemands(network, into.amounts, out_of.amounts)
    distances, reaches = None, tuple[Reach, ...]()
    if max_distance is not None:
        distances = read_distances(graph, edges, is_arc, network, weight, capacity)
        bounds = read_numbers(graph, max_distance, Quantity("max_distance"))
        reaches = distances.reaches(bounds, demands)
        if not (reaches or bounds.infinite.all()):
            graph.doubts.add(
                "max_distance without effect",
                "max_distance has no effect, since no node that it bounds has a "
                "demand. Give those nodes a demand, or leave k out to ask for distance "
                "alone.",
            )
    asked = into.asked, out_of.asked
    return Problem(
        network, demands, reaches, graph, edges, is_arc, scale, asked, distances
    )
