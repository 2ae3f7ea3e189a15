"""Plans and coverage under a time limit, against greed, HiGHS and known results.

The known results are for road networks of the Transportation Networks for Research
collection, with parallel arcs merged. They apply to files of these names that have the
column in question.
"""

import random
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import networkx as nx

import nx_sourceloc as nxs
from benchmarks import checks, graphs, peers
from benchmarks.cases import Run, networks, report_proof
from benchmarks.measure import best_times, heading, peak_bytes, report, timed

cheapest, most = nxs.minimum_cost_source_location, nxs.maximum_source_coverage


class Known(NamedTuple):
    weight: str | None
    radius: float
    sources: int | None = None
    """The fewest that another method has found."""
    served: tuple[tuple[int, int, int], ...] = ()
    """A budget, what another method has served with it, and that method's bound."""


_ROADS = {
    "chicago-sketch": Known("length", 8, 61, ((20, 657, 664),)),
    "austin": Known("time", 5, 415, ((20, 4480, 4576), (100, 6310, 6395))),
    "philadelphia": Known("length", 2, 532, ((50, 6815, 7653), (200, 11357, 11941))),
}
_GRIDS = {10_000: 435, 99_856: 4445}
_DEMANDS = {"chicago-sketch": 9000, "austin": 4000, "philadelphia": 20_000}


def _bounded(run: Run) -> Iterator[tuple[str, Any, Known, dict[str, Any]]]:
    grids = map(graphs.grid, (run.n // 10, run.n))
    cases = [
        (name, G, _ROADS[name])
        for name, G in networks(run)
        if name in _ROADS and graphs.has_attribute(G, _ROADS[name].weight)
    ]
    cases += [
        (f"grid of {len(G):,}", G, Known(None, 3, _GRIDS.get(len(G)))) for G in grids
    ]
    for name, G, known in cases:
        print(f"{name}, {known.weight or 'hops'} within {known.radius}")
        yield (
            name,
            G,
            known,
            {
                "k": 1,
                "capacity": None,
                "weight": known.weight,
                "max_distance": known.radius,
            },
        )


def distances(run: Run) -> None:
    limit = run.cap / 2
    heading(f"Distance bounds, with a time limit of {limit:g} s")
    G = graphs.backbone("sndlib/germany50")
    for radius in (100, 150, 250):
        options = {"cost": None, "weight": "dist", "max_distance": radius}
        seconds, plan = timed(partial(cheapest, G, 1, **options))
        report_proof(f"germany50 within {radius} km", seconds, plan, 1)
        if (expected := peers.set_cover_by_spopt(G, radius, "dist")) is None:
            print("  not compared with spopt, which is not installed")
        checks.require(expected in (None, plan.cost), "spopt finds another optimum")

    for _, G, known, needs in _bounded(run):
        is_grid, job = known.weight is None, partial(cheapest, G, cost=None, **needs)
        seconds, plan = timed(partial(job, time_limit=limit))
        balls = peers.balls(G, known.radius, known.weight)
        checks.require(
            all(plan.sources & ball for ball in balls), "networkx finds a node too far"
        )
        note = f"{plan.cost} sources, bound {plan.lower_bound}"
        report(
            "  to its lower bound",
            plan.cost / plan.lower_bound,
            note,
            at_most=1.12 if is_grid else 1.07,
        )
        if known.sources:
            report(
                "  to the best known",
                plan.cost / known.sources,
                at_most=1.02 if is_grid else 1.01,
            )
        quick, greedy = job(time_limit=limit / 5).cost, peers.greedy_cover(balls)
        report(
            "  in a fifth of the time, to greed",
            quick / greedy,
            f"{quick} and {greedy}",
            at_most=1,
        )
        theirs, bound = peers.cover_by_highs(balls, limit)
        checks.require(min(greedy, theirs) >= plan.lower_bound, "the bound is too high")
        report(
            "  to HiGHS on the full matrix",
            plan.cost / theirs,
            f"{theirs}, bound {bound}",
            at_most=1,
        )
        report("  time, to its limit", seconds / limit, at_most=1.1)
        ours, copy = best_times(
            partial(nxs.is_source_set, G, plan.sources, **needs), G.copy
        )
        report("  checking the plan, to G.copy()", ours / copy, at_most=1)
        if not is_grid:
            rng = random.Random(0)
            cost = {v: graphs.uniform(rng) for v in G}
            report_proof(
                "  costs from 1 to 100",
                *timed(partial(job, cost=cost, time_limit=run.cap)),
                7,
            )

    print(f"grid of {len(G):,}, hops within 40")
    job = partial(
        cheapest, G, cost=None, time_limit=limit, **needs | {"max_distance": 40}
    )
    seconds, plan = timed(job)
    report(
        "  time, to its limit",
        seconds / limit,
        f"{plan.cost} sources, bound {plan.lower_bound}",
        at_most=1.1,
    )
    report("  gigabytes", peak_bytes(job) / 1e9, at_most=1)


def coverage(run: Run) -> None:
    limit = run.cap / 2
    heading(f"Coverage, with a time limit of {limit:g} s")
    G, rng = graphs.backbone("sndlib/germany50"), random.Random(0)
    for *_, link in G.edges(data=True):
        link["capacity"] = rng.choice([10, 40, 100])
    options = {
        "k": {v: rng.choice([10, 20, 40]) for v in G},
        "l": 10,
        "node_capacity": 80,
    }
    options |= {"survive": "node", "max_distance": 200, "weight": "dist"}
    options |= {name: {v: graphs.uniform(rng) for v in G} for name in ("cost", "value")}
    _prove("germany50, all requirements", G, 150, options, 2)
    G, tanks = graphs.water()
    for budget in (4, 40):
        _prove(f"ky4, budget {budget}", G, budget, {"k": 30, "existing": tanks}, 2)
    for case in run.files:
        for budget in (5, 50):
            k = _DEMANDS.get(case.name, case.k)
            _prove(
                f"{case.name}, k={k:g}, budget {budget}", case.G, budget, {"k": k}, 10
            )

    for name, G in (
        ("path", nx.path_graph(3000)),
        ("tree", nx.random_labeled_tree(3000, seed=0)),
    ):
        draw = random.Random(0)
        nx.set_edge_attributes(
            G, {e: graphs.uniform(draw) for e in G.edges}, "capacity"
        )
        result = most(G, 10, 50, time_limit=limit)
        checks.check_coverage(G, result, 10, {"k": 50})
        note = f"{result.value} served, bound {result.upper_bound}"
        report(
            f"{name} of 3,000, k=50: the bound, to the value",
            result.upper_bound / max(result.value, 1),
            note,
        )

    for _, G, known, needs in _bounded(run):
        for budget, served, bound in known.served or [(len(G) // 100, 0, 0)]:
            seconds, result = timed(partial(most, G, budget, time_limit=limit, **needs))
            checks.check_coverage(G, result, budget, needs)
            note = f"{result.value} served, bound {result.upper_bound}"
            report(
                f"  budget {budget}: time, to its limit",
                seconds / limit,
                note,
                at_most=1.1,
            )
            if served:
                report(
                    "    the best known, to the value",
                    served / result.value,
                    at_most=1.005,
                )
                report(
                    "    the bound, to the known one",
                    result.upper_bound / bound,
                    at_most=1.02,
                )
    job = partial(most, G, 10, time_limit=limit, **needs | {"max_distance": 40})
    seconds, result = timed(job)
    note = f"{result.value} served, bound {result.upper_bound}"
    report("  within 40: time, to its limit", seconds / limit, note, at_most=1.1)
    report("  within 40: gigabytes", peak_bytes(job) / 1e9, at_most=1)
    few = {"max_distance": 100, "candidates": rng.sample(list(G), 12)}
    _prove("  within 100: 4 of 12 sites", G, 4, needs | few, 2)


def _prove(
    name: str, G: Any, budget: int, options: dict[str, Any], target: float
) -> None:
    seconds, result = timed(partial(most, G, budget, time_limit=2 * target, **options))
    checks.check_coverage(G, result, budget, options)
    note = f"seconds; value {result.value}, bound {result.upper_bound}"
    report(
        name, seconds, note, at_most=target, is_cap=result.value < result.upper_bound
    )
