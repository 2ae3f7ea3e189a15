"""Programs and pickles written against earlier releases keep working."""

import inspect
import json
import math
import pickle
from fractions import Fraction
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_sourceloc as nxs

DATA = Path(__file__).parent / "data"
SIGNATURES = [
    line
    for release in ("0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7", "0.8")
    for line in (DATA / f"signatures_{release}.txt").read_text().splitlines()
]


def positional(parameters):
    return [p.name for p in parameters.values() if p.kind is p.POSITIONAL_OR_KEYWORD]


@pytest.mark.parametrize("line", SIGNATURES)
def test_released_signature(line):
    name, _, arguments = line.removesuffix(")").partition("(")
    released = inspect.signature(eval(f"lambda {arguments}: None")).parameters
    current = inspect.signature(getattr(nxs, name)).parameters
    assert positional(current) == positional(released)
    for key, old in released.items():
        assert current[key].kind == old.kind
        assert old.default in (old.empty, current[key].default)
    for key in current.keys() - released.keys():
        assert current[key].default is not inspect.Parameter.empty


def test_released_pickle():
    plan = pickle.loads((DATA / "plan_0.1.pickle").read_bytes())
    assert type(plan) is nxs.SourcePlan
    assert (plan.sources, plan.cost, plan.lower_bound) == ({"a"}, 2.5, 2.5)
    assert pickle.loads(pickle.dumps(plan)) == plan
    assert plan.existing is plan.unserved is plan.status is None
    assert plan.gap == 0


def test_pickles_of_the_second_release():
    plan, flow, warning = pickle.loads((DATA / "results_0.2.pickle").read_bytes())
    assert [type(x) for x in (plan, flow, warning)] == [
        nxs.SourcePlan,
        nxs.SourceFlow,
        nxs.InputWarning,
    ]
    assert plan._asdict() == {"sources": {"a"}, "cost": 2.5, "lower_bound": 2.5}
    assert flow._asdict() == {
        "value": Fraction(5, 2),
        "paths": [(["a", "b"], Fraction(5, 2))],
        "cut_edges": {("a", "b")},
        "cut_nodes": set(),
    }


def test_pickles_of_the_third_release():
    entry, coverage = pickle.loads((DATA / "results_0.3.pickle").read_bytes())
    assert (type(entry), type(coverage)) == (nxs.NodeReport, nxs.SourceCoverage)
    assert entry._asdict() == {
        "served": False,
        "inflow": Fraction(5, 2),
        "outflow": 0,
        "nearest": "a",
        "distance": 1,
        "cut_edges": {("a", "b")},
        "cut_nodes": set(),
        "failure": None,
    }
    assert coverage._asdict() == {
        "sources": {"a"},
        "served": {"a", "b"},
        "value": 2,
        "upper_bound": 2,
    }
    assert entry.reason is coverage.unserved is None
    ax = nxs.draw_source_location(nx.DiGraph(["ab"]), coverage, report={"b": entry})
    assert [x.get_text() for x in ax.get_legend().get_texts()] == [
        "source",
        "not served",
    ]


def test_pickles_of_the_fourth_release():
    stored = pickle.loads((DATA / "results_0.4.pickle").read_bytes())
    upgrade, outage, report, coverage, plan = stored
    assert (type(upgrade), upgrade) == (nxs.UpgradePlan, ({("a", "b")}, {"a"}, 4, 4))
    assert (type(outage), outage) == (nxs.Outage, ({"b"}, 1))
    assert (type(plan), plan) == (nxs.SourcePlan, ({"a"}, 2, 2))
    assert [entry.reason for entry in report.values()] == ["", "too little flow", ""]
    assert report["b"].inflow == Fraction(5, 2)
    assert (coverage, coverage.unserved) == (({"a"}, {"a"}, 1, 1), {"b"})
    assert upgrade.existing is upgrade.unserved is coverage.existing is None


def test_pickles_of_the_fifth_release():
    stored = pickle.loads((DATA / "results_0.5.pickle").read_bytes())
    upgrade, plan, coverage, outages, report, flow = stored
    assert (type(upgrade), upgrade) == (nxs.UpgradePlan, ({("a", "b")}, {"a"}, 3, 3))
    assert (upgrade.capacities, upgrade.existing) == ({("a", "b"): 4}, {"a"})
    [row] = upgrade.to_frame().itertuples()
    assert (row.u, row.v, row.capacity_before, row.capacity_after) == ("a", "b", 2.5, 4)
    assert (plan, plan.unserved) == (({"a", "c"}, 2, 2), {"b"})
    assert plan.to_frame()["node"].tolist() == ["c"]
    assert (coverage, coverage.unserved) == (({"a"}, {"a"}, 1, 1), {"b", "c"})
    assert outages["b", "c"] == (frozenset(), Fraction(3, 2))
    assert outages["b", "c"].cut_off == {"c"}
    assert report["c"].reason == "too little flow and too far"
    assert report["c"].backup_distance == math.inf
    assert flow.paths == [(["a", "b", "c"], Fraction(5, 2))]


def test_results_of_the_fifth_release_can_be_passed_back():
    stored = pickle.loads((DATA / "results_0.5.pickle").read_bytes())
    upgrade, _, _, outages, *_ = stored
    G = nx.DiGraph()
    G.add_weighted_edges_from([("a", "b", Fraction(5, 2)), ("b", "c", 5)], "capacity")
    assert nxs.source_connectivity(G, upgrade) == (4, 0)
    ax = nxs.draw_source_location(G, upgrade, report=outages)
    keys = {text.get_text() for text in ax.get_legend().get_texts()}
    assert keys >= {"upgraded edge", "worst outage"}


def network_of_the_sixth_release():
    G = nx.MultiGraph()
    for u, v, key in ("well", "town", "P1"), ("town", "farm; east", "P2"):
        G.add_edge(u, v, key, capacity=10)
        G.add_edge(u, v, f"{key} twin", capacity=0, upgrade=10, upgrade_cost=30)
    load = {"town": 4, "farm; east": Fraction(9, 2)}
    return G, {"load": load, "survive": {"edge": {"main": ["P1"], "spur": ["P2"]}}}


def test_pickles_of_the_sixth_release():
    stored = pickle.loads((DATA / "results_0.6.pickle").read_bytes())
    budget, upgrade, outages, report = stored
    G, needs = network_of_the_sixth_release()
    today = nxs.minimum_lost_load(G, ["well"], 30, **needs)
    assert (type(budget), budget) == (nxs.BudgetPlan, today)
    assert (budget.lost_load_before, budget.capacities) == (13, today.capacities)
    assert budget.to_frame().equals(today.to_frame())
    assert nxs.is_source_set(G, upgrade, **needs)
    assert nxs.minimum_lost_load(G, budget, 30, **needs).lost_load == 0
    assert outages == nxs.source_outages(G, ["well"], **needs)
    assert outages["main"].loss is None
    assert report == nxs.source_report(G, budget, **needs)
    assert nxs.draw_source_location(G, budget, report=outages).get_legend()


def test_tables_of_the_sixth_release():
    G, needs = network_of_the_sixth_release()
    plan = nxs.minimum_lost_load(G, ["well"], 30, **needs)
    tables = {
        "purchases": plan.to_frame(),
        "outages": nxs.source_outages(G, ["well"], **needs, as_frame=True),
        "report": nxs.source_report(G, plan, **needs, as_frame=True),
    }
    for name, table in tables.items():
        stored = (DATA / f"{name}_0.6.csv").read_text()
        assert table.to_csv().splitlines() == stored.splitlines()
    for name, key in ("outages", "worst outage"), ("report", "too little flow"):
        table = pd.read_csv(DATA / f"{name}_0.6.csv", index_col=0)
        ax = nxs.draw_source_location(G, plan, report=table)
        assert key in [text.get_text() for text in ax.get_legend().get_texts()]


STAKES = {"value": {"town": 1, "farm; east": 2.5}, "likelihood": {"main": 1, "spur": 8}}


def test_pickles_of_the_seventh_release():
    stored = pickle.loads((DATA / "results_0.7.pickle").read_bytes())
    budget, upgrade, outages, report = stored
    G, needs = network_of_the_sixth_release()
    assert budget == nxs.minimum_lost_load(G, ["well"], 30, **needs, **STAKES)
    assert [outage.loss for outage in outages.values()] == [90, Fraction(61, 4)]
    assert report == nxs.source_report(G, budget, **needs)
    assert report["town"].loss is report["town"].lost_load is None
    assert nxs.is_source_set(G, upgrade, **needs)
    assert upgrade.to_frame()["kind"].tolist() == ["group", "edge"]
    assert upgrade._replace(edges=set()).to_frame().empty
    assert nxs.draw_source_location(G, budget, report=outages).get_legend()


def test_tables_of_the_seventh_release():
    G, needs = network_of_the_sixth_release()
    budget = nxs.minimum_lost_load(G, ["well"], 30, **needs, **STAKES)
    upgrade = nxs.minimum_cost_upgrade(G, ["well"], **needs, group={"P1 twin": "duct"})
    tables = {
        "purchases": upgrade.to_frame(),
        "outages": nxs.source_outages(G, ["well"], **needs, **STAKES, as_frame=True),
        "report": nxs.source_report(G, budget, **needs, as_frame=True),
    }
    for name, table in tables.items():
        stored = (DATA / f"{name}_0.7.csv").read_text()
        assert table.to_csv().splitlines() == stored.splitlines()
    table = pd.read_csv(DATA / "outages_0.7.csv", index_col=0)
    ax = nxs.draw_source_location(G, budget, report=table)
    assert ax.figure.axes[-1].get_ylabel() == "loss"


def test_pickles_of_the_eighth_release():
    stored = pickle.loads((DATA / "results_0.8.pickle").read_bytes())
    budget, upgrade, outages, report, sites, coverage = stored
    G, needs = network_of_the_sixth_release()
    assert budget == nxs.minimum_lost_load(G, ["well"], 30, **needs, **STAKES)
    assert outages == nxs.source_outages(G, ["well"], **needs, **STAKES)
    assert report == nxs.source_report(G, budget, **needs, **STAKES)
    assert (report["town"].lost_load, report["town"].likelihood) == (4, 1)
    for plan in budget, upgrade, sites, coverage:
        assert (plan.gap, plan.status) == (0, None)
        assert len(plan.to_frame())
    less = upgrade._replace(edges={("well", "town", "P1 twin")})
    assert less.to_frame()["group"].tolist() == ["duct"]
    ax = nxs.draw_source_location(G, upgrade, report=outages)
    assert "new edge" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_tables_of_the_eighth_release():
    G, needs = network_of_the_sixth_release()
    budget = nxs.minimum_lost_load(G, ["well"], 30, **needs, **STAKES)
    tables = {
        "purchases": budget.to_frame(),
        "outages": nxs.source_outages(G, budget, **needs, **STAKES, as_frame=True),
        "report": nxs.source_report(G, budget, **needs, **STAKES, as_frame=True),
    }
    for name, table in tables.items():
        stored = (DATA / f"{name}_0.8.csv").read_text()
        assert table.to_csv().splitlines() == stored.splitlines()


@pytest.mark.parametrize("name", nxs.__all__)
def test_public_names_can_be_sent_to_other_processes(name):
    assert pickle.loads(pickle.dumps(getattr(nxs, name))) is getattr(nxs, name)


# These programs worked in release 0.7.


def test_a_series_whose_index_levels_share_a_name():
    buses = pd.Index(["a", "b"], name="bus")
    capacity = pd.DataFrame([[0, 5], [2, 0]], buses, buses).stack().loc[lambda x: x > 0]
    G = nx.DiGraph(["ab", "ba"])
    assert nxs.source_connectivity(G, ["a"], capacity=capacity) == (5, 2)
    outages = nxs.source_outages(
        G, ["a"], load={"b": 1}, capacity=9, likelihood=capacity
    )
    assert outages["a", "b"].loss == 5


def test_a_table_after_ids_are_replaced_by_names():
    g = igraph.Graph.TupleList([("a", "b", 1)], edge_attrs=["capacity"])
    plan = nxs.minimum_cost_source_location(g, 3, cost=4)
    assert plan._replace(sources={"a", "b"}).to_frame()["cost"].sum() == 8
    assert plan._replace(sources=[1]).to_frame()["cost"].sum() == 4


@pytest.mark.parametrize("group", [None, "project"])
def test_a_table_after_edges_are_spelt_anew(group):
    G = nx.Graph()
    G.add_edge("a", "b", capacity=1, upgrade=5, upgrade_cost=7, project="x")
    G.add_edge("b", "c", capacity=1, upgrade=5, upgrade_cost=2)
    plan = nxs.minimum_cost_upgrade(G, ["a"], 3, group=group)
    for edges, cost in [
        (json.loads(json.dumps(sorted(plan.edges))), 9),
        ({("b", "a"), ("b", "c")}, 9),
        (["a-b", "b-c"], 9),
        ([("a", "b")], 7),
        ([("b", "c")], 2),
    ]:
        assert plan._replace(edges=edges).to_frame()["cost"].sum() == cost


@pytest.mark.parametrize("first", [0.0, 101.0])
@pytest.mark.parametrize("kind", [list, np.array])
def test_an_edge_as_a_list_of_float_names(first, kind):
    g = igraph.Graph.TupleList([(first, first + 1), (first + 1, first + 2)])
    survive = {"edge": [kind([first, first + 1])]}
    outages = nxs.source_outages(g, [first], 1, survive=survive, capacity=None)
    assert [outage.nodes for outage in outages.values()] == [{1, 2}]
    assert list(outages) == [(first, first + 1)]
