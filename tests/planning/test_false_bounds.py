"""A bound of HiGHS is a claim. None that is false may come out as a proof."""

import json
import random
from pathlib import Path
from unittest.mock import Mock

import highspy
import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.planning import _schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering import _highs, _program
from nx_sourceloc.planning.covering._cost_model import CostModel, MixedModel
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.searching import _cost_question
from tests.effort import scaled


@pytest.fixture
def load_flow(monkeypatch):
    """Go to the model with flow variables at once, and note that it was reached."""
    spy = Mock(wraps=_cost_question.load_flow)
    monkeypatch.setattr(_cost_question, "load_flow", spy)
    monkeypatch.setattr(_schedule, "SHORT_AREAS_BEFORE_A_FLOW", -1)
    return spy


def test_loads_of_very_different_sizes():
    data = json.loads(
        (Path(__file__).parents[1] / "data/uneven_loads.json").read_text()
    )
    G = nx.empty_graph(len(data["load"]))
    for u, v, capacity, upgrade, price in data["edges"]:
        G.add_edge(u, v, capacity=capacity, upgrade=upgrade or 0, upgrade_cost=price)
    supply, cost = ({site[0]: site[i] for site in data["sites"]} for i in (1, 2))
    load = dict(enumerate(data["load"]))
    plan = nxs.minimum_cost_upgrade(
        G, [], load=load, supply=supply, cost=cost, candidates=cost
    )
    assert plan.cost == plan.lower_bound == data["valid_plan"]["cost"] == 609_113


def planted(seed, n=20):
    """Return a ring, its keywords, and the cost of a plan that has no slack at all.

    The loads span up to nine orders of magnitude, and many lines miss by one unit.
    """
    rng = random.Random(seed)
    G = nx.cycle_graph(n)
    load = {
        v: rng.choice([rng.randint(1, 20_000), rng.randint(1, 20_000), 10**9])
        for v in G
    }
    sources = rng.sample(range(n), 3)
    flow, supply = dict.fromkeys(G, 0), dict.fromkeys(sources, 0)
    for v in G:
        supply[source := rng.choice(sources)] += load[v]
        for line in range(min(source, v), max(source, v)):
            flow[line] += load[v] if source < v else -load[v]
    cost = {v: rng.randint(1, 50_000) for v in rng.sample(range(n), 6) + sources}
    supply = {v: supply.get(v, rng.choice(list(supply.values()))) for v in cost}
    total = sum(map(cost.get, sources))
    for v, amount in flow.items():
        line, needed, price = (
            G.edges[v, (v + 1) % n],
            abs(amount),
            rng.randint(1, 50_000),
        )
        line.update(capacity=needed, upgrade=2 * needed + 1, upgrade_cost=price)
        if needed and rng.random() < 0.5:
            line.update(
                capacity=rng.choice([0, needed // 2, needed - 1]), upgrade=needed
            )
            total += price
    return G, {"load": load, "supply": supply, "cost": cost, "candidates": cost}, total


@pytest.mark.usefixtures("no_routes", "no_trees")
def test_no_bound_exceeds_a_planted_plan(monkeypatch, load_flow):
    """With presolve, HiGHS 1.16 claims too much for the seed 211."""
    solve, claims = MixedModel.solve, []

    def note(model, run):
        claims.append((outcome := solve(model, run)).bound)
        return outcome

    monkeypatch.setattr(MixedModel, "solve", note)
    for seed in range(200, 200 + scaled(60)):
        G, options, planted_cost = planted(seed)
        claims.clear()
        plan = nxs.minimum_cost_upgrade(G, [], **options)
        assert claims, "the flow model was not reached"
        assert max(claims) <= plan.lower_bound == plan.cost <= planted_cost


def test_many_small_capacities_add_up_in_the_flow_model(load_flow):
    """Each is too small for HiGHS, but without them the cheap site would not do."""
    G = nx.MultiDiGraph([("cheap", "town", {"capacity": 1})] * 3000)
    G.add_edge("cheap", "town", capacity=10**8 - 3000)
    G.add_edge("dear", "town", capacity=10**8)
    G.add_edges_from([("cheap", "farm"), ("hut", "farm")], capacity=5)
    cost = {"cheap": 5, "dear": 9, "hut": 1}
    load = {"town": 10**8, "farm": 5}
    plan = nxs.minimum_cost_source_location(G, load=load, cost=cost, candidates=cost)
    assert load_flow.called
    assert plan == ({"cheap"}, 5, 5)


def inflate(monkeypatch, model, by):
    """Let HiGHS claim a bound that is too high, for this kind of model."""
    solve = model.solve

    def lie(self, run):
        columns, bound = solve(self, run)
        return _program.Outcome(columns, bound + by)

    monkeypatch.setattr(model, "solve", lie)


def test_after_a_false_bound_of_the_flow_model_cuts_give_the_proof(
    monkeypatch, load_flow
):
    for G, options, _ in map(planted, range(3)):
        optimum = nxs.minimum_cost_upgrade(G, [], **options).cost
        with monkeypatch.context() as patch:
            inflate(patch, MixedModel, 1000)
            plan = nxs.minimum_cost_upgrade(G, [], **options)
        assert plan.cost == plan.lower_bound == optimum


@pytest.mark.parametrize("by", [1, 1000])
def test_after_a_false_bound_of_highs_only_exact_bounds_count(monkeypatch, by):
    """Each five-cycle needs two sources, and its linear program says 5/3."""
    G = nx.disjoint_union_all([nx.cycle_graph(5)] * 30)
    inflate(monkeypatch, CostModel, by)
    plan = nxs.minimum_cost_source_location(G, max_distance=1, cost=None)
    assert plan.cost == 60
    assert 45 <= plan.lower_bound <= 50


def test_a_bound_that_a_later_plan_beats_is_dropped(monkeypatch):
    G = nx.disjoint_union_all([nx.cycle_graph(5)] * 30)
    solve, answers = CostModel.solve, [_program.Outcome(None, 70)]
    monkeypatch.setattr(CostModel, "local_search", lambda *_: None)
    monkeypatch.setattr(
        CostModel, "solve", lambda *x: answers.pop() if answers else solve(*x)
    )
    plan = nxs.minimum_cost_source_location(G, max_distance=1, cost=None)
    assert plan.lower_bound <= 50 < plan.cost == 60


def test_a_bound_above_its_own_choice_is_passed_on(monkeypatch):
    lie = _highs.Answer(np.array([0, 1, 0], bool), 4, True)
    monkeypatch.setattr(_program, "run_highs", lambda *_: lie)
    program = _program.Program(Matrix.plain(3, np.array([0, 3]), np.arange(3)))
    assert program.minimize(np.array([5, 3, 4]), _highs.Run(Clock())).bound == 4


def test_the_bound_of_a_run_that_was_stopped(monkeypatch):
    """The run does finish, so its dual bound is the optimum."""
    stopped = highspy.HighsModelStatus.kTimeLimit
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: stopped)
    edges = Matrix.plain(
        5, np.arange(0, 11, 2), np.array([0, 1, 1, 2, 2, 3, 3, 4, 4, 0])
    )
    columns = _highs.Columns(np.full(5, 7), np.zeros(5), np.ones(5))
    answer = _highs.run_highs(columns, edges, None, _highs.Run(Clock()))
    assert (answer.bound, answer.is_finished) == (21, False)
