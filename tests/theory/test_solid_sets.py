"""All solid sets at once, and the basic tree of the network's own edges."""

import math
import random
from itertools import combinations

import igraph
import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.algorithms import _solid
from nx_sourceloc.cuts._compiled import KernelOracle
from nx_sourceloc.theory import _solid_sets
from tests import graphs
from tests.brute_force import Cuts, arcs_of, exact, is_basic, maximal
from tests.effort import scaled
from tests.spies import record

pytestmark = pytest.mark.filterwarnings("ignore:Every capacity is 0")

DIRECTIONS = ["in", "out", "both"]


def capacity_of(G, X, direction):
    arcs = list(arcs_of(G))
    into = sum(c for u, v, c in arcs if u not in X and v in X)
    out_of = sum(c for u, v, c in arcs if u in X and v not in X)
    return {"in": into, "out": out_of, "both": min(into, out_of)}[direction]


def all_parts(G, direction="both"):
    partitions = (nxs.solid_partition(G, s, direction=direction) for s in G)
    return {frozenset(X) for parts in partitions for X in parts if len(X) > 1}


@pytest.mark.parametrize("many", [0, 99])
def test_equals_enumeration(monkeypatch, setup, many):
    monkeypatch.setattr(_solid_sets, "_MANY_CHILDREN", many)
    for G, _ in graphs.small_cases(setup.cases(120), seed=many):
        cuts = Cuts(G)
        for direction in DIRECTIONS:
            solid = cuts.solid_sets(direction)
            parts = (maximal(X for X in solid if s not in X) for s in G)
            sets = setup(nxs.solid_sets, G, direction=direction)
            assert set(sets) == {X for X in set().union(*parts) if len(X) > 1}
            assert list(sets.values()) == sorted(sets.values())
            for X, capacity in sets.items():
                assert math.isclose(exact(capacity), capacity_of(G, X, direction))


def larger_graphs(seed):
    rng = random.Random(seed)
    yield graphs.lopsided(rng, 45)
    yield graphs.uneven_path(rng, 40)
    yield graphs.star(25, 3, decoys=seed % 2)
    shapes = [
        nx.ring_of_cliques(3, 20),
        nx.grid_2d_graph(7, 7),
        nx.barabasi_albert_graph(50, 1 + seed % 2, seed),
        nx.gnm_random_graph(50, 110, seed, directed=True),
    ]
    for shape in shapes:
        for G in shape, shape.to_directed():
            for *_, data in G.edges(data=True):
                data["capacity"] = rng.choice([1, 2, 3, 5, 9, 40, 40])
            yield G


@pytest.mark.parametrize("seed", range(scaled(3)))
def test_equals_one_partition_for_each_node(seed):
    for G in larger_graphs(seed):
        for direction in DIRECTIONS:
            sets = nxs.solid_sets(G, direction=direction)
            assert set(sets) == all_parts(G, direction)
            assert len(sets) <= 2 * (len(G) - 1)
            assert all(sets[X] == capacity_of(G, X, direction) for X in sets)


def widths_of(G):
    widths = {}
    for u, v, capacity in arcs_of(G):
        if capacity and u != v:
            widths[frozenset([u, v])] = widths.get(frozenset([u, v]), 0) + capacity
    return widths


@pytest.mark.parametrize("seed", range(scaled(3)))
def test_the_tree_is_a_maximum_spanning_tree_of_the_papers_weights(seed):
    """Ties go to the network's own edges, and then to the wider ones."""
    for G in larger_graphs(seed):
        parts, widths = all_parts(G), widths_of(G)
        pairs = nx.Graph()
        for u, v in combinations(G, 2):
            width = widths.get(frozenset([u, v]), 0)
            together = sum(u in X and v in X for X in parts)
            pairs.add_edge(u, v, weight=10**12 * together + 10**6 * bool(width) + width)
        tree = nxs.basic_tree(G)
        assert is_basic(tree, parts)
        weight = sum(pairs.edges[edge]["weight"] for edge in tree.edges)
        best = nx.maximum_spanning_tree(pairs)
        assert weight == sum(x for *_, x in best.edges(data="weight"))


def test_a_triangle_beside_a_lone_node_is_no_forest():
    G = nx.Graph()
    G.add_weighted_edges_from([(1, 2, 9), (2, 3, 8), (1, 3, 1)], "capacity")
    G.add_node(0)
    tree = nxs.basic_tree(G)
    assert nx.is_tree(tree)
    assert tree.has_edge(1, 2)
    assert tree.has_edge(2, 3)


def test_too_many_nodes(monkeypatch):
    G = graphs.star(30, 3)
    G.add_edge(1, 2, capacity=1)
    sets = nxs.solid_sets(G)
    size = sum(map(len, sets))
    monkeypatch.setattr(_solid, "_MOST_SETS_A_NODE", 0)
    monkeypatch.setattr(_solid, "_MOST_NODES_IN_A_RESULT", size)
    assert nxs.solid_sets(G) == sets
    monkeypatch.setattr(_solid, "_MOST_NODES_IN_A_RESULT", size - 1)
    with pytest.raises(nx.NetworkXError, match=f"over {size - 1} nodes.*basic_tree"):
        nxs.solid_sets(G)
    monkeypatch.setattr(_solid, "_MOST_NODES_FOR_A_TREE", 99)
    assert is_basic(nxs.basic_tree(G), sets)


def test_the_nodes_of_a_tree_keep_their_attributes():
    G = nx.karate_club_graph()
    tree = nxs.basic_tree(G, capacity="weight")
    assert all(G.has_edge(*edge) for edge in tree.edges)
    assert dict(tree.nodes(data=True)) == dict(G.nodes(data=True))
    tree.nodes[0]["club"] = None
    assert G.nodes[0]["club"] == "Mr. Hi"
    g = igraph.Graph.from_networkx(G)
    assert nxs.basic_tree(g, capacity="weight").vs["club"] == g.vs["club"]


def test_no_sets_and_a_progress_bar(capsys):
    assert nxs.solid_sets(nx.Graph()) == nxs.solid_sets(nx.empty_graph(1)) == {}
    assert nxs.solid_sets(nx.complete_graph(5), progress=True) == {}
    assert "4/4" in capsys.readouterr().err


def test_nested_sets_take_a_few_queries_for_each_node(monkeypatch):
    """Each stretch of this wheel from its wide end is solid, if it is long enough."""
    n = 700
    G = nx.wheel_graph(n)
    nx.set_edge_attributes(G, {e: 1 + min(e) for e in G.edges}, "capacity")
    queries = record(monkeypatch, KernelOracle, "admit")
    sets = nxs.solid_sets(G)
    assert len(sets) > n // 3
    assert all(
        nx.cut_size(G, x, weight="capacity") == sets[x] for x in list(sets)[::50]
    )
    assert n <= len(queries) < 4 * n
