"""The least load that is lost within a budget."""

import math
import random
import resource
from collections.abc import Iterator
from functools import partial

import networkx as nx

import nx_sourceloc as nxs
from benchmarks import checks, growth, peers, utilities
from benchmarks.cases import Run
from benchmarks.measure import best_times, duration, heading, peak_bytes, report, timed
from benchmarks.sections.buying import roads_of
from benchmarks.utilities import Task


def budget_tasks() -> Iterator[tuple[str, Task, int, int, float]]:
    """Yield a name, a task, its budget, the least loss and the target in seconds."""
    yield "Net3", utilities.pipe_twins("Net3"), 2000, 1217, 5
    yield "ky10", utilities.pipe_twins("ky10"), 20_000, 5062, 5
    yield "feeder, radial", utilities.feeder(True), 800, 280_142, 5
    yield "transmission", utilities.transmission(), 1000, 22_529, 5
    yield "transmission without stubs", utilities.without_stubs(), 1500, 686, 5
    yield "nobel-eu, sizes", utilities.line_rates("sndlib/nobel-eu", 60), 4000, 80, 15


def _solved(task: Task, budget: int, limit: float) -> tuple[float, nxs.BudgetPlan]:
    G, sources, options = task
    job = partial(nxs.minimum_lost_load, G, sources, budget, time_limit=limit)
    seconds, plan = timed(partial(job, **options))
    checks.require(plan.cost <= budget, "the plan is too dear")
    return seconds, plan


def budgets(run: Run) -> None:
    heading("The least lost load within a budget")
    n, rng = run.n // 5, random.Random(0)
    lines = nx.Graph((v, rng.randrange(max(v - 200, 0), v)) for v in range(1, n))
    seconds, plan = _solved(utilities.with_twins(lines), 5 * n, run.cap / 2)
    note = f"loss {plan.lost_load}, bound {plan.lower_bound}, {duration(seconds)}"
    report(f"feeder of {n:,}, to its limit", 2 * seconds / run.cap, note, at_most=1.5)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    report("  megabytes of the whole process so far", peak, at_most=1000)

    for name, task, budget, optimum, target in budget_tasks():
        ours, plan = _solved(task, budget, run.cap)
        is_consistent = plan.lower_bound <= optimum <= plan.lost_load
        checks.require(is_consistent, "another optimum is known")
        note = f"seconds; loss {plan.lost_load}, bound {plan.lower_bound}"
        report(name, ours, note, at_most=target, is_cap=plan.lower_bound < optimum)
        if name in ("Net3", "ky10", "feeder, radial") and run.cap >= 1:
            peer = partial(peers.least_loss_with_flows, task, budget, run.cap)
            seconds, (loss, bound) = timed(peer)
            checks.require(bound <= optimum <= loss, "the peer finds another optimum")
            note = f"loss {loss}, bound {bound}, {duration(seconds)}"
            label = "  one MILP with a flow for each failure"
            report(label, seconds / ours, note, is_cap=bound < loss)


def _grown_tasks(run: Run) -> Iterator[tuple[str, Task, int, float]]:
    """Yield a name, a task, its budget, and the least loss known to six digits."""
    yield "IEEE 57", growth.grown_grid("case57", 1.8), 500, 170.901
    yield "IEEE 118", growth.grown_grid("case118", 1.6), 800, 0.705896
    if run.cap < 1:
        return
    yield "IEEE 300", growth.grown_grid("case300", 1.1), 1000, 223.1
    yield "PEGASE", growth.grown_grid("case1354pegase", 1.0, 1.2), 2000, 20.4808
    yield "ky10", growth.bursting_pipes("ky10"), 20_000, 1.21662e-5
    if roads := roads_of(run).get("chicago-sketch"):
        depots = utilities.depots(roads, 500, 10).plus(survive=None)
        yield "Chicago's depots", depots, 800, 128_000


def _textbook_loss(task: Task, budget: int, seconds: float) -> float:
    G, sources = peers.least_loss_when_intact(task, budget, seconds)
    return float(nxs.minimum_lost_load(G, sources, 0, **task.options).lost_load)


def grown_loads(run: Run) -> None:
    heading("The least lost load where loads have grown, to the least known")
    for name, task, budget, least in _grown_tasks(run):
        seconds, plan = _solved(task, budget, run.cap)
        checks.require(plan.lower_bound <= least * 1.00001, "a better plan is known")
        note = f"loss {plan.lost_load:.6g}, {duration(seconds)}"
        most, gap = (250 / least, 250 / 160) if name == "IEEE 300" else (1.01, 1.02)
        report(name, plan.lost_load / least, note, at_most=most)
        ratio = plan.lost_load / plan.lower_bound if plan.lower_bound else math.inf
        report("  to its bound", ratio, f"bound {plan.lower_bound:.6g}", at_most=gap)
        textbook = _textbook_loss(task, budget, run.cap)
        note = f"its loss {textbook:.6g}"
        report(
            "  to the flow MILP of the intact network", plan.lost_load / textbook, note
        )
        _, plan = _solved(task, budget, run.cap / 4)
        textbook = _textbook_loss(task, budget, run.cap / 4)
        note = f"loss {plan.lost_load:.6g}, and {textbook:.6g}"
        label = "  the same in a quarter of the time"
        report(label, plan.lost_load / textbook, note, at_most=1.5)

    n = 3 * run.n // 10
    seconds, plan = _solved(growth.deep_feeder(n), n, run.cap)
    removed = 1 - plan.lost_load / plan.lost_load_before
    note = f"loss {plan.lost_load}, bound {plan.lower_bound}, {duration(seconds)}"
    report(f"deep feeder of {n:,}, share removed", removed, note, at_least=0.5)


_LEAST_LOST_VALUES = {
    "Net3": (3054, 79_658),
    "ky10": (10_726, 348_906),
    "feeder, radial": (288_236, 11_687_300),
    "transmission": (43_573, 1_489_304),
}


def _report_by_node(task: Task, plan: nxs.BudgetPlan) -> None:
    needs = {"survive": "edge"} | task.needs | {"value": task.options["value"]}
    by_node = nxs.source_report(task.G, plan, **needs)
    total = sum(entry.loss for entry in by_node.values())
    checks.require(math.isclose(total, plan.lost_load), "the losses do not add up")
    ours, outages = best_times(
        partial(nxs.source_report, task.G, task.sources, **needs),
        partial(nxs.source_outages, task.G, task.sources, **needs),
    )
    report("  its report, to its outages", ours / outages, duration(ours), at_most=5)


def values(run: Run) -> None:
    heading("The least lost value within a budget")
    kinds = [("three", [1] * 7 + [3, 3, 10], 3), ("150", range(1, 151), 5)]
    for name, task, budget, *_ in budget_tasks():
        peaks = []
        for (count, worth, target), least in zip(
            kinds, _LEAST_LOST_VALUES.get(name, ()), strict=False
        ):
            solve = partial(_solved, growth.with_values(task, worth), budget, run.cap)
            seconds, plan = solve()
            is_consistent = plan.lower_bound <= least <= plan.lost_load
            checks.require(is_consistent, "another optimum is known")
            note = f"seconds; loss {plan.lost_load}, bound {plan.lower_bound}"
            is_open = plan.lower_bound < least
            report(
                f"{name}, {count} values", seconds, note, at_most=target, is_cap=is_open
            )
            peaks.append(peak_bytes(solve))
            _report_by_node(growth.with_values(task, worth), plan)
        if peaks:
            report(
                "  memory with 150, to that with three", peaks[1] / peaks[0], at_most=2
            )
