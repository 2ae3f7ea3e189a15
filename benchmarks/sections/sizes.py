"""Seconds and memory of each function, as the performance page shows them."""

import random
from collections.abc import Iterator
from functools import partial
from typing import Any

import nx_sourceloc as nxs
from benchmarks import graphs
from benchmarks.cases import Run, solve
from benchmarks.measure import Job, best_times, heading, peak_bytes


def _jobs(G: Any) -> Iterator[tuple[str, Job]]:
    rng, plain = random.Random(0), solve(G, 100, 100)
    sources, cost = plain(), {v: graphs.uniform(rng) for v in G}
    node = rng.choice([v for v in G if v not in sources])
    yield "G.copy()", G.copy
    for job in [
        plain,
        partial(nxs.source_location_certificate, G, 100, 100),
        partial(nxs.is_source_set, G, sources, 100, 100),
        partial(nxs.source_report, G, sources, 100, 100),
        partial(nxs.source_connectivity, G, sources),
        partial(nxs.local_source_connectivity, G, sources),
        partial(nxs.source_flow, G, sources, node),
        partial(nxs.source_alternatives, G, sources, 100, 100),
        partial(nxs.maximum_source_connectivity, G, 50),
        partial(nxs.source_connectivity_profile, G, 50),
        partial(nxs.minimum_cost_source_location, G, 100, 100, cost=cost),
        partial(nxs.maximum_source_coverage, G, 50, 100, 100),
        partial(nxs.solid_partition, G, node),
        partial(nxs.solid_sets, G),
        partial(nxs.basic_tree, G),
    ]:
        yield job.func.__name__, job


def sizes(run: Run) -> None:
    heading("Seconds / megabytes on grids, as comma-separated values")
    rows: dict[str, list[str]] = {"Function": []}
    for n in (run.n // 100, run.n // 10, run.n):
        G = graphs.grid(n)
        rows["Function"].append(f"{len(G)} nodes")
        for name, job in _jobs(G):
            figures = best_times(job)[0], peak_bytes(job) / 1e6
            cell = " / ".join(f"{float(f'{x:.2g}'):g}" for x in figures)
            rows.setdefault(name, []).append(cell)
    for name, cells in rows.items():
        print(name, *cells, sep=", ")
