"""The forms of `survive`. The mixed cases of the other tests list failures too."""

import pickle
import random

import igraph
import networkx as nx
import pandas as pd
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.planning.checking._delivery import Delivery
from tests.clocks import stop_after
from tests.graphs import town


@pytest.mark.parametrize("kind", ["edge", "node", "source"])
@pytest.mark.parametrize("seed", range(4))
def test_the_list_of_all_equals_the_word(kind, seed):
    G, sources, options, _ = town(seed, 20)
    options = {"k": 12} if seed > 1 else options
    answers = []
    for survive in kind, {kind: True}, {kind: G.edges if kind == "edge" else G}:
        options["survive"] = survive
        report = nxs.source_report(G, sources[:2], **options)
        outages = nxs.source_outages(G, sources[:2], **options)
        plan = nxs.minimum_cost_source_location(G, **options, cost=None, partial=True)
        answers.append(
            (
                [entry[:3] for entry in report.values()],
                [(key, outage, outage.cut_off) for key, outage in outages.items()],
                plan[1:],
            )
        )
    assert answers[0] == answers[1] == answers[2]
    assert answers[0][2][0] > 0


def test_a_source_that_fails_leaves_its_node():
    G = nx.path_graph("abc")
    outages = nxs.source_outages(G, ["a", "b"], 1, survive="node")
    assert outages == {"b": ({"c"}, 0)}
    assert nxs.is_source_set(G, ["a", "b"], 1, survive="source")
    assert not nxs.is_source_set(G, ["a"], {"a": 1}, survive="source")
    with pytest.warns(nxs.InputWarning, match="none of its sources is a source"):
        assert nxs.is_source_set(G, ["a"], 1, survive={"source": ["b"]})
    plan = nxs.minimum_cost_source_location(G, 1, cost=1, survive={"source": ["b"]})
    assert plan.cost == 1


def test_two_sources_on_a_grid_are_proven():
    G = nx.grid_2d_graph(30, 30)
    assert nxs.minimum_cost_source_location(G, 1, cost=None, survive="source")[1:] == (
        2,
        2,
    )


def test_failures_are_named_as_they_were_listed():
    G = nx.path_graph(4)
    duct = [(1, 0), (2, 3)]
    survive = {"edge": [(2, 1), (1, 2), duct, {(3, 2), (0, 1)}]}
    outages = nxs.source_outages(G, [0], 1, survive=survive)
    assert list(outages) == [frozenset(duct), (2, 1)]
    assert nxs.source_outages(G, [0], 1, survive={"edge": list(outages)}) == outages

    survive = {"edge": [(3, 2)], "node": [{1, 3}], "source": []}
    names = [("edge", (3, 2)), ("node", frozenset({1, 3}))]
    assert list(nxs.source_outages(G, [0], 1, survive=survive)) == names
    report = nxs.source_report(G, [0], 1, survive=survive)
    assert [entry.failure for entry in report.values()] == [None, None, *names[::-1]]
    table = nxs.source_outages(G, [0], 1, survive=survive, as_frame=True)
    assert table[["kind", "failure", "cut_off"]].to_numpy().tolist() == [
        ["edge", "(3, 2)", 1],
        ["node", "1; 3", 1],
    ]
    table = nxs.source_report(G, [0], 1, survive=survive, as_frame=True)
    assert table.loc[3, ["kind", "failure"]].tolist() == ["edge", "(3, 2)"]


def test_the_worst_outages_can_be_passed_back_with_the_intact_network():
    G = nx.path_graph(3)
    outages = nxs.source_outages(G, [0], {1: 1, 2: 2}, capacity=None)
    assert list(outages) == [None, (0, 1), (1, 2)]
    survive = {"edge": list(outages)[:2]}
    again = nxs.source_outages(G, [0], {1: 1, 2: 2}, capacity=None, survive=survive)
    assert list(again) == [None, (0, 1)]


def test_a_frozen_set_that_is_a_node():
    G = nx.Graph([(0, frozenset({1, 2})), (frozenset({1, 2}), 1), (0, 2)])
    outages = nxs.source_outages(G, [0], 1, survive={"node": [frozenset({1, 2})]})
    assert outages == {frozenset({1, 2}): ({1}, 0)}


def test_igraph_takes_ids_names_and_objects():
    g = igraph.Graph.TupleList(["ab", "bc", "cd"])
    survive = {"edge": [g.es[0], ("c", "b"), 2], "node": ["b", g.vs[2]]}
    outages = nxs.source_outages(g, ["a"], 1, survive=survive)
    assert list(pickle.loads(pickle.dumps(outages))) == [
        ("edge", 0),
        ("edge", ("c", "b")),
        ("node", "b"),
        ("edge", 2),
        ("node", 2),
    ]


def test_a_blackout_of_a_node_that_is_short_already():
    G = nx.Graph([(0, 1, {"capacity": 4}), (0, 2, {"capacity": 4})])
    G.add_edge(2, 3, capacity=4)
    outages = nxs.source_outages(G, [0], 5)
    assert outages[0, 1] == (set(), 0)
    assert {key: x.cut_off for key, x in outages.items()} == {
        None: set(),
        (0, 2): {2, 3},
        (0, 1): {1},
        (2, 3): {3},
    }
    assert list(outages)[:2] == [None, (0, 2)]


@pytest.mark.parametrize(
    ("survive", "message"),
    [
        ([(0, 1)], r"bare list.*\{'edge': failures\}"),
        (nx.path_graph(2).edges, "bare list"),
        ("line", "must be None, 'edge', 'node', 'source' or a mapping"),
        ({"line": True}, "unknown kind 'line'"),
        ({"edge": [(0, 2)]}, r"Edge \(0, 2\) in survive\['edge'\] is not in"),
        ({"edge": [(0, 9)]}, r"Edge \(0, 9\) in survive\['edge'\] is not in"),
        ({"edge": [[0, 9]]}, r"Edge \[0, 9\] in survive\['edge'\] is not in"),
        ({"edge": [[(0, 1), (0, 9)]]}, r"Edge \(0, 9\) in the group \[\(0, 1\)"),
        ({"edge": [(0, 1, 7)]}, r"Edge \(0, 1, 7\) in survive\['edge'\] is not in"),
        ({"edge": [[1, 2]]}, "2 parallel edges"),
        ({"edge": [0]}, "2 edges have the key 0"),
        ({"edge": [True, False]}, "must hold edges, but has booleans"),
        ({"edge": pd.DataFrame([[0, 1, 0, 5]])}, "4 columns.*the two ends"),
        ({"edge": pd.DataFrame([[9, 1]])}, r"Edge \(9, 1\) in survive"),
        ({"source": {1: 2, 9: 2}}, "Node 9 in survive"),
        ({"node": {None: [1]}}, "named None"),
        ({"edge": [(1, 2)]}, r"2 parallel edges.*\(1, 2, 0\)"),
        ({"node": [{0, 9}]}, r"Node 9 in the group \{0, 9\} of survive\['node'\]"),
        ({"source": 0}, "must be True or a collection"),
        ({"source": "a"}, "must be True or a collection"),
        ({"node": [set()]}, "empty group"),
        ({"node": pd.Series([True, False, True])}, "booleans"),
        ({"edge": {(0, 1): True, (1, 2, 0): False}}, "must hold edges"),
        ({"node": pd.DataFrame({0: [1]})}, "whole table"),
    ],
)
def test_bad_lists(survive, message):
    G = nx.MultiGraph([(0, 1), (1, 2), (1, 2)])
    with pytest.raises((nx.NetworkXError, nx.NodeNotFound), match=message):
        nxs.is_source_set(G, [0], 1, survive=survive)


@pytest.mark.parametrize("survive", [{}, {"edge": []}, {"source": False}])
def test_a_mapping_without_entries_is_doubtful(survive):
    with pytest.warns(nxs.InputWarning, match="lists nothing"):
        assert nxs.is_source_set(nx.path_graph(2), [0], 1, survive=survive)


@pytest.mark.parametrize("survive", ["source", {"edge": True}])
@pytest.mark.parametrize(
    "rate", [nxs.source_connectivity, nxs.local_source_connectivity]
)
def test_the_theory_refuses_lists(rate, survive):
    with pytest.raises(nx.NetworkXError, match="call source_report"):
        rate(nx.path_graph(2), [0], survive=survive)


@pytest.mark.parametrize("need", ["k", "load"])
@pytest.mark.parametrize(
    ("survive", "name"),
    [
        ({"edge": [(1, 2)]}, r"edge \(1, 2, 0\) has failed"),
        ({"edge": [{(1, 2), (0, 1)}]}, r"the edges \(0, 1\), \(1, 2\) have failed"),
        ({"node": [1]}, "node 1 has failed"),
        ("source", "source 0 has failed"),
    ],
)
def test_a_plan_that_cannot_exist_names_the_failure(need, survive, name):
    options = {need: {2: 1}, "survive": survive, "candidates": [0], "cost": 1}
    with pytest.raises(nx.NetworkXUnfeasible, match=f"{name}.*left off the list"):
        nxs.minimum_cost_source_location(nx.path_graph(3, nx.MultiGraph), **options)


@pytest.mark.parametrize("budget", [None, 3])
def test_a_time_limit_holds_with_many_failures(monkeypatch, budget):
    """The clock runs out after as many looks as two checks take."""
    G, rng = nx.grid_2d_graph(8, 8), random.Random(0)
    pairs = {frozenset(rng.sample(list(G.edges), 2)) for _ in range(1000)}
    is_harmless, tried = Delivery.is_harmless, []
    monkeypatch.setattr(
        Delivery, "is_harmless", lambda *x: tried.append(1) or is_harmless(*x)
    )
    stop_after(monkeypatch, 2 * len(pairs), evenly=True)
    options = {"k": 2, "survive": {"edge": pairs}, "cost": None, "time_limit": 1000}
    if budget:
        nxs.maximum_source_coverage(G, budget, **options)
    else:
        nxs.minimum_cost_source_location(G, **options)
    assert len(pairs) < len(tried) < 3 * len(pairs)
