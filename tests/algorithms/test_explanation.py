import pickle
import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from math import inf

import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.cuts import _steering
from nx_sourceloc.cuts._decomposition import paths_of
from tests import graphs
from tests.brute_force import LimitedCuts, arcs_of, exact, split_flow, subsets, total
from tests.effort import scaled

pytestmark = pytest.mark.filterwarnings("ignore:Every capacity is 0")

NUMBERS = [int, lambda c: c / 4, lambda c: Fraction(c, 3)]


def cases(count, largest=7):
    for G, rng in graphs.small_cases(count, largest):
        graphs.rescale(G, rng.choice(NUMBERS))
        sources = set(rng.sample(list(G), min(len(G), rng.choice([0, 1, 1, 2, 3]))))
        yield G, rng, sources, graphs.some_limits(rng, G)


def test_local_connectivity_equals_networkx_flows(setup):
    for G, rng, sources, limits in cases(setup.cases(200)):
        into, out_of = (
            {v: split_flow(G, sources, v, limits, reverse) for v in G}
            for reverse in (False, True)
        )
        both = {v: min(into[v], out_of[v]) for v in G}
        for direction, flows in [("in", into), ("out", out_of), ("both", both)]:
            nodes = rng.choice([None, rng.sample(list(G), len(G) // 2)])
            cutoff = rng.choice([None, None, 0, 2.5, 4, 1000, inf])
            options = {
                "direction": direction,
                "cutoff": cutoff,
                "node_capacity": limits,
            }
            result = setup(nxs.local_source_connectivity, G, sources, nodes, **options)
            assert list(result) == list(G if nodes is None else nodes)
            assert result == {v: min(flows[v], exact(cutoff)) for v in result}


@pytest.mark.parametrize("patience", [1, 256])
@pytest.mark.parametrize("unit", [1, 10**30])
@pytest.mark.thorough
def test_local_connectivity_of_larger_graphs(monkeypatch, patience, unit):
    monkeypatch.setattr(_steering, "usual_traffic", lambda network: patience)
    for seed in range(scaled(3)):
        rng = random.Random(seed)
        G = graphs.lopsided(rng, 30)
        graphs.rescale(G, lambda c: c * unit)
        sources = rng.sample(list(G), rng.randint(1, 4))
        expected = {v: split_flow(G, sources, v, {}) for v in G}
        assert nxs.local_source_connectivity(G, sources) == expected


def check_paths(G, sources, node, limits, paths):
    """Check paths that run from the sources to the node."""
    on_arcs, at_nodes = Counter(), Counter()
    for nodes, amount in paths:
        assert nodes[0] in sources
        assert nodes[-1] == node
        assert len(set(nodes)) == len(nodes)
        assert amount > 0
        on_arcs.update(dict.fromkeys(pairwise(nodes), exact(amount)))
        at_nodes.update(dict.fromkeys(nodes[:-1], exact(amount)))
    for ends, amount in on_arcs.items():
        assert amount <= total(c for u, v, c in arcs_of(G) if (u, v) == ends)
        assert G.is_directed() or ends[::-1] not in on_arcs or amount == inf
    assert all(amount <= exact(limits.get(v)) for v, amount in at_nodes.items())


def test_flows_pass_an_independent_check(setup):
    cuts_seen = 0
    for G, rng, sources, limits in cases(setup.cases(600)):
        node, direction = rng.choice(list(G)), rng.choice(["in", "out"])
        cutoff = rng.choice([None, None, None, 0, 1.25, 4, 1000, inf])
        options = {"direction": direction, "cutoff": cutoff, "node_capacity": limits}
        flow = setup(nxs.source_flow, G, sources, node, **options)
        step = 1 if direction == "in" else -1
        most = split_flow(G, sources, node, limits, direction == "out")
        assert flow.value == min(most, exact(cutoff))
        amounts = [amount for _, amount in flow.paths]
        assert amounts == sorted(amounts, reverse=True)
        assert total(amounts) == flow.value
        H = G.reverse() if G.is_directed() and direction == "out" else G
        check_paths(H, sources, node, limits, [(p[::step], x) for p, x in flow.paths])
        if most >= exact(cutoff):
            assert flow.cut_edges == flow.cut_nodes == set()
            continue

        cuts_seen += 1
        around = [X | {node} for X in subsets(set(G) - sources - {node})]
        side = min(around, key=LimitedCuts(H, limits).into)
        assert side.isdisjoint(flow.cut_nodes)
        rim = {}
        for number, edge in enumerate(G.edges):
            for u, v in [edge[:2]] if G.is_directed() else [edge[:2], edge[1::-1]]:
                far, near = (u, v)[::step]
                capacity = exact(G.edges[edge]["capacity"])
                if capacity and near in side and far not in side | flow.cut_nodes:
                    name = number if setup.library == "igraph" else (u, v, *edge[2:])
                    rim[name] = capacity
        assert flow.cut_edges == rim.keys()
        assert total([*rim.values(), *map(limits.get, flow.cut_nodes)]) == most
    assert cuts_seen > setup.cases(600) / 5


@pytest.mark.parametrize("flow_func", [None, nx.flow.preflow_push, nx.flow.dinitz])
def test_paths_where_flow_is_rerouted(flow_func):
    for seed in range(15):
        rng = random.Random(seed)
        G = nx.gnm_random_graph(30, 150, seed, directed=seed % 2)
        nx.set_edge_attributes(G, {e: rng.randint(1, 9) for e in G.edges}, "capacity")
        flow = nxs.source_flow(G, [0, 1], 29, flow_func=flow_func)
        assert sum(x for _, x in flow.paths) == split_flow(G, [0, 1], 29, {})
        check_paths(G, [0, 1], 29, {}, flow.paths)


def test_flow_is_a_named_tuple_that_pickles():
    flow = nxs.source_flow(nx.path_graph(3), [0], 2)
    assert flow == (1, [([0, 1, 2], 1)], {(1, 2)}, set())
    assert pickle.loads(pickle.dumps(flow)) == flow


def test_stand_ins_equal_enumeration(setup):
    found = 0
    for G, rng, _, limits in cases(setup.cases(500)):
        k, l = (d if d == inf else d / 2 for d in graphs.some_demands(rng))
        feasible = list(LimitedCuts(G, limits).source_sets(k, l))
        sources = rng.choice(feasible[: rng.choice([2, 20])])
        expected = {
            r: {u for u in G if u not in sources and sources - {r} | {u} in feasible}
            for r in sources
            if sources - {r} not in feasible
        }
        result = setup(nxs.source_alternatives, G, sources, k, l, node_capacity=limits)
        assert result == expected
        found += any(result.values())
    assert found > setup.cases(500) / 10


def test_stand_ins_whose_witnesses_overlap():
    assert nxs.source_alternatives(graphs.star(40, 5), range(1, 6), 5) == {
        leaf: {0, *range(6, 41)} for leaf in range(1, 6)
    }


def test_refusals():
    G = graphs.from_arcs(3, [(0, 1, 5), (1, 2, 2)])
    with pytest.raises(nx.NetworkXError, match=r"1 node cannot .* receive at most 2,"):
        nxs.source_alternatives(G, [0], 3)
    with pytest.raises(nx.NetworkXError, match="'in' or 'out', got 'both'"):
        nxs.source_flow(G, [0], 2, direction="both")
    with pytest.raises(nx.NodeNotFound, match="7 in node"):
        nxs.source_flow(G, [0], 7)
    for function, node in [(nxs.source_flow, 2), (nxs.local_source_connectivity, [2])]:
        with pytest.raises(nx.NetworkXError, match="cutoff must not be negative"):
            function(G, [0], node, cutoff=-1)


def test_a_flow_with_cycles_is_split_into_simple_paths():
    """Random walks to node 0 make a flow that runs in circles and shares stretches."""
    for seed in range(200):
        rng, amounts, value = random.Random(seed), Counter(), 0
        for _ in range(6):
            walk = [9, *(rng.randint(1, 8) for _ in range(rng.randint(0, 9))), 0]
            amount = rng.randint(1, 5) * 10 ** rng.choice([0, 30])
            value += amount
            amounts.update({x: 0 for x in pairwise(walk) if x[0] != x[1]})
            for arc in filter(amounts.__contains__, pairwise(walk)):
                amounts[arc] += amount
        is_source = memoryview(bytes(v == 9 for v in range(10)))
        for nodes, amount in paths_of(dict(amounts), is_source, 0, value):
            path = nodes.tolist()
            assert (path[0], path[-1], len(set(path))) == (9, 0, len(path))
            amounts.subtract(dict.fromkeys(pairwise(path), amount))
            value -= amount
        assert value == 0 <= min(amounts.values())
