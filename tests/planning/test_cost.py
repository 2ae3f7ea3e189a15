import math
import random
import re
import signal
import sys
from decimal import Decimal
from fractions import Fraction

import highspy
import igraph
import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.planning import _schedule
from tests import graphs
from tests.brute_force import Cuts, exact, subsets
from tests.clocks import start_with, stop_after
from tests.effort import scaled
from tests.processes import assert_ctrl_c_stops, run_python

pytestmark = pytest.mark.filterwarnings("ignore:Every capacity is 0")


def cheapest(G, k, l, cost, candidates, existing=frozenset()):
    """Return the least cost, or None, and all feasible source sets."""
    feasible = [
        S for S in Cuts(G).source_sets(k, l, existing) if {*candidates, *existing} >= S
    ]
    costs = (sum(exact(cost[v]) for v in S - existing) for S in feasible)
    return min(costs, default=None), feasible


def test_equals_enumeration(setup):
    refusals = 0
    for G, rng in graphs.small_cases(setup.cases(500)):
        graphs.rescale(G, rng.choice([int, lambda c: c * 3 / 4]))
        k, l = graphs.some_demands(rng)
        if rng.random() < 0.5:
            k = {v: graphs.some_demands(rng)[0] for v in G if rng.random() < 0.7}
            l = {v: graphs.some_demands(rng)[1] for v in G if rng.random() < 0.7}
        cost = {v: Fraction(rng.randint(0, 20), 3) for v in G}
        candidates = [v for v in G if rng.random() < 0.8]
        existing = graphs.some_nodes(rng, G)
        options = {"cost": cost, "candidates": candidates, "existing": existing}
        least, feasible = cheapest(G, k, l, **options)
        if feasible:
            plan = setup(nxs.minimum_cost_source_location, G, k, l, **options)
            assert plan.sources in feasible
            assert plan.cost == plan.lower_bound == least
            assert plan.cost == sum(cost[v] for v in plan.sources - existing)
            continue
        refusals += 1
        with pytest.raises(nx.NetworkXUnfeasible) as error:
            setup(nxs.minimum_cost_source_location, G, k, l, **options)
        node, verb, most = re.search(
            r"Node (\d+) .* can (\w+) at most (\S+),", str(error.value)
        ).groups()
        cuts, others = Cuts(G), set(G) - {*candidates, *existing}
        cut = cuts.into if verb == "receive" else cuts.out_of
        assert exact(most) == min(cut(X) for X in subsets(others) if int(node) in X)
    assert 0 < refusals < setup.cases(500) * 0.7


@pytest.mark.parametrize(
    "price",
    [
        lambda rng: 10**11 + rng.randint(0, 9),
        lambda rng: 10 ** rng.randint(0, 3) * 10**40,
        lambda rng: Decimal(rng.randint(100_000, 100_009)) / 100,
        lambda rng: rng.choice([1e30, rng.randint(1, 9) / 2**10]),
    ],
    ids=["near ties", "huge", "within the default gap", "prohibitive"],
)
def test_awkward_costs(price):
    for seed, (G, k, l, _) in enumerate(list(graphs.greedy_traps())[:30]):
        rng = random.Random(seed)
        cost = {v: price(rng) for v in G}
        least, feasible = cheapest(G, k, l, cost, G)
        plan = nxs.minimum_cost_source_location(G, k, l, cost=cost)
        assert plan.sources in feasible
        assert plan.cost == plan.lower_bound
        assert sum(exact(cost[v]) for v in plan.sources) == least


@pytest.mark.parametrize(
    "price",
    [
        lambda rng: rng.uniform(1, 2),
        lambda rng: 10 ** rng.uniform(-6, 6),
        lambda rng: 10 ** rng.uniform(-30, 30),
        lambda rng: rng.choice([1e30, 1e9, rng.random()]),
        lambda rng: rng.choice([1e9, 1e9, 1e9, 1e9, rng.random()]),
        lambda rng: 10**10 + rng.randint(0, 9),
    ],
    ids=["all digits", "spread", "wide", "tiers", "few cheap", "ten equal digits"],
)
def test_covers_with_long_costs_are_optimal(price):
    for seed in range(scaled(40)):
        rng, sites = random.Random(seed), range(7)
        rows = [frozenset(rng.sample(sites, 2)) for _ in range(10)]
        cost = {v: price(rng) for v in sites}
        G = nx.DiGraph((v, row) for row in rows for v in row)
        G.add_nodes_from(sites)
        plan = nxs.minimum_cost_source_location(
            G, dict.fromkeys(rows, 1), cost=cost, candidates=sites
        )
        covers = (S for S in subsets(sites) if all(S & row for row in rows))
        assert plan.sources == min(
            [plan.sources, *covers], key=lambda S: sum(exact(cost[v]) for v in S)
        )


@pytest.mark.thorough
def test_unit_costs_give_the_minimum_size():
    for G, k, l, optimum in graphs.greedy_traps():
        plan = nxs.minimum_cost_source_location(G, k, l, cost=None)
        assert (len(plan.sources), plan.cost, plan.lower_bound) == (optimum,) * 3


def test_attributes_in_both_libraries():
    G = nx.barbell_graph(3, 0)
    nx.set_node_attributes(G, dict(enumerate([0.5, 0.1, 9, 9, 0.2, math.inf])), "cost")
    nx.set_node_attributes(G, {0: 2, 5: 2}, "need")
    for graph in (G, igraph.Graph.from_networkx(G)):
        assert nxs.minimum_cost_source_location(graph, "need") == ({1, 4}, 0.3, 0.3)


def test_only_candidates_need_a_cost():
    plan = nxs.minimum_cost_source_location(
        nx.path_graph(3), 2, cost={2: 7}, candidates=[0, 2], existing=[0]
    )
    assert plan == ({0, 2}, 7, 7)


def test_infinite_cost_forbids_a_site():
    with pytest.raises(nx.NetworkXUnfeasible, match=r"Node 0 .* receive at most 0,"):
        nxs.minimum_cost_source_location(
            nx.DiGraph([(0, 1)]), 1, cost={0: math.inf, 1: 1}
        )


def test_nothing_to_do():
    assert nxs.minimum_cost_source_location(nx.Graph(), 1) == (set(), 0, 0)
    assert nxs.minimum_cost_source_location(nx.path_graph(2), {}, cost=None)[0] == set()


def test_every_moment_of_running_out_of_time_is_honest(monkeypatch):
    G, k, cost = graphs.knapsack_star(9)
    k *= 4
    for leaf in cost:
        G[0][leaf]["capacity"] = k
    least, feasible = cheapest(G, k, 0, cost, cost)
    gaps = set()
    for looks in range(40):
        stop_after(monkeypatch, looks)
        plan = nxs.minimum_cost_source_location(
            G, k, cost=cost, candidates=cost, time_limit=1000
        )
        assert plan.sources in feasible
        assert (
            plan.lower_bound <= least <= plan.cost == sum(map(cost.get, plan.sources))
        )
        gaps.add(plan.cost - plan.lower_bound)
    assert len(gaps) > 2


@pytest.mark.parametrize("unit", [1, 10**20 + 1])
def test_a_knapsack_of_weak_sources_is_solved(unit):
    G, k, cost = graphs.knapsack_star(300)
    least = [0] + [math.inf] * k
    for v, price in cost.items():
        supply = G[v][0]["capacity"]
        least = [min(x, least[max(i - supply, 0)] + price) for i, x in enumerate(least)]
    graphs.rescale(G, lambda c: c * unit)
    plan = nxs.minimum_cost_source_location(G, k * unit, cost=cost, candidates=cost)
    assert sum(G[v][0]["capacity"] for v in plan.sources) >= k * unit
    assert plan.lower_bound == plan.cost == least[k]


def test_an_infeasible_plan_counts_and_names_the_nodes():
    G = graphs.from_arcs(9, [(0, v, v) for v in range(1, 9)])
    with pytest.raises(nx.NetworkXUnfeasible) as error:
        nxs.minimum_cost_source_location(G, 8, cost=None, candidates=[0])
    assert error.match(r"7 nodes cannot be served .*: 1, 2, 3, 4, 5 and 2 more")
    call = re.search(r"Call (nxs\.source_report\(.*?\))", str(error.value))[1]
    report = eval(call, {"nxs": nxs, "G": G, "candidates": [0]})
    assert [v for v in G if not report[v].served] == list(range(1, 8))


def test_time_limit_while_highs_is_searching(monkeypatch):
    """To feed each edge from one of its ends is to find a vertex cover."""
    runs = start_with(monkeypatch, highspy.Highs, "run")
    monkeypatch.setattr(_schedule, "FIRST_READS", 0)  # So HiGHS starts at once.
    edges = list(nx.gnm_random_graph(400, 4000, seed=0).edges)
    G = nx.DiGraph((v, edge) for edge in edges for v in edge)
    plan = nxs.minimum_cost_source_location(
        G, dict.fromkeys(edges, 1), cost=None, candidates=range(400), time_limit=1
    )
    assert runs
    assert all(u in plan.sources or v in plan.sources for u, v in edges)
    assert plan.lower_bound < plan.cost == len(plan.sources)


VERTEX_COVER = """
    import networkx as nx, nx_sourceloc as nxs, highspy
    from nx_sourceloc.planning import _schedule
    _schedule.FIRST_READS = 0  # So HiGHS starts at once.
    edges = list(nx.gnm_random_graph(200, 2000, seed=0).edges)
    G = nx.DiGraph((v, edge) for edge in edges for v in edge)
    announce(highspy.Highs, "run")
    nxs.minimum_cost_source_location(
        G, dict.fromkeys(edges, 1), cost=None, candidates=range(200)
    )
"""


def test_ctrl_c_stops_highs():
    assert_ctrl_c_stops(VERTEX_COVER)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cost": {"a": 1, "b": -1}}, "cost of node 'b' must not be negative"),
        ({"cost": {"a": math.nan, "b": 1}}, "cost of node 'a' must not be NaN"),
        ({"cost": {"a": 1, "b": "1 k"}}, "cost of node 'b' must be a real number"),
        ({"cost": {"a": 1}}, "Node 'b' has no cost in the mapping"),
        ({"cost": "cost"}, "Node 'a' has no cost attribute 'cost'.*cost=None"),
        ({"cost": [1, 2]}, "cost must be a mapping"),
        ({"k": {"b": -1}}, "demand k of node 'b' must not be negative"),
        ({"k": -1}, "demand k must not be negative"),
        ({"l": "need"}, "No node has a value for the attribute 'need'"),
        ({"time_limit": -1}, "time_limit must not be negative"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(nx.NetworkXError, match=message):
        nxs.minimum_cost_source_location(
            nx.path_graph("ab"), **{"k": 1, "cost": None} | options
        )


@pytest.mark.parametrize("argument", ["k", "l", "cost", "candidates", "existing"])
def test_unknown_node(argument):
    options = {"k": 1, "cost": None, argument: {"z": 1}}
    with pytest.raises(nx.NodeNotFound, match=f"'z' in {argument}"):
        nxs.minimum_cost_source_location(nx.path_graph("ab"), **options)


def test_progress_bar(capsys):
    nxs.minimum_cost_source_location(nx.path_graph(3), 2, cost=None, progress=True)
    assert "cost 2, bound 2" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("module", "extra"), [("highspy", "milp"), ("tqdm.auto", "progress")]
)
def test_missing_extra(monkeypatch, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=rf"nx-sourceloc\[{extra}\]"):
        nxs.minimum_cost_source_location(
            nx.path_graph(3, nx.DiGraph), 1, cost=None, progress=True
        )


def test_an_extra_that_fails_to_import(monkeypatch, tmp_path):
    (tmp_path / "highspy.py").write_text("raise ImportError('undefined symbol: x')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "highspy", raising=False)
    with pytest.raises(ImportError, match=r"installed but fails.*undefined symbol: x"):
        nxs.minimum_cost_source_location(nx.path_graph(3, nx.DiGraph), 1, cost=None)


def test_ctrl_c_while_an_extra_loads(monkeypatch, tmp_path):
    as_pybind11_does = (
        "raise ImportError('initialization failed') from KeyboardInterrupt"
    )
    (tmp_path / "highspy.py").write_text(as_pybind11_does)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "highspy", raising=False)
    with pytest.raises(KeyboardInterrupt):
        nxs.minimum_cost_source_location(nx.path_graph(3, nx.DiGraph), 1, cost=None)


def test_a_slow_exit_after_ctrl_c_does_not_abort():
    slow_exit = """
    import time
    class Slow:
        def __del__(self, sleep=time.sleep):
            sleep(2)
    slow = Slow()
    """
    assert assert_ctrl_c_stops(slow_exit + VERTEX_COVER) != -signal.SIGABRT


def test_a_second_ctrl_c_ends_the_process_though_highs_is_deaf():
    deaf = """
    import highspy, time
    highspy.Highs.run = lambda highs: time.sleep(99)
    """
    assert assert_ctrl_c_stops(deaf + VERTEX_COVER, again_after="Waiting for") == 130


def test_ctrl_c_just_before_highs_starts_does_not_block_the_exit():
    stall = """
    import threading, time
    threading.Thread.start = lambda thread: time.sleep(99)
    announce(threading.Thread, "start")
    """
    assert_ctrl_c_stops(stall + VERTEX_COVER)


def test_without_a_thread_the_users_own_models_are_left_alone():
    code = """
        import threading, highspy, networkx as nx, nx_sourceloc as nxs
        def refuse(thread):
            raise RuntimeError("can't start new thread")
        threading.Thread.start = refuse
        def own_model():
            model = highspy.Highs()
            model.setOptionValue("output_flag", False)
            model.setOptionValue("threads", 3)
            model.addVar(0, 1)
            print(model.run().name)
        own_model()
        G = nx.DiGraph(zip([0, 0, 1, 1, 2, 2], "xyyzzx"))
        k, at = dict.fromkeys("xyz", 1), range(3)
        print(nxs.minimum_cost_source_location(G, k, cost=None, candidates=at).cost)
        own_model()
    """
    assert run_python(code).split() == ["kOk", "2", "kOk"]


def test_all_who_cannot_be_served_are_counted():
    G = nx.Graph([(0, "leaf", {"capacity": 1})])
    nx.add_path(G, range(6), capacity=5)
    with pytest.raises(nx.NetworkXUnfeasible, match="5 nodes"):
        nxs.minimum_cost_source_location(
            G, 2, cost=None, candidates=[0], max_distance=1, weight=None
        )


def test_dropping_one_source_can_make_another_needed():
    assert (
        nxs.minimum_cost_source_location(
            nx.path_graph(7), 1, cost=None, max_distance=1
        ).cost
        == 3
    )


def test_a_forbidden_site_with_the_highest_demand():
    plan = nxs.minimum_cost_source_location(
        nx.path_graph(3), {0: 1, 1: 2}, cost=None, candidates=[0, 2]
    )
    assert plan.cost == 2
