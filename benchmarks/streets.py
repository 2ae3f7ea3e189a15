"""Networks to lay out along streets, with made-up customers and prices."""

import math
import random
from itertools import pairwise
from typing import Any

import networkx as nx

from benchmarks.utilities import Task, priced_roads

_WIDE = 10**6
_SIZES = {40: 1, 120: 1.25, 400: 1.6, 1500: 2.1, _WIDE: 2.8}
"""The capacity of each pipe, with its price relative to the narrowest."""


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


def grid_city(n: int, share: float) -> Task:
    rng, side = random.Random(0), math.isqrt(n)
    streets = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    for *_, data in streets.edges(data=True):
        data["upgrade_cost"] = rng.randint(10, 99)
    return _with_customers(streets, share)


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


def sized_steiner_tree(task: Task) -> int:
    """Return the cost of networkx's Steiner tree, with each pipe sized to its flow."""
    G, [source], options = task
    H: nx.Graph[Any] = nx.Graph()
    H.add_weighted_edges_from((u, v, _length(u, v, x)) for u, v, x in G.edges.data())
    tree = nx.approximation.steiner_tree(H, [source, *options["load"]])
    flows = dict.fromkeys(tree, 0) | options["load"]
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
