"""A search ends soon after its limit, counted in looks at the clock."""

import logging
import os
import random
from functools import partial
from unittest.mock import Mock

import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.algorithms import _outages, _watch
from nx_sourceloc.planning import _clock
from nx_sourceloc.planning.checking._delivery import Delivery
from nx_sourceloc.planning.covering import _highs
from nx_sourceloc.planning.repairing._completion import Completion
from tests.clocks import steps_taken, stop_after
from tests.effort import IS_LONG_RUN
from tests.processes import run_python


def with_twins(lines):
    """Each line can get a second one beside it, for a cost of 1."""
    G = nx.MultiGraph()
    G.add_edges_from(lines.edges, capacity=999)
    G.add_edges_from(lines.edges, capacity=0, upgrade=999, upgrade_cost=1)
    return G


def test_a_long_check_is_broken_off_and_its_rows_give_a_bound(monkeypatch):
    G = with_twins(nx.path_graph(401))
    trials = Mock(wraps=Delivery._take_away)
    monkeypatch.setattr(Delivery, "_take_away", lambda *args: trials(*args))
    stop_after(monkeypatch, 300, evenly=True)
    plan = nxs.minimum_cost_upgrade(G, [0], load=1, survive="edge", time_limit=1000)
    assert plan.cost == len(plan.edges) == 400
    assert 100 < plan.lower_bound <= trials.call_count <= 1.5 * 300 / 2


def test_a_first_plan_that_ends_late_gets_no_second_completion(monkeypatch):
    G = with_twins(nx.path_graph(101))
    complete, calls = Completion.complete, []

    def complete_and_run_out(*args, **kwargs):
        calls.append(plan := complete(*args, **kwargs))
        clock = args[2]
        clock._start, clock._deadline = clock._start - 1001, clock._deadline - 1001
        return plan

    monkeypatch.setattr(Completion, "complete", complete_and_run_out)
    plan = nxs.minimum_cost_upgrade(G, [0], load=1, survive="edge", time_limit=1000)
    assert (plan.cost, plan.lower_bound, len(calls)) == (100, 100, 1)


def star_of_equal_needs():
    G = nx.star_graph(600)
    offer = {"capacity": lambda *_: 1, "upgrade": 2, "upgrade_cost": 1}
    return partial(nxs.minimum_lost_load, G, [0], 300, load=2, survive=None, **offer)


def hub_that_comes_ever_nearer():
    """Each node that joins the forest brings the hub and all its leaves nearer."""
    n, G = 300, nx.Graph()
    for i in range(n):
        G.add_edge(i, i + 1, upgrade_cost=3 * n + 2)
        G.add_edge(i, "hub", upgrade_cost=3 * n - i)
        G.add_edge("hub", ("leaf", i), upgrade_cost=1)
    offer = {"capacity": lambda *_: 0, "upgrade": 1}
    k = dict.fromkeys(range(n + 1), 1)
    return partial(nxs.minimum_cost_upgrade, G, [0], k, **offer)


def priced_grid(side):
    rng, G = random.Random(0), nx.grid_2d_graph(side, side)
    for *_, data in G.edges(data=True):
        data.update(capacity=rng.randint(5, 20), upgrade_cost=rng.randint(1, 9))
    return G


def many_values():
    G = priced_grid(26)
    needs = {"load": 3, "value": {v: i + 1 for i, v in enumerate(G)}, "survive": None}
    return partial(nxs.minimum_lost_load, G, list(G)[::197], 90, upgrade=60, **needs)


def streets(function, *budget, **needs):
    G = priced_grid(16)
    offer = {"capacity": lambda *_: 0, "upgrade": 999}
    return partial(function, G, [(0, 0)], *budget, **offer, **needs)


SHAPES = {
    "star": star_of_equal_needs,
    "hub": hub_that_comes_ever_nearer,
    "values": many_values,
    "rings": partial(streets, nxs.minimum_cost_upgrade, load=1, survive="edge"),
    "budget": partial(streets, nxs.minimum_lost_load, 300, load=1),
    "backups": lambda: partial(
        nxs.minimum_cost_source_location,
        priced_grid(18),
        backup_distance=15,
        weight="upgrade_cost",
        survive="edge",
        cost=1,
    ),
    "coverage": lambda: partial(nxs.maximum_source_coverage, priced_grid(18), 9, 45),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("limit", [100_000, 400_000] if IS_LONG_RUN else [400_000])
def test_every_loop_looks_at_the_clock(monkeypatch, shape, limit):
    """Time is counted in calls of functions, which no loop can do without.

    A call without any time shows what the reading and one check take.
    """
    monkeypatch.setattr(_highs, "run_in_background", lambda *_: False)
    search = SHAPES[shape]()
    unavoidable = steps_taken(monkeypatch, partial(search, time_limit=0), 1)
    steps = steps_taken(monkeypatch, partial(search, time_limit=limit), 1)
    assert steps <= 1.25 * limit + unavoidable
    assert unavoidable < 400_000


def test_a_hurried_forest_still_serves_all():
    search = hub_that_comes_ever_nearer()
    with pytest.MonkeyPatch.context() as monkeypatch:
        stop_after(monkeypatch, 20)
        plan = search(time_limit=1000)
    tree = nx.Graph(plan.edges)
    assert nx.is_tree(tree)
    assert set(range(301)) <= set(tree)


def test_a_hurried_greed_spends_the_budget(monkeypatch):
    stop_after(monkeypatch, 2)
    plan = star_of_equal_needs()(time_limit=1000)
    assert (plan.cost, plan.lost_load) == (300, 300)


@pytest.mark.parametrize("time_limit", [None, 1000])
def test_the_search_for_a_first_plan_is_watched(monkeypatch, caplog, time_limit):
    """Only the cheaper size is wide enough, but neither is widest on both edges."""
    G = nx.DiGraph()
    G.add_edge("s", "a", capacity=0, upgrade=[9, 1], upgrade_cost=[1, 2], group="g")
    G.add_edge("s", "b", capacity=0, upgrade=[1, 9], upgrade_cost=[1, 2], group="g")
    monkeypatch.setattr(_watch, "_SILENT_SECONDS", 50)
    # The alarm is due as soon as the log says that there is no plan.
    clock = Mock(monotonic=lambda: 99 * ("no plan yet" in caplog.text))
    monkeypatch.setattr(_clock, "time", clock)
    caplog.set_level(logging.INFO, "nx_sourceloc")
    with pytest.warns(RuntimeWarning, match="no plan yet.*split the group"):
        plan = nxs.minimum_cost_upgrade(
            G, ["s"], {"a": 9, "b": 1}, group="group", time_limit=time_limit
        )
    assert plan.cost == plan.lower_bound == 1


def test_outages_that_would_fill_the_memory_are_refused(monkeypatch):
    G = nx.path_graph(100)
    monkeypatch.setattr(_outages, "_MOST_NAMES", 4950)
    assert len(nxs.source_outages(G, [0], 1, 1)) == 99
    monkeypatch.setattr(_outages, "_MOST_NAMES", 4949)
    with pytest.raises(nx.NetworkXError, match=r"over 4,949 nodes.*fewer failures"):
        nxs.source_outages(G, [0], 1, 1)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_does_not_wait_for_its_parents_highs():
    code = """
        import os, signal, sys, threading, warnings, highspy
        from nx_sourceloc.planning._clock import Clock
        from nx_sourceloc.planning.covering._background import run_in_background
        started, stop = threading.Event(), threading.Event()
        highspy.Highs.run = lambda _: started.set() or stop.wait()
        assert not run_in_background(highspy.Highs(), Clock(0), None)
        started.wait()
        warnings.simplefilter("ignore")
        if not (child := os.fork()):
            signal.alarm(10)
            sys.exit(7)
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        stop.set()
    """
    assert run_python(code) == "7\n"
