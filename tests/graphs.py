"""Seeded graphs for the tests. All have the nodes 0..n-1."""

import json
import random
from math import inf
from pathlib import Path

import networkx as nx


def from_arcs(n, arcs, kind=nx.MultiDiGraph):
    G = kind()
    G.add_nodes_from(range(n))
    G.add_weighted_edges_from(arcs, weight="capacity")
    return G


def lopsided(rng, n):
    """A tree with wide arcs one way and narrow arcs back, and a few more arcs.

    Unlike plain random digraphs, these often defeat a greedy choice.
    """
    nodes = rng.sample(range(n), n)
    arcs = []
    for i in range(1, n):
        parent = rng.choice(nodes[: rng.randint(1, i)])
        arcs.append((parent, nodes[i], rng.randint(4, 16)))
        arcs.append((nodes[i], parent, rng.randint(1, 4)))
    for _ in range(rng.randint(0, n // 2)):
        arcs.append((rng.randrange(n), rng.randrange(n), rng.randint(1, 6)))
    G = from_arcs(n, arcs)
    return G.reverse() if rng.random() < 0.5 else G


def untidy(rng, n):
    """Any graph class, with loops, parallel edges, zero and infinite capacities."""
    kind = rng.choice([nx.Graph, nx.DiGraph, nx.MultiGraph, *[nx.MultiDiGraph] * 3])
    capacities = [0, inf, None, *range(1, 10)]
    arcs = [
        (rng.randrange(n), rng.randrange(n), rng.choice(capacities))
        for _ in range(rng.randint(0, 4 * n))
    ]
    if all(
        capacity is None
        for *_, capacity in from_arcs(n, arcs, kind).edges(data="capacity")
    ):
        arcs = [(u, v, 1) for u, v, _ in arcs]  # The same, without a warning.
    return from_arcs(n, arcs, kind)


def small_cases(count, largest=7, seed=0):
    """Yield a graph and a random generator, `count` times."""
    for index in range(count):
        rng = random.Random(f"{seed} {index}")
        yield (
            rng.choice([lopsided, lopsided, untidy, untidy, uneven_path])(
                rng, rng.randint(1, largest)
            ),
            rng,
        )


def some_demands(rng):
    return rng.choice([0, inf, *range(1, 14)]), rng.choice([0, 0, 0, 0, inf, *range(9)])


def some_nodes(rng, G):
    return set(rng.sample(list(G), min(len(G), rng.choice([0, 0, 1, 2]))))


def greedy_traps():
    """Yield (G, k, l, optimum) where dropping sources greedily tends to fail."""
    for line in (Path(__file__).parent / "data/greedy_traps.jsonl").read_text().split():
        trap = json.loads(line)
        yield from_arcs(trap["n"], trap["arcs"]), trap["k"], trap["l"], trap["optimum"]


def star(leaves, k, decoys=False):
    """The paper's example, with exponentially many minimal deficient sets.

    Decoys are partners that give each leaf more capacity than the hub 0 has.
    """
    G = nx.DiGraph()
    for leaf in range(1, leaves + 1):
        G.add_edge(0, leaf, capacity=k)
        G.add_edge(leaf, 0, capacity=1)
    if decoys:
        for leaf in range(1, leaves + 1):
            G.add_edge(leaf, leaves + leaf, capacity=10 * k * leaves)
            G.add_edge(leaves + leaf, leaf, capacity=10 * k * leaves)
    return G


def rescale(G, convert):
    """Apply a function to every finite capacity."""
    for *_, data in G.edges(data=True):
        if data["capacity"] not in (None, inf):
            data["capacity"] = convert(data["capacity"])


def knapsack_star(leaves):
    """Return G, k and costs: to serve the hub 0 from leaves is to fill a knapsack."""
    rng, k = random.Random(0), 5 * leaves
    G = star(leaves, k)
    for leaf in range(1, leaves + 1):
        G[leaf][0]["capacity"] = rng.randint(1, 100)
    return G, k, {leaf: rng.randint(1, 100) for leaf in range(1, leaves + 1)}


def uneven_path(rng, n):
    """Independent capacities in the two directions make solid sets cross."""
    capacities = [0, inf, *range(1, rng.choice([10, 100]))]
    arcs = [(v + a, v + b) for v in range(n - 1) for a, b in [(0, 1), (1, 0)]]
    return from_arcs(n, [(u, v, rng.choice(capacities)) for u, v in arcs])


def some_limits(rng, G):
    """Node capacities: none, one for all nodes, or uneven ones with gaps."""
    return rng.choice(
        [
            {},
            dict.fromkeys(G, rng.randint(1, 3)),
            {v: rng.choice([0, inf, *range(1, 9)]) for v in G if rng.random() < 0.8},
        ]
    )


def town(seed, n=40):
    """A network that is too large to enumerate, with tight loads."""
    G, rng = (
        nx.connected_watts_strogatz_graph(n, 4, 0.3, seed=seed),
        random.Random(seed),
    )
    G = G.to_directed() if seed % 2 else G
    nx.set_edge_attributes(G, {e: rng.randint(1, 14) for e in G.edges}, "capacity")
    options = {
        "k": {v: rng.choice([0, 0, 2, 5]) for v in G},
        "load": {v: rng.randint(0, 3) for v in G},
        "supply": {v: rng.randint(10, 30) for v in G if rng.random() < 0.8},
        "survive": [None, "edge", "node"][seed % 3],
    }
    return G, rng.sample(list(G), 4), options, rng
