import random
from unittest.mock import Mock

import networkx as nx
import numpy as np

import nx_sourceloc as nxs
from nx_sourceloc.cuts._growth import Growth
from nx_sourceloc.planning.checking._reach import Reach
from nx_sourceloc.planning.repairing._spares import Spares
from tests.networks import checker_of


def test_sources_that_flows_need_get_no_search_of_their_own(monkeypatch):
    """Each would cross the whole network, which makes the time quadratic."""
    searched, search = set(), Reach.reached_by_each

    def note(reach, sites, most):
        searched.update(sites.tolist())
        return search(reach, sites, most)

    monkeypatch.setattr(Reach, "reached_by_each", note)
    G = nx.ring_of_cliques(60, 4)  # Two edges lead into each clique.
    checker = checker_of(G, None, k=3, max_distance=500)
    order = np.r_[3, 0:240:4]
    plan = checker.requirements.network.mask(order)
    left = Spares(checker, plan, plan, None).drop(order)
    assert np.flatnonzero(left).tolist() == list(range(0, 240, 4))
    assert searched == {0, 3}


def test_dependents_equal_those_by_networkx():
    found = 0
    for seed in range(40):
        G, rng = nx.gnm_random_graph(60, 120, seed, directed=True), random.Random(seed)
        bound = {v: rng.randint(0, 3) for v in G}
        sources = rng.sample(list(G), seed)
        hops = {r: nx.shortest_path_length(G, r) for r in sources}
        expected = {}
        for v in G:
            near = [r for r in sources if hops[r].get(v, 99) <= bound[v]]
            if len(near) == 1:
                expected.setdefault(near[0], []).append(v)
        checker = checker_of(G, None, k=1, max_distance=bound)
        dependents = checker.requirements.reaches[0].dependents(
            checker.requirements.network.mask(sources)
        )
        assert {r: sorted(nodes) for r, nodes in dependents.items()} == expected
        found += len(expected)
    assert found > 300


def test_stand_ins_around_hubs_equal_those_by_networkx():
    found = 0
    for seed in range(20):
        G, rng = nx.barabasi_albert_graph(120, 1 + seed % 2, seed), random.Random(seed)
        nx.set_edge_attributes(G, {e: rng.randint(0, 3) for e in G.edges}, "weight")
        far = dict(nx.all_pairs_dijkstra_path_length(G))
        source, sites = rng.randrange(120), rng.sample(list(G), 90)
        bound = {v: far[source][v] + rng.randint(seed % 5, 9) for v in G}
        expected = {u for u in sites if all(far[u][v] <= bound[v] for v in G)}
        moves = nxs.source_alternatives(
            G, [source], max_distance=bound, candidates=sites
        )
        assert moves == {source: expected - {source}}
        found += len(expected)
    assert found > 100


def test_a_hub_spares_the_searches_from_its_leaves(monkeypatch):
    spies = {name: Mock(wraps=getattr(Reach, name)) for name in ("slack", "ball")}
    for name, spy in spies.items():
        monkeypatch.setattr(Reach, name, lambda *args, spy=spy: spy(*args))
    moves = nxs.source_alternatives(nx.star_graph(500), [7], max_distance=2)
    assert len(moves[7]) == 500
    assert [spy.call_count for spy in spies.values()] == [1, 1]


def test_a_stand_in_is_tried_only_around_the_two_sites(monkeypatch):
    G = nx.cycle_graph(200)
    spy = Mock(wraps=Growth.cuts)
    monkeypatch.setattr(Growth, "cuts", lambda *args: spy(*args))
    moves = nxs.source_alternatives(G, [0, 100], 1, survive="source")
    assert moves == {0: set(G) - {0, 100}, 100: set(G) - {0, 100}}
    assert spy.call_count == 1
