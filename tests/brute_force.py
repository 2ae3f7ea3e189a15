"""Answers straight from the definitions. Nothing here imports the package."""

from fractions import Fraction
from functools import cache, partial
from itertools import combinations
from math import inf

import networkx as nx
import pytest


def exact(number):
    if number is None or number == inf:
        return inf
    return number if isinstance(number, int) else Fraction(str(number))


def subsets(nodes, smallest=0):
    """Yield the subsets in order of size."""
    nodes = list(nodes)
    for size in range(smallest, len(nodes) + 1):
        yield from map(frozenset, combinations(nodes, size))


def arcs_of(G):
    arcs = [(u, v, exact(c)) for u, v, c in G.edges(data="capacity")]
    if all(c is None for *_, c in G.edges(data="capacity")):
        arcs = [(u, v, 1) for u, v, _ in arcs]
    return arcs if G.is_directed() else arcs + [(v, u, c) for u, v, c in arcs]


def total(capacities):
    capacities = list(capacities)
    return inf if inf in capacities else sum(capacities)


class Cuts:
    """The capacity into and out of any set of nodes."""

    def __init__(self, G):
        self.nodes = frozenset(G)
        arcs = arcs_of(G)
        self.into = cache(
            lambda X: total(c for u, v, c in arcs if v in X and u not in X)
        )
        self.out_of = cache(
            lambda X: total(c for u, v, c in arcs if u in X and v not in X)
        )

    def is_deficient(self, X, k, l):
        """Demands are numbers, or dicts that give each node its own."""
        k, l = (
            max(exact(d.get(v, 0)) for v in X) if isinstance(d, dict) else exact(d)
            for d in (k, l)
        )
        return self.into(X) < k or self.out_of(X) < l

    def source_sets(self, k, l, existing=()):
        """Yield all source sets that contain `existing`, in order of size."""
        free = self.nodes - set(existing)
        deficient = [X for X in subsets(free, 1) if self.is_deficient(X, k, l)]
        for chosen in subsets(free):
            if all(X & chosen for X in deficient):
                yield chosen | set(existing)

    def optimum(self, k, l, existing=()):
        return len(next(self.source_sets(k, l, existing)))

    def connectivity(self, sources):
        sets = list(subsets(self.nodes - set(sources), 1))
        return tuple(
            min(map(cut, sets), default=inf) for cut in (self.into, self.out_of)
        )

    def best_connectivity(self, budget, direction, existing=()):
        pick = {"in": lambda kl: kl[0], "out": lambda kl: kl[1], "both": min}[direction]
        free = self.nodes - set(existing)
        return max(
            pick(self.connectivity({*chosen, *existing}))
            for chosen in combinations(free, min(budget, len(free)))
        )

    def solid_sets(self, direction="both"):
        cuts = {"in": [self.into], "out": [self.out_of]}.get(
            direction, [self.into, self.out_of]
        )
        return {
            Z
            for Z in subsets(self.nodes, 1)
            for cut in cuts
            if all(cut(X) > cut(Z) for X in subsets(Z, 1) if X != Z)
        }


def maximal(sets):
    sets = set(sets)
    return {X for X in sets if not any(X < Y for Y in sets)}


def check_certificate(G, certificate, k, l, existing=()):
    """Assert that the certificate proves that no fewer sources can do."""
    cuts, used = Cuts(G), set(existing)
    for source, nodes in certificate.items():
        assert source in nodes
        assert nodes <= cuts.nodes
        assert used.isdisjoint(nodes)
        assert cuts.is_deficient(frozenset(nodes), k, l)
        used |= nodes


def flow_network(G, sources, reverse=False):
    """Return a simple digraph in which the node "sources" feeds all sources."""
    H = nx.DiGraph()
    H.add_nodes_from([*G, "sources"])
    H.add_edges_from(("sources", s) for s in sources)
    for u, v, c in arcs_of(G):
        u, v = (v, u) if reverse else (u, v)
        H.add_edge(
            u, v, capacity=c + H.get_edge_data(u, v, {"capacity": 0})["capacity"]
        )
    return H


def flow_connectivity(G, sources):
    """Return (k, l) by one networkx flow for each node and direction."""
    networks = [flow_network(G, sources, reverse) for reverse in (False, True)]
    others = [v for v in G if v not in sources]
    return tuple(
        min((nx.maximum_flow_value(H, "sources", v) for v in others), default=inf)
        for H in networks
    )


def is_basic(tree, sets):
    return nx.is_tree(tree) and all(nx.is_connected(tree.subgraph(X)) for X in sets)


class LimitedCuts(Cuts):
    """Cuts where each node passes on, or takes in, at most its limit."""

    def __init__(self, G, limits):
        self.nodes, arcs = frozenset(G), arcs_of(G)

        def capacity(arcs, X):
            return total(
                min(
                    exact(limits.get(u)),
                    total(c for w, v, c in arcs if w == u and v in X),
                )
                for u in self.nodes - X
            )

        self.into = cache(partial(capacity, arcs))
        self.out_of = cache(partial(capacity, [(v, u, c) for u, v, c in arcs]))


def split_flow(G, sources, node, limits, reverse=False):
    """Return networkx's flow into a node, with every node split in two."""
    if node in sources:
        return inf
    H = nx.DiGraph()
    H.add_node("sources")
    H.add_edges_from(("sources", (s, "in")) for s in sources)
    H.add_weighted_edges_from(
        (((v, "in"), (v, "out"), exact(limits.get(v))) for v in G), "capacity"
    )
    for u, v, c in flow_network(G, (), reverse).edges(data="capacity"):
        H.add_edge((u, "out"), (v, "in"), capacity=c)
    try:
        return nx.maximum_flow_value(H, "sources", (node, "in"))
    except nx.NetworkXUnbounded:
        return inf


def is_rounded(number, expected):
    """Whether a result is the exact value, or that value as a float."""
    return exact(number) == expected or (
        isinstance(number, float) and number == pytest.approx(float(expected), 1e-15)
    )
