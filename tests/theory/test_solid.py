import random
from unittest.mock import Mock

import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.cuts import _steering
from nx_sourceloc.cuts._choice import make_oracle
from nx_sourceloc.theory import _basic_tree, _fewest_sources
from tests import graphs
from tests.brute_force import Cuts, check_certificate, is_basic, maximal
from tests.effort import scaled
from tests.networks import network_of
from tests.paper import Paper

pytestmark = pytest.mark.filterwarnings("ignore:Every capacity is 0")

DIRECTIONS = ["in", "out", "both"]


def as_networkx(tree):
    return tree if isinstance(tree, nx.Graph) else tree.to_networkx()


def as_family(parts):
    family = set(map(frozenset, parts))
    assert len(family) == len(parts)
    return family


@pytest.fixture
def no_repair(monkeypatch):
    monkeypatch.setattr(
        _fewest_sources, "_repair", Mock(side_effect=AssertionError("repair"))
    )


def test_partition_equals_enumeration(setup):
    for G, rng in graphs.small_cases(setup.cases(400)):
        cuts, s = Cuts(G), rng.choice(list(G))
        for direction in DIRECTIONS:
            parts = setup(nxs.solid_partition, G, s, direction=direction)
            solid = cuts.solid_sets(direction)
            assert as_family(parts) == maximal(Z for Z in solid if s not in Z)


@pytest.mark.usefixtures("no_repair")
def test_every_solid_set_is_connected_in_the_tree(setup):
    for G, rng in graphs.small_cases(setup.cases(500)):
        tree, cuts = setup(nxs.basic_tree, G), Cuts(G)
        assert set(as_networkx(tree)) == set(G)
        assert is_basic(as_networkx(tree), cuts.solid_sets())
        for _ in range(2):
            (k, l), existing = graphs.some_demands(rng), graphs.some_nodes(rng, G)
            options = {"existing": existing, "tree": tree}
            sources = setup(nxs.minimum_source_location, G, k, l, **options)
            assert len(sources) == cuts.optimum(k, l, existing)
            assert sources in cuts.source_sets(k, l, existing)


@pytest.mark.usefixtures("no_repair")
@pytest.mark.thorough
def test_greedy_traps_with_their_tree():
    for G, k, l, optimum in graphs.greedy_traps():
        certificate = nxs.source_location_certificate(G, k, l, tree=nxs.basic_tree(G))
        assert len(certificate) == optimum
        check_certificate(G, certificate, k, l)


@pytest.mark.parametrize("make", [graphs.lopsided, graphs.uneven_path])
@pytest.mark.parametrize("patience", [2, 256])
@pytest.mark.thorough
def test_tree_fits_all_partitions_of_larger_graphs(monkeypatch, patience, make):
    """By the paper's Theorem 3.6, that makes it basic."""
    monkeypatch.setattr(_steering, "usual_traffic", lambda network: patience)
    for seed in range(scaled(40)):
        G = make(random.Random(seed), 30)
        parts = [Z for s in G for Z in nxs.solid_partition(G, s) if len(Z) > 1]
        assert is_basic(nxs.basic_tree(G), set(map(frozenset, parts)))


@pytest.mark.usefixtures("no_repair")
@pytest.mark.parametrize(("seed", "n"), [(0, 15), (1, 16), (2, 20)])
@pytest.mark.sampled
@pytest.mark.thorough
def test_agrees_with_the_papers_steps(seed, n):
    G = graphs.lopsided(random.Random(seed), n)
    paper, tree = Paper(G), nxs.basic_tree(G)
    papers_tree, hyperedges = paper.basic_tree()
    assert hyperedges == {frozenset(Z) for s in G for Z in nxs.solid_partition(G, s)}
    assert is_basic(tree, hyperedges)
    for direction in ["in", "out"]:
        parts = nxs.solid_partition(G, 0, direction=direction)
        assert as_family(parts) == paper.partition(0, direction)
    for k, l in [(2, 0), (0, 4), (4, 2), (6, 6), (11, 3)]:
        expected = len(paper.sources(papers_tree, k, l))
        for either in (tree, papers_tree):
            assert len(nxs.minimum_source_location(G, k, l, tree=either)) == expected


def with_chords(rng, G, count):
    for _ in range(count):
        u = rng.randrange(len(G) - 3)
        G.add_edge(
            *rng.sample([u, u + rng.randint(2, 3)], 2), capacity=rng.randint(1, 60)
        )
    return G


@pytest.mark.parametrize(("large_part", "unit"), [(3, 1), (32, 10**30)])
@pytest.mark.thorough
def test_trees_of_a_few_hundred_nodes(monkeypatch, large_part, unit):
    monkeypatch.setattr(_basic_tree, "_LARGE_PART", large_part)
    rng = random.Random(f"{large_part} {unit}")
    roads = nx.random_geometric_graph(200, 0.09, seed=rng).to_directed()
    for *_, data in roads.edges(data=True):
        data["capacity"] = rng.choice([6, 9, 18, 24, 9999])
    path = with_chords(rng, graphs.uneven_path(rng, 200), 60)
    for G in (roads, path, graphs.lopsided(rng, 200)):
        graphs.rescale(G, lambda c: c * unit)
        parts = {
            frozenset(Z) for s in G for Z in nxs.solid_partition(G, s) if len(Z) > 1
        }
        assert is_basic(nxs.basic_tree(G), parts)


@pytest.mark.thorough
def test_a_tree_that_is_not_basic_still_gives_the_optimum():
    for seed, (G, k, l, optimum) in enumerate(graphs.greedy_traps()):
        tree = nx.random_labeled_tree(len(G), seed=seed)
        certificate = nxs.source_location_certificate(G, k, l, tree=tree)
        assert len(certificate) == optimum
        check_certificate(G, certificate, k, l)
        assert set(certificate) in Cuts(G).source_sets(k, l)


def test_nesting_deeper_than_the_recursion_limit():
    """Every stretch of this path is solid, so the path is the only basic tree."""
    n = 1100
    arcs = [(v, v + 1, v + 1) for v in range(n - 1)]
    arcs += [(v + 1, v, n - v) for v in range(n - 1)]
    tree = nxs.basic_tree(graphs.from_arcs(n, arcs))
    assert nx.utils.edges_equal(tree.edges, nx.path_graph(n).edges)


def test_no_nodes():
    tree = nxs.basic_tree(nx.DiGraph())
    assert len(tree) == 0
    assert nxs.minimum_source_location(nx.DiGraph(), 1, tree=tree) == set()


@pytest.mark.parametrize(
    ("tree", "message"),
    [
        (nx.path_graph(3), "it has 3 nodes and G has 4"),
        (nx.path_graph([0, 1, 2, 7]), "Node 7 in tree is not in the graph"),
        (nx.cycle_graph(4), "it has 4 edges on 4 nodes"),
        (nx.Graph([(0, 1), (1, 2), (3, 3)]), "not connected"),
        (nx.DiGraph([(0, 1), (1, 0), (2, 3)]), "not connected"),
        ([(0, 1), (1, 2), (2, 3)], "tree must be a networkx graph"),
    ],
)
def test_not_a_spanning_tree(tree, message):
    with pytest.raises(nx.NetworkXError, match=message):
        nxs.minimum_source_location(nx.path_graph(4), 1, tree=tree)


def test_bad_partition_arguments():
    with pytest.raises(nx.NodeNotFound, match="Node 9 in s"):
        nxs.solid_partition(nx.path_graph(3), 9)
    with pytest.raises(nx.NetworkXError, match="'in', 'out' or 'both', got 'all'"):
        nxs.solid_partition(nx.path_graph(3), 0, direction="all")


def test_progress_bar(capsys):
    nxs.basic_tree(nx.barbell_graph(3, 0))
    assert capsys.readouterr() == ("", "")
    nxs.basic_tree(nx.barbell_graph(3, 0), progress=True)
    assert "5/5" in capsys.readouterr().err


def test_each_branch_leaves_the_levels_as_it_found_them():
    """Stale levels never spoil the tree, but they make later searches longer."""
    for seed in range(10):
        G = graphs.uneven_path(random.Random(seed), 40)
        builder = _basic_tree._Builder(make_oracle(network_of(G, "capacity"), None))
        hang, at_each_node = builder._hang, []

        def spy(*arguments, builder=builder, hang=hang, log=at_each_node):
            log.append(builder._levels.tolist())
            return hang(*arguments)

        builder._hang = spy
        assert len(list(builder.edges())) == 39
        assert builder._levels.tolist() == at_each_node[0] != at_each_node[-1]


@pytest.mark.parametrize(
    ("shape", "seeds"),
    [(nx.ring_of_cliques(6, 3), range(40)), (nx.path_graph(7), [424, 1348])],
)
def test_trees_where_many_parts_are_about_as_weak_as_the_weakest(shape, seeds):
    """On the paths, a crossing set has the least capacity and holds the next level."""
    for seed in seeds:
        rng, G = random.Random(seed), shape.to_directed()
        for *_, data in G.edges(data=True):
            data["capacity"] = rng.randint(1, 4)
        parts = {frozenset(Z) for s in G for Z in nxs.solid_partition(G, s)}
        assert is_basic(nxs.basic_tree(G), parts)
