"""Node capacities, a demand for each node, and the greedy sweep."""

import math
import random
import re
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from math import inf

import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.cuts import _steering
from nx_sourceloc.planning import _greedy
from tests import graphs
from tests.brute_force import LimitedCuts, exact
from tests.effort import scaled

cheapest = nxs.minimum_cost_source_location


def uneven(rng, G):
    return {v: graphs.some_demands(rng)[0] for v in G if rng.random() < 0.8}


def check_plan(solve, G, k, l, limits, cost, candidates, existing):
    """Compare with enumeration, and return whether there is a plan."""
    options = {"cost": cost, "candidates": candidates, "existing": existing}
    feasible = LimitedCuts(G, limits).source_sets(k, l, existing)
    feasible = [S for S in feasible if {*candidates, *existing} >= S]
    if not feasible:
        with pytest.raises(nx.NetworkXUnfeasible):
            solve(cheapest, G, k, l, node_capacity=limits, **options)
        return False
    plan = solve(cheapest, G, k, l, node_capacity=limits, **options)
    assert plan.sources in feasible
    least = min(sum(cost[v] for v in S - existing) for S in feasible)
    assert plan.cost == plan.lower_bound == least
    assert sum(cost[v] for v in plan.sources - existing) == least
    return True


def call(function, *args, **kwargs):
    return function(*args, **kwargs)


def test_checks_equal_enumeration(setup):
    for G, rng in graphs.small_cases(setup.cases(300), largest=6):
        limits, (k, l) = graphs.some_limits(rng, G), graphs.some_demands(rng)
        if rng.random() < 0.5:
            k, l = uneven(rng, G), rng.choice([l, uneven(rng, G)])
        cuts, options = LimitedCuts(G, limits), {"node_capacity": limits}
        feasible = list(cuts.source_sets(k, l))
        for sources in (feasible[0], frozenset(rng.sample(list(G), len(G) // 2))):
            is_enough = setup(nxs.is_source_set, G, sources, k, l, **options)
            assert is_enough is (sources in feasible)
            rates = setup(nxs.source_connectivity, G, sources, **options)
            assert rates == cuts.connectivity(sources)


def test_plans_equal_enumeration(setup):
    solved = 0
    for G, rng in graphs.small_cases(setup.cases(300), seed=1):
        limits, (k, l) = graphs.some_limits(rng, G), graphs.some_demands(rng)
        if rng.random() < 0.4:
            k = uneven(rng, G)
        cost = {v: rng.randint(0, 9) for v in G}
        candidates = [v for v in G if rng.random() < 0.9]
        existing = graphs.some_nodes(rng, G)
        solved += check_plan(setup, G, k, l, limits, cost, candidates, existing)
    assert solved > setup.cases(300) / 2


@pytest.mark.parametrize(
    "convert",
    [
        lambda c: c / 10,
        lambda c: c / 7,
        lambda c: Fraction(c, 3),
        lambda c: Decimal(c) / 4,
        lambda c: c * 10**30,
        lambda c: np.float32(c / 10),
    ],
)
@pytest.mark.thorough
def test_dense_graphs_with_weak_sources_and_any_numbers(convert):
    """Several sources must join forces here, which is what strong rows are for."""
    for seed in range(scaled(30)):
        rng = random.Random(seed)
        G = nx.gnp_random_graph(7, 0.7, seed, directed=seed % 3 > 0)
        for *_, data in G.edges(data=True):
            data["capacity"] = convert(rng.randint(1, 4))
        limits = {v: convert(rng.randint(0, 4)) for v in G if rng.random() < 0.9}
        k, l = convert(rng.randint(2, 7)), convert(rng.randint(0, 4))
        cost = {v: rng.randint(1, 9) for v in G}
        candidates, existing = rng.sample(range(7), 6), graphs.some_nodes(rng, G)
        check_plan(call, G, k, l, limits, cost, candidates, existing)


def greedy_case(rng, kind, n):
    """Return a graph, k, l, limits, costs and candidates that one sweep solves."""
    directed = kind == "node capacity" and rng.random() < 0.6
    G = nx.gnm_random_graph(n, rng.randint(n, 3 * n), rng.randrange(999), directed)
    limit = rng.randint(1, 2)
    for *_, data in G.edges(data=True):
        data["capacity"] = rng.randint(limit, 4)
    cost = {v: rng.randint(0, rng.choice([2, 20])) for v in G}
    candidates = [v for v in G if rng.random() < 0.9]
    if kind == "costs":
        return G, rng.randint(1, 9), rng.randint(0, 9), {}, cost, candidates
    if kind == "demands":
        return G, uneven(rng, G), uneven(rng, G), {}, dict.fromkeys(G, 3), list(G)
    k, l = rng.sample([rng.randint(limit + 1, 5), 0 if directed else 2], 2)
    return G, k, l, dict.fromkeys(G, limit), cost, candidates


@pytest.mark.parametrize(
    ("stretch", "patience"), [(128, 256), (1, 256), (1, 0), (2, 3)]
)
@pytest.mark.parametrize("kind", ["costs", "demands", "node capacity"])
@pytest.mark.thorough
def test_one_sweep_is_optimal_without_highs(monkeypatch, kind, stretch, patience):
    monkeypatch.setitem(sys.modules, "highspy", None)
    monkeypatch.setattr(_greedy, "_SHORT_STRETCH", stretch)
    monkeypatch.setattr(_steering, "usual_traffic", lambda network: patience or 1)
    for seed in range(scaled(50)):
        rng = random.Random(f"{seed} {stretch} {patience}")
        G, k, l, limits, cost, candidates = greedy_case(rng, kind, rng.randint(4, 7))
        existing = graphs.some_nodes(rng, G)
        check_plan(call, G, k, l, limits, cost, candidates, existing)
        options = {"existing": existing, "node_capacity": limits}
        sources = nxs.minimum_source_location(G, k, l, **options)
        feasible = list(LimitedCuts(G, limits).source_sets(k, l, existing))
        assert sources in feasible
        assert len(sources) == len(feasible[0])


@pytest.mark.parametrize("kind", ["costs", "demands", "node capacity"])
@pytest.mark.thorough
def test_free_stretches_change_no_cost(monkeypatch, kind):
    monkeypatch.setattr(_steering, "usual_traffic", lambda network: 4)
    for seed in range(40):
        G, k, l, limits, cost, _ = greedy_case(random.Random(seed), kind, 60)
        plans = []
        for stretch in (2, 60):
            monkeypatch.setattr(_greedy, "_SHORT_STRETCH", stretch)
            plans.append(cheapest(G, k, l, cost=cost, node_capacity=limits))
        assert plans[0].cost == plans[1].cost
        assert nxs.is_source_set(G, plans[0].sources, k, l, node_capacity=limits)


def test_a_sweep_that_runs_out_of_time_is_honest():
    G = nx.cycle_graph(1000)
    options = {"cost": {v: v + 1 for v in G}, "node_capacity": 1}
    assert cheapest(G, 2, **options) == ({0, 1}, 3, 3)
    plan = cheapest(G, 2, time_limit=0, **options)
    assert plan.lower_bound <= 3 < plan.cost
    assert nxs.is_source_set(G, plan.sources, 2, node_capacity=1)


@pytest.mark.parametrize("f", [1, 2])
@pytest.mark.parametrize("directed", [False, True])
def test_plans_survive_every_removal_of_nodes(f, directed):
    def survives(G, sources):
        for failed in combinations(G, f):
            H = G.subgraph(set(G) - set(failed))
            fed = set().union(*(nx.descendants(H, s) for s in sources if s in H))
            if set(H) - fed - sources:
                return False
        return True

    for seed in range(10):
        G = nx.gnm_random_graph(9, 30 if directed else 16, seed, directed)
        sources = nxs.minimum_source_location(G, f + 1, capacity=None, node_capacity=1)
        assert survives(G, sources)
        assert not any(survives(G, sources - {s}) for s in sources)


def test_complete_digraph_less_one_arc():
    G = nx.complete_graph(30, nx.DiGraph)
    G.remove_edge(0, 1)
    plan = cheapest(G, 3, 2, cost=None, node_capacity=1)
    assert (len(plan.sources), plan.cost, plan.lower_bound) == (3, 3, 3)


@pytest.mark.parametrize(
    ("kind", "k", "l", "node_capacity"),
    [
        (nx.DiGraph, {0: 2}, 0, None),
        (nx.DiGraph, 2, 2, 1),
        (nx.Graph, {0: 2}, 0, 1),
        (nx.Graph, 2, 0, {0: 1}),
        (nx.Graph, 2, 0, 1.5),
    ],
)
def test_other_cases_spell_out_the_call(kind, k, l, node_capacity):
    G = kind(nx.complete_graph(4))
    options = {"capacity": None, "node_capacity": node_capacity}
    with pytest.raises(nx.NetworkXError) as error:
        nxs.minimum_source_location(G, k, l, **options)
    code = re.search(r"nxs\.minimum_cost\S+ .*\.sources", str(error.value))[0]
    sources = eval(code, {"nxs": nxs, "G": G, "k": k, "node_capacity": node_capacity})
    assert sources == cheapest(G, k, l, cost=None, **options).sources


def test_node_capacity_follows_the_input_rules():
    G = nx.DiGraph([(0, 1), (1, 2)], edge_default={"capacity": 9})
    nx.set_node_attributes(G, {0: "7", 1: np.nan, 2: 0}, "Pumps")
    with pytest.warns(nxs.InputWarning, match="node_capacity of 1 node is blank"):
        assert nxs.source_connectivity(G, [0], node_capacity="pumps") == (7, 0)
    assert nxs.source_connectivity(G, [0], node_capacity=inf) == (9, 0)
    assert exact(nxs.source_connectivity(G, [0], node_capacity=0.1)[0]) == Fraction(
        1, 10
    )
    for bad, message in [(-1, "negative"), (np.nan, "NaN"), ("pmups", "No node has")]:
        with pytest.raises(nx.NetworkXError, match=message):
            nxs.source_connectivity(G, [0], node_capacity=bad)


def test_limits_unbalance_a_cycle():
    G = nx.cycle_graph(3, nx.DiGraph)
    assert not nxs.is_source_set(G, [0], 0, {1: 1}, node_capacity={2: 0})


def test_an_unlimited_route_avoids_limited_nodes():
    G = nx.DiGraph()
    G.add_edges_from([(0, 1), (1, 3), (0, 2), (2, 4), (4, 3)], capacity=math.inf)
    assert nxs.source_flow(G, [0], 3, node_capacity={1: 1}).paths[0][0] == [0, 2, 4, 3]
