"""Edges on offer for the mixed cases, and all plans that they allow."""

import math
from itertools import product

import networkx as nx
import numpy as np

from tests.brute_force import exact
from tests.judge import (
    DRAWS,
    Judge,
    edge_numbers,
    mixed_cases,
    some_failures,
)
from tests.setups import to_igraph


def make_offers(case, today=range(4), sizes_from=1, most=4):
    """Put up to so many edges on offer, some in several sizes.

    Return the choices of each group: a cost, and the new capacities by edge number.
    """
    rng, number, places = case.rng, case.number, {}
    edges = list(enumerate(data for *_, data in case.G.edges(data=True)))
    loops = {x for x, (u, v, *_) in enumerate(case.G.edges) if u == v}
    most_sizes = rng.choice([1, 3])
    counts = {label: rng.randint(1, most_sizes) for label in "ab"}
    for x, data in rng.sample(edges, min(len(edges), most - (most_sizes > 1))):
        data["capacity"] = rng.choice([0, number(rng.choice(today))])
        data["project"] = rng.choice([None, "a", "a" if most_sizes > 1 else None, "b"])
        count = counts.get(data["project"], rng.randint(1, most_sizes))
        sizes = [number(rng.randint(sizes_from, 12)) for _ in range(count)]
        costs = [rng.choice([*map(number, range(10)), math.inf]) for _ in range(count)]
        data["upgrade"], data["upgrade_cost"] = (
            (sizes, costs) if count > 1 else (*sizes, *costs)
        )
        for place, (size, cost) in enumerate(zip(sizes, costs, strict=True)):
            if exact(size) > exact(data["capacity"]) and x not in loops:
                choices = places.setdefault(data["project"] or x, {})
                highest, capacities = choices.get(place, (0, {}))
                choices[place] = max(highest, exact(cost)), capacities | {x: size}
    groups = (
        [x for x in group.values() if x[0] != math.inf] for group in places.values()
    )
    return list(filter(None, groups))


def judge_of(case, capacities, today):
    H = case.G.copy()
    for x, (*_, data) in enumerate(H.edges(data=True)):
        data["capacity"] = capacities.get(x, data["capacity"])
    judge = Judge(H, **case.requirements)
    judge.lengths = today.lengths
    return judge


def as_key(capacities):
    return frozenset((x, exact(size)) for x, size in capacities.items())


def bought(case, plan):
    """Return a plan as `posed` names it."""
    assert plan.edges == plan.capacities.keys()
    numbers = [min(edge_numbers(case.G, [edge])) for edge in plan.capacities]
    capacities = dict(zip(numbers, plan.capacities.values(), strict=True))
    return as_key(capacities), frozenset(plan.sources)


def with_attributes(G):
    graph = to_igraph(G)
    for name in "upgrade", "upgrade_cost", "project":
        graph.es[name] = [x for *_, x in G.edges(data=name)]
    return graph


def all_upgrades(groups):
    """Yield the cost and the new capacities of each choice of sizes."""
    for choice in product(*([(0, {}), *group] for group in groups)):
        capacities = {x: y for _, sizes in choice for x, y in sizes.items()}
        yield sum(cost for cost, _ in choice), capacities


def some_offers(case):
    """Return the keywords for sources, sites and groups, and all sets of sources."""
    sites = case.some_sites()
    sites["candidates"] = case.rng.choice([[], sites["candidates"]])
    sites["existing"] |= {0}
    plans = case.plans(**sites)
    sites["sources"] = sites.pop("existing")
    if any(x for *_, x in case.G.edges(data="project")):
        sites["group"] = "project"
    return sites, plans


def pose(case, groups):
    """Return keywords, the costs of the plans that serve all they can, and whom."""
    options, plans = some_offers(case)
    today = Judge(case.G, **case.requirements)
    offers = (x for group in groups for _, sizes in group for x in sizes.items())
    best = judge_of(case, dict(sorted(offers, key=lambda x: exact(x[1]))), today)
    costs, served, everything = {}, case.G, max(plans, key=len)
    if best.meets_loads(everything):
        served = best.served(everything)
        for cost, capacities in all_upgrades(groups):
            judge = judge_of(case, capacities, today)
            for S in (S for S in plans if judge.serves_all(S, served)):
                costs.setdefault((as_key(capacities), S), set()).add(plans[S] + cost)
    options |= case.requirements | {"partial": len(served) < len(case.G)}
    return options, costs, served


def as_a_new_network(case):
    """Ask only for paths, on edges that are wide enough or not built."""
    G = nx.empty_graph(4, nx.MultiGraph)
    G.add_edges_from(case.G.edges())
    case.G = G
    for *_, data in G.edges(data=True):
        data.update(capacity=case.number(9), weight=case.rng.randint(0, 3))
    k = case.rng.choice([None, case.number(1), {2: case.number(1), 3: case.number(2)}])
    bounds = [None] * (k is not None) + [{3: 2, 2: math.inf}]
    case.requirements = {"k": k, "max_distance": case.rng.choice(bounds)}
    case.requirements["survive"] = None
    groups = make_offers(case, today=[0], sizes_from=2)
    case.judge = Judge(G, **case.requirements)
    return groups


def offered_cases(name, count):
    """Dense networks, since few sparse ones leave anything to choose."""
    for draws, lists, is_loose in product([(), DRAWS], [False, True], [False, True]):
        seed = f"{name} {draws} {lists} {is_loose}"
        for case in mixed_cases(count, seed, 4, False, is_loose, draws, lists):
            if case.rng.random() < 0.3:
                case.G = nx.MultiGraph(list(case.G.edges(data=True))).copy()
                case.G = nx.compose(nx.empty_graph(case.judge.G, nx.MultiGraph), case.G)
                if isinstance(case.requirements["survive"], dict):
                    case.requirements["survive"] = some_failures(case.G, case.rng)
                case.judge = Judge(case.G, **case.requirements)
            yield case, make_offers(case)
    for case in mixed_cases(count, "new networks", 4, True, is_loose=True):
        yield case, as_a_new_network(case)


def choices_of(problem, plans):
    """Yield each of the judge's plans as a mask of options, with all that it covers."""
    offer, n = problem.edge_offer, len(problem.graph)
    sizes = offer.sizes
    for capacities, sources in plans:
        chosen = np.zeros(n + len(offer.lots), bool)
        chosen[list(sources)] = True
        given = dict(capacities)
        for option in range(len(offer.lots)):
            own = np.flatnonzero(offer.options == option).tolist()
            wanted = {sizes.rows[x]: exact(sizes.capacities.number(x)) for x in own}
            lot = sizes.rows[offer.lots[offer.options] == offer.lots[option]]
            is_it = wanted == {row: given[row] for row in lot if row in given}
            is_first = not chosen[n:][offer.lots == offer.lots[option]].any()
            chosen[n + option] = is_it and is_first
        yield chosen
