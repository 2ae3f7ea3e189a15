"""Several sizes for a link, and edges that are offered by direction.

The mixed cases of `test_upgrade` have sizes too.
"""

import math
import random
import re
from fractions import Fraction
from unittest.mock import Mock

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.planning.covering._cost_model import MixedModel
from nx_sourceloc.planning.searching import _one_way
from tests.brute_force import subsets
from tests.clocks import stop_after
from tests.effort import scaled
from tests.judge import MAY_ASK_IN_VAIN, Judge

upgrade = nxs.minimum_cost_upgrade


def pipe(**data):
    data = {"capacity": 1, "upgrade": [9, 4, 6], "upgrade_cost": [30, 2, 3]} | data
    return nx.Graph([(0, 1, data)])


@pytest.mark.parametrize(("k", "size", "cost"), [(4, 4, 2), (5, 6, 3), (9, 9, 30)])
def test_at_most_one_size_is_bought(k, size, cost):
    """The two small ones together would be cheaper than the large one."""
    plan = upgrade(pipe(), [0], k)
    assert (plan.capacities, plan.cost, plan.lower_bound) == (
        {(0, 1): size},
        cost,
        cost,
    )


def test_an_edge_with_sizes_fails_as_a_whole():
    with pytest.raises(nx.NetworkXUnfeasible, match=r"edge \(0, 1\) has failed"):
        upgrade(pipe(), [0], 1, survive="edge")


@pytest.mark.parametrize(
    ("options", "size", "cost"),
    [
        ({"upgrade": {(1, 0): (5, 7, 0)}}, 7, 2),
        ({"upgrade": pd.Series({(0, 1): np.array([5.5, 1, 2])})}, 5.5, 30),
        ({"upgrade": lambda u, v, x: [None, Fraction(16, 3), 1]}, Fraction(16, 3), 2),
        ({"upgrade": {(0, 1): [math.inf, "4", 2]}}, math.inf, 30),
        ({"upgrade_cost": {(0, 1): [30, 2, math.inf]}}, 9, 30),
        ({"upgrade": {(0, 1): [8]}, "upgrade_cost": lambda u, v, x: 4}, 8, 4),
        ({"upgrade": {(0, 1): [2, 8]}, "upgrade_cost": None}, 8, 1),
    ],
)
def test_the_forms_of_sizes(options, size, cost):
    plan = upgrade(pipe(), [0], 5, **options)
    assert (plan.capacities, plan.cost) == ({(0, 1): size}, cost)


NARROW_LISTS = pa.array([[2.1, 3]], pa.list_(pa.float32()))


@pytest.mark.parametrize(
    "sizes",
    [
        NARROW_LISTS,
        pa.chunked_array([NARROW_LISTS]),
        pd.Series(NARROW_LISTS, dtype=pd.ArrowDtype(NARROW_LISTS.type)),
        np.array([[2.1, 3]], np.float32),
        [NARROW_LISTS[0]],
        [NARROW_LISTS[0].values],
        [pd.Series([2.1, 3], index=["small", "large"], dtype="Float32")],
        [pd.Index([2.1, 3], dtype=np.float32)],
    ],
)
def test_sizes_from_columns_keep_their_narrow_floats(sizes):
    options = {"upgrade": sizes, "upgrade_cost": [pd.Series([1, 3])], "capacity": [1]}
    plan = upgrade(igraph.Graph([(0, 1)]), [0], 2.1, **options)
    assert (plan.capacities, plan.cost) == ({0: 2.1}, 1)


def test_a_list_for_igraph_goes_by_edge():
    graph = igraph.Graph([(0, 1), (1, 2)], edge_attrs={"capacity": [1, 1]})
    assert upgrade(graph, [0], 5, upgrade=[6, 9], upgrade_cost=1).capacities == {
        0: 6,
        1: 9,
    }
    plan = upgrade(graph, [0], 5, upgrade=[[9, 6], 7], upgrade_cost=[[2, 1], 4])
    assert (plan.capacities, plan.cost) == ({0: 6, 1: 7}, 5)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"upgrade_cost": [1, 2]}, r"Edge \(0, 1\) has 3 sizes .* but 2 costs"),
        ({"upgrade_cost": 1}, r"Edge \(0, 1\) has 3 sizes .* but 1 cost "),
        ({"upgrade": 9}, r"Edge \(0, 1\) has 1 size .* but 3 costs"),
        ({"upgrade_cost": [1, None, 2]}, r"Edge \(0, 1\) has no .* for its size 4"),
        ({"upgrade": [9, -4, 6]}, r"upgrade of edge \(0, 1\) must not be negative"),
        ({"upgrade": [9, [4], 6]}, r"upgrade of edge \(0, 1\) must be a real number"),
    ],
)
def test_bad_sizes(data, message):
    with pytest.raises(nx.NetworkXError, match=message):
        upgrade(pipe(**data), [0], 5)


def two_in_a_group(one, other, costs):
    G = nx.DiGraph()
    G.add_edge(0, 1, capacity=1, upgrade=one, upgrade_cost=costs, lot="a")
    G.add_edge(0, 2, capacity=1, upgrade=other, upgrade_cost=[0] * len(other), lot="a")
    return G


def test_a_group_takes_one_place_even_if_its_edges_prefer_different_ones():
    G = two_in_a_group([9, 2, 9], [2, 9, 8], [2, 2, 50])
    plan = upgrade(G, [0], 5, group="lot")
    assert (plan.capacities, plan[2:]) == ({(0, 1): 9, (0, 2): 8}, (50, 50))
    plan = upgrade(G, [0], 5, group="lot", candidates=[1], cost=7)
    assert (plan.capacities, plan[2:]) == ({(0, 1): 2, (0, 2): 9}, (9, 9))
    with pytest.raises(nx.NetworkXUnfeasible, match="two sizes of one group"):
        upgrade(G, [0], 9, group="lot")


def test_the_lists_of_a_group_must_be_equally_long():
    with pytest.raises(
        nx.NetworkXError, match=r"'a', edge \(0, 1\) has 2.*\(0, 2\) has 1"
    ):
        upgrade(two_in_a_group([9, 2], [9], [1, 1]), [0], 5, group="lot")


def test_a_self_loop_does_not_count_for_its_group():
    G = pipe(lot="a")
    G.add_edge(1, 1, capacity=1, upgrade=[9] * 3, upgrade_cost=[99] * 3, lot="a")
    assert upgrade(G, [0], 5, group="lot")[::2] == ({(0, 1)}, 3)


def new_network(seed, n=5):
    rng, G = random.Random(seed), nx.gnm_random_graph(n, 7, seed)
    for *_, data in G.edges(data=True):
        data.update(capacity=0, upgrade=2, upgrade_cost=rng.randint(1, 9), weight=1)
    return G


@pytest.mark.parametrize(
    ("is_split", "change", "options"),
    [
        (True, {}, {}),
        (True, {"capacity": 2}, {"k": {2: 1, 3: 2}, "l": {4: 2}}),
        (True, {"upgrade": 3}, {"supply": math.inf, "node_capacity": 2, "load": 0}),
        (True, {"lot": "alone"}, {}),
        (False, {"capacity": 1}, {}),
        (False, {"upgrade": 1}, {}),
        (False, {}, {"k": {4: 3}}),
        (False, {}, {"survive": "edge"}),
        (False, {}, {"survive": {"node": [1]}}),
        (True, {}, {"load": {3: 1}, "k": 1}),
        (False, {}, {"load": {3: 1, 4: 1}, "k": 1}),
        (False, {}, {"supply": {0: 1}}),
        (False, {}, {"node_capacity": {1: 1}}),
        (False, "group", {}),
    ],
)
def test_directions_are_offered_only_where_that_is_exact(
    monkeypatch, is_split, change, options
):
    spy = Mock(wraps=_one_way._by_direction)
    monkeypatch.setattr(_one_way, "_by_direction", spy)
    for seed in range(scaled(3)):
        G, needs = new_network(seed), {"k": 2} | options
        first, second, *_ = (data for *_, data in G.edges(data=True))
        first.update({"lot": 0} if change == "group" else change)
        second.update({"lot": 0} if change == "group" else {})
        lots = {}
        for u, v, data in G.edges(data=True):
            lots.setdefault(data.get("lot", (u, v)), []).append((u, v))
        costs = []
        for bought in subsets(map(tuple, lots.values())):
            H = G.copy()
            for edge in (edge for lot in bought for edge in lot):
                H.edges[edge]["capacity"] = H.edges[edge]["upgrade"]
            judge = Judge(H, **needs)
            cost = sum(max(G.edges[e]["upgrade_cost"] for e in lot) for lot in bought)
            costs += [
                cost + 8 * len(S) for S in subsets([3, 4]) if judge.serves_all(S | {0})
            ]
        if costs:
            group = {"group": lambda u, v, data: data.get("lot")}
            plan = upgrade(G, [0], **needs, **group, candidates=[3, 4], cost=8)
            assert plan.cost == plan.lower_bound == min(costs)
            assert spy.called is is_split
            break
    else:
        pytest.fail("no network had a plan")


def test_a_new_network_is_the_minimum_spanning_tree():
    G = nx.complete_graph(25)
    points = nx.random_layout(G, seed=0)
    cost = {(u, v): round(1000 * math.dist(points[u], points[v])) for u, v in G.edges}
    nx.set_edge_attributes(G, cost, "upgrade_cost")
    nx.set_edge_attributes(G, 0, "capacity")
    plan = upgrade(G, [0], 1, upgrade=1)
    tree = nx.minimum_spanning_tree(G, "upgrade_cost")
    assert plan.cost == plan.lower_bound == tree.size("upgrade_cost")
    assert nx.is_tree(nx.Graph(plan.edges))


def unbuilt_grid(side):
    G, rng = nx.grid_2d_graph(side, side), random.Random(0)
    for *_, data in G.edges(data=True):
        data.update(capacity=0, upgrade=1, upgrade_cost=rng.randint(0, 9), weight=1)
    return G


def test_a_spanning_tree_takes_no_time():
    G = unbuilt_grid(15)
    plan = upgrade(G, [(0, 0)], 1, time_limit=0)
    tree = nx.minimum_spanning_tree(G, "upgrade_cost")
    assert plan.cost == plan.lower_bound == tree.size("upgrade_cost")


@pytest.mark.parametrize("looks", [0, 1, 3, 10, 40, 200])
@pytest.mark.parametrize("has_distance", [False, True])
@MAY_ASK_IN_VAIN
@pytest.mark.sampled
def test_no_time_limit_buys_more_than_a_forest(monkeypatch, looks, has_distance):
    G = unbuilt_grid(9)
    k = dict.fromkeys(list(G)[::4], 1)
    options = {"candidates": [(8, 8), (4, 4)], "cost": 12, "time_limit": 1000}
    if has_distance:
        options["max_distance"] = {(8, 8): 0}
    stop_after(monkeypatch, looks)
    plan = upgrade(G, [(0, 0)], k, **options)
    forest = nx.Graph([*plan.edges, *(("root", v) for v in plan.sources)])
    assert nx.is_tree(forest)
    leaves = {v for v in forest if forest.degree(v) == 1} - {"root"}
    assert leaves <= k.keys() <= set(forest)
    assert (8, 8) in plan.sources or not has_distance
    theirs = nx.approximation.steiner_tree(G, list(k), "upgrade_cost")
    # Without any time to grow it, the forest spans the nodes of shortest paths.
    most = 1.1 if looks > 100 else 1.3
    assert plan.cost <= most * theirs.size("upgrade_cost") + 12 * has_distance


def crossed_groups(count):
    """Each group needs its third size, or else its first and a source."""
    G = nx.DiGraph()
    for i in range(count):
        data = {"capacity": 1, "upgrade_cost": [1, 1, 50], "lot": i}
        G.add_edge("well", (i, "a"), upgrade=[9, 2, 9], **data)
        G.add_edge("well", (i, "b"), upgrade=[2, 9, 8], **data)
    return G


def test_crossed_sizes_take_one_search_and_show_no_false_proof(monkeypatch, capsys):
    solve = Mock(wraps=MixedModel.solve)
    monkeypatch.setattr(MixedModel, "solve", lambda *args: solve(*args))
    plan = upgrade(crossed_groups(20), ["well"], 5, group="lot", progress=True)
    assert plan.cost == plan.lower_bound == 20 * 50
    assert solve.call_count <= 3
    states = re.findall(r"cost (\d+), bound (\d+)", capsys.readouterr().err)
    assert all(int(cost) >= 1000 >= int(bound) for cost, bound in states)


@pytest.mark.parametrize("costs", [[1, 1, 50], [50, 1, 1], [0, 0, 0]])
def test_crossed_sizes_get_a_plan_without_any_time(costs):
    G = crossed_groups(30)
    nx.set_edge_attributes(G, dict.fromkeys(G.edges, costs), "upgrade_cost")
    plan = upgrade(G, ["well"], 5, group="lot", time_limit=0)
    assert plan.lower_bound <= plan.cost == 30 * costs[2]
    assert set(plan.capacities.values()) == {8, 9}
