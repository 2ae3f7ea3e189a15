"""Promises that need a fresh interpreter, or concern the package as a whole."""

import inspect
import random

import numpy as np
import pytest

import nx_sourceloc as nxs
from tests import graphs
from tests.processes import assert_ctrl_c_stops, run_python
from tests.setups import FUNCTIONS


def test_results_do_not_depend_on_string_hashing():
    code = """
        import networkx as nx, nx_sourceloc as nxs
        G = nx.relabel_nodes(nx.MultiDiGraph(nx.circular_ladder_graph(40)), str)
        for H in G, G.subgraph(map(str, range(20))):
            print(list(nxs.source_location_certificate(H, 1)), nxs.basic_tree(H).edges)
        print(list(nxs.hypergraph_transversal([set("abcdef"), set("uvwxyz")])))
    """
    assert len({run_python(code, PYTHONHASHSEED=seed) for seed in "123"}) == 1


def test_global_random_state_is_left_alone():
    before = random.getstate(), str(np.random.get_state())  # noqa: NPY002
    nxs.minimum_source_location(graphs.star(20, 3), 3)
    assert (random.getstate(), str(np.random.get_state())) == before  # noqa: NPY002


def test_unbuilt_checkout_says_how_to_build():
    code = """
        import sys
        sys.modules["nx_sourceloc.cuts._kernel"] = None
        try:
            import nx_sourceloc
        except ImportError as error:
            print(error)
    """
    assert "pip install -e ." in run_python(code)


def test_ctrl_c_stops_a_single_long_query():
    # n augmenting paths, each along the whole of a handle of n arcs.
    assert_ctrl_c_stops("""
        import numpy as np
        from nx_sourceloc.cuts._network import Network
        from nx_sourceloc.cuts._compiled import KernelOracle
        n = 300_000
        tails = np.r_[1 : 2 * n + 1, [2 * n + 1] * n].astype("i4")
        heads = np.r_[0:n, [n] * n, n + 1 : 2 * n + 1].astype("i4")
        network = Network(2 * n + 2, tails, heads, np.r_[[n] * n, [1] * 2 * n], n)
        oracle = KernelOracle(network)
        oracle.is_source[-1] = True
        print("ready")
        oracle.min_cut(0, n, 0)
    """)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_docstring_covers_every_parameter(name):
    function = getattr(nxs, name)
    docstring = inspect.getdoc(function)
    assert "%(" not in docstring
    assert ">>> " in docstring
    for parameter in inspect.signature(function).parameters.keys() - {"backend_kwargs"}:
        assert f"\n{parameter} : " in docstring or f"\n**{parameter}\n" in docstring
