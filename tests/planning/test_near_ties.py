"""Numbers that are one unit apart, for every function that claims a bound."""

import random
from itertools import product

import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.covering import _program
from nx_sourceloc.planning.covering._highs import Answer, Run
from nx_sourceloc.planning.covering._matrix import Matrix
from tests.effort import scaled

SEEDS = range(scaled(12))
SIZES = [10**3, 10**5, 10**6, 10**7, 10**9, 10**12, 10**15]
SITES, TOWNS = range(9), "abc"
CHOICES = np.array(list(product([0, 1], repeat=len(SITES))), object)


class Towns:
    """Sites feed towns directly, so a town gets the sum of the chosen capacities."""

    def __init__(self, size, seed):
        self.rng = rng = random.Random(f"{size} {seed}")
        self.G, self.k = nx.empty_graph([*SITES, *TOWNS], nx.DiGraph), {}
        flows = np.zeros((len(SITES), len(TOWNS)), object)
        for place, town in enumerate(TOWNS):
            self.k[town] = size
            for site in rng.sample(SITES, 6):
                flows[site, place] = size * rng.choice([5, 6, 10, 14]) // 20
                flows[site, place] -= rng.choice([0, 0, 1, 1, -1])
                self.G.add_edge(site, town, capacity=flows[site, place])
        self.cost = dict(zip(SITES, self.prices(size, len(SITES)), strict=True))
        self.serves = CHOICES @ flows >= size
        self.costs = CHOICES @ np.array(list(self.cost.values()), object)

    def prices(self, size, count):
        rng = self.rng
        unit, spread = rng.choice([1, size, size]), rng.choice([1, 3, 9])
        return [unit * rng.randint(1, spread) + rng.randint(0, 2) for _ in range(count)]

    def place(self, sources):
        return int("".join(str(int(site in sources)) for site in SITES), 2)


@pytest.mark.parametrize("size", SIZES)
def test_cheapest_plans(size):
    for case in (Towns(size, seed) for seed in SEEDS):
        is_plan, sites = (
            case.serves.all(axis=1),
            {"cost": case.cost, "candidates": SITES},
        )
        plan = nxs.minimum_cost_source_location(case.G, case.k, **sites)
        assert is_plan[place := case.place(plan.sources)]
        assert plan.cost == plan.lower_bound == case.costs[place]
        assert plan.cost == case.costs[is_plan].min()


@pytest.mark.parametrize("size", SIZES)
def test_coverage(size):
    for case in (Towns(size, seed) for seed in SEEDS):
        value = dict(zip(TOWNS, case.prices(size, len(TOWNS)), strict=True))
        worth = case.serves @ np.array(list(value.values()), object)
        budget = case.costs[worth >= case.rng.choice(worth[worth > 0])].min()
        budget -= case.rng.randint(0, 1)
        options = {"cost": case.cost, "candidates": SITES, "value": value}
        result = nxs.maximum_source_coverage(case.G, budget, case.k, **options)
        assert case.costs[place := case.place(result.sources)] <= budget
        assert result.value == result.upper_bound == worth[place]
        assert result.value == worth[case.costs <= budget].max()


@pytest.mark.parametrize(
    "lie",
    [Answer(np.zeros(3, bool), 0, True), Answer(np.ones(3, bool), 2, True)],
    ids=["a choice that breaks a row", "a choice that costs more than it says"],
)
def test_an_answer_of_highs_is_not_taken_on_trust(monkeypatch, lie):
    answers, run_highs = [lie], _program.run_highs
    monkeypatch.setattr(
        _program, "run_highs", lambda *x: answers.pop() if answers else run_highs(*x)
    )
    program = _program.Program(Matrix.plain(3, np.array([0, 3]), np.arange(3)))
    choice, bound = program.minimize(np.array([5, 3, 4]), Run(Clock()))
    assert (choice.tolist(), bound) == ([False, True, False], 3)


def test_a_choice_that_is_dearer_in_its_first_digits_can_be_cheaper():
    """Two parts or one whole meet the row. Rounded down, the parts look cheaper."""
    unit, whole = 10**6, 10**12
    row = Row(np.arange(3), np.array([1, 1, 2]), 2)
    for part in whole // 2 + 1, whole // 2 + unit - 1, whole // 2 + unit // 2:
        for difference in -1, 1:
            costs = np.array([part, whole - part + difference, whole], object)
            for start in None, np.array([1, 1, 0], bool), np.array([0, 0, 1], bool):
                program = _program.Program(Matrix.of_rows(3, [row]))
                choice, bound = program.minimize(costs, Run(Clock(), start))
                assert costs[choice].sum() == bound == whole + min(difference, 0)

    costs = np.array([whole // 2 - 1, whole // 2 + 2, whole], object)
    program, parts = (
        _program.Program(Matrix.of_rows(3, [row])),
        np.array([1, 1, 0], bool),
    )
    choice, bound = program._minimize_in_stages(costs, Run(Clock()), parts)
    assert (choice.tolist(), bound) == ([False, False, True], whole)


def test_rows_that_are_short_by_one_part_in_a_million():
    offers = {  # The capacity and cost of each site that feeds a town.
        "a": [(700000, 5), (300000, 4), (500000, 1), (699999, 4)],
        "b": [(700000, 4), (250000, 9), (500000, 4), (249999, 8), (499999, 3)],
        "c": [(500000, 3), (499999, 3), (700000, 9), (499999, 8)],
    }
    G, cost = nx.DiGraph(), {}
    for town, sites in offers.items():
        for i, (capacity, price) in enumerate(sites):
            G.add_edge(f"{town}{i}", town, capacity=capacity)
            cost[f"{town}{i}"] = price
    k, value = dict.fromkeys(offers, 10**6), {"a": 7, "b": 92, "c": 95}
    assert nxs.maximum_source_coverage(
        G, 13, k, cost=cost, candidates=cost, value=value
    )[2:] == (99, 99)


def test_negligible_costs_add_up():
    G = nx.DiGraph()
    G.add_edges_from(
        [("A", "t"), ("B", "t"), *((i, "u") for i in range(1000))], capacity=1
    )
    G.add_edge("A", "u", capacity=1000)
    cost = {"A": 10**12 + 200, "B": 10**12} | {i: 90 + i % 2 for i in range(1000)}
    plan = nxs.minimum_cost_source_location(
        G, {"t": 1, "u": 1000}, cost=cost, candidates=cost
    )
    assert plan == ({"A"}, cost["A"], cost["A"])


@pytest.mark.parametrize("size", [10**6, 10**15])
def test_nearly_equal_costs(size):
    G, rng = nx.grid_2d_graph(6, 6), random.Random(0)
    cost = {v: size + rng.randint(1, 4) for v in G}
    assert nxs.maximum_source_coverage(G, 5 * size, 1, cost=cost, max_distance=1)[
        2:
    ] == (20, 20)


def test_nearly_equal_capacities():
    G, rng = nx.DiGraph(), random.Random(0)
    for site in range(36):
        G.add_edge(site, "town", capacity=10**8 - rng.randint(1, 4))
    assert nxs.minimum_cost_source_location(
        G, {"town": 5 * 10**8}, cost=1, candidates=range(36)
    )[1:] == (6, 6)


def test_a_float_cost_is_enough_as_a_budget():
    G = nx.path_graph(12)
    for seed in range(10):
        rng = random.Random(seed)
        cost = {v: rng.random() for v in G}
        plan = nxs.minimum_cost_source_location(G, 1, cost=cost, max_distance=1)
        assert plan.cost == plan.lower_bound
        assert (
            nxs.maximum_source_coverage(
                G, plan.cost, 1, cost=cost, max_distance=1
            ).value
            == 12
        )
