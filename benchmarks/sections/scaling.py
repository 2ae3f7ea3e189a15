"""How time and memory grow with the network."""

from collections.abc import Callable
from typing import Any

import igraph

from benchmarks import graphs
from benchmarks.cases import Run, solve
from benchmarks.measure import best_times, duration, heading, peak_bytes, report


def scaling(run: Run) -> None:
    heading(f"From {run.n:,} to {10 * run.n:,} nodes")
    families: list[tuple[str, Callable[[int], Any], int]] = [
        ("grid", graphs.grid, 100),
        ("ring", graphs.ring, 2),
        ("random digraph (igraph)", graphs.random_igraph, 100),
    ]
    for name, make, k in families:
        times, memory = [], []
        for n in (run.n, 10 * run.n):
            G = make(n)
            job = solve(G, k, k)
            times += best_times(job)
            memory.append(peak_bytes(job))
        arcs = G.ecount() if isinstance(G, igraph.Graph) else G.size()
        print(f"{name}, k=l={k}: {arcs:,} arcs, {duration(times[1])}")
        report("  growth of time", times[1] / times[0], at_most=15)
        report("  growth of memory", memory[-1] / memory[-2], at_most=11)
        report("  peak bytes an arc", memory[-1] / arcs, at_most=100)
