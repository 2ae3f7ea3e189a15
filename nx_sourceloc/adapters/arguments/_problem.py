"""From a user's graph and arguments to what the core works on."""

import math
import sys
from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._columns import Quantity
from nx_sourceloc.adapters.arguments._edge_values import (
    EdgeValues,
    counting_remedy,
    ones,
    read_capacities,
)
from nx_sourceloc.adapters.arguments._node_values import (
    is_single,
    node_column,
    read_bounds,
)
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges, Graph, check_size
from nx_sourceloc.adapters.graphs._look_alikes import doubt_look_alikes
from nx_sourceloc.adapters.graphs._networkx import NetworkxAdapter
from nx_sourceloc.adapters.values._cells import is_mapping
from nx_sourceloc.adapters.values._numbers import (
    exact_ratio,
    joined,
    on_common_scale,
    single_number,
)
from nx_sourceloc.cuts._choice import FlowFunc, make_oracle
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Demands, Direction, Mask, Network
from nx_sourceloc.cuts._oracle import Oracle

DEMAND_NAMES = ("k", "l")


def adapt(graph: Graph, argument: str = "G") -> Adapter:
    if isinstance(graph, nx.Graph):
        return NetworkxAdapter(graph)
    # Whoever has an igraph graph has imported igraph; nobody else should pay for it.
    igraph = sys.modules.get("igraph")
    if igraph is not None and isinstance(graph, igraph.Graph):
        from nx_sourceloc.adapters.graphs._igraph import IgraphAdapter

        return IgraphAdapter(graph)
    raise nx.NetworkXError(
        "Build a graph, as with nx.DiGraph(edges) or nx.from_pandas_edgelist(table, "
        f"edge_attr=True). {argument} must be a networkx graph or an igraph.Graph, not "
        f"{type(graph).__name__}."
    )


class Problem:
    """A graph as a ``Network``, with the means to translate nodes and numbers."""

    edges: Edges
    """Each edge of the graph once. Kept only if ``keeps_edges`` is set."""
    is_open: Mask
    """Which of ``edges`` have a positive capacity."""

    def __init__(
        self,
        graph: Graph,
        capacity: EdgeValues,
        node_capacity: Any = None,
        *,
        keeps_edges: bool = False,
        weight: EdgeValues = None,
        exact_amount: Any = None,
    ) -> None:
        """Read a graph.

        ``weight`` names an attribute that is known to hold no capacities, and
        ``exact_amount`` is a number that the scale must be fine enough for.
        """
        self.graph = adapt(graph)
        names = self.graph.labels if isinstance(graph, nx.Graph) else self.graph.names
        doubt_look_alikes(names or [], self.graph.doubts)
        edges = self.graph.edges(once=keeps_edges or callable(capacity))
        given = read_capacities(self.graph, edges, capacity, weight)
        self._counts_edges_unasked = given is None
        numbers = given or ones(edges)
        if keeps_edges:
            self.edges = edges
            self.is_open = numbers.infinite | (numbers.integers != 0)
        tails, heads = edges.tails, edges.heads
        self.is_closed = np.zeros(len(self.graph), bool)
        if edges.two_way:
            check_size(2 * len(tails), "arcs")
            tails, heads = np.append(tails, heads), np.append(heads, tails)
            numbers = joined(numbers, numbers)
        if node_capacity is not None:
            check_size(max(len(tails), len(self.graph)) + len(self.graph), "arcs")
            limits = read_bounds(self.graph, node_capacity, "node_capacity")
            numbers = joined(numbers, limits)
            self.is_closed = (limits.integers == 0) & ~limits.infinite
        if exact_amount is not None:
            numbers, _ = on_common_scale(numbers, single_number(exact_amount, "cutoff"))
        self.scale = numbers.scale
        self.network = Network.from_arcs(
            len(self.graph),
            tails,
            heads,
            numbers.integers,
            numbers.infinite,
            is_undirected=not self.graph.is_directed(),
        )

    def oracle(self, flow_func: FlowFunc) -> Oracle:
        """End the reading: warn of what was doubtful, before the work begins."""
        oracle = make_oracle(self.network, flow_func)
        self.graph.doubts.warn()
        return oracle

    def amount(self, value: object, name: Callable[[], str] | str) -> int:
        """Translate an amount of flow. All above every finite cut are the same."""
        ratio = exact_ratio(value, name)
        if ratio is None:
            return self.network.infinity
        return min(self.scale.round_up(ratio), self.network.infinity)

    def fix_demands(self, k: object, l: object) -> Demands:
        """Translate ``k`` and ``l``, and forget the capacity that they cannot use."""
        if is_mapping(k) or is_mapping(l):
            raise nx.NetworkXError(
                "For a demand per node, use minimum_cost_source_location or "
                "is_source_set. Here k and l must be one number each."
            )
        into, out_of = self._demand(k, IN), self._demand(l, OUT)
        self.network = self.network.clamped(max(into, out_of))
        return self.network.demands(into, out_of)

    def fix_node_demands(self, k: object, l: object) -> tuple[IntArray, IntArray]:
        """Like ``fix_demands``, where each node may have its own."""
        into, out_of = self._node_demands(k, IN), self._node_demands(l, OUT)
        highest = max(into.max(initial=0), out_of.max(initial=0))
        self.network = self.network.clamped(int(highest))
        return into, out_of

    def _node_demands(self, given: object, direction: Direction) -> IntArray:
        dtype, argument = self.network.capacities.dtype, DEMAND_NAMES[direction]
        if is_single(given):
            demand = np.array(self._demand(given, direction), dtype)
            return np.broadcast_to(demand, len(self.graph))
        column = node_column(
            self.graph, given, argument, Quantity(f"demand {argument}", 0)
        )
        return np.array(
            [
                self._demand(x, direction, partial(column.subject, v))
                for v, x in enumerate(column.tidy())
            ],
            dtype,
        )

    def _demand(
        self, value: Any, direction: Direction, name: Callable[[], str] | None = None
    ) -> int:
        argument = DEMAND_NAMES[direction]
        demand = self.amount(value, name or f"The demand {argument}")
        if demand and self._counts_edges_unasked and len(self.network.tails):
            most = self._highest_degrees[direction]
            if value > most or value != int(value):
                self._counts_edges_unasked = False
                self.graph.doubts.add(
                    "capacity",
                    f"{counting_remedy('capacity')} No edge has a capacity, so "
                    f"{argument} counts paths, but {show(value)} is not a whole number "
                    f"up to the highest degree, {most}.",
                )
        return demand

    @cached_property
    def _highest_degrees(self) -> list[int]:
        network = self.network
        return [int(np.bincount(ends).max()) for ends in (network.heads, network.tails)]

    def flow_value(self, value: int) -> Any:
        """Translate the capacity of a cut back."""
        return math.inf if value >= self.network.infinity else self.scale.number(value)

    def mask(self, nodes: Iterable[Any], argument: str) -> Mask:
        return self.network.mask(self.graph.indices(nodes, argument))

    def nodes(self, mask: Mask) -> set[Any]:
        return set(self.graph.named(np.flatnonzero(mask).data))


def read_direction(
    direction: object, *, allow_both: bool = True
) -> tuple[Direction, ...]:
    choices: dict[str, tuple[Direction, ...]] = {"in": (IN,), "out": (OUT,)}
    if allow_both:
        choices["both"] = (IN, OUT)
    if not isinstance(direction, str) or direction not in choices:
        *first, last = map(repr, choices)
        raise nx.NetworkXError(
            f"direction must be {', '.join(first)} or {last}, got {show(direction)}."
        )
    return choices[direction]
