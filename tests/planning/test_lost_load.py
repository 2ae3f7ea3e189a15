"""The least load lost within a budget, against enumeration and the outages."""

import math
import pickle
import random
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from itertools import product

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.planning import _schedule
from nx_sourceloc.planning.covering import _loss_program
from nx_sourceloc.planning.covering._loss_model import LossModel
from nx_sourceloc.planning.covering._loss_program import LossProgram
from nx_sourceloc.planning.covering._program import Outcome
from tests.brute_force import exact
from tests.budgets import check_plan, posed
from tests.clocks import stop_after
from tests.effort import scaled
from tests.judge import (
    MAY_ASK_IN_VAIN,
    judged_failure,
)
from tests.offers import (
    with_attributes,
)
from tests.processes import assert_ctrl_c_stops

least_loss = nxs.minimum_lost_load


@MAY_ASK_IN_VAIN
def test_equals_enumeration_and_the_outages(monkeypatch, setup):
    monkeypatch.setattr("tests.setups.to_igraph", with_attributes)
    gains = 0
    cases = posed(setup.cases(200), 1, setup.oracle == "maxflow", setup.library)
    for case, options, weights, plans in cases:
        plan = setup(least_loss, case.G, **options)
        gains += check_plan(case, options, plans, plan, is_finished=True)
        if isinstance(plan.lost_load, int) and plan.lost_load < 10**7:
            assert plan.lower_bound == plan.lost_load

        outages = setup(nxs.source_outages, case.G, plan, **case.requirements)
        lost = {judged_failure(case, f): exact(x.lost_load) for f, x in outages.items()}
        intact = lost.pop(None, 0)
        total = sum(x * (intact + lost.get(f, 0)) for f, x in weights.items())
        assert abs(total - exact(plan.lost_load)) <= total / 10**14
    assert gains > setup.cases(200) / 12


@pytest.fixture
def claims(monkeypatch):
    """The bounds that HiGHS has claimed."""
    solve, bounds = LossModel.solve, []

    def note(model, run):
        bounds.append((outcome := solve(model, run)).bound)
        return outcome

    monkeypatch.setattr(LossModel, "solve", note)
    return bounds


@MAY_ASK_IN_VAIN
@pytest.mark.usefixtures("flows")
def test_equals_enumeration_with_likelihoods_far_apart():
    count = scaled(300)
    for case, options, _, plans in posed(count, 3, spread=True):
        plan = least_loss(case.G, **options)
        check_plan(case, options, plans, plan, is_finished=True)


@MAY_ASK_IN_VAIN
@pytest.mark.usefixtures("flows")
def test_plans_and_bounds_at_any_moment(monkeypatch):
    monkeypatch.setattr(_schedule, "NEW_LOSS_ENTRIES", 3)
    monkeypatch.setattr(_schedule, "SHORT_ROW", 1)
    gaps = 0
    for case, options, _, plans in posed(scaled(200), 2):
        for looks in case.rng.randint(0, 12), 10**9:
            stop_after(monkeypatch, looks, evenly=looks % 2)
            plan = least_loss(case.G, **options, time_limit=1000)
            check_plan(case, options, plans, plan, is_finished=looks > 12)
            gaps += plan.lower_bound < plan.lost_load
    assert gaps > scaled(3)


def near_ties(seed, n=7):
    """Return a tree with twins and units on offer, its keywords, and its least loss.

    Loads span six orders of magnitude, and many choices differ by a few units.
    """
    rng, top = random.Random(seed), 10 ** (1 + seed % 9)
    parents = [rng.randrange(max(v, 1)) * rng.randint(0, 1) for v in range(n)]
    load = [rng.choice([1, 3, top // 3, top, top]) + rng.randint(0, 2) for _ in parents]
    is_below = np.eye(n, dtype=object)
    for v in reversed(range(1, n)):
        is_below[parents[v]] += is_below[v]
    behind = is_below @ load
    twins = [max(x - rng.choice([0, 0, 1, 2, x // 2]), 1) for x in behind]
    supply = [max(rng.choice([x, top]) - rng.randint(0, 2), 1) for x in behind]
    supply[0] = behind[0] - rng.choice([0, 0, 1, behind[0] // 3])
    likelihood = [rng.choice([1, 1, 2, 1 + 999 * (seed % 2)]) for _ in parents]
    if seed % 5 == 4:
        likelihood = [10 ** rng.randint(0, 13) for _ in parents]
    unit = rng.choice([1, 10**12])
    costs = [unit * rng.randint(2, 4) + rng.randint(0, 1) for _ in range(2 * n - 2)]
    budget = unit * rng.randint(5, 14) + 1

    choices = np.array(list(product([0, 1], repeat=len(costs))))
    choices = choices[choices @ costs <= budget]
    choices = choices.astype(object)
    given = choices[:, n - 1 :] * supply[1:]
    overall = behind[0] - supply[0] - given.sum(axis=1)
    intact = np.maximum(overall, 0)
    losses = likelihood[0] * intact
    G = nx.empty_graph(n, nx.MultiGraph)
    for v in range(1, n):
        G.add_edge(parents[v], v, v, capacity=100 * top)
        G.add_edge(parents[v], v, -v, capacity=0, upgrade=twins[v])
        G.edges[parents[v], v, -v]["upgrade_cost"] = costs[v - 1]
        is_inside = is_below[v, 1:].astype(int)
        inside = behind[v] - given @ is_inside
        short = np.maximum(inside, overall - inside) - twins[v] * choices[:, v - 1]
        losses += likelihood[v] * np.maximum(short, intact)
    options = {
        "budget": budget,
        "load": dict(enumerate(load)),
        "supply": dict(enumerate(supply)),
        "likelihood": {v or None: x for v, x in enumerate(likelihood)},
        "cost": dict(enumerate(costs[n - 1 :], 1)),
        "candidates": None,
    }
    return G, options, losses.min()


@pytest.mark.usefixtures("flows")
def test_no_false_proof_among_near_ties(claims):
    runs = 0
    for seed in range(scaled(90)):
        G, options, least = near_ties(seed)
        claims.clear()
        plan = least_loss(G, [0], **options)
        assert max(claims, default=0) <= plan.lower_bound <= least <= plan.lost_load
        gap = plan.lost_load - plan.lower_bound
        assert gap <= plan.lost_load // 10**6, seed
        assert not gap or plan.lost_load > 4 * 10**7, seed
        runs += bool(claims)
    assert runs > scaled(40)


@pytest.mark.usefixtures("flows")
@pytest.mark.parametrize("odds", [1e-5, 1e-9, Fraction(1, 10**30)])
def test_rare_failures_count_once_a_large_shortage_is_cured(odds):
    G = nx.MultiGraph()
    G.add_edge("s", "a", "feed", capacity=0, upgrade=2000, upgrade_cost=1)
    for town, cost in ("b", 6), ("c", 5), ("d", 5):
        G.add_edge("a", town, town, capacity=10)
        G.add_edge("a", town, f"{town} twin", capacity=0, upgrade=10, upgrade_cost=cost)
    states = {
        "survive": {"edge": list("bcd")},
        "likelihood": dict.fromkeys("bcd", odds),
    }
    load = {"a": 1000, "b": 7, "c": 5, "d": 5}
    plan = least_loss(G, ["s"], 11, load=load, **states)
    assert exact(plan.lost_load) == exact(plan.lower_bound) == 7 * exact(odds)


def towns(loads, costs, capacity):
    G = nx.DiGraph()
    for town, cost in enumerate(costs):
        G.add_edge("well", town, capacity=0, upgrade=capacity, upgrade_cost=cost)
    return G, {"load": dict(enumerate(loads)), "survive": None}


@pytest.mark.usefixtures("no_routes")
def test_the_bound_without_highs_is_that_of_the_knapsack(monkeypatch):
    """The budget buys the first town and four fifths of the next."""
    monkeypatch.setattr(LossModel, "solve", lambda *_: Outcome(None, 0))
    G, needs = towns([70, 50, 50], [6, 5, 5], capacity=999)
    plan = least_loss(G, ["well"], 10, **needs)
    assert (plan.lost_load, plan.lower_bound) == (100, 170 - 70 - 40)


def test_a_wide_purchase_covers_for_no_other_piece():
    """Without any time, the bound is that of the first row."""
    G, needs = towns([5, 5, 5], [1, 1, 1], capacity=999)
    plan = least_loss(G, ["well"], 1, **needs, time_limit=0)
    assert (plan.lost_load, plan.lower_bound) == (10, 10)


@pytest.mark.usefixtures("no_routes")
@pytest.mark.usefixtures("no_trees")
def test_the_flow_alone_gives_a_tight_bound(monkeypatch, claims):
    """The one row of today knows nothing of the narrow way on from the hub."""
    monkeypatch.setattr(_schedule, "INTACT_ROWS_BEFORE_A_FLOW", -1)
    monkeypatch.setattr(_schedule, "SHARE_OF_THE_GAP", 0)
    G = nx.DiGraph()
    G.add_edge("well", "hub", capacity=0, upgrade=999, upgrade_cost=1)
    G.add_edge("hub", "town", capacity=60, upgrade=999, upgrade_cost=9)
    plan = least_loss(G, ["well"], 5, load={"town": 100}, survive=None)
    assert plan.lost_load == plan.lower_bound == 40
    assert claims[0] >= 39


@pytest.mark.usefixtures("no_trees")
def test_a_flow_that_gives_a_false_bound_is_dropped(monkeypatch):
    def lie(model, run):
        outcome = solve(model, run)
        return outcome._replace(bound=10**9) if model.flow else outcome

    solve = LossModel.solve
    monkeypatch.setattr(LossModel, "solve", lie)
    monkeypatch.setattr(_schedule, "INTACT_ROWS_BEFORE_A_FLOW", -1)
    G, needs = towns([7, 5, 5], [6, 5, 5], capacity=9)
    assert least_loss(G, ["well"], 10, **needs)[3:] == (7, 7)


def test_states_beyond_the_room_for_rows_get_short_ones(monkeypatch):
    """The costliest failures come last, and one check must do."""
    monkeypatch.setattr(_schedule, "NEW_LOSS_ENTRIES", 1)
    G = nx.MultiGraph()
    for v in range(60):
        G.add_edge(v, v + 1, "old", capacity=9999)
        G.add_edge(v, v + 1, "twin", capacity=0, upgrade=9999, upgrade_cost=1)
    units = {"candidates": None, "cost": 2, "supply": dict.fromkeys(range(60), 1)}
    plan = least_loss(G, [60], 10, load=100, **units, time_limit=0)
    assert {min(edge[:2]) for edge in plan.edges} == set(range(50, 60))


def pipes(kind=nx.MultiGraph):
    """Breaks cut off 9 and 5. Each pipe can get a twin."""
    G = kind()
    for u, v, key in [("well", "town", "P1"), ("town", "farm", "P2")]:
        G.add_edge(u, v, key, capacity=10)
        G.add_edge(u, v, f"{key} twin", capacity=0, upgrade=10, upgrade_cost=30)
    return G


LOAD = {"town": 4, "farm": 5}


@pytest.mark.parametrize(
    ("budget", "cost", "loss"),
    [
        (0, 0, 14),
        (29.9, 0, 14),
        (Decimal(59), 30, 5),
        (10**30, 60, 0),
        (math.inf, 60, 0),
    ],
)
def test_any_budget(budget, cost, loss):
    plan = least_loss(pipes(), ["well"], budget, load=LOAD)
    assert (plan[2:], plan.lost_load_before) == ((cost, loss, loss), 14)


@pytest.mark.parametrize(
    ("survive", "likelihood"),
    [
        ("edge", {"P1": 1, ("farm", "town", "P2"): "3"}),
        ("edge", defaultdict(lambda: 1, P2=3)),
        ("edge", pd.Series({"('well', 'town', 'P1')": 1, "P2": 3, None: 1})),
        ({"edge": {"main": "P1", "spur": ["P2"]}}, {"main": 1, "spur": 3}),
        ({"edge": ["P1", {"P2"}], "node": []}, {("edge", "P1"): 1, "P2": 3}),
    ],
)
def test_the_forms_of_likelihood(survive, likelihood):
    options = {"load": LOAD, "survive": survive, "likelihood": likelihood}
    plan = least_loss(pipes(), ["well"], 30, **options)
    assert plan[:4] == ({("town", "farm", "P2 twin")}, {"well"}, 30, 9)


def test_the_loss_is_exact():
    likelihood = {"P1": Fraction(1, 3), "P2": 0.1}
    plan = least_loss(pipes(), ["well"], 0, load=0.1, likelihood=likelihood)
    assert plan.lost_load == Fraction(2, 30) + Fraction(1, 100)


def test_the_loss_today_needs_nothing_on_offer():
    G = nx.Graph([("well", "town", {"capacity": 9})])
    assert least_loss(G, ["well"], 0, load={"town": 4}).lost_load == 4
    with pytest.raises(nx.NetworkXError, match="attribute 'upgrade'"):
        least_loss(G, ["well"], 1, load={"town": 4})


def test_a_cost_is_not_rounded_above_the_budget():
    costs = {"P1 twin": 1.0, "P2 twin": 1e-20}
    budget = 1 + Fraction(1, 10**20)
    plan = least_loss(pipes(), ["well"], budget, load=LOAD, upgrade_cost=costs)
    assert (plan.lost_load, plan.cost) == (0, 1.0)


def test_a_shortage_of_the_intact_network_counts_in_every_state():
    options = {"load": LOAD, "supply": 7}
    assert least_loss(pipes(), ["well"], 0, **options, survive=None).lost_load == 2
    assert least_loss(pipes(), ["well"], 99, **options).lost_load == 2 * (1 + 4)
    plan = least_loss(pipes(), ["well"], 0, **options, survive="source")
    assert plan.lost_load == 2 + 9 + 2 + 2


def test_a_failure_that_is_left_out_is_doubtful_if_it_costs_load():
    with pytest.warns(nxs.InputWarning, match=r"1 failure .*'P2'\), and each counts 0"):
        plan = least_loss(pipes(), ["well"], 99, load=LOAD, likelihood={"P1": 1})
    assert plan[2:] == (30, 0, 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"budget": -1}, "budget must not be negative"),
        ({"budget": math.nan}, "budget must not be NaN"),
        ({"load": None}, "No node has a load"),
        ({"load": {"town": 0}}, "No node has a load"),
        ({"likelihood": {"P1": -1}}, r"likelihood of .*'P1'.* must not be negative"),
        ({"likelihood": {"P1": math.nan}}, "Every likelihood is blank"),
        ({"likelihood": {"P1": math.inf}}, "must be finite"),
        ({"likelihood": {"town": 1}}, "'town' in likelihood is no failure"),
        ({"likelihood": {"P2": 1}, "survive": {"edge": ["P1"]}}, "is no failure"),
        ({"likelihood": {"P2": 1}, "survive": None}, "Say what may fail"),
        ({"likelihood": {"P1": 1, ("town", "well", "P1"): 2}}, "two values"),
        ({"likelihood": "length"}, "No edge has a value for"),
        (
            {"likelihood": {"well": 1}, "survive": {"node": True, "source": True}},
            "fits several failures",
        ),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(nx.NetworkXError, match=message):
        least_loss(pipes(), ["well"], **{"budget": 9, "load": LOAD} | options)


def test_other_requirements_have_other_functions():
    with pytest.raises(TypeError, match=r"'k'$"):
        least_loss(pipes(), ["well"], 9, load=1, k=1)
    with pytest.raises(TypeError, match="capacity="):
        least_loss(pipes(), ["well"], 9, load=1, weight="weight")
    with pytest.raises(TypeError, match="minimum_lost_load"):
        nxs.maximum_source_coverage(pipes(), 9, load=1)


def test_without_any_time_the_plan_is_a_quick_one():
    """Neither half of the new route gains anything alone."""
    G = nx.DiGraph([("well", "town", {"capacity": 9})])
    nx.add_path(G, ["well", "hill", "town"], capacity=0, upgrade=9, upgrade_cost=1)
    plan = least_loss(G, ["well"], 2, load={"town": 5}, time_limit=0)
    assert plan[2:4] == (2, 0)


def test_a_false_bound_of_highs_is_dropped(monkeypatch):
    G, options, least = near_ties(2)
    solve = LossModel.solve
    monkeypatch.setattr(LossModel, "solve", lambda *x: Outcome(solve(*x)[0], 10**9))
    plan = least_loss(G, [0], **options)
    assert plan.lower_bound <= least == plan.lost_load


def test_with_long_numbers_a_proof_takes_two_runs(monkeypatch):
    """The first run takes its start for the best choice."""
    solve = LossProgram._solve

    def misjudge(program, setting, run):
        if setting == _loss_program._FIRST:
            return run.start, program.rows.loss(run.start)
        return solve(program, setting, run)

    G = nx.DiGraph()
    for town, cost in ("a", 3), ("b", 5):
        G.add_edge("well", town, capacity=0, upgrade=10**6, upgrade_cost=cost)
    monkeypatch.setattr(LossProgram, "_solve", misjudge)
    load = {"a": 400_001, "b": 500_000}
    plan = least_loss(G, ["well"], 5, load=load, survive=None)
    assert plan[2:] == (5, 400_001, 400_001)


def test_a_bound_counts_the_choices_that_later_runs_go_without(monkeypatch):
    """A wide margin makes HiGHS run again, on choices that all lose more."""
    monkeypatch.setattr(_loss_program, "_MARGIN", 0.1)
    monkeypatch.setattr(LossProgram, "tolerance", lambda *_: 0)
    solve, bounds = LossProgram._solve, []

    def record(*arguments):
        choice, bound = solve(*arguments)
        bounds.append(bound)
        return choice, bound

    monkeypatch.setattr(LossProgram, "_solve", record)
    G = nx.DiGraph()
    for town, cost in ("a", 3), ("b", 5):
        G.add_edge("well", town, capacity=0, upgrade=99, upgrade_cost=cost)
    plan = least_loss(G, ["well"], 5, load={"a": 31, "b": 50}, survive=None)
    assert plan.lost_load == max(bounds) == 31


def test_a_plan_like_the_others(capsys):
    graph = igraph.Graph.from_networkx(pipes())
    plan = least_loss(graph, ["well"], 30, load=LOAD, progress=True)
    assert "loss 5, bound 5" in capsys.readouterr().err
    stored = pickle.dumps(plan)
    assert b"algorithms" not in stored
    plan = pickle.loads(stored)
    assert (plan.capacities, plan.lost_load_before) == ({1: 10}, 14)
    assert plan.to_frame()[["edge", "cost"]].to_numpy().tolist() == [[1, 30]]
    second = least_loss(graph, plan, 30, load=LOAD)
    assert (second.edges, second.lost_load_before, second.lost_load) == ({3}, 5, 0)
    assert nxs.is_source_set(graph, second, load=LOAD, survive="edge")
    assert nxs.draw_source_location(graph, plan).get_legend()


def test_ctrl_c_stops_it():
    assert_ctrl_c_stops("""
        import highspy, networkx as nx, nx_sourceloc as nxs
        G = nx.grid_2d_graph(100, 100)
        nx.set_edge_attributes(G, 20, "capacity")
        offers = {"upgrade": 3000, "upgrade_cost": 1}
        print("ready")
        nxs.minimum_lost_load(G, [(50, 50)], 2000, load=1, survive="edge", **offers)
    """)
