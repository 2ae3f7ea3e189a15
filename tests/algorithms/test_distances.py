import math
import random
from fractions import Fraction
from itertools import count, product
from types import SimpleNamespace

import igraph
import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.core.covering import _cut_generation
from tests import graphs
from tests.brute_force import LimitedCuts, exact

cheapest = nxs.minimum_cost_source_location


def floyd_warshall(G):
    far = {(u, v): 0 if u == v else math.inf for u in G for v in G}
    for u, v, data in G.edges(data=True):
        if data.get("capacity") != 0:
            for ends in [(u, v)] if G.is_directed() else [(u, v), (v, u)]:
                far[ends] = min(far[ends], exact(data.get("weight", 1)))
    for w, u, v in product(G, repeat=3):
        far[u, v] = min(far[u, v], far[u, w] + far[w, v])
    return far


def is_near(far, sources, k, l, bounds):
    return all(
        any(far[(s, v)[::step]] <= exact(bound) for s in sources)
        for v, bound in bounds.items()
        for demand, step in [(k.get(v), 1), (l.get(v), -1)]
        if demand
    )


@pytest.mark.parametrize("convert", [lambda G: G, igraph.Graph.from_networkx])
@pytest.mark.thorough
def test_equals_enumeration(convert):
    tighter = 0
    for G, rng in graphs.small_cases(150):
        number = rng.choice([int, lambda x: x / 10, lambda x: Fraction(x, 3)])
        for *_, data in G.edges(data=True):
            if rng.random() < 0.9:
                data["weight"] = number(rng.randint(0, 5))
        k, l = ({v: rng.choice([0, *most]) for v in G} for most in ([1, 1, 3], [0, 1]))
        bounds = {v: number(rng.randint(0, 8)) for v in G if rng.random() < 0.8}
        limits, far = graphs.some_limits(rng, G), floyd_warshall(G)
        cost, existing = {v: rng.randint(0, 9) for v in G}, graphs.some_nodes(rng, G)
        sites = {v for v in G if rng.random() < 0.9} | existing
        by_flow = list(LimitedCuts(G, limits).source_sets(k, l, existing))
        feasible = [S for S in by_flow if is_near(far, S, k, l, bounds)]
        tighter += len(feasible) < len(by_flow)

        graph, options = convert(G), {"max_distance": bounds, "node_capacity": limits}
        for S in by_flow[:3]:
            assert nxs.is_source_set(graph, S, k, l, **options) is (S in feasible)
        options |= {"cost": cost, "candidates": sites, "existing": existing}
        costs = [sum(cost[v] for v in S - existing) for S in feasible if sites >= S]
        if not costs:
            with pytest.raises(nx.NetworkXUnfeasible):
                cheapest(graph, k, l, **options)
            continue
        plan = cheapest(graph, k, l, **options)
        assert plan.sources in feasible
        assert plan.cost == plan.lower_bound == min(costs)
    assert tighter > 30


def test_lengths_are_exact():
    G = nx.DiGraph([(0, 1, {"weight": 0.1}), (1, 2, {"weight": 0.2})])
    assert nxs.is_source_set(G, [0], 1, max_distance=0.3)
    nx.set_edge_attributes(G, 10**20, "weight")
    assert not nxs.is_source_set(G, [0], 1, max_distance=2 * 10**20 - 1)


@pytest.mark.parametrize(
    ("weight", "farthest"),
    [
        ("KM", 3),
        (None, 2),
        (lambda u, v, data: 2 * float(data.get("km", 1)), 6),
        (
            lambda u, v, edges: (
                min(float(e["km"]) for e in edges.values()) if u == 0 else 0
            ),
            2,
        ),
        (lambda u, v, data: None if data.get("km") == "2" else 4 * len(data), 4),
    ],
)
def test_forms_of_weight(weight, farthest):
    G = nx.MultiDiGraph([(0, 1, {"km": 7}), (0, 1, {"km": "2"}), (1, 2)])
    options = {"capacity": None, "weight": weight}
    assert nxs.is_source_set(G, [0], 1, max_distance=farthest, **options)
    assert not nxs.is_source_set(G, [0], 1, max_distance=farthest - 0.5, **options)


def test_doubtful_lengths():
    G = nx.DiGraph([(0, 1, {"km": 7}), (1, 2, {"km": math.nan})])
    with pytest.warns(nxs.InputWarning, match="No edge has a weight.*'km'"):
        assert nxs.is_source_set(G, [0], 1, capacity=None, max_distance=2)
    with pytest.warns(nxs.InputWarning, match="^The length of 1 edge is blank[^\n]*$"):
        assert nxs.is_source_set(G, [0], 1, weight="km", max_distance=8)
    with pytest.raises(nx.NetworkXError, match="attribute 'miles'"):
        nxs.is_source_set(G, [0], 1, weight="miles", max_distance=8)


def test_nodes_out_of_reach_are_named():
    with pytest.raises(nx.NetworkXUnfeasible, match=r"2 nodes .* max_distance: 3, 4\."):
        cheapest(nx.path_graph(5), 1, cost=None, candidates=[0], max_distance=2)


def test_every_moment_of_running_out_of_time_is_honest(monkeypatch):
    G, rng = nx.cycle_graph(15), random.Random(0)
    options = {"max_distance": 2, "candidates": rng.sample(range(15), 12), "cost": None}
    least, costs = cheapest(G, 2, **options).cost, set()
    for looks in range(0, 90, 2):
        ticks = count()
        clock = SimpleNamespace(
            monotonic=lambda t=ticks, n=looks: math.inf if next(t) >= n else 0
        )
        monkeypatch.setattr(_cut_generation, "time", clock)
        plan = cheapest(G, 2, time_limit=1000, **options)
        assert nxs.is_source_set(G, plan.sources, 2, max_distance=2)
        assert plan.lower_bound <= least <= plan.cost == len(plan.sources)
        costs.add(plan.cost)
    assert len(costs) > 1
