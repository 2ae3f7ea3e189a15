"""Every question against one judge, with all requirements and numbers mixed."""

from itertools import islice
from math import inf

import networkx as nx
import pytest

import nx_sourceloc as nxs
from tests.brute_force import exact, is_rounded, subsets, total
from tests.judge import (
    DRAWS,
    IN,
    MAY_ASK_IN_VAIN,
    OUT,
    check_coverage,
    edge_numbers,
    mixed_cases,
    some_sources,
)

pytestmark = MAY_ASK_IN_VAIN


def cases(setup, count, seed, draws=()):
    """Yield so many cases. With ``draws``, add some that have them or list failures."""
    count, fits_doubles = setup.cases(count), setup.oracle == "maxflow"
    yield from mixed_cases(count, seed, fits_doubles=fits_doubles)
    if draws:
        yield from mixed_cases(count // 2, -seed, 5, fits_doubles, draws=draws)
        for shared in (), draws:
            for is_loose in False, True:
                yield from mixed_cases(
                    count // 8, seed + 10, 5, fits_doubles, is_loose, shared, lists=True
                )


def test_checks(setup):
    answers = set()
    for case in cases(setup, 250, 1):
        judge, sources = case.judge, some_sources(case)
        answer = setup(nxs.is_source_set, case.G, sources, **case.requirements)
        assert answer is judge.serves_all(sources)
        answers.add(answer)

        if judge.is_distance_alone:
            continue
        names = "node_capacity", "survive"
        options = {name: case.requirements[name] for name in names}
        rates = setup(nxs.source_connectivity, case.G, sources, **options)
        cutoff = case.number(5)
        for way, direction in [(IN, "in"), (OUT, "out")]:
            flows = {v: judge.flow(sources, v, way) for v in case.G}
            assert is_rounded(rates[way], min(flows.values()))
            options |= {"direction": direction, "cutoff": cutoff}
            local = setup(nxs.local_source_connectivity, case.G, sources, **options)
            assert all(
                is_rounded(local[v], min(flows[v], exact(cutoff))) for v in flows
            )
    assert answers == {True, False}


def test_cheapest_plans(setup):
    solved = 0
    for case in cases(setup, 250, 2, DRAWS):
        sites = case.some_sites()
        plans = case.plans(**sites)
        costs = {S: cost for S, cost in plans.items() if case.judge.serves_all(S)}
        options = case.requirements | sites
        if not costs:
            everything, cause = max(plans, key=len), "^A load of"
            if meets_loads := case.judge.meets_loads(everything):
                served = case.judge.served(everything)
                cause = f"^{len(case.G) - len(served)} nodes? cannot.*partial=True"
            options["partial"] = not meets_loads
            with pytest.raises(nx.NetworkXUnfeasible, match=cause):
                setup(nxs.minimum_cost_source_location, case.G, **options)
            if not meets_loads:
                continue
            options["partial"] = True
            costs = {S: x for S, x in plans.items() if case.judge.serves_all(S, served)}
        plan = setup(nxs.minimum_cost_source_location, case.G, **options)
        cost = costs[frozenset(plan.sources)]
        assert cost == min(costs.values())
        assert is_rounded(plan.cost, cost)
        assert plan.lower_bound == plan.cost
        assert plan.existing == sites["existing"]
        assert plan.unserved == set(case.G) - case.judge.served(max(plans, key=len))
        solved += 1
    assert solved > setup.cases(250) / 3


def check_cut(case, library, sources, v, way, entry):
    """The cut must have the capacity of the flow, and cut the node off."""
    G, judge = case.G, case.judge
    edges, nodes = set(edge_numbers(G, entry.cut_edges)), set(entry.cut_nodes)
    capacities = [exact(c) for *_, c in G.edges(data="capacity")]
    flow = judge.flow(sources, v, way)
    assert (
        total([capacities[x] for x in edges] + [judge.limits[u] for u in nodes]) == flow
    )
    assert (entry.failure is None) == (judge.flow(sources, v, way, judge.cut) == flow)
    if entry.failure is not None and judge.survive == "edge":
        [failed] = edge_numbers(G, [entry.failure])
        assert failed not in edges
        edges.add(failed)
    elif entry.failure is not None:
        assert entry.failure not in {v, *nodes}
        nodes.add(entry.failure)
    rest = nx.empty_graph(G, nx.DiGraph)
    for u, w, number, _ in judge.arcs[way]:
        if capacities[number] and number not in edges and u not in nodes:
            rest.add_edge(u, w)
    assert sources.isdisjoint(nx.ancestors(rest, v))
    if library == "networkx":
        outer = [edge[way] for edge in entry.cut_edges]
        assert nx.ancestors(rest, v).union([v]).isdisjoint(outer)


def test_reports(setup):
    cuts = 0
    for case in cases(setup, 250, 3):
        judge, sources = case.judge, some_sources(case)
        report = setup(nxs.source_report, case.G, sources, **case.requirements)
        assert list(report) == list(case.G)
        for v, entry in report.items():
            assert entry.served is (v in judge.served(sources))
            needs = [judge.demands[way][v] for way in (IN, OUT)]
            flows = [min(judge.flow(sources, v, way), needs[way]) for way in (IN, OUT)]
            assert entry.reason == judge.reason(sources, v, flows != needs)
            if judge.is_distance_alone:
                assert entry.inflow == entry.outflow == 0
                continue
            assert all(map(is_rounded, (entry.inflow, entry.outflow), flows))
            if "backup_distance" in case.requirements:
                continue  # The tests of loads judge the failure in such a report.
            if short := [way for way in (IN, OUT) if flows[way] < needs[way]]:
                check_cut(case, setup.library, sources, v, short[0], entry)
                cuts += 1
            else:
                assert entry[-3:] == (set(), set(), None)

            if case.requirements["max_distance"] is None:
                assert entry.nearest is entry.distance is None
                continue
            ways = [way for way in (IN, OUT) if needs[way]] or [IN]
            way = max(ways, key=lambda way, v=v: judge.distance(sources, v, way))
            distance = judge.distance(sources, v, way)
            assert is_rounded(entry.distance, distance)
            if distance == inf:
                assert entry.nearest is None
            else:
                assert entry.nearest in ({v} & sources or sources)
                assert judge.distance([entry.nearest], v, way) == distance
    assert cuts > setup.cases(250) / 2


def test_alternatives(setup):
    moves = 0
    for case in cases(setup, 250, 4, DRAWS):
        G, rng, serves_all = case.G, case.rng, case.judge.serves_all
        if not (plans := list(filter(serves_all, subsets(G)))):
            continue
        sources = rng.choice(plans[: rng.choice([2, 20])])
        sites = rng.choice([None, [v for v in G if rng.random() < 0.7]])
        others = set(G if sites is None else sites) - sources
        expected = {
            r: {u for u in others if serves_all(sources - {r} | {u})}
            for r in sources
            if not serves_all(sources - {r})
        }
        options = case.requirements | {"candidates": sites}
        assert setup(nxs.source_alternatives, G, sources, **options) == expected
        moves += any(expected.values())
    assert moves > setup.cases(250) / 12


def test_alternatives_that_keep_served_whoever_is(setup):
    moves = 0
    for case in islice(cases(setup, 120, 6, DRAWS), 0, None, 2):
        sources, served = some_sources(case), case.judge.served
        expected = {
            r: {
                u
                for u in set(case.G) - sources
                if served(sources - {r} | {u}) >= served(sources)
            }
            for r in sources
            if not served(sources - {r}) >= served(sources)
        }
        options = case.requirements | {"partial": True}
        assert setup(nxs.source_alternatives, case.G, sources, **options) == expected
        moves += any(expected.values()) and len(served(sources)) < len(case.G)
    assert moves


def test_coverage(setup):
    in_part = 0
    for case in cases(setup, 250, 5, ["supply"]):
        sites, (budget, value) = case.some_sites(), case.some_budget()
        options = case.requirements | sites | {"value": value}
        result = setup(nxs.maximum_source_coverage, case.G, budget, **options)
        check_coverage(case, result, budget, value, sites)
        in_part += bool(result.sources - sites["existing"]) and len(
            result.served
        ) < len(case.G)
    assert in_part > setup.cases(250) / 8


QUESTIONS = {
    "budget": lambda G, **options: nxs.maximum_source_coverage(G, 1, **options),
    "check": lambda G, **options: nxs.is_source_set(G, [0], **options),
    "plan": lambda G, **options: nxs.minimum_cost_source_location(G, cost=1, **options),
    "report": lambda G, **options: nxs.source_report(G, [0], **options),
    "moves": lambda G, **options: nxs.source_alternatives(G, [0], **options),
    "upgrade": lambda G, **options: nxs.minimum_cost_upgrade(
        G, [0], upgrade=2, upgrade_cost=1, **options
    ),
}


@pytest.mark.parametrize(
    "options",
    [
        {"k": -1},
        {"l": {9: 1}},
        {"k": "need"},
        {"node_capacity": [1, 2]},
        {"max_distance": float("nan")},
        {"supply": {1: -1}},
        {"survive": "link"},
        {"survive": True},
        {"max_distance": 1, "weight": "km"},
        {"capacity": lambda edge: 1},
    ],
)
def test_bad_input_gets_one_message_everywhere(options):
    messages = set()
    for ask in QUESTIONS.values():
        with pytest.raises((nx.NetworkXError, nx.NodeNotFound)) as error:
            ask(nx.path_graph(3), **{"k": 1} | options)
        messages.add(str(error.value))
    assert len(messages) == 1
