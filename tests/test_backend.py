import inspect
import logging
import re
from fractions import Fraction

import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc import backend
from tests.processes import run_python
from tests.setups import FUNCTIONS


@pytest.fixture
def igraph_first():
    # In networkx 3.4, "with nx.config(...)" does not restore this setting.
    before = list(nx.config.backend_priority.algos)
    nx.config.backend_priority = ["igraph"]
    yield
    nx.config.backend_priority = before


def test_backend_has_every_graph_function():
    for name in FUNCTIONS:
        takes_graph = "G" in inspect.signature(getattr(nxs, name)).parameters
        assert hasattr(backend, name) == takes_graph


def test_labels_and_numbers_survive():
    a, b, c = (0, 1), frozenset("b"), 7
    G = nx.DiGraph([(a, b, {"capacity": Fraction(1, 3)}), (b, c, {"capacity": 10**40})])
    assert nxs.minimum_source_location(G, 1, backend="igraph") == {a, b}
    assert nxs.source_connectivity(G, [a], backend="igraph") == (Fraction(1, 3), 0)
    tree = nxs.basic_tree(G, backend="igraph")
    assert (type(tree), list(tree)) == (nx.Graph, [a, b, c])


def test_edits_are_seen_without_a_warning():
    G = nx.DiGraph([(0, 1, {"capacity": 2})])
    assert nxs.source_connectivity(G, [0], backend="igraph") == (2, 0)
    G[0][1]["capacity"] = 9
    assert nxs.source_connectivity(G, [0], backend="igraph") == (9, 0)


@pytest.mark.usefixtures("igraph_first")
def test_backend_priority(caplog):
    G = nx.barbell_graph(3, 0)
    with caplog.at_level(logging.DEBUG, "networkx"):
        assert len(nxs.minimum_source_location(G, 2, tree=nxs.basic_tree(G))) == 2
    for name in ("minimum_source_location", "basic_tree"):
        assert re.search(f"Using backend 'igraph' for call to .{name}", caplog.text)


@pytest.mark.usefixtures("igraph_first")
def test_networkx_functions_behave_as_before():
    G = nx.cycle_graph(5)
    assert nx.shortest_path(G, 0, 2) == [0, 1, 2]
    assert nx.edge_connectivity(G) == 2
    assert type(nx.minimum_spanning_tree(G)) is nx.Graph
    assert len(nxs.minimum_source_location(G, 2, flow_func=nx.flow.dinitz)) == 1


def test_unknown_backend():
    with pytest.raises(ImportError, match="'igrpah' backend is not installed"):
        nxs.minimum_source_location(nx.path_graph(2), 1, backend="igrpah")


@pytest.mark.parametrize("name", [None, "igraph"])
def test_not_a_graph(name):
    with pytest.raises(nx.NetworkXError, match=r"or an igraph\.Graph, not dict"):
        nxs.minimum_source_location({0: [1]}, 1, backend=name)


def test_imports_stay_light_and_quiet():
    code = """
        import sys, networkx
        print("nx_sourceloc" in sys.modules, "igraph" in sys.modules)
        import nx_sourceloc
        print({"igraph", "highspy", "matplotlib", "scipy", "tqdm"} & sys.modules.keys())
    """
    assert run_python(code, PYTHONWARNINGS="error") == "False False\nset()\n"


def test_without_igraph():
    code = """
        import sys
        sys.modules["igraph"] = None
        import networkx as nx, nx_sourceloc as nxs
        G = nx.path_graph(3, nx.DiGraph)
        print(nx.descendants(G, 1), nxs.minimum_source_location(G, 1))
        try:
            nxs.minimum_source_location(G, 1, backend="igraph")
        except ImportError as error:
            print(error)
    """
    for priority in ("", "igraph"):
        results, error = run_python(
            code, NETWORKX_BACKEND_PRIORITY=priority
        ).splitlines()
        assert results == "{2} {0}"
        assert "pip install igraph" in error


def test_backend_stays_in_the_signature_after_a_call():
    nxs.basic_tree(nx.path_graph(2))
    for name in nxs.__all__:
        if hasattr(backend, name):
            assert "backend" in inspect.signature(getattr(nxs, name)).parameters


def test_modules_can_be_reloaded():
    code = """
        import importlib, sys, networkx as nx, nx_sourceloc as nxs
        before = nxs.minimum_source_location
        for name in sorted(sys.modules, reverse=True):
            if name.startswith("nx_sourceloc") and ".cuts" not in name:
                importlib.reload(sys.modules[name])
        for solve in before, nxs.minimum_source_location:
            print(solve(nx.path_graph(2, nx.DiGraph), 1, backend="igraph"))
    """
    assert run_python(code) == "{0}\n{0}\n"
