import math
import random
from collections import namedtuple
from datetime import timedelta
from functools import partial, wraps
from itertools import product

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from tests.clocks import stop_after
from tests.effort import scaled

cheapest = nxs.minimum_cost_source_location
Quantity = namedtuple("Quantity", "magnitude units")


def height(v):
    return v * 7 % 5


SINGLE_WEIGHTS = {
    "name": "km",
    "hops": None,
    "get": lambda u, v, d: d.get("km", 99),
    "hidden": lambda u, v, d: d["km"] if d["open"] else None,
    "uphill": lambda u, v, d: d["km"] + max(height(v) - height(u), 0),
    "one way": lambda u, v, d: d["km"] if u < v else None,
}
BUNDLE_WEIGHTS = {
    "longest": lambda u, v, d: max(e["km"] for e in d.values()),
    "by key": lambda u, v, d: d["a"]["km"] if "a" in d else None,
    "absent key": lambda u, v, d: (
        0 if "ferry" in d else sum(e["km"] for e in d.values())
    ),
    "count": lambda u, v, d: len(d) + height(u) / 3,
}


def per_bundle(weight):
    """What networkx needs in place of a callable for single edges."""

    def shortest(u, v, bundle):
        lengths = (weight(u, v, data) for data in bundle.values())
        return min((x for x in lengths if x is not None), default=None)

    return shortest


@pytest.mark.parametrize("form", SINGLE_WEIGHTS | BUNDLE_WEIGHTS)
def test_reach_equals_networkx_dijkstra(form):
    weight = (SINGLE_WEIGHTS | BUNDLE_WEIGHTS)[form]
    kinds = [nx.MultiGraph, nx.MultiDiGraph]
    kinds += [nx.Graph, nx.DiGraph] * (form in SINGLE_WEIGHTS)
    checked = 0
    for seed in range(scaled(24)):
        rng = random.Random(seed)
        G = nx.empty_graph(7, kinds[seed % len(kinds)])
        draw = rng.choice([rng.random, lambda r=rng: r.randint(0, 30) / 10])
        for key in "ab" * 9:
            ends = *rng.sample(range(7), 2), *[key] * G.is_multigraph()
            G.add_edge(*ends, km=draw(), open=rng.random() < 0.8)
        theirs = (lambda u, v, d: 1) if weight is None else weight
        if callable(theirs) and G.is_multigraph() and form in SINGLE_WEIGHTS:
            theirs = per_bundle(theirs)
        graph = G
        if form in SINGLE_WEIGHTS and seed % 3 == 0:
            graph = igraph.Graph.from_networkx(G)
        far = dict(nx.all_pairs_dijkstra_path_length(G, weight=theirs))
        for v, (k, l) in product(range(1, 7), [(1, 0), (0, 1)]):
            distance = far[0].get(v) if k else far[v].get(0)
            options = {"capacity": None, "weight": weight}
            is_near = partial(nxs.is_source_set, graph, [0], {v: k}, {v: l}, **options)
            assert is_near(max_distance=1e9 if distance is None else distance) is (
                distance is not None
            )
            if distance:
                checked += 1
                assert not is_near(max_distance=distance * (1 - 1e-11))
    assert checked > scaled(50)


def test_callables_of_the_last_release_keep_working():
    lengths = {(0, 1): 2, (1, 2): 3}
    G = nx.MultiGraph([(*ends, "road", {"km": km}) for ends, km in lengths.items()])
    wrapper = wraps(lambda data: data["km"])(lambda u, v, d: d["km"])
    for weight in lambda u, v, d: lengths[u, v], lambda u, v, d: d[0]["km"], wrapper:
        is_near = partial(nxs.is_source_set, G, [2], 1, capacity=None, weight=weight)
        assert is_near(max_distance=5)
        assert not is_near(max_distance=4)


@pytest.mark.parametrize(
    ("weight", "error"),
    [
        (lambda u, v, d: d["km"] / 0, ZeroDivisionError),
        (lambda u, v, d: 1 / (d.get("km", 1) - 5), ZeroDivisionError),
        (lambda u, v, d: min(e["miles"] for e in d.values()), KeyError),
    ],
)
def test_a_faulty_callable_shows_its_own_error(weight, error):
    G = nx.MultiGraph([(0, 1, {"km": 5})])
    with pytest.raises(error):
        nxs.is_source_set(G, [0], 1, capacity=None, max_distance=1, weight=weight)


@pytest.mark.parametrize(
    "value",
    [
        timedelta(minutes=9),
        np.timedelta64(9, "m"),
        "9 km",
        "0:09:00",
        Quantity(9, "km"),
    ],
)
def test_hops_beside_measures_are_doubtful(value):
    G = nx.Graph([(0, 1, {"trip": value, "name": "1st Avenue"})])
    with pytest.warns(nxs.InputWarning, match="numbers under 'trip'. Name"):
        assert nxs.is_source_set(G, [0], 1, capacity=None, max_distance=1)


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
        (lambda u, v, data: None if data.get("km") == "2" else 4 * len(data), 8),
    ],
)
def test_forms_of_weight(weight, farthest):
    G = nx.MultiDiGraph([(0, 1, {"km": 7}), (0, 1, {"km": "2"}), (1, 2, {"km": 1})])
    options = {"capacity": None, "weight": weight}
    assert nxs.is_source_set(G, [0], 1, max_distance=farthest, **options)
    assert not nxs.is_source_set(G, [0], 1, max_distance=farthest - 0.5, **options)


def test_doubtful_lengths():
    G = nx.DiGraph([(0, 1, {"km": 7}), (1, 2, {"km": math.nan})])
    with pytest.warns(nxs.InputWarning, match="No edge has a weight.*'km'"):
        assert nxs.is_source_set(G, [0], 1, capacity=None, max_distance=2)
    with pytest.warns(
        nxs.InputWarning, match="^[^\n]*length of 1 edge is blank[^\n]*$"
    ):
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
        stop_after(monkeypatch, looks)
        plan = cheapest(G, 2, time_limit=1000, **options)
        assert nxs.is_source_set(G, plan.sources, 2, max_distance=2)
        assert plan.lower_bound <= least <= plan.cost == len(plan.sources)
        costs.add(plan.cost)
    assert len(costs) > 1


@pytest.mark.parametrize("narrow", [0.5, math.nan, None])
def test_distance_alone(narrow):
    G = nx.path_graph(3)
    nx.set_edge_attributes(G, 2, "km")
    nx.set_edge_attributes(G, {(0, 1): narrow, (1, 2): 0.5}, "capacity")
    assert nxs.minimum_cost_source_location(
        G, cost=None, max_distance=2, weight="km"
    ).sources == {1}
    G.edges[1, 2]["capacity"] = 0
    assert (
        nxs.minimum_cost_source_location(G, cost=None, max_distance=2, weight="km").cost
        == 2
    )
    with pytest.raises(nx.NetworkXError, match="asks for nothing"):
        nxs.is_source_set(G, [0])
    assert not nxs.is_source_set(nx.path_graph(2), [0], l=2, capacity=None)


def test_a_node_without_a_bound_needs_nothing():
    G = nx.star_graph(4)
    nx.add_cycle(G, [0, 5, 6])
    options = {"survive": "edge", "cost": None}
    plan = nxs.minimum_cost_source_location(G, backup_distance={5: 2}, **options)
    assert plan.cost == 1
    plan = nxs.minimum_cost_source_location(G, max_distance=math.inf, **options)
    assert plan.sources == {1, 2, 3, 4}


@pytest.mark.parametrize(
    ("bound", "cost"), [({1: 5}, 1), ({1: 5, 2: math.inf}, 2), ({1: 5, 2: None}, 1)]
)
def test_an_infinite_bound_asks_for_the_path_alone(bound, cost):
    G = nx.Graph([(0, 1)])
    G.add_node(2)
    plan = nxs.minimum_cost_source_location(G, max_distance=bound, cost=None)
    assert plan.cost == cost


@pytest.mark.parametrize("argument", ["node_capacity", "supply"])
def test_distance_alone_asks_for_no_amount(argument):
    G = nx.path_graph(3)
    assert nxs.is_source_set(G, [1], max_distance=1, **{argument: 0.5})
    assert not nxs.is_source_set(G, [1], max_distance=1, **{argument: 0})


def test_a_table_keeps_the_supply_where_only_distance_counts():
    options = {"max_distance": 1, "supply": 0.5, "cost": 1}
    plan = nxs.minimum_cost_source_location(nx.path_graph(3), **options)
    assert plan.to_frame()["supply"].tolist() == [0.5]


def test_distance_alone_never_blames_the_flow():
    G, options = nx.path_graph(2), {"max_distance": 1, "survive": "edge"}
    entry = nxs.source_report(G, [0], **options)[1]
    assert (entry.served, entry.reason, entry.failure) == (False, "too far", (0, 1))
    with pytest.raises(nx.NetworkXUnfeasible, match="Node 1 has no path from a source"):
        nxs.minimum_cost_source_location(G, **options, candidates=[0], cost=1)
