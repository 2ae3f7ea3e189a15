import io
import json
import pickle
import sys
from decimal import Decimal
from fractions import Fraction
from math import inf

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_sourceloc as nxs

LARGE = 2**60 + 1
NODES = {
    "large": [LARGE, LARGE + 2, LARGE + 4, LARGE + 6],
    "unsigned": [2**63 + v for v in range(4)],
    "huge": [10**30 + v for v in range(4)],
    "numpy": list(np.arange(4)),
    "text": ["a", "b,\n", "NA", "007"],
    "tuples": [(np.int64(v), "x") for v in range(4)],
    "mixed": [1, "1", (2, np.str_("b")), frozenset([3])],
}


def network(nodes, number=int):
    """The first node feeds the second and, more narrowly, the third."""
    G = nx.MultiGraph()
    G.add_nodes_from(nodes)
    G.add_edge(nodes[0], nodes[1], ("line", np.int64(5)), capacity=number(9))
    G.add_edge(nodes[1], nodes[2], capacity=number(2))
    return G


def assert_saves(table):
    assert "np." not in table.to_csv()
    assert "frozenset()" not in table.to_csv()
    assert len(json.loads(table.to_json(orient="records"))) == len(table)
    assert json.loads(table.to_json()).keys() == set(table.columns)
    table.to_parquet(stored := io.BytesIO())
    assert pd.read_parquet(stored).to_csv() == table.to_csv()


# Old pandas calls deprecated functions of Arrow and NumPy, and the other way round.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:(pandas|pyarrow).*")


@pytest.mark.parametrize("nodes", NODES.values(), ids=NODES)
@pytest.mark.parametrize(
    "number", [int, Fraction, Decimal, np.float32, lambda x: x * 10**30]
)
@pytest.mark.parametrize("survive", [None, "edge", "node"])
def test_tables_save_as_they_are(nodes, number, survive):
    G, options = (
        network(nodes, number),
        {"k": number(1), "load": number(1), "survive": survive},
    )
    report = nxs.source_report(G, nodes[:1], **options, max_distance=1, as_frame=True)
    assert_saves(report)
    assert report.index.is_unique
    assert_saves(nxs.source_outages(G, nodes[:1], **options, as_frame=True))


@pytest.mark.parametrize("kind", ["large", "unsigned", "numpy", "text"])
def test_the_columns_of_a_report(kind):
    nodes = NODES[kind]
    k = dict(zip(nodes, [0, 9, 1, 1], strict=True))
    options = {"load": {nodes[1]: 0.5}, "max_distance": 1, "as_frame": True}
    table = nxs.source_report(network(nodes), nodes[:1], k, **options)
    assert table.index.tolist() == nodes
    assert table["nearest"].dropna().tolist() == [nodes[0]] * 3
    assert json.loads(table.to_json(orient="records"))[1]["nearest"] == nodes[0]
    assert table["served"].tolist() == [True, False, False, False]
    assert table["reason"].tolist() == [
        "",
        "too little flow",
        "too far",
        "too little flow and too far",
    ]
    assert table["demand"].tolist() == [0, 9.5, 1, 1]
    assert table["inflow"].tolist() == [0, 9, 1, 0]
    assert table["distance"].tolist() == [0, 1, 2, inf]
    assert table["cut_edges"].iloc[1].endswith("('line', 5))")


def test_tuples_stay_tuples_in_the_index():
    table = nxs.source_report(G := nx.grid_2d_graph(2, 2), [(0, 0)], 2, as_frame=True)
    assert table.index.tolist() == list(G)


def test_the_columns_of_outages():
    G = network("abcd")
    table = nxs.source_outages(G, ["a"], load={"b": 3, "c": 2, "d": 1}, as_frame=True)
    assert table["failure"].isna().tolist() == [True, False, False]
    assert table[["u", "v", "key"]].dropna().to_numpy().tolist() == [
        ["a", "b", "('line', 5)"],
        ["b", "c", "0"],
    ]
    assert table["lost_load"].tolist() == [1, 5, 2]
    assert table["nodes"].tolist() == ["d", "b; c", "c"]
    assert table["node_count"].tolist() == [1, 2, 1]


def test_igraph_tables_have_names():
    graph = igraph.Graph.TupleList([("well", "town"), ("town", "farm")])
    table = nxs.source_report(graph, ["well"], max_distance=1, as_frame=True)
    assert table.index.tolist() == [0, 1, 2]
    assert table["name"].tolist() == ["well", "town", "farm"]
    assert table["nearest_name"].tolist() == ["well"] * 3
    outages = nxs.source_outages(graph, ["well"], 1, as_frame=True)
    assert outages[["failure", "u_name", "v_name"]].iloc[0].tolist() == [
        0,
        "well",
        "town",
    ]
    outages = nxs.source_outages(graph, ["well"], 1, survive="node", as_frame=True)
    assert outages["name"].tolist() == ["well", "town"]


def test_empty_tables():
    assert_saves(nxs.source_report(nx.Graph(), [], 1, as_frame=True))
    assert_saves(table := nxs.source_outages(nx.cycle_graph(3), [0], 1, as_frame=True))
    assert table.empty


def test_a_table_joins_geopandas():
    gpd = pytest.importorskip("geopandas")
    nodes = NODES["large"]
    places = gpd.GeoDataFrame(
        geometry=gpd.points_from_xy(range(4), range(4)), index=nodes, crs=4326
    )
    joined = places.join(
        nxs.source_report(network(nodes), nodes[:1], 5, max_distance=1, as_frame=True)
    )
    features = json.loads(joined.to_json())["features"]
    assert [x["properties"]["nearest"] for x in features] == [LARGE] * 3 + [None]


def test_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r"nx-sourceloc\[pandas\]"):
        nxs.source_report(nx.path_graph(2), [0], 1, as_frame=True)


def test_a_narrow_float_stays_the_number_that_it_prints_as():
    options = {"k": np.float32(0.1), "as_frame": True}
    table = nxs.source_report(network("abcd"), ["a"], **options)
    assert table["demand"].tolist() == [0.1] * 4
    assert table["inflow"].tolist() == [0.1, 0.1, 0.1, 0]


def test_both_demands_and_the_failure():
    G = nx.DiGraph([(0, 1, {"capacity": 9}), (1, 0, {"capacity": 9})])
    row = nxs.source_report(G, [0], 5, 2, survive="edge", as_frame=True).loc[1]
    assert (row["demand"], row["demand_out"], row["failure"]) == (5, 2, "(0, 1)")


def offers(nodes):
    """A two-way pipe of two arcs, a lone edge, and a site."""
    a, b, c, d = nodes
    G = nx.MultiDiGraph()
    G.add_nodes_from(nodes)
    pipe = {"capacity": 1, "upgrade": [9, 5], "upgrade_cost": [4, 3], "lot": "pipe"}
    G.add_edges_from([(a, b, "P"), (b, a, "P")], **pipe)
    G.add_edge(b, c, "Q", capacity=0, upgrade=7, upgrade_cost=2)
    return G, {"group": "lot", "candidates": [d], "cost": 10, "supply": {d: 8}}


@pytest.mark.parametrize("nodes", NODES.values(), ids=NODES)
def test_purchases_save_as_they_are_and_keep_their_types(nodes):
    G, options = offers(nodes)
    plans = [nxs.minimum_cost_upgrade(G, nodes[:1], k, **options) for k in (5, 0)]
    full, empty = (pickle.loads(pickle.dumps(plan)).to_frame() for plan in plans)
    assert_saves(full)
    assert full["cost"].sum() == plans[0].cost
    assert empty.empty
    assert full.dtypes.equals(empty.dtypes)


def test_the_columns_of_purchases():
    G, options = offers("abcd")
    table = nxs.minimum_cost_upgrade(G, ["a"], 5, **options).to_frame()
    assert table.to_csv(index=False, lineterminator="\n").splitlines() == [
        "kind,node,u,v,key,group,capacity_before,capacity_after,supply,cost",
        "source,d,,,,,,,8.0,10",
        "group,,a,b,P,pipe,1,5,,3",
        "edge,,b,c,Q,,0,7,,2",
    ]
    G["b"]["c"]["Q"].update(upgrade=[9, 7], upgrade_cost=[0, 0], lot="pipe")
    table = nxs.minimum_cost_upgrade(G, ["a"], 5, **options).to_frame()
    assert table.to_csv(index=False).splitlines()[2] == "group,,,,,pipe,,,,3"


def test_purchases_in_igraph_have_ids_and_names():
    graph = igraph.Graph.TupleList([("well", "town", 1)], edge_attrs="capacity")
    graph.add_vertex("farm")
    options = {"upgrade": 2.5, "upgrade_cost": 0.1, "candidates": ["farm"], "cost": 0.2}
    table = nxs.minimum_cost_upgrade(graph, ["well"], 2, **options).to_frame()
    assert table.to_csv(index=False).splitlines() == [
        "kind,node,name,edge,u,u_name,v,v_name,group,capacity_before,capacity_after,supply,cost",
        "source,2,farm,,,,,,,,,inf,0.2",
        "edge,,,0,0,well,1,town,,1.0,2.5,,0.1",
    ]


def test_purchases_of_sources_leave_out_those_that_exist():
    G, sites = (
        nx.empty_graph("abc"),
        {"cost": {"b": 0, "c": Fraction(1, 2)}, "existing": ["a"]},
    )
    plan = nxs.minimum_cost_source_location(G, 1, **sites)
    coverage = nxs.maximum_source_coverage(G, 1, 1, **sites)
    for table in plan.to_frame(), coverage._replace(value=0).to_frame():
        assert table[["node", "cost"]].to_numpy().tolist() == [["b", 0], ["c", 0.5]]
    with pytest.raises(nx.NetworkXError, match="Solve the problem again"):
        nxs.SourcePlan({"a"}, 1, 1).to_frame()


@pytest.mark.parametrize("is_igraph", [False, True])
@pytest.mark.parametrize(
    "survive",
    [
        None,
        "edge",
        "node",
        "source",
        {"node": [{1, 2}, 3]},
        {"edge": True, "node": [1]},
    ],
)
@pytest.mark.parametrize("number", [int, float])
def test_columns_have_one_type_whatever_the_plan(is_igraph, survive, number):
    G = nx.cycle_graph(4)
    nx.set_edge_attributes(G, number(2), "capacity")
    G = igraph.Graph.from_networkx(G) if is_igraph else G
    options = {
        "k": 1,
        "load": 1,
        "survive": survive,
        "max_distance": 1,
        "as_frame": True,
    }
    for function in nxs.source_report, nxs.source_outages:
        first, *others = (
            function(G, S, **options) for S in ([], [0], [0, 2], range(4))
        )
        assert all(table.dtypes.equals(first.dtypes) for table in others)


def test_a_question_of_distance_alone_shows_no_demand():
    table = nxs.source_report(network("abcd"), ["a"], max_distance=1, as_frame=True)
    assert table["demand"].tolist() == table["inflow"].tolist() == [0] * 4
    assert table["served"].tolist() == [True, True, False, False]
