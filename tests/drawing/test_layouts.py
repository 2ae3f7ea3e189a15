"""Maps of a new network: sizes, the user's own style, and room for the legend."""

import matplotlib.pyplot as plt
import networkx as nx
import pytest

import nx_sourceloc as nxs
from tests.pictures import draw, edges, layer, legend, pixels_of


def layout(sizes=(1, 2, 3), **options):
    """Each pipe of the path 0, 1, 2, 3 carries one less. The street 0, 3 is unused."""
    G = nx.cycle_graph(4)
    nx.set_edge_attributes(G, 0, "capacity")

    def prices(u, v, _):
        return [size * (99 if (u, v) == (0, 3) else 1) for size in sizes]

    offer = {"upgrade": lambda *_: sizes, "upgrade_cost": prices}
    return G, nxs.minimum_cost_upgrade(G, [0], load=1, **offer, **options)


def test_wider_sizes_are_drawn_wider_with_a_key():
    ax = draw(*layout())
    widths = list(layer(ax, "new edge").get_linewidths())
    assert widths[0] > widths[1] > widths[2]
    assert legend(ax)[-3:] == ["capacity 1", "capacity 2", "capacity 3"]
    keys = ax.get_legend().get_lines()[-3:]
    assert [key.get_linewidth() for key in keys] == widths[::-1]
    assert legend(draw(*layout(sizes=[5]))) == ["existing source", "new edge"]


def test_the_key_of_many_sizes_has_the_ends():
    G = nx.path_graph(30)
    offer = {"upgrade": lambda u, v, _: 30 - v, "upgrade_cost": 1, "capacity": 0}
    plan = nxs.minimum_cost_upgrade(G, [0], load=1, **offer)
    keys = [x for x in legend(draw(G, plan, None)) if x.startswith("capacity")]
    assert (len(keys), keys[0], keys[-1]) == (5, "capacity 1", "capacity 29")


def test_the_users_widths_win():
    ax = draw(*layout(), width={(0, 1): 1, (1, 2): 2, (2, 3): 9})
    assert list(layer(ax, "new edge").get_linewidths()) == [1, 2, 9]
    assert not any(key.startswith("capacity") for key in legend(ax))


@pytest.mark.parametrize("edge_color", ["red", {(1, 2): "red"}, [0, 0, 1, 0]])
def test_the_users_colors_win(edge_color):
    cmap = plt.get_cmap("bwr")  # It ends in red.
    options = {"edge_color": edge_color, "edge_cmap": cmap, "edge_colorbar": False}
    ax = draw(*layout(), **options)
    middle = ax.transData.transform([1.5, 2.5])
    assert abs(pixels_of(ax, "red") - middle).sum(axis=1).min() < 2
    assert "new edge" in legend(ax)


@pytest.mark.parametrize("capacity", [None, "capacity", 0])
def test_a_new_pipe_is_called_new(capacity):
    G, plan = layout()
    ax = draw(G, plan, capacity=capacity)
    assert edges(ax, "new edge") == {(0, 1), (1, 2), (2, 3)}
    assert "upgraded edge" not in legend(ax)
    assert ("not built" in legend(ax)) == (capacity is None)
    assert "new edge" in legend(draw(nx.cycle_graph(4), plan))


def after_networkx():
    nx.draw(nx.path_graph(3), nx.circular_layout(range(3)))


def under_another_style():
    with plt.style.context("fivethirtyeight"):
        plt.subplots(figsize=(5, 2.5))


@pytest.mark.parametrize("begin", [after_networkx, under_another_style])
def test_the_legend_is_in_sight_on_axes_that_stay(begin):
    begin()
    place = plt.gca().get_position(original=True).bounds
    pos = nx.circular_layout(range(3))
    ax = nxs.draw_source_location(nx.path_graph(3), [0], pos)
    ax.figure.canvas.draw()
    box = ax.get_legend().get_window_extent()
    assert box.y0 >= 0
    assert box.y1 < ax.transData.transform(list(pos.values()))[:, 1].min()
    assert ax.get_position(original=True).bounds == place


@pytest.mark.parametrize(("size", "shape"), [((15, 5), (4, 4)), ((12, 3), (12, 8))])
def test_three_panels_keep_their_titles(size, shape):
    G = nx.grid_2d_graph(*shape)
    figure, panels = plt.subplots(1, 3, figsize=size, layout="constrained")
    for ax in panels:
        nxs.draw_source_location(G, [(0, 0)], {v: v for v in G}, ax=ax, labels={})
        ax.set_title("A title")
    figure.canvas.draw()
    for ax in panels:
        assert ax.title.get_window_extent().y1 <= figure.bbox.y1
        assert ax.get_legend().get_window_extent().y0 >= 0
