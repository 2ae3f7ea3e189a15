"""
Fire flow in a water network: shortfalls, pipes and new supply
==============================================================

A fire can break out at any junction, and each must be able to draw enough water for it.
Which junctions fall short today, which pipes are to blame, and where would new supply
points go?

The pipes are those of ky4, a Kentucky system from the University of Kentucky's Water
Distribution System Research Database, as shipped with WNTR. The fire flows and the top
speed of the water are made up. Pressure is not modelled, so this is a first screening
and no replacement for a hydraulic simulation.
"""

import math

import matplotlib.pyplot as plt
import networkx as nx
import pandas as pd
from wntr.library import model_library
from wntr.network import LinkStatus

import nx_sourceloc as nxs

TOP_SPEED = 1.5  # meters a second

water = model_library.get_model("ky4")
G = nx.MultiDiGraph()
G.add_nodes_from((name, {"pos": node.coordinates}) for name, node in water.nodes())
for name, link in water.links():
    if link.initial_status == LinkStatus.Closed:
        continue
    liters = math.inf  # A pump has no diameter.
    if link.link_type != "Pump":
        liters = round(1000 * TOP_SPEED * math.pi * link.diameter**2 / 4, 1)
    ends = link.start_node_name, link.end_node_name
    G.add_edge(*ends, name, capacity=liters)
    is_one_way = (
        link.link_type == "Pump"
        or getattr(link, "check_valve", False)
        or getattr(link, "valve_type", None) in ("PRV", "PSV", "FCV")
    )
    if not is_one_way:
        G.add_edge(*ends[::-1], name, capacity=liters)
existing = water.reservoir_name_list + water.tank_name_list

# Homes need 10 liters a second, and busy junctions more.
use = {name: 1000 * junction.base_demand for name, junction in water.junctions()}
demand = {name: round(10 + 20 * liters, 1) for name, liters in use.items()}

# %%
# Who falls short today?
# ----------------------

report = nxs.source_report(G, existing, demand)
table = pd.DataFrame.from_dict(report, orient="index").assign(demand=demand)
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
# Which pipes are to blame?
# -------------------------
# Each short junction has a *cut*: the full pipes that keep it from getting more. The
# key of an edge is the name of its pipe.

limited = short["cut_edges"].explode().dropna().value_counts()
for edge, count in sorted(limited.items(), key=lambda x: (-x[1], x[0]))[:5]:
    print(f"Pipe {edge[2]}, {G.edges[edge]['capacity']} L/s, limits {count} junctions")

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
nxs.draw_source_location(G, plan, existing=existing, ax=ax)
ax.set_title("Supply points for the fire flow at every junction")
plt.show()
