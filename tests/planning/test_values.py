"""Values of lost load, against a flow of least cost and enumeration."""

import math
import pickle
import random
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pandas as pd
import pytest

import nx_sourceloc as nxs
from tests.brute_force import exact
from tests.budgets import check_plan, posed
from tests.effort import scaled
from tests.judge import MAY_ASK_IN_VAIN, Judge, judged_failure
from tests.offers import with_attributes


@MAY_ASK_IN_VAIN
def test_plans_and_outages_equal_a_flow_of_least_cost(monkeypatch, setup):
    monkeypatch.setattr("tests.setups.to_igraph", with_attributes)
    gains = 0
    is_short = setup.oracle == "maxflow"
    cases = posed(setup.cases(160), 7, is_short, setup.library, has_values=True)
    for case, options, weights, plans in cases:
        plan = setup(nxs.minimum_lost_load, case.G, **options)
        gains += check_plan(case, options, plans, plan, is_finished=True)
        stakes = {name: options[name] for name in ("value", "likelihood")}
        stakes |= case.requirements

        outages = setup(nxs.source_outages, case.G, plan, **stakes)
        total = sum(exact(outage.loss) for outage in outages.values())
        assert abs(total - exact(plan.lost_load)) <= total / 10**14

        sources = options["sources"]
        outages = setup(nxs.source_outages, case.G, sources, **stakes)
        found = {judged_failure(case, f): exact(x.loss) for f, x in outages.items()}
        lost = {f: case.judge.lost_value(sources, f, stakes["value"]) for f in weights}
        expected = {f: x * (lost[f] - lost[None]) for f, x in weights.items()}
        expected[None] = lost[None] * sum(weights.values())
        for failure, loss in expected.items():
            assert abs(found.get(failure, 0) - loss) <= loss / 10**14
        of_failures = [loss for failure, loss in found.items() if failure]
        assert of_failures == sorted(of_failures, reverse=True)
    assert gains > setup.cases(160) / 16


@MAY_ASK_IN_VAIN
@pytest.mark.usefixtures("flows")
def test_values_with_likelihoods_far_apart():
    count = scaled(120)
    for case, options, _, plans in posed(count, 8, spread=True, has_values=True):
        plan = nxs.minimum_lost_load(case.G, **options)
        check_plan(case, options, plans, plan, is_finished=True)


@pytest.mark.parametrize("survive", ["edge", "node", "source"])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.thorough
def test_many_levels_in_a_network_that_is_short(survive, seed):
    rng = random.Random(seed)
    G = nx.gnm_random_graph(24, 40, seed, directed=seed % 2)
    nx.set_edge_attributes(G, {e: rng.randint(2, 14) for e in G.edges}, "capacity")
    needs = {
        "load": {v: rng.randint(0, 6) for v in G},
        "supply": 14,
        "survive": survive,
    }
    value, sources = {v: rng.randint(0, 12) for v in G}, {0, 1, 2, 3}
    judge = Judge(G, **needs)
    outages = nxs.source_outages(G, sources, **needs, value=value)
    intact = judge.lost_value(sources, None, value)
    assert outages[None].loss == intact * (1 + len(judge.listed)) > 0
    names = G.edges if survive == "edge" else G
    for name, failure in zip(names, judge.listed, strict=True):
        loss = outages[name].loss if name in outages else 0
        assert loss == judge.lost_value(sources, failure, value) - intact


def town():
    """The well has enough for the hospital or for the homes."""
    G = nx.DiGraph()
    G.add_edges_from([("well", "hospital"), ("well", "homes")], capacity=9)
    return G, {"load": {"hospital": 5, "homes": 5}, "supply": 5}


def test_a_failure_that_only_shifts_the_shortage_is_an_outage():
    G, needs = town()
    G.add_edge("well", "hospital", capacity=9)
    value = {"hospital": 10, "homes": 1}
    outages = nxs.source_outages(G, ["well"], **needs, value=value)
    assert [(name, x.loss) for name, x in outages.items()] == [
        (None, 15),
        (("well", "hospital"), 45),
        (("well", "homes"), 0),
    ]
    assert outages["well", "hospital"] == (frozenset(), 0)
    stored = pickle.loads(pickle.dumps(outages))
    assert stored["well", "hospital"].loss == 45

    # With a second way in, nobody is cut off either.
    G.add_edge("homes", "hospital", capacity=1)
    assert ("well", "hospital") not in nxs.source_outages(G, ["well"], **needs)
    outages = nxs.source_outages(G, ["well"], **needs, value=value)
    assert outages["well", "hospital"].loss == 36


def test_only_a_value_or_a_likelihood_brings_a_loss():
    G, needs = town()
    assert nxs.source_outages(G, ["well"], **needs)[None].loss is None
    assert "loss" not in nxs.source_outages(G, ["well"], **needs, as_frame=True)
    odds = dict.fromkeys(G.edges, 0.25)
    table = nxs.source_outages(G, ["well"], **needs, likelihood=odds, as_frame=True)
    assert table["loss"].tolist() == [7.5, 0, 0]
    table = nxs.source_outages(G, list(G), **needs, value=2, as_frame=True)
    assert (len(table), table["loss"].dtype) == (0, "int64")


def test_a_loss_beside_other_requirements():
    G, needs = town()
    needs |= {"k": 1, "l": 1, "max_distance": 1, "value": 3}
    assert nxs.source_outages(G, ["well"], **needs)[None].loss == 45


@pytest.mark.parametrize(
    ("value", "loss"),
    [
        (2, 10),
        ("worth", 15),
        (defaultdict(lambda: 1, hospital=9), 5),
        (pd.Series({"hospital": 0.1, "homes": 0.3, "well": math.nan}), 0.5),
        ({"hospital": Fraction(1, 3), "homes": 10**400}, Fraction(5, 3)),
        ({"hospital": Decimal("0.2"), "homes": "7"}, Decimal(1)),
        ({"hospital": 0, "homes": 7}, 0),
    ],
)
def test_the_forms_of_value(value, loss):
    G, needs = town()
    nx.set_node_attributes(G, {"hospital": 9, "homes": 3}, "worth")
    plan = nxs.minimum_lost_load(G, ["well"], 0, **needs, survive=None, value=value)
    assert (plan.lost_load, type(plan.lost_load)) == (loss, type(loss))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"value": {"hospital": 9}}, r"no value at node 'homes'.*defaultdict"),
        ({"value": "worth"}, r"get_node_attributes\(G, 'worth', default=1\)"),
        ({"value": "price"}, "attribute 'price'"),
        ({"value": {"hospital": 9, "homes": -1}}, "'homes' must not be negative"),
        ({"value": {"hospital": 9, "homes": math.nan}}, "'homes' must not be NaN"),
        ({"value": {"hospital": math.inf, "homes": 1}}, "'hospital' must be finite"),
        ({"value": math.nan}, "must not be NaN"),
        ({"value": math.inf}, "must be finite"),
        ({"value": 1, "load": 0}, "No node has a load"),
    ],
)
def test_bad_values(options, message):
    G, needs = town()
    G.nodes["hospital"]["worth"] = 9
    with pytest.raises(nx.NetworkXError, match=message):
        nxs.minimum_lost_load(G, ["well"], 0, **needs | options)
    with pytest.raises(nx.NetworkXError, match=message):
        nxs.source_outages(G, ["well"], **needs | options)


def test_values_that_are_all_0():
    G, needs = town()
    with pytest.warns(nxs.InputWarning, match="Every load has the value 0"):
        plan = nxs.minimum_lost_load(
            G, ["well"], 9, **needs, upgrade=99, upgrade_cost=1, value=0
        )
    assert plan[2:] == (0, 0, 0)
