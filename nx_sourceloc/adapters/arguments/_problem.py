"""The one reader: from a user's graph and arguments to what the core works on."""

import math
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._amounts import (
    Amounts,
    by_arc,
    clamped,
    limited_supplies,
    read_loads,
    total,
)
from nx_sourceloc.adapters.arguments._columns import Quantity
from nx_sourceloc.adapters.arguments._demands import (
    demand_quantity,
    doubt_paths,
    read_demand,
)
from nx_sourceloc.adapters.arguments._distances import (
    Distances,
    read_distances,
    read_reaches,
)
from nx_sourceloc.adapters.arguments._edge_values import (
    EdgeValues,
    counted_once,
    ones,
    read_capacities,
)
from nx_sourceloc.adapters.arguments._node_values import is_single, read_numbers
from nx_sourceloc.adapters.arguments._upgrades import (
    EdgeOffer,
    UpgradeArguments,
    read_edge_offer,
)
from nx_sourceloc.adapters.graphs._adapter import (
    Adapter,
    Edges,
    Graph,
    is_hashable,
)
from nx_sourceloc.adapters.graphs._look_alikes import doubt_look_alikes
from nx_sourceloc.adapters.graphs._networkx import NetworkxAdapter
from nx_sourceloc.adapters.values._cells import is_blank
from nx_sourceloc.adapters.values._numbers import (
    Scale,
    single_number,
)
from nx_sourceloc.cuts._choice import FlowFunc, make_oracle
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask, Network, useful_arcs
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._node_demands import NodeDemands
from nx_sourceloc.planning.checking._reach import Reach
from nx_sourceloc.planning.checking._requirements import Requirements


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
    edge_offer: EdgeOffer | None

    def oracle(self, flow_func: FlowFunc) -> Oracle:
        return make_oracle(self.network, flow_func)

    def checker(self, flow_func: FlowFunc) -> Checker:
        return Checker(self, self.oracle(flow_func))

    def flow_value(self, value: int) -> Any:
        """Translate the capacity of a cut back."""
        return math.inf if value >= self.network.infinity else self.scale.number(value)

    def edge_rows(self, arcs: Sequence[int] | IntArray) -> tuple[IntArray, Mask]:
        """Return the edge of each arc, and whether the arc runs against it."""
        places = np.flatnonzero(self.is_arc)[np.asarray(arcs, np.intp)]
        is_reversed, rows = np.divmod(places, len(self.edges.tails) or 1)
        return rows, is_reversed > 0

    def edge_labels(self, arcs: Sequence[int]) -> list[Any]:
        """Name arcs of the network as results do."""
        return self.graph.edge_labels(self.edges, *self.edge_rows(arcs))


def read_problem(
    graph: Adapter,
    capacity: EdgeValues,
    k: Any = 0,
    l: Any = 0,
    *,
    load: Any = None,
    supply: Any = None,
    node_capacity: Any = None,
    survive: Any = None,
    max_distance: Any = None,
    weight: EdgeValues = None,
    upgrade: UpgradeArguments | None = None,
    exact_amount: Any = None,
    one_row_an_edge: bool = False,
) -> Problem:
    """Read the requirements. The scale will be fine enough for ``exact_amount``."""
    is_distance_alone = _asks_for_no_flow(k, l, load, survive, max_distance)
    k = int(is_distance_alone) if k is None else k
    weight = None if max_distance is None else weight
    is_called = callable(capacity) or callable(weight)
    edges = graph.edges(once=one_row_an_edge or is_called or upgrade is not None)
    with graph.doubts.muted(is_distance_alone):
        given, hidden = read_capacities(graph, edges, capacity, weight)
    widest = today = given or ones(edges)
    if offer := upgrade and read_edge_offer(
        graph, edges, today, hidden, capacity, upgrade
    ):
        widest = offer.widest
    if is_distance_alone:
        widest, today = counted_once(widest), counted_once(today)

    finer = [] if exact_amount is None else [single_number(exact_amount, "cutoff")]
    if load is not None:  # A report adds the two up.
        finer.append(read_numbers(graph, k, demand_quantity("k"), "k"))
    amounts = Amounts(
        by_arc(graph, edges, widest, node_capacity),
        by_arc(graph, edges, today) if offer else None,
        None if load is None else read_loads(graph, load),
        None if supply is None else read_numbers(graph, supply, Quantity("supply")),
    ).on_one_scale(*finer)
    (integers, infinite, scale), (tails, heads) = amounts.widest, edges.arcs()
    is_arc = useful_arcs(tails, heads, integers[: len(tails)], infinite[: len(tails)])
    all_load, is_undirected = total(amounts.loads), not graph.is_directed()
    besides = all_load + total(amounts.supplies) + total(amounts.today)
    network = Network.from_arcs(
        len(graph), tails, heads, integers, infinite, is_undirected, survive, besides
    )

    into = read_demand(graph, k, "k", scale, network.infinity - all_load)
    out_of = read_demand(graph, l, "l", scale, network.infinity)
    if given is None and not (offer or is_distance_alone):
        drawn = set(amounts.loads.integers.tolist()) if amounts.loads else ()
        doubt_paths(
            graph, network, into.asked, out_of.asked, [*map(scale.number, drawn)]
        )
    network = network.clamped(max(all_load + into.highest, out_of.highest))
    if all_load or (offer and not is_undirected):
        network = replace(network, directions_differ=True)
    loads = clamped(amounts.loads, network) if amounts.loads and all_load else None
    demands = NodeDemands(network, into.amounts, out_of.amounts, loads)
    supplies, upgrades = limited_supplies(amounts.supplies, network), None
    if offer and amounts.today:
        upgrades = offer.by_arc(
            edges, is_arc, clamped(amounts.today, network), len(graph)
        )

    distances, reaches = None, tuple[Reach, ...]()
    if max_distance is not None:
        is_unbuilt = upgrades.today == 0 if upgrades else False
        distances = read_distances(
            graph, edges, is_arc, network, weight, capacity, is_unbuilt
        )
        reaches = read_reaches(graph, distances, max_distance, demands)
    asked = into.asked, out_of.asked
    return Problem(
        network,
        demands,
        reaches,
        supplies,
        upgrades,
        graph,
        edges,
        is_arc,
        scale,
        asked,
        distances,
        offer,
    )


def _asks_for_no_flow(
    k: Any, l: Any, load: Any, survive: Any, max_distance: Any
) -> bool:
    """Also refuse a call that asks for nothing, or for an unknown kind of failure."""
    if not is_hashable(survive) or survive not in {None, "edge", "node"}:
        raise nx.NetworkXError(
            f"survive must be None, 'edge' or 'node', got {show(survive)}. For more "
            "than one failure, count disjoint paths with k and capacity=None."
        )
    if k is not None or load is not None or not is_single(l) or is_blank(l) or l:
        return False
    if max_distance is None:
        raise nx.NetworkXError(
            "The call asks for nothing. Pass k or l, or a load or max_distance if the "
            "function takes one."
        )
    return True
