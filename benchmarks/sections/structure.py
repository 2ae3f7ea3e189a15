"""Solid partitions and basic trees."""

import random
from collections.abc import Iterator
from functools import partial
from typing import Any

import nx_sourceloc as nxs
from benchmarks import checks, graphs
from benchmarks.cases import Run
from benchmarks.measure import best_times, duration, heading, peak_bytes, report, timed
from tests.graphs import star


def _families(run: Run) -> Iterator[tuple[str, Any, float | None]]:
    """Yield a name, a graph, and the target for its basic tree."""
    yield from ((case.name, case.G, 10) for case in run.files)
    for n in (run.n // 10, run.n):
        yield "grid", graphs.grid(n), 10
    yield "random digraph", graphs.random_digraph(run.n // 2), 10
    yield "random roads", graphs.roads(run.n // 2), 10
    for n in (run.n // 25, 2 * run.n // 5):
        yield "ring of towns", graphs.ring_of_towns(n), 10
    yield "row of towns", graphs.ring_of_towns(n, closed=False), None
    yield "ring of towns, no capacities alike", graphs.ring_of_towns(n, 10_000), None
    n, rng = run.n // 20, random.Random(0)

    def draw(_: int) -> int:
        return graphs.uniform(rng)

    yield "random path", graphs.path(n, draw, draw), 44
    yield "opposed path", graphs.opposed_path(n), 222
    yield "rising path", graphs.path(n, lambda v: v + 1, lambda v: v + 1), None
    yield "path rising one way", graphs.path(n, lambda v: v + 1, lambda v: 1), None
    yield "random ladder", graphs.ladder(n), None
    yield "opposed ladder", graphs.opposed_ladder(n // 10), None
    yield "star", star(run.n - 1, 50), None
    yield "Markov chain", graphs.markov_chain(run.n // 125), None
    for n in (run.n // 64, run.n // 8):
        yield "rising wheel", graphs.rising_wheel(n), None


def structure(run: Run) -> None:
    heading("Solid sets: time as a multiple of copying the graph")
    for index, (name, G, target) in enumerate(_families(run)):
        print(f"{name}: {len(G):,} nodes")
        tree = partial(nxs.basic_tree, G)
        checks.check_tree(G, tree())
        ours, copy = best_times(tree, G.copy)
        report("  basic_tree", ours / copy, duration(ours), at_most=target)
        [quick] = best_times(partial(tree, own_edges=False))
        report(
            "    with own_edges=False", quick / copy, duration(quick), at_most=target
        )
        if target == 10:
            [ours] = best_times(partial(nxs.solid_sets, G))
            report("  solid_sets", ours / copy, duration(ours), at_most=8)
        is_file = index < len(run.files)
        avoided = random.Random(0).sample(list(G), min(len(G), 20 if is_file else 1))
        slowest = max(
            min(timed(partial(nxs.solid_partition, G, s))[0] for _ in range(2))
            for s in avoided
        )
        label = f"  solid_partition, slowest of {len(avoided)}"
        report(label, slowest / copy, duration(slowest), at_most=3 if is_file else None)
        if name == "grid":
            report("  basic_tree's bytes an arc", peak_bytes(tree) / G.size())


def hubs(run: Run) -> None:
    heading("A few hubs: time as a multiple of copying the graph, and for ten times")
    for name, make in ("leaf-spine", graphs.leaf_spine), ("3 of 10", graphs.few_hubs):
        small, large = make(run.n // 30), make(run.n // 3)
        for function, argument in [
            (nxs.solid_partition, [0]),
            (nxs.local_source_connectivity, [[0]]),
            (nxs.basic_tree, []),
        ]:
            jobs = (partial(function, G, *argument) for G in (small, large))
            before, ours, copy = best_times(*jobs, large.copy)
            most = 3 if function is nxs.solid_partition else None
            label = f"{name}, {function.__name__}"
            report(label, ours / copy, duration(ours), at_most=most)
            report("  ten times the nodes", ours / before, at_most=15)

    G = graphs.broom(run.n // 4)
    tips = range(len(G) // 3 * 2, len(G))
    seconds, flow = timed(partial(nxs.source_flow, G, tips, len(G) // 3 - 1))
    size = sum(len(path) for path, _ in flow.paths)
    note = f"{size:,} nodes in {duration(seconds)}"
    report("nanoseconds for a node of a flow's paths", 1e9 * seconds / size, note)


def large_tree(run: Run) -> None:
    heading("A basic tree of the largest grid, as a multiple of copying it")
    G = graphs.grid(10 * run.n)
    copy = timed(G.copy)[0]
    seconds, tree = timed(partial(nxs.basic_tree, G))
    checks.check_tree(G, tree, samples=1)
    report(f"{len(G):,} nodes", seconds / copy, duration(seconds), at_most=10)
