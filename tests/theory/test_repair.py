import random
from fractions import Fraction
from unittest.mock import Mock

import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.cuts import _steering
from nx_sourceloc.cuts._network import Network
from nx_sourceloc.theory import _fewest_sources
from tests import graphs
from tests.brute_force import Cuts, check_certificate

pytestmark = pytest.mark.thorough


def test_the_repair_makes_up_for_any_order(monkeypatch):
    """Weak nodes first avoids most traps, so walk into them in random orders."""
    rng = np.random.default_rng(0)
    shuffled = property(lambda network: rng.permutation(network.n))
    monkeypatch.setattr(Network, "weakest_first", shuffled)
    repair = Mock(wraps=_fewest_sources._repair)
    monkeypatch.setattr(_fewest_sources, "_repair", repair)
    for G, k, l, optimum in 4 * list(graphs.greedy_traps()):
        certificate = nxs.source_location_certificate(G, k, l)
        assert len(certificate) == optimum
        check_certificate(G, certificate, k, l)
        assert set(certificate) in Cuts(G).source_sets(k, l)
    for seed in range(100):
        G = graphs.lopsided(random.Random(seed), 100)
        certificate = nxs.source_location_certificate(G, 4, 4 * (seed % 2))
        check_certificate(G, certificate, 4, 4 * (seed % 2))
        assert nxs.is_source_set(G, certificate, 4, 4 * (seed % 2))
    assert repair.call_count > 200


def test_many_traps_in_one_graph():
    parts, total = [], 0
    for G, k, l, optimum in graphs.greedy_traps():
        if not l:
            arcs = [(u, v, Fraction(c, k)) for u, v, c in G.edges(data="capacity")]
            parts.append(graphs.from_arcs(len(G), arcs))
            total += optimum
    G = nx.disjoint_union_all(parts)
    certificate = nxs.source_location_certificate(G, 1)
    assert len(certificate) == total > 20
    check_certificate(G, certificate, 1, 0)


@pytest.mark.parametrize("patience", [1, 3])
def test_congestion_never_changes_the_optimum(monkeypatch, patience):
    """Small graphs are never congested, unless patience is made very short."""
    monkeypatch.setattr(_steering, "usual_traffic", lambda network: patience)
    for seed in range(300):
        rng = random.Random(seed)
        G, (k, l) = graphs.lopsided(rng, 8), graphs.some_demands(rng)
        certificate = nxs.source_location_certificate(G, k, l)
        check_certificate(G, certificate, k, l)
        most_in, most_out = Cuts(G).connectivity(certificate)
        assert most_in >= k
        assert most_out >= l
        assert nxs.source_connectivity(G, certificate) == (most_in, most_out)


def test_a_long_chain_of_overlaps_needs_few_rounds(monkeypatch):
    """Every stretch of this path is solid, and all but the shortest are deficient."""
    repair = Mock(wraps=_fewest_sources._repair)
    monkeypatch.setattr(_fewest_sources, "_repair", repair)
    n = 1000
    arcs = [arc for v in range(n - 1) for arc in [(v, v + 1, v + 1), (v + 1, v, n - v)]]
    G = graphs.from_arcs(n, arcs)
    certificate = nxs.source_location_certificate(G, n - 5)
    check_certificate(G, certificate, n - 5, 0)
    assert nxs.is_source_set(G, certificate, n - 5)
    assert repair.call_count <= 2


def test_a_guess_along_the_arcs_never_changes_the_optimum(monkeypatch):
    rng = np.random.default_rng(1)
    shuffled = property(lambda network: rng.permutation(network.n))
    monkeypatch.setattr(Network, "weakest_first", shuffled)
    monkeypatch.setattr(_fewest_sources, "_ROUND_FOR_A_GUESS", 1)
    for G, k, l, optimum in graphs.greedy_traps():
        certificate = nxs.source_location_certificate(G, k, l)
        assert len(certificate) == optimum
        assert set(certificate) in Cuts(G).source_sets(k, l)
