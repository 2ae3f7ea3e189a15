"""Networks along streets, where a purchase helps only as part of a route.

The best plans known apply to files of these names that have the column length.
"""

import logging
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import nx_sourceloc as nxs
from benchmarks import checks, utilities
from benchmarks.cases import Run
from benchmarks.measure import best_times, duration, heading, peak_bytes, report
from benchmarks.sections.buying import roads_of, solved
from benchmarks.streets import (
    city,
    grid_city,
    loss_of_greed,
    radial,
    sized_steiner_tree,
    with_paths,
    with_sizes,
    with_thin_pipes,
)
from benchmarks.utilities import Task


def _plans(run: Run) -> Iterator[tuple[str, Task, int | None, float]]:
    """Yield a name, a task, a reference cost, and the target as a multiple of that."""
    roads = roads_of(run)
    yield "grid, sizes", with_sizes(grid_city(run.n // 50, 0.1)), None, 1
    yield "cost266, sites and sizes", utilities.sites_and_rates(), 7578, 1.05
    if "chicago-sketch" in roads:
        task = city(roads["chicago-sketch"], 0.3)
        yield "Chicago", task, 66_005, 1.05
        yield "Chicago, sizes", with_sizes(task), 98_344, 1.05
        yield "Chicago, thin pipes", with_thin_pipes(with_sizes(task)), 98_344, 1.05
        yield (
            "Chicago, loads after any failure",
            task.plus(survive="edge"),
            83_332,
            1.05,
        )
        yield "Chicago, a path after any failure", with_paths(task), 83_332, 1.05
    if "austin" in roads:
        yield "Austin, sizes", with_sizes(city(roads["austin"], 0.05)), 116_421, 1.05
        rings = with_paths(radial(city(roads["austin"], 0.02)))
        yield "Austin, rings", rings, 32_019, 1.25


def _budgets(run: Run) -> Iterator[tuple[str, Task, int, int]]:
    """Yield a name, a task, its budget, and a reference loss."""
    roads = roads_of(run)
    yield "cost266, enough for all", utilities.sites_and_rates(), 8000, 0
    if "chicago-sketch" in roads:
        task = city(roads["chicago-sketch"], 0.3)
        yield "Chicago", task, 20_000, 2357
        yield "Chicago, sizes", with_sizes(task), 30_000, 2662
        yield "Chicago, thin pipes", with_thin_pipes(with_sizes(task)), 30_000, 2662
    if "austin" in roads:
        yield "Austin", city(roads["austin"], 0.05), 20_000, 4734
        yield "Austin, rings", radial(city(roads["austin"], 0.02)), 2000, 54_042


def _limits(run: Run, name: str, target: float) -> Iterator[tuple[str, float, float]]:
    yield name, run.cap, target
    if name.startswith("Chicago"):
        yield "  in 15% of the time", 0.15 * run.cap, 1.25


class _HasAPlan(Exception):
    pass


def _until_a_first_plan(task: Task) -> None:
    """The log's first line has the cost of everything, and its second a plan."""
    logger = logging.getLogger("nx_sourceloc")
    lines = []

    def stop_at_the_second(record: logging.LogRecord) -> bool:
        lines.append(record)
        if len(lines) == 2:
            raise _HasAPlan
        return False

    logger.setLevel(logging.INFO)
    logger.addFilter(stop_at_the_second)
    with suppress(_HasAPlan):
        task.solve(3600)
    logger.removeFilter(stop_at_the_second)
    logger.setLevel(logging.NOTSET)


def streets(run: Run) -> None:
    heading("Networks along streets: the cost, to that of a reference plan")
    for name, task, reference, target in _plans(run):
        has_a_rule = task.options["survive"] is None
        plain = sized_steiner_tree(task) if has_a_rule else 0
        for label, limit, most in _limits(run, name, target):
            _, plan = solved(task, limit)
            note = f"cost {plan.cost}, bound {plan.lower_bound}"
            report(label, plan.cost / (reference or plain), note, at_most=most)
            if plain and reference and limit == run.cap:
                note = f"its cost {plain}"
                report("  to a sized Steiner tree", plan.cost / plain, note, at_most=1)

    heading("The loss within a budget, to that of a reference plan")
    for name, task, budget, least in _budgets(run):
        G, sources, options = task
        for label, limit, most in _limits(run, name, 1.1):
            best = nxs.minimum_lost_load(
                G, sources, budget, **options, time_limit=limit
            )
            checks.require(best.cost <= budget, "the plan is too dear")
            note = f"loss {best.lost_load}, bound {best.lower_bound}"
            ratio = best.lost_load / least if least else 1 + best.lost_load
            report(label, ratio, note, at_most=most if least else 1)
            if options["survive"] is None and limit == run.cap:
                plain = loss_of_greed(task, budget)
                note = f"its loss {plain}"
                report("  to a greedy rule", best.lost_load / plain, note, at_most=1)

    heading("A first plan for ten times the streets")
    crossings = max(run.n // 100, 50)  # A smaller town may have no customer.
    tasks = [with_sizes(grid_city(n, 0.1)) for n in (crossings, 10 * crossings)]
    jobs = [partial(_until_a_first_plan, task) for task in tasks]
    small, large = best_times(*jobs)
    report("time", large / small, f"{duration(small)}, {duration(large)}", at_most=15)
    small, large = map(peak_bytes, jobs)
    report("memory", large / small, f"{large / 1e6:.0f} MB", at_most=12)
