import io

import matplotlib.pyplot as plt
import networkx as nx
import pandas as pd
import pytest

import nx_sourceloc as nxs


def test_shared_axes():
    figure, (left, _) = plt.subplots(1, 2, sharex=True, sharey=True)
    assert nxs.draw_source_location(nx.path_graph(3), [0], ax=left) is left
    figure.savefig(io.BytesIO())


def test_a_map_keeps_its_aspect():
    _, ax = plt.subplots()
    ax.set_aspect(1.27)
    nxs.draw_source_location(nx.path_graph(2), [0], {0: (8, 50), 1: (9, 51)}, ax=ax)
    assert ax.get_aspect() == 1.27


def test_positions_in_a_table():
    table = pd.DataFrame({"x": [100, 101, 102], "y": [5, 6, 9]})
    assert nxs.draw_source_location(nx.path_graph(3), [0], table).get_xlim()[0] > 90


def test_all_nodes_on_one_point():
    G = nx.path_graph(3)
    nx.set_node_attributes(G, (0, 0), "pos")
    with pytest.warns(nxs.InputWarning, match="pos"):
        nxs.draw_source_location(G, [0])
