"""Solving against reading the graph, by library and kind of number."""

from typing import Any

import networkx as nx

from benchmarks import graphs
from benchmarks.cases import Run, floor, label, main_cases, solve
from benchmarks.measure import best_times, duration, heading, report
from tests.setups import to_igraph


def reading(run: Run) -> None:
    heading("Time to solve, as a multiple of the time to...")
    for case in main_cases(run):
        _, G, k, l = case
        jobs = solve(G, k, l), floor(G), G.copy, solve(to_igraph(_numbered(G)), k, l)
        ours, one_pass, copy, from_igraph = best_times(*jobs)
        print(f"{label(case)}: {len(G):,} nodes, {G.size():,} arcs, {duration(ours)}")
        report(
            "  sum the capacities",
            ours / one_pass,
            at_most={"ring": 6, "random digraph": 3}.get(case.name, 2),
        )
        report("  copy the graph", ours / copy, at_most=1)
        report("  (from igraph) solve it from networkx", from_igraph / ours, at_most=1)


def _numbered(G: "nx.Graph[Any]") -> "nx.Graph[Any]":
    return G if set(G) == set(range(len(G))) else nx.convert_node_labels_to_integers(G)


def numbers(run: Run) -> None:
    heading("Time on the grid (k=l=100), as a multiple of that with integers")
    integers = solve(graphs.grid(run.n), 100, 100)
    kinds: list[tuple[str, graphs.Draw, float]] = [
        ("two decimals", lambda rng: round(rng.uniform(1, 100), 2), 1.5),
        ("full-precision floats in 1..100", lambda rng: rng.uniform(1, 100), 5),
        ("full-precision floats in 0..100", lambda rng: 100 * rng.random(), 5),
    ]
    for name, draw, target in kinds:
        ours, base = best_times(solve(graphs.grid(run.n, draw), 100, 100), integers)
        report(name, ours / base, duration(ours), at_most=target)
