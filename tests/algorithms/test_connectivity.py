import random
from math import inf

import networkx as nx
import pytest

import nx_sourceloc as nxs
from tests import graphs
from tests.brute_force import Cuts, flow_connectivity

pytestmark = pytest.mark.filterwarnings("ignore:Every capacity is 0")


def test_equals_enumeration(setup):
    for G, rng in graphs.small_cases(setup.cases(600)):
        sources = rng.sample(list(G), rng.randint(0, len(G)))
        most_in, most_out = Cuts(G).connectivity(sources)
        assert setup(nxs.source_connectivity, G, sources) == (most_in, most_out)
        assert setup(nxs.is_source_set, G, sources, most_in, most_out) is True
        k, l = graphs.some_demands(rng)
        expected = k <= most_in and l <= most_out
        assert setup(nxs.is_source_set, G, sources, k, l) is expected


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.thorough
def test_equals_networkx_flows(seed):
    rng = random.Random(seed)
    G = nx.grid_2d_graph(6, 6, periodic=True).to_directed()
    for *_, data in G.edges(data=True):
        data["capacity"] = rng.randint(20, 100)
    sources = rng.sample(list(G), rng.randint(1, 2))
    assert nxs.source_connectivity(G, sources) == flow_connectivity(G, sources)


def test_nodes_behind_a_busy_hub():
    G = graphs.star(1000, 2000, decoys=True)
    assert nxs.source_connectivity(G, range(1, 501)) == (500, 1)
    assert nxs.is_source_set(G, range(1, 501), 500)
    assert not nxs.is_source_set(G, range(1, 501), 501)


def test_corner_cases():
    G = nx.path_graph(3)
    assert nxs.source_connectivity(G, []) == (0, 0)
    assert nxs.source_connectivity(G, G) == (inf, inf)
    assert nxs.source_connectivity(nx.Graph(), []) == (inf, inf)
    assert nxs.is_source_set(G, [], 0)
    assert not nxs.is_source_set(G, [], 0, 1)
