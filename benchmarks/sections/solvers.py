"""The igraph backend and networkx's flows, in place of the kernel."""

from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx

import nx_sourceloc as nxs
from benchmarks import checks, graphs
from benchmarks.cases import Run
from benchmarks.measure import best_times, duration, heading, report, timed
from benchmarks.sections.budgets import budget_tasks
from benchmarks.sections.buying import load_tasks

_BACKEND = {"backend": "igraph"}
_NETWORKX = {"flow_func": nx.flow.edmonds_karp}


def solvers(run: Run) -> None:
    heading("Other flow solvers: time as a multiple of copying the graph")
    small, large = (
        _on_one_graph("grid", graphs.grid(n), 100, 100) for n in (run.n // 10, run.n)
    )
    for label, seconds in large.items():
        report(f"  growth of {label}", seconds / small[label], at_most=15)
    for name, G, k, l in run.files:
        simple = nx.DiGraph(G)
        _on_one_graph(name, simple if simple.size() == G.size() else G, k, l)

    _where_queries_are_large(run)

    heading("Plans with the igraph backend: time as a multiple of the kernel's")
    for name, task, optimum, _ in load_tasks(run):
        if len(task.G) < run.n // 10:
            solve = partial(nxs.minimum_cost_upgrade, task.G, task.sources)
            solve = partial(solve, time_limit=5 * run.cap, **task.options)
            _on_one_task(name, solve, "cost", optimum)
    for name, (G, sources, options), budget, optimum, _ in budget_tasks():
        if len(G) < run.n // 10:
            solve = partial(nxs.minimum_lost_load, G, sources, budget, **options)
            solve = partial(solve, time_limit=5 * run.cap)
            _on_one_task(f"{name}, within a budget", solve, "lost_load", optimum)


def _on_one_graph(name: str, G: Any, k: float, l: float) -> dict[str, float]:
    """Report each function's time, and return the seconds by label."""
    fewest = partial(nxs.minimum_source_location, G, k, l)
    parts = partial(nxs.solid_partition, G, next(iter(G)))
    tree = partial(nxs.basic_tree, G)

    def check_sources(sources: Any) -> None:
        checks.check_optimal(G, sources, k, l)

    def check_parts(found: Any) -> None:
        checks.require(found == parts(), "the kernel finds another partition")

    ways: list[tuple[str, Any, Any, Callable[[Any], None], int]] = [
        ("sources, backend", fewest, _BACKEND, check_sources, 15),
        ("sources, edmonds_karp", fewest, _NETWORKX, check_sources, 60),
        ("solid_partition, backend", parts, _BACKEND, check_parts, 60),
        ("basic_tree, backend", tree, _BACKEND, partial(checks.check_tree, G), 60),
    ]
    print(f"{name}: {len(G):,} nodes")
    times = {}
    for label, job, options, check, target in ways:
        copy, kernel = best_times(G.copy, job)
        seconds, result = timed(partial(job, **options))
        check(result)
        note = f"{duration(seconds)}, {seconds / kernel:.0f} times the kernel"
        report(f"  {label}", seconds / copy, note, at_most=target)
        times[label] = seconds
    return times


def _where_queries_are_large(run: Run) -> None:
    heading("Queries that span the network: the backend's time, to the kernel's")
    G = graphs.complete(run.n // 500)
    fewest = partial(nxs.minimum_source_location, G, len(G) - 1)
    jobs: dict[str, Any] = {f"sources, complete graph of {len(G)}": fewest}
    for n in run.n // 100, run.n // 50:
        # The ring can just carry all loads the other way round.
        ring = nx.cycle_graph(n)
        nx.set_edge_attributes(ring, n, "capacity")
        outages = partial(nxs.source_outages, ring, [0], load=1, survive="edge")
        jobs[f"outages, ring of {n:,}"] = outages
    for label, job in jobs.items():
        [kernel] = best_times(job)
        seconds, result = timed(partial(job, **_BACKEND))
        checks.require(len(result) == len(job()), "the kernel finds another answer")
        report(label, seconds / kernel, f"{duration(seconds)}, {duration(kernel)}")


def _on_one_task(name: str, solve: Any, figure: str, optimum: int) -> None:
    kernel, _ = timed(solve)
    seconds, plan = timed(partial(solve, **_BACKEND))
    found = getattr(plan, figure)
    checks.require(plan.lower_bound <= optimum <= found, "another optimum is known")
    note = f"{figure} {found}, bound {plan.lower_bound}, {duration(seconds)}"
    report(name, seconds / kernel, note, is_cap=plan.lower_bound < found)
