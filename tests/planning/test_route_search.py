"""The search for the cheapest route. CI runs this under sanitizers too."""

import random
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from nx_sourceloc.planning.routing._route_search import RouteSearch

from nx_sourceloc.planning.routing._finder import _RouteSearch


@pytest.mark.parametrize("unit", [1, 10**30], ids=["int64", "long"])
@pytest.mark.parametrize("search", [RouteSearch, _RouteSearch])
def test_equals_networkx_dijkstra(search, unit):
    """Each node is a site, and each pair has two offers. Node 0 lacks 5."""
    n, dtype = 12, np.int64 if unit == 1 else object
    for seed in range(60):
        rng = random.Random(seed)
        pairs = sorted(nx.gnm_random_graph(n, 18, seed).to_directed().edges)
        tails, heads = np.array(pairs, np.int32).T.copy()
        room = [rng.choice([0, 0, 2, 5]) for _ in pairs]
        spares = [0, *(rng.choice([0] * 9 + [4, 5]) for _ in range(n - 1))]
        gains = [rng.randint(0, 6) for _ in range(n + 2 * len(pairs))]
        prices = [rng.randint(1, 99) * (9 if x < n else 1) for x in range(len(gains))]

        G = nx.MultiDiGraph()
        G.add_nodes_from(["root", 0])
        G.add_weighted_edges_from(("root", v, 0) for v in range(n) if spares[v] == 5)
        G.add_weighted_edges_from(
            ("root", v, prices[v]) for v in range(n) if gains[v] > 4
        )
        for pair, ends in enumerate(pairs):
            G.add_weighted_edges_from([(*ends, 0)] * (room[pair] == 5))
            for offer in n + 2 * pair, n + 2 * pair + 1:
                if room[pair] + gains[offer] >= 5:
                    G.add_edge(*ends, weight=prices[offer])

        routes = search(
            np.searchsorted(tails, np.arange(n + 1)),
            heads,
            np.array([pairs.index((v, u)) for u, v in pairs]),
            2 * np.arange(len(pairs) + 1),
            n + np.arange(2 * len(pairs)),
            n,
            1e-9,
        ).run(
            0,
            5 * unit,
            np.array(room, dtype) * unit,
            np.array(spares, dtype) * unit,
            np.zeros(n, bool),
            np.array(gains, dtype) * unit,
            np.array(prices, float),
            np.inf,
            1,
        )
        assert len(routes) == nx.has_path(G, "root", 0)
        for origin, path, offers in routes:
            least = nx.dijkstra_path_length(G, "root", 0)
            assert sum(prices[offer] for offer in offers) == least
            nodes = [origin, *heads[path].tolist()]
            assert (list(pairwise(nodes)), nodes[-1]) == ([pairs[x] for x in path], 0)
