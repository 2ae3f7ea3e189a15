"""The way in for every graph."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import networkx as nx

from nx_sourceloc.adapters.graphs._adapter import Adapter, Graph
from nx_sourceloc.adapters.graphs._look_alikes import doubt_look_alikes
from nx_sourceloc.adapters.graphs._networkx import NetworkxAdapter


def is_graph(value: object) -> bool:
    """Tell whether a value is a graph of either library."""
    # Whoever has an igraph graph has imported igraph; nobody else should pay for it.
    igraph = sys.modules.get("igraph")
    return isinstance(value, (nx.Graph, igraph.Graph) if igraph else nx.Graph)


def adapt(graph: Graph, argument: str = "G") -> Adapter:
    """Return the adapter for a graph of either library."""
    if isinstance(graph, nx.Graph):
        return NetworkxAdapter(graph)
    if is_graph(graph):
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
    doubt_look_alikes(names or [], "node", graph.doubts)
    yield graph
    graph.doubts.warn()
