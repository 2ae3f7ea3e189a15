import pickle
from fractions import Fraction
from math import inf
from unittest.mock import Mock

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from tests.pictures import xs


@pytest.fixture
def chain():
    graph = igraph.Graph([(2, 1), (1, 0)], directed=True)
    graph.vs["name"] = ["farm", "town", "pump"]
    graph.es["capacity"] = [8, 3]
    return graph


def test_no_networkx_graph_is_built(chain, monkeypatch):
    for kind in (nx.Graph, nx.DiGraph):
        monkeypatch.setattr(kind, "__init__", Mock(side_effect=AssertionError))
    tree = nxs.basic_tree(chain)
    assert nxs.minimum_source_location(chain, 5, tree=tree) == {0, 2}


def test_vertices_by_id_name_or_object(chain):
    for pump in (2, np.int64(2), "pump", chain.vs[2]):
        assert nxs.source_connectivity(chain, [pump]) == (3, 0)
        assert nxs.solid_partition(chain, pump) == [{0}, {1}]
    assert nxs.is_source_set(chain, chain.vs.select(name_ne="town"), 8)
    sources = nxs.minimum_source_location(chain, 1, existing=[np.int8(1)])
    assert [(v, type(v)) for v in sorted(sources)] == [(1, int), (2, int)]


@pytest.mark.parametrize("vertex", [3, -1, "well", 1.5, 3.0, None, ["pump"]])
def test_unknown_vertex(chain, vertex):
    with pytest.raises(nx.NodeNotFound, match="in sources is not in the graph"):
        nxs.is_source_set(chain, [vertex], 1)


def test_vertex_of_another_graph(chain):
    with pytest.raises(nx.NodeNotFound, match="belongs to another graph"):
        nxs.is_source_set(chain, [chain.copy().vs[0]], 1)


def test_ambiguous_name(chain):
    chain.vs[1]["name"] = "farm"
    with pytest.raises(
        nx.NetworkXError, match=r"'farm' .* ambiguous: vertices \[0, 1\]"
    ):
        nxs.is_source_set(chain, ["farm"], 1)
    assert nxs.minimum_source_location(chain, 1, tree=nxs.basic_tree(chain)) == {2}


@pytest.mark.parametrize(
    ("capacity", "expected"),
    [
        ([5, 4], 4),
        ((5, None), 5),
        ([None, None], inf),
        (range(6, 8), 6),
        (np.array([0.5, 0.1]), 0.1),
        (np.array([0.5, 0.1], np.float32), 0.1),
        ([Fraction(1, 3), 10**30], Fraction(1, 3)),
        (None, 1),
        (lambda u, v, data: data["capacity"] + 10 * v, 3),
        (lambda u, v, data: v or None, 0),
    ],
)
def test_capacity_forms(chain, capacity, expected):
    assert nxs.source_connectivity(chain, [2], capacity=capacity) == (expected, 0)


@pytest.mark.parametrize(
    ("capacity", "message"),
    [
        ([1, 2, 3], "capacity has 3 values, but the graph has 2 edges"),
        ({1, 2}, "order of the edge ids"),
        ([1, -2], r"edge \(1 'town', 0 'farm'\) must not be negative"),
        ("mbps", "present are: 'capacity'"),
        (-5, "capacity must not be negative"),
    ],
)
def test_bad_capacity(chain, capacity, message):
    with pytest.raises(nx.NetworkXError, match=message):
        nxs.minimum_source_location(chain, 1, capacity=capacity)


def test_none_is_a_missing_attribute(chain):
    chain.es[1]["capacity"] = None
    assert nxs.source_connectivity(chain, [2]) == (8, 0)
    chain.es[0]["capacity"] = None
    assert nxs.source_connectivity(chain, [2]) == (1, 0)


def test_undirected_with_loops_and_parallel_edges():
    graph = igraph.Graph([(1, 1), (1, 0), (0, 1), (0, 0)])
    assert nxs.source_connectivity(graph, [1], capacity=[9, 2, 3, 9]) == (5, 5)


def test_tree_keeps_names_and_leaves_the_graph_alone(chain):
    before = chain.__reduce__()[1]
    tree = nxs.basic_tree(chain)
    assert tree.is_tree()
    assert not tree.is_directed()
    assert tree.vs["name"] == chain.vs["name"]
    tree.vs[0]["name"] = "changed"
    assert chain.__reduce__()[1] == before


def test_trees_of_either_library(chain):
    by_name = igraph.Graph.TupleList([("pump", "town"), ("town", "farm")])
    for tree in (by_name, nx.path_graph(3), nx.path_graph(chain.vs["name"])):
        assert nxs.minimum_source_location(chain, 5, tree=tree) == {0, 2}
    G = nx.path_graph(["pump", "town", "farm"], nx.DiGraph)
    assert nxs.minimum_source_location(G, 1, tree=by_name) == {"pump"}
    with pytest.raises(nx.NetworkXError, match="it has 3 edges on 3 nodes"):
        nxs.minimum_source_location(chain, 1, tree=igraph.Graph.Ring(3))


@pytest.mark.parametrize("column", [list, tuple, np.array])
def test_a_list_by_vertex(column):
    g = igraph.Graph.Star(4)
    assert nxs.minimum_cost_source_location(g, 1, cost=column([9, 5, 2, 7])).cost == 2
    assert nxs.minimum_source_location(g, column([1, 2, 2, 1])) == {1, 2}
    needs = {"load": column([0, 1, 1, 1]), "supply": column([2, 0, 0, 0])}
    outages = nxs.source_outages(g, [0], capacity=None, survive=None, **needs)
    assert outages[None].lost_load == 1


@pytest.mark.parametrize(
    ("cost", "message"),
    [
        ([1, 2], "2 values, but the graph has 4 vertices"),
        ([1, 2, None, 4], "Node 2 has no cost in the list"),
        (map(abs, [1, 2, 3, 4]), r"Pass list\(values\)"),
        ({1, 2, 3, 4}, r"Pass list\(values\)"),
    ],
)
def test_a_bad_list_by_vertex(cost, message):
    with pytest.raises(nx.NetworkXError, match=message):
        nxs.minimum_cost_source_location(igraph.Graph.Star(4), 1, cost=cost)


def test_sources_go_back_in_without_a_warning():
    g = igraph.Graph.TupleList([(1, 2), (2, 3), (3, 0)], directed=True)
    sources = nxs.minimum_source_location(g, 1)
    assert nxs.is_source_set(g, sources, 1)
    assert nxs.is_source_set(g, nxs.minimum_cost_source_location(g, 1, cost=1)[0], 1)
    assert (sources, repr(sources)) == ({0}, "{0}")
    assert pickle.dumps(sources, 0) == pickle.dumps({0}, 0)
    with pytest.warns(nxs.InputWarning, match="read as a vertex id"):
        nxs.is_source_set(g, {0}, 1)


def test_a_certificate_and_stand_ins_go_back_in_without_a_warning():
    g = igraph.Graph.Full(3) * 2 + [(2, 3)]
    g.vs["name"] = [5, 4, 3, 2, 1, 0]
    certificate = nxs.source_location_certificate(g, 2)
    assert nxs.is_source_set(g, certificate, 2)
    assert nxs.minimum_source_location(g, 2, existing=certificate) == set(certificate)
    ax = nxs.draw_source_location(g, certificate, [(v, v * v) for v in range(6)])
    assert xs(ax, "source") == sorted(certificate)
    for stand_ins in nxs.source_alternatives(g, certificate, 2).values():
        assert not nxs.is_source_set(g, stand_ins, 2)
    with pytest.warns(nxs.InputWarning, match="read as a vertex id"):
        nxs.is_source_set(g, {2: {0, 1, 2}}, 2)
