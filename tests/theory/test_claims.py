"""What the docstrings of the paper's functions say, and the calls that they invite."""

import io

import igraph
import networkx as nx
import pytest

import nx_sourceloc as nxs
from tests import graphs
from tests.brute_force import subsets
from tests.effort import scaled
from tests.judge import IN, MAY_ASK_IN_VAIN, OUT, Judge


@MAY_ASK_IN_VAIN
def test_a_set_needs_a_source_in_the_direction_of_its_capacity():
    count = 0
    for G, _ in graphs.small_cases(scaled(150), 6, "claims"):
        judge = Judge(G)
        for direction, name, way in ("in", "k", IN), ("out", "l", OUT):
            for nodes, capacity in nxs.solid_sets(G, direction=direction).items():
                assert capacity == judge.cut(nodes, way)
                others = set(G) - nodes
                assert not nxs.is_source_set(G, others, **{name: capacity + 1})
                count += 1
        for nodes, capacity in nxs.solid_sets(G).items():
            assert capacity == min(judge.cut(nodes, IN), judge.cut(nodes, OUT))
    assert count > scaled(60)


def test_the_default_capacity_may_be_that_of_the_other_direction():
    G = nx.DiGraph([("s", "a"), ("a", "b"), ("b", "a")])
    nx.set_edge_attributes(G, 5, "capacity")
    assert nxs.solid_sets(G)[frozenset("ab")] == 0
    assert nxs.is_source_set(G, ["s"], 5)


def test_in_a_digraph_the_sets_are_only_the_maximal_ones():
    G = nx.DiGraph()
    G.add_edges_from(((0, leaf) for leaf in range(1, 7)), capacity=3)
    G.add_edges_from(((leaf, 0) for leaf in range(1, 7)), capacity=1)
    assert all(nodes & {1, 2} for nodes in nxs.solid_sets(G, direction="in"))
    assert not nxs.is_source_set(G, [1, 2], 3)


@MAY_ASK_IN_VAIN
def test_a_quick_tree_is_basic(setup):
    for G, _ in graphs.small_cases(setup.cases(100), 6, "quick"):
        judge = Judge(G)
        tree = setup(nxs.basic_tree, G, own_edges=False)
        tree = tree if isinstance(tree, nx.Graph) else tree.to_networkx()
        assert not len(G) or nx.is_tree(tree)
        for X in subsets(G, 2):
            parts = [Y for Y in subsets(X, 1) if Y != X]
            cuts = [[judge.cut(Y, way) for Y in (X, *parts)] for way in (IN, OUT)]
            if any(whole < min(others) for whole, *others in cuts):
                assert nx.is_connected(tree.subgraph(X))


def test_a_quick_tree_has_no_attributes_but_igraphs_names():
    G = nx.path_graph(3)
    nx.set_node_attributes(G, (0, 1), "pos")
    nx.write_graphml(nxs.basic_tree(G, own_edges=False), io.BytesIO())
    assert nxs.basic_tree(G).nodes[0] == {"pos": (0, 1)}
    g = igraph.Graph.Formula("a-b-c")
    g.vs["size"] = 1
    assert nxs.basic_tree(g, own_edges=False).vs.attributes() == ["name"]


@pytest.mark.parametrize(
    "function", [nxs.minimum_source_location, nxs.source_location_certificate]
)
def test_l_alone(function):
    G = nx.path_graph(3, nx.DiGraph)
    assert set(function(G, l=1, capacity=None)) == {2}
    with pytest.raises(TypeError, match=r"missing .* 'k'"):
        function(G)
    with pytest.raises(nx.NetworkXError, match="as k"):
        function(G, None)


@pytest.mark.parametrize(
    ("function", "keyword", "advice"),
    [
        (nxs.solid_sets, "weights", r"as capacity=\.\.\.$"),
        (nxs.minimum_cost_source_location, "weights", "capacity=.*lengths.*weight="),
        (nxs.solid_sets, "mode", "as direction="),
        (nxs.minimum_source_location, "mode", "Pass k .* and l"),
        (nxs.basic_tree, "mode", "argument 'mode'$"),
    ],
)
def test_igraphs_keywords_get_advice(function, keyword, advice):
    with pytest.raises(TypeError, match=advice):
        function(igraph.Graph.Ring(3), **{keyword: "in"})
