"""Upgrades, and loads that all draw at once.

The known optima for roads apply to files of these names that have the column length.
"""

import random
from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx

import nx_sourceloc as nxs
from benchmarks import checks, graphs, peers, utilities
from benchmarks.cases import Run, report_proof
from benchmarks.measure import best_times, duration, heading, peak_bytes, report, timed
from benchmarks.utilities import Task, depots, fire_flow, new_links, wider_roads


def roads_of(run: Run) -> dict[str, Any]:
    return {name: G for name, G, *_ in run.files if graphs.has_attribute(G, "length")}


def solved(task: Task, limit: float) -> tuple[float, nxs.UpgradePlan]:
    seconds, plan = timed(partial(task.solve, limit))
    checks.check_upgrade(task, plan)
    return seconds, plan


def prove(run: Run, name: str, task: Task, optimum: int, target: float) -> float:
    seconds, plan = solved(task, run.cap)
    checks.require(plan.lower_bound <= optimum <= plan.cost, "another optimum is known")
    report_proof(name, seconds, plan, target)
    return seconds


def approach(
    run: Run, name: str, task: Task, gap: float | None, overrun: float = 1.1
) -> None:
    seconds, plan = solved(task, run.cap)
    note = f"cost {plan.cost}, bound {plan.lower_bound}, {duration(seconds)}"
    report(
        f"{name}, to its bound", plan.cost / max(plan.lower_bound, 1), note, at_most=gap
    )
    report("  time, to its limit", seconds / run.cap, at_most=overrun)


def upgrades(run: Run) -> None:
    heading("Upgrades")
    ky4, roads = fire_flow("ky4", 63), roads_of(run)
    prove(run, "ky4", ky4, 111_841, 2)
    tanks = ky4.plus(survive="edge").with_sites(ky4.G, 3000, 3000)
    prove(run, "ky4, one break, new tanks", tanks, 862_932, 2)
    for name, k, optimum in ("austin", 4000, 55_278), ("philadelphia", 10_000, 12_492):
        if name in roads:
            prove(run, f"{name}, k={k}", wider_roads(roads[name], k), optimum, 2)
    if "philadelphia" in roads:
        task = wider_roads(roads["philadelphia"], 20_000).plus(survive="edge")
        approach(run, "philadelphia, one failure", task, 1.03)

    for name, k, optimum in [
        ("Geant2012", 2, 1376),
        ("Geant2012", 3, None),
        ("TataNld", 2, None),
        ("TataNld", 3, 6011),
    ]:
        task = new_links(f"topozoo/{name}", k)
        seconds, plan = solved(task, run.cap)
        checks.require(
            plan.lower_bound <= (optimum or plan.cost) <= plan.cost, "not optimal"
        )
        report_proof(f"{name}, k={k}", seconds, plan, 2)
        if run.cap >= 1:  # networkx cannot be given a time limit.
            seconds, cost = timed(partial(peers.augmentation, task.G, k))
            checks.require(cost >= plan.lower_bound, "networkx beats the bound")
            report(
                "  cost of nx.k_edge_augmentation",
                cost / plan.cost,
                f"{cost} in {duration(seconds)}",
            )

    task = utilities.from_nothing(100, 2)
    _, plan = solved(task, run.cap / 2)
    theirs = peers.augmentation(task.G, 2)
    note = f"cost {plan.cost}, bound {plan.lower_bound}, networkx {theirs}"
    report("100 points from nothing, k=2, to networkx", plan.cost / theirs, note)

    figures = []
    for n in run.n // 10, run.n:
        task = _grid_with_weak_spots(n)
        job = partial(task.solve, run.cap)
        plan, [seconds], memory = (
            solved(task, run.cap)[1],
            best_times(job),
            peak_bytes(job),
        )
        report_proof(
            f"grid of {len(task.G):,}, {len(plan.edges)} upgrades", seconds, plan, 10
        )
        figures.append((seconds, memory))
    for name, small, large in zip(("time", "memory"), *figures, strict=True):
        report(f"  {name}, ten times the nodes", large / small, at_most=15)


def _grid_with_weak_spots(n: int) -> Task:
    """About one node in 300 falls short, and any arc can be widened."""
    G, rng = graphs.grid(n), random.Random(1)
    nx.set_edge_attributes(G, {e: graphs.uniform(rng) for e in G.edges}, "upgrade_cost")
    return Task(G, rng.sample(list(G), 10), {"k": 52, "upgrade": 100})


def load_tasks(run: Run) -> Iterator[tuple[str, Task, int, float]]:
    yield "feeder, meshed", utilities.feeder(False), 2119, 3
    yield "feeder, radial", utilities.feeder(True), 3094, 3
    yield "germany50", utilities.data_centers(), 317, 3
    yield "ky4, fire on top of use", fire_flow("ky4", 63, 16, 2), 112_597, 3
    ky10 = fire_flow("ky10", 32, 16, 2).plus(survive="edge")
    yield "ky10, and one break", ky10.with_sites(ky10.G, 3000, 3000), 840_474, 3
    yield "transmission", utilities.transmission(), 62_789, 3
    roads = roads_of(run)
    for name, load, every, optimum in (
        ("chicago-sketch", 500, 10, 1616),
        ("austin", 20, 50, 181),
    ):
        if name in roads:
            yield name, depots(roads[name], load, every), optimum, 15


def loads(run: Run) -> None:
    heading("Loads and supplies")
    for name, task, optimum, target in load_tasks(run):
        ours = prove(run, name, task, optimum, target)
        if name.startswith(("feeder", "germany50")):
            seconds, (cost, bound) = timed(
                partial(peers.flow_for_each_failure, task, run.cap)
            )
            checks.require(bound <= optimum <= cost, "the peer finds another optimum")
            note = f"cost {cost}, bound {bound}, {duration(seconds)}"
            report(
                "  one MILP with a flow for each failure",
                seconds / ours,
                note,
                is_cap=bound < cost,
            )
        if name.startswith(("ky10", "transmission")):
            for size, case in ("", task), (", tenfold", task.tenfold()):
                for function in nxs.source_report, nxs.source_outages:
                    seconds, _ = timed(
                        partial(function, case.G, case.sources, **case.needs)
                    )
                    report(
                        f"  {function.__name__}{size}",
                        seconds,
                        "seconds",
                        at_most=15 if size else 1,
                    )

    roads = roads_of(run)
    if "philadelphia" in roads:
        approach(
            run, "philadelphia, 134 sites", depots(roads["philadelphia"], 50, 100), 1.05
        )
    if "austin" in roads:
        approach(run, "austin, all sites", depots(roads["austin"], 100, 1), None)

    G = graphs.grid(run.n // 10)
    sources = random.Random(0).sample(list(G), len(G) // 100)
    seconds, _ = timed(partial(nxs.source_outages, G, sources, load=3))
    report(f"outages on a grid of {len(G):,} that is short", seconds, "seconds")

    cities = {name: depots(G, 0, 1).G for name, G in roads.items()}
    for name, G in (cities | {"grid": graphs.grid(run.n)}).items():
        sources = random.Random(0).sample(list(G), 10)
        for load in (10**-5, 1) if name == "grid" else (0.1, 100):
            check = partial(nxs.is_source_set, G, sources, load=load)
            ours, copy = best_times(check, G.copy)
            report(
                f"{name}, a check of load={load}, to G.copy()",
                ours / copy,
                f"{check()}",
                at_most=2,
            )
