import random
from functools import cache
from itertools import product

import networkx as nx
import pytest

import nx_sourceloc as nxs
from tests.brute_force import is_basic, subsets

FUNCTIONS = [nxs.hypergraph_basic_tree, nxs.hypergraph_transversal]


@cache
def all_trees(n):
    codes = product(range(n), repeat=n - 2)
    return [list(nx.from_prufer_sequence(list(code)).edges) for code in codes]


def has_basic_tree(hyperedges, n):
    return any(
        all(sum(u in Z and v in Z for u, v in tree) == len(Z) - 1 for Z in hyperedges)
        for tree in all_trees(n)
    )


def check_results(hyperedges):
    tree = nxs.hypergraph_basic_tree(hyperedges)
    assert set(tree) == set().union(*hyperedges)
    assert is_basic(tree, hyperedges)
    chosen = nxs.hypergraph_transversal(hyperedges)
    assert all(Z & chosen.keys() for Z in hyperedges)
    assert all(v in Z and Z in hyperedges for v, Z in chosen.items())
    assert len(set().union(*chosen.values())) == sum(map(len, chosen.values()))
    return chosen


@pytest.mark.thorough
def test_equals_enumeration():
    refusals = 0
    for seed in range(400):
        rng = random.Random(seed)
        sizes = [rng.choice([1, 2, 2, 3, 4]) for _ in range(rng.randint(1, 7))]
        hyperedges = [set(rng.sample(range(6), size)) for size in sizes]
        # Unused nodes can hang anywhere, so they make no difference.
        if has_basic_tree(hyperedges, 6):
            hitting = (X for X in subsets(range(6)) if all(X & Z for Z in hyperedges))
            assert len(check_results(hyperedges)) == len(next(hitting))
            continue
        refusals += 1
        for function in FUNCTIONS:
            with pytest.raises(nx.NetworkXError, match="no subtree hypergraph"):
                function(hyperedges)
    assert 40 < refusals < 360


@pytest.mark.parametrize("seed", range(20))
def test_subtrees_of_a_hidden_tree(seed):
    rng, tree = random.Random(seed), nx.random_labeled_tree(60, seed=seed)
    ends = [rng.sample(range(60), 2) for _ in range(15)]
    paths = [set(nx.shortest_path(tree, *pair)) for pair in ends]
    balls = [set(nx.ego_graph(tree, v, rng.randint(0, 3))) for v, _ in ends]
    assert check_results(paths + balls)


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    ("hyperedges", "message"),
    [
        (nx.cycle_graph(3).edges, "no subtree hypergraph"),
        (nx.cycle_graph(4).edges, "no subtree hypergraph"),
        ([{1}, set()], "Hyperedge 1 is empty"),
        ([1, 2], "Hyperedge 0 must be a collection of hashable nodes, got 1"),
        ([[[1]]], "hashable nodes"),
        ([[None]], "None cannot be a node"),
        (3, "must be iterable"),
    ],
)
def test_refusals(function, hyperedges, message):
    with pytest.raises(nx.NetworkXError, match=message):
        function(hyperedges)


def test_iterators_repeats_and_nothing():
    assert nxs.hypergraph_transversal(iter([iter("aab")])) == {"a": {"a", "b"}}
    assert nxs.hypergraph_transversal([]) == {}
    assert len(nxs.hypergraph_basic_tree([])) == 0
