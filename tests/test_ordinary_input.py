"""One sample of each way in which loaders and callers depart from clean input."""

import collections
import inspect
import io
import itertools

import igraph as ig
import matplotlib.pyplot as plt
import networkx as nx
import pandas as pd
import pytest

import nx_sourceloc as nxs
from tests.processes import run_python

solve, rate = nxs.minimum_source_location, nxs.source_connectivity
cheapest = nxs.minimum_cost_source_location


def chain(first, second, name="capacity"):
    return nx.DiGraph([("a", "b", {name: first}), ("b", "c", {name: second})])


def warns(text):
    return pytest.warns(nxs.InputWarning, match=text)


@pytest.mark.parametrize("name", ["Capacity", " capacity"])
def test_header_as_typed(name):
    assert solve(chain(80, 60, name), 50) == {"a"}


def test_capacities_under_another_name():
    with warns("weight"):
        assert nxs.is_source_set(chain(0.2, 0.1, "weight"), ["a"], 1)
    assert nxs.is_source_set(chain(0.2, 0.1, "weight"), ["a"], 1, capacity=None)


def test_a_demand_that_is_no_number_of_paths():
    with warns("capacity"):
        assert len(solve(chain("pipe", "pump", "type"), 30)) == 3


def test_callable_that_hides_every_edge():
    with warns("capacity"):
        solve(chain(9, 9, "bps"), 5, capacity=lambda u, v, data: data.get("bsp"))


def test_graphml_default():
    G = nx.DiGraph(
        [("a", "b", {"capacity": 10}), ("b", "c")], edge_default={"capacity": 2}
    )
    assert rate(nx.parse_graphml("".join(nx.generate_graphml(G))), ["a"]) == (2, 0)


def test_igraph_reads_a_missing_number_as_nan(tmp_path):
    nx.write_graphml(
        nx.DiGraph([("a", "b", {"capacity": 10.0}), ("b", "c")]), tmp_path / "g"
    )
    with warns("unlimited"):
        assert solve(ig.Graph.Read_GraphML(str(tmp_path / "g")), 5) == {0}


@pytest.mark.parametrize("options", [{}, {"dtype_backend": "numpy_nullable"}])
def test_blank_cell(options):
    table = pd.read_csv(
        io.StringIO("source,target,capacity\na,b,10\nb,c,\n"), **options
    )
    with warns("unlimited"):
        assert rate(nx.from_pandas_edgelist(table, edge_attr=True), ["a"]) == (10, 10)


def test_gml_stores_large_integers_as_text():
    G = nx.parse_gml(nx.generate_gml(chain(10**10, 10**9)))
    assert rate(G, ["a"]) == (10**9, 0)


def test_text_from_a_callable_is_a_slip():
    with pytest.raises(nx.NetworkXError, match="str"):
        solve(
            chain("2", "3", "lanes"),
            900,
            capacity=lambda u, v, data: 900 * data["lanes"],
        )


def test_mask_is_not_the_nodes_0_and_1():
    with pytest.raises(nx.NetworkXError, match=r"(?i)mask|bool"):
        solve(nx.path_graph(6), 1, existing=pd.Series(range(6)) == 5)


def test_integer_vertex_names():
    g = ig.Graph.TupleList([(1, 2), (2, 3)])
    with warns("name"):
        assert solve(g, 1, existing=[1]) == {1}
    assert len(solve(g, 1, tree=ig.Graph.TupleList([(3, 2), (2, 1)]))) == 1


def test_labels_kept_by_from_networkx():
    assert solve(ig.Graph.from_networkx(chain(9, 1)), 5, existing=["a"]) == {0, 2}


def test_defaultdict():
    demands = collections.defaultdict(lambda: 5, a=1)
    assert cheapest(chain(9, 1), demands, cost=None).sources == {"a", "c"}
    assert demands == {"a": 1}


def test_series():
    g = ig.Graph([(0, 1), (1, 2)], directed=True)
    assert solve(g, 5, capacity=pd.Series([10, 4]).sort_values()) == {0, 2}
    assert solve(g, 0.7, capacity=pd.Series([0.7, 0.7], dtype="float32")) == {0}
    with pytest.raises(nx.NetworkXError, match="'c'"):
        cheapest(chain(9, 1), pd.Series([5, 1], ["c", "c"]), cost=None)


def test_view_is_drawn_in_its_own_order():
    H = nx.path_graph(100).subgraph([7, 8, 9])
    ax = nxs.draw_source_location(H, [], [(v, 0) for v in H], ax=plt.figure().gca())
    assert {text.get_text(): text.xy[0] for text in ax.texts} == {
        "7": 7,
        "8": 8,
        "9": 9,
    }


def test_backend_is_in_the_signature():
    assert "backend" in inspect.signature(solve).parameters


def test_costs_with_many_digits():
    """highspy 1.10.0 claims that 6.089 is optimal; 5.607 is."""
    rows = [[6, 3], [5, 3], [1, 4], [6, 5], [3, 0], [2, 0], [1, 0], [6, 0]]
    cost = [1.8375101497531285, 1.0869568207154632, 1.2816086983606683]
    cost += [1.5337873752829145, 1.211861757095118, 1.6309331777132403]
    cost += [1.704450384191639]
    G = nx.empty_graph(7, nx.DiGraph)
    G.add_edges_from(
        (site, f"client {i}") for i, row in enumerate(rows) for site in row
    )
    clients = dict.fromkeys(itertools.islice(G, 7, None), 1)
    plan = cheapest(G, clients, cost=dict(enumerate(cost)), candidates=range(7))
    assert plan.sources == {1, 2, 3, 6}


def test_cost_search_in_a_thread_that_outlives_the_main_one():
    program = """
        import threading, time, networkx as nx, nx_sourceloc as nxs
        def job():
            time.sleep(0.5)
            G = nx.DiGraph(zip([0, 0, 1, 1, 2, 2], "xyyzzx"))
            k, at = dict.fromkeys("xyz", 1), range(3)
            print(nxs.minimum_cost_source_location(G, k, cost=None, candidates=at)[1])
        threading.Thread(target=job).start()
    """
    assert run_python(program) == "2\n"
