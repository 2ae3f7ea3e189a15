"""A search ends with the plan in hand, whatever HiGHS and the checks do."""

import logging
from types import SimpleNamespace

import highspy
import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.planning import _clock
from nx_sourceloc.planning.covering import _highs
from nx_sourceloc.planning.covering._cost_model import MixedModel
from nx_sourceloc.planning.covering._program import Outcome
from nx_sourceloc.planning.repairing._completion import Completion
from nx_sourceloc.planning.searching._loss_question import LossQuestion
from tests import graphs


def test_an_intact_network_that_counts_0():
    """The two upgrades would cure only the intact network."""
    G = nx.DiGraph()
    G.add_weighted_edges_from([("x", "m", 9), ("m", "t", 9), ("s", "m", 1)], "capacity")
    G.add_edges_from(["sx", "xt"], capacity=2, upgrade=9, upgrade_cost=1)
    likelihood = dict.fromkeys([None, *G.edges], 0) | {("m", "t"): 1}
    plan = nxs.minimum_lost_load(G, ["s"], 1, load={"t": 5}, likelihood=likelihood)
    assert plan[2:] == (0, 3, 3)


def test_nothing_is_bought_for_an_intact_network_that_counts_0():
    sites = {"candidates": None, "cost": {"a": 1, "b": 5}}
    states = {"survive": {"source": ["b"]}, "likelihood": {None: 0, "b": 1}}
    G = nx.empty_graph("ab")
    plan = nxs.minimum_lost_load(G, [], 10, load=1, **sites, **states)
    assert (plan.sources, plan.lost_load) == ({"a"}, 1)


def test_a_spare_purchase_goes_though_the_rows_of_failures_are_held_back():
    G = nx.empty_graph(14)
    G.add_edge(0, 13, capacity=2 * 10**11)
    G.add_edges_from([(2, 3), (2, 4), (5, 8), (8, 9), (8, 10)], capacity=0, upgrade=99)
    G.add_weighted_edges_from([(3, 5, 3), (3, 6, 2)], "capacity", upgrade=99)
    plan = nxs.minimum_lost_load(
        G,
        [0],
        4,
        load={2: 1, 3: 40000, 4: 1, 6: 3, 13: 10**11},
        value={2: 1, 3: 1e-7, 4: 3, 6: 3, 13: 1},
        survive={"source": [0]},
        likelihood={None: 0, 0: 1},
        upgrade_cost=1,
        candidates=[5],
        cost=1,
        supply={5: 9},
    )
    assert plan.sources == {0, 5}
    assert not plan.edges & {(5, 8), (8, 9), (8, 10)}


def towns():
    """Greed takes the first town, where the other two together are better."""
    G = nx.DiGraph()
    for town, cost in ("a", 6), ("b", 5), ("c", 5):
        G.add_edge("well", town, capacity=0, upgrade=9, upgrade_cost=cost)
    return G, {"load": {"a": 7, "b": 5, "c": 5}, "survive": None}


@pytest.mark.parametrize("status", ["kSolveError", "kInfeasible"])
@pytest.mark.usefixtures("no_routes", "no_trees")
def test_a_failure_of_highs_keeps_the_plan(monkeypatch, caplog, status):
    caplog.set_level(logging.INFO, "nx_sourceloc")
    status = getattr(highspy.HighsModelStatus, status)
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: status)
    G, needs = towns()
    with pytest.warns(RuntimeWarning, match="HiGHS .* best plan found until then"):
        plan = nxs.minimum_lost_load(G, ["well"], 10, **needs)
    assert plan.lower_bound <= 7 < plan.lost_load == 10
    assert caplog.messages[-1].endswith("HiGHS failed.")
    assert plan.status == "unproven"

    G = nx.grid_2d_graph(6, 6)
    with pytest.warns(RuntimeWarning, match="best plan found until then"):
        plan = nxs.minimum_cost_source_location(G, max_distance=1, cost=None)
    assert nx.is_dominating_set(G, plan.sources)
    assert plan.lower_bound < 10 <= plan.cost


@pytest.mark.usefixtures("no_trees")
def test_a_search_for_the_least_loss_ends_if_checks_teach_nothing(monkeypatch, caplog):
    caplog.set_level(logging.INFO, "nx_sourceloc")
    learn = LossQuestion._learn
    monkeypatch.setattr(
        LossQuestion, "_learn", lambda self, *x: 0 if self._rows else learn(self, *x)
    )
    G = nx.DiGraph()
    nx.add_path(G, "abc", capacity=0, upgrade=9, upgrade_cost=1)
    plan = nxs.minimum_lost_load(G, ["a"], 1, load={"c": 5}, survive=None)
    assert (plan.cost, plan.lost_load) == (0, 5)
    assert "no new choice and no better bound" in caplog.messages[-1]


def test_a_search_for_the_least_cost_ends_if_checks_teach_nothing(monkeypatch):
    monkeypatch.setattr(Completion, "add_row", lambda self, row: None)
    G, k, cost = graphs.knapsack_star(8)
    plan = nxs.minimum_cost_source_location(G, {0: k}, cost=cost | {0: 10**4})
    assert nxs.is_source_set(G, plan, {0: k})
    assert plan.lower_bound < plan.cost


def test_the_search_for_a_first_plan_ends(monkeypatch):
    """Each size of the group is too narrow on one of its edges."""
    G = nx.DiGraph()
    G.add_edge("s", "a", capacity=0, upgrade=[5, 1], upgrade_cost=[1, 1], group="g")
    G.add_edge("s", "b", capacity=0, upgrade=[1, 5], upgrade_cost=[1, 1], group="g")
    with pytest.raises(nx.NetworkXUnfeasible, match="two sizes"):
        nxs.minimum_cost_upgrade(G, ["s"], 5, group="group")
    monkeypatch.setattr(MixedModel, "solve", lambda *_: Outcome(None, 0))
    with pytest.raises(RuntimeError, match="HiGHS found no plan"):
        nxs.minimum_cost_upgrade(G, ["s"], 5, group="group")


def test_a_late_first_check_gives_back_the_time_that_was_kept_for_it(monkeypatch):
    now = [0]
    monkeypatch.setattr(_clock, "time", SimpleNamespace(monotonic=lambda: now[0]))
    times = _clock.Timetable(_clock.Clock(100))
    now[0] = 76
    assert times.rounds.is_late()
    times.note_a_check(seconds=1)
    assert times.rounds.left() == 22
    now[0] = 99
    times.note_a_check(seconds=1)
    assert times.rounds.is_late()


def test_a_run_of_highs_that_is_left_behind_keeps_its_bound(monkeypatch, capfd):
    """Fractions cannot prove that a cover of this graph needs more than 30 nodes."""

    def leave_behind(highs, clock, meanwhile):
        highs.setOptionValue("mip_min_logging_interval", 0.0)
        highs.run()
        highs.resetGlobalScheduler(True)
        return False

    monkeypatch.setattr(_highs, "run_in_background", leave_behind)
    edges = list(nx.gnm_random_graph(60, 200, seed=0).edges)
    G = nx.DiGraph((v, edge) for edge in edges for v in edge)
    k = dict.fromkeys(edges, 1)
    sites = {"cost": None, "candidates": range(60), "time_limit": 1000}
    plan = nxs.minimum_cost_source_location(G, k, **sites)
    _, independent = nx.max_weight_clique(nx.complement(nx.Graph(edges)), None)
    assert 30 < plan.lower_bound <= 60 - independent
    assert capfd.readouterr() == ("", "")
