"""The least load that is lost within a budget."""

import random
import resource
from collections.abc import Iterator
from functools import partial

import networkx as nx

import nx_sourceloc as nxs
from benchmarks import checks, peers, utilities
from benchmarks.cases import Run
from benchmarks.measure import duration, heading, report, timed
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
