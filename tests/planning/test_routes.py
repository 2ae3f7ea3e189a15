"""Whole routes: against enumeration, plain rules, and the checker."""

import logging
import math
import random
from itertools import pairwise

import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.planning import _schedule
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.covering import _highs
from nx_sourceloc.planning.routing import _finder, _moves
from tests.brute_force import is_rounded
from tests.budgets import check_plan, posed
from tests.clocks import stop_after
from tests.effort import scaled
from tests.judge import MAY_ASK_IN_VAIN
from tests.offers import bought, offered_cases, pose

SIZES = {5: 10, 20: 13, 10**4: 25}
"""The capacity of each pipe, and its price for a unit of length."""


@pytest.fixture
def forced_routes(monkeypatch, caplog, no_trees):
    """Every search buys routes. Afterwards, no plan of theirs has been refuted."""
    monkeypatch.setattr(Requirements, "has_bare_nodes", True)
    monkeypatch.setattr(_moves, "_BATCH", 4)
    monkeypatch.setattr(_schedule, "HEAD_START_WORK", -1)
    monkeypatch.setattr(_schedule, "WIDE_GAP", 0)
    caplog.set_level(logging.DEBUG, "nx_sourceloc")
    yield
    messages = [record.getMessage() for record in caplog.get_records("call")]
    checks = [
        line
        for stage, line in pairwise(messages)
        if stage.startswith("Completing by routes") and line.startswith("A check")
    ]
    assert len(checks) > 10
    assert all(line.endswith("as good as promised") for line in checks)


@MAY_ASK_IN_VAIN
@pytest.mark.usefixtures("forced_routes")
def test_the_cheapest_plan_equals_enumeration():
    for case, groups in offered_cases("routes", scaled(20)):
        if not any("upgrade" in data for *_, data in case.G.edges(data=True)):
            continue
        options, costs, _ = pose(case, groups)
        if costs:
            plan = nxs.minimum_cost_upgrade(case.G, **options)
            least = min(map(min, costs.values()))
            assert least in costs[bought(case, plan)]
            assert is_rounded(plan.cost, least)
            assert plan.lower_bound == plan.cost


@MAY_ASK_IN_VAIN
@pytest.mark.usefixtures("forced_routes")
@pytest.mark.parametrize("has_values", [False, True])
def test_the_least_loss_equals_enumeration(monkeypatch, has_values):
    for case, options, _, plans in posed(scaled(120), 9, has_values=has_values):
        plan = nxs.minimum_lost_load(case.G, **options)
        check_plan(case, options, plans, plan, is_finished=True)
        with monkeypatch.context() as hurried:
            stop_after(hurried, case.rng.randint(1, 150), evenly=True)
            plan = nxs.minimum_lost_load(case.G, **options, time_limit=1000)
        check_plan(case, options, plans, plan, is_finished=False)


def streets(side, seed=0, unit=1):
    """Return a grid in which nothing is built, and the loads of some crossings."""
    rng, G = random.Random(seed), nx.grid_2d_graph(side, side)
    for *_, data in G.edges(data=True):
        length = rng.randint(1, 9)
        data.update(capacity=0, length=length, upgrade=[unit * x for x in SIZES])
        data["upgrade_cost"] = [length * price for price in SIZES.values()]
    return G, {v: unit * rng.randint(1, 6) for v in rng.sample(list(G)[1:], 2 * side)}


@pytest.fixture
def briefly(monkeypatch):
    """Return a function that runs a search for so many looks, without HiGHS."""
    monkeypatch.setattr(_highs, "run_in_background", lambda *_: False)
    monkeypatch.setattr(_schedule, "HEAD_START_WORK", -1)

    def search(function, G, *args, looks=3000, **options):
        stop_after(monkeypatch, looks, evenly=True)
        return function(G, [(0, 0)], *args, **options, time_limit=1000)

    return search


def sized_steiner_tree(G, load):
    """Return the cost of networkx's tree, with each pipe sized to its flow."""
    tree = nx.approximation.steiner_tree(G, [(0, 0), *load], "length")
    tree = nx.bfs_tree(tree, (0, 0))
    cost = 0
    for u, v in tree.edges:
        flow = sum(load.get(x, 0) for x in {v} | nx.descendants(tree, v))
        cost += G[u][v]["length"] * min(SIZES[x] for x in SIZES if x >= flow)
    return cost


@pytest.mark.parametrize("seed", range(scaled(3)))
def test_a_layout_beats_a_steiner_tree_with_sized_pipes(briefly, seed):
    G, load = streets(12, seed)
    plan = briefly(nxs.minimum_cost_upgrade, G, load=load)
    assert plan.cost < sized_steiner_tree(G, load)
    assert nxs.is_source_set(G, plan, load=load)


def served_one_by_one(G, load, budget):
    distances = nx.shortest_path_length(G, (0, 0), weight="length")
    served = {}
    for v in sorted(load, key=lambda v: distances[v] / load[v]):
        if sized_steiner_tree(G, served | {v: load[v]}) <= budget:
            served[v] = load[v]
    return sum(served.values())


def test_a_budget_beats_joining_the_customers_one_by_one(briefly):
    G, load = streets(12)
    plan = briefly(nxs.minimum_lost_load, G, 1000, load=load, survive=None)
    served = plan.lost_load_before - plan.lost_load
    assert served >= served_one_by_one(G, load, 1000) > 0


@pytest.mark.usefixtures("no_trees")
def test_thin_pipes_get_routes_if_highs_takes_all_the_time(briefly, monkeypatch):
    def run_in_vain(highs, clock, meanwhile):
        while not clock.is_late() and (not meanwhile or meanwhile()):
            pass
        return False

    monkeypatch.setattr(_highs, "run_in_background", run_in_vain)
    monkeypatch.setattr(_schedule, "IDLE_SECONDS", 0)
    G, load = streets(12)
    nx.set_edge_attributes(G, 0.01, "capacity")
    plan = briefly(nxs.minimum_lost_load, G, 1000, load=load, survive=None)
    served = plan.lost_load_before - plan.lost_load
    assert served >= served_one_by_one(G, load, 1000) > 0
    plan = briefly(nxs.minimum_cost_upgrade, G, load=load, looks=10_000)
    assert plan.cost < sized_steiner_tree(G, load)


@pytest.mark.parametrize("today", [0, 0.01])
def test_routes_do_not_delay_a_quick_proof(caplog, today):
    G, load = streets(4)
    nx.set_edge_attributes(G, today, "capacity")
    caplog.set_level(logging.DEBUG, "nx_sourceloc")
    needs = {"load": load, "survive": None, "time_limit": 10**4}
    nxs.minimum_lost_load(G, [(0, 0)], 200, **needs)
    assert "flow variables" in caplog.text
    assert "routes" not in caplog.text


def test_a_ring_is_closed_by_several_streets_at_once(briefly):
    """Two long feeders end ten streets apart. Fewer streets than that gain nothing."""
    G = nx.grid_2d_graph(11, 11)
    nx.set_edge_attributes(G, 0, "capacity")
    lines = [(0, y) for y in range(10, 0, -1)] + [(x, 0) for x in range(11)]
    lines += [(10, y) for y in range(1, 11)]
    nx.add_path(G, lines, capacity=99)
    needs = {"load": {(0, 10): 1, (10, 10): 1}, "survive": "edge"}
    offer = {"upgrade": 99, "upgrade_cost": 1}
    assert nxs.minimum_cost_upgrade(G, [(0, 0)], **needs, **offer).cost == 10
    assert briefly(nxs.minimum_lost_load, G, 10, **needs, **offer).lost_load == 0


NEEDS = {
    "k and l": lambda load: {"k": dict.fromkeys(load, 7), "l": dict.fromkeys(load, 3)},
    "any edge": lambda load: {"load": load, "survive": "edge"},
    "any node": lambda load: {"k": dict.fromkeys(load, 1), "survive": "node"},
    "sources": lambda load: {"load": load, "supply": 15, "survive": "source"},
    "node_capacity": lambda load: {"load": load, "node_capacity": 12},
    "distance": lambda load: {
        "load": load,
        "max_distance": {(5, 5): 0},
        "weight": None,
    },
    "groups": lambda load: {"load": load, "group": lambda u, v, _: min(u, v)},
}


@pytest.mark.parametrize("is_directed", [False, True])
@pytest.mark.parametrize("name", NEEDS)
@MAY_ASK_IN_VAIN
@pytest.mark.usefixtures("no_trees")
def test_routes_meet_each_kind_of_need(briefly, caplog, name, is_directed):
    G, load = streets(6)
    G = G.to_directed() if is_directed else G
    needs = NEEDS[name](load)
    caplog.set_level(logging.DEBUG, "nx_sourceloc")
    sites = {"candidates": None, "cost": 400}
    plan = briefly(nxs.minimum_cost_upgrade, G, **needs, **sites, looks=scaled(3000))
    stage, check = caplog.messages[1:3]
    assert stage.startswith("Completing by routes")
    assert check.endswith("as good as promised")
    needs.pop("group", None)
    assert nxs.is_source_set(G, plan, **needs)


@pytest.mark.parametrize("unit", [1, math.pi])
@pytest.mark.usefixtures("no_trees")
def test_the_compiled_search_equals_that_in_python(briefly, monkeypatch, unit):
    G, load = streets(5, unit=unit)
    options = {"load": load, "survive": "edge", "candidates": None, "cost": 500}

    def plans():
        return [
            briefly(nxs.minimum_cost_upgrade, G, **options, looks=900),
            briefly(nxs.minimum_lost_load, G, 900, **options, looks=2000),
        ]

    compiled = plans()
    monkeypatch.setattr(_finder, "compiled", lambda _: None)
    assert plans() == compiled


@pytest.mark.usefixtures("no_trees")
def test_a_route_that_just_misses_the_budget_is_not_bought(monkeypatch, caplog):
    """Doubles cannot tell the price of the way to the town from the budget."""
    monkeypatch.setattr(_schedule, "HEAD_START_WORK", -1)
    G, half = nx.Graph(), 10**30
    G.add_edge("well", "crossing", upgrade_cost=half)
    G.add_edge("crossing", "town", upgrade_cost=half + 1)
    G.add_edge("well", "farm", upgrade_cost=2 * half)
    nx.set_edge_attributes(G, 0, "capacity")
    caplog.set_level(logging.DEBUG, "nx_sourceloc")
    needs = {"load": {"town": 9, "farm": 1}, "survive": None}
    plan = nxs.minimum_lost_load(G, ["well"], 2 * half, **needs, upgrade=9)
    assert (plan.edges, plan.lost_load) == ({("well", "farm")}, 9)
    assert caplog.messages[2].endswith("as good as promised")


@pytest.mark.usefixtures("no_trees")
def test_results_repeat_without_a_time_limit(monkeypatch, caplog):
    monkeypatch.setattr(_schedule, "HEAD_START_WORK", 0)
    G, load = streets(3)
    caplog.set_level(logging.DEBUG, "nx_sourceloc")
    first, second = (nxs.minimum_cost_upgrade(G, [(0, 0)], load=load) for _ in "12")
    assert first.capacities == second.capacities
    assert first.cost == first.lower_bound
    assert "Moving routes" in caplog.text


def test_loads_that_fit_any_line_get_a_spanning_tree():
    G, _ = streets(20)
    options = {"upgrade": 400, "upgrade_cost": "length", "time_limit": 0}
    plan = nxs.minimum_cost_upgrade(G, [(0, 0)], load=1, **options)
    least = nx.minimum_spanning_tree(G, "length").size("length")
    assert plan.cost == plan.lower_bound == least


def test_loads_that_just_exceed_a_line_get_no_tree_from_one_edge():
    """The cheapest tree is a path, whose first line would carry all three loads."""
    G = nx.cycle_graph(4)
    nx.set_edge_attributes(G, 0, "capacity")
    nx.set_edge_attributes(G, 1, "upgrade_cost")
    G[0][3]["upgrade_cost"] = 5
    load = dict.fromkeys([1, 2, 3], 1)
    assert nxs.minimum_cost_upgrade(G, [0], load=load, upgrade=3).cost == 3
    assert nxs.minimum_cost_upgrade(G, [0], load=load, upgrade=2).cost == 7


@pytest.mark.parametrize("gap", [0, 0.5])
@pytest.mark.usefixtures("no_trees")
def test_no_purchase_within_a_budget_is_useless(monkeypatch, gap):
    """Routes buy edges that are in no row of the master."""
    monkeypatch.setattr(_schedule, "HEAD_START_WORK", -1)
    purchases = 0
    for seed in range(scaled(60)):
        rng = random.Random(seed)
        G = nx.gnm_random_graph(8, 12, seed, directed=seed % 3 == 0)
        for *_, data in G.edges(data=True):
            data.update(capacity=rng.choice([0, 0, 0, 2, 4]), upgrade=9)
            data["upgrade_cost"] = rng.randint(0, 9)
        load = {v: rng.randint(1, 3) for v in rng.sample(range(1, 8), 3)}
        needs = {"load": load, "survive": rng.choice([None, None, "edge"])}
        needs["value"] = rng.choice([None, {v: rng.randint(1, 3) for v in load}])
        plan = nxs.minimum_lost_load(G, [0], rng.choice([12, 99]), **needs, gap=gap)
        for edge in plan.edges:
            less = plan._replace(edges=plan.edges - {edge})
            assert nxs.minimum_lost_load(G, less, 0, **needs, upgrade=0).lost_load > (
                plan.lost_load
            )
            purchases += 1
    assert purchases > scaled(80)
