"""The parts of the covering search, against enumeration.

CI runs this under sanitizers too, so it must load without optional dependencies.
"""

import random
import sys
from itertools import product

import numpy as np
import pytest
from nx_sourceloc.planning.checking._dijkstra import Dijkstra, DijkstraForest

from nx_sourceloc.cuts._integers import summable
from nx_sourceloc.planning._clock import Clock, OutOfTime
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.checking._paths import Forest, Paths
from nx_sourceloc.planning.covering import _reduction
from nx_sourceloc.planning.covering._budget_model import NeededRows, budget_model
from nx_sourceloc.planning.covering._cost_model import CostModel
from nx_sourceloc.planning.covering._highs import Run
from nx_sourceloc.planning.covering._lagrange import lower_bound
from nx_sourceloc.planning.covering._matrix import Matrix
from tests.effort import scaled

WIDTH = 9
CHOICES = np.array(list(product([0, 1], repeat=WIDTH)))
PRICES = [
    lambda rng: 1,
    lambda rng: 6 * rng.randint(1, 4),
    lambda rng: 10**17 + rng.randint(0, 9),
    lambda rng: rng.randint(1, 9) * 10 ** rng.choice([0, 9, 30]),
]


class Countdown(Clock):
    """Runs out after so many looks."""

    def __init__(self, looks):
        super().__init__(1)
        self.looks = looks

    def left(self):
        self.looks -= 1
        return self.looks + 1


def some_row(rng):
    members = np.array(rng.sample(range(WIDTH), rng.randint(1, 5)))
    weights = np.array([rng.randint(1, 4) for _ in members])
    row = Row(members, weights, rng.randint(1, weights.sum()))
    everything = np.ones(WIDTH, bool)
    return (
        row.among(everything, ~everything) if rng.random() < 0.3 else Row.plain(members)
    )


def dense(matrix):
    table = np.zeros((matrix.height, matrix.width), int)
    for i in range(matrix.height):
        table[i, matrix.row(i).members] = matrix.row(i).weights
    return table


def problems(count):
    """Yield a matrix, costs, all its covers, and their costs."""
    for seed in range(count):
        rng = random.Random(seed)
        matrix = Matrix.of_rows(
            WIDTH, [some_row(rng) for _ in range(rng.randint(1, 12))]
        )
        price = rng.choice(PRICES)
        costs = summable(np.array([price(rng) for _ in range(WIDTH)], object))
        covers = CHOICES[(matrix.least <= CHOICES @ dense(matrix).T).all(axis=1)]
        yield matrix, costs, covers, covers.astype(object) @ costs


@pytest.fixture(params=["compiled", "not compiled"])
def either_way(request, monkeypatch):
    for name in ("_sparse", "_dominance") if request.param != "compiled" else ():
        monkeypatch.setitem(sys.modules, f"nx_sourceloc.planning.covering.{name}", None)
    return request.param


def test_matrices_equal_dense_ones(either_way):
    for matrix, *_ in problems(40):
        table, kept = dense(matrix), np.arange(WIDTH) % 3 > 0
        factors = np.arange(matrix.height)
        assert (dense(matrix.transposed) == table.T).all()
        assert (dense(matrix.only_columns(kept)) == table[:, kept]).all()
        assert (matrix.column_sums(factors) == factors @ table).all()
        assert (
            dense(Matrix.stacked([matrix, matrix.sorted()])) == [*table, *table]
        ).all()


@pytest.mark.parametrize("few_rows", [0, 5000])
def test_dominance_keeps_the_optimum(either_way, monkeypatch, few_rows):
    monkeypatch.setattr(_reduction, "_MOST_ROWS_FOR_TWINS", few_rows)
    monkeypatch.setattr(_reduction, "_SLICE", 40)
    before = after = 0
    for turn, (matrix, costs, covers, totals) in enumerate(problems(scaled(400))):
        clock = Countdown(turn % 7) if turn % 3 == 0 else Clock()
        model = CostModel(np.arange(WIDTH), costs, matrix)
        model = model.reduced(np.ones(WIDTH, bool), clock)
        choices = CHOICES[: 2**model.matrix.width, WIDTH - model.matrix.width :]
        left = choices[
            (choices @ dense(model.matrix).T >= model.matrix.least).all(axis=1)
        ]
        best = min(left, key=lambda x, model=model: model.costs[x > 0].sum()) > 0
        assert model.forced_cost + model.costs[best].sum() == totals.min()
        assert np.isin(np.arange(WIDTH), model.choice(best)).tolist() in covers.tolist()
        before, after = before + matrix.entries, after + model.matrix.entries
    assert either_way != "compiled" or after < before * 0.6


def test_the_bound_never_exceeds_the_optimum(either_way):
    tight = 0
    for turn, (matrix, costs, covers, totals) in enumerate(problems(120)):
        known = totals.min() if turn % 2 else sorted(totals)[len(totals) // 9]
        clock = Countdown([0, 1, 5, 300][turn // 2 % 4])
        bound = lower_bound(matrix, costs, int(known), clock)
        assert bound.value <= totals.min()
        assert not covers[totals < known][:, ~bound.may_beat(int(known))].any()
        tight += bound.value == totals.min()
    assert tight > 25


def test_the_local_search_finds_small_optima():
    optimal = 0
    for turn, (matrix, costs, covers, totals) in enumerate(problems(200)):
        model = CostModel(np.arange(WIDTH), costs, matrix)
        search = model.local_search(CHOICES[turn] > 0, Clock())
        for work in (0, 20_000):
            search.run(work, Clock())
            assert search.best().tolist() in covers.tolist()
        optimal += model.objective(search.best()) == totals.min()
    assert optimal > 130  # It cannot tell all of these costs apart.


def test_the_local_search_finds_a_perfect_code_that_greed_misses():
    side = 10
    steps = [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)]
    rows = [
        Row.plain(np.array([(x + a) % side * side + (y + b) % side for a, b in steps]))
        for x, y in product(range(side), repeat=2)
    ]
    nodes = np.arange(side * side)
    model = CostModel(nodes, nodes * 0 + 1, Matrix.of_rows(len(nodes), rows))
    search = model.local_search(nodes < 0, Clock())
    assert search.best().sum() > 20
    search.run(10**6, Clock())
    assert search.best().sum() == 20


@pytest.mark.parametrize("has_all", [False, True])
def test_a_long_first_choice_looks_at_the_clock(has_all):
    """The short rows force all columns, and each of those reads the long one."""
    nodes = np.arange(1000)
    rows = [Row.plain(nodes[i : i + 1]) for i in nodes]
    rows.append(Row(nodes, np.ones(len(nodes), np.int64), 2))
    model = CostModel(nodes, nodes * 0 + 1, Matrix.of_rows(len(nodes), rows))
    start = np.full(len(nodes), has_all)
    assert model.local_search(start, Clock()).best().all()
    with pytest.raises(OutOfTime):
        model.local_search(start, Clock(0))


def budget_problems(count):
    """Yield a model, and the least loss by the definition."""
    for turn, (matrix, costs, _, _) in enumerate(problems(count)):
        rng, nodes = random.Random(turn), np.arange(WIDTH)
        price = rng.choice(PRICES)
        values = summable(np.array([price(rng) for _ in nodes], object))
        rows = (matrix.row(i).members for i in range(matrix.height))
        needy = [Row.plain(members[: rng.randint(1, 3)]) for members in rows]
        needers, budget = Matrix.of_rows(WIDTH, needy), int(costs.max() + costs.min())
        is_open = matrix.least > CHOICES @ dense(matrix).T
        is_served = (is_open @ dense(needers) == 0) | (CHOICES > 0)
        allowed = is_served[CHOICES.astype(object) @ costs <= budget]
        needs = NeededRows(matrix, needers, Matrix.of_rows(WIDTH, []), nodes[:0])
        model = budget_model(
            needs,
            sites=nodes,
            costs=costs,
            values=values,
            is_excused=nodes >= 0,
            budget=budget,
            clock=Clock(),
        )
        yield model, values.sum() - (allowed.astype(object) @ values).max()


def affordable(model):
    choices = CHOICES[: 2**model.matrix.width, WIDTH - model.matrix.width :] > 0
    return [x for x in choices if model.costs[x].sum() <= model.budget]


def test_a_budget_model_keeps_the_optimum_and_its_bound_holds(either_way):
    tight = 0
    for turn, (model, best) in enumerate(budget_problems(scaled(150))):
        choices = affordable(model)
        losses = [model.objective(choice) for choice in choices]
        assert min(losses) == best
        known = sorted(losses)[len(losses) // 4]
        bound, may_beat = model.bound(known, Countdown([0, 1, 5, 200][turn % 4]))
        assert bound <= best
        better = (x for x, loss in zip(choices, losses, strict=True) if loss < known)
        assert all(may_beat[choice].all() for choice in better)
        tight += bound == best
    assert tight > scaled(10)


def test_highs_finds_the_optimum_of_a_budget_model():
    pytest.importorskip("highspy")
    for model, best in budget_problems(100):
        is_chosen, bound = model.solve(Run(Clock()))
        assert model.costs[is_chosen].sum() <= model.budget
        assert bound == best == model.objective(is_chosen)


def test_the_swap_search_keeps_the_budget_and_finds_small_optima():
    optimal = 0
    for turn, (model, best) in enumerate(budget_problems(150)):
        search = model.local_search(CHOICES[turn] > 0, Clock())
        search.run(50_000, Clock())
        assert model.costs[search.best()].sum() <= model.budget
        total, loss = model.groups.values.sum(), model.objective(search.best())
        if total < 2**30:
            assert search._kernel.best_value == total - loss
        optimal += loss == best
    assert optimal > 90  # It cannot tell all of these values apart.


@pytest.mark.parametrize("kind", [Dijkstra, Paths])
def test_searches_that_list_nothing_still_count_as_work(kind):
    nodes, ones = np.arange(10, dtype=np.int32), np.ones(10, np.int64)
    ring = kind(10, nodes, np.roll(nodes, 1), ones)
    starts, _ = ring.balls(nodes, 10 * ones, -ones, 25)
    assert starts.tolist() == [0, 0, 0, 0]


@pytest.mark.parametrize("unit", [1, 10**30])
def test_compiled_paths_equal_networkx(unit):
    for seed in range(60):
        rng = np.random.default_rng(seed)
        tails, heads = rng.integers(12, size=(2, seed), dtype=np.int32)
        lengths, radii, limits = (
            rng.integers(9, size=size).astype(np.int64 if unit == 1 else object) * unit
            for size in (seed, 5, 12)
        )
        origins, answers = rng.integers(12, size=5), []
        for paths in (kind(12, tails, heads, lengths) for kind in (Dijkstra, Paths)):
            nodes, _, distances = paths.nearest(origins, 7 * unit)
            starts, members = paths.balls(origins, radii, limits, 9)
            balls = [sorted(ball) for ball in np.split(members, starts[1:-1])]
            answers.append((dict(zip(nodes, distances, strict=True)), balls))
        assert answers[0] == answers[1]


@pytest.mark.parametrize("unit", [1, 10**30])
def test_compiled_detours_equal_networkx(unit):
    moved = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        tails, heads = rng.integers(12, size=(2, 10 + seed), dtype=np.int32)
        lengths = (
            rng.integers(6, size=len(tails)).astype(int if unit == 1 else object) * unit
        )
        origins = rng.choice(12, 3, replace=False)
        forests = [
            kind(12, tails, heads, lengths, origins, 9 * unit)
            for kind in (DijkstraForest, Forest)
        ]
        limits = forests[1].distances()
        assert forests[0].distances().tolist() == limits.tolist()
        assert set(forests[0].roads()) <= set(forests[1].roads())
        for _ in range(5):
            nodes, sources = (
                tuple(rng.integers(12, size=rng.integers(2))) for _ in "ab"
            )
            closed = np.flatnonzero(
                np.isin(tails, nodes) | (rng.random(len(tails)) < 0.1)
            )
            ours, theirs = (
                dict(
                    zip(
                        *forest.without(closed.tolist(), sources, nodes, limits)
                        or ([], []),
                        strict=True,
                    )
                )
                for forest in forests
            )
            assert ours == theirs
            moved += len(ours)
    assert moved > 200
