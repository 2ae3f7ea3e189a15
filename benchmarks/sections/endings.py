"""How soon a search ends: with an easy proof, and at a gap."""

import logging
import re
import time
from functools import partial

import nx_sourceloc as nxs
from benchmarks import graphs, streets, utilities
from benchmarks.cases import Run
from benchmarks.measure import Job, best_times, duration, heading, report
from benchmarks.utilities import Task


def _report_proofs(name: str, run: Run, new: Task, built: Task, most: float) -> None:
    jobs = partial(new.solve, run.cap), partial(built.solve, run.cap)
    ours, theirs = best_times(*jobs)
    report(name, ours / theirs, f"{duration(ours)}, {duration(theirs)}", at_most=most)


def head_start(run: Run) -> None:
    heading("The time of a proof with something unbuilt, to that without")
    ky4, plot = (utilities.fire_flow("ky4", 63) for _ in range(2))
    junction = next(iter(plot.options["k"]))
    plot.G.add_edge(junction, "plot", capacity=0, upgrade=10**5, upgrade_cost=100)
    plot.options["k"]["plot"] = 100
    _report_proofs("ky4 and a new plot", run, plot, ky4, 1.5)
    for side in 3, 4:
        task = streets.blocks(side, side**2 - 1, load=100)
        for name, new in {
            "loads": task.plus(survive="edge"),
            "k": task._replace(options={"k": 100, "survive": "edge"}),
            "sizes": streets.with_sizes(task),
        }.items():
            thin = streets.with_thin_pipes(new)
            _report_proofs(
                f"{side} by {side}, {name}, to thin pipes", run, new, thin, 2
            )


def _delay_and_check(search: Job, gap: float) -> tuple[float, float] | None:
    """Return the seconds from meeting a gap to returning, and the longest check."""
    logger = logging.getLogger("nx_sourceloc")
    met_at = []
    checks = []

    def note(record: logging.LogRecord) -> bool:
        message = record.getMessage()
        if check := re.match(r"A check took ([\d.]+)", message):
            checks.append(float(check[1]))
        elif figures := re.search(r"(\d+), bound (\d+)", message):
            low, high = sorted(map(int, figures.groups()))
            if high - low <= gap * high:
                met_at.append(time.perf_counter())
        return False

    logger.setLevel(logging.DEBUG)
    logger.addFilter(note)
    search()
    end = time.perf_counter()
    logger.removeFilter(note)
    logger.setLevel(logging.NOTSET)
    return (end - met_at[0], max([*checks, 0.001])) if met_at else None


def gaps(run: Run) -> None:
    heading("From meeting a gap to returning, to the longest check")
    task = streets.blocks(25, 150, load=5)
    grid = graphs.grid(run.n // 50)
    near = {"max_distance": 2, "weight": None, "cost": 1}

    def upgrade(task: Task) -> "partial[nxs.UpgradePlan]":
        return partial(nxs.minimum_cost_upgrade, task.G, task.sources, **task.options)

    budget = partial(nxs.minimum_lost_load, task.G, [0], 5000, **task.options)
    for name, search, gap in [
        ("sites", partial(nxs.minimum_cost_source_location, grid, **near), 0.08),
        ("coverage", partial(nxs.maximum_source_coverage, grid, 50, **near), 0.02),
        ("a tree", upgrade(task), 0.01),
        ("sizes", upgrade(streets.with_sizes(task)), 0.25),
        ("rings", upgrade(task.plus(survive="edge")), 0.05),
        ("a budget", budget, 0.08),
    ]:
        if times := _delay_and_check(partial(search, gap=gap, time_limit=run.cap), gap):
            note = ", ".join(map(duration, times))
            report(f"{name}, gap={gap}", times[0] / times[1], note, at_most=1)
        else:
            print(f"{name}, gap={gap}: not met in time")
