"""The stages that only large covering problems reach."""

import random
import sys
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.algorithms import _watch
from nx_sourceloc.core import _clock
from nx_sourceloc.core.checking._reach import Reach
from nx_sourceloc.core.checking._spares import Spares
from nx_sourceloc.core.covering import _highs
from nx_sourceloc.core.searching import (
    _balls,
    _cheapest,
    _hitting_set,
    _known_needs,
    _most_served,
)
from tests.brute_force import exact
from tests.clocks import stop_after
from tests.judge import MAY_ASK_IN_VAIN, check_coverage, mixed_cases
from tests.networks import checker_of
from tests.processes import assert_ctrl_c_stops, run_python

cheapest = nxs.minimum_cost_source_location
HOPS = {"k": 1, "capacity": None, "weight": None}
COMPILED = ["_sparse", "_dominance", "_row_weighting", "_annealing"]


@pytest.fixture(params=["all balls", "sampled balls", "not compiled"])
def as_if_large(request, monkeypatch):
    monkeypatch.setattr(_cheapest, "_FEW_ROWS", 0)
    monkeypatch.setattr(_cheapest, "_MANY_SOURCES", 1)
    if request.param == "sampled balls":
        monkeypatch.setattr(Spares, "_overlap_much", lambda *_: True)
        monkeypatch.setattr(_balls, "MOST_ENTRIES", 8)
        monkeypatch.setattr(_balls, "_SAMPLE_ENTRIES", 8)
    if request.param == "not compiled":
        for name in COMPILED:
            monkeypatch.setitem(sys.modules, f"nx_sourceloc.core.covering.{name}", None)
        monkeypatch.setitem(sys.modules, "nx_sourceloc.core.checking._dijkstra", None)


@pytest.mark.usefixtures("as_if_large")
@pytest.mark.thorough
@MAY_ASK_IN_VAIN
def test_plans_and_bounds_at_any_moment(monkeypatch):
    gaps = 0
    for case in mixed_cases(150, "large", largest=7, is_loose=True):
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
    assert gaps > 3


@pytest.mark.usefixtures("as_if_large")
@pytest.mark.thorough
@MAY_ASK_IN_VAIN
def test_coverage_and_bounds_at_any_moment(monkeypatch):
    gaps = 0
    for case in mixed_cases(150, "coverage", largest=7, is_loose=True):
        sites, (budget, value) = case.some_sites(), case.some_budget()
        options = case.requirements | sites | {"value": value, "time_limit": 1000}
        for looks in case.rng.randint(0, 90), 10**9:
            stop_after(monkeypatch, looks, evenly=looks % 2)
            result = nxs.maximum_source_coverage(case.G, budget, **options)
            check_coverage(case, result, budget, value, sites, looks == 10**9)
            gaps += result.value < result.upper_bound
    assert gaps > 10


@pytest.mark.usefixtures("as_if_large")
@pytest.mark.parametrize(("side", "least"), [(7, 12), (8, 16)])
def test_the_domination_numbers_of_grids(side, least):
    G = nx.grid_2d_graph(side, side)
    plan = cheapest(G, cost=None, max_distance=1, **HOPS)
    assert nx.is_dominating_set(G, plan.sources)
    assert (len(plan.sources), plan.lower_bound) == (least, least)


@pytest.mark.parametrize(
    "entries_per_second", [0, 10**9], ids=["alone", "beside HiGHS"]
)
def test_under_a_time_limit_the_local_search_goes_on(monkeypatch, entries_per_second):
    """This torus has a perfect code, which meets the bound and ends the search."""
    monkeypatch.setattr(_highs, "_ENTRIES_PER_SECOND", entries_per_second)
    monkeypatch.setattr(_cheapest, "FIRST_READS", 0)
    G = nx.grid_2d_graph(15, 15, periodic=True)
    plan = cheapest(G, cost=None, max_distance=1, time_limit=60, **HOPS)
    assert nx.is_dominating_set(G, plan.sources)
    assert len(plan.sources) == plan.lower_bound == 45


def test_with_many_sources_the_first_plan_is_the_greedy_one(monkeypatch):
    """On a path it is optimal, where completion leaves gaps and needs more."""
    costs, keep = [], _cheapest.CostSearch._keep

    def note(search, sources):
        costs.append(sources.sum())
        keep(search, sources)

    monkeypatch.setattr(_cheapest.CostSearch, "_keep", note)
    cheapest(nx.path_graph(6000), cost=None, max_distance=1, time_limit=600, **HOPS)
    assert costs[0] == 2000


def test_a_sample_of_the_sites_begins_with_a_plan_and_not_with_all(monkeypatch):
    kept = []

    def stop(reaches, sites, sources, *_):
        kept.append(sources)
        raise InterruptedError

    monkeypatch.setattr(_balls, "MOST_ENTRIES", 30_000)
    monkeypatch.setattr(_hitting_set, "sampled_columns", stop)
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(80, 80))
    with pytest.raises(InterruptedError):
        cheapest(G, cost=None, max_distance=1, time_limit=600, **HOPS)
    assert nx.is_dominating_set(G, [v for v in G if kept[0][v]])
    assert kept[0].sum() <= len(G) // 2


def test_each_direction_gets_its_part_of_the_time_for_a_sample(monkeypatch):
    monkeypatch.setattr(_balls, "_BATCH", 1)
    reaches = checker_of(
        nx.cycle_graph(500, nx.DiGraph), k=1, l=1, max_distance=9
    ).reaches
    sites = np.ones(500, bool)
    stop_after(monkeypatch, 201, evenly=True)
    nodes, parts = _balls.sampled_columns(
        reaches, sites, ~sites, np.random.default_rng(0), _clock.Clock(1000)
    )
    assert len(nodes) > 30
    assert [part.entries for part in parts] == [10 * len(nodes)] * 2


def test_a_plan_whose_reaches_overlap_is_not_put_into_a_sample(monkeypatch):
    """Its entries would grow with the square of the nodes."""
    entries = []

    def note(*args):
        nodes, [part] = _balls.sampled_columns(*args)
        entries.append(part.entries)
        return nodes, [part]

    monkeypatch.setattr(_known_needs, "sampled_columns", note)
    monkeypatch.setattr(_balls, "MOST_ENTRIES", 2000)
    monkeypatch.setattr(_balls, "_SAMPLE_ENTRIES", 2000)
    G = nx.ring_of_cliques(60, 4)  # Two edges lead into each clique.
    result = nxs.maximum_source_coverage(G, 60, 3, max_distance=500, capacity=None)
    assert result.value == len(G)
    assert max(entries) < 4000


def test_a_coverage_has_a_bound_though_new_rows_never_stop(monkeypatch):
    offer = _most_served.CoverageSearch._offer
    monkeypatch.setattr(
        _most_served.CoverageSearch, "_offer", lambda *args: offer(*args) and False
    )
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
    G, sites, values = nx.path_graph(100), [0, 30, 35, 70], set()
    for looks in range(60):
        stop_after(monkeypatch, looks, evenly=looks % 2)
        result = nxs.maximum_source_coverage(
            G, 2, max_distance=10, candidates=sites, time_limit=1000, **HOPS
        )
        near = {v for v in G for r in result.sources if abs(v - r) <= 10}
        assert result.value == len(near) <= 42 <= result.upper_bound
        values.add(result.value)
    assert values >= {0, 42}


@pytest.mark.parametrize("l", [0, 1])
def test_with_few_candidates_all_balls_come_from_their_side(monkeypatch, l):
    """A search from each node would take thousands of times as long on a city."""
    monkeypatch.delattr(Reach, "balls_among")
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
        RuntimeWarning, match=r"cost \d+, bound.*time_limit.*progress"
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
        from nx_sourceloc.core.covering import _local_search
        from nx_sourceloc.core.searching import _cheapest, _most_served
        _cheapest.FIRST_READS = _most_served.FIRST_READS = 10**12
        announce(_local_search._Search, "run")
        G = nx.grid_2d_graph(30, 30)
        nxs.{call}, 1, cost=None, max_distance=2)
    """)


def test_ctrl_c_stops_the_search_for_balls():
    # Each of n searches goes round a ring of n nodes, and keeps none of them.
    assert_ctrl_c_stops("""
        import numpy as np
        from nx_sourceloc.core.checking._dijkstra import Dijkstra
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
