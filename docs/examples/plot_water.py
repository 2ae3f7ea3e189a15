"""
Fire flow in a water network: shortfalls, new supply and wider pipes
====================================================================

A fire can break out at any junction, and each must be able to draw enough water for it.
Which junctions fall short today, where would new supply points go, and which pipes
could be widened instead? The last is known as network reinforcement, or as capacity
expansion.

The pipes are those of ky4, a Kentucky system from the University of Kentucky's Water
Distribution System Research Database, as shipped with WNTR. The fire flows, the top
speed of the water and the prices of new pipes are made up. Pressure is not modelled, so
this is a first screening and no replacement for a hydraulic simulation. Pumps and
valves that let water through one way are arcs in that direction.

This example needs the ``examples`` extra: ``pip install ".[examples]"`` in a checkout.
"""

import math

import matplotlib.pyplot as plt
import networkx as nx
from wntr.library import model_library
from wntr.network import LinkStatus

import nx_sourceloc as nxs

TOP_SPEED = 1.5  # meters a second
PRICES = {100: 60, 150: 90, 200: 130, 250: 180, 300: 230}  # a meter, by diameter in mm


def liters(diameter):
    return round(1000 * TOP_SPEED * math.pi * diameter**2 / 4, 1)


water = model_library.get_model("ky4")
G = nx.MultiDiGraph()
G.add_nodes_from((name, {"pos": node.coordinates}) for name, node in water.nodes())
for name, link in water.links():
    if link.initial_status == LinkStatus.Closed:
        continue
    data = {"capacity": math.inf}  # A pump has no diameter.
    if link.link_type == "Pipe":
        data = {"capacity": liters(link.diameter), "pipe": name}
        data["upgrade"] = [liters(mm / 1000) for mm in PRICES]
        data["upgrade_cost"] = [round(link.length * x) for x in PRICES.values()]
    ends = link.start_node_name, link.end_node_name
    _ = G.add_edge(*ends, name, **data)
    is_one_way = (
        link.link_type == "Pump"
        or getattr(link, "check_valve", False)
        or getattr(link, "valve_type", None) in ("PRV", "PSV", "FCV")
    )
    if not is_one_way:
        _ = G.add_edge(*ends[::-1], name, **data)

existing = water.reservoir_name_list + water.tank_name_list

# Homes need 10 liters a second, and busy junctions more.
use = {name: 1000 * junction.base_demand for name, junction in water.junctions()}
demand = {name: round(10 + 20 * x, 1) for name, x in use.items()}

# %%
# Who falls short today?
# ----------------------

table = nxs.source_report(G, existing, demand, as_frame=True)
table["missing"] = table["demand"] - table["inflow"]
short = table[~table["served"]].sort_values("missing", ascending=False, kind="stable")
print(f"{len(short)} of {len(demand)} junctions fall short. The worst:")
print(short[["demand", "inflow", "missing"]].head(8))

_, ax = plt.subplots(figsize=(8, 5), layout="constrained")
share = (100 * table["inflow"] / table["demand"]).fillna(100).rename("% of the demand")
nxs.draw_source_location(
    G, [], existing=existing, node_color=share, vmin=0, vmax=100, ax=ax
)
ax.set_title("Junctions that cannot draw their fire flow")

# %%
# The routes to the worst junction end at a *cut* of full pipes.

worst = short.index[0]
flow = nxs.source_flow(G, existing, worst)
_, ax = plt.subplots(figsize=(8, 5), layout="constrained")
nxs.draw_source_location(G, [], existing=existing, flow=flow, ax=ax)
ax.set_title(f"How {flow.value} L/s reach {worst}, which needs {demand[worst]}")

# %%
# Where do new supply points go?
# ------------------------------

plan = nxs.minimum_cost_source_location(G, demand, cost=None, existing=existing)
stand_ins = nxs.source_alternatives(G, plan.sources, demand)
print(f"{plan.cost} new supply points are needed. Those that have a choice:")
for site in sorted(plan.sources - set(existing)):
    if others := sorted(stand_ins[site]):
        print(f"  {site}, or else {', '.join(others[:5])}")

_, ax = plt.subplots(figsize=(8, 5), layout="constrained")
nxs.draw_source_location(G, plan, ax=ax)
ax.set_title("Supply points for the fire flow at every junction")

# %%
# Which pipes could be widened instead, and to what size?
# -------------------------------------------------------
# Each pipe has a list of sizes, and at most one is bought. A two-way pipe is two arcs
# here, and its ``group`` has both bought at once.

plan = nxs.minimum_cost_upgrade(G, existing, demand, group="pipe")

_, ax = plt.subplots(figsize=(8, 5), layout="constrained")
nxs.draw_source_location(G, plan, ax=ax)
ax.set_title("The cheapest new pipes for the fire flow at every junction")
plt.show()

# %%
# The plan's table is the order list.

order = plan.to_frame()
order["mm"] = order["capacity_after"].map({liters(mm / 1000): mm for mm in PRICES})
print(f"{len(order)} pipes for {plan.cost:,} in all. By diameter:")
print(order.groupby("mm")["cost"].agg(["count", "sum"]))
print("The dearest:")
columns = ["group", "u", "v", "capacity_before", "capacity_after", "mm", "cost"]
print(order.nlargest(8, "cost")[columns].to_string(index=False))
