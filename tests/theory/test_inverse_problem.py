import random
from decimal import Decimal
from fractions import Fraction
from math import inf
from unittest.mock import patch

import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.theory import _inverse_problem
from tests import graphs
from tests.brute_force import Cuts, exact

DEMANDS = {"in": (1, 0), "out": (0, 1), "both": (1, 1)}


def demands(k, direction):
    return [k if wanted else 0 for wanted in DEMANDS[direction]]


def test_equals_enumeration(setup):
    for G, rng in graphs.small_cases(setup.cases(300)):
        graphs.rescale(G, rng.choice([int, lambda c: c / 4, lambda c: Fraction(c, 3)]))
        cuts, existing = Cuts(G), graphs.some_nodes(rng, G)
        direction = rng.choice(list(DEMANDS))
        options = {"direction": direction, "existing": existing}
        expected = {b: cuts.best_connectivity(b, **options) for b in range(len(G) + 2)}
        profile = setup(nxs.source_connectivity_profile, G, len(G) + 1, **options)
        assert {0: expected[0]} | profile == expected
        assert 0 not in profile

        budget = rng.randint(0, 3) % len(expected)
        for tree in (None, nxs.basic_tree(G), nx.path_graph(len(G))):
            k, sources = setup(
                nxs.maximum_source_connectivity, G, budget, tree=tree, **options
            )
            assert k == expected[budget]
            feasible = list(cuts.source_sets(*demands(k, direction), existing))
            assert sources in feasible
            assert len(sources) == len(feasible[0]) <= budget + len(existing)


@pytest.mark.parametrize(
    "convert", [lambda c: c * 10**50 + c % 5, lambda c: Decimal(c) / 8, lambda c: c / 7]
)
def test_exact_for_other_numbers(convert):
    for G, rng in graphs.small_cases(40):
        graphs.rescale(G, convert)
        budget = rng.randint(1, 2)
        best = Cuts(G).best_connectivity(budget, "both")
        k, sources = nxs.maximum_source_connectivity(G, budget)
        assert min(Cuts(G).connectivity(sources)) == best
        assert k == min(nxs.source_connectivity(G, sources))
        assert exact(k) <= best


def test_with_a_basic_tree_no_bisection_is_needed():
    """Every demand tried is a cut, or confirms one, however long the numbers are."""
    for seed in range(40):
        rng = random.Random(seed)
        G = graphs.lopsided(rng, 30)
        graphs.rescale(G, lambda c, rng=rng: (c * 1000 + rng.randrange(1000)) << 500)
        budget, tree = rng.randint(1, 3), nxs.basic_tree(G)
        expected, _ = nxs.maximum_source_connectivity(G, budget, direction="in")
        with patch.object(
            _inverse_problem, "locate_sources", wraps=_inverse_problem.locate_sources
        ) as spy:
            k, _ = nxs.maximum_source_connectivity(G, budget, direction="in", tree=tree)
        assert k == expected
        assert all(call.args[1][0][1] % 2**500 <= 1 for call in spy.call_args_list)


def test_zero_and_infinity():
    G = nx.empty_graph(3)
    assert nxs.maximum_source_connectivity(G, 2) == (0, set())
    assert nxs.maximum_source_connectivity(G, 10**30) == (inf, {0, 1, 2})
    assert nxs.maximum_source_connectivity(nx.Graph(), 0) == (inf, set())
    assert nxs.source_connectivity_profile(G, 0) == {}


@pytest.mark.parametrize("budget", [-1, 1.5, "2", None])
def test_bad_budget(budget):
    with pytest.raises(
        nx.NetworkXError, match=r"^budget must be a non-negative integer"
    ):
        nxs.maximum_source_connectivity(nx.path_graph(2), budget)
    with pytest.raises(nx.NetworkXError, match="max_budget must be"):
        nxs.source_connectivity_profile(nx.path_graph(2), budget)


def test_progress_bar(capsys):
    nxs.source_connectivity_profile(nx.path_graph(3), 4, progress=True)
    assert "4/4" in capsys.readouterr().err
