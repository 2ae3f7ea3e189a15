"""Checks of the answers that are timed. A wrong answer stops the benchmark."""

import random
from typing import Any

import networkx as nx
import numpy as np

import nx_sourceloc as nxs
from benchmarks.peers import Flows, undelivered
from benchmarks.utilities import Task

_FLOW_BUDGET = 200_000
"""Arcs times nodes to check with igraph: all nodes of small graphs, else a sample."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise SystemExit(f"Wrong answer: {message}")


def check_feasible(G: Any, sources: set[Any], k: float, l: float, flows: Flows) -> None:
    require(nxs.is_source_set(G, sources, k, l), "not a source set")
    size = min(flows.n, max(_FLOW_BUDGET // len(flows.ends), 1))
    sample = random.Random(0).sample(range(flows.n), size)
    numbered = [flows.index[v] for v in sources]
    require(
        not any(flows.short_cuts(numbered, sample, k, l)), "igraph finds a short cut"
    )


def check_optimal(G: Any, sources: set[Any], k: float, l: float) -> None:
    """Check from both sides: by flows, and by adding up the certificate's cuts."""
    flows = Flows(G)
    check_feasible(G, sources, k, l, flows)
    certificate = nxs.source_location_certificate(G, k, l)
    require(len(certificate) == len(sources), "the certificate has another size")
    owner = np.full(flows.n, flows.n)
    for number, nodes in enumerate(certificate.values()):
        members = [flows.index[v] for v in nodes]
        require(members and (owner[members] == flows.n).all(), "the sets overlap")
        owner[members] = number
    into, out_of = flows.boundaries(owner)
    require(((into < k) | (out_of < l))[: len(sources)].all(), "a set is not deficient")


def check_tree(G: "nx.Graph[Any]", tree: "nx.Graph[Any]", samples: int = 3) -> None:
    """Check against the solid partitions for a sample of nodes."""
    require(nx.is_tree(tree) and set(tree) == set(G), "not a spanning tree")
    for s in random.Random(0).sample(list(G), min(len(G), samples)):
        parts = nxs.solid_partition(G, s)
        require(
            sum(map(len, parts)) == len(set().union(*parts)) == len(G) - 1,
            "no partition",
        )
        connected = (nx.is_connected(tree.subgraph(Z)) for Z in parts if len(Z) > 1)
        require(all(connected), "a solid set is not connected in the tree")


def check_budget(G: "nx.Graph[Any]", budget: int, k: float) -> None:
    def needed(demand: float) -> int:
        return len(nxs.minimum_source_location(G, demand, demand))

    require(needed(k) <= budget, "the budget does not meet k")
    require(k == np.inf or needed(np.nextafter(k, np.inf)) > budget, "k is not largest")


def check_coverage(
    G: Any, result: nxs.SourceCoverage, budget: int, options: dict[str, Any]
) -> None:
    """Check against the report, which knows nothing of the search."""
    cost, new = options.get("cost"), result.sources - set(options.get("existing", ()))
    require(sum(cost[v] if cost else 1 for v in new) <= budget, "over the budget")
    require(new <= set(options.get("candidates", G)), "a source is no candidate")
    of_sites = {"cost", "value", "candidates", "existing"}
    needs = {x: options[x] for x in options.keys() - of_sites}
    entries = nxs.source_report(G, result.sources, **needs)
    require(result.served == {v for v in G if entries[v].served}, "others are served")


def check_upgrade(task: Task, plan: nxs.UpgradePlan) -> None:
    """Build the plan, and check it without the search and with igraph's flow."""
    upgrade = task.options.get("upgrade", lambda u, v, data: data.get("upgrade", 0))

    def offers(edge: Any) -> dict[Any, Any]:
        """Map each size of an edge to its cost."""
        data = task.G.edges[edge]
        after = upgrade(*edge[:2], data) if callable(upgrade) else upgrade
        if isinstance(after, list):
            return dict(zip(after, data["upgrade_cost"], strict=True))
        return {after: data.get("upgrade_cost")}

    H, needs = task.G.copy(), task.needs
    nx.set_edge_attributes(H, plan.capacities, "capacity")
    cost = sum(offers(edge)[plan.capacities[edge]] for edge in plan.edges)
    cost += sum(task.options["cost"][v] for v in plan.sources - set(task.sources))
    require(cost == plan.cost, "the plan has another cost")
    if task.options.get("partial"):
        widest = task.G.copy()
        for edge, data in widest.edges.items():
            data["capacity"] = max(data["capacity"], *offers(edge))
        best = nxs.source_report(widest, plan.sources, **needs)
        needs["k"] = {v: needs["k"] for v in H if best[v].served}
    require(nxs.is_source_set(H, plan.sources, **needs), "the plan is not enough")
    if "load" in needs:
        require(not undelivered(H, plan.sources, needs), "igraph finds a load short")
