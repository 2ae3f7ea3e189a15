"""Graphs that went through real writers and readers equal their clean twins."""

import io
import math
import random
import warnings

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_sourceloc as nxs
from tests.brute_force import Cuts


def network(seed, gaps):
    """Nodes are "v0", "v1", ...; with `gaps`, some edges have no capacity."""
    rng = random.Random(seed)
    G = nx.gnm_random_graph(6, 16, seed, directed=True)
    for number, (*_, data) in enumerate(G.edges(data=True)):
        if not (gaps and number % 4 == 1):
            data["capacity"] = rng.choice([0.1, 0.7, 2.5, 3.0, 2.5e20, 12345678.9])
    return nx.relabel_nodes(G, "v{}".format)


def through(write, read):
    def load(G, path):
        write(G, path)
        return read(str(path))

    return load


def as_text(G):
    """osmnx and networkx's Pajek writer save every value as text."""
    H = G.copy()
    for *_, data in H.edges(data=True):
        data.update({name: str(value) for name, value in data.items()})
    return H


def csv(G, **options):
    text = nx.to_pandas_edgelist(G).to_csv(index=False)
    return pd.read_csv(io.StringIO(text), **options)


def from_csv(**options):
    return lambda G, path: nx.from_pandas_edgelist(
        csv(G, **options), edge_attr=True, create_using=nx.DiGraph
    )


def write_igraph_gml(G, path):
    graph = ig.Graph.from_networkx(G, vertex_attr_hashable="label")
    graph.es["capacity"] = np.array(graph.es["capacity"], float).tolist()
    graph.write_gml(str(path))


def igraph_gml(path):
    graph = ig.Graph.Read_GML(path)
    graph.vs["name"] = graph.vs["label"]
    return graph


def igraph_graphml(path):
    graph = ig.Graph.Read_GraphML(path)
    graph.vs["name"] = graph.vs["id"]
    return graph


def read_dot(path):
    with warnings.catch_warnings(action="ignore"):  # pydot's use of pyparsing
        return nx.nx_pydot.read_dot(path)


# Each loader, and whether it turns an absent value into a blank.
LOADERS = {
    "GraphML": (through(nx.write_graphml, nx.read_graphml), False),
    "GraphML text": (
        through(lambda G, path: nx.write_graphml(as_text(G), path), nx.read_graphml),
        False,
    ),
    "GML": (through(nx.write_gml, nx.read_gml), False),
    "GEXF": (through(nx.write_gexf, nx.read_gexf), False),
    "DOT": (through(nx.nx_pydot.write_dot, read_dot), False),
    "Pajek": (
        through(lambda G, path: nx.write_pajek(as_text(G), path), nx.read_pajek),
        False,
    ),
    "edge list": (
        through(
            nx.write_edgelist, lambda p: nx.read_edgelist(p, create_using=nx.DiGraph)
        ),
        False,
    ),
    "pandas": (from_csv(), True),
    "pandas nullable": (from_csv(dtype_backend="numpy_nullable"), True),
    "pandas text": (from_csv(dtype=str, keep_default_na=False), True),
    "igraph GraphML": (through(nx.write_graphml, igraph_graphml), True),
    "igraph GML": (through(write_igraph_gml, igraph_gml), True),
    "igraph DataFrame": (
        lambda G, path: ig.Graph.DataFrame(csv(G), use_vids=False),
        True,
    ),
    "igraph from networkx": (lambda G, path: ig.Graph.from_networkx(G), False),
}


def exact_rates(G, sources):
    return tuple(map(float, Cuts(G).connectivity(sources)))


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("loader", LOADERS)
def test_round_trip(loader, gaps, tmp_path):
    load, leaves_blanks = LOADERS[loader]
    for seed in range(3):
        G = network(seed, gaps)
        loaded = load(G, tmp_path / "graph")
        for v in G:
            with warnings.catch_warnings(record=True, action="always") as caught:
                rates = nxs.source_connectivity(loaded, [v])
            assert rates == nxs.source_connectivity(G, [v])
            assert rates == pytest.approx(exact_rates(G, [v]), rel=1e-15)
            assert len(caught) == (gaps and leaves_blanks)
            assert all("of 4 edges is blank" in str(w.message) for w in caught)


def weighted(G, path, read):
    nx.write_weighted_edgelist(G, path)
    return read(str(path))


MATRIX = np.array([[0, 8.0, 0], [0, 0, 3], [0, 0, 0]])


@pytest.mark.parametrize(
    "load",
    [
        lambda G, path: nx.from_numpy_array(MATRIX, create_using=nx.DiGraph),
        lambda G, path: nx.from_pandas_adjacency(pd.DataFrame(MATRIX), nx.DiGraph),
        lambda G, path: ig.Graph.Weighted_Adjacency(MATRIX.tolist()),
        lambda G, path: weighted(G, path, ig.Graph.Read_Ncol),
        lambda G, path: weighted(
            G, path, lambda p: nx.read_weighted_edgelist(p, create_using=nx.DiGraph)
        ),
        through(nx.write_pajek, nx.read_pajek),
        through(
            lambda G, path: ig.Graph.from_networkx(G).write_pajek(str(path)),
            ig.Graph.Read_Pajek,
        ),
    ],
)
def test_formats_that_call_the_number_weight(load, tmp_path):
    G = load(nx.from_numpy_array(MATRIX, create_using=nx.DiGraph), tmp_path / "graph")
    with pytest.warns(nxs.InputWarning, match="under 'weight'.*capacity=None"):
        assert len(nxs.minimum_source_location(G, 1)) == 1
    assert len(nxs.minimum_source_location(G, 5, capacity="weight")) == 2
    assert len(nxs.minimum_source_location(G, 5, capacity=None)) == 3


GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="c" for="edge" attr.name="Capacity" attr.type="int"><default>2</default></key>
<key id="p" for="node" attr.name="cost" attr.type="int"><default>7</default></key>
<key id="k" for="node" attr.name="need" attr.type="int"><default>5</default></key>
<graph edgedefault="directed">
<node id="a"><data key="p">1</data></node><node id="b"/><node id="c"/>
<edge source="a" target="b"><data key="c">10</data></edge><edge source="b" target="c"/>
</graph></graphml>"""


def test_defaults_of_every_attribute(tmp_path):
    (path := tmp_path / "graph").write_text(GRAPHML)
    G = nx.read_graphml(path)
    for graph in (
        G,
        G.subgraph("abc"),
        ig.Graph.from_networkx(G),
        igraph_graphml(str(path)),
    ):
        assert nxs.minimum_cost_source_location(graph, "need").cost == 8
        doubled = nxs.source_connectivity(
            graph, ["a"], capacity=lambda u, v, data: 2 * data["Capacity"]
        )
        assert doubled == (4, 0)
    assert G.edges["b", "c"] == {}


def test_dot_defaults():
    G = read_dot(
        io.StringIO('digraph {edge [capacity="2.5"]; a -> b; b -> c [capacity=9]}')
    )
    for capacity in "capacity", lambda u, v, d: float(d["capacity"].strip('"')):
        with pytest.warns(nxs.InputWarning, match="DOT file.*2.5"):
            assert nxs.source_connectivity(G, ["a"], capacity=capacity) == (2.5, 0)
    assert nxs.source_connectivity(G.subgraph("bc"), ["b"]) == (9, 0)


def test_a_default_that_no_edge_overrides():
    G = nx.DiGraph([(0, 1)], edge_default={"capacity": math.inf})
    assert nxs.source_connectivity(G, [0]) == (math.inf, 0)
