"""What a capable user would write without this package, on igraph's flows."""

import heapq
import math
import random
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import highspy
import igraph
import networkx as nx
import numpy as np


class Flows:
    """A graph as arrays on the nodes 0..n-1, with flows from a set of sources."""

    def __init__(self, G: Any) -> None:
        if isinstance(G, igraph.Graph):
            self.index: Any = range(G.vcount())
            ends, capacities = G.get_edgelist(), G.es["capacity"]
        else:
            self.index = {v: i for i, v in enumerate(G)}
            ends = [(self.index[u], self.index[v]) for u, v in G.edges()]
            capacities = [c for *_, c in G.edges(data="capacity", default=1)]
        self.n = len(self.index)
        self.ends, self.capacities = np.array(ends), np.array(capacities, float)
        if not G.is_directed():
            self.ends = np.vstack([self.ends, self.ends[:, ::-1]])
            self.capacities = np.tile(self.capacities, 2)

    def boundaries(self, owner: Any) -> list[Any]:
        """Return the capacity into and out of each set; ``owner`` numbers the sets."""
        tails, heads = owner[self.ends].T
        crossing = self.capacities * (tails != heads)
        return [np.bincount(side, crossing, self.n + 1) for side in (heads, tails)]

    @cached_property
    def _graphs(self) -> list[igraph.Graph]:
        supply = np.column_stack([np.full(self.n, self.n), np.arange(self.n)])
        return [
            igraph.Graph(self.n + 1, np.vstack([ends, supply]), directed=True)
            for ends in (self.ends, self.ends[:, ::-1])
        ]

    def flows_into(self, sources: Iterable[int], nodes: Iterable[int]) -> list[float]:
        """Return one maximum flow for each of the nodes."""
        supply = np.zeros(self.n)
        supply[list(sources)] = self.capacities.sum()
        capacities = np.append(self.capacities, supply).tolist()
        return [self._graphs[0].maxflow_value(self.n, v, capacities) for v in nodes]

    def short_cuts(
        self, sources: Iterable[int], nodes: Iterable[int], k: float, l: float
    ) -> Iterator[list[int]]:
        """Yield a deficient set for each of the nodes that is not served."""
        supply = np.zeros(self.n)
        supply[list(sources)] = max(k, l)
        capacities = np.append(self.capacities, supply).tolist()
        for v in nodes:
            for graph, demand in zip(self._graphs, (k, l), strict=True):
                if not demand or supply[v]:
                    continue
                # The value alone is much quicker than the cut.
                if graph.maxflow_value(self.n, v, capacities) < demand * (1 - 1e-9):
                    yield graph.st_mincut(self.n, v, capacities).partition[1]


def exact_by_highs(G: "nx.Graph[Any]", k: float, l: float) -> set[int]:
    """Generate cuts for HiGHS, starting from the deficient single nodes."""
    flows, highs = Flows(G), highspy.Highs()
    n, nodes = flows.n, np.arange(flows.n, dtype=np.int32)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    highs.addVars(n, np.zeros(n), np.ones(n))
    highs.changeColsCost(n, nodes, np.ones(n))
    highs.changeColsIntegrality(n, nodes, np.ones(n, np.uint8))
    into, out_of = flows.boundaries(nodes)
    cuts = {(v,) for v in range(n) if into[v] < k or out_of[v] < l} or {tuple(nodes)}
    while cuts:
        for cut in cuts:
            highs.addRow(
                1, np.inf, len(cut), np.array(cut, np.int32), np.ones(len(cut))
            )
        highs.run()
        sources = {v for v, x in enumerate(highs.getSolution().col_value) if x > 0.5}
        cuts = set(map(tuple, flows.short_cuts(sources, range(n), k, l)))
    return sources


def greedy(G: "nx.Graph[Any]", k: float, l: float) -> set[int]:
    """Drop sources in random order. The result is feasible, but proves nothing."""
    flows = Flows(G)
    sources = set(range(flows.n))
    for v in random.Random(0).sample(range(flows.n), flows.n):
        if not any(flows.short_cuts(sources - {v}, [v], k, l)):
            sources.remove(v)
    return sources


def set_cover_by_spopt(G: "nx.Graph[Any]", radius: float, weight: str) -> int | None:
    """Return the optimum of spopt's LSCP model, or None if spopt is not installed."""
    try:
        import pulp
        from spopt.locate import LSCP
    except ImportError:
        return None
    model = LSCP.from_cost_matrix(nx.floyd_warshall_numpy(G, weight=weight), radius)
    return round(model.solve(pulp.HiGHS(msg=False)).problem.objective.value())


def balls(G: "nx.Graph[Any]", radius: float, weight: str | None) -> list[set[Any]]:
    """Return, for each node, the nodes from which it is within the radius."""
    back, most = G.reverse() if G.is_directed() else G, radius * (1 + 1e-12)
    if weight is None:
        return [set(nx.single_source_shortest_path_length(back, v, radius)) for v in G]
    return [
        set(nx.single_source_dijkstra_path_length(back, v, most, weight)) for v in G
    ]


def greedy_cover(rows: list[set[Any]]) -> int:
    """Count the picks of the node that meets most open rows, again and again."""
    columns: dict[Any, set[int]] = {}
    for number, row in enumerate(rows):
        for v in sorted(row):
            columns.setdefault(v, set()).add(number)
    heap = [(-len(x), place, x) for place, x in enumerate(columns.values())]
    heapq.heapify(heap)
    met, picks = set[int](), 0
    while len(met) < len(rows):
        gain, place, column = heapq.heappop(heap)
        if len(column := column - met) < -gain:
            heapq.heappush(heap, (-len(column), place, column))
        else:
            met |= column
            picks += 1
    return picks


def cover_by_highs(rows: list[set[Any]], seconds: float) -> tuple[int, int]:
    """Return HiGHS's cover and bound on the full matrix, as spopt would get them.

    Building the matrix is not counted. Without a cover in time, all nodes are taken.
    """
    index = {v: place for place, v in enumerate(sorted(set().union(*rows)))}
    n, highs = len(index), highspy.Highs()
    nodes = np.arange(n, dtype=np.int32)
    entries = np.array([index[v] for row in rows for v in sorted(row)], np.int32)
    starts = np.cumsum([0, *map(len, rows[:-1])], dtype=np.int32)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", seconds)
    highs.addVars(n, np.zeros(n), np.ones(n))
    highs.changeColsCost(n, nodes, np.ones(n))
    highs.changeColsIntegrality(n, nodes, np.ones(n, np.uint8))
    highs.addRows(
        n,
        np.ones(n),
        np.full(n, np.inf),
        len(entries),
        starts,
        entries,
        np.ones(len(entries)),
    )
    highs.run()
    info = highs.getInfo()
    return round(min(info.objective_function_value, n)), math.ceil(
        max(info.mip_dual_bound, 0) - 1e-6
    )


def augmentation(G: Any, k: int) -> int:
    """Return the cost of networkx's choice among the edges of capacity 0."""
    built = nx.Graph((u, v) for u, v, c in G.edges(data="capacity") if c)
    built.add_nodes_from(G)
    offers = [(u, v, x) for u, v, x in G.edges(data="upgrade_cost") if x]
    return sum(
        G.edges[e]["upgrade_cost"] for e in nx.k_edge_augmentation(built, k, offers)
    )


def _by_node(G: Any, given: Any, default: float) -> Any:
    if isinstance(given, dict):
        return np.array([given.get(v, default) for v in G], float)
    return np.full(len(G), default if given is None else given, float)


def undelivered(G: Any, sources: set[Any], needs: dict[str, Any]) -> float:
    """Return the load that one maximum flow in the intact network leaves out."""
    flows, loads = Flows(G), _by_node(G, needs["load"], 0)
    supplies, n = _by_node(G, needs.get("supply"), loads.sum()), flows.n
    at = [flows.index[v] for v in sources]
    ends = [
        *flows.ends.tolist(),
        *((n, v) for v in at),
        *((v, n + 1) for v in range(n)),
    ]
    capacities = [*flows.capacities, *supplies[at], *loads]
    graph = igraph.Graph(n + 2, ends, directed=True)
    return float(loads.sum() - graph.maxflow_value(n, n + 1, capacities))


def flow_for_each_failure(task: Any, seconds: float) -> tuple[int, int]:
    """Return HiGHS's cost and bound for the textbook model of an undirected network."""
    G, sources, options = task
    flows, loads = Flows(G), _by_node(G, options["load"], 0)
    supplies = _by_node(G, options["supply"], loads.sum())
    n, m, is_built = flows.n, G.size(), np.isin(list(G), sources)
    nodes, (tails, heads) = np.arange(n, dtype=np.int32), flows.ends[:m].T
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", seconds)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.addVars(n, is_built.astype(float), np.ones(n))
    highs.changeColsCost(n, nodes, _by_node(G, options["cost"], 0) * ~is_built)
    highs.changeColsIntegrality(n, nodes, np.ones(n, np.uint8))
    order = np.argsort(rows := np.r_[nodes, heads, tails], kind="stable")
    starts = np.searchsorted(rows[order], nodes).astype(np.int32)
    weights = np.r_[supplies, np.ones(m), -np.ones(m)][order]
    for failed in range(m):
        most, own = (
            flows.capacities[:m] * (np.arange(m) != failed),
            n + failed * m + np.arange(m),
        )
        highs.addVars(m, -most, most)
        columns = np.r_[nodes, own, own][order].astype(np.int32)
        highs.addRows(
            n, loads, np.full(n, np.inf), len(order), starts, columns, weights
        )
    highs.run()
    info = highs.getInfo()
    return round(min(info.objective_function_value, 2**53)), math.ceil(
        max(info.mip_dual_bound, 0) - 1e-6
    )


def least_loss_with_flows(task: Any, budget: int, seconds: float) -> tuple[float, int]:
    """Return HiGHS's loss and bound for the textbook model of an undirected network.

    The edges on offer must be new ones. In each state, every node has what it is given
    and what it is short of, and every edge has a flow.
    """
    G, sources, options = task
    n, edges = len(G), list(G.edges(keys=True, data=True))
    m, place = len(edges), {v: i for i, v in enumerate(G)}
    tails, heads = np.array([(place[u], place[v]) for u, v, *_ in edges]).T
    loads = _by_node(G, options["load"], 0)
    supplies = _by_node(G, options["supply"], loads.sum())
    is_built = np.isin(list(G), sources)
    may_be_built = is_built | np.isin(list(G), options["candidates"])
    widest = np.array([data.get("upgrade", data["capacity"]) for *_, data in edges])
    is_there = np.array(["upgrade" not in data for *_, data in edges])
    prices = [data.get("upgrade_cost", 0) for *_, data in edges] * ~is_there
    costs = np.r_[_by_node(G, options["cost"], 0) * ~is_built, prices]
    survive = options["survive"]
    failed = [
        row
        for row, (_, _, key, _) in enumerate(edges)
        if survive == "edge" or key in survive["edge"]
    ]

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", seconds)
    highs.setOptionValue("mip_rel_gap", 0.0)
    nodes, links = np.arange(n), np.arange(m)
    new = np.flatnonzero(~is_there)
    forth, back = n + np.arange(2 * len(new)).reshape(2, -1)
    switches = np.arange(n + m, dtype=np.int32)
    highs.addVars(
        n + m, np.r_[is_built, is_there] * 1.0, np.r_[may_be_built, np.ones(m)]
    )
    highs.changeColsIntegrality(n + m, switches, np.ones(n + m, np.uint8))
    highs.addRow(-np.inf, budget, n + m, switches, costs.astype(float))
    for row in [-1, *failed]:
        short = highs.getNumCol() + nodes
        flows = highs.getNumCol() + n + links
        most = widest * (links != row) * 1.0
        highs.addVars(n + m, np.r_[np.zeros(n), -most], np.r_[loads, most])
        highs.changeColsCost(n, short.astype(np.int32), np.ones(n))
        entries = [  # The balances, and then both directions of each new edge.
            (nodes, nodes, supplies),
            (nodes, short, np.ones(n)),
            (heads, flows, np.ones(m)),
            (tails, flows, -np.ones(m)),
            (forth, n + new, widest[new]),
            (forth, flows[new], np.ones(len(new))),
            (back, n + new, widest[new]),
            (back, flows[new], -np.ones(len(new))),
        ]
        rows, columns, weights = map(np.concatenate, zip(*entries, strict=True))
        order = np.argsort(rows, kind="stable")
        height = n + 2 * len(new)
        highs.addRows(
            height,
            np.r_[loads, np.zeros(2 * len(new))],
            np.full(height, np.inf),
            len(order),
            np.searchsorted(rows[order], np.arange(height)).astype(np.int32),
            columns[order].astype(np.int32),
            weights[order].astype(float),
        )
    highs.run()
    info = highs.getInfo()
    bound = math.ceil(max(info.mip_dual_bound, 0) - 1e-3)
    return round(info.objective_function_value, 0), bound


def least_loss_when_intact(task: Any, budget: float, seconds: float) -> tuple[Any, Any]:
    """Return the graph and the sources that the plain flow MILP buys in that time.

    It has one flow, for the intact network, and knows nothing of failures.
    """
    G, sources, options = task
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", seconds)
    loads = _by_node(G, options["load"], 0)
    supplies = _by_node(G, options.get("supply"), loads.sum())
    costs = _by_node(G, options["cost"], 0)
    sites = {v: highs.addBinary() for v in options["candidates"] if v not in sources}
    spent = [cost * sites[v] for v, cost in zip(G, costs, strict=True) if v in sites]
    lost = [highs.addVariable(0, load) for load in loads]
    gets = {v: [short] for v, short in zip(G, lost, strict=True)}

    H, upgrades = G.copy(), []
    for u, v, edge in H.edges(data=True):
        is_on_offer = "upgrade" in edge
        widest = edge["upgrade" if is_on_offer else "capacity"]
        flow = highs.addVariable(0 if G.is_directed() else -widest, widest)
        gets[v].append(flow)
        gets[u].append(-flow)
        if is_on_offer:
            upgrades.append((edge, bought := highs.addBinary()))
            spent.append(edge["upgrade_cost"] * bought)
            room = edge["capacity"] + (widest - edge["capacity"]) * bought
            highs.addConstrs(flow <= room, -flow <= room)
    for v, load, supply in zip(G, loads, supplies, strict=True):
        given = supply * (1 if v in sources else sites.get(v, 0))
        highs.addConstr(highs.qsum(gets[v]) + given >= load)
    highs.addConstr(highs.qsum(spent) <= budget)
    highs.minimize(highs.qsum(lost))

    for edge, bought in upgrades:
        if highs.val(bought) > 0.5:
            edge["capacity"] = edge["upgrade"]
    return H, {*sources, *(v for v in sites if highs.val(sites[v]) > 0.5)}
