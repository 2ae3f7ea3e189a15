"""Networks whose loads have outgrown them, mostly in unrounded floats.

The demands, prices and likelihoods are made up. ``utilities`` credits the networks.
"""

import logging
import math
import random
from itertools import cycle
from typing import Any

import networkx as nx

from benchmarks.utilities import Task


def grown_grid(name: str, growth: float, margin: float = 1.0) -> Task:
    """Double a line, or add 100 MW. A line is rated at ``margin`` times its flow."""
    import pandapower
    from pandapower import networks

    logging.getLogger("pandapower").setLevel(logging.ERROR)
    net = getattr(networks, name)()
    pandapower.rundcpp(net, numba=False)
    branches = {
        "line": (net.line.from_bus, net.line.to_bus, net.res_line.p_from_mw),
        "trafo": (net.trafo.hv_bus, net.trafo.lv_bus, net.res_trafo.p_hv_mw),
    }
    G, prices = nx.MultiGraph(), random.Random(1)
    for kind, (starts, ends, flows) in branches.items():
        for row in starts.index:
            today = max(margin * abs(float(flows[row])), 20.0)
            offer = {"upgrade": 2 * today, "upgrade_cost": prices.uniform(20, 80)}
            edge = int(starts[row]), int(ends[row]), f"{kind}{row}"
            G.add_edge(*edge, capacity=today, **offer)

    drawn = net.load.groupby("bus").p_mw.sum()
    plants = net.gen.groupby("bus").max_p_mw.sum().to_dict()
    plants[int(net.ext_grid.bus.iloc[0])] = 4000.0
    odds = random.Random(0)
    likelihood = {key: 1e-4 * odds.uniform(0.2, 5) for *_, key in G.edges}
    options = {
        "load": (growth * drawn[drawn > 0]).to_dict(),
        "supply": dict.fromkeys(G, 100.0) | plants,
        "survive": {"edge": list(likelihood)},
        "likelihood": likelihood | {None: 1.0},
        "candidates": list(G),
        "cost": {v: prices.uniform(100, 200) for v in G},
    }
    return Task(G, list(plants), options)


def bursting_pipes(name: str) -> Task:
    """Twice the day's use. A pipe can get a twin, and bursts by its length."""
    from wntr.library import model_library

    model, G = model_library.get_model(name), nx.MultiGraph()
    likelihood = {}
    for key, link in model.links():
        ends = link.start_node_name, link.end_node_name
        if link.link_type != "Pipe":
            G.add_edge(*ends, key, capacity=100.0)
            continue
        flow = 1.5 * math.pi * link.diameter**2 / 4
        price = link.length * (1 + link.diameter)
        G.add_edge(*ends, key, capacity=flow)
        G.add_edge(*ends, f"{key} twin", capacity=0, upgrade=flow, upgrade_cost=price)
        likelihood[key] = 1e-7 * link.length
    load = {v: max(2 * x.base_demand, 0) for v, x in model.junctions()}
    options = {
        "load": load,
        "supply": dict.fromkeys(load, 0.03),
        "survive": {"edge": list(likelihood)},
        "likelihood": likelihood,
        "candidates": list(load),
        "cost": 3000.5,
    }
    return Task(G, model.tank_name_list + model.reservoir_name_list, options)


def deep_feeder(n: int) -> Task:
    """A tree about n / 10 deep. Twin a line, or add a unit."""
    G, rng = nx.MultiGraph(), random.Random(0)
    for v in range(1, n):
        parent = rng.randrange(max(v - 20, 0), v)
        twin = {"upgrade": 10 * n, "upgrade_cost": rng.randint(10, 30)}
        G.add_edge(parent, v, "old", capacity=10 * n)
        G.add_edge(parent, v, "twin", capacity=0, **twin)
    load = {v: rng.randint(1, 9) for v in G}
    units = dict.fromkeys(range(1, n), 100)
    return Task(G, [0], {"load": load, "supply": units}).with_sites(G)


def with_values(task: Task, values: Any) -> Task:
    """Deal some values out to the nodes that have a load, in steps of seven."""
    customers = [v for v, load in task.options["load"].items() if load]
    dealt = [values[7 * place % len(values)] for place in range(len(values))]
    return task.plus(value=dict(zip(customers, cycle(dealt))))
