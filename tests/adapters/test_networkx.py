import copy
from collections import UserDict

import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.adapters.graphs import _adapter
from tests import graphs

CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


@pytest.mark.parametrize(
    ("kind", "expected"),
    list(zip(CLASSES, [(3, 3), (3, 0), (5, 5), (5, 0)], strict=True)),
)
def test_graph_classes(kind, expected):
    G = graphs.from_arcs(2, [(0, 1, 2), (0, 1, 3), (1, 1, 9)], kind)
    assert nxs.source_connectivity(G, [0]) == expected


@pytest.mark.parametrize("kind", CLASSES)
def test_views_equal_their_copies(kind):
    G = graphs.from_arcs(
        9, [(u, v, u + 2 * v) for u in range(9) for v in range(9)], kind
    )
    hidden = list(G.edges)[1:4]
    views = [G.subgraph([0, 3, 5]), nx.restricted_view(G, [8], hidden)]
    views += [
        G.to_directed(as_view=True),
        nx.freeze(G.copy()),
        views[1].subgraph(range(7)),
    ]
    if G.is_directed():
        views += [G.reverse(copy=False)]
    for view in views:
        expected = nxs.source_connectivity(view.copy(), [0])
        assert nxs.source_connectivity(view, [0]) == expected


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_undirected_view_is_symmetric(kind):
    """Such a view shows a different one of two opposite arcs from each end."""
    G = graphs.from_arcs(2, [(0, 1, 2), (1, 0, 7)], kind).to_undirected(as_view=True)
    [(_, _, capacity)] = G.edges(data="capacity")
    assert nxs.source_connectivity(G, [0]) == (capacity, capacity)


def test_subclass_with_its_own_mappings():
    class Custom(nx.DiGraph):
        adjlist_inner_dict_factory = edge_attr_dict_factory = UserDict
        _graph = nx.Graph()  # Views have such an attribute, but this is no view.

    assert nxs.source_connectivity(graphs.from_arcs(2, [(0, 1, 4)], Custom), [0]) == (
        4,
        0,
    )


def test_any_hashable_nodes():
    nodes = [(0, 1), "a", frozenset({2}), 3.5, object(), -1]
    G = nx.path_graph(nodes, nx.DiGraph)
    assert nxs.minimum_source_location(G, 1, 1) == {(0, 1), -1}


def test_the_graph_is_not_changed():
    for G, rng in graphs.small_cases(20):
        before = copy.deepcopy(G)
        nxs.source_location_certificate(G, *graphs.some_demands(rng))
        assert nx.utils.graphs_equal(G, before)


def test_capacity_attribute():
    G = nx.DiGraph([(0, 1, {"mbps": 5, 7: 2}), (1, 2, {"mbps": None}), (2, 3)])
    for name, expected in [("mbps", 5), (7, 2)]:
        with pytest.warns(nxs.InputWarning, match="of 2 edges is blank.*unlimited"):
            assert nxs.source_connectivity(G, [0], capacity=name) == (expected, 0)
    with pytest.warns(nxs.InputWarning, match="numbers under 'mbps', 7"):
        assert nxs.source_connectivity(G, [0]) == (1, 0)


def test_capacity_none_counts_edges():
    G = graphs.from_arcs(2, [(0, 1, 5), (0, 1, 0)])
    assert nxs.source_connectivity(G, [0], capacity=None) == (2, 0)


def test_misspelt_capacity_lists_the_names():
    G = nx.Graph([(0, 1, {"mbps": 5, "km": 2})])
    with pytest.raises(nx.NetworkXError, match=r"'mpbs'.*present are: 'km', 'mbps'"):
        nxs.minimum_source_location(G, 1, capacity="mpbs")
    assert nxs.minimum_source_location(nx.empty_graph(1), 1, capacity="mbps") == {0}


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_capacity_callable_sees_each_edge_once(kind):
    G = kind([("a", "b", {"lanes": lanes}) for lanes in (1, 2, 3)])
    calls = []

    def capacity(u, v, data):
        calls.append((u, v, data))
        return None if data["lanes"] == 2 else 10 * data["lanes"]

    expected = (40, 0) if G.is_directed() else (40, 40)
    assert nxs.source_connectivity(G, ["a"], capacity=capacity) == expected
    assert calls == list(G.edges(data=True))


def test_capacity_list_is_for_igraph_only():
    with pytest.raises(nx.NetworkXError, match="Only an igraph graph"):
        nxs.minimum_source_location(nx.path_graph(2), 1, capacity=[3])


@pytest.mark.parametrize("node", [9, "0", [0]])
def test_unknown_node(node):
    G = nx.path_graph(3)
    with pytest.raises(nx.NodeNotFound, match="in existing is not in the graph"):
        nxs.minimum_source_location(G, 1, existing=[node])
    with pytest.raises(nx.NodeNotFound, match="in sources is not in the graph"):
        nxs.is_source_set(G, [node], 1)


@pytest.mark.parametrize("nodes", [0, "ab", None])
def test_a_node_is_no_collection_of_nodes(nodes):
    with pytest.raises(nx.NetworkXError, match="must be a collection of nodes"):
        nxs.source_connectivity(nx.path_graph([0, "a", "b", "ab"]), nodes)


def test_not_a_graph():
    with pytest.raises(
        nx.NetworkXError, match=r"G must be a networkx graph or .* not list"
    ):
        nxs.minimum_source_location([(0, 1)], 1)


@pytest.mark.parametrize(
    "G", [nx.complete_graph(4), nx.MultiDiGraph([(0, 1)] * 12)], ids=["simple", "multi"]
)
def test_too_many_arcs(monkeypatch, G):
    monkeypatch.setattr(_adapter, "MAX_INDEX", 11)
    with pytest.raises(nx.NetworkXError, match="12 arcs; 32-bit indices allow 11"):
        nxs.minimum_source_location(G, 1)
