"""Networks to lay out along streets, with made-up customers and prices."""

import math
import random
from itertools import pairwise, product
from typing import Any

import networkx as nx

from benchmarks.utilities import Task, priced_roads

_WIDE = 10**6
_SIZES = {40: 1, 120: 1.25, 400: 1.6, 1500: 2.1, _WIDE: 2.8}
"""The capacity of each pipe, with its price relative to the narrowest."""
_HEAT_PIPES = dict(
    zip(
        [28, 54, 98, 179, 335, 530, 860, 1460, 2050, 2760, 3930, 7100],
        [257, 267, 285, 324, 366, 386, 479, 578, 639, 796, 819, 1000],
        strict=True,
    )
)
"""Kilowatts, and euros for each meter."""


def _with_customers(streets: Any, share: float) -> Task:
    """Every street can be dug. A share of the crossings have a load."""
    rng, nodes = random.Random(0), sorted(streets)
    G: nx.Graph[Any] = nx.Graph()
    for u, v, price in sorted(streets.edges(data="upgrade_cost")):
        G.add_edge(u, v, capacity=0, upgrade=_WIDE, upgrade_cost=price)
    load = {
        v: 1 + round(rng.lognormvariate(3, 1)) for v in nodes if rng.random() < share
    }
    return Task(G, [nodes[len(nodes) // 2]], {"load": load, "survive": None})


def city(file_graph: Any, share: float) -> Task:
    """The streets of a road network, without its dead ends."""
    streets = nx.Graph(priced_roads(file_graph))
    nodes = sorted(max(nx.connectivity.bridge_components(streets), key=len))
    return _with_customers(streets.subgraph(nodes), share)


def blocks(side: int, customers: int, load: int = 1) -> Task:
    """A square grid of streets, with the plant in a corner."""
    rng = random.Random(0)
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    for *_, data in G.edges(data=True):
        data.update(capacity=0, upgrade=_WIDE, upgrade_cost=rng.randint(10, 100))
    loads = dict.fromkeys(rng.sample(range(1, len(G)), customers), load)
    return Task(G, [0], {"load": loads, "survive": None})


def town() -> Task:
    """Each node of a street has a house, so the spanning tree is the optimum."""
    rng, G = random.Random(1), nx.Graph()
    for u, v in nx.grid_2d_graph(7, 7).edges:
        nx.add_path(G, [u, *((u, v, piece) for piece in range(5)), v])
    load = {("house", v): rng.randint(5, 40) for v in G}
    G.add_edges_from((house, house[1]) for house in load)
    for *_, data in G.edges(data=True):
        data.update(capacity=0, upgrade=_WIDE, upgrade_cost=rng.randint(5, 60))
    return Task(G, [(0, 0)], {"load": load, "survive": None})


def warehouses(sites: int = 40, customers: int = 400) -> Task:
    """Facility location, with a link on offer from each site to each customer."""
    rng, G = random.Random(2), nx.DiGraph()
    points = [(rng.random(), rng.random()) for _ in range(sites + customers)]
    rent = {site: rng.randint(1000, 2000) for site in range(sites)}
    load = dict.fromkeys(range(sites, len(points)), 1)
    for site, v in product(rent, load):
        price = 1 + int(1000 * math.dist(points[site], points[v]))
        G.add_edge(site, v, capacity=0, upgrade=100, upgrade_cost=price)
    return Task(G, [], {"load": load, "candidates": list(rent), "cost": rent})


def wind_farm() -> Task:
    """A cable takes eight turbines. It leads to the substation or to a neighbor."""
    points = [(-700, 3100), *((600 * i, 900 * j) for i in range(12) for j in range(8))]
    G = nx.empty_graph(len(points))
    for u in range(1, len(G)):
        meters = [round(math.dist(points[u], point)) for point in points]
        for v in 0, *sorted(G, key=meters.__getitem__)[1:9]:
            G.add_edge(u, v, capacity=0, upgrade=8, upgrade_cost=meters[v])
    return Task(G, [0], {"load": dict.fromkeys(range(1, len(G)), 1)})


def steiner_task(file_graph: Any) -> Task:
    G = nx.Graph()
    for u, v, price in file_graph.edges(data="price"):
        price = int(price) if price.is_integer() else price
        G.add_edge(u, v, capacity=0, upgrade=1, upgrade_cost=price)
    root, *terminals = file_graph.graph["terminals"]
    return Task(G, [root], {"k": dict.fromkeys(terminals, 1)})


def district(file_graph: Any) -> Task:
    G = nx.Graph()
    for u, v, meters in file_graph.edges(data="length"):
        prices = [round(meters * euros) for euros in _HEAT_PIPES.values()]
        G.add_edge(u, v, capacity=0, upgrade=list(_HEAT_PIPES), upgrade_cost=prices)
    load = {v: math.ceil(x) for v, x in file_graph.nodes(data="load") if x}
    return Task(G, [file_graph.graph["plant"]], {"load": load, "survive": None})


def or_do_without(task: Task, each: int = 0, per_unit: int = 0) -> Task:
    """A customer may buy a source of its own, such as a boiler."""
    load = {v: x for v, x in task.options["load"].items() if v not in task.sources}
    cost = {v: each + per_unit * x for v, x in load.items()}
    return task.plus(supply=load, candidates=list(cost), cost=cost)


def with_sizes(task: Task) -> Task:
    G = task.G.copy()
    for *_, data in G.edges(data=True):
        prices = [math.ceil(x * data["upgrade_cost"]) for x in _SIZES.values()]
        data.update(upgrade=list(_SIZES), upgrade_cost=prices)
    return task._replace(G=G)


def with_thin_pipes(task: Task) -> Task:
    """Each street has a pipe already, which is far too thin."""
    G = task.G.copy()
    nx.set_edge_attributes(G, 1, "capacity")
    return task._replace(G=G)


def radial(task: Task) -> Task:
    """The shortest routes to the customers are built, and may fail."""
    G = task.G.copy()
    paths = nx.single_source_dijkstra_path(G, task.sources[0], weight="upgrade_cost")
    built = sorted({x for v in task.options["load"] for x in pairwise(paths[v])})
    for edge in built:
        G.edges[edge].clear()
        G.edges[edge]["capacity"] = _WIDE
    return task._replace(G=G).plus(survive={"edge": built})


def with_paths(task: Task) -> Task:
    """Each customer needs just a path, after the failure of any edge."""
    k = dict.fromkeys(task.options["load"], 1)
    return task._replace(options={"k": k, "survive": "edge"})


def _price(data: dict[str, Any], flow: int) -> int:
    """Return the price of the narrowest pipe that carries a flow."""
    if not isinstance(data["upgrade"], list):
        return int(data["upgrade_cost"])
    offers = zip(data["upgrade"], data["upgrade_cost"], strict=True)
    return int(min(price for size, price in offers if size >= flow))


def _length(u: Any, v: Any, data: dict[str, Any]) -> int:
    return _price(data, 1)


def christofides(task: Task) -> int:
    """Return the cost of networkx's ring through all nodes of a complete graph."""
    ring = nx.approximation.christofides(task.G, weight="upgrade_cost")
    return int(nx.path_weight(task.G, ring, "upgrade_cost"))


def sized_steiner_tree(task: Task) -> int:
    """Return the cost of networkx's Steiner tree, with each pipe sized to its flow."""
    G, [source], options = task
    load = options.get("load") or options["k"]
    H: nx.Graph[Any] = nx.Graph()
    H.add_weighted_edges_from((u, v, _length(u, v, x)) for u, v, x in G.edges.data())
    tree = nx.approximation.steiner_tree(H, [source, *load])
    flows = dict.fromkeys(tree, 0) | options.get("load", {})
    cost = 0
    for u, v in reversed(list(nx.bfs_edges(tree, source))):
        cost += _price(G[u][v], flows[v])
        flows[u] += flows[v]
    return cost


def loss_of_greed(task: Task, budget: int) -> int:
    """Keep joining the customer with the most load for its distance from the tree."""
    G, [source], options = task
    left = dict(options["load"])
    left.pop(source, None)
    paths = {source: [source]}
    flows: dict[tuple[Any, Any], int] = {}
    while True:
        distances, branches = nx.multi_source_dijkstra(G, set(paths), weight=_length)
        for v in sorted(left, key=lambda v: distances[v] / left[v]):
            path = paths[branches[v][0]] + branches[v][1:]
            wider = flows | {x: flows.get(x, 0) + left[v] for x in pairwise(path)}
            if sum(_price(G.edges[x], flow) for x, flow in wider.items()) <= budget:
                break
        else:
            return sum(left.values())
        flows = wider
        paths |= {u: path[: i + 1] for i, u in enumerate(path)}
        del left[v]
