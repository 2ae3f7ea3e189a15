"""A plan in place of sources must give what the graph with the plan built gives."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs

upgrade = nxs.minimum_cost_upgrade


def network(kind=nx.Graph):
    G = kind()
    nx.add_path(G, "abcd", capacity=2, upgrade=[6, 9], upgrade_cost=[1, 3])
    G.add_edge("a", "d", capacity=0, upgrade=1, upgrade_cost=9)
    return G


def built(G, plan):
    H = G.copy()
    if isinstance(H, nx.Graph):
        nx.set_edge_attributes(H, plan.capacities, "capacity")
    else:
        H.es[list(plan.capacities)]["capacity"] = list(plan.capacities.values())
    return H


def in_igraph(G):
    return igraph.Graph.from_networkx(G)


CALLS = [
    lambda G, S: nxs.is_source_set(G, S, 5),
    lambda G, S: nxs.source_connectivity(G, S),
    lambda G, S: nxs.local_source_connectivity(G, S),
    lambda G, S: nxs.source_flow(G, S, "c"),
    lambda G, S: nxs.source_report(G, S, 7, max_distance=2, weight=None),
    lambda G, S: nxs.source_outages(G, S, load=2),
    lambda G, S: nxs.source_alternatives(G, S, 5),
    lambda G, S: upgrade(G, S, {"b": 8}),
    lambda G, S: nxs.minimum_source_location(G, 5, existing=S),
    lambda G, S: nxs.source_location_certificate(G, 5, existing=S),
    lambda G, S: nxs.maximum_source_connectivity(G, 1, existing=S),
    lambda G, S: nxs.source_connectivity_profile(G, 1, existing=S),
    lambda G, S: nxs.minimum_cost_source_location(G, 5, cost=1, existing=S),
    lambda G, S: nxs.maximum_source_coverage(G, 0, 5, existing=S),
]


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    "G", [network(), network(nx.MultiDiGraph), in_igraph(network())], ids=type
)
def test_every_function_takes_a_plan(G, call):
    plan = pickle.loads(pickle.dumps(upgrade(G, ["a"], 5)))
    assert call(G, plan) == call(built(G, plan), plan.sources)
    assert not nxs.is_source_set(G, plan.sources, 5)


@pytest.mark.parametrize(
    "capacity",
    [
        None,
        lambda u, v, data: data["capacity"] or None,
        dict.fromkeys(network().edges, 1.5),
    ],
)
def test_capacity_in_every_form(capacity):
    plan = upgrade(network(), ["a"], 5, capacity=capacity)
    assert nxs.is_source_set(network(), plan, 5, capacity=capacity)
    assert not nxs.is_source_set(network(), plan, 8, capacity=capacity)


def test_an_edge_that_is_hidden_stays_hidden():
    plan = upgrade(network(), ["a"], 5)

    def without_b(u, v, data):
        return None if "b" in (u, v) else data["capacity"]

    assert nxs.source_connectivity(network(), plan, capacity=without_b) == (0, 0)


@pytest.mark.parametrize(
    "size",
    [
        10**30 + 1,
        Fraction(10, 3),
        Decimal("3.00000000000000000001"),
        3.1 + 0.2,
        math.inf,
    ],
)
def test_new_capacities_are_exact(size):
    G = igraph.Graph([(0, 1)])
    options = {"k": size, "capacity": np.array([0.1], np.float32)}
    plan = upgrade(G, [0], upgrade=size, upgrade_cost=1, **options)
    assert plan.capacities == {0: size}
    assert nxs.is_source_set(G, plan, **options)


def test_a_second_stage_remembers_the_first():
    G = network()
    first = upgrade(G, ["a"], 5)
    second = upgrade(G, first, {"b": 8})
    assert (second.capacities, second.cost) == ({("a", "b"): 9}, 3)
    third = nxs.minimum_cost_source_location(G, 7, cost=1, existing=second)
    assert nxs.is_source_set(G, third, 7)
    flows = nxs.local_source_connectivity(G, second)
    assert flows == {"a": math.inf, "b": 9, "c": 6, "d": 6}
    ax = nxs.draw_source_location(G, second, edge_labels=True, with_labels=False)
    assert sorted(text.get_text() for text in ax.texts) == ["6", "6", "9"]


def test_an_edge_can_be_left_out_of_a_plan():
    plan = upgrade(network(), ["a"], 5)
    less = plan._replace(edges=plan.edges - {("c", "d")})
    assert nxs.local_source_connectivity(network(), less)["d"] == 2


def renamed():
    graph = in_igraph(network())
    graph.vs["_nx_name"] = list("dcba")
    return graph


@pytest.mark.parametrize(
    ("G", "other", "cause"),
    [
        (network(), nx.path_graph(4), "no node 'a'"),
        (network(), nx.path_graph("abc"), r"no edge \('c', 'd'\)"),
        (network(nx.MultiGraph), network(), r"no edge \('.', '.', 0\)"),
        (in_igraph(network()), igraph.Graph.Star(5), "other ends"),
        (in_igraph(network()), renamed(), "vertex 0 is not named 'a'"),
        (in_igraph(network()), nx.MultiGraph([(0, 1)] * 4), "no edge"),
    ],
)
def test_a_plan_from_another_graph(G, other, cause):
    plan = upgrade(G, ["a"], 5)
    with pytest.raises(nx.NetworkXException, match=f"for another graph.*{cause}"):
        nxs.is_source_set(other, plan, 1)


def test_the_ids_of_a_plan_are_never_taken_for_names():
    graph = igraph.Graph.TupleList([(1, 0), (0, 2)])
    plan = upgrade(graph, [graph.vs[0]], 2, upgrade=2, upgrade_cost=1, capacity=None)
    assert nxs.is_source_set(graph, plan, 2)


def test_counting_edges_under_a_plan_of_capacities_is_doubtful():
    plan = upgrade(network(), ["a"], 5)
    with pytest.warns(nxs.InputWarning, match="count their new capacities"):
        nxs.is_source_set(network(), plan, 2, capacity=None)


def test_a_stored_plan_without_capacities():
    stored = (Path(__file__).parents[1] / "data/results_0.4.pickle").read_bytes()
    old_upgrade, *_, old_sources = pickle.loads(stored)
    G = nx.path_graph("ab")
    assert nxs.is_source_set(G, old_sources, 1)
    with pytest.raises(nx.NetworkXError, match="does not know the new capacity"):
        nxs.is_source_set(G, old_upgrade, 1)


@pytest.mark.parametrize("wider", [100, math.inf])
def test_a_plan_that_narrows_an_edge(wider):
    G = network()
    plan = upgrade(G, ["a"], 5)
    assert nxs.is_source_set(built(G, plan), plan, 5)
    G.edges["a", "b"]["capacity"] = wider
    with pytest.warns(nxs.InputWarning, match=r"narrows edge \('a', 'b'\) to 6"):
        assert nxs.local_source_connectivity(G, plan)["b"] == 6


@pytest.mark.parametrize("library", ["networkx", "igraph"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_an_undirected_plan_widens_both_arcs(library, kind):
    G = network(kind)
    if kind is nx.MultiGraph:
        G.add_edge("b", "c", capacity=0, upgrade=7, upgrade_cost=0)
    D, source = G.to_directed(), "c"
    if library == "igraph":
        G = igraph.Graph.from_networkx(G)
        D = G.as_directed()
    plan = upgrade(G, [source], 5)
    flows = nxs.local_source_connectivity(G, plan)
    assert nxs.local_source_connectivity(D, plan) == flows
    second = upgrade(D, plan, 5, 5)
    assert (second.cost, nxs.local_source_connectivity(D, second)) == (0, flows)
