"""Faults hide where two features meet, so these cases must reach every pair."""

import math
from collections import Counter
from itertools import chain, combinations, product

import igraph
import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.algorithms import _planning
from nx_sourceloc.planning import _schedule
from nx_sourceloc.planning.searching import _balls, _cost_question, _one_way, _proof
from tests.brute_force import exact, is_rounded
from tests.effort import scaled
from tests.judge import MAY_ASK_IN_VAIN
from tests.offers import bought, offered_cases, pose

FAILURES = {"any edge", "any node", "failing sources", "listed failures"}
CANNOT_MEET = [
    *combinations(["any edge", "any node", "failing sources"], 2),
    *product(["any edge", "any node"], ["listed failures"]),
    *product(["distance alone"], ["k", "l", "load"]),
]

PATHS = {
    "greedy sweep": (_planning, "greedy_plan"),
    "forest": (_planning, "cheapest_one_way_plan"),
    "search for a forest": (_one_way, "cheapest_plan"),
    "flow model": (_cost_question, "load_flow"),
    "crossed sizes": (_cost_question.CostQuestion, "plan_with_one_size_each"),
    "learnt balls": (_balls.Balls, "_learn"),
    "HiGHS": (_proof.HighsStage, "run"),
}
PATHS_WITH = {
    "search for a forest": {"max_distance", "distance alone", "sites", "sizes"},
    "flow model": {"supply", "node_capacity", "groups", "sizes", "k", *FAILURES},
    "crossed sizes": {"load", "sites", "free options", "max_distance"},
    "HiGHS": {"backup_distance", "partial", "floats"},
}


def asks(value):
    return any(value.values()) if isinstance(value, dict) else bool(value)


def features_of(case, options):
    G, survive = case.G, options["survive"]
    offers = [data for *_, data in G.edges(data=True) if "upgrade" in data]
    costs = [x["upgrade_cost"] for x in offers]
    costs = [x for own in costs for x in (own if isinstance(own, list) else [own])]
    projects = Counter(x["project"] for x in offers if x["project"])
    amounts = "k", "l", "load", "supply", "node_capacity", "max_distance"
    has = {name: asks(options.get(name)) for name in (*amounts, "backup_distance")}
    has |= {
        "undirected": not G.is_directed(),
        "distance alone": case.judge.is_distance_alone,
        "any edge": survive == "edge",
        "any node": survive == "node",
        "failing sources": any(kind == "source" for kind, _ in case.judge.listed),
        "listed failures": isinstance(survive, dict),
        "partial": options["partial"],
        "sites": options["candidates"] != [],
        "sizes": len(costs) > len(offers),
        "groups": max(projects.values(), default=0) > 1,
        "free options": 0 in costs,
        "forbidden sizes": math.inf in costs,
        "floats": any(isinstance(x, float) and x < math.inf for x in costs),
    }
    return has


def note_paths(monkeypatch):
    """Return the set to which each special path of the search adds its name."""
    taken = set()
    for name, (owner, attribute) in PATHS.items():

        def noted(*args, name=name, function=getattr(owner, attribute)):  # noqa: B008
            taken.add(name)
            return function(*args)

        monkeypatch.setattr(owner, attribute, noted)
    return taken


@MAY_ASK_IN_VAIN
@pytest.mark.usefixtures("no_routes", "no_trees")
def test_every_pair_of_features_equals_enumeration(monkeypatch):
    taken, met, names = note_paths(monkeypatch), set(), set()
    count = max(42, scaled(42))  # Fewer would miss some pairs of features.
    for case, groups in offered_cases("pairs", count):
        if not any("upgrade" in data for *_, data in case.G.edges(data=True)):
            continue
        options, costs, served = pose(case, groups)
        if not costs:
            continue
        taken.clear()
        stall = case.rng.choice([-1, 20]) if asks(options.get("load")) else 20
        monkeypatch.setattr(_schedule, "SHORT_AREAS_BEFORE_A_FLOW", stall)
        plan = nxs.minimum_cost_upgrade(case.G, **options)
        least = min(map(min, costs.values()))
        assert least in costs[bought(case, plan)]
        assert is_rounded(plan.cost, least)
        assert plan.lower_bound == plan.cost
        assert plan.existing == options["sources"]
        assert plan.unserved == set(case.G) - set(served)
        report = nxs.source_report(case.G, plan, **case.requirements)
        assert all(report[v].served for v in served)
        table = plan.to_frame()
        assert set(table["node"].dropna()) == plan.sources - plan.existing
        assert math.isclose(table["cost"].sum(), exact(plan.cost))

        features = features_of(case, options)
        names |= features.keys()
        present = taken | {name for name in features if features[name]}
        met |= set(map(frozenset, combinations(present, 2)))

    wanted = set(map(frozenset, combinations(names, 2)))
    wanted -= set(map(frozenset, CANNOT_MEET))
    wanted |= {frozenset([x, y]) for x in PATHS_WITH for y in PATHS_WITH[x]}
    missed = sorted(map(sorted, wanted - met))
    assert not missed
    assert set(chain(*met)) >= PATHS.keys()


@MAY_ASK_IN_VAIN
def test_a_forest_heeds_the_distance():
    G = nx.Graph(
        [(0, 1, {"capacity": 0, "upgrade": 1, "upgrade_cost": 1, "weight": 1})]
    )
    assert (
        nxs.minimum_cost_upgrade(
            G, [0], 1, max_distance=5, candidates=[1], cost=10
        ).cost
        == 10
    )


def test_an_infinite_cost_forbids_the_size_for_the_whole_group():
    G = nx.DiGraph()
    G.add_edge(0, 1, capacity=1, upgrade=[5, 9], upgrade_cost=[1, 7], project="p")
    G.add_edge(
        0, 2, capacity=1, upgrade=[5, 9], upgrade_cost=[math.inf, 7], project="p"
    )
    assert nxs.minimum_cost_upgrade(G, [0], {1: 5}, group="project").cost == 7


def test_the_node_that_is_cut_off_is_not_the_one_that_falls_short():
    G = nx.Graph([(0, 1), (1, 2), (1, 3), (2, 4)])
    outage = nxs.source_outages(
        G, [0, 4], {2: 2, 3: 2}, survive={"node": [1]}, capacity=None
    )[1]
    assert (outage.nodes, outage.cut_off) == ({2}, {3})


def test_the_failure_that_lengthens_the_way_back():
    G = nx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 0), (0, 2)])
    assert nxs.source_report(G, [0], 0, {1: 1}, survive="edge", backup_distance=1)[
        1
    ].failure == (1, 0)


def test_a_failed_source_is_no_bottleneck():
    G = nx.Graph([(0, 1, {"capacity": 9}), (1, 2, {"capacity": 9})])
    entry = nxs.source_report(
        G, [0, 2], load={1: 4}, supply={0: 3, 2: 3}, survive="source"
    )[1]
    assert entry.cut_nodes == {0, 2} - {entry.failure}


def test_a_group_of_two_edges_has_no_edge_id():
    plan = nxs.minimum_cost_upgrade(
        igraph.Graph([(0, 1), (1, 2)]),
        [0],
        2,
        capacity=1,
        upgrade=2,
        upgrade_cost=1,
        group=["a", "a"],
    )
    assert plan.to_frame()["edge"].isna().all()
