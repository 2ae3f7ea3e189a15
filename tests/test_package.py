"""Promises that need a fresh interpreter, or concern the package as a whole."""

import inspect
import pydoc
import random
import re
import typing

import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.cuts._choice import make_oracle
from tests import graphs
from tests.networks import network_of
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


def test_the_kernel_is_in_use():
    oracle = make_oracle(network_of(nx.path_graph(2), None), None)
    assert type(oracle).__name__ == "KernelOracle"


def test_without_the_kernel_networkx_steps_in_with_one_warning():
    code = """
        import sys, warnings
        sys.modules["nx_sourceloc.cuts._kernel"] = None
        warnings.simplefilter("always")
        import networkx as nx, nx_sourceloc as nxs
        G = nx.barbell_graph(3, 0)
        print(nxs.solid_partition(G, 0), nxs.source_alternatives(G, [0, 5], 2))
    """
    results, warning = run_python(code).splitlines()[:2]
    assert results == "[{1}, {2}, {3, 4, 5}] {0: {1, 2}, 5: {3, 4}}"
    assert re.match(r"<string>:6: RuntimeWarning: .*times as long.*C compiler", warning)


def test_ctrl_c_stops_a_single_long_query():
    # n searches, each along a handle of n arcs to one of n parallel arcs.
    assert_ctrl_c_stops("""
        import numpy as np
        from nx_sourceloc.cuts._network import Network
        from nx_sourceloc.cuts._compiled import KernelOracle
        n = 300_000
        tails = np.r_[1 : n + 1, [n + 1] * n, n + 2].astype("i4")
        heads = np.r_[0:n, [n] * n, n + 1].astype("i4")
        network = Network(n + 3, tails, heads, np.r_[[n] * n, [1] * n, n], n)
        oracle = KernelOracle(network)
        oracle.add_sources([-1])
        print("ready")
        oracle.min_cut(0, n, 0)
    """)


def test_no_search_loads_a_compiled_module():
    """A Cython module would swallow a Ctrl-C that arrives while it loads."""
    code = """
        import sys, highspy, networkx as nx, nx_sourceloc as nxs
        def cython_modules():
            return {name for name, m in sys.modules.items() if "__test__" in dir(m)}
        before = cython_modules()
        G = nx.grid_2d_graph(8, 8)
        nxs.minimum_cost_source_location(G, 1, cost=None, max_distance=1)
        nxs.maximum_source_coverage(G, 9, 1, max_distance=1)
        print("nx_sourceloc.cuts._kernel" in before, *cython_modules() - before)
    """
    assert run_python(code).split() == ["True"]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_docstring_covers_every_parameter(name):
    function = getattr(nxs, name)
    docstring = inspect.getdoc(function)
    assert "%(" not in docstring
    assert ">>> " in docstring
    for parameter in inspect.signature(function).parameters.keys() - {"backend_kwargs"}:
        assert f"\n{parameter} : " in docstring or f"\n**{parameter}\n" in docstring


def test_help_shows_plain_signatures():
    text = pydoc.render_doc(nxs.source_report, renderer=pydoc.plaintext)
    assert "source_report(G,sources,k=None,l=0,*," in re.sub(r"\s", "", text)
    assert "sources" in typing.get_type_hints(nxs.source_report)
