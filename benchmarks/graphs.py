"""Seeded networks with about n nodes, numbered from 0."""

import math
import random
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any, TypeAlias

import igraph
import networkx as nx
import numpy as np
import topohub

Graph: TypeAlias = "nx.DiGraph[Any]"
Draw = Callable[[random.Random], Any]


def uniform(rng: random.Random) -> int:
    return rng.randint(1, 100)


def from_arcs(arcs: Iterable[tuple[int, int, Any]]) -> Graph:
    G: Graph = nx.DiGraph()
    G.add_weighted_edges_from(arcs, weight="capacity")
    return G


def two_way(edges: Iterable[tuple[int, int]], forth: Draw, back: Draw) -> Graph:
    rng = random.Random(0)
    return from_arcs(
        arc for u, v in edges for arc in [(u, v, forth(rng)), (v, u, back(rng))]
    )


def constant(capacity: int) -> Draw:
    return lambda rng: capacity


def grid(n: int, draw: Draw = uniform) -> Graph:
    side = math.isqrt(n)
    edges = igraph.Graph.Lattice([side, side], circular=False).get_edgelist()
    return two_way(edges, draw, draw)


def ring(n: int) -> Graph:
    return two_way(pairwise([*range(n), 0]), constant(1), constant(1))


def random_digraph(n: int, degree: int = 10, draw: Draw = uniform) -> Graph:
    rng = random.Random(0)
    G = nx.gnm_random_graph(n, degree * n, seed=0, directed=True)
    for *_, data in G.edges(data=True):
        data["capacity"] = draw(rng)
    return G


def random_igraph(n: int, degree: int = 10) -> igraph.Graph:
    rng = np.random.default_rng(0)
    graph = igraph.Graph(n, rng.integers(n, size=(degree * n, 2)), directed=True)
    graph.es["capacity"] = rng.integers(1, 101, degree * n).tolist()
    return graph


def one_way(n: int, closed: bool = False) -> Graph:
    nodes = [*range(n), 0] if closed else range(n)
    return from_arcs((u, v, 1) for u, v in pairwise(nodes))


def path(n: int, forth: Callable[[int], int], back: Callable[[int], int]) -> Graph:
    return from_arcs(
        arc for v in range(n - 1) for arc in [(v, v + 1, forth(v)), (v + 1, v, back(v))]
    )


def tree(n: int, wide: int, children: int | None) -> Graph:
    """Wide arcs lead down and unit arcs up. With no number of children, random."""
    rng = random.Random(0)
    edges = (
        ((v - 1) // children if children else rng.randrange(v), v) for v in range(1, n)
    )
    return two_way(edges, constant(wide), constant(1))


def broom(n: int) -> Graph:
    """Many narrow bristles, each two arcs long, lead into one long, wide handle."""
    third = n // 3
    arcs = [(v, v + 1, third) for v in range(third - 1)]
    for v in range(third, 2 * third):
        arcs += [(v + third, v, third), (v, 0, 1)]
    return from_arcs(arcs)


def scale_free(n: int) -> Graph:
    return two_way(nx.barabasi_albert_graph(n, 3, seed=0).edges, uniform, uniform)


def complete(n: int) -> Graph:
    return from_arcs((u, v, 1) for u in range(n) for v in range(n) if u != v)


def band(n: int, width: int) -> Graph:
    """A ring in which each node has unit arcs to the next ``width`` nodes."""
    return from_arcs((v, (v + i) % n, 1) for v in range(n) for i in range(1, width + 1))


def opposed_path(n: int) -> Graph:
    """Capacities rise along both directions, which makes every stretch solid."""
    return path(n, lambda v: v + 1, lambda v: n - v)


def backbone(key: str) -> "nx.Graph[Any]":
    G: nx.Graph[Any] = nx.node_link_graph(topohub.get(key), edges="edges")
    nx.set_edge_attributes(G, 1, "capacity")
    return G


def roads(n: int) -> Graph:
    """Near points are joined by arcs from a few capacity classes, one of them huge."""
    random.seed(0)  # igraph draws from Python's generator.
    edges = igraph.Graph.GRG(n, math.sqrt(5 / (math.pi * n))).get_edgelist()

    def draw(rng: random.Random) -> int:
        return rng.choice([600, 900, 900, 1800, 2400, 999_999])

    return two_way(edges, draw, draw)


def ladder(n: int) -> Graph:
    edges = igraph.Graph.Lattice([2, n // 2], circular=False).get_edgelist()
    return two_way(edges, uniform, uniform)


def opposed_ladder(n: int) -> Graph:
    """Two opposed paths side by side, joined by wide rungs."""
    half = n // 2
    G = nx.disjoint_union(opposed_path(half), opposed_path(half))
    for v in range(half):
        G.add_edges_from([(v, v + half), (v + half, v)], capacity=10 * n)
    return G


def ring_of_towns(n: int, spread: int = 10, closed: bool = True) -> Graph:
    """Cliques of ten in a ring or a row, with another capacity in each direction."""
    rng, G = random.Random(1), nx.ring_of_cliques(n // 10, 10)
    if not closed:
        G.remove_edges_from([(u, v) for u, v in G.edges if abs(u - v) > n // 2])
    least = 5 * spread
    arcs = G.to_directed().edges
    return from_arcs((u, v, rng.randint(least, least + spread)) for u, v in arcs)


def has_attribute(G: "nx.Graph[Any]", name: str | None) -> bool:
    return all(name in data for *_, data in G.edges(data=True))


def water() -> tuple["nx.MultiGraph[str]", list[str]]:
    """Return WNTR's ky4, in liters a second at 1.5 m/s, and its tanks and reservoir."""
    from wntr.library import model_library

    model, G = model_library.get_model("ky4"), nx.MultiGraph()
    for _, link in model.links():
        liters = round(1500 * math.pi * getattr(link, "diameter", 1) ** 2 / 4, 1)
        G.add_edge(link.start_node_name, link.end_node_name, capacity=liters)
    return G, model.tank_name_list + model.reservoir_name_list


def leaf_spine(n: int) -> "nx.Graph[int]":
    rng, G = random.Random(0), nx.complete_bipartite_graph(4, n)
    for *_, data in G.edges(data=True):
        data["capacity"] = uniform(rng)
    return G


def few_hubs(n: int) -> Graph:
    """Each leaf has arcs to and from three of ten hubs."""
    rng = random.Random(0)
    edges = [(v, hub) for v in range(10, n) for hub in rng.sample(range(10), 3)]
    return two_way(edges, uniform, uniform)


def rising_wheel(n: int) -> "nx.Graph[int]":
    G = nx.wheel_graph(n)
    for u, v, data in G.edges(data=True):
        data["capacity"] = 1 + min(u, v)
    return G


def markov_chain(n: int) -> "nx.DiGraph[int]":
    """The capacities out of each node add up to 1, which makes the solid sets huge."""
    G, rng = nx.barabasi_albert_graph(n, 3, seed=0).to_directed(), random.Random(0)
    weights = {edge: rng.randint(1, 1000) for edge in G.edges}
    for u, v, data in G.edges(data=True):
        data["capacity"] = weights[u, v] / sum(weights[u, w] for w in G[u])
    return G
