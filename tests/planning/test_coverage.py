import math
import pickle
import random
import warnings

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs

most = nxs.maximum_source_coverage
NEAR = {"k": 1, "max_distance": 1}


def test_ordinary_extremes():
    G = nx.path_graph(6)
    G.add_node("island")
    assert most(G, 0, **NEAR) == (set(), set(), 0, 0)
    assert most(G, 0, existing=[0], **NEAR) == ({0}, {0, 1}, 2, 2)
    for budget in (3, 99, math.inf):
        result = most(G, budget, **NEAR)
        assert (len(result.sources), result.served, result.value) == (3, set(G), 7)
    assert most(G, 9, candidates=range(6), **NEAR)[1:] == (set(range(6)), 6, 6)
    assert most(nx.Graph(), 3, 1) == (set(), set(), 0, 0)


def test_only_nodes_with_a_demand_count():
    result = most(nx.path_graph(4), 1, {0: 1, 1: 1}, value={0: 2.5, 3: 100})
    assert result[1:] == ({0, 1}, 2.5, 2.5)


def test_a_first_choice_that_later_ones_make_needless_is_dropped():
    """The island's high demand keeps one flow from showing that node 2 is spare."""
    G = nx.path_graph(6)
    G.add_node("island")
    k, value = (
        dict.fromkeys(G, 1) | {"island": 3},
        dict(zip(G, [1, 5, 9, 9, 1, 1, 1], strict=True)),
    )
    options = {"value": value, "existing": ["island"], "max_distance": 1}
    assert most(G, 3, k, capacity=None, **options).sources == {1, 4, "island"}


def test_attributes_in_both_libraries():
    G = nx.path_graph(5)
    nx.set_node_attributes(G, dict(enumerate(["9", 1, 1, 1, 20])), "People")
    nx.set_node_attributes(G, dict(enumerate([0.1, 0.3, 0.3, 0.3, 0.2])), "rent")
    for graph in (G, igraph.Graph.from_networkx(G)):
        result = most(graph, 0.3, value="people", cost="rent", **NEAR)
        assert result == ({0, 4}, {0, 1, 3, 4}, 31, 31)
        assert pickle.loads(stored := pickle.dumps(result)) == result
        assert b"algorithms" not in stored


def test_a_budget_that_rounding_would_stretch():
    cost = {0: 10**30, 1: 1, 2: 1, 3: 1, 4: 2}
    value = {0: 100, 1: 2, 2: 3, 3: 4, 4: 6}
    result = most(nx.empty_graph(5), 10**30 + 2, 1, cost=cost, value=value)
    assert result == ({0, 2, 3}, {0, 2, 3}, 107, 107)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"budget": -1}, "budget must not be negative"),
        ({"budget": "4"}, "budget must be a real number"),
        ({"budget": math.nan}, "budget must not be NaN"),
        ({"value": {1: -2}}, "value of node 1 must not be negative"),
        ({"value": -2}, "value must not be negative"),
        ({"value": {1: math.inf}}, "value of node 1 must be finite"),
        ({"value": "people"}, "No node has a value for the attribute 'people'"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(nx.NetworkXError, match=message):
        most(nx.path_graph(2), **{"budget": 1, "k": 1} | options)


def test_progress_bar(capsys):
    most(nx.path_graph(9), 2, progress=True, **NEAR)
    assert "value 6, bound 6" in capsys.readouterr().err


def test_results_repeat_without_a_time_limit():
    G = nx.random_geometric_graph(200, 0.1, seed=0)
    assert most(G, 9, **NEAR) == most(G, 9, **NEAR)


@pytest.mark.parametrize("seed", range(4))
def test_distance_alone_equals_spopt(seed):
    rng = random.Random(seed)
    G = nx.connected_watts_strogatz_graph(60, 4, 0.2, seed=seed)
    nx.set_edge_attributes(G, {edge: rng.randint(1, 9) for edge in G.edges}, "km")
    people, budget = {v: rng.randint(1, 99) for v in G}, rng.randint(2, 6)
    with warnings.catch_warnings(action="ignore"):
        locate, pulp = map(pytest.importorskip, ["spopt.locate", "pulp"])
        distances = nx.floyd_warshall_numpy(G, weight="km")
        weights = np.array(list(people.values()))
        model = locate.MCLP.from_cost_matrix(distances, weights, 8, budget)
        expected = model.solve(
            pulp.HiGHS(msg=False, gapRel=0)
        ).problem.objective.value()
    options = {"value": people, "max_distance": 8, "weight": "km", "capacity": None}
    assert most(G, budget, 1, **options)[2:] == (round(expected), round(expected))
