"""Trees, rings and their bounds on networks with little built, against enumeration.

A false bound ends a search at a wrong optimum, so each kind of bound is also tested
where it alone has to do.
"""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.algorithms import _planning, _upgrade
from nx_sourceloc.planning import _schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._linear import LinearProgram
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.repairing._completion import Completion
from nx_sourceloc.planning.searching import _cut_stage
from nx_sourceloc.planning.steiner import _ascent, _relaxation
from nx_sourceloc.planning.steiner._cutting import CuttingPlanes
from tests.brute_force import exact, is_rounded, subsets
from tests.budgets import check_plan, pose_a_budget
from tests.clocks import stop_after
from tests.effort import scaled
from tests.judge import MAY_ASK_IN_VAIN, Case, Judge, kind_of_number, some_failures
from tests.offers import bought, choices_of, make_offers, pose
from tests.processes import assert_ctrl_c_stops
from tests.spies import record

KINDS = nx.Graph, nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph


def new_networks(name, count, only_loads=False):
    """Yield cases in which nearly all edges are on offer, and few are built."""
    for seed in range(count):
        rng = random.Random(f"{name} {seed}")
        number = kind_of_number(rng, False)
        G = nx.empty_graph(4, rng.choice(KINDS))
        ring = [(0, 1), (1, 2), (2, 3), (3, 0)]
        chords = [rng.sample(range(4), 2) for _ in range(rng.randint(1, 2))]
        G.add_edges_from(ring + chords, weight=1)
        nx.set_edge_attributes(G, number(9), "capacity")

        def some(amounts, share, number=number, rng=rng):
            drawn = {v: number(rng.choice(amounts)) for v in range(4)}
            return {
                v: x for v, x in drawn.items() if x < math.inf and rng.random() < share
            }

        load = some([1, 1, 2], 0.7)
        needs = {
            "load": load if only_loads else rng.choice([None, load, load]),
            "supply": rng.choice([None, some([1, 2, 9], 0.8), load | {0: number(12)}]),
            "node_capacity": rng.choice([None, None, some([0, 2, 8], 0.5)]),
            "survive": rng.choice([None, None, "edge", "node", some_failures(G, rng)]),
        }
        if not only_loads:
            needs["k"] = rng.choice([some([1, 2], 0.6), *[0] * bool(needs["load"])])
            needs["l"] = rng.choice([0, 0, some([1, 2], 0.5)])
            needs["max_distance"] = rng.choice([None, None, None, some([0, 2], 0.3)])
        case = Case(G, rng, number, needs, None)
        groups = make_offers(case, today=[0, 0, 0, 1], sizes_from=2, most=5)
        case.judge = Judge(G, **needs)
        if groups and (any(load.values()) or not only_loads):
            yield case, groups


@MAY_ASK_IN_VAIN
@pytest.mark.parametrize("has_a_compiler", [True, False])
def test_the_cheapest_plan_and_all_rows_against_enumeration(
    monkeypatch, has_a_compiler
):
    """Without the ascent, the linear program has to do all."""
    if not has_a_compiler:
        monkeypatch.setattr(_ascent, "compiled", lambda _: None)
    trees = record(monkeypatch, _relaxation, "first_tree")
    bounds = record(monkeypatch, CuttingPlanes, "bound")
    noted = record(monkeypatch, _cut_stage._CutStage, "_note")
    given = record(monkeypatch, Completion, "add_rows")
    readings = record(monkeypatch, _upgrade, "read_offers")
    splits = record(monkeypatch, _planning, "is_one_way_enough")
    monkeypatch.setattr(_schedule, "WIDE_GAP", 1)
    seen = Counter()
    for case, groups in new_networks(has_a_compiler, scaled(360)):
        options, costs, _ = pose(case, groups)
        if not costs:
            continue
        for calls in trees, bounds, noted, given, splits:
            calls.clear()
        plan = nxs.minimum_cost_upgrade(case.G, **options)
        least = min(map(min, costs.values()))
        assert least in costs[bought(case, plan)]
        assert is_rounded(plan.cost, least)
        assert (plan.lower_bound, plan.status) == (plan.cost, "optimal")
        # Behind a first plan that is optimal, a false bound would not show.
        for (stage, _, bound), _ in noted:
            assert bound <= stage._state.standing.objective
        if not any(is_split for _, is_split in splits):
            choices = list(choices_of(readings[-1][1][0], costs))
            for (_, rows), _ in given:
                assert not any(rows.open_rows(choice).any() for choice in choices)
                seen["rows"] += rows.height > 0
        seen["trees"] += bool(trees)
        seen["rings" if options["survive"] else "programs"] += any(x for _, x in bounds)
    assert min(seen[x] for x in ("trees", "rings", "rows")) > scaled(15)
    assert has_a_compiler or seen["programs"] > scaled(15)


@MAY_ASK_IN_VAIN
def test_a_bound_holds_at_any_moment(monkeypatch):
    monkeypatch.setattr(_ascent, "SLICE", 1)
    bounds = 0
    for case, groups in new_networks("hurried", scaled(120)):
        options, costs, _ = pose(case, groups)
        if costs:
            stop_after(monkeypatch, case.rng.randint(1, 90), evenly=True)
            plan = nxs.minimum_cost_upgrade(case.G, **options, time_limit=1000)
            least = min(map(min, costs.values()))
            assert bought(case, plan) in costs
            assert exact(plan.lower_bound) <= least or is_rounded(plan.cost, least)
            bounds += plan.lower_bound > 0
    assert bounds > scaled(20)


@MAY_ASK_IN_VAIN
@pytest.mark.parametrize("gap", [0, 1])
def test_the_least_loss_against_enumeration(gap):
    """With a gap of 1, the plan is the first tree, and the bound is the ascent's."""
    bounds = 0
    for case, groups in new_networks(gap, scaled(150), only_loads=True):
        has_values = case.rng.random() < 0.3
        _, options, _, plans = pose_a_budget(case, groups, has_values=has_values)
        plan = nxs.minimum_lost_load(case.G, **options, gap=gap)
        check_plan(case, options, plans, plan, is_finished=not gap)
        bounds += plan.lower_bound > 0
    assert bounds > scaled(20)


def steiner_instance(seed, n=12):
    rng, G = (
        random.Random(seed),
        nx.connected_watts_strogatz_graph(n, 4, 0.5, seed=seed),
    )
    for *_, data in G.edges(data=True):
        data.update(capacity=0, upgrade=99, upgrade_cost=rng.randint(5, 9))
    return G, rng.sample(range(1, n), 5)


def cheapest_tree(G, terminals):
    """Return the least cost of a spanning tree of the terminals and any other nodes."""
    graphs = (G.subgraph({*terminals, *x}) for x in subsets(set(G) - set(terminals)))
    trees = (nx.minimum_spanning_tree(H, "upgrade_cost") for H in graphs)
    return min(T.size("upgrade_cost") for T in trees if nx.is_connected(T))


@pytest.mark.parametrize("seed", range(scaled(9)))
def test_a_steiner_tree_needs_no_master(monkeypatch, seed, setup):
    monkeypatch.setattr(_ascent, "compiled", lambda _: None)
    monkeypatch.delattr(_schedule, "WORK_OF_A_ROUND")
    G, customers = steiner_instance(seed)
    price = lambda u, v, _: G[u][v]["upgrade_cost"]  # noqa: E731
    k = dict.fromkeys(customers, 1)
    plan = setup(nxs.minimum_cost_upgrade, G, [0], k, upgrade=9, upgrade_cost=price)
    assert plan.cost == plan.lower_bound == cheapest_tree(G, [0, *customers])


@pytest.mark.parametrize("seed", range(scaled(6)))
def test_who_is_worth_connecting(seed):
    G, customers = steiner_instance(seed, n=9)
    prizes = {v: 4 + 3 * i for i, v in enumerate(customers)}
    load = dict.fromkeys(customers, 1)
    own = {"candidates": customers, "cost": prizes, "supply": load}
    least = min(
        cheapest_tree(G, [0, *X]) + sum(prizes[v] for v in prizes.keys() - X)
        for X in subsets(customers)
    )
    first = nxs.minimum_cost_upgrade(G, [0], load=load, **own, gap=1)
    assert 0.9 * least <= first.lower_bound <= least <= first.cost <= 1.15 * least
    assert nxs.minimum_cost_upgrade(G, [0], load=load, **own).cost == least


def test_branches_prove_what_fractions_cannot(monkeypatch):
    """Each customer has two of three sites. Half of each site would serve all."""
    monkeypatch.delattr(_schedule, "WORK_OF_A_ROUND")
    G = nx.DiGraph()
    for pair in itertools.combinations("abc", 2):
        G.add_edges_from([(site, pair) for site in pair], upgrade_cost=1)
    G.add_edges_from([("root", site) for site in "abc"], upgrade_cost=10)
    nx.set_edge_attributes(G, 0, "capacity")
    k = {v: 1 for v in G if isinstance(v, tuple)}
    bounds = record(monkeypatch, CuttingPlanes, "bound")
    plan = nxs.minimum_cost_upgrade(G, ["root"], k, upgrade=1)
    assert plan.cost == plan.lower_bound == 23
    assert bounds[0][1] <= 18


def grid(side, price=lambda rng: rng.randint(10, 99)):
    rng, G = random.Random(0), nx.grid_2d_graph(side, side)
    for *_, data in G.edges(data=True):
        data.update(capacity=0, upgrade=10**4, upgrade_cost=price(rng))
    return G


@pytest.mark.parametrize("unit", [1, Fraction(1, 3), 10**30])
def test_a_town_with_house_connections_is_proven_at_once(unit):
    G = grid(12, lambda rng: unit * rng.randint(10, 99))
    load = {("house", v): 1 for v in G}
    G.add_edges_from(
        [(x, x[1]) for x in load], capacity=0, upgrade=1e3, upgrade_cost=unit
    )
    least = sum(
        x
        for *_, x in nx.minimum_spanning_tree(G, "upgrade_cost").edges.data(
            "upgrade_cost"
        )
    )
    plan = nxs.minimum_cost_upgrade(G, [(0, 0)], load=load, gap=1)
    assert plan.cost == plan.lower_bound == least


@pytest.mark.parametrize("today", [0, 1])
def test_a_search_without_time_still_has_its_tree(monkeypatch, today):
    G = grid(12)
    nx.set_edge_attributes(G, today, "capacity")
    for *_, data in G.edges(data=True):
        price = data["upgrade_cost"]
        data.update(upgrade=[20, 10**4], upgrade_cost=[price, 2 * price])
    load = dict.fromkeys(list(G)[5::5], 5)
    stop_after(monkeypatch, 1)
    plan = nxs.minimum_cost_upgrade(G, [(0, 0)], load=load, time_limit=1000)
    assert nx.is_tree(nx.Graph(plan.edges))
    assert nxs.is_source_set(G, plan, load=load)


def test_a_connected_network_gets_no_tree(monkeypatch):
    monkeypatch.delattr(_relaxation, "first_tree")
    G = nx.MultiGraph(grid(5))
    G.add_edges_from(list(G.edges()), capacity=3)
    assert nxs.minimum_cost_upgrade(G, [(0, 0)], {(4, 4): 7}, load={(2, 2): 1}).edges


def test_a_budget_is_spent_on_equal_customers():
    G = nx.star_graph(40)
    offer = {"capacity": lambda *_: 0, "upgrade": 9, "upgrade_cost": 3}
    plan = nxs.minimum_lost_load(G, [0], 50, load=1, survive=None, **offer, gap=1)
    assert (plan.cost, plan.lost_load, plan.lower_bound) == (48, 24, 24)


def test_a_small_site_may_feed_a_dearer_neighbor_within_a_budget():
    G = nx.Graph([("shed", "clinic", {"capacity": 0, "upgrade": 9, "upgrade_cost": 1})])
    sites = {"candidates": ["shed"], "cost": 1, "supply": {"shed": 2}}
    stakes = {"load": 2, "value": {"shed": 1, "clinic": 100}, "survive": None}
    assert nxs.minimum_lost_load(G, [], 2, **sites, **stakes)[3:] == (2, 2)


def test_a_site_that_is_just_enough_for_its_load_still_takes_in_flow():
    G = nx.Graph()
    G.add_weighted_edges_from([("far", "hut", 100), ("hut", "shed", 1)], "upgrade_cost")
    site = {"candidates": ["shed"], "supply": {"shed": 1}, "load": {"shed": 1}}
    offer = {"capacity": 0, "upgrade": 9, "cost": 1}
    plan = nxs.minimum_cost_upgrade(G, ["far"], 0, {"hut": 1}, **site, **offer, gap=1)
    assert plan.lower_bound <= 2 <= plan.cost


@pytest.mark.parametrize(
    ("built", "survive", "least"), [([(1, 2)], None, 1), ([], {"node": [2]}, 2)]
)
def test_no_row_asks_for_more_than_a_path(monkeypatch, built, survive, least):
    """The path ends on a built edge, or at a customer whose failure ends its demand."""
    monkeypatch.setattr(_ascent, "compiled", lambda _: None)
    monkeypatch.setattr(_schedule, "WIDE_GAP", 1)
    bounds = record(monkeypatch, CuttingPlanes, "bound")
    G = nx.empty_graph(4)
    G.add_edges_from([(0, 1), (1, 2)], capacity=0, upgrade_cost=1)
    G.add_edges_from([(2, 3), (3, 0)], capacity=0, upgrade_cost=5)
    G.add_edges_from(built, capacity=1)
    plan = nxs.minimum_cost_upgrade(G, [0], {2: 1}, upgrade=1, survive=survive)
    assert plan.cost == max(bound for _, bound in bounds) == least


def test_the_bound_of_a_branch_against_enumeration():
    tight = 0
    for seed in range(scaled(30)):
        rng = random.Random(seed)
        costs = [rng.randint(1, 20) for _ in range(6)]
        rows = [rng.sample(range(6), 3) for _ in range(5)]
        fixed = {column: rng.random() < 0.5 for column in rng.sample(range(6), 2)}
        program = LinearProgram(np.array(costs))
        entries = np.arange(5).repeat(3), np.ravel(rows)
        program.add_rows(Matrix.of_entries((5, 6), *entries))
        program.fix(fixed)
        assert program.solve(Clock(), None)
        least = min(
            sum(costs[column] for column in X)
            for X in map(set, subsets(range(6)))
            if all(X.intersection(row) for row in rows)
            and all((column in X) == is_taken for column, is_taken in fixed.items())
        )
        assert program.bound() <= least
        tight += program.bound() == least
    assert tight > scaled(20)


def test_rings_cost_what_two_paths_cost(monkeypatch):
    G = grid(6)
    k = dict.fromkeys(list(G)[3::3], 1)
    two = nxs.minimum_cost_upgrade(G, [(0, 0)], dict.fromkeys(k, 2), upgrade=1)
    monkeypatch.delattr(_schedule, "WORK_OF_A_ROUND")  # No master is needed.
    rings = [nxs.minimum_cost_upgrade(G, [(0, 0)], k, survive="edge") for _ in "12"]
    assert rings[0].cost == rings[0].lower_bound == two.cost
    assert rings[0] == rings[1]


def test_the_program_gives_way_if_its_cuts_gain_nothing(monkeypatch):
    monkeypatch.setattr(CuttingPlanes, "bound", lambda _: 0)
    monkeypatch.setattr(CuttingPlanes, "cut", lambda *_: True)
    solves = record(monkeypatch, _cut_stage._CutStage, "_solve")
    plan = nxs.minimum_cost_upgrade(grid(3), [(0, 0)], 1, survive="edge")
    assert plan.status == "optimal"
    assert _schedule.CUT_ROUNDS < len(solves) < 10 * _schedule.CUT_ROUNDS


def test_ctrl_c_stops_a_linear_program():
    assert_ctrl_c_stops("""
        import highspy, networkx as nx, nx_sourceloc as nxs
        G = nx.hypercube_graph(11)
        k = {v: 1 for v in G if sum(v) % 2}
        announce(highspy.Highs, "run")
        offer = {"capacity": lambda *_: 0, "upgrade": 1, "upgrade_cost": None}
        nxs.minimum_cost_upgrade(G, [next(iter(k))], k, **offer)
    """)
