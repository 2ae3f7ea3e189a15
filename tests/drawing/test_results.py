"""Maps of outages, and of plans with links that are not built."""

import io
import pickle
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex

import nx_sourceloc as nxs
from tests.pictures import LINE, draw, edges, is_dot, layer, legend, pixels_of, xs


def feeder():
    return nx.MultiGraph(
        (v, v + 1, ("line", np.int64(v)), {"capacity": 9}) for v in range(3)
    )


@pytest.mark.parametrize("as_frame", [False, True])
@pytest.mark.parametrize("convert", [nx.MultiGraph, igraph.Graph.from_networkx])
@pytest.mark.parametrize(
    ("survive", "lines", "rings", "worst"),
    [
        ("edge", [(2, 3), (1, 2), (0, 1)], [], [0.5]),
        ("node", [], [2, 1, 0], [0]),
        ("source", [], [0], [0]),
        ({"edge": [{(3, 2), (1, 2)}]}, [(1, 2), (2, 3)], [], [1.5, 2.5]),
        (
            {"edge": [(3, 2)], "node": [{1, 3}], "source": True},
            [(2, 3)],
            [1, 3, 0],
            [0],
        ),
    ],
)
def test_outages_of_every_kind(as_frame, convert, survive, lines, rings, worst):
    G = convert(feeder())
    outages = nxs.source_outages(G, [0], load=2, survive=survive, as_frame=as_frame)
    ax = draw(G, [0], report=outages)
    drawn = layer(ax, "outage")
    assert [(path[0, 0], path[-1, 0]) for path in drawn.get_segments()] == lines
    assert xs(ax, "outage at a point") == rings
    assert xs(ax, "worst outage") == worst
    assert ax.figure.axes[1].get_ylabel() == "lost load"


@pytest.mark.parametrize("as_frame", [False, True])
def test_outages_where_the_intact_network_is_short(as_frame):
    names = {0: "well", 1: "a; b", 2: "a", 3: (1, 2)}
    G = nx.relabel_nodes(feeder(), names)
    outages = nxs.source_outages(
        G, ["well"], {"a; b": 10, (1, 2): 10}, as_frame=as_frame
    )
    ax = draw(G, ["well"], list(LINE.values()), report=outages)
    assert xs(ax, "short without a failure") == [1, 3]
    assert xs(ax, "worst outage") == [0.5]
    assert "cut off" in ax.figure.axes[1].get_ylabel()


def test_outages_from_a_file_and_from_an_older_release():
    table = nxs.source_outages(feeder(), [0], load=5, survive="node", as_frame=True)
    saved = pd.read_csv(io.StringIO(table.to_csv()))
    assert xs(draw(feeder(), [0], report=saved), "worst outage") == [0]
    stored = (Path(__file__).parents[1] / "data/results_0.4.pickle").read_bytes()
    outage = pickle.loads(stored)[1]
    assert outage.cut_off is None
    assert edges(draw(nx.path_graph(4), [0], report={(1, 2): outage}), "outage") == {
        (1, 2)
    }
    assert xs(draw(nx.path_graph(4), [0], report={2: outage}), "worst outage") == [2]


def numbered_like_others():
    """Each vertex has the next one's id as its name."""
    return igraph.Graph.TupleList(["12", "23", "34"])


@pytest.mark.parametrize("form", [lambda x: x, lambda x: x.assign(failure="renamed")])
def test_a_table_draws_by_its_ids_and_not_by_its_names(form):
    g, survive = numbered_like_others(), {"node": ["2"], "edge": [("3", "4")]}
    table = nxs.source_outages(g, ["1"], 1, survive=survive, as_frame=True)
    saved = pd.read_csv(io.StringIO(form(table).to_csv()))
    ax = draw(g, ["1"], list(LINE.values()), report=saved)
    assert (xs(ax, "outage at a point"), edges(ax, "outage")) == ([1], {(2, 3)})


def test_a_table_of_the_fifth_release_has_no_ids():
    survive = {"edge": [(3, 2)], "node": [{1, 2}]}
    options = {"survive": survive, "as_frame": True}
    table = nxs.source_outages(feeder(), [0], {1: 10, 3: 1}, **options)
    ax = draw(feeder(), [0], report=table.drop(columns="ids"))
    assert (xs(ax, "outage at a point"), edges(ax, "outage")) == ([1, 2], {(2, 3)})
    assert xs(ax, "short without a failure") == [1]

    g, options["survive"] = numbered_like_others(), {"node": [{1, 2}]}
    table = nxs.source_outages(g, ["1"], 1, **options)
    with pytest.warns(nxs.InputWarning, match="also fits its names"):
        ax = draw(g, ["1"], list(LINE.values()), report=table.drop(columns="ids"))
    assert xs(ax, "outage at a point") == [1, 2]


def test_the_worst_outage_shows_where_it_has_no_length():
    pos = LINE | {1: LINE[0]}
    outages = nxs.source_outages(feeder(), [0], load=2)
    options = {"existing": [0], "edge_colorbar": False}
    ax = draw(feeder(), [], pos, report=outages, **options)
    assert xs(ax, "outage at a point") == [0]
    assert len(pixels_of(ax, "#3A0018")) > 20
    widths = layer(ax, "outage").get_linewidths()
    assert 1.5 < widths[0] < widths[1] < widths[2]


def test_outages_of_another_graph():
    table = nxs.source_outages(nx.path_graph("ab"), ["a"], 1, as_frame=True)
    with pytest.raises(nx.NetworkXError, match="not in the graph"):
        draw(feeder(), [0], report=table)
    with pytest.raises(nx.NetworkXError, match="report=report"):
        draw(feeder(), table)


def offers(kind=nx.Graph):
    G = kind([(0, 1, {"MW": 9}), (0, 3, {"MW": 9})])
    G.add_edge(1, 2, MW=0, upgrade=[7, 8], upgrade_cost=[1, 2])
    G.add_edge(3, 2, MW=0, upgrade=7, upgrade_cost=5)
    return G


def visible_lines(ax):
    found = set()
    for lines in (x for x in ax.collections if isinstance(x, LineCollection)):
        widths = np.resize(lines.get_linewidths(), len(paths := lines.get_segments()))
        drawn = [x for x, w in zip(paths, widths, strict=True) if w and not is_dot(x)]
        found |= {(x[0, 0], x[-1, 0]) for x in drawn}
    return found


@pytest.mark.parametrize(
    "capacity",
    [
        "MW",
        lambda u, v, x: x["MW"] or None,
        {(0, 1): 9, (3, 0): 9, (1, 2): "0", (2, 3): 0},
    ],
)
def test_links_that_are_not_built_show_on_no_map(capacity):
    G, built = offers(), {(0, 1), (0, 3)}
    options = {"capacity": capacity, "edge_labels": True, "with_labels": False}
    plan = nxs.minimum_cost_upgrade(G, [0], load=1, capacity="MW")
    ax = draw(G, plan, **options)
    assert visible_lines(ax) == built | {(1, 2)}
    assert sorted(text.get_text() for text in ax.texts) == ["7", "9", "9"]
    for solution in [0], {0: {0}, 2: {2, 3}}:
        ax = draw(G, solution, width=3, **options)
        assert visible_lines(ax) == built
        assert len(ax.texts) == 2
    assert len(visible_lines(draw(G, [0], capacity=None))) == 4


@pytest.mark.parametrize("convert", [nx.Graph, igraph.Graph.from_networkx])
def test_new_links_differ_from_widened_ones(convert):
    G = offers()
    G.edges[0, 1].update(MW=1, upgrade=9, upgrade_cost=1)
    G = convert(G)
    plan = nxs.minimum_cost_upgrade(G, [0], load=1, capacity="MW")
    ax = draw(G, plan, [LINE[v] for v in (0, 1, 3, 2)], capacity="MW")
    assert (edges(ax, "upgraded edge"), edges(ax, "new edge")) == ({(0, 1)}, {(1, 2)})
    assert legend(ax)[:3] == ["existing source", "upgraded edge", "new edge"]


@pytest.mark.parametrize("far", [0, 0.002, 0.03, 1])
@pytest.mark.parametrize("others", [0, 400])
@pytest.mark.parametrize("look", [{}, {"node_size": 500}])
@pytest.mark.sampled
def test_no_purchase_is_invisible(far, others, look):
    """Two arcs on one line, of any length, begin under the mark of a source."""
    G = nx.DiGraph()
    G.add_edge(0, 1, capacity=1, upgrade=5, upgrade_cost=1)
    G.add_edge(1, 0, capacity=0, upgrade=5, upgrade_cost=1)
    G.add_nodes_from(range(others + 4))
    pos = {v: (v % 2, 1) for v in G} | {0: (0, 0), 1: (far, 0)}
    plan = nxs.minimum_cost_upgrade(G, [0], {1: 5}, {1: 5})
    ax = draw(G, plan, pos, with_labels=False, **look)
    assert ("short new edge" in legend(ax)) == ("short upgraded edge" in legend(ax))
    if far != 0.03:
        assert ("short new edge" in legend(ax)) == (far < 1)
    ax.get_legend().remove()
    ax.figure.set_dpi(200)
    assert len(pixels_of(ax, "#009E73")) > 30
    assert len(pixels_of(ax, "#7B2D8E")) > 30


def test_each_kind_of_ring_is_in_the_legend():
    outages = nxs.source_outages(feeder(), [0], load=2)
    assert legend(draw(feeder(), [0], report=outages)) == ["source", "worst outage"]
    ax = draw(feeder(), [0], LINE | {3: (2, 4.1)}, report=outages)
    assert legend(ax) == ["source", "outage at a point", "worst outage"]


def test_short_outages_close_together_share_the_ring_of_the_worst():
    G = nx.path_graph(7)
    pos = {v: (x, 0) for v, x in enumerate([0, 400, 401, 402, 403, 800, 801])}
    outages = nxs.source_outages(G, [0], load=1, capacity=lambda *_: 9)
    ax = draw(G, [0], pos, report=outages)
    assert xs(ax, "outage at a point") == [800.5, 400.5]
    assert len(edges(ax, "outage")) == 6


def fills(ax, label):
    return list(map(to_hex, layer(ax, label).get_facecolors()))


def key_colors(ax):
    handles = ax.get_legend().legend_handles
    return dict(zip(legend(ax), (to_hex(x.get_color()) for x in handles), strict=True))


@pytest.mark.parametrize("column", ["nearest", "nearest_name"])
@pytest.mark.parametrize("names", ["wxyz", [3, 2, 1, 0]])
def test_a_source_has_the_color_and_the_name_of_its_area(names, column):
    g = igraph.Graph([(0, 1), (1, 2), (2, 3)], vertex_attrs={"name": list(names)})
    old, new = [g.vs[0]], [g.vs[3]]
    table = nxs.source_report(g, old + new, max_distance=9, as_frame=True)
    ax = draw(g, new, list(LINE.values()), existing=old, node_color=table[column])
    [dots] = [c for c in ax.collections if c.zorder == 4]
    _, west, east, _ = map(to_hex, dots.get_facecolors())
    assert west != east
    assert (fills(ax, "existing source"), fills(ax, "new source")) == ([west], [east])
    keys = key_colors(ax)
    assert (keys[str(names[0])], keys[str(names[3])]) == (west, east)


def test_areas_from_a_plain_report_with_labels_of_ones_own():
    G = nx.path_graph("wxyz")
    report = nxs.source_report(G, ["w", "z"], max_distance=9)
    nearest = {v: report[v].nearest for v in "xyz"}
    options = {"node_color": nearest, "labels": {"w": "West"}}
    ax = draw(G, ["w", "z"], list(LINE.values()), **options)
    assert legend(ax) == ["West", "z", "source"]
    assert fills(ax, "source") == [key_colors(ax)["West"], key_colors(ax)["z"]]


def test_numbered_clusters_are_no_areas():
    g = igraph.Graph([(0, 1), (1, 2), (2, 3)], vertex_attrs={"name": list("wxyz")})
    clusters = pd.Series([0, 0, 1, 1], dtype="category")
    ax = draw(g, [0, 1], list(LINE.values()), node_color=clusters)
    assert legend(ax) == ["0", "1", "source"]


def test_the_capacities_by_name_are_the_new_ones_too():
    plan = nxs.minimum_cost_upgrade(offers(), [0], load=1, capacity="MW")
    ax = draw(offers(), plan, capacity="MW", edge_labels="MW", with_labels=False)
    assert sorted(text.get_text() for text in ax.texts) == ["7", "9", "9"]


def test_a_link_that_is_not_built_neither_halves_nor_carries():
    G = nx.MultiDiGraph([(0, 1, {"capacity": 0}), (0, 1, {"capacity": 5})])
    G.add_edge(1, 0, capacity=0)
    ax = draw(G, [0], [(0, 0), (1, 0)], flow=nxs.source_flow(G, [0], 1))
    assert [x.tolist() for x in layer(ax, "route").get_segments()] == [
        [[0, 0], [0.5, 0], [1, 0]]
    ]
    assert visible_lines(ax) == {(0, 1)}


def test_an_unknown_capacity():
    with pytest.raises(nx.NetworkXError, match=r"'kW'.*capacity=None"):
        draw(offers(), [0], capacity="kW")


def test_a_plan_knows_what_exists_and_what_it_leaves_out():
    options = {"cost": 1, "candidates": [2], "existing": [0], "partial": True}
    plan = nxs.minimum_cost_source_location(nx.empty_graph(4), 1, **options)
    for twin in plan, plan._replace(cost=1):
        ax = draw(nx.empty_graph(4), twin)
        assert [xs(ax, name) for name in legend(ax)] == [[2], [0], [1, 3]]
        assert legend(ax) == ["new source", "existing source", "not served"]


def test_no_label_or_name_changes_the_colors():
    def darkest(colors, label=True):
        ax = draw(nx.path_graph(4), [0], node_color=colors, colorbar=label)
        [dots] = [c for c in ax.collections if c.zorder == 4]
        return dots.get_facecolors()[:, :3].sum(axis=1).argmin()

    flows = pd.Series([9, 5, 1, 4])
    assert darkest(flows, "Flow to each district") == darkest(flows, "Flow") == 2
    assert darkest(flows.rename("distributed")) == 2
    assert darkest(flows.rename("backup_distance"), "km") == 0


def test_the_failures_of_a_report_are_categories():
    table = nxs.source_report(nx.path_graph(4), [0], 1, survive="node", as_frame=True)
    ax = draw(nx.path_graph(4), [0], node_color=table["failure"])
    assert ax.figure.axes == [ax]


@pytest.mark.parametrize(
    ("crs", "is_stretched"), [("EPSG:4326", True), ("EPSG:24326", False)]
)
def test_only_the_code_for_degrees_counts(crs, is_stretched):
    G = nx.path_graph(2)
    G.graph["crs"] = crs
    nx.set_node_attributes(G, {0: (1, 60), 1: (2, 60)}, "pos")
    assert (draw(G, [0], None).get_aspect() > 1) == is_stretched


def through_a_file(table, **options):
    return pd.read_csv(io.StringIO(table.to_csv()), index_col=0, **options)


@pytest.mark.parametrize(
    ("G", "as_groups"),
    [
        (numbered_like_others(), False),
        (nx.path_graph([0, "A1; B2", "A1", "B2; x"]), False),
        (nx.path_graph([0, "A1; B2", "A1", "B2; x"]), True),
    ],
)
def test_a_table_without_ids_whose_names_could_mislead(G, as_groups):
    nodes = list(G) if isinstance(G, nx.Graph) else range(4)
    failures = [{nodes[1], nodes[3]}] if as_groups else [nodes[1]]
    survive = {"node": failures}
    table = nxs.source_outages(G, [0], 1, survive=survive, as_frame=True)
    pos = [(x, 0) for x in range(4)]
    ax = draw(G, [0], pos, report=through_a_file(table.drop(columns="ids")))
    assert sorted(xs(ax, "outage at a point")) == ([1, 3] if as_groups else [1])


class Bus(frozenset):
    __repr__ = object.__repr__

    def __str__(self):
        return f"bus {min(self)}"


def test_ids_are_no_memory_addresses():
    G, H = (nx.path_graph([Bus({i}) for i in range(4)]) for _ in range(2))
    table = nxs.source_outages(G, [Bus({0})], 1, survive="node", as_frame=True)
    assert table["ids"].tolist() == ['["bus 0"]', '["bus 1"]', '["bus 2"]']
    of_release_6 = table.assign(ids=[f'["{bus!r}"]' for bus in list(G)[:3]])
    for report in table, of_release_6:
        ax = draw(H, [Bus({0})], [(x, 0) for x in range(4)], report=report)
        assert xs(ax, "outage at a point") == [2, 1, 0]


def test_any_column_of_a_report_goes_by_id():
    g = igraph.Graph([(0, 1), (1, 2), (2, 3)], vertex_attrs={"name": [1, 2, 3, 4]})
    table = nxs.source_report(g, [g.vs[0]], 1, as_frame=True)
    for column in (
        table["name"],
        table["demand"][1:] * 2,
        through_a_file(table)["demand"],
    ):
        draw(g, [g.vs[0]], None, node_color=column)
    with pytest.warns(nxs.InputWarning, match="read as a vertex id"):
        draw(g, [g.vs[0]], None, node_color=pd.Series({1: 5, 2: 6}).rename_axis("node"))


def test_a_map_can_be_rasterized():
    G = nx.DiGraph(nx.barbell_graph(4, 1))
    ax = draw(G, nxs.source_location_certificate(G, 2), None, edge_labels={(0, 1): 1})
    for artist in [*ax.collections, *ax.artists]:
        artist.set_rasterized(True)
    ax.figure.savefig(file := io.BytesIO(), format="svg")
    assert b"<image" in file.getvalue()


def test_an_undirected_plan_on_the_directed_graph():
    G = nx.Graph([(0, 1, {"capacity": 2, "upgrade": 5, "upgrade_cost": 1})])
    plan = nxs.minimum_cost_upgrade(G, [0], 4)
    ax = draw(G.to_directed(), plan, edge_labels=True, labels={})
    assert [text.get_text() for text in ax.texts] == ["5", "5"]


@pytest.mark.parametrize("as_frame", [False, True])
def test_outages_go_by_their_loss(as_frame):
    hours = {("line", 0): 1, ("line", 1): 1, ("line", 2): 9}
    options = {"load": 1, "likelihood": hours, "as_frame": as_frame}
    ax = draw(feeder(), [0], report=nxs.source_outages(feeder(), [0], **options))
    assert xs(ax, "worst outage") == [2.5]
    assert ax.figure.axes[-1].get_ylabel() == "loss"


def test_a_purchase_and_the_outage_of_its_edge_both_show():
    G = nx.Graph([(0, 1, {"capacity": 1, "upgrade": 5, "upgrade_cost": 1})])
    plan = nxs.minimum_cost_upgrade(G, [0], load={1: 4})
    alone = len(pixels_of(draw(G, plan), "#009E73"))
    ax = draw(G, plan, report=nxs.source_outages(G, plan, load={1: 4}))
    assert len(pixels_of(ax, "#009E73")) > 0.7 * alone
    assert layer(ax, "outage").get_linewidth() > layer(ax, "upgraded edge").get_lw() + 3
