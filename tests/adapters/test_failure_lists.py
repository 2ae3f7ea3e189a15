"""Failures as people list them: by name, by key, as rows and as groups."""

import io
import json
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import nx_sourceloc as nxs


def ring(kind=nx.Graph):
    G = kind()
    nx.add_cycle(G, range(6), capacity=10)
    return G


def pipes():
    """A well, and two pipes in a row. Each pipe is two arcs with one key."""
    G = nx.MultiDiGraph()
    for u, v, key in [("well", "town", "P1"), ("town", "farm", "P2")]:
        G.add_edges_from([(u, v, key), (v, u, key)], capacity=10)
    return G


def lost(G, sources=(0,), **survive):
    outages = nxs.source_outages(G, sources, load=1, survive=survive)
    return {
        name: x.lost_load for name, x in pickle.loads(pickle.dumps(outages)).items()
    }


def test_names_are_those_of_results_tables_and_errors():
    ducts = {"north": [(0, 1), (0, 5)], "again": {(1, 0), (5, 0)}, 7: ((2, 3), (3, 4))}
    ducts["spur"] = (1, 2)
    assert lost(ring(), edge=ducts) == {"north": 5, "again": 5, 7: 1}
    options = {"load": 1, "survive": {"edge": ducts}}
    assert nxs.source_report(ring(), [0], **options)[1].failure == "north"
    table = nxs.source_outages(ring(), [0], **options, as_frame=True)
    assert table["failure"].tolist() == ["north", "again", "7"]
    ax = nxs.draw_source_location(
        ring(), [0], report=pd.read_csv(io.StringIO(table.to_csv()))
    )
    [drawn] = (x for x in ax.collections if x.get_label() == "outage")
    assert len(drawn.get_segments()) == 4
    with pytest.raises(nx.NetworkXUnfeasible, match="once 'north' has failed"):
        nxs.minimum_cost_source_location(ring(), **options, candidates=[0], cost=1)


@pytest.mark.parametrize("convert", [nx.Graph, igraph.Graph.from_networkx])
def test_groups_from_groupby(convert):
    table = pd.DataFrame({"segment": [1, 1, 2]}, index=[1, 5, 3])
    groups = table.groupby("segment").groups
    assert lost(convert(ring()), node=groups) == {1: 3}
    outages = nxs.source_outages(
        convert(ring()), [0], load=1, survive={"node": groups}, as_frame=True
    )
    assert outages["failure"].tolist() == ["1"]


def test_a_name_for_a_single_node_and_for_a_table():
    assert lost(ring(), source={"plant": 0}) == {"plant": 6}
    assert lost(ring(), edge={"duct": pd.DataFrame([(0, 1), (0, 5)])}) == {"duct": 5}


@pytest.mark.parametrize(
    "form",
    [
        lambda G: G.nodes,
        lambda G: G.adj,
        lambda G: dict.fromkeys(G, 20),
        lambda G: dict.fromkeys(G, (0.5, 2)),
        lambda G: dict.fromkeys(G, np.array([0.5, 2])),
        lambda G: dict.fromkeys(G, ("steel", 1950)),
        lambda G: dict.fromkeys(G, (0.5, 7.5)),
        lambda G: dict.fromkeys(G, "station"),
        lambda G: nxs.source_outages(G, [0], load=1, survive="node"),
    ],
)
def test_other_mappings_list_their_keys(form):
    G = nx.path_graph(3)
    nx.set_edge_attributes(G, 9, "capacity")
    assert lost(G, node=form(G)) == {0: 2, 1: 1}


@pytest.mark.parametrize("value", [2, (2.0, 2.0), [2, 99], ["2"], []])
def test_values_that_may_be_meant_beside_keys_that_fit(value):
    G = nx.path_graph(3)
    with pytest.warns(nxs.InputWarning, match="keys of .* are read as what fails"):
        outages = nxs.source_outages(G, [0], 1, survive={"node": {1: value}})
    assert outages == {1: ({2}, 0)}


def test_the_one_reading_that_fits():
    assert lost(ring(), source={0: 2}) == {0: 6}
    assert lost(ring(), node={100: 0}) == {100: 5}
    assert lost(pipes(), ["farm"], edge={"row": {"u": "town", "v": "well"}}) == {
        "row": 1
    }
    assert lost(ring(), node={1: iter([1, 5]), 2: set()}) == {1: 3}
    assert lost(ring(), source={"calm": [], "storm": [0]}) == {"storm": 6}
    for survive in {"source": {0: 2, 99: 3}}, {"node": {"north": [1, 99]}}:
        with pytest.raises(nx.NodeNotFound, match="99"):
            lost(ring(), **survive)


def test_pairs_of_keys_of_which_one_is_an_edge():
    G = nx.MultiGraph((*row, {"capacity": 9}) for row in ["R11", "R22", "123"])
    with pytest.warns(nxs.InputWarning, match=r"\('1', '2'\) .* is read as one edge"):
        lost(G, ["R"], edge=[("1", "2"), ("1", "3"), ("2", "3")])


def test_doubtful_mappings():
    G = nx.relabel_nodes(ring(), str)
    with pytest.warns(nxs.InputWarning, match="its values could be meant"):
        assert lost(G, ["0"], source={"0": "1"}) == {"0": 6}
    with pytest.warns(nxs.InputWarning, match="its keys could be meant"):
        assert lost(ring(), node={1: 0, 99: 3}) == {1: 5}
    with pytest.warns(nxs.InputWarning, match="read as two failures"):
        lost(G, ["0"], node={"north": ["1"], "North ": ["2"]})


def test_a_key_names_both_arcs_of_a_pipe_in_every_argument():
    assert lost(pipes(), ["well"], edge=["P1", "P2"]) == {"P1": 2, "P2": 1}
    assert lost(pipes(), ["farm"], edge=[{"P1"}]) == {frozenset(["P1"]): 1}
    capacity = {"P1": 7, "P2": 3}
    assert nxs.source_connectivity(pipes(), ["well"], capacity=capacity) == (3, 3)
    ax = nxs.draw_source_location(pipes(), [], edge_labels={"P1": "x"}, labels={})
    assert [text.get_text() for text in ax.texts] == ["x", "x"]


@pytest.mark.parametrize("entry", ["P2", {("town", "farm"), ("farm", "town", "P2")}])
def test_a_row_has_the_ends_and_key_that_its_edges_share(entry):
    survive = {"edge": [entry, ["P1", "P2"]]}
    table = nxs.source_outages(
        pipes(), ["well"], load=1, survive=survive, as_frame=True
    )
    assert table[["u", "v", "key"]].fillna("").to_numpy().tolist() == [
        ["", "", ""],
        ["town", "farm", "P2"],
    ]


def test_keys_that_are_tuples():
    G = nx.MultiGraph(
        (v, v + 1, ("line", np.int64(v)), {"capacity": 9}) for v in (0, 1)
    )
    for lines in [("line", 0), ("line", 1)], [["line", 0], ["line", 1]]:
        assert lost(G, edge=lines) == {("line", 0): 2, ("line", 1): 1}
    with pytest.raises(nx.NetworkXError, match=r"Edge \('line', 2\) in survive"):
        lost(G, edge=[("line", 2)])


def ends_of(G):
    return nx.to_pandas_edgelist(G)[["source", "target"]]


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize(
    "form",
    [
        lambda G: json.loads(json.dumps(list(G.edges()))),
        lambda G: np.array(list(G.edges())),
        lambda G: np.array(list(G.edges()), float),
        lambda G: G.edges(data=True),
        ends_of,
        lambda G: pa.table(ends_of(G).to_dict("list")),
        lambda G: ends_of(G).itertuples(index=False),
        lambda G: ends_of(G).to_records(index=False),
        lambda G: list(ends_of(G).to_records(index=False)),
        lambda G: ends_of(G).to_dict("records"),
        lambda G: [row for _, row in ends_of(G).iterrows()],
    ],
)
def test_edges_as_rows(form, kind):
    G = nx.path_graph(3, kind)
    nx.set_edge_attributes(G, 9, "capacity")
    assert repr(lost(G, edge=form(G))) == "{(0, 1): 2, (1, 2): 1}"


@pytest.mark.parametrize(
    "form",
    [
        lambda G: G.edges(data=True),
        lambda G: G.edges(keys=True, data=True),
        lambda G: json.loads(json.dumps(list(G.edges))),
        lambda G: pd.DataFrame(list(G.edges)),
    ],
)
def test_rows_of_parallel_edges(form):
    G = nx.MultiGraph([(0, 1, {"capacity": 0.5}), (0, 1, {"capacity": 0.75})])
    assert lost(G, edge=form(G)) == {(0, 1, 1): 0.5, (0, 1, 0): 0.25}


def test_rows_of_nodes_that_are_tuples():
    G = nx.grid_2d_graph(1, 2)
    rows = json.loads(json.dumps(list(G.edges)))
    assert lost(G, [(0, 0)], edge=rows) == {((0, 0), (0, 1)): 1}


@pytest.mark.parametrize(
    "form",
    [tuple, np.array, pd.MultiIndex.from_tuples, iter, lambda _: ring().edges(0)],
)
def test_any_collection_of_edges_is_a_group(form):
    duct = [(0, 1), (0, 5)]
    assert lost(ring(), edge=[form(duct)]) == {frozenset(duct): 5}


@pytest.mark.parametrize("form", [tuple, np.array, pd.Index, pd.Series, pa.array])
def test_any_collection_of_nodes_is_a_group(form):
    assert repr(lost(ring(), node=[form([1, 5])])) == "{frozenset({1, 5}): 3}"


def test_keys_that_are_also_nodes():
    """A list of two can then be the ends of an edge, or two keys."""
    G = nx.MultiGraph((v, (v + 1) % 6, v, {"capacity": 9}) for v in range(6))
    assert lost(G, edge=[(0, 1)]) == {}
    with pytest.raises(nx.NetworkXError, match="could be one edge, or a group of 2"):
        lost(G, edge=[[0, 1]])
    assert lost(G, edge=[[0, 1], [2, 4]]) == {
        frozenset({0, 1}): 1,
        frozenset({2, 4}): 2,
    }
    with pytest.warns(nxs.InputWarning, match=r"\(2, 4\).* is read as a group"):
        assert lost(G, edge=[(0, 1), (2, 4)]) == {frozenset({2, 4}): 2}


def test_lists_of_integers_in_igraph_are_ids():
    g = igraph.Graph.Ring(6)
    g.es["capacity"] = 9
    assert lost(g, edge=[[0, 1], [2, 4]]) == {
        frozenset({0, 1}): 1,
        frozenset({2, 4}): 2,
    }
    with pytest.warns(nxs.InputWarning, match="looks like the ends of one"):
        assert lost(g, edge=[[0, 1]]) == {frozenset({0, 1}): 1}
    assert lost(g, edge=np.array(g.get_edgelist())) == {}
    with pytest.raises(nx.NetworkXError, match="could be one edge"):
        lost(g, edge=[np.array([0, 1])])


def test_failures_get_the_labels_of_the_graph():
    stations = pd.Series([0, None]).dropna()
    assert repr(lost(ring(), source=stations)) == "{0: 6}"
