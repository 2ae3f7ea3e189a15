"""From a user's graph and arguments to what the core works on."""

import math
import sys
from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._adapter import Adapter, Graph, check_size
from nx_sourceloc.adapters._columns import Quantity
from nx_sourceloc.adapters._edge_values import (
    COUNTING_REMEDY,
    EdgeValues,
    ones,
    read_capacities,
)
from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters._networkx import NetworkxAdapter
from nx_sourceloc.adapters._node_values import is_single, node_column
from nx_sourceloc.adapters._numbers import exact_ratio
from nx_sourceloc.cuts._choice import FlowFunc, make_oracle
from nx_sourceloc.cuts._network import (
    IN,
    OUT,
    Demands,
    Direction,
    IntArray,
    Mask,
    Network,
)
from nx_sourceloc.cuts._oracle import Oracle

_DEMAND_NAMES = ("k", "l")


def adapt(graph: Graph, argument: str = "G") -> Adapter:
    if isinstance(graph, nx.Graph):
        return NetworkxAdapter(graph)
    # Whoever has an igraph graph has imported igraph; nobody else should pay for it.
    igraph = sys.modules.get("igraph")
    if igraph is not None and isinstance(graph, igraph.Graph):
        from nx_sourceloc.adapters._igraph import IgraphAdapter

        return IgraphAdapter(graph)
    raise nx.NetworkXError(
        f"{argument} must be a networkx graph or an igraph.Graph, "
        f"not {type(graph).__name__}. Build one, as with nx.DiGraph(edges) or "
        "nx.from_pandas_edgelist(table, edge_attr=True)."
    )


class Problem:
    """A graph as a ``Network``, with the means to translate nodes and numbers."""

    def __init__(self, graph: Graph, capacity: EdgeValues) -> None:
        self.graph = adapt(graph)
        edges = self.graph.edges(once=callable(capacity))
        numbers = read_capacities(self.graph, edges, capacity)
        self._counts_edges_unasked = numbers is None
        capacities, unlimited, self._scale = numbers or ones(edges)
        tails, heads = edges.tails, edges.heads
        if edges.two_way:
            check_size(2 * len(tails), "arcs")
            tails, heads = np.append(tails, heads), np.append(heads, tails)
            capacities, unlimited = np.tile(capacities, 2), np.tile(unlimited, 2)
        self.network = Network.from_arcs(
            len(self.graph), tails, heads, capacities, unlimited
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
        return min(self._scale.round_up(ratio), self.network.infinity)

    def fix_demands(self, k: object, l: object) -> Demands:
        """Translate ``k`` and ``l``, and forget the capacity that they cannot use."""
        into, out_of = self._demand(k, IN), self._demand(l, OUT)
        self.network = self.network.clamped(max(into, out_of))
        return self.network.demands(into, out_of)

    def fix_node_demands(self, k: object, l: object) -> tuple[IntArray, IntArray]:
        """Like ``fix_demands``, where each node may have its own."""
        into, out_of = self._node_demands(k, IN), self._node_demands(l, OUT)
        self.network = self.network.clamped(int(np.append(into, out_of).max(initial=0)))
        return into, out_of

    def _node_demands(self, given: object, direction: Direction) -> IntArray:
        dtype, argument = self.network.capacities.dtype, _DEMAND_NAMES[direction]
        if is_single(given):
            return np.full(len(self.graph), self._demand(given, direction), dtype)
        quantity = Quantity(f"demand {argument}", "0")
        column = node_column(self.graph, given, argument, quantity)
        return np.array(
            [
                0
                if x is None
                else self._demand(x, direction, partial(column.subject, v))
                for v, x in enumerate(column.tidy(self.graph.doubts))
            ],
            dtype,
        )

    def _demand(
        self, value: Any, direction: Direction, name: Callable[[], str] | None = None
    ) -> int:
        argument = _DEMAND_NAMES[direction]
        demand = self.amount(value, name or f"The demand {argument}")
        if self._counts_edges_unasked and len(self.network.tails):
            most = self._highest_degrees[direction]
            if demand > most or demand != value:
                self._counts_edges_unasked = False
                self.graph.doubts.add(
                    "counting",
                    f"No edge has a capacity, so {argument} counts paths, but "
                    f"{show(value)} is not a whole number up to the highest degree, "
                    f"{most}. {COUNTING_REMEDY}",
                )
        return demand

    @cached_property
    def _highest_degrees(self) -> list[int]:
        network = self.network
        return [int(np.bincount(ends).max()) for ends in (network.heads, network.tails)]

    def flow_value(self, value: int) -> Any:
        """Translate the capacity of a cut back."""
        return math.inf if value >= self.network.infinity else self._scale.number(value)

    def mask(self, nodes: Iterable[Any], argument: str) -> Mask:
        return self.network.mask(self.graph.indices(nodes, argument))

    def nodes(self, mask: Mask) -> set[Any]:
        return set(self.graph.named(np.flatnonzero(mask).data))


def read_direction(direction: object) -> tuple[Direction, ...]:
    choices: dict[str, tuple[Direction, ...]]
    choices = {"in": (IN,), "out": (OUT,), "both": (IN, OUT)}
    if not isinstance(direction, str) or direction not in choices:
        raise nx.NetworkXError(
            f"direction must be 'in', 'out' or 'both', got {show(direction)}."
        )
    return choices[direction]
