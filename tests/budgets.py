"""Mixed cases with a budget, and the loss of each plan within it."""

import math
from functools import partial
from itertools import product

from tests.brute_force import exact, is_rounded
from tests.judge import (
    Judge,
    by_node,
    kind_of_number,
    mixed_cases,
)
from tests.offers import (
    all_upgrades,
    as_key,
    bought,
    judge_of,
    make_offers,
    some_offers,
)

NEEDS = "load", "supply", "node_capacity", "survive"


def some_likelihoods(case, library, spread):
    """Return the argument, and the likelihood of each state as the judge names it."""
    states = [None, *case.judge.listed]
    if case.rng.random() < 0.4 and not spread:
        return None, dict.fromkeys(states, 1)
    number = kind_of_number(case.rng, False)
    values = {state: min(number(case.rng.randint(0, 4)), 10**40) for state in states}
    if spread:
        values = {state: 10 ** case.rng.uniform(-9, 4) for state in states}
    edges = list(case.G.edges) if library == "networkx" else range(case.G.size())
    survive = case.judge.survive
    likelihood = {None: values[None]}
    for kind, members in states[1:]:
        name = frozenset(edges[x] if kind == "edge" else x for x in members)
        has_kinds = isinstance(survive, dict) and len(survive) > 1
        likelihood[(kind, name) if has_kinds else name] = values[kind, members]
    return likelihood, {state: exact(x) for state, x in values.items()}


def some_values(case, fits_doubles):
    number = kind_of_number(case.rng, fits_doubles)
    choices = [0, 1, 1, 2, 3, 10, case.rng.choice([7, 10**6])]
    return {v: min(number(case.rng.choice(choices)), 10**40) for v in case.G}


def posed(
    count, seed, fits_doubles=False, library="networkx", spread=False, has_values=False
):
    """Yield a case, its keywords, each state's weight, and all plans in the budget."""
    for lists, draws in product([False, True], [("load",), ("load", "supply")]):
        name = f"loss {seed} {lists} {draws}"
        for case in mixed_cases(count // 4, name, 4, fits_doubles, lists, draws, lists):
            needs = {name: case.requirements.get(name) for name in NEEDS}
            case.requirements = needs
            groups = make_offers(case)
            if groups and any(by_node(case.G, needs["load"], 0).values()):
                yield pose_a_budget(
                    case, groups, library, spread, has_values, fits_doubles
                )


def pose_a_budget(
    case, groups, library="networkx", spread=False, has_values=False, fits_doubles=False
):
    needs = case.requirements
    case.judge = today = Judge(case.G, **needs)
    options, sites = some_offers(case)
    options["likelihood"], weights = some_likelihoods(case, library, spread)
    options["budget"] = case.rng.choice([*map(case.number, range(15)), math.inf])
    if has_values:
        options["value"] = some_values(case, fits_doubles)
    plans = {}
    for cost, capacities in all_upgrades(groups):
        judge = judge_of(case, capacities, today)
        for S in (S for S in sites if sites[S] + cost <= exact(options["budget"])):
            lost = judge.lost_load
            if has_values:
                lost = partial(judge.lost_value, values=options["value"])
            loss = sum(x * lost(S, f) for f, x in weights.items())
            costs, _ = plans.setdefault((as_key(capacities), S), (set(), loss))
            costs.add(sites[S] + cost)
    return case, options | needs, weights, plans


def check_plan(case, options, plans, plan, is_finished):
    upgrades, sources = bought(case, plan)
    costs, loss = plans[upgrades, sources]
    _, before = plans[frozenset(), frozenset(options["sources"])]
    least = min(loss for _, loss in plans.values())
    assert any(is_rounded(plan.cost, cost) for cost in costs)
    assert exact(plan.cost) <= exact(options["budget"])
    assert is_rounded(plan.lost_load, loss)
    assert is_rounded(plan.lost_load_before, before)
    assert exact(plan.lower_bound) <= least
    assert plan.existing == options["sources"]
    if is_finished:
        assert loss - exact(plan.lower_bound) <= loss / 10**6
        for (fewer_upgrades, fewer_sources), (_, other) in plans.items():
            is_part = fewer_upgrades <= upgrades and fewer_sources <= sources
            is_all = (fewer_upgrades, fewer_sources) == (upgrades, sources)
            assert is_all or not is_part or other > loss
    return loss < before
