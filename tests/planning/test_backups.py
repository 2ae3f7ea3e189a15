"""A near source after a failure, in networks too large to enumerate."""

import math
import random
import sys

import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from tests.effort import scaled
from tests.judge import IN, Judge, some_failures
from tests.networks import checker_of


def roads(seed, n=30, unit=1):
    rng = random.Random(seed)
    G = nx.connected_watts_strogatz_graph(n, 4, 0.3, seed=seed)
    G = [G, G.to_directed(), nx.MultiGraph([*G.edges, *list(G.edges)[::3]])][seed % 3]
    for *_, data in G.edges(data=True):
        data.update(weight=unit * rng.randint(0, 9), capacity=rng.choice([0, *[1] * 9]))
    survive = rng.choice(["edge", "node", "source", some_failures(G, rng)])
    return G, rng.sample(list(G), rng.randint(2, 5)), survive


@pytest.mark.parametrize("unit", [1, 10**30])
@pytest.mark.parametrize("is_compiled", [True, False])
@pytest.mark.sampled
def test_distances_equal_networkx_in_each_failed_network(
    monkeypatch, is_compiled, unit
):
    if not is_compiled:
        monkeypatch.setitem(
            sys.modules, "nx_sourceloc.planning.checking._dijkstra", None
        )
    longer = 0
    for seed in range(6):
        G, sources, survive = roads(seed, 20, unit)
        options = {"backup_distance": 11 * unit, "survive": survive}
        judge, report = Judge(G, 1, **options), nxs.source_report(G, sources, **options)
        for v, entry in report.items():
            assert entry.backup_distance == max(judge.detours(sources, v, IN).values())
            assert entry.served is (entry.backup_distance <= 11 * unit)
            longer += entry.distance < entry.backup_distance < math.inf
    assert longer > 30


@pytest.mark.parametrize("seed", range(scaled(8)))
def test_plans_equal_one_program_with_every_ball(seed):
    highspy = pytest.importorskip("highspy")
    G, _, survive = roads(seed, 25)
    nx.set_edge_attributes(G, 1, "capacity")
    judge, rng = Judge(G, 1, survive=survive), random.Random(seed)
    cost = {v: rng.randint(1, 9) for v in G}
    highs = highspy.Highs()
    highs.silent()
    is_source = {v: highs.addBinary(obj=cost[v]) for v in G}
    for v in G:
        for failure in judge.detours([], v, IN):
            ball = [s for s in G if judge.distance([s], v, IN, failure) <= 10]
            highs.addConstr(sum(map(is_source.get, ball)) >= 1)
    highs.run()
    optimum = round(highs.getObjectiveValue())
    options = {"backup_distance": 10, "survive": survive, "cost": cost}
    assert nxs.minimum_cost_source_location(G, **options)[1:] == (optimum, optimum)
    assert nxs.maximum_source_coverage(G, optimum, **options)[2:] == (25, 25)
    assert nxs.maximum_source_coverage(G, optimum - 1, **options).upper_bound < 25


def test_the_three_kinds_on_a_ring():
    G, options = nx.cycle_graph(12), {"backup_distance": 2, "cost": None}
    costs = [
        nxs.minimum_cost_source_location(G, survive=kind, **options).cost
        for kind in ("edge", "node", "source")
    ]
    assert costs == [4, 4, 5]


def test_a_report_blames_the_failure_for_the_distance():
    G = nx.cycle_graph(6)
    options = {"survive": "edge", "max_distance": 3}
    entry = nxs.source_report(G, [0], **options, backup_distance=4)[1]
    assert (entry.served, entry.reason, entry.failure) == (False, "too far", (0, 1))
    assert (entry.distance, entry.backup_distance) == (1, 5)
    table = nxs.source_report(
        G, [0], **options, backup_distance=math.inf, as_frame=True
    )
    assert table["served"].all()
    assert table["backup_distance"].tolist() == [0, 5, 4, 3, 4, 5]
    assert nxs.source_report(G, [0], **options)[1].backup_distance is None
    outages = nxs.source_outages(G, [0], **options, backup_distance=4)
    assert outages == {(0, 1): ({1}, 0), (0, 5): ({5}, 0)}


def test_lengths_follow_the_rules_of_max_distance():
    G = nx.Graph([(0, 1, {"km": 0.1}), (1, 2, {"km": 0.7}), (0, 2, {"km": 0.1})])
    options = {
        "survive": "edge",
        "weight": lambda u, v, data: data["km"] * (1 + (v < u)),
    }
    assert nxs.is_source_set(
        G, [0], {2: 1}, **options, backup_distance=0.1 + 0.7, capacity=None
    )
    assert not nxs.is_source_set(
        G, [0], {1: 1}, **options, backup_distance=0.8, capacity=None
    )


def test_a_backup_needs_something_that_fails():
    with pytest.raises(nx.NetworkXError, match=r"survive is None.*max_distance"):
        nxs.is_source_set(nx.path_graph(2), [0], backup_distance=1)


def test_a_backup_for_nobody_is_doubtful():
    with pytest.warns(nxs.InputWarning, match="backup_distance has no effect"):
        nxs.is_source_set(
            nx.path_graph(2), [0], {0: 1}, survive="edge", backup_distance={1: 1}
        )


def test_a_backup_that_cannot_be_had_names_the_failure():
    G, options = nx.cycle_graph(5), {"survive": "edge", "candidates": [0], "cost": 1}
    message = r"backup_distance, once edge \(0, 1\) has failed: 1\..*left off the list"
    with pytest.raises(nx.NetworkXUnfeasible, match=message):
        nxs.minimum_cost_source_location(G, backup_distance=3, **options)
    plan = nxs.minimum_cost_source_location(
        G, backup_distance=3, **options, partial=True
    )
    assert (plan.sources, plan.unserved) == ({0}, {1, 4})


def test_a_ball_lacks_a_second_source_only_if_the_first_may_be_lost():
    survive = {"node": [1], "source": [4]}
    checker = checker_of(nx.path_graph(8), k=1, survive=survive, backup_distance=1)
    lacks = checker.requirements.reaches[0].lacks(np.isin(np.arange(8), [1, 4, 6]))
    assert lacks.tolist() == [1, 0, 1, 1, 1, 0, 0, 0]


@pytest.mark.parametrize("costs", [[2, 5, 5, 3], [5, 2, 3, 5]])
def test_nodes_that_fail_together_need_no_backup_from_each_other(costs):
    pairs = [(0, 1), (2, 3)]
    plan = nxs.minimum_cost_source_location(
        nx.Graph(pairs),
        backup_distance=1,
        survive={"node": list(map(set, pairs))},
        cost=dict(enumerate(costs)),
    )
    assert plan == ({costs.index(2), costs.index(3)}, 5, 5)
