"""Every question against one judge, with all requirements and numbers mixed."""

from fractions import Fraction

import networkx as nx
import pytest

import nx_sourceloc as nxs
from tests.brute_force import exact
from tests.judge import IN, OUT, mixed_cases


def cases(setup, count, seed):
    return mixed_cases(setup.cases(count), seed, fits_doubles=setup.oracle == "maxflow")


def some_sources(case):
    G, rng = case.G, case.rng
    return frozenset(rng.sample(list(G), rng.randint(0, (len(G) + 1) // 2)))


def is_rounded(number, expected):
    """Whether a result is the exact value, or that value as a float."""
    return exact(number) == expected or (
        isinstance(number, float) and number == pytest.approx(float(expected), 1e-15)
    )


def test_checks(setup):
    answers = set()
    for case in cases(setup, 400, 1):
        judge, sources = case.judge, some_sources(case)
        answer = setup(nxs.is_source_set, case.G, sources, **case.requirements)
        assert answer is judge.serves_all(sources)
        answers.add(answer)

        names = case.requirements.keys() & {"node_capacity", "survive"}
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
    for case in cases(setup, 500, 2):
        sites = case.some_sites()
        plans = case.plans(**sites)
        costs = {S: cost for S, cost in plans.items() if case.judge.serves_all(S)}
        options = case.requirements | sites
        if not costs:
            missed = len(case.G) - len(case.judge.served(max(plans, key=len)))
            with pytest.raises(nx.NetworkXUnfeasible, match=f" {missed} nodes? cannot"):
                setup(nxs.minimum_cost_source_location, case.G, **options)
            continue
        plan = setup(nxs.minimum_cost_source_location, case.G, **options)
        cost = costs[frozenset(plan.sources)]
        assert cost <= min(costs.values()) * (1 + Fraction(1, 10**10))
        assert is_rounded(plan.cost, cost)
        assert plan.lower_bound == plan.cost
        solved += 1
    assert solved > setup.cases(500) / 3
