"""Real networks with made-up demands, prices and upgrades.

The water networks are from the University of Kentucky's database by way of WNTR, the
power grids from pandapower, and the backbones from SNDlib and the Internet Topology Zoo
by way of TopoHub.
"""

import logging
import math
from collections.abc import Iterable
from itertools import cycle
from typing import Any, NamedTuple

import networkx as nx

import nx_sourceloc as nxs
from benchmarks import graphs

_NEEDS = ("k", "load", "supply", "survive")


class Task(NamedTuple):
    G: Any
    sources: list[Any]
    options: dict[str, Any]
    """The keywords of ``minimum_cost_upgrade``."""

    @property
    def needs(self) -> dict[str, Any]:
        return {name: x for name, x in self.options.items() if name in _NEEDS}

    def plus(self, **options: Any) -> "Task":
        return self._replace(options=self.options | options)

    def with_sites(
        self, nodes: Iterable[Any], low: int = 50, high: int = 100
    ) -> "Task":
        """Offer sites, with costs that are spread evenly over a range."""
        cost = {v: low + 37 * i % (high - low + 1) for i, v in enumerate(nodes)}
        return self.plus(candidates=list(cost), cost=cost)

    def solve(self, seconds: float) -> nxs.UpgradePlan:
        return nxs.minimum_cost_upgrade(
            self.G, self.sources, time_limit=seconds, **self.options
        )

    def tenfold(self) -> "Task":
        """Return ten copies side by side, with the needs alone."""
        G = nx.union_all(
            nx.relabel_nodes(self.G, {v: (i, v) for v in self.G}) for i in range(10)
        )
        needs = {
            name: {(i, v): x[v] for i in range(10) for v in x}
            if isinstance(x, dict)
            else x
            for name, x in self.needs.items()
        }
        return Task(G, [(i, v) for i in range(10) for v in self.sources], needs)


def fire_flow(name: str, liters: int, inches: int = 12, use: int = 0) -> Task:
    """A fire on top of ``use`` times the base demand, in cL/s at 1.5 m/s."""
    from wntr.library import model_library

    def carried(meters: float) -> int:
        return round(1e5 * 1.5 * math.pi * meters**2 / 4)

    model, G = model_library.get_model(name), nx.MultiGraph()
    for key, link in model.links():
        ends = link.start_node_name, link.end_node_name, key
        G.add_edge(*ends, capacity=10**7)
        if link.link_type == "Pipe":
            offer = {
                "upgrade": carried(inches * 0.0254),
                "upgrade_cost": math.ceil(link.length),
            }
            G.edges[ends].update(offer, capacity=carried(link.diameter))
    options: dict[str, Any] = {
        "k": dict.fromkeys(model.junction_name_list, 100 * liters)
    }
    if use:
        base = {v: junction.base_demand for v, junction in model.junctions()}
        options["load"] = {v: max(round(1e5 * use * x), 0) for v, x in base.items()}
    return Task(G, model.tank_name_list + model.reservoir_name_list, options)


def _roads(file_graph: Any) -> "nx.DiGraph[int]":
    G: nx.DiGraph[int] = nx.DiGraph()
    for u, v, road in file_graph.edges(data=True):
        price = max(round(100 * road["length"]), 1)
        G.add_edge(int(u), int(v), capacity=int(road["capacity"]), upgrade_cost=price)
    return G


def wider_roads(file_graph: Any, k: int) -> Task:
    """Ten sources, and each road can gain k."""
    G = _roads(file_graph)
    options = {"k": k, "partial": True, "upgrade": lambda u, v, x: x["capacity"] + k}
    return Task(G, sorted(G)[:: len(G) // 10 + 1], options)


def depots(file_graph: Any, load: int, every: int) -> Task:
    """There is no source yet, so the loads cross the whole city."""
    G = _roads(file_graph)
    G.remove_nodes_from(set(G) - max(nx.strongly_connected_components(G), key=len))
    return Task(G, [], {"load": load}).with_sites(sorted(G)[::every])


def new_links(key: str, k: int) -> Task:
    return _any_new_link(nx.Graph(graphs.backbone(key)), k, 100)


def from_nothing(n: int, k: int) -> Task:
    return _any_new_link(nx.random_geometric_graph(n, 0, seed=0), k, 1000)


def _any_new_link(G: Any, k: int, rate: int) -> Task:
    """Any two nodes may be linked, at a cost by their distance."""
    for u, v in list(nx.non_edges(G)):
        price = max(round(rate * math.dist(G.nodes[u]["pos"], G.nodes[v]["pos"])), 1)
        G.add_edge(u, v, capacity=0, upgrade=1, upgrade_cost=price)
    return Task(G, list(G)[:1], {"k": k})


def data_centers() -> Task:
    G = nx.Graph(graphs.backbone("sndlib/germany50"))
    nx.set_edge_attributes(G, dict(zip(G.edges, cycle([100, 100, 200]))), "capacity")
    return Task(G, [], {"load": 40, "supply": 400, "survive": "edge"}).with_sites(G)


def _power_grid(name: str, unit: int, **options: Any) -> tuple[Any, Task]:
    """Return pandapower's network, and its loads in 1 / ``unit`` MW under N-1."""
    from pandapower import networks, topology

    logging.getLogger("pandapower").setLevel(logging.ERROR)
    net, G = getattr(networks, name)(), nx.MultiGraph()
    lines = topology.create_nxgraph(net, **options)
    G.add_nodes_from(sorted(map(int, lines)))
    for u, v, (kind, row) in lines.edges(keys=True):
        mva = (
            net.trafo.sn_mva[row]
            if kind == "trafo"
            else 3**0.5 * net.line.max_i_ka[row] * net.bus.vn_kv[u]
        )
        G.add_edge(int(u), int(v), (kind, int(row)), capacity=round(unit * mva))
    drawn = (net.load.p_mw * net.load.scaling).groupby(net.load.bus).sum()
    load = {int(bus): max(round(unit * mw), 0) for bus, mw in drawn.items()}
    return net, Task(G, net.ext_grid.bus.tolist(), {"load": load, "survive": "edge"})


def feeder(is_radial: bool) -> Task:
    """Backup units of 1 MW on mv_oberrhein, with its ties open or closed."""
    _, task = _power_grid("mv_oberrhein", 1000, respect_switches=is_radial)
    units = dict.fromkeys(set(task.G) - set(task.sources), 1000)
    return task.plus(supply=units).with_sites(task.G)


def transmission() -> Task:
    """On PEGASE's 1,354 buses, double a line or add 500 MW."""
    net, (G, [slack], options) = _power_grid("case1354pegase", 1)
    for *_, (_, row), line in G.edges(keys=True, data=True):
        today = min(line["capacity"], 2000)
        line.update(capacity=today, upgrade=2 * today, upgrade_cost=20 + 37 * row % 60)
    most = net.gen.groupby("bus").max_p_mw.sum()
    plants = {int(bus): round(mw) for bus, mw in most.items()} | {slack: 4000}
    options["supply"] = dict.fromkeys(G, 500) | plants
    return Task(G, list(plants), options).with_sites(G, 200, 400)
