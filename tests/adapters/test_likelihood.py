"""``likelihood`` follows the rules for columns."""

import math

import igraph
import networkx as nx
import pandas as pd
import pytest

import nx_sourceloc as nxs

LOAD = {1: 1, 2: 2, 3: 4}


def loss(G, sources=(0,), load=LOAD, **options):
    return nxs.minimum_lost_load(G, sources, 0, load=load, **options).lost_load


def main_line():
    """With LOAD, a break of pipe a loses 7, of b 6 and of c 4."""
    return nx.MultiGraph((v, v + 1, "abc"[v], {"capacity": 9}) for v in range(3))


def numbered(names=None):
    g = igraph.Graph([(0, 1), (1, 2), (2, 3)], edge_attrs={"capacity": [9] * 3})
    if names:
        g.vs["name"] = names
    return g


def doubts(message):
    return pytest.warns(nxs.InputWarning, match=message)


def test_row_numbers_that_are_nodes():
    units = pd.DataFrame({"bus": [2, 0, 1], "mw": [4, 1, 2], "rate": [100, 1, 10]})
    by_bus = units.set_index("bus")
    needs = {"supply": by_bus["mw"], "survive": "source", "sources": units["bus"]}
    assert loss(main_line(), likelihood=by_bus["rate"], **needs) == 421
    with doubts("likelihood looks like row numbers"):
        assert loss(main_line(), likelihood=units["rate"], **needs) == 142


def test_row_numbers_that_are_edge_ids():
    hours = pd.Series([100, 10, 1])
    assert loss(numbered(), likelihood=hours) == 764
    with doubts("row numbers"):
        loss(numbered(), survive={"edge": [2, 0, 1]}, likelihood=hours)
    with pytest.raises(nx.NetworkXError, match=r"row numbers.*set_index"):
        loss(main_line(), likelihood=hours)


@pytest.mark.parametrize("blank", [None, math.nan, pd.NA, ""])
def test_a_blank_is_missing(blank):
    with doubts("counts (as )?0") as caught:
        assert loss(main_line(), likelihood={"a": 1, "b": blank, "c": 1}) == 11
    assert "inf" not in str(caught[0].message)


def test_a_blank_for_the_intact_network():
    with doubts("intact network is blank and counts as 1"):
        options = {"survive": None, "likelihood": {None: math.nan}}
        assert loss(main_line(), load={3: 12}, **options) == 3


@pytest.mark.parametrize("index", [["u", "v"], ["u", "v", "key"], "key", "failure"])
def test_the_index_of_a_table_of_outages(index):
    needs = {"load": {1: 5, 3: 5}}
    table = nxs.source_outages(main_line(), [0], **needs, as_frame=True).assign(p=2)
    likelihood = table.set_index(index)["p"]
    assert loss(main_line(), **needs, likelihood=likelihood) == 2 * (1 + 10 + 5 + 5)


@pytest.mark.parametrize("names", [[10, 11, 12, 13], [1, 2, 3, 4]])
@pytest.mark.filterwarnings("ignore:Node .* has a load and may fail")
def test_integer_names_of_igraph(names):
    g = numbered(names)
    needs = {"sources": [g.vs[0]], "load": [0, 1, 2, 4], "survive": "node"}
    by_name = dict(zip(names, [0, 1, 10, 100], strict=True))
    assert loss(g, **needs, likelihood=by_name) == 6 + 40
    table = nxs.source_outages(g, **needs, as_frame=True).assign(p=1)
    assert loss(g, **needs, likelihood=table.set_index("failure")["p"]) == 7 + 6 + 4


def test_some_integers_that_are_ids_and_names():
    g = numbered([1, 2, 3, 4])
    with doubts("read as a vertex id"):
        loss(g, [g.vs[0]], [0, 1, 2, 4], survive="node", likelihood={1: 1, 2: 1})


def test_hours_beside_an_intact_network_that_is_short():
    hours = dict.fromkeys("abc", 8)
    with doubts("no key None"):
        loss(main_line(), load={3: 12}, likelihood=hours)
    assert loss(main_line(), load={3: 12}, likelihood=hours | {None: 100}) == 588
    assert loss(main_line(), load={3: 12}, likelihood=dict.fromkeys("abc", 0.25)) == 12
    assert loss(main_line(), likelihood=hours) == 8 * 17


def test_repeats_warn_only_in_a_sum():
    samples = {"edge": [{"c"}, {"a", "c"}, ["c"]]}
    with doubts(r"frozenset\({'c'}\) more than once"):
        assert loss(main_line(), survive=samples) == 11
    assert len(nxs.source_outages(main_line(), [0], load=LOAD, survive=samples)) == 2
    assert loss(main_line(), survive={"edge": dict(enumerate(samples["edge"]))}) == 15


def test_scenarios_by_name():
    floods = {2: [], 10: ["c"], 100: ["a", "c"]}
    odds = {2: 0.5, 10: 0.1, 100: 0.01}
    assert loss(main_line(), survive={"edge": floods}, likelihood=odds) == 0.47
    by_row = {"edge": dict(enumerate(floods.values()))}
    assert (
        loss(main_line(), survive=by_row, likelihood=pd.Series(odds.values())) == 0.47
    )
    groups = pd.Series(floods).drop(2)
    with pytest.raises(nx.NetworkXError, match="to_dict"):
        loss(main_line(), survive={"edge": groups}, likelihood={10: 0.1})


def test_the_forms_of_a_capacity():
    G, g = main_line(), numbered()
    g.es["hours"] = hours = [100, 10, 1]
    nx.set_edge_attributes(G, dict(zip(G.edges, hours, strict=True)), "hours")
    assert loss(G, likelihood="hours") == loss(g, likelihood="hours") == 764
    assert loss(G, likelihood=lambda u, v, data: data["hours"]) == 764
    assert loss(g, likelihood=hours) == 764
    assert loss(G, likelihood=5) == 5 * loss(G) == 85

    g.vs["hours"] = [3, 0, 0, 0]
    assert loss(g, survive="source", likelihood=g.vs["hours"]) == 21
    both = {"edge": [2], "source": True}
    assert loss(g, survive=both, likelihood="hours") == 25
    with pytest.raises(nx.NetworkXError, match="edges alone or vertices alone"):
        loss(g, survive=both, likelihood=hours)
    with doubts("leaves out 1 failure"):
        assert loss(g, survive={"edge": [{0, 1}, 2]}, likelihood="hours") == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"likelihood": "hours"}, "No edge has .* 'hours'.*'capacity'"),
        ({"likelihood": [1, 2, 3]}, "Map each failure"),
        ({"likelihood": -1}, "likelihood must"),
        ({"likelihood": math.nan}, "likelihood must"),
        ({"likelihood": 2, "survive": None}, "nothing fails"),
    ],
)
def test_bad_forms(options, message):
    with pytest.raises(nx.NetworkXError, match=message):
        loss(main_line(), **options)


@pytest.mark.parametrize(
    ("scenarios", "likelihood", "cause"),
    [
        ({"x": ["a"], "y": ["c"]}, {"x": 1 / 3, "y": 2 / 3}, "add up to 1 already"),
        ({"x": [], "y": ["c"]}, {"x": 0.5, "y": 0.1}, "empty scenario"),
    ],
)
def test_scenarios_that_leave_nothing_for_the_intact_network(
    scenarios, likelihood, cause
):
    short = {"load": {3: 10}, "survive": {"edge": scenarios}}
    with doubts(cause):
        with_1 = loss(main_line(), **short, likelihood=likelihood)
    without = loss(main_line(), **short, likelihood=likelihood | {None: 0})
    assert with_1 == pytest.approx(without + 1)
    assert loss(main_line(), **short, likelihood=1) == loss(main_line(), **short)


def test_a_failing_node_does_not_lose_its_load_in_silence():
    with doubts("Node 2 has a load and may fail.*node of its own"):
        assert loss(main_line(), survive={"node": [2]}, likelihood=8) == 32
    assert loss(main_line(), load={3: 4}, survive={"node": [2]}, likelihood=8) == 32


def test_two_values_at_one_node_are_not_told_to_drop_one():
    with pytest.raises(nx.NetworkXError, match="node of its own"):
        loss(main_line(), load={3: 3}, value=pd.Series([10, 1], [3, 3]))
