"""Streets as maps and tables have them: read rightly, warned of, or refused clearly."""

import math
from decimal import Decimal

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs

upgrade = nxs.minimum_cost_upgrade
DIG = {"upgrade": 10, "upgrade_cost": "length"}


def doubts(match):
    return pytest.warns(nxs.InputWarning, match=match)


def star_in_a_triangle():
    G = nx.Graph()
    G.add_edges_from(["ab", "ac", "bc"], length=7)
    G.add_edges_from(["ax", "bx", "cx"], length=4)
    return G


@pytest.mark.parametrize("zero", [0, 0.0, np.int64(0), Decimal(0)])
def test_with_the_capacity_0_nothing_is_built(zero):
    G, k = star_in_a_triangle(), {"b": 1, "c": 1}
    plan = upgrade(G, ["a"], k, capacity=zero, **DIG)
    assert plan.cost == 12
    assert nxs.is_source_set(G, plan, k, capacity=zero)
    assert nxs.source_connectivity(G, plan, capacity=zero) == (10, 10)
    g = igraph.Graph.from_networkx(G)
    assert upgrade(g, [0], {1: 1, 2: 1}, capacity=zero, **DIG).cost == 12


@pytest.mark.parametrize(("capacity", "flow"), [(2.5, 5), (math.inf, math.inf)])
def test_one_capacity_for_all_edges(capacity, flow):
    G = nx.cycle_graph(4)
    nx.set_edge_attributes(G, 1, "capacity")
    assert nxs.source_connectivity(G, [0], capacity=capacity) == (flow, flow)


def test_a_number_that_names_an_attribute_is_still_that():
    G = nx.Graph([("a", "b", {2: 7})])
    assert nxs.source_connectivity(G, ["a"], capacity=2) == (7, 7)


@pytest.mark.parametrize("size", [1, 100, lambda *_: [5, 9]])
def test_streets_without_any_capacity_warn(size):
    G, load = nx.cycle_graph(6), {2: 1, 3: 1}
    offer = {
        "upgrade": size,
        "upgrade_cost": (lambda *_: [1, 2]) if callable(size) else 5,
    }
    with doubts("count as built.*capacity=0"):
        assert upgrade(G, [0], load=load, **offer).cost == 0
    with doubts("capacity=0"):
        nxs.minimum_lost_load(G, [0], 9, load=load, **offer)
    assert upgrade(G, [0], load=load, **offer, capacity=None).cost == 0


def test_a_new_street_beside_built_pipes_warns_if_it_has_a_price():
    G = nx.Graph([("a", "b", {"capacity": 5, "length": 1}), ("b", "c")])
    assert upgrade(G, ["a"], 3, **DIG).cost == 0
    G["b"]["c"]["length"] = 9
    with doubts(r"\('b', 'c'\).*built and unlimited.*capacity=0"):
        assert upgrade(G, ["a"], 3, **DIG).cost == 0
    G["b"]["c"]["capacity"] = math.inf
    assert upgrade(G, ["a"], 3, **DIG).cost == 0


def road_map(*streets):
    """As osmnx makes it, from rows of the two ends, the way, and the length."""
    G = nx.MultiDiGraph()
    for u, v, way, length in streets:
        G.add_edges_from([(u, v), (v, u)], osmid=way, length=length, oneway=False)
    return G


def test_a_road_map_is_not_dug_twice_in_silence():
    G = road_map(*((v, (v + 1) % 4, v, 100) for v in range(4)))
    needs = {"load": 1, "survive": "edge", **DIG}
    with doubts("oneway.*undirected"):
        assert upgrade(G, [0], **needs, capacity=0).cost == 600
    assert upgrade(G.to_undirected(), [0], **needs, capacity=0).cost == 400
    assert upgrade(G, [0], **needs, capacity=2).cost == 200  # Roads can be widened.


def test_three_blocks_are_not_priced_as_one_in_silence():
    G = road_map((1, 2, 77, 100), (2, 3, 77, 120), (3, 4, 77, 90), (1, 4, 78, 200))
    needs = {"load": {4: 1}, "capacity": 0, "group": "osmid", **DIG}
    with doubts("group 77 .* 100 and 120.*their sum"):
        assert upgrade(G.to_undirected(), [1], **needs).cost == 120


@pytest.mark.parametrize("other", [0, 0.3, 0.1 + 0.2])
def test_a_group_with_one_price_does_not_warn(other):
    G = nx.DiGraph([(0, 1, {"length": 0.3}), (1, 0, {"length": other})])
    plan = upgrade(G, [0], 1, 1, capacity=0, group=lambda *_: "pipe", **DIG)
    assert plan.cost == pytest.approx(0.3)


NEW = {"capacity": 0, "upgrade": 9, "upgrade_cost": 4}
NEEDS = [{"load": {"house": 1}}, {"k": {"house": 1}}]


def refusal(G, *args, **options):
    with pytest.raises(nx.NetworkXUnfeasible) as error:
        upgrade(G, *args, **options, **NEW)
    return str(error.value)


@pytest.mark.parametrize("needs", NEEDS)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_a_street_that_joins_nothing(kind, needs):
    message = refusal(
        kind([("plant", "corner"), ("curb", "house")]), ["plant"], **needs
    )
    assert "No path leads from a source to node 'house'" in message
    assert "direction" not in message
    assert "supply or capacity" not in message


@pytest.mark.parametrize("needs", [*NEEDS, {"l": {"house": 1}}])
def test_a_pipe_that_is_drawn_against_the_flow(needs):
    G = nx.DiGraph([("fork", "plant"), ("fork", "house")])
    assert "against the direction" in refusal(G, ["plant"], **needs)


@pytest.mark.parametrize("needs", [{"k": {2: 1}}, {"load": {2: 1}}])
@pytest.mark.parametrize("survive", ["edge", {"node": [1]}])
def test_a_one_way_ring_is_no_dead_end(needs, survive):
    message = refusal(nx.cycle_graph(4, nx.DiGraph), [0], **needs, survive=survive)
    assert "against the direction" in message
    assert "dead end" not in message
    assert "dead end" in refusal(nx.path_graph(3), [0], **needs, survive=survive)


def test_a_narrow_path_is_a_path():
    message = refusal(nx.path_graph(3), [0], load={2: 10})
    assert "path" not in message
    assert "supply or capacity" in message


@pytest.mark.parametrize("blank", [None, math.nan, ""])
def test_one_size_without_a_price(blank):
    G = nx.Graph([("a", "b", {"upgrade": [2, 5], "upgrade_cost": [9, blank]})])
    with pytest.raises(nx.NetworkXError, match=r"for its size 5.*math\.inf"):
        upgrade(G, ["a"], 1, capacity=0)
