"""Input that is read as it stands, but most likely asks another question."""

import io
import math
import warnings
from collections import defaultdict
from fractions import Fraction

import igraph
import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pydot
import pytest

import nx_sourceloc as nxs
from tests.processes import run_python


def line(n, capacity=100):
    return nx.Graph((v, v + 1, {"capacity": capacity}) for v in range(n - 1))


def doubts(message):
    return pytest.warns(nxs.InputWarning, match=message)


@pytest.mark.parametrize("convert", [nx.Graph, igraph.Graph.from_networkx])
@pytest.mark.parametrize(
    "argument", ["k", "l", "load", "supply", "node_capacity", "max_distance"]
)
def test_a_column_that_is_indexed_by_row(convert, argument):
    G, units = convert(line(5)), pd.DataFrame({"bus": [3, 4], "mw": [10, 10]})

    def check(column):
        return nxs.is_source_set(G, [3, 4], **{"k": 1, argument: column})

    for column in units.mw, units.mw[units.mw > 0], units.mw[:1]:
        with doubts(rf"index of {argument} looks like row numbers.*groupby"):
            check(column)
    check(units.set_index("bus").mw)
    check(units.mw.rename_axis("node"))
    check(pd.Series([10] * 5))
    check(pd.Series({1: 10, 2: 10}))


@pytest.mark.parametrize("convert", [nx.Graph, igraph.Graph.from_networkx])
def test_row_numbers_that_are_not_all_nodes(convert):
    with pytest.raises(nx.NodeNotFound, match=r"looks like row numbers.*groupby"):
        nxs.is_source_set(convert(line(2)), [0], load=pd.Series([1, 2, 3]))


def test_supplies_by_bus_limit_the_sources():
    units = pd.DataFrame({"bus": [3, 4], "mw": [10, 10]})
    supply = units.set_index("bus").mw
    assert not nxs.is_source_set(line(5), units.bus, load={2: 90}, supply=supply)


def test_units_at_one_bus_add_up():
    supply = pd.Series([40, 170], [0, 0])
    with pytest.raises(nx.NetworkXError, match=r"\.sum\(\)"):
        nxs.is_source_set(line(2, 500), [0], load={1: 200}, supply=supply)


@pytest.mark.parametrize("argument", ["k", "load", "supply"])
def test_a_table_of_time_steps(argument):
    steps = pd.DataFrame([[1, 2], [3, 1]])
    remedies = r"time steps.*loc\[step\].*max\(\).*recipe"
    with pytest.raises(nx.NetworkXError, match=remedies):
        nxs.is_source_set(line(2), [0], **{"k": 1, argument: steps})


@pytest.mark.parametrize("load", [pd.Series([0.0, 0.0], [1, 2]), {1: 0}, {}, "kW"])
def test_loads_that_are_all_zero(load):
    G = line(3)
    nx.set_node_attributes(G, 0, "kW")
    with doubts("Every load is 0"):
        assert not nxs.source_outages(G, [0], load=load)
    assert nxs.source_outages(G, [0], 1, load=load)
    assert not nxs.source_outages(G, [0], load=0)


def test_a_cost_without_candidates():
    G = nx.Graph([("a", "b", {"capacity": 1, "upgrade": 9, "upgrade_cost": 1000})])
    with doubts("cost has no effect.*candidates=None"):
        assert nxs.minimum_cost_upgrade(G, ["a"], 5, cost=1).cost == 1000
    assert nxs.minimum_cost_upgrade(G, ["a"], 5, cost=1, candidates=None).cost == 1
    assert nxs.minimum_cost_upgrade(G, ["a"], 5, cost=1, candidates=[]).cost == 1000


def test_upgrades_that_were_meant_as_increments():
    G = nx.Graph([(0, 1, {"capacity": 100, "upgrade": 50, "upgrade_cost": 1})])
    options = {"load": {1: 140}, "candidates": [1], "cost": 70}
    with doubts(r"edge \(0, 1\) would go from 100 to 50.*not what it adds"):
        assert nxs.minimum_cost_upgrade(G, [0], **options).cost == 70
    G.add_edge(0, 2, capacity=1, upgrade=2, upgrade_cost=1)
    assert nxs.minimum_cost_upgrade(G, [0], **options).cost == 70


def test_all_ratings_are_zero():
    with doubts("Every capacity is 0.*math.inf"):
        nxs.minimum_cost_source_location(line(4, 0), load=10, cost=None, existing=[0])
    plan = nxs.minimum_cost_upgrade(line(4, 0), [0], 1, upgrade=1, upgrade_cost=1)
    assert plan.cost == 3


@pytest.mark.parametrize("argument", ["supply", "node_capacity", "capacity"])
def test_an_amount_that_is_short_by_a_rounding_error(argument):
    def check(amount, load=(0.1, 0.7, 0.1)):
        given = (lambda u, v, data: amount) if argument == "capacity" else amount
        loads = dict(enumerate(load, 1))
        return nxs.is_source_set(line(4), [0], load=loads, **{argument: given})

    with doubts(r"0\.8999999999999999 is just short of the total load, 0\.9"):
        assert not check(0.1 + 0.7 + 0.1)
    assert check(0.9)
    assert not check(0.8999999999)
    assert not check(1 - Fraction(1, 10**15), load=[1])


def test_stations_of_limited_size_on_a_plain_road_map():
    G = nx.Graph([("far", "near", {"weight": 100})])
    G.add_edges_from((("near", customer) for customer in "abc"), weight=1)
    options = {"load": dict.fromkeys("abc", 1), "supply": 2, "max_distance": 5}
    for capacity in None, "capacity":
        with doubts("Stations of limited size"):
            nxs.is_source_set(G, ["near", "far"], **options, capacity=capacity)
    nx.set_edge_attributes(G, math.inf, "capacity")
    assert nxs.is_source_set(G, ["near", "far"], **options)


def pipes():
    return nx.MultiGraph(
        [("s", "t", "P1", {"capacity": 1}), ("t", "u", ("P", 2), {"capacity": 9})]
    )


@pytest.mark.parametrize(
    "upgrade",
    [
        {("t", "s", "P1"): 5},
        {("s", "t"): 5, ("t", "s"): 5, ("P", 2): None},
        pd.Series({"P1": 5}),
        pd.Series({("s", "t", "P1"): "5"}),
        defaultdict(lambda: 5),
    ],
)
def test_edge_values_by_edge(upgrade):
    plan = nxs.minimum_cost_upgrade(
        pipes(), ["s"], 5, upgrade=upgrade, upgrade_cost=None
    )
    assert plan.edges == {("s", "t", "P1")}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, "igraph"])
def test_each_edge_argument_by_edge_equals_the_attribute(kind):
    G = nx.cycle_graph(5, nx.Graph if kind == "igraph" else kind)
    names = ["capacity", "weight", "upgrade", "upgrade_cost", "group"]
    for x, (*_, data) in enumerate(G.edges(data=True)):
        data.update(zip(names, [1 + x % 3, 5 - x, 9, 1 + x // 2, x // 2], strict=True))
    mappings = {name: nx.get_edge_attributes(G, name) for name in names}
    if kind == "igraph":
        G = igraph.Graph.from_networkx(G)
        mappings["weight"] = dict(enumerate(G.es["weight"]))
    options = {"k": 5, "max_distance": 6, "candidates": None, "cost": 20}
    expected = nxs.minimum_cost_upgrade(G, [0], **options, group="group")
    assert expected.edges
    assert nxs.minimum_cost_upgrade(G, [0], **options, **mappings) == expected
    columns = {name: pd.Series(values) for name, values in mappings.items()}
    assert nxs.minimum_cost_upgrade(G, [0], **options, **columns) == expected


def test_an_edge_that_a_mapping_leaves_out_is_missing():
    with doubts("capacity of 1 edge is blank and counts as unlimited"):
        flows = nxs.local_source_connectivity(pipes(), ["s"], capacity={("P", 2): 4})
    assert flows == {"s": math.inf, "t": math.inf, "u": 4}


@pytest.mark.parametrize(
    ("capacity", "message"),
    [
        ({("s", "x"): 1}, r"Edge \('s', 'x'\) in capacity is not in the graph.*'P1'"),
        (pd.Series([1, 2, 3]), "Edge 0 in capacity is not in the graph"),
        ({("s", "t"): 1}, "could be any of 2 parallel edges"),
        ({"P1": 1, ("t", "s", "P1"): 2}, "two values for edge"),
        ({("P", 2): 1}, r"2 edges have the key \('P', 2\)"),
        (pd.DataFrame({"a": [1]}), "whole table"),
    ],
)
def test_bad_edge_mappings(capacity, message):
    G = pipes()
    G.add_edge("s", "t", ("P", 2))
    with pytest.raises(nx.NetworkXError, match=message):
        nxs.source_connectivity(G, ["s"], capacity=capacity)


@pytest.mark.parametrize(
    ("function", "second", "keyword", "remedy"),
    [
        (nxs.minimum_source_location, 1, "survive", "minimum_cost_source_location"),
        (nxs.source_location_certificate, 1, "cost", "minimum_cost_source_location"),
        (nxs.minimum_source_location, 1, "weight", "capacity="),
        (nxs.solid_partition, 0, "weight", "capacity="),
        (nxs.maximum_source_coverage, 1, "load", "minimum_lost_load"),
        (nxs.source_connectivity, [0], "supply", "'supply'$"),
        (nxs.solid_partition, 0, "load", "'load'$"),
        (nxs.minimum_source_location, 1, "colour", "'colour'$"),
    ],
)
def test_a_requirement_that_the_function_does_not_take(
    function, second, keyword, remedy
):
    with pytest.raises(TypeError, match=remedy):
        function(line(3), second, **{keyword: 1})


def test_an_option_of_the_flow_function():
    flow_func = nx.flow.shortest_augmenting_path
    with pytest.raises(TypeError, match=r"functools\.partial.*two_phase="):
        nxs.minimum_source_location(line(3), 1, flow_func=flow_func, two_phase=True)


@pytest.mark.parametrize("first", [0, 1])
def test_a_name_that_another_package_registers(first):
    parts = [
        "@nx._dispatchable\ndef basic_tree(G): return 'theirs'",
        "import nx_sourceloc as nxs",
    ]
    calls = "G = nx.path_graph(3); print(basic_tree(G), len(nxs.basic_tree(G)))"
    code = "\n".join(["import networkx as nx", parts[first], parts[1 - first], calls])
    assert run_python(code, NETWORKX_BACKEND_PRIORITY="igraph") == "theirs 3\n"


def test_some_links_have_no_speed():
    G = nx.Graph([(0, 1, {"speed": 5}), (1, 2)])
    with pytest.warns(nxs.InputWarning, match="unlimited"):
        assert len(nxs.minimum_source_location(G, 9, capacity="speed")) == 2


def test_dot_defaults_may_have_been_lost():
    text = "digraph { edge [capacity=5]; a -> b; edge [capacity=1]; b -> c }"
    with warnings.catch_warnings(action="ignore"):  # pydot's use of pyparsing
        G = nx.nx_pydot.from_pydot(pydot.graph_from_dot_data(text)[0])
    with pytest.warns(nxs.InputWarning, match="default"):
        nxs.is_source_set(G, ["a"], 5)


def test_nodes_that_look_alike():
    table = pd.read_csv(
        io.StringIO("source,target,capacity\nwell, town,8\ntown, farm,8")
    )
    G = nx.from_pandas_edgelist(table, edge_attr=True)
    with pytest.warns(nxs.InputWarning, match="town"):
        assert len(nxs.minimum_source_location(G, 5)) == 2


@pytest.mark.parametrize("argument", ["k", "l", "value"])
def test_two_households_at_one_node(argument):
    people = pd.Series([60, 60, 100], index=[0, 0, 1])
    with pytest.raises(nx.NetworkXError, match=r"^The index.*\.sum\(\)"):
        nxs.maximum_source_coverage(nx.empty_graph(2), 1, **{"k": 1, argument: people})


@pytest.mark.parametrize("argument", ["cost", "max_distance", "node_capacity"])
def test_what_does_not_add_up_is_not_advised_to(argument):
    twice = pd.Series([6, 6, 1], index=[0, 0, 1])
    with pytest.raises(nx.NetworkXError, match=r"Keep one value for each key\.$"):
        nxs.maximum_source_coverage(nx.empty_graph(2), 1, 1, **{argument: twice})


@pytest.mark.parametrize("other", ["BERN", "\uff22ern", " bern"])
def test_names_in_another_case_or_width(other):
    with pytest.warns(nxs.InputWarning, match="read as two nodes"):
        nxs.minimum_source_location(nx.Graph([("Basel", "Bern"), (other, "Thun")]), 1)
    short = nx.Graph([("a", "A"), ("ab", "AB")])
    assert len(nxs.minimum_source_location(short, 1)) == 2


@pytest.mark.parametrize("name", ["cost", "Cost"])
def test_a_budget_that_ignores_the_costs(name):
    G = nx.path_graph(5)
    nx.set_node_attributes(G, 100, name)
    for graph in G, ig.Graph.from_networkx(G):
        with pytest.warns(nxs.InputWarning, match=f"cost='{name}'.*cost=1"):
            assert nxs.maximum_source_coverage(graph, 150, 1, max_distance=1).value == 5
        assert (
            nxs.maximum_source_coverage(graph, 150, 1, cost=1, max_distance=1).value
            == 5
        )
        assert (
            nxs.maximum_source_coverage(
                graph, 150, 1, cost="cost", max_distance=1
            ).value
            == 3
        )


@pytest.mark.parametrize(("k", "bound"), [(0, 1), ({1: 1}, {8: 1})])
def test_a_distance_bound_for_nobody(k, bound):
    with pytest.warns(nxs.InputWarning, match="max_distance has no effect"):
        assert nxs.is_source_set(nx.path_graph(9), [0], k, max_distance=bound)
    report = nxs.source_report(nx.path_graph(9), [0], k, max_distance=math.inf)
    assert report[8].distance == 8


def test_distance_alone_for_nobody():
    with doubts("No node has a distance bound"):
        assert nxs.is_source_set(nx.path_graph(2), [], max_distance={})


@pytest.mark.parametrize("name", ["weight", "Weight"])
def test_one_attribute_as_capacity_and_length(name):
    G = nx.DiGraph([(0, 1, {name: 100, "ms": 1})])
    with doubts("both as the capacity and as the length"):
        assert not nxs.is_source_set(G, [0], 10, capacity=name, max_distance=5)
    assert nxs.is_source_set(G, [0], 10, capacity=name, max_distance=5, weight="ms")
    assert nxs.is_source_set(G, [0], 10, capacity=name)


def test_group_labels_that_look_alike():
    G = nx.DiGraph([(0, 1, {"project": "north"}), (1, 0, {"project": "North "})])
    nx.set_edge_attributes(G, 1, "capacity")
    options = {"upgrade": 9, "upgrade_cost": 5, "group": "project"}
    with doubts("'north' and 'North ' are read as two groups"):
        assert nxs.minimum_cost_upgrade(G, [0], 5, 5, **options).cost == 10


@pytest.mark.parametrize(
    ("sizes", "costs"), [(10, 1), ([2, 10], [1, 2]), (math.inf, 1)]
)
def test_no_warning_before_and_after_building(sizes, costs):
    G = nx.Graph()
    nx.add_cycle(G, range(4), capacity=0, upgrade=sizes, upgrade_cost=costs)
    assert not nxs.source_report(G, [0], 5)[1].served
    plan = nxs.minimum_cost_upgrade(G, [0], 5, survive="edge", cost=None)
    nx.set_edge_attributes(G, plan.capacities, "capacity")
    assert nxs.minimum_cost_upgrade(G, [0], 5, survive="edge").cost == 0


def test_messages_show_plain_numbers():
    G = nx.Graph([(np.int64(0), np.int64(1), {"capacity": 1})])
    with pytest.raises(nx.NetworkXUnfeasible, match=r"1 node: 1\. "):
        nxs.minimum_cost_upgrade(G, [0], load={1: 5}, upgrade=2, upgrade_cost=1)
    with pytest.raises(nx.NodeNotFound, match=r"Node \(0.1, 'a'\) in"):
        nxs.is_source_set(G, [(np.float32(0.1), np.str_("a"))], 1)
