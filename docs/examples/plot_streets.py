"""
Laying out a district heating network along streets
===================================================

A new network for district heating, a grid extension or a fiber roll-out can use any
street, and each street can get one of several sizes. Which should be dug, and how wide?
With one size, that is the Steiner tree problem. A tree is cheapest, but each of its
pipes is a single point of failure, so a second budget then closes rings for resilience.
The guide's page "Laying out a network" has all steps from a street map to a GIS file.

The streets are the pipe routes of ky4, a Kentucky town from the University of
Kentucky's Water Distribution System Research Database, as shipped with WNTR. The loads
and prices are made up, and heat losses and pressure are not modelled.

This example needs the ``examples`` extra: ``pip install ".[examples]"`` in a checkout.
"""

import math

import matplotlib.pyplot as plt
import networkx as nx
from wntr.library import model_library

import nx_sourceloc as nxs

PIPES = {300: 400, 1500: 550, 6000: 800, 25_000: 1200}  # kW: dollars for each meter

town = model_library.get_model("ky4")
G = nx.Graph()
G.add_nodes_from((name, {"pos": node.coordinates}) for name, node in town.nodes())
for _, street in town.pipes():
    prices = [math.ceil(street.length * price) for price in PIPES.values()]
    ends = street.start_node_name, street.end_node_name
    G.add_edge(*ends, length=street.length, upgrade=list(PIPES), upgrade_cost=prices)

nx.set_edge_attributes(G, 0, "capacity")  # Nothing is built yet.
plant = "J-5"
G = nx.ego_graph(G, plant, radius=4000, distance="length")  # The middle of the town.

use = {name: junction.base_demand for name, junction in town.junctions() if name in G}
largest = sorted(use, key=use.get, reverse=True)[:100]
load = {name: round(10**6 * use[name]) for name in largest}  # kW

# %%
# The cheapest layout
# -------------------
# With several sizes a good plan takes seconds, but a proof could take days. So the
# search stops at a time limit, and the figures vary a little from run to run.

plan = nxs.minimum_cost_upgrade(G, [plant], load=load, time_limit=5)
print(f"{len(plan.edges)} streets for {plan.cost / 1e6:.1f} million dollars")
print(f"Optimality gap: {plan.gap:.0%}")

style = {
    "node_color": dict.fromkeys(load, "customer"),
    "node_size": {v: 14 * (v in load) for v in G},
    "capacity": None,  # This also draws the streets that get no pipe.
    "with_labels": False,
}
_, ax = plt.subplots(figsize=(7, 7), layout="constrained")
nxs.draw_source_location(G, plan, ax=ax, **style).set_title("The layout, sizes in kW")

# %%
# Rings for a budget
# ------------------
# Now each pipe may fail, the longer ones more often. A ring takes several streets, of
# which none is of use alone. The pipes were sized for the peak, and on an average day
# the customers draw a third of that.

hours = {edge: round(G.edges[edge]["length"] / 2000, 3) for edge in plan.edges}
usual = {name: peak // 3 for name, peak in load.items()}
needs = {"load": usual, "survive": {"edge": list(hours)}, "likelihood": hours}
rings = nxs.minimum_lost_load(G, plan, plan.cost // 10, **needs, time_limit=5)
before, after = rings.lost_load_before / 1000, rings.lost_load / 1000
print(f"Undelivered heat falls from {before:.1f} to {after:.1f} MWh a year.")

_, ax = plt.subplots(figsize=(7, 7), layout="constrained")
nxs.draw_source_location(G, rings, ax=ax, **style).set_title("What a tenth more adds")
plt.show()
