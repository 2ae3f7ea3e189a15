"""The stages that only large covering problems reach."""

import random
import sys
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.algorithms import _watch
from nx_sourceloc.planning import _clock, _schedule
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.checking._reach import Reach
from nx_sourceloc.planning.covering._local_search import LocalSearch
from nx_sourceloc.planning.repairing import _spares
from nx_sourceloc.planning.searching import _balls, _cost_question, _walk
from nx_sourceloc.planning.searching._news import News
from tests.brute_force import exact
from tests.clocks import stop_after
from tests.effort import scaled
from tests.judge import MAY_ASK_IN_VAIN, check_coverage, mixed_cases
from tests.networks import checker_of
from tests.processes import assert_ctrl_c_stops, run_python

cheapest = nxs.minimum_cost_source_location
HOPS = {"k": 1, "capacity": None, "weight": None}
COMPILED = ["_sparse", "_dominance", "_row_weighting", "_annealing"]


@pytest.fixture(params=["all balls", "sampled balls", "not compiled"])
def as_if_large(request, monkeypatch):
    monkeypatch.setattr(_schedule, "SMALL_HEIGHT", 0)
    if request.param == "sampled balls":
        monkeypatch.setattr(_spares, "_overlap_much", lambda *_: True)
        monkeypatch.setattr(_schedule, "MOST_ENTRIES", 8)
        monkeypatch.setattr(_schedule, "SAMPLE_ENTRIES", 8)
    if request.param == "not compiled":
        for name in COMPILED:
            monkeypatch.setitem(
                sys.modules, f"nx_sourceloc.planning.covering.{name}", None
            )
        monkeypatch.setitem(
            sys.modules, "nx_sourceloc.planning.checking._dijkstra", None
        )


@pytest.mark.usefixtures("as_if_large")
@pytest.mark.thorough
@MAY_ASK_IN_VAIN
@pytest.mark.sampled
def test_plans_and_bounds_at_any_moment(monkeypatch):
    gaps = 0
    for case in mixed_cases(scaled(80), "large", largest=7, is_loose=True):
        sites = case.some_sites()
        plans = case.plans(**sites)
        costs = {S: cost for S, cost in plans.items() if case.judge.serves_all(S)}
        for looks in [case.rng.randint(0, 60), 10**9] if costs else []:
            stop_after(monkeypatch, looks, evenly=looks % 2)
            plan = cheapest(case.G, **case.requirements, **sites, time_limit=1000)
            if plan.lower_bound == plan.cost:
                assert costs[frozenset(plan.sources)] == min(costs.values())
            else:
                assert exact(plan.lower_bound) <= min(costs.values())
            assert plan.cost == pytest.approx(costs[frozenset(plan.sources)])
            assert looks < 10**9 or plan.lower_bound == plan.cost
            gaps += plan.lower_bound < plan.cost
    assert gaps > scaled(1)


@pytest.mark.usefixtures("as_if_large")
@pytest.mark.thorough
@MAY_ASK_IN_VAIN
@pytest.mark.sampled
def test_coverage_and_bounds_at_any_moment(monkeypatch):
    gaps = 0
    for case in mixed_cases(scaled(80), "coverage", largest=7, is_loose=True):
        sites, (budget, value) = case.some_sites(), case.some_budget()
        options = case.requirements | sites | {"value": value, "time_limit": 1000}
        for looks in case.rng.randint(0, 50), 10**9:
            stop_after(monkeypatch, looks, evenly=looks % 2)
            result = nxs.maximum_source_coverage(case.G, budget, **options)
            check_coverage(case, result, budget, value, sites, looks == 10**9)
            gaps += result.value < result.upper_bound
    assert gaps > scaled(5)


@pytest.mark.usefixtures("as_if_large")
@pytest.mark.parametrize(("side", "least"), [(7, 12), (8, 16)])
def test_the_domination_numbers_of_grids(side, least):
    G = nx.grid_2d_graph(side, side)
    plan = cheapest(G, cost=None, max_distance=1, **HOPS)
    assert nx.is_dominating_set(G, plan.sources)
    assert (len(plan.sources), plan.lower_bound) == (least, least)


@pytest.mark.parametrize("had_time", [False, True], ids=["alone", "beside HiGHS"])
def test_under_a_time_limit_the_local_search_goes_on(monkeypatch, had_time):
    """This torus has a perfect code, which meets the bound and ends the search."""
    run = LocalSearch.run
    monkeypatch.setattr(LocalSearch, "run", lambda *args: run(*args) and had_time)
    monkeypatch.setattr(_schedule, "FIRST_READS", 0)
    G = nx.grid_2d_graph(15, 15, periodic=True)
    plan = cheapest(G, cost=None, max_distance=1, time_limit=60, **HOPS)
    assert nx.is_dominating_set(G, plan.sources)
    assert len(plan.sources) == plan.lower_bound == 45


def test_with_many_sources_the_first_plan_is_the_greedy_one(monkeypatch):
    """On a path it is optimal, where completion leaves gaps and needs more."""
    costs, check = [], _cost_question.CostQuestion.check

    def note(*args):
        costs.append((plan := check(*args)).objective)
        return plan

    monkeypatch.setattr(_cost_question.CostQuestion, "check", note)
    cheapest(nx.path_graph(6000), cost=None, max_distance=1, time_limit=600, **HOPS)
    assert costs[0] == 2000


def test_a_sample_of_the_sites_begins_with_a_plan_and_not_with_all(monkeypatch):
    kept = []

    def stop(balls, plan, clock):
        kept.append(plan)
        raise InterruptedError

    monkeypatch.setattr(_schedule, "MOST_ENTRIES", 20_000)
    monkeypatch.setattr(_balls.Balls, "_sample", stop)
    monkeypatch.setattr(_schedule, "SAMPLE_ENTRIES", 20_000)
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(80, 80))
    with pytest.raises(InterruptedError):
        cheapest(G, cost=None, max_distance=1, time_limit=600, **HOPS)
    assert nx.is_dominating_set(G, [v for v in G if kept[0][v]])
    assert kept[0].sum() <= len(G) // 2


def balls_of(G, **requirements):
    everywhere = np.ones(len(G), bool)
    sites = Options(everywhere.astype(int), everywhere, ~everywhere)
    return _balls.Balls(
        checker_of(G, **requirements).requirements.reaches, sites, everywhere
    )


def test_each_direction_gets_its_part_of_the_time_for_a_sample(monkeypatch):
    monkeypatch.setattr(_balls, "_BATCH", 1)
    balls = balls_of(nx.cycle_graph(500, nx.DiGraph), k=1, l=1, max_distance=9)
    stop_after(monkeypatch, 501, evenly=True)
    sample = balls.rows(np.zeros(500, bool), _clock.Clock(1000))
    assert len(sample.options) > 30
    assert sample.matrix.entries == 2 * 10 * len(sample.options)


def test_a_plan_whose_reaches_overlap_is_not_put_into_a_sample(monkeypatch):
    """Its entries would grow with the square of the nodes."""
    monkeypatch.setattr(_schedule, "SAMPLE_ENTRIES", 2000)
    balls = balls_of(nx.cycle_graph(240), k=1, max_distance=500)
    assert not balls.rows(np.arange(240) < 2, _clock.Clock()).has_all_options
    assert balls.rows(np.arange(240) < 60, _clock.Clock()).has_all_options


def test_a_model_on_a_sample_gives_no_bound(monkeypatch):
    """Most samples lack the hub, which is the only optimal site."""
    monkeypatch.setattr(_schedule, "MOST_ENTRIES", 8)
    monkeypatch.setattr(_schedule, "SAMPLE_ENTRIES", 8)
    cost = dict.fromkeys(range(31), 1) | {0: 2}
    plan = cheapest(nx.star_graph(30), cost=cost, max_distance=1)
    assert plan == ({0}, 2, 2)


def test_a_coverage_has_a_bound_though_new_rows_never_stop(monkeypatch):
    finish = _walk.Walk.finish
    monkeypatch.setattr(_walk.Walk, "finish", lambda x: finish(x) | News.REFUTED)
    stop_after(monkeypatch, 2001, evenly=True)
    G = nx.cycle_graph(100)
    result = nxs.maximum_source_coverage(G, 4, max_distance=2, time_limit=1000, **HOPS)
    assert result.value == result.upper_bound == 20


def test_a_plan_that_costs_as_much_as_all_sites_still_has_no_spare_source():
    G = nx.path_graph(20)
    sources = cheapest(G, cost=0, max_distance=1, **HOPS).sources
    assert nx.is_dominating_set(G, sources)
    assert not any(nx.is_dominating_set(G, sources - {v}) for v in sources)


def test_the_search_from_a_few_candidates_may_be_cut_short(monkeypatch):
    monkeypatch.setattr(_balls, "_BATCH", 1)
    G, sites, gaps = nx.path_graph(100), [0, 30, 35, 70], set()
    for looks in range(60):
        stop_after(monkeypatch, looks, evenly=looks % 2)
        result = nxs.maximum_source_coverage(
            G, 2, max_distance=10, candidates=sites, time_limit=1000, **HOPS
        )
        near = {v for v in G for r in result.sources if abs(v - r) <= 10}
        assert result.value == len(near) <= 42 <= result.upper_bound
        gaps.add(result.value < result.upper_bound)
    assert gaps == {True, False}


@pytest.mark.parametrize("l", [0, 1])
def test_with_few_candidates_all_balls_come_from_their_side(monkeypatch, l):
    """A search from each node would take thousands of times as long on a city."""
    monkeypatch.delattr(Reach, "balls")
    G, rng = nx.grid_2d_graph(14, 14).to_directed(), random.Random(l)
    for *_, road in G.edges(data=True):
        road["weight"] = rng.randint(1, 9)
    bound = {v: rng.randint(15, 30) for v in G}
    depot, *sites = rng.sample(list(G), 9)

    def served(sources):
        ways = [G, G.reverse(copy=False)][: 1 + l]
        far = [nx.multi_source_dijkstra_path_length(H, sources) for H in ways]
        return {v for v in G if all(lengths[v] <= bound[v] for lengths in far)}

    result = nxs.maximum_source_coverage(
        G, 3, 1, l, max_distance=bound, candidates=sites, existing=[depot]
    )
    most = max(len(served({depot, *new})) for new in combinations(sites, 3))
    assert result.served == served(result.sources)
    assert result.value == result.upper_bound == most


def test_results_repeat_without_a_time_limit():
    G, rng = nx.random_geometric_graph(400, 0.08, seed=0), random.Random(0)
    cost = {v: rng.randint(1, 3) for v in G}
    plans = [cheapest(G, cost=cost, max_distance=2, **HOPS) for _ in range(3)]
    assert plans[0] == plans[1] == plans[2]


def test_a_long_silent_search_warns_once(monkeypatch):
    monkeypatch.setattr(_watch, "_SILENT_SECONDS", 0.02)
    G = nx.grid_2d_graph(10, 10)
    with pytest.warns(
        RuntimeWarning, match=r"cost \d+, bound.*time_limit.*gap=.*progress"
    ) as caught:
        assert cheapest(G, cost=None, max_distance=1, **HOPS).cost == 24
    assert [warning.filename for warning in caught] == [__file__]
    assert cheapest(G, cost=None, max_distance=1, time_limit=60, **HOPS).cost == 24


@pytest.mark.parametrize(
    "call",
    ["minimum_cost_source_location(G", "maximum_source_coverage(G, 20"],
    ids=["row weighting", "annealing"],
)
def test_ctrl_c_stops_the_local_searches(call):
    assert_ctrl_c_stops(f"""
        import networkx as nx, nx_sourceloc as nxs
        from nx_sourceloc.planning.covering import _local_search
        from nx_sourceloc.planning import _schedule
        _schedule.FIRST_READS = 10**12
        announce(_local_search.LocalSearch, "run")
        G = nx.grid_2d_graph(30, 30)
        nxs.{call}, 1, cost=None, max_distance=2)
    """)


def test_ctrl_c_stops_the_search_for_balls():
    # Each of n searches goes round a ring of n nodes, and keeps none of them.
    assert_ctrl_c_stops("""
        import numpy as np
        from nx_sourceloc.planning.checking._dijkstra import Dijkstra
        n = 300_000
        nodes, ones = np.arange(n, dtype="i4"), np.ones(n, "i8")
        paths = Dijkstra(n, nodes, np.roll(nodes, 1), ones)
        print("ready")
        paths.balls(nodes, n * ones, -ones, n * n)
    """)


def test_without_any_compiled_code():
    code = """
        import sys, warnings, importlib.machinery as machinery
        class Block:
            def find_spec(self, name, path, target=None):
                spec = machinery.PathFinder.find_spec(name, path)
                if name.startswith("nx_sourceloc.") and spec and isinstance(
                    spec.loader, machinery.ExtensionFileLoader
                ):
                    raise ImportError(name)
        sys.meta_path.insert(0, Block())
        warnings.simplefilter("always")
        import networkx as nx, nx_sourceloc as nxs
        G = nx.grid_2d_graph(8, 8)
        print(nxs.minimum_cost_source_location(G, 1, cost=None, max_distance=1)[1:])
    """
    output = run_python(code)
    assert output.startswith("(16, 16)")
    assert output.count("Warning") == 1


@pytest.mark.parametrize("shape", [nx.path_graph, nx.random_labeled_tree])
def test_a_coverage_beats_greed_on_thin_networks(monkeypatch, shape):
    G, rng = (
        shape(600, **{"seed": 0} if shape is not nx.path_graph else {}),
        random.Random(0),
    )
    nx.set_edge_attributes(G, {e: rng.randint(1, 100) for e in G.edges}, "capacity")
    wide = nx.Graph((u, v) for u, v, c in G.edges(data="capacity") if c >= 50)
    pieces = sorted(map(len, nx.connected_components(wide)))
    stop_after(monkeypatch, 3000)
    result = nxs.maximum_source_coverage(G, 4, 50, time_limit=1000)
    assert result.value >= sum(pieces[-4:])


def test_the_bound_of_a_weaker_requirement_holds_at_once():
    G = nx.disjoint_union_all([nx.cycle_graph(5)] * 30)
    plan = cheapest(G, 1, cost=None, survive="node", time_limit=0)
    assert 30 == plan.lower_bound < 60 <= plan.cost


def test_a_coverage_without_time_has_a_plain_plan():
    result = nxs.maximum_source_coverage(nx.path_graph(99), 3, 1, time_limit=0)
    assert (len(result.sources), result.value) == (1, 99)


def test_a_tie_goes_to_the_cheaper_plan():
    for seed in range(20):
        G, rng = nx.gnm_random_graph(25, 40, seed), random.Random(seed)
        options = {"cost": {v: rng.randint(1, 9) for v in G}, "max_distance": 1}
        result = nxs.maximum_source_coverage(G, 30, **options)
        least = cheapest(G, dict.fromkeys(result.served, 1), **options).cost
        assert sum(map(options["cost"].get, result.sources)) == least
