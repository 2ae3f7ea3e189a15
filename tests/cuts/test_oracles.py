import random
from functools import partial

import igraph
import networkx as nx
import pytest
from networkx.algorithms import flow

import nx_sourceloc as nxs
from nx_sourceloc.cuts._choice import make_oracle
from nx_sourceloc.cuts._network import IN, OUT
from tests import graphs
from tests.brute_force import Cuts, check_certificate, flow_network, subsets
from tests.effort import scaled
from tests.networks import network_of


def own_flow(G, s, t):
    """Ignores every optional part of the convention."""
    return flow.edmonds_karp(G, s, t)


def wrapped_flow(G, s, t, **kwargs):
    return flow.preflow_push(G, s, t, **kwargs)


NETWORKX_FLOWS = [
    flow.boykov_kolmogorov,
    flow.dinitz,
    flow.edmonds_karp,
    flow.preflow_push,
    flow.shortest_augmenting_path,
    own_flow,
    wrapped_flow,
    partial(flow.shortest_augmenting_path, two_phase=True),
]


@pytest.mark.parametrize("flow_func", [None, igraph.Graph.maxflow, *NETWORKX_FLOWS])
def test_returns_the_smallest_minimum_cut(flow_func):
    for G, rng in graphs.small_cases(60, largest=6):
        network, cuts = network_of(G, "capacity"), Cuts(G)
        oracle = make_oracle(network, flow_func)
        for _ in range(6):
            v, *sources = rng.sample(list(G), rng.randint(1, len(G)))
            direction, capacity = rng.choice([(IN, cuts.into), (OUT, cuts.out_of)])
            cutoff = min(rng.randint(1, 20), network.infinity)
            around = [X | {v} for X in subsets(set(G) - {v, *sources})]
            smallest = min(around, key=capacity)
            oracle.set_sources(network.mask(sources))
            cut = oracle.min_cut(v, cutoff, direction)
            if capacity(smallest) >= cutoff:
                assert cut is None
            else:
                assert (cut[0], set(cut[1])) == (capacity(smallest), smallest)


@pytest.mark.parametrize("unit", [1, 10**30])
@pytest.mark.thorough
def test_kernel_equals_networkx_where_flow_must_be_rerouted(unit):
    for seed in range(scaled(40)):
        rng = random.Random(seed)
        G = nx.gnm_random_graph(40, rng.randint(80, 300), seed, directed=True)
        for *_, data in G.edges(data=True):
            data["capacity"] = rng.randint(1, 20) * unit
        network = network_of(G, "capacity")
        oracle, sources = make_oracle(network, None), range(rng.randint(1, 6))
        oracle.add_sources(sources)
        for direction in (IN, OUT):
            H = flow_network(G, sources, reverse=direction == OUT)
            for v in range(35, 40):
                value, side = oracle.min_cut(v, network.infinity, direction)
                expected, (_, smallest) = nx.minimum_cut(H, "sources", v)
                assert (value, set(side)) == (expected, smallest)


@pytest.mark.parametrize("flow_func", NETWORKX_FLOWS)
@pytest.mark.thorough
def test_every_flow_function_finds_the_optimum(flow_func):
    for G, k, l, optimum in list(graphs.greedy_traps())[:40]:
        certificate = nxs.source_location_certificate(G, k, l, flow_func=flow_func)
        assert len(certificate) == optimum
        check_certificate(G, certificate, k, l)
        assert nxs.is_source_set(G, certificate, k, l, flow_func=flow_func)


@pytest.mark.parametrize("flow_func", NETWORKX_FLOWS)
def test_flow_functions_are_exact_on_long_numbers(flow_func):
    G = graphs.from_arcs(3, [(0, 1, 10**400), (1, 2, 10**400 + 1), (0, 1, 1)])
    assert nxs.source_connectivity(G, [0], flow_func=flow_func) == (10**400 + 1, 0)


def test_the_function_gets_the_keywords_that_it_names():
    calls = []

    def spy(G, s, t, capacity="capacity", residual=None, cutoff=None):
        calls.append((set(G.edges) <= set(residual.edges), cutoff))
        return flow.edmonds_karp(G, s, t, capacity, residual, cutoff=cutoff)

    assert len(nxs.minimum_source_location(nx.cycle_graph(6), 2, flow_func=spy)) == 1
    assert set(calls) == {(True, 2)}


def lazy_flow(G, s, t):
    return flow.edmonds_karp(G, s, t, cutoff=0)


@pytest.mark.parametrize(
    ("flow_func", "message"),
    [
        ("dinitz", "follow networkx's convention"),
        (lambda G: G, "follow networkx's convention"),
        (lambda G, s, t: 3, "flow_func returned int"),
        (lazy_flow, "did not return a maximum flow"),
    ],
)
def test_bad_flow_func(flow_func, message):
    with pytest.raises(nx.NetworkXError, match=message):
        nxs.minimum_source_location(nx.cycle_graph(4), 2, flow_func=flow_func)


def test_a_flow_that_stops_early_is_noticed_in_a_large_network():
    def one_unit_short(G, s, t, cutoff):
        return flow.edmonds_karp(G, s, t, cutoff=cutoff - 1)

    with pytest.raises(nx.NetworkXError, match="did not return a maximum flow"):
        nxs.is_source_set(nx.cycle_graph(99), [0], 2, flow_func=one_unit_short)


def test_igraph_refuses_what_doubles_cannot_hold():
    G = graphs.from_arcs(3, [(0, 1, 2**53 + 1), (1, 2, 2**53 + 1)])
    with pytest.raises(nx.NetworkXError, match="double precision"):
        nxs.source_connectivity(G, [0], flow_func=igraph.Graph.maxflow)
    assert nxs.minimum_source_location(G, 5, flow_func=igraph.Graph.maxflow) == {0}


def test_congestion_reports_stay_linear():
    handle = [(v + 1, v, 50) for v in range(50)]
    bristles = [arc for v in range(51, 101) for arc in [(v, 50, 1), (101, v, 1)]]
    network = network_of(graphs.from_arcs(102, handle + bristles), "capacity")
    oracle = make_oracle(network, None)
    oracle.add_sources([101])
    oracle.patience = 5
    assert oracle.min_cut(0, 50, IN) is None
    assert 50 in oracle.congested
    assert len(oracle.congested) <= 102
