"""Each input rule, for every kind of attribute and both graph libraries."""

import collections
import math
from contextlib import nullcontext
from decimal import Decimal
from functools import partial

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import nx_sourceloc as nxs

solve, rate = nxs.minimum_source_location, nxs.source_connectivity
cheapest = nxs.minimum_cost_source_location
BLANKS = [
    math.nan,
    np.float32("nan"),
    Decimal("nan"),
    pd.NA,
    np.ma.masked,
    "",
    " ",
    "nan",
]


@pytest.fixture(params=[nx.DiGraph, ig.Graph.from_networkx], ids=["networkx", "igraph"])
def chain(request):
    """Make 0 -> 1 -> 2 from the attributes of its edges, and lists for its nodes."""

    def make(first, second, **node_values):
        first, second = (
            x if isinstance(x, dict) else {"capacity": x} for x in (first, second)
        )
        G = nx.DiGraph([(0, 1, first), (1, 2, second)])
        for name, values in node_values.items():
            nx.set_node_attributes(G, dict(enumerate(values)), name)
        return request.param(G)

    return make


def warns(text):
    return pytest.warns(nxs.InputWarning, match=text)


def raises(text):
    return pytest.raises(nx.NetworkXError, match=text)


@pytest.mark.parametrize("spell", [str.upper, " {} ".format, "\ufeff{}".format])
def test_other_spellings(chain, spell):
    nodes = {spell("cost"): [1, 2, 4], spell("need"): [1, 5, 5]}
    G = chain({spell("capacity"): 9}, {spell("capacity"): 3}, **nodes)
    assert cheapest(G, "need") == ({0, 2}, 5, 5)


def test_several_spellings(chain):
    with raises("any of 'CAPACITY', 'Capacity'"):
        solve(chain({"Capacity": 9}, {"CAPACITY": 3}), 5)
    assert rate(chain({"capacity": 9, "Capacity": 1}, 3), [0]) == (3, 0)
    with warns(r"edge \(1.*, 2.*\) has 'Capacity' instead"):
        assert rate(chain(9, {"Capacity": 3}), [0]) == (9, 0)


@pytest.mark.parametrize("blank", BLANKS, ids=repr)
def test_blanks(chain, blank):
    with warns(r"capacity of 1 edge is blank and counts as unlimited: edge \(1"):
        assert rate(chain(9, blank), [0]) == (9, 0)
    with raises(r"Every capacity is blank: edge \(0"):
        rate(chain(blank, blank), [0])
    for need in ("need", {0: 1, 1: blank, 2: blank}):
        G = chain(1, 1, need=[1, blank, blank], cost=[3, 1, blank])
        with warns("demand k of 2 nodes is blank and counts as 0"):
            assert cheapest(G, need, candidates=[0, 1]) == ({0}, 3, 3)
    with raises(r"cost of node 2.* blank.*leave it out of candidates"):
        cheapest(G, 1)
    with raises("Every demand l is blank"):
        cheapest(G, 0, dict.fromkeys(range(3), blank), cost=None)
    with raises("must"):
        solve(chain(1, 1), 1, capacity=lambda u, v, data: blank)
    with raises(r"(?i)demand k|attribute"):
        cheapest(chain(1, 1), blank, cost=None)


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_an_undirected_blank_counts_once(kind):
    G = kind([(0, 1, {"capacity": math.nan}), (1, 2, {"capacity": 2})])
    with warns("of 1 edge is"):
        assert rate(G, [0]) == (2, 2)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("900", 900),
        (" 2.5 ", 2.5),
        ("0.10", 0.1),
        ('"1e9"', 1e9),
        (np.str_("+.5"), 0.5),
        ("inf", math.inf),
        ("Infinity", math.inf),
        ("9007199254740993", 2**53 + 1),
        ("0.30000000000000000001", Decimal("0.30000000000000000001")),
        ("1e400", Decimal("1e400")),
    ],
)
def test_text_is_its_number(chain, text, number):
    k, _ = rate(chain(text, text), [0])
    assert (k, type(k)) == (number, type(number))
    G = chain(number, number, need=[text] * 3, cost=["7"] * 3)
    assert cheapest(G, "need") == ({0}, 7, 7)


@pytest.mark.parametrize(
    "text",
    [
        "1,000",
        "1,5",
        "10 Gbps",
        "['2', '3']",
        "1_000",
        "0x10",
        "\u0663",
        "1e" + "9" * 30,
    ],
)
def test_other_text_is_an_error(chain, text):
    with raises(r"edge \(1.*not str.*without units or separators"):
        rate(chain(1, text), [0])


@pytest.mark.parametrize(
    "mask",
    [
        [False, False, True],
        np.array([False, False, True]),
        pd.Series([False, False, True], dtype="boolean"),
        {0: False, 1: False, 2: True},
    ],
)
def test_masks(chain, mask):
    G = chain(1, 1)
    for call in (
        lambda: rate(G, mask),
        lambda: solve(G, 1, existing=mask),
        lambda: cheapest(G, 1, cost=None, candidates=mask),
        lambda: nxs.draw_source_location(G, mask),
        lambda: nxs.solid_partition(G, True),
    ):
        with raises(r"booleans.*compress\(G, mask\)"):
            call()


def test_masks_of_other_kinds(chain):
    with warns("a 0 or 1 for each node"):
        assert solve(chain(1, 1), 1, existing=np.array([0, 0, 1])) == {0, 1}
    with raises("incidence matrix"):
        nxs.hypergraph_transversal(np.eye(3, dtype=bool))


def test_nodes_that_are_booleans():
    G = nx.DiGraph([(True, False)])
    for graph in (G, ig.Graph.from_networkx(G)):
        assert rate(graph, [True]) == (1, 0)


@pytest.mark.parametrize("dtype", ["float32", "Float32", "category"])
def test_series_by_index_and_type(chain, dtype):
    def series(values):
        return pd.Series(values, [2, 0, 1], "float32").astype(dtype)

    plan = cheapest(chain(0.1, 0.1), series([0.1] * 3), cost=series([5, 0.7, 5]))
    assert plan == ({0}, 0.7, 0.7)


def test_columns_of_edges():
    g = ig.Graph([(0, 1), (1, 2)], directed=True)
    with warns("unlimited"):
        column = pd.Series([2**60 + 1, None], dtype="Int64")
        assert rate(g, [0], capacity=column) == (2**60 + 1, 0)
    with warns("unlimited"):
        assert rate(g, [0], capacity=np.ma.array([1, 5], mask=[1, 0])) == (5, 0)
    with warns("does not hold the edge ids"):
        assert solve(g, 5, capacity=pd.Series([9, 1], [7, 3])) == {0, 2}
    with raises("has 0 more than once"):
        solve(g, 5, capacity=pd.Series([9, 1], [0, 0]))


def test_mappings_with_a_default(chain):
    cost = collections.defaultdict(lambda: 4, {1: 1})
    assert cheapest(chain(1, 1), 2, cost=cost).cost == 9
    assert cost == {1: 1}
    assert cheapest(chain(1, 1), 2, cost=collections.Counter([1])).cost == 1


def test_a_series_of_costs_names_its_sites_as_a_dict_does(chain):
    cost = pd.Series({0: 1, 2: 1})
    assert cheapest(chain(9, 1), 5, cost=cost, candidates=cost) == ({0, 2}, 2, 2)


def test_integer_names():
    g = ig.Graph.TupleList([(1, 2), (2, 3)], directed=True)
    assert cheapest(g, 1, cost={1: 5, 2: 6, 3: 7}) == ({0}, 5, 5)
    assert cheapest(g, 1, cost={v: 5 + v.index for v in g.vs}) == ({0}, 5, 5)
    assert solve(g, 1, tree=nx.path_graph([1, 2, 3])) == {0}
    assert rate(g, g.vs.select(name_eq=1)) == (1, 0)
    with warns("1 in k is read as a vertex id, but is also the name of vertex 0"):
        assert cheapest(g, {1: 2}, cost=None).sources == {1}
    with pytest.raises(nx.NodeNotFound, match=r"G\.vs\.find\(name_eq=3\)"):
        rate(g, [3])
    with raises("two values for node 0 'a'"):
        cheapest(ig.Graph.Formula("a-b"), {0: 1, "a": 2}, cost=None)


@pytest.mark.parametrize(("k", "l"), [(0.5, 0), (2, 0), (0, 2), (math.inf, 0)])
def test_demands_that_are_no_numbers_of_paths(chain, k, l):
    G = chain({"id": "0", "open": True}, {"id": "1", "name": "Main St"})
    with warns("counts paths.*capacity=None"):
        assert solve(G, k, l) == solve(G, k, l, capacity=None)
    with warns("counts paths"):
        cheapest(G, {1: k}, {1: l}, cost=None)
    assert solve(G, 1.0) == {0}


@pytest.mark.parametrize("backend", [None, "igraph"])
def test_one_warning_at_the_callers_line(chain, backend):
    G = chain(9, math.nan, need=[1, math.nan, 1])
    with pytest.warns(nxs.InputWarning) as caught:
        cheapest(G, "need", cost=None, backend=backend)
    [warning] = caught
    assert warning.filename == __file__
    assert "capacity" in str(warning.message)
    assert "demand" in str(warning.message)


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ({"cost": lambda v: 1}, "for values in node order"),
        ({"capacity": -10}, "capacity must not be negative"),
        ({"capacity": lambda edge: 1}, "three arguments"),
        ({"k": "2"}, "not str, got '2'. Use a single int"),
        ({"flow_func": ig.Graph().maxflow}, "Pass igraph.Graph.maxflow"),
        ({"flow_func": ig.Graph.maxflow_value}, "Pass igraph.Graph.maxflow"),
        ({"flow_func": ig.Graph.st_mincut}, "Pass igraph.Graph.maxflow"),
        ({"flow_func": nx.maximum_flow}, "such as nx.flow.edmonds_karp"),
        ({"flow_func": nx.minimum_cut}, "such as nx.flow.edmonds_karp"),
    ],
)
def test_near_misses_name_the_remedy(chain, options, remedy):
    with raises(remedy):
        cheapest(chain(1, 1), **{"k": 1, "cost": None} | options)


def test_callable_for_a_dict_of_parallel_edges():
    call = partial(solve, nx.MultiDiGraph([(0, 1, {"bps": 5})]), 1)
    with raises("once for each edge"):
        call(capacity=lambda u, v, d: sum(e["bps"] for e in d.values()))
    with raises("once for each edge"):
        call(capacity=lambda u, v, d: d[0]["bps"])
    with pytest.raises(KeyError, match="bsp"):
        call(capacity=lambda u, v, d: d["bsp"])


def test_slips_between_the_functions(chain):
    with raises("For a demand per node, use"):
        nxs.source_location_certificate(chain(1, 1), {1: 1})
    G = nx.path_graph(2)
    with pytest.raises(nx.NodeNotFound, match="Only sources and existing take"):
        cheapest(G, 1, cost=None, candidates=cheapest(G, 1, cost=None))


def test_explanations_follow_the_same_rules(chain):
    G = chain({"Capacity": "9"}, {"Capacity": math.nan})
    for call, expected in [
        (lambda: nxs.local_source_connectivity(G, [0])[2], 9),
        (lambda: nxs.source_flow(G, [0], 2).value, 9),
        (lambda: nxs.source_alternatives(G, [0], 9), {0: set()}),
    ]:
        with warns("unlimited"):
            assert call() == expected


LONG = 2**60 + 1
COLUMNS = {
    "arrow": lambda values, dtype: pa.array(values, dtype),
    "chunked": lambda values, dtype: pa.chunked_array([values[:1], values[1:]], dtype),
    "dictionary": lambda values, dtype: pa.array(values, dtype).dictionary_encode(),
    "arrow in pandas": lambda values, dtype: pd.Series(
        values, dtype=f"{dtype}[pyarrow]"
    ),
    "nullable": lambda values, dtype: pd.Series(pd.array(values, dtype.title())),
    "nullable array": lambda values, dtype: pd.array(values, dtype.title()),
    "categorical": lambda values, dtype: pd.Series(
        pd.Categorical.from_codes([0, -1], np.array(values[:1], dtype))
    ),
}


@pytest.mark.parametrize("make", COLUMNS.values(), ids=COLUMNS)
@pytest.mark.parametrize(("value", "dtype"), [(LONG, "int64"), (0.1, "float32")])
def test_columns_with_a_blank_are_read_without_loss(make, value, dtype):
    g = ig.Graph([(0, 1), (1, 2)], directed=True)
    with warns("of 1 edge is blank"):
        assert rate(g, [0], capacity=make([value, None], dtype)) == (value, 0)


def test_nodes_in_an_arrow_column(chain):
    assert rate(chain(4, 3), pa.array([0, 2])) == (4, 3)


@pytest.mark.parametrize("make", [pd.DataFrame, pa.table])
@pytest.mark.parametrize("argument", ["k", "cost", "existing", "capacity"])
def test_a_whole_table_is_refused(chain, make, argument):
    options = {"k": 1, "cost": None, argument: make({"x": [0, 1]})}
    with raises("column"):
        cheapest(chain(1, 1), **options)


@pytest.mark.parametrize("cost", [7, 0.1, 1e30, Decimal("2.5"), 0])
def test_one_cost_for_all(chain, cost):
    assert cheapest(chain(1, 9), 5, cost=cost) == ({0, 1}, 2 * cost, 2 * cost)


@pytest.mark.parametrize("convert", [nx.Graph, ig.Graph.from_networkx])
@pytest.mark.parametrize(
    ("nodes", "doubt"),
    [
        (["town", "town\u00a0", 3], "two nodes"),
        (["K\u00f6ln", "Ko\u0308ln"], "two nodes"),
        (["a", math.nan], "named nan"),
        ([1.0, math.nan], "named nan"),
        (["K\u00f6ln", " Bonn", "B\u00f6nn", "nan", ""], None),
    ],
)
def test_look_alikes(convert, nodes, doubt):
    with warns(doubt) if doubt else nullcontext():
        assert len(solve(convert(nx.path_graph(nodes)), 1)) == 1


def test_an_arrow_column():
    g = ig.Graph([(0, 1), (1, 2)])
    flows = nxs.local_source_connectivity(g, [0], capacity=pa.chunked_array([[4], [3]]))
    assert flows == {0: math.inf, 1: 4, 2: 3}


def test_a_table_in_place_of_a_column():
    with pytest.raises(nx.NetworkXError, match="column"):
        nxs.minimum_cost_source_location(
            nx.path_graph(3), pd.DataFrame({"demand": [1, 2, 1]}), cost=None
        )


def test_one_cost_counts_for_each_source():
    assert nxs.minimum_cost_source_location(nx.path_graph(3), 2, cost=7).cost == 14
