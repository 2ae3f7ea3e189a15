"""Other ways to the same answer."""

from collections.abc import Callable
from functools import partial
from typing import Any

import igraph
import networkx as nx

import nx_sourceloc as nxs
from benchmarks import checks, graphs, peers
from benchmarks.cases import Run, label, solve
from benchmarks.files import Case
from benchmarks.measure import best_times, capped, duration, heading, report
from tests.paper import Paper


def _by_the_paper(G: "nx.Graph[Any]", k: float, l: float) -> Any:
    paper = Paper(nx.convert_node_labels_to_integers(G))
    return paper.sources(paper.basic_tree()[0], k, l)


def others(run: Run) -> None:
    heading("Time of other ways, as a multiple of ours (> marks a time cap)")
    flow = nx.algorithms.flow
    flow_funcs = [
        igraph.Graph.maxflow,
        flow.boykov_kolmogorov,
        flow.dinitz,
        flow.edmonds_karp,
        flow.preflow_push,
        flow.shortest_augmenting_path,
    ]
    small = [
        Case("germany50 backbone", graphs.backbone("sndlib/germany50"), 4, 4),
        Case("grid", graphs.grid(1024), 100, 100),
    ]
    large = [
        Case("random digraph", graphs.random_digraph(1000), 100, 100),
        Case("synthetic backbone", graphs.backbone("backbone/europe"), 3, 3),
        Case("grid", graphs.grid(run.n // 10), 100, 100),
        *run.files,
    ]
    for case in small + large:
        _, G, k, l = case
        job = solve(G, k, l)
        optimum, [ours] = len(job()), best_times(job)
        print(f"{label(case)}: {len(G):,} nodes, {optimum:,} sources, {duration(ours)}")
        ways: dict[str, Callable[..., Any]] = {
            "exact: HiGHS and igraph": peers.exact_by_highs,
            "greedy with igraph": peers.greedy,
        }
        if case in small:
            ways["the paper's steps on networkx"] = _by_the_paper
            for f in flow_funcs:
                name = f"flow_func={f.__name__.strip('_')}"
                ways[name] = partial(nxs.minimum_source_location, flow_func=f)
        for name, way in ways.items():
            has_target = way is peers.exact_by_highs and len(G) >= 1000
            cap = max(run.cap, 1200 * ours * has_target)
            seconds, sources = capped(partial(way, G, k, l), cap)
            excess = 0 if sources is None else len(sources) - optimum
            checks.require(excess == 0 or (excess > 0 and way is peers.greedy), name)
            note = f"{'stopped at ' * (sources is None)}{duration(seconds)}"
            report(
                f"  {name}",
                seconds / ours,
                note + (f", {excess} too many" if excess else ""),
                at_least=1000 if has_target else None,
                is_cap=sources is None,
            )
