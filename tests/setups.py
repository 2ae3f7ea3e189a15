"""The ways to make one call: graph library, backend and oracle."""

from dataclasses import dataclass
from itertools import product

import igraph
import networkx as nx
from networkx.algorithms.flow import edmonds_karp

import nx_sourceloc as nxs
from tests.effort import scaled
from tests.judge import edge_numbers

FUNCTIONS = [name for name in nxs.__all__ if name.islower()]
ORACLES = {
    "kernel": None,
    "edmonds_karp": edmonds_karp,
    "maxflow": igraph.Graph.maxflow,
}


def to_igraph(G):
    edges = list(G.edges(data="capacity"))
    graph = igraph.Graph(len(G), [edge[:2] for edge in edges], directed=G.is_directed())
    graph.es["capacity"] = [capacity for *_, capacity in edges]
    if nx.is_weighted(G):
        graph.es["weight"] = [length for *_, length in G.edges(data="weight")]
    return graph


def with_edge_ids(G, survive):
    def convert(entry):
        ids = edge_numbers(G, [entry] if isinstance(entry, tuple) else entry)
        if isinstance(entry, tuple):
            return min(ids)
        # A list of two ids can look like the ends of an edge, and rightly warns.
        return set(ids) if len(ids) == 2 else type(entry)(ids)

    edges = survive.get("edge")
    return (
        survive | {"edge": list(map(convert, edges))}
        if isinstance(edges, list)
        else survive
    )


@dataclass(frozen=True)
class Setup:
    library: str
    backend: str | None
    oracle: str

    def __str__(self):
        return f"{self.library}-{self.backend}-{self.oracle}"

    def __call__(self, function, G, *args, **kwargs):
        """Call a function on a networkx graph with the nodes 0..n-1, or its twin."""
        graph = to_igraph(G) if self.library == "igraph" else G
        if self.library == "igraph" and isinstance(kwargs.get("survive"), dict):
            kwargs["survive"] = with_edge_ids(G, kwargs["survive"])
        flow_func = ORACLES[self.oracle]
        return function(
            graph, *args, flow_func=flow_func, backend=self.backend, **kwargs
        )

    def cases(self, most):
        """How many cases to run: the kernel is quick, the other oracles are not."""
        if self.oracle != "kernel" or self.backend:
            most //= 5
        elif self.library != "networkx":
            most //= 2
        # A few cases would not meet all that a test is about.
        return max(scaled(most), min(most, 20))


# A flow_func comes before the backend, so the backend goes without one.
SETUPS = [
    Setup(library, backend, oracle)
    for library, backend, oracle in product(
        ["networkx", "igraph"], [None, "igraph"], ORACLES
    )
    if backend is None or oracle == "kernel"
]
