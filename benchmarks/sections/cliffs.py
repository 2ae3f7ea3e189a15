"""Families of networks that are awkward for a sweep."""

from collections.abc import Iterator
from functools import partial

import nx_sourceloc as nxs
from benchmarks import checks, graphs
from benchmarks.cases import Run, floor, label, solve
from benchmarks.files import Case
from benchmarks.measure import best_times, duration, heading, report
from tests.graphs import star


def _hard_cases(n: int) -> Iterator[Case]:
    for k in (2, 50, n // 2):
        yield Case("star", star(n - 1, k), k, 0)
    for k in (2, 50, n // 4):
        yield Case("star with decoys", star(n // 2, k, decoys=True), k, 0)
    for name, children in [("binary", 2), ("10-ary", 10), ("random", None)]:
        for k in (2, 50):
            yield Case(f"{name} tree, wide down", graphs.tree(n, k, children), k, 1)
    yield Case("one-way path", graphs.one_way(n), 1, 1)
    yield Case("one-way cycle", graphs.one_way(n, closed=True), 1, 1)
    grid = graphs.grid(n)
    yield Case("grid", grid, 1, 1)
    yield Case("grid", grid, 1000, 1000)
    yield Case("scale-free", graphs.scale_free(n), 10, 10)
    side = int((5 * n) ** 0.5)
    yield Case(f"complete, {side} nodes", graphs.complete(side), side // 2, side // 2)
    yield Case(f"band of 100, {n // 20:,} nodes", graphs.band(n // 20, 100), 100, 100)
    yield Case("opposed path", graphs.opposed_path(n), n // 2, 0)


def cliffs(run: Run) -> None:
    heading("Awkward families: time as a multiple of summing the capacities")
    for case in _hard_cases(run.n):
        ours, one_pass = best_times(solve(case.G, case.k, case.l), floor(case.G))
        report(label(case), ours / one_pass, duration(ours), at_most=30)
    n = run.n // 10
    G = graphs.opposed_path(n)
    ours, one_pass = best_times(solve(G, n - 5, 0), floor(G))
    report(
        f"opposed path, {n:,} nodes, k=n-5",
        ours / one_pass,
        duration(ours),
        at_most=100,
    )
    n = run.n // 4
    G, tips = graphs.broom(n), range(n // 3 * 2, n // 3 * 3)
    check = partial(nxs.is_source_set, G, tips, n // 3)
    checks.require(check(), "the tips of the bristles serve the broom")
    ours, one_pass = best_times(check, floor(G))
    report(
        f"is_source_set on a broom, {n:,} nodes",
        ours / one_pass,
        duration(ours),
        at_most=100,
    )
