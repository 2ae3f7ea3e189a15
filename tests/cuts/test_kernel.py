"""The compiled code where it is hardest pressed. CI runs this under sanitizers too."""

import random
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.cuts import _residual
from nx_sourceloc.cuts._choice import make_oracle
from nx_sourceloc.cuts._compiled import KernelOracle
from nx_sourceloc.cuts._failures import WHOLE_NODE
from nx_sourceloc.cuts._neighbors import Neighbors
from nx_sourceloc.cuts._network import IN, OUT
from tests import graphs
from tests.effort import scaled
from tests.networks import network_of

pytestmark = pytest.mark.filterwarnings("ignore:Every capacity is 0")

both_widths = pytest.mark.parametrize("unit", [1, 10**30], ids=["int64", "long"])


def broom(rng, handle, bristles, unit):
    """Many narrow paths from the last node share a long way to node 0."""
    n = handle + bristles + 1
    arcs = [(v + 1, v, rng.randint(4, 9) * bristles) for v in range(handle - 1)]
    for v in range(handle, n - 1):
        joint = rng.choice([handle - 1, handle - 2, rng.randrange(handle - 1, v)])
        arcs += [(n - 1, v, rng.randint(1, 5)), (v, joint, rng.randint(1, 9))]
        arcs += [(v, rng.randrange(handle, n - 1), rng.randint(0, 3))]
    return graphs.from_arcs(n, [(u, v, c * unit) for u, v, c in arcs])


def as_set(cut):
    return cut and (cut[0], set(cut[1]))


def oracles(G, limits=None):
    network = network_of(G, "capacity", limits)
    return KernelOracle(network), make_oracle(network, nx.flow.edmonds_karp)


@both_widths
def test_every_kind_of_query_equals_networkx(unit):
    for G, rng in graphs.small_cases(120, largest=12):
        graphs.rescale(G, lambda c: c * unit)
        limits = {v: c * unit for v, c in graphs.some_limits(rng, G).items()}
        kernel, peer = oracles(G, limits)
        network = kernel.network
        for _ in range(3):
            v, *sources = rng.sample(list(G), rng.randint(1, len(G)))
            kernel.set_sources(network.mask(sources))
            peer.set_sources(kernel.sources)
            cutoff = min(rng.randint(0, 20) * unit, network.infinity)
            query = v, cutoff, IN if network.is_balanced else rng.choice([IN, OUT])
            assert as_set(kernel.min_cut(*query)) == as_set(peer.min_cut(*query))
            cut, amounts = kernel.max_flow(*query)
            assert as_set(cut) == as_set(peer.max_flow(*query).cut)
            arrived = sum(x for (_, near), x in amounts.items() if near == v)
            assert arrived == (cut[0] if cut else cutoff)
            for far, near in amounts:
                failures = [(far, near)] * (near < network.n)
                failures += [(far, WHOLE_NODE)] * (v != far < network.n)
                for failure in failures:
                    expected = as_set(peer.min_cut_without(*query, *failure))
                    assert as_set(kernel.min_cut_without(*query, *failure)) == expected
            if network.limits is None and cutoff:
                drawn = [min(rng.randint(0, 9) * unit, cutoff) for _ in G]
                levels = np.array([drawn, drawn], network.capacities.dtype)
                levels[:, v] = cutoff
                expected = peer.rising_cut(*query, levels)
                assert as_set(kernel.rising_cut(*query, levels)) == as_set(expected)


@both_widths
def test_many_paths_along_one_corridor(unit):
    for seed in range(8):
        rng = random.Random(seed)
        G = broom(rng, 60, 40, unit)
        kernel, peer = oracles(G)
        kernel.add_sources([len(G) - 1])
        peer.add_sources([len(G) - 1])
        expected = as_set(peer.min_cut(0, kernel.network.infinity, IN))
        assert as_set(kernel.min_cut(0, expected[0] + 1, IN)) == expected
        assert kernel.min_cut(0, expected[0], IN) is None
        paths = nxs.source_flow(G, [len(G) - 1], 0).paths
        assert sum(amount for _, amount in paths) == expected[0]


@both_widths
@pytest.mark.parametrize("is_directed", [False, True])
@pytest.mark.sampled
def test_many_narrow_paths_through_a_few_hubs(unit, is_directed):
    rng, G = random.Random(0), nx.complete_bipartite_graph(4, 400)
    G = G.to_directed() if is_directed else G
    for *_, data in G.edges(data=True):
        data["capacity"] = rng.randint(1, 100) * unit
    kernel, peer = oracles(G)
    most = kernel.network.infinity
    for oracle in kernel, peer:
        oracle.add_sources([0])
    expected = as_set(peer.min_cut(1, most, IN))
    assert as_set(kernel.min_cut(1, most, IN)) == expected
    assert kernel.min_cut(1, expected[0], IN) is None
    assert sum(x for _, x in nxs.source_flow(G, [0], 1).paths) == expected[0]
    # One search for each path would read every hub hundreds of times.
    assert kernel.traffic.sum() < 100 * len(G)

    levels = np.full((2, len(G)), most, kernel.network.capacities.dtype)
    levels[:, 0] = 0
    levels[:, 9:12] = expected[0] // 2
    expected = as_set(peer.rising_cut(1, most, IN, levels))
    assert as_set(kernel.rising_cut(1, most, IN, levels)) == expected


@both_widths
def test_sources_that_rise_along_one_corridor(unit):
    for seed in range(8):
        rng = random.Random(seed)
        G = broom(rng, 60, 40, unit)
        kernel, peer = oracles(G)
        most = kernel.network.infinity
        levels = np.full((2, len(G)), most, kernel.network.capacities.dtype)
        levels[:, -1] = 0
        for v in rng.sample(range(60, 100), 12):
            levels[:, v] = rng.randint(1, 200) * unit
        expected = as_set(peer.rising_cut(0, most, IN, levels))
        assert as_set(kernel.rising_cut(0, most, IN, levels)) == expected


@both_widths
def test_wide_paths_from_a_far_source(unit):
    rng = random.Random(0)
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20)).to_directed()
    arcs = [(u, v, rng.randint(1, 100) * unit) for u, v in grid.edges]
    kernel, peer = oracles(graphs.from_arcs(400, arcs))
    kernel.add_sources(range(20))
    peer.add_sources(range(20))
    for v in (350, 368, 399):
        query = v, kernel.network.infinity, rng.choice([IN, OUT])
        assert as_set(kernel.min_cut(*query)) == as_set(peer.min_cut(*query))


@both_widths
@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a POSIX timer")
def test_an_interrupted_query_leaves_the_kernel_intact(unit):
    G = broom(random.Random(0), 3000, 3000, unit)
    kernel = KernelOracle(network_of(G, "capacity"))
    kernel.add_sources([len(G) - 1])
    query = 0, kernel.network.infinity, IN
    expected, places = as_set(kernel.min_cut(*query)), []
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        for delay in np.linspace(0.0005, 0.015, scaled(30)):
            with pytest.raises(KeyboardInterrupt) as caught:  # noqa: PT012
                signal.setitimer(signal.ITIMER_REAL, delay)
                while True:
                    kernel.min_cut(*query)
            places.append(str(caught.traceback[-1].path))
            assert as_set(kernel.min_cut(*query)) == expected
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert any("_kernel" in place for place in places)


@both_widths
def test_any_allocation_may_fail(unit):
    hooks = pytest.importorskip("_testcapi")
    G = broom(random.Random(0), 30, 12, unit)
    network = network_of(G, "capacity")
    query = 0, network.infinity, IN

    def ready():
        kernel = KernelOracle(network)
        kernel.add_sources([len(G) - 1])
        return kernel

    def fails(job, allocation):
        hooks.set_nomemory(allocation, allocation + 1)
        try:
            job()
        except (MemoryError, SystemError):  # NumPy sometimes loses the exception.
            return True
        finally:
            hooks.remove_mem_hooks()
        return False

    expected = as_set(ready().min_cut(*query))
    assert sum(fails(ready, allocation) for allocation in range(60)) >= 4
    failures = 0
    for allocation in [*range(60), *range(60, 3000, 7)]:
        kernel = ready()
        failures += fails(lambda k=kernel: k.max_flow(*query), allocation)
        assert as_set(kernel.min_cut(*query)) == expected
    assert failures > 20


@pytest.mark.parametrize("query", [(-1, 1, IN), (3, 1, IN), (0, 1, 2), (1, 1, IN)])
def test_bad_queries_are_refused(query):
    kernel = KernelOracle(network_of(nx.path_graph(3), None, 1))
    kernel.add_sources([1])
    with pytest.raises(ValueError, match="no cut around node"):
        kernel.min_cut(*query)


@pytest.mark.thorough
def test_threads_share_a_graph():
    G = graphs.lopsided(random.Random(0), 300)

    def solve(k):
        return nxs.minimum_source_location(G, k), list(nxs.basic_tree(G).edges)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve, range(8))) == list(map(solve, range(8)))


@pytest.mark.parametrize("unit", [1, 10**30])
def test_a_residual_flow_stays_maximum_through_changes(monkeypatch, unit):
    monkeypatch.setattr(_residual, "_FEW_SINKS", 2)
    for seed in range(25):
        G, rng = nx.gnm_random_graph(30, 90, seed, directed=True), random.Random(seed)
        nx.set_edge_attributes(
            G, {e: unit * rng.randint(1, 9) for e in G.edges}, "capacity"
        )
        network = network_of(G)
        arcs = network.arcs(IN)
        residual = _residual.Residual(KernelOracle, 30, arcs, network.infinity)
        balance = np.array([unit * rng.randint(-5, 2) for _ in G], object)
        residual.reset(arcs.capacities, balance, network.mask([0]))
        for v, x in enumerate(balance):
            G.add_edge(*(("root", v) if x > 0 else (v, "drain")), capacity=abs(x))
        G.add_edge("root", 0, capacity=10**6 * unit)
        for arc in rng.sample(range(90), 4):
            residual.settle()
            delivered = nx.maximum_flow_value(G, "root", "drain")
            assert residual.missing == -balance[balance < 0].sum() - delivered
            residual.add_capacity(arc, -arcs.capacities.item(arc))
            G.remove_edge(arcs.far[arc], arcs.near[arc])


@pytest.mark.parametrize("is_compiled", [True, False])
def test_joined_sets_and_their_rims_equal_networkx(monkeypatch, is_compiled):
    if not is_compiled:
        monkeypatch.setitem(sys.modules, "nx_sourceloc.cuts._joining", None)
    for seed in range(40):
        G, rng = nx.gnm_random_graph(20, 10 + seed, seed), random.Random(seed)
        first = np.cumsum([0, *(degree for _, degree in G.degree)])
        heads = np.array([v for u in G for v in G[u]], np.int32)
        seeds, inside = rng.sample(list(G), 2), rng.sample(list(G), 10)
        is_inside = np.isin(np.arange(20), inside)
        nodes, rim = Neighbors(first, heads).joined(np.array(seeds), is_inside)
        H = G.subgraph([*seeds, *inside])
        expected = set().union(*(nx.node_connected_component(H, v) for v in seeds))
        assert sorted(nodes) == sorted(expected)
        assert sorted(rim) == sorted(nx.node_boundary(G, expected))
