"""A search ends soon after its limit, counted in looks at the clock."""

import os
from unittest.mock import Mock

import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.algorithms import _outages
from nx_sourceloc.planning.checking._delivery import Delivery
from nx_sourceloc.planning.repairing._completion import Completion
from tests.clocks import stop_after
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
