"""Node capacities and distance bounds."""

from functools import partial
from typing import Any

import networkx as nx

import nx_sourceloc as nxs
from benchmarks import checks, graphs, peers
from benchmarks.cases import Run, report_proof
from benchmarks.measure import best_times, duration, heading, peak_bytes, report, timed

_DISJOINT: dict[str, Any] = {"capacity": None, "node_capacity": 1}
cheapest = nxs.minimum_cost_source_location


def failures(run: Run) -> None:
    heading("Node-disjoint paths: time as a multiple of copying the graph")
    networks = {case.name: case.G for case in run.files} | {"grid": graphs.grid(run.n)}
    for name, G in networks.items():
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


def distances(run: Run) -> None:
    heading("Distance bounds")
    G = graphs.backbone("sndlib/germany50")
    for radius in (100, 150, 250):
        options = {"cost": None, "weight": "dist", "max_distance": radius}
        seconds, plan = timed(partial(cheapest, G, 1, **options))
        report_proof(f"germany50 within {radius} km", seconds, plan, 1)
        if (expected := peers.set_cover_by_spopt(G, radius, "dist")) is None:
            print("  not compared with spopt, which is not installed")
        checks.require(expected in (None, plan.cost), "spopt finds another optimum")

    limit = min(run.cap, 5)
    networks = {case.name: case.G for case in run.files if len(case.G) > 5000}
    for name, G in (networks | {"grid": graphs.grid(run.n // 10)}).items():
        for hops in (5, 20):
            options = {"capacity": None, "weight": None, "max_distance": hops}
            job = partial(cheapest, G, 1, cost=None, time_limit=limit, **options)
            seconds, plan = timed(job)
            checks.require(nxs.is_source_set(G, plan.sources, 1, **options), "too far")
            note = f"cost {plan.cost}, bound {plan.lower_bound}"
            print(f"{name} within {hops} hops")
            report(
                f"  time, to its limit of {limit:g} s",
                seconds / limit,
                note,
                at_most=1.1,
            )
        report("  memory, to a copy's", peak_bytes(job) / peak_bytes(G.copy))
