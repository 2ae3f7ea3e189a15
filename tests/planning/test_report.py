import math
import pickle
import random
import re

import networkx as nx
import pandas as pd
import pytest

import nx_sourceloc as nxs
from tests import graphs
from tests.brute_force import split_flow
from tests.effort import scaled


def test_the_planners_table():
    G = nx.DiGraph([("a", "b", {"capacity": 2, "km": 0.1}), ("b", "c", {"km": 0.7})])
    G.add_node("d")
    report = nxs.source_report(G, ["a"], 2.5, max_distance=math.inf, weight="km")
    table = pd.DataFrame.from_dict(report, orient="index")
    assert list(table.columns) == list(nxs.NodeReport._fields)
    assert table["inflow"].tolist() == [2.5, 2, 2, 0]
    assert table["distance"].tolist() == [0, 0.1, 0.8, math.inf]
    assert report["b"].cut_edges is report["c"].cut_edges == {("a", "b")}
    assert pickle.loads(stored := pickle.dumps(report)) == report
    assert b"algorithms" not in stored


def test_a_view_is_reported_in_its_own_order():
    view = nx.path_graph(100).subgraph([9, 8, 7, 64])
    report = nxs.source_report(view, [7], 1)
    assert list(report) == list(view)
    assert [v for v in view if not report[v].served] == [64]


def test_nested_bottlenecks_in_larger_graphs():
    falling = graphs.from_arcs(60, [(v, v + 1, 99 - v) for v in range(59)])
    falling.add_edges_from(((v + 1, v) for v in range(59)), capacity=999)
    lopsided = (graphs.lopsided(random.Random(seed), 60) for seed in range(scaled(4)))
    for G in falling, *lopsided:
        for v, entry in nxs.source_report(G, [0], 200).items():
            assert entry.inflow == min(split_flow(G, [0], v, {}), 200)
            if not entry.served:
                assert entry.inflow == sum(
                    G.edges[e]["capacity"] for e in entry.cut_edges
                )
                assert not nx.has_path(nx.restricted_view(G, [], entry.cut_edges), 0, v)


def test_a_refusal_names_a_call_that_works():
    G, k = nx.path_graph(4), {3: 1}
    options = {"max_distance": 2, "weight": None, "capacity": None}
    with pytest.raises(nx.NetworkXError, match="1 node cannot") as error:
        nxs.source_alternatives(G, [0], k, **options)
    call = re.search(r"Call (.*?\)) ", str(error.value))[1]
    report = eval(call, {"nxs": nxs, "G": G, "sources": [0], "k": k})
    assert [v for v in G if not report[v].served] == [3]
