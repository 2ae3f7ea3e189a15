import copy
import io
import json
import pickle
import random
import sys
from fractions import Fraction
from itertools import combinations
from types import SimpleNamespace

import igraph
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_hex

import nx_sourceloc as nxs
from tests.graphs import from_arcs
from tests.pictures import (
    LINE,
    arrowheads,
    edges,
    layer,
    legend,
    pixels_of,
    shaded,
)
from tests.setups import to_igraph


def points(ax, zorder=4):
    [found] = [
        c
        for c in ax.collections
        if isinstance(c, PathCollection) and c.zorder == zorder
    ]
    return np.asarray(found.get_offsets()).tolist()


@pytest.mark.parametrize("convert", [nx.DiGraph, to_igraph])
@pytest.mark.parametrize("backend", [None, "igraph"])
def test_certificate(convert, backend):
    G = convert(nx.DiGraph([(0, 1), (1, 2), (2, 1), (2, 3), (1, 1)]))
    ax = nxs.draw_source_location(G, {1: {1, 2}, 3: ()}, LINE, backend=backend)
    ax.figure.canvas.draw()
    assert layer(ax, "source").get_offsets().tolist() == [[1, 1], [3, 9]]
    assert shaded(ax) == {1, 2}
    assert edges(ax, "edge into a set") == {(0, 1)}
    assert edges(ax, "edge out of a set") == {(2, 3)}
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
        ({"pos": {}}, "Node 0 has no position"),
        ({"pos": ("x", "y")}, "position of node 0"),
        ({"pos": pd.DataFrame({"x": [0, 1]})}, "only those of x and y"),
        ({"labels": "name"}, "No node has a value for the attribute 'name'"),
        (
            {"pos": {0: (0, 0), 1: "12"}},
            "position of node 1 must be two finite numbers",
        ),
        ({"pos": [(0, 0), (1, np.inf)]}, "position of node 1"),
        ({"pos": [(0, 0)]}, "or 2 points"),
        ({"pos": "spot"}, "No node has a value for the attribute 'spot'"),
        ({"flow": 3}, "flow must be the result of source_flow"),
        ({"width": {(0, 0): 1}}, r"Edge \(0, 0\) in width is not in the graph"),
        ({"node_size": -1}, "node_size must be finite and 0 or more"),
        ({"node_color": "demand"}, "must hold Matplotlib colors or numbers"),
        ({"edge_labels": True}, "No edge has a value for the attribute 'capacity'"),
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
    assert len(arrowheads(ax)) == 3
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
    with pytest.warns(nxs.InputWarning, match="a layout is drawn"):
        ax = nxs.draw_source_location(graph, [0], ax=plt.subplots()[1])
    assert len(set(map(tuple, points(ax)))) == 3


@pytest.mark.parametrize(("direction", "edge"), [("in", (0, 1)), ("out", (2, 3))])
def test_bottlenecks_of_one_direction(direction, edge):
    G = nx.path_graph(4, nx.DiGraph)
    ax = nxs.draw_source_location(G, {1: {1, 2}}, LINE, direction=direction)
    assert edges(ax, "bottleneck") == {edge}
    assert legend(ax) == ["source", "needs a source", "bottleneck"]


def test_plan_with_existing_sources():
    G = nx.path_graph(4)
    plan = nxs.minimum_cost_source_location(G, 2, cost=None, existing=[0])
    ax = nxs.draw_source_location(G, plan, LINE, existing=[0])
    assert layer(ax, "new source").get_offsets().tolist() == [[3, 9]]
    assert layer(ax, "existing source").get_offsets().tolist() == [[0, 0]]
    assert legend(ax) == ["new source", "existing source"]


def dots(ax):
    """Return the x, color and size of the nodes, layer by layer."""
    ax.figure.canvas.draw()
    return [
        (c.get_offsets()[:, 0].tolist(), c.get_facecolors(), c.get_sizes())
        for c in ax.collections
        if isinstance(c, PathCollection) and c.get_array() is not None
    ]


@pytest.mark.parametrize(
    "values",
    [
        {3: Fraction(5, 2), 2: 5, 1: 20, 0: np.inf},
        [np.inf, 20, 5, 2.5],
        pd.Series(["2.5", "5", "20", "inf"], [3, 2, 1, 0]),
    ],
)
def test_nodes_colored_by_numbers(values):
    options = {"cmap": "gray", "vmin": 0, "vmax": 10, "colorbar": "$ a $"}
    ax = nxs.draw_source_location(
        nx.path_graph(4), [0], LINE, node_color=values, **options
    )
    (_, colors, sizes), (worst, _, larger) = dots(ax)
    assert colors[:, 0] == pytest.approx([1, 1, 0.5, 0.25], abs=0.01)
    assert worst == [2, 3]
    assert larger.min() > sizes.max()
    label = ax.figure.axes[1].yaxis.label
    assert (label.get_text(), label.get_parse_math()) == ("$ a $", False)


@pytest.mark.parametrize("values", [[np.inf] * 4, [3] * 4, {1: 2}])
def test_numbers_without_a_range(values):
    ax = nxs.draw_source_location(nx.path_graph(4), [], LINE, node_color=values)
    [(nodes, colors, _)] = dots(ax)
    assert nodes == [0, 1, 2, 3]
    assert colors[:, 3].all()
    assert ax.figure.axes[1].get_ylabel() == "flow"


@pytest.mark.parametrize("convert", [nx.MultiGraph, to_igraph])
@pytest.mark.parametrize("direction", ["in", "out"])
def test_routes_and_cut(convert, direction):
    G = convert(from_arcs(4, [(3, 2, 9), (2, 1, 9), (1, 0, 9), (3, 0, 1)], nx.Graph))
    flow = nxs.source_flow(G, [3], 0, direction=direction, node_capacity={2: 4})
    ax = nxs.draw_source_location(G, [3], LINE, flow=flow)
    step = 1 if direction == "in" else -1
    assert edges(ax, "route") == {e[::step] for e in [(3, 2), (2, 1), (1, 0), (3, 0)]}
    assert len(set(layer(ax, "route").get_linewidths())) == 2
    assert edges(ax, "cut") == {(0, 3)}
    assert layer(ax, "node at its limit").get_offsets().tolist() == [[2, 4]]
    name = "receiving node" if direction == "in" else "sending node"
    assert layer(ax, name).get_offsets().tolist() == [[0, 0]]


@pytest.mark.parametrize("node", [0, 1, 3])
def test_flows_without_an_ordinary_route(node):
    G = from_arcs(4, [(0, 1, np.inf), (3, 2, 1)])
    ax = nxs.draw_source_location(G, [0], LINE, flow=nxs.source_flow(G, [0], node))
    ax.figure.canvas.draw()
    assert ("route" in legend(ax), "cut" in legend(ax)) == (node == 1, False)


def test_sizes_widths_and_colors_by_node_and_edge():
    ax = nxs.draw_source_location(
        nx.path_graph(4),
        [],
        LINE,
        node_size={3: 1, 2: 2, 1: 3, 0: 4},
        width={(1, 0): 5, (1, 2): 6, (3, 2): 0.5},
        edge_color=[0, 2, 1],
        edge_cmap="gray",
        node_color=(0, 0, 1),
    )
    lines, nodes = ax.collections[:2]
    assert nodes.get_sizes().tolist() == [4, 3, 2, 1]
    assert set(map(to_hex, nodes.get_facecolors())) == {"#0000ff"}
    assert list(lines.get_linewidths()) == [5, 6, 0.5]
    assert list(edge_colors(ax).values()) == ["#000000", "#ffffff", "#808080"]
    with pytest.warns(nxs.InputWarning, match="width has 2 values for 3 edges"):
        nxs.draw_source_location(nx.path_graph(4), [], LINE, width=[1, 2])


@pytest.mark.parametrize("convert", [nx.MultiDiGraph, to_igraph])
def test_edge_labels(convert):
    G = convert(from_arcs(4, [(0, 1, 2.0), (0, 1, "0.5"), (1, 2, None)]))
    for labels, texts in [(True, ["2", "0.5"]), ({(1, 2): "$x$"}, ["$x$"])]:
        options = {"edge_labels": labels, "with_labels": False, "ax": plt.subplots()[1]}
        ax = nxs.draw_source_location(G, [0], LINE, **options)
        assert [text.get_text() for text in ax.texts] == texts
        assert len({text.xy for text in ax.texts}) == len(texts)
        assert not any(text.get_parse_math() for text in ax.texts)


def test_shade_is_not_clipped_on_small_axes():
    ax = plt.figure(figsize=(2, 1.5)).gca()
    certificate = {0: {0}, 3: {3}}
    nxs.draw_source_location(
        nx.path_graph(4), certificate, LINE, ax=ax, node_size=150, legend=False
    )
    rim, box = pixels_of(ax, "#FBEFB5"), ax.get_window_extent()
    assert (rim.min(axis=0) > box.min + 2).all()
    assert (rim.max(axis=0) < box.max - 2).all()


def test_marks_show_in_the_middle_of_a_crowd():
    G = nx.gnm_random_graph(3000, 30_000, seed=0)
    pos = np.random.default_rng(0).normal(size=(3000, 2))
    pos[0] = 0
    ax = nxs.draw_source_location(G, {0: {0}}, pos, node_size=20)
    assert len(pixels_of(ax, "#FBEFB5")) > 20
    assert len(pixels_of(ax, "#D55E00")) > 100


def test_a_tuple_is_one_color_even_for_three_edges():
    options = {
        "edge_color": (1, 0, 0),
        "edge_labels": list("abc"),
        "with_labels": False,
    }
    three = nxs.draw_source_location(
        nx.path_graph(3), [], font_color=(0, 0, 1), ax=plt.subplots()[1]
    )
    assert {to_hex(text.get_color()) for text in three.texts} == {"#0000ff"}
    ax = nxs.draw_source_location(
        nx.path_graph(4), [], LINE, ax=plt.subplots()[1], **options
    )
    assert set(edge_colors(ax).values()) == {"#ff0000"}
    assert [text.get_text() for text in ax.texts] == ["a", "b", "c"]


def test_fonts_by_name_and_by_node():
    G = nx.path_graph(4)
    ax = nxs.draw_source_location(G, [], LINE, font_size="small")
    assert {round(text.get_fontsize(), 2) for text in ax.texts} == {8.33}
    fonts = {"font_size": {1: 20}, "font_color": {2: "red"}, "ax": plt.subplots()[1]}
    ax = nxs.draw_source_location(G, [], LINE, edge_labels={(0, 1): "a"}, **fonts)
    looks = {t.get_text(): (t.get_fontsize(), to_hex(t.get_color())) for t in ax.texts}
    assert looks["1"] == (20, "#000000")
    assert looks["2"] == (8, "#ff0000")
    assert looks["a"] == looks["0"] == (8, "#000000")


@pytest.mark.parametrize("dpi", [72, 100, 110])
def test_letters_look_as_matplotlib_writes_them(dpi):
    def ink(figure):
        figure.canvas.draw()
        image = np.asarray(figure.canvas.buffer_rgba())
        return (image[..., 0] == 255) & (image[..., 1] < 128)

    figure, ax = plt.subplots(dpi=dpi)
    nxs.draw_source_location(nx.empty_graph(["IE EE"]), [], ax=ax, font_color="red")
    drawn = ink(figure)
    ax.texts[0].set(path_effects=[], bbox=None)
    assert drawn.any()
    assert (drawn == ink(figure)).all()


def test_a_plan_on_integer_names_does_not_warn():
    graph = igraph.Graph.TupleList([(1, 0), (0, 2)], directed=True)
    plan = nxs.minimum_cost_source_location(graph, 1, cost=None)
    ax = nxs.draw_source_location(graph, plan, [(5, 5), (6, 6), (7, 7)])
    assert layer(ax, "source").get_offsets().tolist() == [[5, 5]]


def boxes(ax):
    ax.figure.canvas.draw()
    return {t.get_text(): t.get_window_extent() for t in ax.texts if t.get_visible()}


def test_labels_keep_clear_of_each_other_and_of_the_sources():
    G = nx.relabel_nodes(nx.path_graph(40), "Springfield {}".format)
    pos = np.random.default_rng(0).normal(size=(40, 2)) ** 3
    sources = sorted(G, key=lambda v: np.abs(pos[int(v[12:])]).sum())[:2]
    ax = nxs.draw_source_location(G, sources, pos)
    for size in (6.4, 12):  # They are placed anew when the figure changes.
        ax.figure.set_size_inches(size, size)
        shown = boxes(ax)
        assert set(sources) < shown.keys() < set(G)
        assert not any(a.overlaps(b) for a, b in combinations(shown.values(), 2))
        for point in ax.transData.transform(layer(ax, "source").get_offsets()):
            assert not any(box.contains(*point) for box in shown.values())
    ax = nxs.draw_source_location(
        G, sources, pos, with_labels=True, ax=plt.subplots()[1]
    )
    assert boxes(ax).keys() == set(G)


def test_labels_from_an_attribute():
    G = nx.path_graph(4)
    nx.set_node_attributes(G, {0: "007", 1: 2.0, 2: np.nan}, "Label")
    ax = nxs.draw_source_location(G, [0], LINE, labels="label")
    assert [text.get_text() for text in ax.texts] == ["007", "2"]


EAST, NORTH = [8, 10, 9], [59, 60, 61]


@pytest.mark.parametrize(
    ("attributes", "pos", "aspect"),
    [
        ({"Longitude": EAST, "Latitude": NORTH}, None, 2),
        ({"lon": EAST, "lat": NORTH}, None, 2),
        ({"lon": EAST, "lat": NORTH}, ("lat", "lon"), 2),
        ({"e": EAST, "n": NORTH}, ["e", "n"], 1),
        ({}, pd.DataFrame({"lat": NORTH, "name": list("abc"), "lon": EAST})[::-1], 2),
        ({}, pd.DataFrame({"a": EAST, "b": NORTH}), 1),
        ({}, [SimpleNamespace(x=x, y=y) for x, y in zip(EAST, NORTH, strict=True)], 1),
    ],
)
def test_maps(attributes, pos, aspect):
    G = nx.path_graph(3)
    for name, values in attributes.items():
        nx.set_node_attributes(G, dict(enumerate(values)), name)
    ax = nxs.draw_source_location(G, [0], pos)
    assert points(ax) == [[8, 59], [10, 60], [9, 61]]
    assert ax.get_aspect() == pytest.approx(aspect)


def test_degrees_without_their_names():
    G = nx.Graph(crs="epsg:4326")
    G.add_nodes_from([(0, {"x": 8, "y": 59}), (1, {"x": 9, "y": 61})])
    for pos, aspect in [(None, 2), ([(8.5, 59), (9, 61)], 2), ([(0.5, 0), (9, 61)], 1)]:
        ax = nxs.draw_source_location(G, [0], pos, ax=plt.subplots()[1])
        assert ax.get_aspect() == pytest.approx(aspect)


def test_a_node_left_out_of_pos_is_not_fatal():
    with pytest.warns(nxs.InputWarning, match="Node 1 has no position"):
        ax = nxs.draw_source_location(nx.path_graph(3), [0], {0: (0, 0), 2: (10, 10)})
    assert points(ax)[1] == pytest.approx([5, 5], abs=2)


def test_a_two_way_street_is_one_straight_line():
    G = nx.MultiDiGraph([(0, 1), (1, 0), (1, 2)])
    G.add_nodes_from(range(30))
    ax = nxs.draw_source_location(G, [], {v: (v, 0) for v in G})
    assert not np.array(ax.collections[0].get_segments())[..., 1].any()
    [corners] = arrowheads(ax)
    assert 1 < ax.transData.inverted().transform(corners)[:, 0].mean() < 2


def test_the_legend_stays_near_a_wide_map():
    ax = nxs.draw_source_location(nx.path_graph(3), [0], [(0, 0), (50, 1), (100, 0)])
    ax.figure.canvas.draw()
    assert (
        0
        < ax.transData.transform((0, 0))[1] - ax.get_legend().get_window_extent().y1
        < 90
    )


def test_twin_axes():
    ax = plt.gca().twinx()
    nxs.draw_source_location(nx.path_graph(4), [0], LINE, ax=ax).figure.canvas.draw()
    assert ax.get_aspect() == 1


def test_booleans_get_two_colors_and_a_legend():
    served = pd.Series([True, False, True, True], name="$served$")
    ax = nxs.draw_source_location(nx.path_graph(4), [0], LINE, node_color=served)
    colors = list(map(to_hex, ax.collections[1].get_facecolors()))
    assert colors[0] == colors[2] == colors[3] != colors[1]
    assert legend(ax) == ["$served$", "not $served$", "source"]
    assert to_hex(ax.get_legend().legend_handles[1].get_color()) == colors[1]
    assert not ax.get_legend().get_texts()[0].get_parse_math()
    assert ax.figure.axes == [ax]


@pytest.mark.parametrize("convert", [nx.Graph, igraph.Graph.from_networkx])
def test_a_coverage_shows_who_is_left_out(convert):
    G = convert(nx.path_graph(4))
    result = nxs.maximum_source_coverage(G, 1, 1, max_distance=1, candidates=[1])
    ax = nxs.draw_source_location(G, result, LINE)
    assert layer(ax, "source").get_offsets().tolist() == [[1, 1]]
    assert layer(ax, "not served").get_offsets().tolist() == [[3, 9]]


def test_no_cross_on_a_node_without_demand():
    G = nx.path_graph(4)
    result = nxs.maximum_source_coverage(G, 0, {3: 1}, existing=[0])
    assert legend(nxs.draw_source_location(G, result)) == ["existing source"]
    result = nxs.maximum_source_coverage(
        G, 0, {1: 1, 3: 1}, existing=[0], max_distance=1
    )
    ax = nxs.draw_source_location(
        G, pickle.loads(pickle.dumps(result)), LINE, ax=plt.subplots()[1]
    )
    assert layer(ax, "not served").get_offsets().tolist() == [[3, 9]]


@pytest.mark.parametrize("as_frame", [False, True])
@pytest.mark.parametrize(
    "names", [range(4), ["a", 1, (2, 2), 3.5], [(v, "x") for v in range(4)], None]
)
def test_a_report_tells_too_far_from_too_little_flow(as_frame, names):
    G = nx.path_graph(names or 4)
    nodes = list(G)
    G = G if names else igraph.Graph.from_networkx(G)
    k, near = (
        dict(zip(nodes, [1, 2, 1, 2], strict=True)),
        {"max_distance": 1, "capacity": None},
    )
    report = nxs.source_report(G, nodes[:1], k, **near, as_frame=as_frame)
    report = report[::-1] if as_frame else report
    ax = nxs.draw_source_location(G, nodes[:1], list(LINE.values()), report=report)
    for v, reason in enumerate(
        ["too little flow", "too far", "too little flow and too far"], 1
    ):
        assert layer(ax, reason).get_offsets().tolist() == [list(LINE[v])]
    with pytest.raises(nx.NetworkXError, match=r"is a report.*report=report"):
        nxs.draw_source_location(G, report)
    with pytest.raises(nx.NetworkXError, match="report must be the result"):
        nxs.draw_source_location(G, [], report={nodes[0]: True})


@pytest.mark.parametrize("convert", [nx.Graph, nx.MultiDiGraph, to_igraph])
def test_an_upgrade(convert):
    G = convert(from_arcs(4, [(0, 1, 5), (1, 2, 1), (2, 3, 5), (0, 3, 0)], nx.DiGraph))
    plan = nxs.minimum_cost_upgrade(
        G, [0], 5, upgrade=5, upgrade_cost=lambda u, v, _: v - u
    )
    ax = nxs.draw_source_location(G, plan, LINE)
    assert edges(ax, "upgraded edge") == {(1, 2)}
    assert legend(ax) == ["existing source", "upgraded edge"]
    [lines] = [
        c for c in ax.collections if isinstance(c, LineCollection) and c.zorder == 2
    ]
    assert sorted(np.sign(lines.get_linewidths())) == [0, 1, 1, 1]


def test_labels_belong_to_the_user():
    ax = nxs.draw_source_location(nx.path_graph(5), [0])
    removed, hidden, moved, *_ = ax.texts
    removed.remove()
    hidden.set(visible=False)
    moved.set_position((30, 30))
    ax.figure.savefig(io.BytesIO())
    assert not hidden.get_visible()
    assert moved.get_position() == (30, 30)


def test_no_label_hides_a_node_or_stands_by_another():
    G = nx.relabel_nodes(nx.random_geometric_graph(50, 0.2, seed=3), "Town {}".format)
    ax = nxs.draw_source_location(G, ["Town 0"])
    ax.figure.canvas.draw()
    centers = ax.transData.transform([G.nodes[v]["pos"] for v in G])
    boxes = {t.get_text(): t.get_window_extent() for t in ax.texts if t.get_visible()}
    assert 20 < len(boxes) < 50
    for name, box in boxes.items():
        away = np.maximum(np.maximum(box.min - centers, centers - box.max), 0)
        gaps = dict(zip(G, np.hypot(*away.T), strict=True))
        own = gaps.pop(name) * (name != "Town 0")  # A line may lead to a source's.
        assert min(gaps.values()) > max(own, 3)


@pytest.mark.parametrize(
    ("colors", "keys"),
    [
        (pd.Series(["north", "$north", "south"]), ["$north", "north", "south"]),
        (pd.Series([7, 7, None], dtype="Int64", name="nearest"), ["7"]),
        (pd.Series([2, 1, 2], dtype="category"), ["1", "2"]),
        ({0: (0, 5), 1: "b", 2: (0, 5)}, ["(0, 5)", "b"]),
        (pd.Series(["red", "blue", "red"], dtype="category"), []),
    ],
)
def test_categories_as_colors(colors, keys):
    ax = nxs.draw_source_location(nx.path_graph(3), [0], node_color=colors)
    ax.figure.canvas.draw()
    assert legend(ax) == [*keys, "source"]
    [dots] = [c for c in ax.collections if c.zorder == 4]
    assert len(set(map(to_hex, dots.get_facecolors()))) == len(set(pd.Series(colors)))


def test_numbers_on_edges_get_a_key():
    G, use = nx.path_graph(3), pd.Series({(0, 1): 10, (1, 2): 30}, name="use")
    _, bar = nxs.draw_source_location(G, [0], edge_color=use).figure.axes
    assert (bar.get_ylabel(), bar.get_ylim()) == ("use", (10, 30))
    ax = nxs.draw_source_location(
        G, [0], edge_color=use, edge_colorbar=False, ax=plt.subplots()[1]
    )
    assert ax.figure.axes == [ax]


@pytest.mark.parametrize("named", [False, True])
def test_the_nearest_nodes_are_not_enlarged(named):
    G = nx.path_graph(40)
    far = (
        pd.Series(range(1, 41), name="distance")
        if named
        else nx.shortest_path_length(G, 0)
    )
    ax = nxs.draw_source_location(G, [0], node_color=far)
    assert not [c for c in ax.collections if c.zorder == 10]
    assert ax.figure.axes[1].get_ylabel() != "flow"


@pytest.mark.parametrize(
    "form", [json.dumps, dict, lambda x: {"type": "Feature", "geometry": x}]
)
def test_geojson_points(form):
    pos = pd.Series(
        [form({"coordinates": [7.5 + v, 48], "type": "Point"}) for v in (0, 1)]
    )
    assert points(nxs.draw_source_location(nx.path_graph(2), [0], pos)) == [
        [7.5, 48],
        [8.5, 48],
    ]


@pytest.mark.parametrize(("crs", "y", "aspect"), [(32633, 60.5, 1), (4326, 60, 2)])
def test_geopandas_knows_its_coordinate_system(crs, y, aspect):
    gpd = pytest.importorskip("geopandas")
    places = gpd.GeoSeries(gpd.points_from_xy([20, 40], [y, y]), crs=crs)
    for pos in places, places.to_frame("geometry"):
        ax = nxs.draw_source_location(nx.path_graph(2), [0], pos, ax=plt.subplots()[1])
        assert ax.get_aspect() == pytest.approx(aspect)
