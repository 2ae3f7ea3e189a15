"""Programs for earlier releases still work, and no answer or message misleads."""

import io
import math
import pickle

import igraph
import networkx as nx
import pandas as pd
import pytest

import nx_sourceloc as nxs


def doubts(message):
    return pytest.warns(nxs.InputWarning, match=message)


def path(nodes):
    G = nx.Graph()
    nx.add_path(G, nodes, capacity=9)
    return G


def numbered(**vertex_attrs):
    edges = [(0, 1), (1, 2), (2, 3)]
    return igraph.Graph(
        edges, vertex_attrs=vertex_attrs, edge_attrs={"capacity": [9] * 3}
    )


def test_ids_that_came_back_from_a_file_as_floats():
    g = numbered()
    g.es[2]["capacity"] = 1
    saved = nxs.source_outages(g, [0], load=2, as_frame=True).to_csv(index=False)
    hours = pd.read_csv(io.StringIO(saved)).set_index("failure")["node_count"]
    as_ints = {None if math.isnan(x) else int(x): n for x, n in hours.items()}
    assert hours.index.dtype == float
    expected = nxs.minimum_lost_load(g, [0], 0, load=2, likelihood=as_ints)
    assert nxs.minimum_lost_load(g, [0.0], 0, load=2, likelihood=hours) == expected
    lines = {"edge": [1.0, [0.0, 2.0]]}
    assert set(nxs.source_outages(g, [0], 1, survive=lines)) == {1, frozenset([0, 2])}
    with pytest.raises(nx.NodeNotFound):
        nxs.is_source_set(g, [0.5], 1)


def test_a_whole_float_is_an_id_before_it_is_an_integer_name():
    def source_of(g, node):
        report = nxs.source_report(g, [node], max_distance=math.inf, weight=None)
        return report[1].nearest

    with doubts("read as a vertex id"):
        assert source_of(numbered(name=[3, 2, 1, 0]), 0.0) == 0
    assert source_of(numbered(name=[30, 20, 10, 0]), 10.0) == 2
    assert source_of(numbered(name=[3.0, 2.0, 1.0, 0.0]), 0.0) == 3


def test_numbered_edges_fail_and_not_their_numbers():
    g = igraph.Graph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4)])
    bridges = {"edge": dict(enumerate([(2, 3), (3, 4)]))}
    with doubts("values .* are read as what fails"):
        assert not nxs.is_source_set(g, [0], 1, capacity=None, survive=bridges)
    assert not nxs.is_source_set(
        g.to_networkx(), [0], 1, capacity=None, survive=bridges
    )


class Pairs:
    """A mapping that has neither a length nor items by key."""

    def __init__(self, pairs):
        self._pairs = pairs

    def keys(self):
        return self._pairs.keys()

    def items(self):
        return self._pairs.items()


def test_a_mapping_without_a_length():
    G = path(range(3))
    options = {
        "load": {2: 4},
        "value": {2: 3},
        "supply": {0: 5},
        "node_capacity": {1: 6},
        "capacity": dict.fromkeys(G.edges, 2),
        "upgrade": dict.fromkeys(G.edges, 7),
        "upgrade_cost": dict.fromkeys(G.edges, 1),
        "likelihood": dict.fromkeys([None, *G.edges], 2),
    }
    bare = {name: Pairs(values) for name, values in options.items()}
    expected = nxs.minimum_lost_load(G, [0], 2, **options)
    assert nxs.minimum_lost_load(G, [0], 2, **bare) == expected


def shortcut():
    G = nx.Graph()
    nx.add_path(G, "abc", capacity=9, km=100)
    G.add_edge("a", "c", capacity=0, km=50, upgrade=9, upgrade_cost=1)
    return G


def test_a_new_link_that_would_shorten_a_distance():
    near = {"max_distance": 120, "weight": "km"}
    with doubts("distances without the new links.*bound"):
        plan = nxs.minimum_cost_upgrade(
            shortcut(), ["a"], 1, **near, candidates=None, cost=1000
        )
    assert plan.cost == 1000
    error = pytest.raises(nx.NetworkXUnfeasible, match="Offer a candidate that is near")
    with doubts("distances"), error:
        nxs.minimum_cost_upgrade(shortcut(), ["a"], 1, **near)

    built = shortcut()
    built["a"]["c"]["capacity"] = 1
    assert nxs.minimum_cost_upgrade(built, ["a"], 12, **near).cost == 1


@pytest.mark.parametrize(
    "convert", [nx.Graph, nx.MultiGraph, igraph.Graph.from_networkx]
)
def test_a_table_follows_its_plan(convert):
    G = nx.star_graph(3)
    G.add_node(4)
    nx.set_edge_attributes(G, 1, "capacity")
    nx.set_edge_attributes(G, {(0, 2): "duct", (0, 3): "duct"}, "project")
    offers = {"upgrade": 2, "upgrade_cost": 1, "candidates": [4], "cost": 7}
    plan = nxs.minimum_cost_upgrade(convert(G), [0], 2, group="project", **offers)
    plan = pickle.loads(pickle.dumps(plan))
    alone, *duct = sorted(plan.edges)

    def kinds(**changes):
        return sorted(plan._replace(**changes).to_frame()["kind"])

    assert kinds() == kinds(edges={alone, duct[0]}) == ["edge", "group", "source"]
    assert kinds(edges={alone}) == ["edge", "source"]
    assert kinds(edges=set(duct), sources={0}) == ["group"]
    nothing = plan._replace(edges=set(), sources={0}).to_frame()
    assert nothing.empty
    assert nothing.dtypes.equals(plan.to_frame().dtypes)


def test_an_unknown_node_is_shown_its_look_alike():
    G = path(["Plant", "Clinic", 7])
    for graph in G, igraph.Graph.from_networkx(G):
        for name, meant in (" clinic ", "'Clinic'"), ("7", "7"):
            with pytest.raises(
                nx.NodeNotFound, match=f"has {meant}, which looks alike"
            ):
                nxs.is_source_set(graph, ["Plant"], load={name: 2})


def test_empty_rows_under_a_table_are_skipped():
    table = pd.read_csv(io.StringIO("node,load\na,1\nb,9\n,\n,\n"), index_col="node")
    for load in table["load"], table["load"].to_dict():
        assert nxs.source_outages(path("sab"), ["s"], load=load)[None].lost_load == 1
    table = pd.read_csv(io.StringIO("u,v,c\ns,a,2\na,b,3\n,,\n,,\n"), index_col=[0, 1])
    assert nxs.source_connectivity(path("sab"), ["s"], capacity=table["c"]) == (2, 2)
    with pytest.raises(nx.NodeNotFound, match="nan"):
        nxs.is_source_set(path("sab"), ["s"], load={"a": 1, math.nan: 1})


def test_a_flow_func_that_overflows_is_told_the_size():
    def in_32_bits(G, s, t):
        for *_, data in G.edges(data=True):
            data["capacity"] *= data["capacity"] < 2**31
        return nx.flow.edmonds_karp(G, s, t)

    G = nx.cycle_graph(4)
    nx.set_edge_attributes(G, math.pi, "capacity")
    with pytest.raises(nx.NetworkXError, match=r"of up to 5\d bits.*round"):
        nxs.is_source_set(G, [0], 6, flow_func=in_32_bits)
