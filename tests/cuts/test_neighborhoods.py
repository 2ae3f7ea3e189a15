"""Outside solvers see only the neighborhood of a query, and still find every cut."""

import random
from functools import partial

import igraph
import networkx as nx
import pytest
from networkx.algorithms.flow import edmonds_karp, preflow_push

import nx_sourceloc as nxs
from nx_sourceloc.cuts._choice import make_oracle
from nx_sourceloc.cuts._neighborhood import ArcLists
from nx_sourceloc.cuts._network import IN, OUT
from tests import graphs
from tests.brute_force import Cuts, check_certificate, subsets
from tests.effort import scaled
from tests.networks import network_of

SOLVERS = [None, igraph.Graph.maxflow, edmonds_karp, preflow_push]


def funnel(rng, n):
    """A band whose nearest sources offer much, of which little gets through."""
    pairs = [(u, v) for u in range(n) for v in range(n) if 0 < abs(u - v) <= 2]
    widths = [0, 1, 1, 2, 3, 20]
    return graphs.from_arcs(n, [(u, v, rng.choice(widths)) for u, v in pairs])


@pytest.mark.parametrize("flow_func", SOLVERS)
def test_cuts_equal_enumeration_where_the_neighborhood_must_grow(flow_func):
    most_solves = 0
    for seed in range(12):
        rng = random.Random(seed)
        G = funnel(rng, 12)
        network, cuts = network_of(G, "capacity"), Cuts(G)
        oracle = make_oracle(network, flow_func)
        sizes = []
        if flow_func:
            oracle._solver = partial(noting, sizes, oracle._solver)
        for v in G:
            sources = rng.sample(sorted(set(G) - {v}), 3)
            direction, capacity = rng.choice([(IN, cuts.into), (OUT, cuts.out_of)])
            around = [X | {v} for X in subsets(set(G) - {v, *sources})]
            smallest = min(around, key=capacity)
            oracle.set_sources(network.mask(sources))
            assert oracle.min_cut(v, capacity(smallest), direction) is None
            sizes.clear()
            value, side = oracle.min_cut(v, capacity(smallest) + 1, direction)
            assert (value, set(side)) == (capacity(smallest), smallest)
            most_solves = max(most_solves, len(sizes))
    assert flow_func is None or most_solves >= 2


def noting(sizes, solver, origin, *arguments):
    sizes.append(origin)
    return solver(origin, *arguments)


@pytest.mark.parametrize("flow_func", SOLVERS[1:])
@pytest.mark.parametrize("seed", range(scaled(3)))
@pytest.mark.thorough
def test_large_graphs_get_the_results_of_the_kernel(flow_func, seed):
    G = funnel(random.Random(seed), 80)
    certificate = nxs.source_location_certificate(G, 4, 3, flow_func=flow_func)
    check_certificate(G, certificate, 4, 3)
    assert nxs.is_source_set(G, certificate, 4, 3)
    assert nxs.solid_partition(G, 0, flow_func=flow_func) == nxs.solid_partition(G, 0)
    tree = nxs.basic_tree(G, flow_func=flow_func)
    for part in nxs.solid_partition(G, 40):
        assert nx.is_connected(tree.subgraph(part))
    for needs in [
        {"node_capacity": 3, "survive": "node"},
        {"survive": "edge"},
        {"load": 1, "supply": 7, "survive": "edge"},
    ]:
        ask = partial(nxs.source_report, G, range(0, 80, 9), 2, **needs)
        flows = [
            {v: row.inflow for v, row in ask(flow_func=solver).items()}
            for solver in (flow_func, None)
        ]
        assert flows[0] == flows[1]


def one_way_grid(side):
    rng = random.Random(0)
    G = nx.DiGraph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)))
    nx.set_edge_attributes(G, {e: rng.randint(1, 9) for e in G.edges}, "capacity")
    return G


def wheel(side):
    return nx.wheel_graph(side * side)


def check(G, **options):
    return nxs.source_report(G, list(G)[::7], 2, **options)


@pytest.mark.parametrize(
    ("make", "call"),
    [
        (one_way_grid, partial(nxs.minimum_source_location, k=9)),
        (wheel, partial(nxs.minimum_source_location, k=3)),
        (one_way_grid, nxs.basic_tree),
        (one_way_grid, partial(check, node_capacity=3)),
        (one_way_grid, partial(check, survive="edge")),
        (one_way_grid, partial(check, survive="node")),
        (one_way_grid, partial(check, load=1, survive="edge")),
    ],
)
@pytest.mark.thorough
def test_the_arcs_that_are_read_grow_with_the_network(monkeypatch, make, call):
    def counting(self, near):
        for arc in at(self, near):
            reads[-1] += 1
            yield arc

    at, reads = ArcLists.at, []
    monkeypatch.setattr(ArcLists, "at", counting)
    for side in 10, 30:
        reads.append(0)
        call(make(side), backend="igraph")
    assert 0 < reads[1] < 27 * reads[0]  # Nine times the nodes, and 81 if quadratic.
