"""Node capacities, and surviving one failure."""

import random
from functools import partial
from typing import Any

import networkx as nx

import nx_sourceloc as nxs
from benchmarks import checks, graphs
from benchmarks.cases import Run, networks, report_proof
from benchmarks.measure import best_times, duration, heading, peak_bytes, report, timed

_DISJOINT: dict[str, Any] = {"capacity": None, "node_capacity": 1}
cheapest = nxs.minimum_cost_source_location


def failures(run: Run) -> None:
    heading("Node-disjoint paths: time as a multiple of copying the graph")
    cases = {case.name: case.G for case in run.files} | {"grid": graphs.grid(run.n)}
    for name, G in cases.items():
        for k in (2, 3):
            job = partial(nxs.minimum_source_location, G, k, **_DISJOINT)
            checks.require(nxs.is_source_set(G, job(), k, **_DISJOINT), "too few paths")
            ours, copy = best_times(job, G.copy)
            report(f"{name}, k={k}", ours / copy, duration(ours), at_most=1)

    ring = nx.cycle_graph(run.n // 5)
    cost = {v: v + 1 for v in ring}
    for limit, least in [(None, 1), (1, 3)]:
        job = partial(cheapest, ring, 2, cost=cost, node_capacity=limit)
        checks.require(job().cost == least, "not cheapest")
        ours, copy = best_times(job, ring.copy)
        name = f"ring, rising costs, node_capacity={limit}"
        report(name, ours / copy, f"{duration(ours)} for {len(ring):,} nodes")

    almost_complete = graphs.complete(60)
    almost_complete.remove_edge(0, 1)
    hard = [("complete digraph less an arc", almost_complete, 3)]
    hard += [(case.name, case.G, 2) for case in run.files if len(case.G) < 1000]
    for name, G, k in hard:
        job = partial(cheapest, G, k, 2, cost=None, time_limit=5, **_DISJOINT)
        seconds, plan = timed(job)
        is_enough = nxs.is_source_set(G, plan.sources, k, 2, **_DISJOINT)
        checks.require(is_enough, "too few paths")
        report_proof(f"{name}, k={k} l=2", seconds, plan, 5)


def surviving(run: Run) -> None:
    heading("One failure: time and memory as multiples of copying the graph")
    grid, demands = graphs.grid(run.n), {case.name: case.k for case in run.files}
    for name, G in [*networks(run), ("grid", grid)]:
        k, few = (
            demands.get(name, 30),
            random.Random(0).sample(list(G), min(10, len(G))),
        )
        for survive in ("edge", "node"):
            solve = partial(cheapest, G, k, cost=None, survive=survive)
            plan = solve()
            check = partial(nxs.is_source_set, G, plan.sources, k, survive=survive)
            flows = partial(nxs.local_source_connectivity, G, few, survive=survive)
            checks.require(check() and plan.cost == plan.lower_bound, "no optimal plan")
            *times, copy = best_times(check, solve, flows, G.copy)
            print(f"{name}, k={k:g}, {survive}: {plan.cost:,} sources")
            names = "checking the plan", "a proven plan", "all flows from ten sources"
            for label, seconds, target in zip(names, times, (2, 10, 15), strict=True):
                report(f"  {label}", seconds / copy, duration(seconds), at_most=target)
            memory = max(map(peak_bytes, (check, solve))) / peak_bytes(G.copy)
            report("  memory", memory, at_most=1)
    seconds, plan = timed(partial(cheapest, grid, 1, cost=None, survive="node"))
    checks.require(plan.cost == 2, "a grid needs two sources")
    report_proof("grid, k=1, node", seconds, plan, 5)
