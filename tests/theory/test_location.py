import random
from math import inf

import networkx as nx
import pytest

import nx_sourceloc as nxs
from tests import graphs
from tests.brute_force import Cuts, check_certificate, flow_connectivity
from tests.effort import scaled

pytestmark = pytest.mark.filterwarnings("ignore:Every capacity is 0")


def test_equals_enumeration(setup):
    for G, rng in graphs.small_cases(setup.cases(1000)):
        (k, l), existing = graphs.some_demands(rng), graphs.some_nodes(rng, G)
        sources = setup(nxs.minimum_source_location, G, k, l, existing=existing)
        feasible = list(Cuts(G).source_sets(k, l, existing))
        assert sources in feasible
        assert len(sources) == len(feasible[0])
        certificate = setup(nxs.source_location_certificate, G, k, l, existing=existing)
        assert certificate.keys() == sources - existing
        check_certificate(G, certificate, k, l, existing)


def test_greedy_traps(setup):
    for G, k, l, optimum in list(graphs.greedy_traps())[: setup.cases(500)]:
        certificate = setup(nxs.source_location_certificate, G, k, l)
        assert len(certificate) == optimum
        check_certificate(G, certificate, k, l)
        assert set(certificate) in Cuts(G).source_sets(k, l)


@pytest.mark.parametrize("seed", range(scaled(20)))
@pytest.mark.thorough
def test_larger_graphs_against_networkx_flows(seed):
    rng = random.Random(seed)
    G, k, l = graphs.lopsided(rng, 50), rng.randint(2, 9), rng.randint(0, 5)
    certificate = nxs.source_location_certificate(G, k, l)
    check_certificate(G, certificate, k, l)
    most_in, most_out = flow_connectivity(G, certificate)
    assert most_in >= k
    assert most_out >= l


@pytest.mark.parametrize("decoys", [False, True])
@pytest.mark.parametrize("k", [2, 50, 1000])
def test_the_papers_star_needs_only_its_hub(k, decoys):
    assert nxs.minimum_source_location(graphs.star(2000, k, decoys), k) == {0}


def test_no_demand_or_no_nodes_adds_nothing(setup):
    G = nx.path_graph(3)
    assert setup(nxs.minimum_source_location, G, 0) == set()
    assert setup(nxs.minimum_source_location, G, 0, existing=iter([1, 1])) == {1}
    assert setup(nxs.source_location_certificate, nx.DiGraph(), 3, 3) == {}


def test_a_positive_demand_needs_a_source(setup):
    certificate = setup(nxs.source_location_certificate, nx.complete_graph(4), 1)
    assert list(certificate.values()) == [{0, 1, 2, 3}]
    assert setup(nxs.source_location_certificate, nx.empty_graph(1), 0, 1) == {0: {0}}


def test_infinite_demand_needs_unlimited_paths(setup):
    G = graphs.from_arcs(3, [(0, 1, inf), (1, 2, 10**9)])
    assert setup(nxs.minimum_source_location, G, inf) == {0, 2}


def test_long_path_does_not_recurse():
    assert nxs.minimum_source_location(nx.path_graph(20_000, nx.DiGraph), 1) == {0}
