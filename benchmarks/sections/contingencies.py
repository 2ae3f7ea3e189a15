"""Listed failures, backup distances, and several sizes for a link.

The cases on roads apply to files of these names that have the column length.
"""

import random
from dataclasses import replace
from functools import partial
from typing import Any

import networkx as nx

import nx_sourceloc as nxs
from benchmarks import checks, graphs, peers, utilities
from benchmarks.cases import Run, report_proof
from benchmarks.measure import best_times, duration, heading, peak_bytes, report, timed
from benchmarks.sections.buying import approach, prove, roads_of, solved
from benchmarks.utilities import Task


def listed_failures(run: Run) -> None:
    heading("Listed failures")
    prove(run, "transmission without stubs", utilities.without_stubs(), 2552, 5)
    prove(run, "germany50, shared ducts", utilities.shared_ducts(), 319, 5)
    prove(run, "germany50, any two links", utilities.any_two_links(), 1753, 5)
    prove(run, "ky4, valve segments", utilities.valve_segments(), 442_766, 5)
    prove(run, "a double cover", utilities.double_cover(2), 991, 15)
    prove(run, "a triple cover", utilities.double_cover(3), 1737, 15)

    G, rng = graphs.grid(run.n), random.Random(0)
    sources = nxs.minimum_cost_source_location(G, 30, survive="edge", cost=None).sources
    arcs = list(G.edges)

    def after_a_copy() -> None:
        H = G.copy()
        H.remove_edge(*rng.choice(arcs))
        checks.require(nxs.is_source_set(H, sources, 30), "a failure does harm")

    [one_copy] = best_times(after_a_copy)
    for count in run.n // 100, run.n // 10:
        survive = {"edge": rng.sample(arcs, count)}
        check = partial(nxs.is_source_set, G, sources, 30, survive=survive)
        checks.require(check(), "a listed failure does harm")
        [seconds] = best_times(check)
        note = f"{duration(seconds)}; one copy and check takes {duration(one_copy)}"
        name = f"grid, {count:,} failures: a loop with copies"
        report(name, count * one_copy / seconds, note)

    pairs = [set(rng.sample(arcs, 2)) for _ in range(run.n)]
    task = Task(G, [], {"k": 30, "survive": {"edge": pairs}}).with_sites(G)
    approach(replace(run, cap=run.cap / 2), f"grid, {run.n:,} pairs", task, None, 1.5)


def backups(run: Run) -> None:
    heading("Backup distances")
    for key, km, backup, survive, optimum in [
        ("sndlib/germany50", 200, 300, "node", 528),
        ("sndlib/germany50", 200, 250, "edge", 590),
        ("topozoo/TataNld", 400, 700, "node", 1626),
    ]:
        task = utilities.controllers(key, km, backup, survive)
        prove(run, f"{key.partition('/')[2]}, {survive}", task, optimum, 1)
    roads = roads_of(run)
    if "chicago-sketch" in roads:
        task = utilities.stations(roads["chicago-sketch"], 8, 12, "node")
        prove(run, "chicago-sketch, node", task, 29_949, 15)
    for survive, most in ("source", 42_000), ("edge", 72_000):
        if "philadelphia" in roads:
            task = utilities.stations(roads["philadelphia"], 2, 3, survive)
            _stations_in_a_city(run, f"philadelphia, {survive}", task, most)

    G = graphs.grid(run.n)
    options: dict[str, Any] = {"survive": "edge", "weight": None, "capacity": None}
    check = partial(nxs.is_source_set, G, [next(iter(G))], **options)
    ours, copy = best_times(partial(check, backup_distance=run.n), G.copy)
    report("grid, a check of one source, to G.copy()", ours / copy, duration(ours))


def _stations_in_a_city(run: Run, name: str, task: Task, most: int) -> None:
    seconds, plan = solved(task, run.cap)
    note = f"cost {plan.cost}, bound {plan.lower_bound}, {len(plan.sources)} sources"
    report(f"{name}, cost to {most:,}", plan.cost / most, note, at_most=1)
    if task.options["survive"] == "source":
        report("  bound, to 38,000", plan.lower_bound / 38_000, at_least=1)
    report("  time, to its limit", seconds / run.cap, at_most=1.1)
    report(
        "  megabytes", peak_bytes(partial(task.solve, run.cap / 2)) / 1e6, at_most=1000
    )
    check = partial(nxs.is_source_set, task.G, plan.sources, **task.needs)
    ours, copy = best_times(check, task.G.copy)
    report("  a check, to G.copy()", ours / copy, duration(ours), at_most=5)


def link_sizes(run: Run) -> None:
    heading("Several sizes, and new networks")
    prove(run, "ky4", utilities.diameters("ky4", 63), 83_984, 15)
    ky10 = utilities.diameters("ky10", 32, use=2)
    prove(run, "ky10, fire on top of use", ky10, 130_645, 15)
    prove(run, "nobel-eu", utilities.line_rates("sndlib/nobel-eu", 60), 6023, 15)
    prove(run, "germany50", utilities.line_rates("sndlib/germany50", 40), 1366, 15)

    task = utilities.from_nothing(100, 1)
    prove(run, "100 points from nothing, k=1", task, peers.augmentation(task.G, 1), 10)
    seconds, plan = timed(partial(utilities.crossed_sizes(20).solve, run.cap))
    checks.require(plan.cost == 20 * 50, "a group has another size")
    report_proof("20 groups with crossed sizes", seconds, plan, 2)
    seconds, plan = solved(utilities.identical_circuits(), run.cap)
    report_proof("6 nodes, 5 identical circuits a corridor", seconds, plan, None)
    seconds, plan = solved(utilities.sites_and_rates(), run.cap)
    report_proof("cost266, sites and sizes", seconds, plan, None)


def time_limits(run: Run) -> None:
    heading("Time limits under loads and failures")
    n, rng = run.n // 5, random.Random(0)
    feeder = nx.Graph((v, rng.randrange(max(v - 200, 0), v)) for v in range(1, n))
    for name, lines in ("feeder", feeder), ("path", nx.path_graph(n)):
        seconds, plan = timed(partial(utilities.with_twins(lines).solve, run.cap / 4))
        checks.require(len(plan.edges) == n - 1, "a line has no twin")
        note = f"cost {plan.cost}, bound {plan.lower_bound}, {duration(seconds)}"
        report(
            f"{name} of {n:,}, to its limit", 4 * seconds / run.cap, note, at_most=1.5
        )
