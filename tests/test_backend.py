import inspect
from fractions import Fraction
from functools import partial

import igraph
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


@pytest.fixture
def igraph_flows(monkeypatch):
    """A list that gains an entry whenever igraph computes a flow."""
    calls, maxflow = [], igraph.Graph.maxflow

    def noted(*arguments):
        calls.append(arguments)
        return maxflow(*arguments)

    monkeypatch.setattr(igraph.Graph, "maxflow", noted)
    return calls


BARBELLS = [nx.barbell_graph(4, 0), igraph.Graph.Full(4) * 2 + [(3, 4)]]


@pytest.mark.parametrize("G", BARBELLS)
def test_igraph_computes_for_the_backend(G, igraph_flows):
    assert len(nxs.minimum_source_location(G, 2, backend="igraph")) == 2
    assert igraph_flows


@pytest.mark.parametrize("G", BARBELLS)
def test_a_flow_func_comes_before_the_backend(G, igraph_flows):
    options = {"backend": "igraph", "flow_func": nx.flow.dinitz}
    assert len(nxs.minimum_source_location(G, 2, **options)) == 2
    assert not igraph_flows


@pytest.mark.usefixtures("igraph_first")
@pytest.mark.parametrize("G", BARBELLS)
def test_the_kernel_comes_before_the_priority(G, igraph_flows):
    assert len(nxs.minimum_source_location(G, 2, tree=nxs.basic_tree(G))) == 2
    assert len(nxs.minimum_source_location(G=G, k=2, backend=None)) == 2
    assert not igraph_flows


def test_without_a_kernel_the_priority_counts():
    code = """
        import sys
        sys.modules["nx_sourceloc.cuts._kernel"] = None
        import igraph, networkx as nx, nx_sourceloc as nxs
        for G in nx.barbell_graph(4, 0), igraph.Graph.Full(4) * 2 + [(3, 4)]:
            print(len(nxs.minimum_source_location(G, 2)))
    """
    # networkx's flows would come with a warning.
    options = {
        "NETWORKX_BACKEND_PRIORITY": "igraph",
        "PYTHONWARNINGS": "error::RuntimeWarning",
    }
    assert run_python(code, **options) == "2\n2\n"


def test_the_backend_leaves_long_numbers_to_the_default(igraph_flows):
    G = nx.path_graph(4)
    nx.set_edge_attributes(G, 2**53 + 1, "capacity")
    assert nxs.source_connectivity(G, [0], backend="igraph") == (2**53 + 1, 2**53 + 1)
    assert not igraph_flows


def test_the_backend_can_be_found():
    for name in filter(partial(hasattr, backend), FUNCTIONS):
        function = getattr(nxs, name)
        assert "igraph" in function.backends
        assert '``"igraph"``' in function.__doc__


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
