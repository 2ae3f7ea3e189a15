"""One failure, against removing each edge and node in turn."""

import random

import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.cuts import _steering
from tests import graphs
from tests.brute_force import split_flow

cheapest = nxs.minimum_cost_source_location


def worst_flow(G, sources, v, limits, survive, reverse):
    if v in sources:
        return np.inf
    losses = [([], [])] + [([], [edge]) for edge in G.edges]
    losses += [([u], []) for u in G if u != v and survive == "node"]
    return min(
        split_flow(
            nx.restricted_view(G, *lost), sources - {*lost[0]}, v, limits, reverse
        )
        for lost in losses
    )


@pytest.mark.parametrize("survive", ["edge", "node"])
@pytest.mark.parametrize(("patience", "unit"), [(1, 1), (256, 10**30)])
@pytest.mark.sampled
@pytest.mark.thorough
def test_flows_equal_networkx_after_each_removal(monkeypatch, survive, patience, unit):
    monkeypatch.setattr(_steering, "usual_traffic", lambda network: patience)
    for seed, kind in enumerate([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]):
        rng = random.Random(f"{seed} {patience}")
        arcs = [
            (*rng.sample(range(10), 2), rng.randint(1, 9) * unit) for _ in range(32)
        ]
        G, sources = graphs.from_arcs(10, arcs, kind), {0, 1, 2}
        limits = {v: rng.randint(3, 12) * unit for v in G if rng.random() < 0.3}
        direction = rng.choice(["in", "out"])
        options = {"direction": direction, "node_capacity": limits, "survive": survive}
        assert nxs.local_source_connectivity(G, sources, **options) == {
            v: worst_flow(G, sources, v, limits, survive, direction == "out") for v in G
        }


def test_equal_sums_in_and_out_do_not_make_failures_equal():
    G = graphs.from_arcs(2, [(0, 1, 2), (0, 1, 2), (1, 0, 4)])
    assert nxs.source_connectivity(G, [0], survive="edge") == (2, 0)


def test_two_sources_on_a_grid_are_proven():
    G = nx.grid_2d_graph(30, 30)
    plan = cheapest(G, 1, cost=None, survive="node", time_limit=60)
    assert (len(plan.sources), plan.lower_bound) == (2, 2)
    assert cheapest(G, 1, cost=None, survive="edge").cost == 1


def test_the_report_names_the_failure():
    G = nx.MultiGraph()
    G.add_edge("well", "town", "main", capacity=9)
    G.add_edge("well", "town", "old", capacity=4)
    town = nxs.source_report(G, ["well"], 5, survive="edge")["town"]
    assert (town.inflow, town.failure) == (4, ("well", "town", "main"))
    assert town.cut_edges == {("well", "town", "old")}
    town = nxs.source_report(G, ["well"], 5, survive="node")["town"]
    assert (town.inflow, town.failure, town.cut_edges) == (0, "well", set())


def test_the_worst_failure_is_not_the_first_one_tried():
    arcs = "015 02X 031 051 10X 145 161 212 249 25X 312 349 359 43X 45X 465 501 535 545"
    arcs += " 561 61X 621 641 65X"
    G = nx.DiGraph(
        (int(u), int(v), {"capacity": 30 if c == "X" else int(c)})
        for u, v, c in arcs.split()
    )
    assert nxs.source_connectivity(G, [0], survive="edge") == (1, 1)


def test_sites_that_differ_only_in_their_own_value():
    options = {"survive": "node", "capacity": None, "value": {0: 5, 1: 2, 2: 7, 3: 8}}
    assert nxs.maximum_source_coverage(nx.complete_graph(4), 1, 1, **options).value == 8
