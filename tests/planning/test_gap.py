"""A search stops at a gap, and its result says why it has ended."""

import logging
import math
import pickle
import random
import re
from decimal import Decimal
from fractions import Fraction
from functools import partial

import networkx as nx
import pytest

import nx_sourceloc as nxs
from tests.brute_force import exact
from tests.budgets import check_plan, posed
from tests.clocks import stop_after
from tests.effort import scaled
from tests.judge import MAY_ASK_IN_VAIN
from tests.offers import bought, offered_cases, pose


def new_streets(side, today=0):
    rng, G = random.Random(0), nx.grid_2d_graph(side, side)
    for *_, data in G.edges(data=True):
        data.update(capacity=today, upgrade=999, upgrade_cost=rng.randint(10, 99))
    return G, [(0, 0)]


def some_loads(side):
    return {v: 1 + sum(v) for v in nx.grid_2d_graph(side, side) if v[0] * v[1] % 3 == 1}


RING = nx.cycle_graph(3000)
SEARCHES = {
    "greedy": partial(
        nxs.minimum_cost_source_location, RING, 2, cost={v: 1 + v % 7 for v in RING}
    ),
    "sites": partial(
        nxs.minimum_cost_source_location,
        nx.grid_2d_graph(14, 14),
        max_distance=1,
        cost=0.1,
    ),
    "coverage": partial(
        nxs.maximum_source_coverage, nx.grid_2d_graph(14, 14), 44, max_distance=1
    ),
    "forest": partial(
        nxs.minimum_cost_upgrade, *new_streets(9), dict.fromkeys(some_loads(9), 1)
    ),
    "rings": partial(nxs.minimum_cost_upgrade, *new_streets(4), load=1, survive="edge"),
    "loss": partial(
        nxs.minimum_lost_load, *new_streets(6), 300, load=some_loads(6), survive=None
    ),
}


@pytest.mark.parametrize("name", SEARCHES)
def test_a_search_ends_as_soon_as_it_meets_its_gap(caplog, name):
    caplog.set_level(logging.DEBUG, "nx_sourceloc")
    plan = SEARCHES[name](gap=0.4)
    *_, figure, bound = plan
    assert plan.gap == pytest.approx(abs(figure - bound) / max(figure, bound))
    assert plan.gap <= 0.4
    assert plan.status == ("within gap" if plan.gap else "optimal")

    def meets_the_gap(line):
        figures = re.search(r"s: \w+ ([\d.]+), bound ([\d.]+)", line)
        low, high = sorted(map(float, figures.groups())) if figures else (0, 1)
        return low >= 0.6 * high

    lines = caplog.messages
    later = lines[next(i for i, line in enumerate(lines) if meets_the_gap(line)) :]
    if name not in ("coverage", "loss"):  # Those go on to drop what is spare.
        assert not any(line.startswith(("A check", "The local")) for line in later)
    assert SEARCHES[name](gap=0.4) == plan


@pytest.mark.parametrize("name", SEARCHES)
def test_a_search_without_time_says_so(monkeypatch, name):
    stop_after(monkeypatch, 1)
    plan = SEARCHES[name](time_limit=1000)
    assert plan.status == "time limit"
    assert 0 < plan.gap <= 1
    assert pickle.loads(pickle.dumps(plan))._replace().status == "time limit"


def test_a_greedy_sweep_stops_early():
    G = nx.disjoint_union_all([nx.path_graph(2)] * 1000)
    plan = nxs.minimum_cost_source_location(G, 1, cost={v: 1 + v for v in G}, gap=0.9)
    assert plan.status == "within gap"
    assert plan.lower_bound < 1000**2 < plan.cost
    assert nxs.is_source_set(G, plan, 1)


def test_highs_stops_at_the_gap_too():
    """To prove this vertex cover would take hours."""
    edges = list(nx.gnm_random_graph(200, 2000, seed=0).edges)
    G = nx.DiGraph((v, edge) for edge in edges for v in edge)
    sites = {"cost": None, "candidates": range(200)}
    k = dict.fromkeys(edges, 1)
    plan = nxs.minimum_cost_source_location(G, k, **sites, gap=0.33)
    assert plan.status == "within gap"
    assert plan.lower_bound > 100  # That is all that fractions can prove.


@MAY_ASK_IN_VAIN
def test_a_cost_within_a_gap_against_enumeration():
    statuses = set()
    for case, groups in offered_cases("gap", scaled(15)):
        if not any("upgrade" in data for *_, data in case.G.edges(data=True)):
            continue
        options, costs, _ = pose(case, groups)
        if costs:
            gap = case.rng.choice([0.3, Fraction(2, 3), Decimal("0.9"), 1])
            plan = nxs.minimum_cost_upgrade(case.G, **options, gap=gap)
            assert bought(case, plan) in costs
            least = min(map(min, costs.values()))
            assert plan.status == "optimal" or exact(plan.lower_bound) <= least
            assert plan.gap <= float(gap)
            assert plan.status == ("within gap" if plan.gap else "optimal")
            statuses.add(plan.status)
    assert len(statuses) == 2


@MAY_ASK_IN_VAIN
def test_a_loss_within_a_gap_against_enumeration():
    for case, options, _, plans in posed(scaled(120), "gap"):
        plan = nxs.minimum_lost_load(case.G, **options, gap=0.5)
        check_plan(case, options, plans, plan, is_finished=False)
        assert plan.gap <= 0.5
        assert plan.status == ("within gap" if plan.gap > 1e-6 else "optimal")


@pytest.mark.parametrize("name", SEARCHES)
@pytest.mark.parametrize("gap", [-0.1, 5, math.inf, math.nan, "5%", None])
def test_a_bad_gap(name, gap):
    with pytest.raises(nx.NetworkXError, match=r"gap must be .* 0 to 1.*gap=0\.05"):
        SEARCHES[name](gap=gap)


@pytest.mark.parametrize(
    ("plan", "gap"),
    [
        (nxs.SourcePlan({0}, 0, 0), 0),
        (nxs.UpgradePlan(set(), {0}, 1.0, 0.7), 0.3),
        (nxs.UpgradePlan(set(), {0}, math.inf, 1e308), 1),
        (nxs.SourceCoverage({0}, {0}, Decimal(3), Decimal(4)), 0.25),
        (nxs.BudgetPlan(set(), {0}, 7, 2 * 10**400, 10**400), 0.5),
    ],
)
def test_a_plan_that_was_built_by_hand(plan, gap):
    assert (plan.gap, plan.status) == (gap, None)
