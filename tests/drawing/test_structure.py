"""Certificates, partitions and trees, at the usual size and at that of a slide."""

from itertools import combinations

import igraph
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.path import Path

import nx_sourceloc as nxs
from tests.pictures import arrowheads, draw, edges, legend, pixels_of, shaded, xs

ZIGZAG = [(v, v % 2) for v in range(6)]
SLIDE = {"node_size": 500, "width": 2, "font_size": 16}
both_libraries = pytest.mark.parametrize(
    "convert", [nx.Graph, igraph.Graph.from_networkx]
)
both_sizes = pytest.mark.parametrize("look", [{}, SLIDE], ids=["usual", "slide"])


@both_libraries
def test_a_solid_partition(convert):
    G = convert(nx.barbell_graph(3, 0))
    ax = draw(G, nxs.solid_partition(G, 0), ZIGZAG)
    assert legend(ax) == ["avoided node", "solid set", "bottleneck"]
    assert shaded(ax) == {3, 4, 5}
    assert (xs(ax, "avoided node"), edges(ax, "bottleneck")) == ([0], {(2, 3)})


@both_libraries
def test_a_basic_tree(convert):
    G = convert(nx.barbell_graph(3, 0))
    tree = nxs.basic_tree(G)
    ax = draw(G, tree, ZIGZAG)
    listed = tree.edges if isinstance(tree, nx.Graph) else tree.get_edgelist()
    assert legend(ax) == ["edge of the tree"]
    assert set(map(frozenset, edges(ax, "edge of the tree"))) == set(
        map(frozenset, listed)
    )
    assert xs(draw(G, tree, ZIGZAG, existing=[4]), "existing source") == [4]


@both_libraries
def test_each_of_nested_solid_sets_can_be_seen(convert):
    """A pair holds together inside each half of the path."""
    G = nx.path_graph(6)
    nx.set_edge_attributes(
        G, dict(zip(G.edges, [9, 5, 1, 5, 9], strict=True)), "capacity"
    )
    sets = nxs.solid_sets(convert(G))
    assert set(sets) == set(map(frozenset, [(0, 1), (0, 1, 2), (3, 4, 5), (4, 5)]))
    ax = draw(convert(G), sets, ZIGZAG)
    assert legend(ax) == ["solid set", "inside another"]
    ax.figure.canvas.draw()
    outer, inner = (x for x in ax.collections if x.get_label() == "shade")
    assert {round(x[0, 0]) for x in inner.get_segments()} == {0, 1, 4, 5}
    assert max(inner.get_linewidths()) < min(outer.get_linewidths())
    for shade in outer, inner:
        assert len(pixels_of(ax, shade.get_colors()[-1][:3])) > 100


def test_a_tree_is_read_by_its_labels_and_may_leave_the_network():
    tree = nx.Graph([(5, 0), (3, 0), (0, 1), (4, 2), (2, 1)])
    ax = draw(nx.path_graph(6), tree, ZIGZAG)
    assert edges(ax, "edge of the tree") == set(tree.edges)


def test_a_graph_that_is_no_spanning_tree():
    G = nx.barbell_graph(3, 0)
    with pytest.warns(nxs.InputWarning, match="2 nodes and G has 6.*drawn as sources"):
        assert xs(draw(G, G.subgraph([1, 4]), ZIGZAG), "source") == [1, 4]
    in_pieces = nx.Graph([(0, 1), (1, 2), (2, 0), (3, 4), (4, 5)])
    with pytest.warns(nxs.InputWarning, match="not connected"):
        draw(G, in_pieces, ZIGZAG)
    g = igraph.Graph.from_networkx(G)
    with pytest.raises(nx.NetworkXError, match="7 edges on 6 nodes"):
        draw(g, g, ZIGZAG)


def inked_by_shade(ax):
    """Return the pixels that the shade or its rim touches."""
    for artist in [*ax.collections, *ax.artists]:
        artist.set_visible(artist.get_label() == "shade")
    ax.figure.canvas.draw()
    image = np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, :3]
    # The blank strip between two sets is at least half white.
    is_inked = image[..., 2] < 255 * (1 + to_rgb("#FBEFB5")[2]) / 2
    return np.argwhere(is_inked)[:, ::-1]


def connected(pixels):
    """Return the sets of pixels that hang together."""
    pixels = set(map(tuple, pixels.tolist()))
    steps = [((x, y), near) for x, y in pixels for near in [(x + 1, y), (x, y + 1)]]
    return list(nx.connected_components(nx.Graph(x for x in steps if x[1] in pixels)))


@both_sizes
@pytest.mark.parametrize("inches", [2.5, 4])
def test_disjoint_sets_look_disjoint(look, inches):
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 2))
    pos = [(v // 2, v % 2) for v in G]
    certificate = {v: {v, v + 1} for v in range(0, 8, 2)}
    ax = plt.figure(figsize=(inches, inches)).gca()
    options = {"with_labels": False, "legend": False, **look}
    nxs.draw_source_location(G, certificate, pos, ax=ax, **options)
    patches = connected(inked_by_shade(ax))
    assert len(patches) == 4
    if inches == 4:  # Here each patch has room to hold its own nodes.
        centers = map(tuple, ax.transData.transform(pos).astype(int).tolist())
        homes = [[center in x for x in patches].index(True) for center in centers]
        assert homes[::2] == homes[1::2]
        assert len(set(homes)) == 4


def test_where_two_sets_cross_one_passes_over_the_other():
    G, pos = nx.Graph([(0, 1), (2, 3)]), [(0, 0), (1, 1), (0, 1), (1, 0)]
    ax = draw(G, {0: {0, 1}, 2: {2, 3}}, pos, with_labels=False, legend=False)
    assert len(connected(inked_by_shade(ax))) == 3


def test_a_shade_keeps_off_a_node_outside_its_set():
    pos = [(0, 0), (10, 0), (5, 0.35)]
    ax = draw(nx.Graph([(0, 1), (1, 2)]), {0: {0, 1}}, pos, with_labels=False)
    shade = pixels_of(ax, "#FBEFB5")
    outsider, on_the_edge = ax.transData.transform([pos[2], (5, 0)])
    in_the_middle = shade[abs(shade[:, 0] - outsider[0]) < 10]
    reach = in_the_middle[:, 1].max() - on_the_edge[1]
    assert 0 < reach < (outsider[1] - on_the_edge[1]) / 2


@both_sizes
@pytest.mark.parametrize("n", [2, 9])
def test_arrowheads_stay_apart_and_off_the_nodes(look, n):
    G = nx.DiGraph(nx.path_graph(n))
    pos = [(v, 0) for v in G]
    ax = draw(G, [], pos, **look)
    heads = arrowheads(ax)
    assert len(heads) == len(G.edges)
    assert not any(Path(a).intersects_path(Path(b)) for a, b in combinations(heads, 2))
    radius = look.get("node_size", 30) ** 0.5 / 2 * ax.figure.dpi / 72
    offsets = np.vstack(heads)[:, None] - ax.transData.transform(pos)
    assert np.linalg.norm(offsets, axis=2).min() > radius
    longest = max(np.ptp(corners[:, 0]) for corners in heads)
    assert longest * 72 / ax.figure.dpi < 11


def test_arcs_into_and_out_of_a_set_share_their_line():
    ax = draw(nx.DiGraph([(0, 1), (1, 0)]), {1: {1}}, [(0, 0), (1, 0)])
    assert edges(ax, "edge into a set") == {(0.5, 1)}
    assert edges(ax, "edge out of a set") == {(0.5, 0)}


@both_sizes
@pytest.mark.parametrize("eastward", [(0, 1), (1, 0)])
def test_a_label_stands_by_an_arrow_of_its_direction(look, eastward):
    G = nx.DiGraph([(*eastward, {"capacity": 7}), (*eastward[::-1], {"capacity": 2})])
    pos = dict(zip(eastward, [(0, 0), (1, 0)], strict=True))
    options = {"with_labels": False, "legend": False, "font_color": "red", **look}
    ax = draw(G, [], pos, edge_labels=True, **options)
    ax.figure.set_dpi(400)
    red = pixels_of(ax, "red")
    _, line = ax.transData.transform((0, 0))
    boxes = {text.get_text(): text.get_window_extent() for text in ax.texts}
    lanes = {
        "east": red[(boxes["7"].y1 < red[:, 1]) & (red[:, 1] < line), 0],
        "west": red[(line < red[:, 1]) & (red[:, 1] < boxes["2"].y0), 0],
    }
    # An arrow has most of its ink at its head.
    lean = {way: x.mean() - (x.min() + x.max()) / 2 for way, x in lanes.items()}
    assert lean["west"] < 0 < lean["east"]


def test_labels_in_a_small_triangle_do_not_cover_each_other():
    G = nx.DiGraph(nx.cycle_graph(3))
    ax = plt.figure(figsize=(2.3, 2.3)).gca()
    options = {"edge_labels": [1, 2, 3, 4, 5, 6], "with_labels": False, **SLIDE}
    nxs.draw_source_location(G, [], [(0, 0), (1, 0), (0.5, 0.87)], ax=ax, **options)
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_the_legend_grows_with_the_labels():
    usual, large = (draw(nx.path_graph(4), [0], **x).get_legend() for x in ({}, SLIDE))
    assert large.get_texts()[0].get_fontsize() > usual.get_texts()[0].get_fontsize()


def lecture():
    arcs = "ab4 bc4 ca4 ba1 cd1 de5 ef5 fd5 fc2 eg3 gh4 hg4 ha1 di3 ib1"
    return nx.DiGraph((u, v, {"capacity": int(x)}) for u, v, x in arcs.split())


def distance_to_line(point, start, end):
    step = end - start
    along = np.clip((point - start) @ step / (step @ step), 0, 1)
    return np.linalg.norm(point - start - along * step)


@pytest.mark.parametrize("seed", range(4))
def test_no_label_stands_nearer_to_another_edge(seed):
    G = lecture()
    pos = nx.spring_layout(G.to_undirected(), seed=seed)
    ax = draw(G, [], pos, edge_labels=True, with_labels=False, font_size=16)
    at = {v: ax.transData.transform(point) for v, point in pos.items()}
    for edge, text in zip(G.edges, ax.texts, strict=True):
        center = text.get_window_extent().get_points().mean(axis=0)
        away = {e: distance_to_line(center, at[e[0]], at[e[1]]) for e in G.edges}
        assert set(min(away, key=away.get)) == set(edge)
        assert G.has_edge(*edge[::-1]) or away[edge] < 1


def test_labels_leave_the_crossing_of_their_edges():
    square = [(0, 0), (1, 1), (0, 1), (1, 0)]
    ax = draw(nx.Graph([(0, 1), (2, 3)]), [], square, edge_labels=[7, 8], labels={})
    crossing = ax.transData.transform((0.5, 0.5))
    assert not any(text.get_window_extent().contains(*crossing) for text in ax.texts)


@pytest.mark.parametrize("size", [(6.4, 4.8), (3.5, 4)])
@pytest.mark.parametrize("layout", [None, "constrained"])
def test_a_large_legend_stays_in_the_figure(size, layout):
    G, ax = lecture(), plt.figure(figsize=size, layout=layout).gca()
    certificate = nxs.source_location_certificate(G, 3, 2)
    nxs.draw_source_location(G, certificate, ax=ax, font_size=16)
    ax.figure.canvas.draw()
    box = ax.get_legend().get_window_extent()
    assert (box.min >= 0).all()
    assert (box.max <= ax.figure.bbox.max).all()


def test_sets_that_cross_are_not_drawn_as_nested():
    G = nx.path_graph(4)
    crossing = {frozenset([0, 1, 2]): 1, frozenset([2, 3]): 2}
    assert legend(draw(G, crossing)) == ["solid set", "crosses another"]
    assert legend(draw(G, crossing | {frozenset([0, 1]): 3})) == [
        "solid set",
        "inside another",
        "crosses another",
    ]


def test_a_map_without_sources_has_none_in_its_legend():
    assert legend(draw(nx.path_graph(4), [], node_color={0: "some"})) == ["some"]


@pytest.mark.parametrize("side", [6, 25])
@pytest.mark.parametrize("convert", [nx.Graph, igraph.Graph.from_networkx])
def test_tiny_components_leave_the_room_to_the_rest(side, convert):
    tiny = [nx.path_graph(size) for size in (1, 1, 2, 3)]
    G = nx.disjoint_union_all([nx.grid_2d_graph(side, side), *tiny])
    ax = draw(convert(G), [], None)
    [points] = [
        x.get_offsets() for x in ax.collections if len(x.get_offsets()) == len(G)
    ]
    assert len(set(map(tuple, points.tolist()))) == len(G)
    assert (np.ptp(points[: side**2], axis=0) > 0.55 * np.ptp(points, axis=0)).all()
