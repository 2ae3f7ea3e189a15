"""Real networks with made-up demands, prices and upgrades.

The water networks are from the University of Kentucky's database by way of WNTR, the
power grids from pandapower, and the backbones from SNDlib and the Internet Topology Zoo
by way of TopoHub.
"""

import cmath
import logging
import math
import random
from collections.abc import Iterable
from itertools import combinations, cycle
from typing import Any, NamedTuple

import networkx as nx

import nx_sourceloc as nxs
from benchmarks import graphs

_NEEDS = ("k", "load", "supply", "survive", "max_distance", "backup_distance", "weight")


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


def _carried(meters: float) -> int:
    """Return the cL/s in a pipe of this diameter."""
    return round(1e5 * 1.5 * math.pi * meters**2 / 4)


def fire_flow(name: str, liters: int, inches: int = 12, use: int = 0) -> Task:
    """A fire on top of ``use`` times the base demand, in cL/s at 1.5 m/s."""
    from wntr.library import model_library

    model, G = model_library.get_model(name), nx.MultiGraph()
    for key, link in model.links():
        ends = link.start_node_name, link.end_node_name, key
        G.add_edge(*ends, capacity=10**7)
        if link.link_type == "Pipe":
            offer = {
                "upgrade": _carried(inches * 0.0254),
                "upgrade_cost": math.ceil(link.length),
            }
            G.edges[ends].update(offer, capacity=_carried(link.diameter))
    options: dict[str, Any] = {
        "k": dict.fromkeys(model.junction_name_list, 100 * liters)
    }
    if use:
        base = {v: junction.base_demand for v, junction in model.junctions()}
        options["load"] = {v: max(round(1e5 * use * x), 0) for v, x in base.items()}
    return Task(G, model.tank_name_list + model.reservoir_name_list, options)


def priced_roads(file_graph: Any) -> "nx.DiGraph[int]":
    G: nx.DiGraph[int] = nx.DiGraph()
    for u, v, road in file_graph.edges(data=True):
        price = max(round(100 * road["length"]), 1)
        G.add_edge(int(u), int(v), capacity=int(road["capacity"]), upgrade_cost=price)
    return G


def wider_roads(file_graph: Any, k: int) -> Task:
    """Ten sources, and each road can gain k."""
    G = priced_roads(file_graph)
    options = {"k": k, "partial": True, "upgrade": lambda u, v, x: x["capacity"] + k}
    return Task(G, sorted(G)[:: len(G) // 10 + 1], options)


def depots(file_graph: Any, load: int, every: int) -> Task:
    """There is no source yet, so the loads cross the whole city."""
    G = priced_roads(file_graph)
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


def _with_rates(key: str) -> Any:
    G = nx.Graph(graphs.backbone(key))
    nx.set_edge_attributes(G, dict(zip(G.edges, cycle([100, 100, 200]))), "capacity")
    return G


def data_centers() -> Task:
    G = _with_rates("sndlib/germany50")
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


def without_stubs() -> Task:
    """On the transmission grid, any plant may trip, and any line but the bridges."""
    task = transmission()
    bridges = set(map(frozenset, nx.bridges(task.G)))
    lines = [edge for edge in task.G.edges if frozenset(edge[:2]) not in bridges]
    return task.plus(survive={"edge": lines, "source": True})


def shared_ducts() -> Task:
    """Any link may fail, and so may the two that leave a city at the least angle."""
    task = data_centers()
    G = task.G
    points = {v: complex(*pos) for v, pos in G.nodes(data="pos")}

    def angle(duct: tuple[Any, Any]) -> float:
        one, other = (points[v] - points[u] for u, v in duct)
        return abs(cmath.phase(one / other))

    hubs = (v for v in G if G.degree(v) > 2)
    ducts = [set(min(combinations(G.edges(v), 2), key=angle)) for v in hubs]
    return task.plus(survive={"edge": [*G.edges, *ducts]})


def any_two_links() -> Task:
    G = data_centers().G
    pairs = [set(pair) for pair in combinations(G.edges, 2)]
    return Task(G, [], {"k": 150, "survive": {"edge": pairs}}).with_sites(G)


def valve_segments() -> Task:
    """On ky4, a break shuts off up to five neighboring junctions."""
    task = fire_flow("ky4", 32)
    left = dict(task.options["k"])
    segments = []
    while left:
        start = next(iter(left))
        tree = nx.bfs_tree(task.G.subgraph(left), start, sort_neighbors=sorted)
        segments.append(list(tree)[:5])
        for junction in segments[-1]:
            del left[junction]
    return task.plus(survive={"node": segments}).with_sites(task.G, 3000, 3000)


def controllers(key: str, km: int, backup: int, survive: str) -> Task:
    G = nx.Graph(graphs.backbone(key))
    bounds = {"max_distance": km, "backup_distance": backup, "weight": "dist"}
    return Task(G, [], bounds | {"survive": survive}).with_sites(G)


def stations(file_graph: Any, length: int, backup: int, survive: str) -> Task:
    """A node that has no neighbor within the backup distance needs no backup."""
    G = depots(file_graph, 0, 1).G
    near = (v for _, v, x in G.edges(data="upgrade_cost") if x <= 100 * backup)
    options = {
        "max_distance": 100 * length,
        "backup_distance": dict.fromkeys(near, 100 * backup),
        "weight": "upgrade_cost",
        "survive": survive,
    }
    return Task(G, [], options).with_sites(sorted(G))


def diameters(name: str, liters: int, use: int = 0) -> Task:
    """Each pipe can be replaced by one of 6 to 16 inches."""
    task = fire_flow(name, liters, use=use)
    inches = 6, 8, 10, 12, 16
    for *_, pipe in task.G.edges(data=True):
        if meters := pipe.get("upgrade_cost"):
            pipe["upgrade"] = [_carried(x * 0.0254) for x in inches]
            pipe["upgrade_cost"] = [round(meters * (x / 12) ** 1.3) + 1 for x in inches]
    return task


def line_rates(key: str, load: int) -> Task:
    """The two best connected cities are the sources, and a link has four rates."""
    G = _with_rates(key)
    for *_, link in G.edges(data=True):
        link["upgrade"] = [200, 400, 800, 1600]
        link["upgrade_cost"] = [
            round(x * (50 + link["dist"])) for x in (1, 1.6, 2.6, 4.1)
        ]
    return Task(G, sorted(G, key=G.degree)[-2:], {"load": load, "survive": "edge"})


def sites_and_rates() -> Task:
    """A backbone without a source yet, where any link or source may fail."""
    task = line_rates("sndlib/cost266", 60)._replace(sources=[])
    survive = {"edge": True, "source": True}
    return task.plus(supply=800, survive=survive).with_sites(task.G, 1000, 2000)


def identical_circuits() -> Task:
    """Six nodes, no line yet, and five equal circuits on offer between any two."""
    G, rng = nx.MultiGraph(), random.Random(0)
    for u, v in combinations(range(6), 2):
        circuit = {"capacity": 0, "upgrade": 100, "upgrade_cost": rng.randint(20, 70)}
        G.add_edges_from([(u, v)] * 5, **circuit)
    load = {1: 240, 2: 40, 3: 160, 4: 240, 5: 80}
    return Task(G, [0], {"load": load, "survive": "edge"})


def with_twins(lines: Any) -> Task:
    """Each line can get a second one beside it, and node 0 feeds all others."""
    G, rng = nx.MultiGraph(), random.Random(0)
    G.add_edges_from(lines.edges, capacity=len(lines))
    for u, v in lines.edges:
        G.add_edge(
            u, v, capacity=0, upgrade=len(lines), upgrade_cost=rng.randint(1, 99)
        )
    return Task(G, [0], {"load": 1, "survive": "edge"})


def double_cover(k: int) -> Task:
    """In the shape of OR-Library's set 4: 200 customers need k of their 20 sites."""
    rng, customers = random.Random(1), [f"r{i}" for i in range(200)]
    G = nx.DiGraph((site, v) for v in customers for site in rng.sample(range(1000), 20))
    nx.set_edge_attributes(G, 1, "capacity")
    cost = {site: rng.randint(1, 100) for site in G if isinstance(site, int)}
    options = {"k": dict.fromkeys(customers, k), "cost": cost, "candidates": list(cost)}
    return Task(G, [], options)


def crossed_sizes(count: int) -> Task:
    """Each group has a cheap size for either edge, and a dear one for both."""
    G: nx.DiGraph[Any] = nx.DiGraph()
    for i in range(count):
        data = {"capacity": 1, "upgrade_cost": [1, 1, 50], "lot": i}
        G.add_edge("well", (i, 0), upgrade=[9, 2, 9], **data)
        G.add_edge("well", (i, 1), upgrade=[2, 9, 8], **data)
    return Task(G, ["well"], {"k": 5, "group": "lot"})


def pipe_twins(name: str) -> Task:
    """The day's use of water. Each pipe can get a twin, and each junction a booster."""
    G, sources, options = fire_flow(name, 0, use=1)
    pipes = []
    for u, v, key, data in list(G.edges(keys=True, data=True)):
        if data.pop("upgrade", None):
            twin = {
                "upgrade": data["capacity"],
                "upgrade_cost": data.pop("upgrade_cost"),
            }
            G.add_edge(u, v, f"{key} twin", capacity=0, **twin)
            pipes.append(key)
    boosters = dict.fromkeys(options["load"], 3000)
    needs = {"load": options["load"], "supply": boosters, "survive": {"edge": pipes}}
    return Task(G, sources, needs).with_sites(boosters, 3000, 3000)
