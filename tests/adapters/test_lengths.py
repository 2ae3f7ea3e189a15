import math
from datetime import timedelta

import networkx as nx
import pytest

import nx_sourceloc as nxs


def is_near(G, sources, bound, weight, k=1, **options):
    options = {"capacity": None, "max_distance": bound, "weight": weight, **options}
    return nxs.is_source_set(G, sources, k, **options)


@pytest.mark.parametrize(
    "weight",
    [
        lambda u, v, d: d["road"]["length"],
        lambda u, v, d: d.get("road", {}).get("length", 1),
        lambda u, v, d: min({"road": 100, "lane": 70}.get(key, 0) for key in d),
        lambda u, v, d: min(
            (e["length"] for e in d.values() if e["open"]), default=None
        ),
    ],
)
def test_a_multigraph_callable_as_networkx_calls_it(weight):
    G = nx.MultiGraph()
    G.add_edge(0, 1, "road", length=100, open=True)
    G.add_edge(0, 1, "lane", length=4, open=False)
    distance = nx.dijkstra_path_length(G, 0, 1, weight)
    assert is_near(G, [0], distance, weight)
    assert not is_near(G, [0], distance - 1, weight)
    # A callable for single edges keeps working.
    assert is_near(G, [0], 4, lambda u, v, d: d.get("length", 9))
    assert not is_near(G, [0], 3, lambda u, v, d: d.get("length", 1))


def test_uphill_is_longer_in_an_undirected_graph():
    height = {0: 100, 1: 0}

    def effort(u, v, data):
        return 1 + max(height[v] - height[u], 0)

    assert is_near(nx.path_graph(2), [0], 10, effort)
    assert not is_near(nx.path_graph(2), [1], 10, effort)


def test_a_bound_that_networkx_computed():
    G = nx.Graph([(0, 1, {"weight": 0.1}), (1, 2, {"weight": 0.7})])
    assert is_near(G, [0], nx.dijkstra_path_length(G, 0, 2), "weight")
    assert not is_near(G, [0], 0.79999, "weight")


def test_no_path_leads_through_a_closed_node():
    G = nx.DiGraph()
    G.add_weighted_edges_from([("s", "gate", 1), ("gate", "t", 1), ("s", "t", 100)])
    assert not is_near(G, ["s"], 5, "weight", {"t": 1}, node_capacity={"gate": 0})


def test_some_roads_have_no_length():
    G = nx.Graph([(0, 1, {"length": 900}), (1, 2)])
    with pytest.warns(nxs.InputWarning, match="length"):
        assert is_near(G, [0], 901, "length")


def test_hops_are_counted_beside_durations():
    G = nx.Graph([(0, 1, {"time": timedelta(minutes=9)})])
    with pytest.warns(nxs.InputWarning, match="time"):
        assert is_near(G, [0], 500, "weight")


def test_a_blank_length_may_mean_no_way():
    G = nx.DiGraph([("s", "a", {"weight": 5}), ("s", "b", {"weight": math.nan})])
    with pytest.warns(nxs.InputWarning, match="math.inf where there is no way"):
        assert is_near(G, ["s"], 10, "weight")
    G["s"]["b"]["weight"] = math.inf
    assert not is_near(G, ["s"], 10, "weight")
