"""Solid partitions and basic trees."""

import random
from functools import partial

import nx_sourceloc as nxs
from benchmarks import checks, graphs
from benchmarks.cases import Run
from benchmarks.measure import (
    best_times,
    duration,
    heading,
    peak_bytes,
    report,
    timed,
)
from tests.graphs import star


def structure(run: Run) -> None:
    heading("Solid sets: time as a multiple of copying the graph")
    n, rng = run.n // 20, random.Random(0)

    def draw(_: int) -> int:
        return graphs.uniform(rng)

    families = {case.name: case.G for case in run.files} | {
        "rising path": graphs.path(n, lambda v: v + 1, lambda v: v + 1),
        "falling path": graphs.path(n, lambda v: n - v, lambda v: n - v),
        "path rising one way": graphs.path(n, lambda v: v + 1, lambda v: 1),
        "random path": graphs.path(n, draw, draw),
        "opposed path": graphs.opposed_path(n),
        "one-way path": graphs.one_way(n),
        "star": star(n - 1, 50),
        "grid": graphs.grid(4 * n),
    }
    for index, (name, G) in enumerate(families.items()):
        is_file = index < len(run.files)
        partition = partial(nxs.solid_partition, G, list(G)[len(G) // 2])
        one, copy = best_times(partition, G.copy)
        seconds, tree = timed(partial(nxs.basic_tree, G))
        checks.check_tree(G, tree)
        print(f"{name}: {len(G):,} nodes")
        report(
            "  solid_partition",
            one / copy,
            duration(one),
            at_most=3 if is_file else None,
        )
        report(
            "  basic_tree",
            seconds / copy,
            duration(seconds),
            at_most=40 if is_file else None,
        )
        if is_file:
            memory = peak_bytes(partial(nxs.basic_tree, G)) / peak_bytes(G.copy)
            report("  basic_tree's memory, to a copy's", memory)
