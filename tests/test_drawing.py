import copy
import io
import random
import sys

import igraph
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_hex
from matplotlib.quiver import Quiver

import nx_sourceloc as nxs
from tests.setups import to_igraph

LINE = {v: (v, v * v) for v in range(4)}


def layer(ax, label):
    [found] = [c for c in ax.collections if c.get_label() == label]
    return found


def points(ax, zorder=4):
    [found] = [
        c
        for c in ax.collections
        if isinstance(c, PathCollection) and c.zorder == zorder
    ]
    return np.asarray(found.get_offsets()).tolist()


def edges(ax, label):
    """Return the marked edges of a drawing in which node v has x = v."""
    return {(path[0, 0], path[-1, 0]) for path in layer(ax, label).get_segments()}


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("convert", [nx.DiGraph, to_igraph])
@pytest.mark.parametrize("backend", [None, "igraph"])
def test_certificate(convert, backend):
    G = convert(nx.DiGraph([(0, 1), (1, 2), (2, 1), (2, 3), (1, 1)]))
    ax = nxs.draw_source_location(G, {1: {1, 2}, 3: ()}, LINE, backend=backend)
    ax.figure.canvas.draw()
    assert layer(ax, "source").get_offsets().tolist() == [[1, 1], [3, 9]]
    assert points(ax, zorder=1) == [[1, 1], [2, 4]]
    assert edges(ax, "bottleneck in (limits k)") == {(0, 1)}
    assert edges(ax, "bottleneck out (limits l)") == {(2, 3)}
    assert len(legend(ax)) == 4


def test_undirected_on_given_axes():
    _, (ax, other) = plt.subplots(2)
    assert nxs.draw_source_location(nx.path_graph(4), {1: [1, 2]}, LINE, ax=ax) is ax
    assert edges(ax, "bottleneck") == {(0, 1), (2, 3)}
    assert legend(ax) == ["source", "needs a source", "bottleneck"]
    assert not other.collections


def test_source_set_and_keywords():
    options = {"labels": {2: "two"}, "node_size": 7, "legend": False}
    ax = nxs.draw_source_location(nx.path_graph(4), iter([2]), LINE, **options)
    assert [text.get_text() for text in ax.texts] == ["two"]
    assert [7] in [c.get_sizes().tolist() for c in ax.collections[1:]]
    assert ax.get_legend() is None


@pytest.mark.parametrize("attributes", ["pos", "xy", "spot"])
def test_positions_from_attributes(attributes):
    G = nx.path_graph(4)
    for v, (x, y) in LINE.items():
        G.nodes[v].update(
            {"x": x, "y": y} if attributes == "xy" else {attributes: (x, y)}
        )
    pos = "spot" if attributes == "spot" else None
    for graph in (G, igraph.Graph.from_networkx(G)):
        ax = nxs.draw_source_location(graph, [0], pos, ax=plt.subplots()[1])
        assert points(ax) == [[0, 0], [1, 1], [2, 4], [3, 9]]


def test_a_node_without_the_attribute_goes_between_its_neighbors():
    G = nx.path_graph(3)
    nx.set_node_attributes(G, {0: (0, 0), 2: (10, 10)}, "pos")
    first, middle, last = points(nxs.draw_source_location(G, [0]))
    assert (first, last) == ([0, 0], [10, 10])
    assert middle == pytest.approx([5, 5], abs=2)


def test_igraph_layout_and_names():
    graph = igraph.Graph.Formula("a-b")
    for pos in (igraph.Layout([(0, 1), (2, 3)]), {"b": (2, 3), "a": (0, 1)}):
        ax = nxs.draw_source_location(graph, ["b"], pos, ax=plt.subplots()[1])
        assert points(ax) == [[0, 1], [2, 3]]
        assert [text.get_text() for text in ax.texts] == ["a", "b"]


@pytest.mark.parametrize("convert", [nx.DiGraph, to_igraph])
@pytest.mark.parametrize("side", [5, 55])
def test_default_layout_is_repeatable_and_keeps_neighbors_close(convert, side):
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)).to_directed()
    before, state = copy.deepcopy(G), random.getstate()
    certificate = nxs.source_location_certificate(G, 3)
    axes = plt.subplots(2)[1]
    for ax in axes:
        nxs.draw_source_location(convert(G), certificate, ax=ax)
    assert points(axes[0]) == points(axes[1])
    xy, (tails, heads) = np.array(points(axes[0])), np.array(G.edges).T
    assert np.hypot(*(xy[tails] - xy[heads]).T).mean() < 2 * np.ptp(xy) / side
    assert len(axes[0].texts) == (25 if side == 5 else 4)
    assert nx.utils.graphs_equal(G, before)
    assert random.getstate() == state


@pytest.mark.parametrize("n", [0, 1, 600])
def test_no_edges(n):
    ax = nxs.draw_source_location(
        nx.empty_graph(n, nx.DiGraph), {v: {v} for v in range(n)}
    )
    ax.figure.canvas.draw()
    assert len(set(map(tuple, points(ax)))) == n


def test_labels_stay_text():
    names = ["$5 or $6", r"$\nonsense{$", "_hidden <b>"]
    with plt.rc_context({"svg.fonttype": "none"}):
        ax = nxs.draw_source_location(nx.path_graph(names), names[:1])
        ax.figure.savefig(svg := io.StringIO(), format="svg")
    assert [text.get_text() for text in ax.texts] == names
    assert not any(text.get_parse_math() for text in ax.texts)
    assert "<b>" not in svg.getvalue()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pos": {0: (0, 0)}}, "Node 1 has no position"),
        (
            {"pos": {0: (0, 0), 1: "12"}},
            "position of node 1 must be two finite numbers",
        ),
        ({"pos": [(0, 0), (1, np.inf)]}, "position of node 1"),
        ({"pos": [(0, 0)]}, "or 2 points"),
        ({"pos": "spot"}, "No node has a value for the attribute 'spot'"),
        ({"colour": "red"}, r"Unknown keywords \['colour'\]"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(nx.NetworkXError, match=message):
        nxs.draw_source_location(nx.path_graph(2), [0], **options)
    assert not plt.get_fignums()


def test_unknown_node():
    with pytest.raises(nx.NodeNotFound, match="Node 5 in a set of the certificate"):
        nxs.draw_source_location(nx.path_graph(2), {0: {0, 5}})


def test_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"nx-sourceloc\[plot\]"):
        nxs.draw_source_location(nx.path_graph(2), [0])


def edge_colors(ax):
    [lines] = [c for c in ax.collections if type(c) is LineCollection and c.zorder == 2]
    ends = [(path[0, 0], path[-1, 0]) for path in lines.get_segments()]
    pairs = zip(ends, map(to_hex, lines.get_colors()), strict=True)
    return {
        (min(edge), max(edge)): color for edge, color in pairs if len(set(edge)) > 1
    }


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_sequences_follow_the_graphs_own_order(kind):
    whole = nx.path_graph(100, kind)
    whole.add_edge(7, 7)
    view = whole.subgraph([6, 7, 8, 9])
    for G in (view, view.copy()):
        ax = nxs.draw_source_location(
            G,
            [],
            [(v, 0) for v in G],
            node_color=[f"#00000{v}" for v in G],
            edge_color=[f"#0000{min(e)}{max(e)}" for e in G.edges()],
            ax=plt.subplots()[1],
        )
        [dots] = [c for c in ax.collections if c.zorder == 4]
        colors = map(to_hex, dots.get_facecolors())
        assert [f"#00000{x:.0f}" for x, _ in dots.get_offsets()] == list(colors)
        assert edge_colors(ax) == {(v, v + 1): f"#0000{v}{v + 1}" for v in (6, 7, 8)}


def test_none_means_the_default_and_zero_means_invisible():
    G = nx.path_graph(4, nx.DiGraph)
    ax = nxs.draw_source_location(G, [0], LINE, arrows=None)
    assert any(isinstance(c, Quiver) for c in ax.collections)
    ax = nxs.draw_source_location(G, {1: [1]}, LINE, node_size=0, width=0)
    ax.figure.canvas.draw()


@pytest.mark.parametrize("convert", [nx.Graph, igraph.Graph.from_networkx])
@pytest.mark.parametrize(
    "attributes",
    [
        lambda x, y: {"pos": (x, y, 5)},
        lambda x, y: {"pos": f'"{x},{y}!"'},
        lambda x, y: {"Pos": str((x, y))},
        lambda x, y: {"X": str(x), "Y": str(y)},
    ],
)
def test_positions_as_loaders_leave_them(convert, attributes):
    G = nx.path_graph(4)
    nx.set_node_attributes(G, {v: attributes(*LINE[v]) for v in G})
    ax = nxs.draw_source_location(convert(G), [0])
    assert points(ax) == [[0, 0], [1, 1], [2, 4], [3, 9]]


def test_unusable_stored_positions_do_not_stop_a_drawing():
    graph = igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"y": [0, 5, 10]})
    graph.vs["x"] = [0, np.nan, 10]
    assert points(nxs.draw_source_location(graph, [0]))[1] == pytest.approx(
        [5, 5], abs=2
    )
    graph.vs["pos"] = ["noun", "verb", "noun"]
    with pytest.warns(nxs.InputWarning, match="A layout is drawn instead"):
        ax = nxs.draw_source_location(graph, [0], ax=plt.subplots()[1])
    assert len(set(map(tuple, points(ax)))) == 3
