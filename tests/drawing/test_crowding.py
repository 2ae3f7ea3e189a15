"""Marks, labels and legends keep out of each other's way, and out of the user's."""

import math
import random

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.lines import Line2D
from matplotlib.path import Path

import nx_sourceloc as nxs
from tests.pictures import layer, pixels_of


def test_an_existing_source_does_not_hide_a_new_one():
    def blue_pixels(place):
        _, ax = plt.subplots()
        pos = {"old": (0, 0), "new": place, "town": (1, 1)}
        look = {"legend": False, "with_labels": False, "ax": ax}
        G = nx.path_graph(pos)
        nxs.draw_source_location(G, ["old", "new"], pos, existing=["old"], **look)
        return len(pixels_of(ax, "#0072B2"))

    assert blue_pixels((0, 0.001)) > 0.9 * blue_pixels((0, 0.5))


def crowd(seed):
    rng, G = random.Random(seed), nx.path_graph([f"J-{400 + v}" for v in range(45)])
    pos = {v: (rng.gauss(0, 1), rng.gauss(0, 1)) for v in G}
    pos["J-400"], pos["J-444"] = (-12, -9), (12, 9)
    return G, pos


def boxes(ax):
    return [text.get_window_extent() for text in ax.texts if text.get_visible()]


@pytest.mark.parametrize("seed", range(3))
def test_no_line_runs_under_another_label(monkeypatch, seed):
    G, pos = crowd(seed)
    ax = nxs.draw_source_location(G, list(G), pos, legend=False)
    leaders = []
    monkeypatch.setattr(Line2D, "draw", lambda x, _: leaders.append(x.get_xydata()))
    ax.figure.canvas.draw()
    assert len(leaders) > 5
    for line in map(Path, leaders):
        assert not any(line.intersects_bbox(box.padded(-1), False) for box in boxes(ax))


@pytest.mark.parametrize("seed", range(3))
def test_no_label_washes_out_a_purchase(seed):
    G, pos = crowd(seed)
    nx.set_edge_attributes(G, 2, "capacity")
    nx.set_edge_attributes(G, dict.fromkeys(list(G.edges)[::6], 1), "capacity")
    plan = nxs.minimum_cost_upgrade(G, ["J-400"], 2, upgrade=2, upgrade_cost=1)
    ax = nxs.draw_source_location(G, plan, {v: np.cbrt(pos[v]) for v in G})
    ax.figure.canvas.draw()
    assert len(boxes(ax)) > 10
    for ends in layer(ax, "upgraded edge").get_segments():
        line = Path(ax.transData.transform(ends))
        assert not any(line.intersects_bbox(box, False) for box in boxes(ax))


def test_the_legend_follows_font_size_and_keeps_to_its_panel():
    G = nx.path_graph(4)
    report = nxs.source_report(G, [0], max_distance=1)
    for size in 5, 14:
        _, axes = plt.subplots(1, 3, figsize=(7, 4))
        for ax in axes:
            look = {"existing": [1], "report": report, "font_size": size, "ax": ax}
            nxs.draw_source_location(G, [0, 1], **look)
        axes[0].figure.canvas.draw()
        left, middle, _ = (ax.get_legend() for ax in axes)
        assert left.get_texts()[0].get_fontsize() == min(size, 10.5)
        assert not left.get_window_extent().overlaps(middle.get_window_extent())


def test_axes_that_the_user_has_placed_stay():
    free = plt.figure().add_axes((0, 0, 1, 1))
    moved = plt.subplots()[1]
    moved.set_position((0, 0, 1, 1))
    filling = plt.subplots(gridspec_kw={"left": 0, "bottom": 0, "right": 1, "top": 1})[
        1
    ]
    for ax in free, moved, filling:
        nxs.draw_source_location(nx.path_graph(3), [0], ax=ax)
        assert ax.get_position(original=True).bounds == (0, 0, 1, 1)


@pytest.mark.parametrize(
    ("column", "measure"),
    [
        (["high", "low"], "lost load"),
        ([-1, math.pi], "lost load"),
        ([True, False], "lost load"),
        ([1, math.pi], "loss"),
    ],
)
def test_a_users_own_column_named_loss(column, measure):
    G = nx.path_graph(3)
    nx.set_edge_attributes(G, 9, "capacity")
    table = nxs.source_outages(G, [0], load=1, as_frame=True).assign(loss=column)
    ax = nxs.draw_source_location(G, [0], report=table)
    assert ax.figure.axes[-1].get_ylabel() == measure
    assert min(layer(ax, "outage").get_linewidths()) > 0
