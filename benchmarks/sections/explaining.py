"""The flow at every node, reports and stand-ins."""

import math
import random
from functools import partial
from typing import Any

import networkx as nx

import nx_sourceloc as nxs
from benchmarks import checks, graphs, peers
from benchmarks.cases import Run, label, networks, solve
from benchmarks.files import Case
from benchmarks.measure import best_times, duration, heading, peak_bytes, report, timed

_PEER_SAMPLE = 5


def explaining(run: Run) -> None:
    heading("Flows at all nodes over G.copy(); stand-ins over one solve")
    grid = graphs.grid(run.n)
    for case in [*run.files, Case("grid", grid, 100, 100)]:
        print(f"{label(case)}: {len(case.G):,} nodes")
        _flows(case.G, 10 if case.G is grid else 3)
        _stand_ins("stand-ins", case, 10)
    smallest = min(c for *_, c in grid.edges(data="capacity"))
    _stand_ins("stand-ins for one source", Case("grid", grid, smallest, 0), None)
    sources = nxs.minimum_source_location(grid, 30)
    k, _ = nxs.source_connectivity(grid, sources)
    _stand_ins(f"stand-ins at k={k} l=0", Case("grid", grid, k, 0), None)
    for n in run.n // 50, run.n // 12:
        ring = nx.cycle_graph(n)
        job = partial(nxs.source_alternatives, ring, [0, n // 2], 1, survive="source")
        report(f"  two sources that may fail, ring of {n:,}", timed(job)[0], "seconds")


def reports(run: Run) -> None:
    heading("Reports and stand-ins with a distance bound, over G.copy()")
    demands = {case.name: case.k for case in run.files}
    for name, G in [*networks(run), ("grid", graphs.grid(run.n // 8))]:
        weight = "time" if graphs.has_attribute(G, "time") else None
        needs = {"k": demands.get(name, 100), "max_distance": 5, "weight": weight}
        few = random.Random(0).sample(list(G), min(10, len(G)))
        plan = nxs.minimum_cost_source_location(
            G, cost=None, time_limit=run.cap / 20, **needs
        )
        jobs = (
            partial(nxs.source_report, G, few, **needs),
            partial(nxs.source_alternatives, G, plan.sources, **needs),
        )
        entries, flows = (
            jobs[0](),
            nxs.local_source_connectivity(G, few, cutoff=needs["k"]),
        )
        checks.require(all(entries[v].inflow == flows[v] for v in G), "another flow")
        first, second, copy = best_times(*jobs, G.copy)
        print(f"{name}, k={needs['k']:g}: {len(G):,} nodes")
        report("  a report on ten sources", first / copy, duration(first), at_most=4)
        report("  its memory", peak_bytes(jobs[0]) / peak_bytes(G.copy))
        report(
            f"  stand-ins for {plan.cost:,} sources",
            second / copy,
            duration(second),
            at_most=10,
        )


def _flows(G: Any, target: float) -> None:
    flows, rng = peers.Flows(G), random.Random(0)
    for count in (1, 10, 300):
        sources = rng.sample(list(G), min(count, len(G) // 2))
        job = partial(nxs.local_source_connectivity, G, sources)
        result = job()
        sample = rng.sample([v for v in G if result[v] < math.inf], _PEER_SAMPLE)
        numbers = ([flows.index[v] for v in nodes] for nodes in (sources, sample))
        seconds, expected = timed(partial(flows.flows_into, *numbers))
        agree = map(math.isclose, map(result.get, sample), expected)
        checks.require(all(agree), "igraph finds another flow")
        ours, copy = best_times(job, G.copy)
        peer = duration(seconds / _PEER_SAMPLE * len(G))
        note = f"{duration(ours)}; an igraph flow a node, from a sample: {peer}"
        report(f"  flows from {len(sources)}", ours / copy, note, at_most=target)


def _stand_ins(name: str, case: Case, target: float | None) -> None:
    _, G, k, l = case
    plain = solve(G, k, l)
    sources = plain()
    job = partial(nxs.source_alternatives, G, sources, k, l)
    result = job()
    checks.require(result.keys() == sources, "a source of a minimum plan is spare")
    r = max(sorted(result), key=lambda r: len(result[r]))
    for u in [*sorted(result[r])[:2], *(u for u in G[r] if u not in sources)][:5]:
        works = nxs.is_source_set(G, sources - {r} | {u}, k, l)
        checks.require(works == (u in result[r]), "a wrong stand-in")
    ours, one = best_times(job, plain)
    note = f"{duration(ours)}; {len(sources):,} sources"
    report(f"  {name}", ours / one, note, at_most=target)
