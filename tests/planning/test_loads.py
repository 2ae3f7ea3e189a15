"""Loads, supplies and outages, against networkx's flows in each scenario."""

import pickle
from fractions import Fraction
from math import inf

import highspy
import igraph
import networkx as nx
import pandas as pd
import pytest
from networkx.algorithms.flow import preflow_push

import nx_sourceloc as nxs
from nx_sourceloc.cuts import _residual
from nx_sourceloc.planning import _schedule
from tests.brute_force import exact, is_rounded, total
from tests.clocks import stop_after
from tests.effort import scaled
from tests.graphs import town
from tests.judge import (
    DRAWS,
    IN,
    MAY_ASK_IN_VAIN,
    OUT,
    judged_failure,
    lost,
    mixed_cases,
    some_sources,
)

pytestmark = MAY_ASK_IN_VAIN
cheapest = nxs.minimum_cost_source_location


@pytest.fixture(autouse=True)
def _reach_the_compiled_routing(monkeypatch):
    monkeypatch.setattr(_residual, "_FEW_SINKS", 1)


def cases(setup, count, seed, draws=DRAWS):
    """Half of them are dense, so that failures have something to take away."""
    half, fits_doubles = setup.cases(count) // 2, setup.oracle == "maxflow"
    yield from mixed_cases(half, seed, 5, fits_doubles, draws=draws)
    yield from mixed_cases(half, seed, 5, fits_doubles, is_loose=True, draws=draws)
    for shared in (), draws:
        for is_loose in False, True:
            yield from mixed_cases(
                half // 3,
                f"{seed} listed",
                5,
                fits_doubles,
                is_loose,
                shared,
                lists=True,
            )


def test_checks(setup):
    answers = []
    for case in cases(setup, 240, "checks"):
        sources = frozenset(v for v in case.G if case.rng.random() < 0.7)
        answers.append(setup(nxs.is_source_set, case.G, sources, **case.requirements))
        assert answers[-1] is case.judge.serves_all(sources)
    assert len(answers) / 10 < sum(answers) < len(answers) * 0.9


def check_backup(case, sources, v, entry):
    """Return the failures that a report may blame for a node's distance."""
    judge = case.judge
    if "backup_distance" not in case.requirements:
        assert entry.backup_distance is None
        return {None}
    ways = [way for way in (IN, OUT) if judge.asks(v, way)]
    detours = [judge.detours(sources, v, way) for way in ways or [IN]]
    worst = max(max(x.values()) for x in detours)
    assert is_rounded(entry.backup_distance, worst)
    if (
        not ways
        or judge.backups[v] == inf
        or worst <= judge.backups[v] * judge.backup_slack
    ):
        return {None}
    worst_ones = [[x for x in found if found[x] == worst] for found in detours]
    return {x for found in worst_ones for x in ([None] if None in found else found)}


def test_reports(setup):
    after_a_failure = 0
    for case in cases(setup, 70, "reports"):
        judge, sources = case.judge, some_sources(case)
        report = setup(nxs.source_report, case.G, sources, **case.requirements)
        for v, entry in report.items():
            flows = [
                {x: judge.last_in_line(sources, v, way, x) for x in judge.failures()}
                for way in (IN, OUT)
            ]
            least = [min(x.values()) for x in flows]
            shown = [0, 0] if judge.is_distance_alone else least
            assert all(map(is_rounded, (entry.inflow, entry.outflow), shown))
            needs = [
                total([judge.loads[way][v], judge.demands[way][v]]) for way in (IN, OUT)
            ]
            assert entry.served is (least == needs and v in judge.near(sources))
            assert entry.reason == judge.reason(sources, v, least != needs)
            failure = judged_failure(case, entry.failure)
            way = IN if least[IN] < needs[IN] else OUT
            farthest = check_backup(case, sources, v, entry)
            if least == needs:
                assert entry[-3:-1] == (set(), set())
            if least == needs or flows[way][None] == least[way]:
                assert failure in farthest
                continue
            assert flows[way][failure] == least[way]
            assert entry.cut_nodes.isdisjoint(lost(failure, "node"))
            after_a_failure += entry.failure is not None
    assert after_a_failure > setup.cases(70) / 8


@pytest.mark.parametrize("draws", [(), DRAWS], ids=["one at a time", "at once"])
def test_outages(setup, draws):
    count = 0
    for case in cases(setup, 60, "outages", draws):
        judge, sources = case.judge, some_sources(case)
        short, before = (
            judge.short_after(sources, None),
            judge.undelivered(sources, None),
        )
        short |= judge.too_far_after(sources, None)
        no_path = judge.without_a_path(sources, None)
        expected = {None: (short, before, {v for v, _ in no_path})}
        for failure in judge.listed:
            expected[failure] = (
                (
                    judge.short_after(sources, failure)
                    | judge.too_far_after(sources, failure)
                )
                - short,
                max(judge.undelivered(sources, failure) - before, 0),
                {v for v, _ in judge.without_a_path(sources, failure) - no_path},
            )
        expected = {key: harm for key, harm in expected.items() if any(harm)}

        named = setup(nxs.source_outages, case.G, sources, **case.requirements)
        outages = {judged_failure(case, name): x for name, x in named.items()}
        assert len(named) == len(outages)
        assert outages.keys() == expected.keys()
        for key, (nodes, load, cut_off) in expected.items():
            assert (outages[key].nodes, outages[key].cut_off) == (nodes, cut_off)
            assert is_rounded(outages[key].lost_load, load)
        ranks = [
            (key is None, expected[key][1], len(x.nodes), len(x.cut_off))
            for key, x in outages.items()
        ]
        assert ranks == sorted(ranks, reverse=True)
        count += len(outages.keys() - {None})
    assert count > setup.cases(60) / 5


@pytest.mark.parametrize("seed", range(6))
def test_a_report_depends_on_neither_the_order_nor_flow_func(seed):
    G, sources, options, rng = town(seed, 24)
    options["supply"] = 14 if seed % 3 == 0 else options["supply"]
    shuffled = type(G)()
    shuffled.add_nodes_from(rng.sample(list(G), len(G)))
    shuffled.add_edges_from(rng.sample(list(G.edges(data=True)), G.size()))
    report = nxs.source_report(G, sources[:2], **options)
    assert not all(entry.served for entry in report.values())
    other = nxs.source_report(shuffled, sources[:2], **options)
    assert all(other[v][:3] == report[v][:3] for v in G)
    for flow_func in preflow_push, igraph.Graph.maxflow:
        assert (
            nxs.source_report(G, sources[:2], **options, flow_func=flow_func) == report
        )


@pytest.mark.parametrize("unit", [1, 10**30])
def test_the_compiled_routing_equals_networkx(unit):
    for seed in range(30):
        G, sources, options, _ = town(seed, 150)
        H = nx.DiGraph(G)
        H.add_edges_from(
            ("root", v, {"capacity": options["supply"].get(v, 999)}) for v in sources
        )
        H.add_edges_from(
            (v, "drain", {"capacity": x}) for v, x in options["load"].items()
        )
        lost = sum(options["load"].values()) - nx.maximum_flow_value(H, "root", "drain")
        scaled = {x: {v: unit * y for v, y in options[x].items()} for x in DRAWS}
        outages = nxs.source_outages(
            G,
            sources,
            survive=None,
            capacity=lambda u, v, d: unit * d["capacity"],
            **scaled,
        )
        assert outages[None].lost_load == unit * lost


def test_nodes_that_share_a_shortage_share_its_cut():
    G = nx.Graph()
    nx.add_path(G, ["grid", "a", "b", "unit"], capacity=9)
    G["grid"]["a"]["capacity"] = 2
    options = {"load": {"a": 3, "b": 2.5}, "supply": {"unit": 1}}
    report = nxs.source_report(G, ["grid", "unit"], **options)
    assert [report[v].inflow for v in G] == [0, 0.5, 0, 0]
    assert [report[v].served for v in G] == [True, False, False, True]
    assert report["a"][-3:] == report["b"][-3:] == ({("grid", "a")}, {"unit"}, None)


def test_a_supply_never_limits_what_passes_through():
    G = nx.path_graph(3)
    assert nxs.is_source_set(G, [0, 1], {2: 1}, supply={1: 0})
    assert not nxs.is_source_set(G, [0, 1], {2: 1}, node_capacity={1: 0})
    assert not nxs.is_source_set(G, [0], {0: 2}, supply=1, capacity=None)


def test_floats_add_up_exactly():
    G = nx.DiGraph([(0, 1, {"capacity": 0.3}), (1, 2, {"capacity": 0.2})])
    assert nxs.is_source_set(G, [0], load={1: 0.1, 2: 0.2})
    assert nxs.source_report(G, [0], {1: 0.2}, load={1: 0.1})[1][:2] == (True, 0.3)
    third = nxs.source_report(G, [0], {1: Fraction(1, 6)}, load={1: 0.1})[1].inflow
    assert third == Fraction(4, 15)


def test_a_node_with_a_load_needs_a_near_source():
    G = nx.path_graph(4)
    assert nxs.is_source_set(G, [0], load={1: 1}, max_distance=1, capacity=None)
    assert not nxs.is_source_set(G, [0], load={2: 1}, max_distance=1, capacity=None)


def test_loads_that_cannot_be_met():
    G = nx.Graph()
    nx.add_path(G, "abcd", capacity=9)
    options = {"load": {"c": 2, "d": 1.5}, "supply": {"d": 1}, "survive": "edge"}
    message = r"^A load of 2.5 cannot .* edge \('a', 'b'\) has .* 2 nodes: 'c', 'd'\."
    with pytest.raises(nx.NetworkXUnfeasible, match=message):
        cheapest(G, cost=1, candidates=["d"], existing=["a"], **options)


@pytest.mark.parametrize(
    ("load", "message"),
    [
        (-1, "load must not be negative.*supply"),
        ({1: -0.5}, "load of node 1 must not be negative.*supply"),
        ({1: inf}, "load of node 1 must be finite"),
        ("kW", "No node has a value for the attribute 'kW'"),
        (pd.Series([1, 2], index=[1, 1]), r"index of load.*\.sum\(\)"),
    ],
)
def test_bad_loads(load, message):
    with pytest.raises(nx.NetworkXError, match=message):
        nxs.source_outages(nx.path_graph(2), [0], load=load)


def test_loads_on_edges_without_capacities_are_doubtful():
    with pytest.warns(nxs.InputWarning, match="No edge has a capacity"):
        assert not nxs.is_source_set(nx.path_graph(3), [0], load=3)


@pytest.mark.thorough
@pytest.mark.parametrize(
    "stall", [0, 10**9], ids=["with a flow in HiGHS", "cuts alone"]
)
def test_plans_and_bounds_at_any_moment(monkeypatch, stall):
    monkeypatch.setattr(_schedule, "SHORT_AREAS_BEFORE_A_FLOW", stall)
    gaps = 0
    for case in mixed_cases(scaled(150), "moments", 6, is_loose=True, draws=DRAWS):
        sites = case.some_sites()
        costs = {
            S: x for S, x in case.plans(**sites).items() if case.judge.serves_all(S)
        }
        for looks in [case.rng.randint(0, 60), 10**9] if costs else []:
            stop_after(monkeypatch, looks, evenly=looks % 2)
            plan = cheapest(case.G, **case.requirements, **sites, time_limit=1000)
            assert is_rounded(plan.cost, cost := costs[frozenset(plan.sources)])
            if plan.lower_bound == plan.cost:
                assert cost == min(costs.values())
            else:
                assert exact(plan.lower_bound) <= min(costs.values())
                assert looks < 10**9
                gaps += 1
    assert gaps > scaled(3)


def test_an_outage_pickles_under_the_name_of_the_package():
    outages = nxs.source_outages(nx.path_graph(2), [0], 1)
    assert pickle.loads(stored := pickle.dumps(outages)) == {(0, 1): ({1}, 0)}
    assert b"algorithms" not in stored


def test_a_node_that_is_short_of_its_demand_need_not_keep_its_load():
    options = {"k": {1: 5}, "load": {1: 1}, "capacity": None, "partial": True}
    assert nxs.source_alternatives(nx.path_graph(2), [0], **options) == {}


def test_the_total_load_gives_a_bound_without_any_time():
    G = nx.cycle_graph(60)
    nx.set_edge_attributes(G, 99, "capacity")
    plan = cheapest(G, load=1, supply=6, cost=None, time_limit=0)
    assert plan.lower_bound == 10 <= plan.cost
    assert nxs.is_source_set(G, plan.sources, load=1, supply=6)


def test_a_site_counts_with_what_it_can_deliver(monkeypatch):
    """Each site has a wide arc, and a narrow one behind that."""
    G = nx.DiGraph()
    for site in range(30):
        G.add_edge(site, ("gate", site), capacity=999)
        G.add_edge(("gate", site), "town", capacity=10)
    monkeypatch.setattr(highspy.Highs, "run", None)
    assert cheapest(G, load={"town": 95}, cost=1, candidates=range(30))[1:] == (10, 10)
