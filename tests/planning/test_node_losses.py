"""The loss of each node, against the enumeration of subsets and against the plan's."""

import math
import pickle
import random
from fractions import Fraction

import networkx as nx
import pytest

import nx_sourceloc as nxs
from tests.brute_force import exact, subsets
from tests.budgets import posed
from tests.effort import scaled
from tests.judge import IN, MAY_ASK_IN_VAIN, Judge, by_node, lost
from tests.offers import with_attributes


def shed_by_subsets(judge, sources, failure, values):
    """Serve the dearest first. Of one value, the worst-off set gets its share first."""
    loads = judge.loads[IN]
    alive = [v for v in judge.G if loads[v] and v not in lost(failure, "node")]

    def delivered(nodes):
        return judge.delivered(sources, {v: loads[v] for v in nodes}, IN, failure)

    shed, done = {}, frozenset()
    for value in sorted({values[v] for v in alive}, reverse=True):
        while left := {v for v in alive if values[v] == value} - done:
            before = delivered(done)
            shares = {
                X: Fraction(delivered(done | X) - before) / sum(loads[v] for v in X)
                for X in subsets(left, 1)
            }
            worst = min(shares, key=shares.get)
            shed |= {v: loads[v] * (1 - shares[worst]) for v in worst}
            done |= worst
    return shed


def expected_losses(judge, sources, weights, values):
    """Map each node to its lost load, loss and likelihood."""

    def worth(shed):
        return sum(x * values[v] for v, x in shed.items())

    intact = shed_by_subsets(judge, sources, None, values)
    totals = {v: [0, 0, 0] for v in judge.G}
    for failure, weight in weights.items():
        shed = shed_by_subsets(judge, sources, failure, values)
        for v, x in (intact if worth(shed) < worth(intact) else shed).items():
            totals[v][0] += weight * x
            totals[v][1] += weight * x * values[v]
            totals[v][2] += weight * bool(x)
    return totals


@MAY_ASK_IN_VAIN
def test_equals_enumeration_and_the_plan(monkeypatch, setup):
    monkeypatch.setattr("tests.setups.to_igraph", with_attributes)
    partly = 0
    is_short = setup.oracle == "maxflow"
    cases = posed(setup.cases(60), 5, is_short, setup.library, has_values=True)
    for case, options, weights, plans in cases:
        sources = frozenset(options["sources"])
        stakes = {name: options[name] for name in ("value", "likelihood")}
        report = setup(
            nxs.source_report, case.G, sources, **stakes, **case.requirements
        )
        values = by_node(case.G, options["value"], 0)
        for v, amounts in expected_losses(case.judge, sources, weights, values).items():
            found = report[v].lost_load, report[v].loss, report[v].likelihood
            assert all(map(math.isclose, map(exact, found), amounts))
            partly += 0 < amounts[0] < amounts[2] * case.judge.loads[IN][v]
        _, loss = plans[frozenset(), sources]
        assert math.isclose(sum(exact(x.loss) for x in report.values()), loss)
    assert partly or setup.cases(60) < 30


@pytest.mark.filterwarnings("ignore:Node . has a load and may fail")
@pytest.mark.parametrize("seed", range(scaled(12)))
def test_tight_networks_are_shared_out_exactly(seed):
    """The intact network is short, and few values leave much to share."""
    rng = random.Random(seed)
    G = nx.gnm_random_graph(6, 11, seed, directed=seed % 2)
    unit = Fraction(10 ** rng.choice([0, 25]), 3)
    for *_, data in G.edges(data=True):
        data["capacity"] = rng.randint(1, 6) * unit
    needs = {
        "load": {v: rng.randint(0, 7) * unit for v in G},
        "supply": {1: 4 * unit},
        "node_capacity": {2: 3 * unit},
        "survive": ["edge", "node", "source"][seed % 3],
    }
    values = {v: rng.choice([0, 2, 2, 2, 5]) for v in G}
    judge = Judge(G, **needs)
    weights = dict.fromkeys([None, *judge.listed], 1)
    report = nxs.source_report(G, [0, 1], **needs, value=values)
    found = {v: [x.lost_load, x.loss, x.likelihood] for v, x in report.items()}
    assert found == expected_losses(judge, frozenset([0, 1]), weights, values)


def test_the_fields_are_beside_the_tuple_and_in_the_table():
    G = nx.Graph()
    nx.add_path(G, ["well", "farm", "mill"], capacity=6)
    load = {"farm": 3, "mill": 6}
    plain = nxs.source_report(G, ["well"], load=load)
    report = pickle.loads(
        pickle.dumps(nxs.source_report(G, ["well"], load=load, value=2))
    )
    assert report == plain
    assert plain["mill"].loss is None
    mill = report["mill"]
    assert repr((mill.lost_load, mill.loss, mill.likelihood)) == "(2.0, 4.0, 1)"
    before = nxs.source_report(G, ["well"], load=load, as_frame=True)
    table = nxs.source_report(G, ["well"], load=load, value=2, as_frame=True)
    assert list(table) == [*before, "lost_load", "loss", "likelihood"]
    assert table["loss"].tolist() == [0, 2, 4]


def test_a_source_without_supply_keeps_nobody_connected():
    G = nx.Graph()
    nx.add_path(G, range(3), capacity=9)
    outages = nxs.source_outages(G, [0, 2], load={1: 1}, supply={2: 0})
    assert outages[0, 1].cut_off == {1}


def test_a_demand_to_send_does_not_hide_who_is_cut_off():
    G = nx.DiGraph()
    nx.add_path(G, "sab", capacity=9)
    assert nxs.source_outages(G, ["s"], l=1, load={"b": 1})["a", "b"].cut_off == {"b"}
