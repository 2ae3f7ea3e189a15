"""
Fire flow in a water network: shortfalls, pipes and new supply
==============================================================

A fire can break out at any junction, and each must be able to draw 10 liters a second.
Which junctions fall short today, which pipes are to blame, and where would new supply
points go?

The pipes are those of ky4, a Kentucky system from the University of Kentucky's Water
Distribution System Research Database, as shipped with WNTR. The demand and the top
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

DEMAND = 10  # liters a second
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

# %%
# Who falls short today?
# ----------------------

flows = pd.Series(nxs.local_source_connectivity(G, existing), name="L/s")
short = flows[flows < DEMAND].sort_values(kind="stable").to_frame()
short["missing"] = DEMAND - short["L/s"]
print(f"{len(short)} of {water.num_junctions} junctions fall short. The worst:")
print(short.head(8))

_, ax = plt.subplots(figsize=(8, 5), layout="constrained")
nxs.draw_source_location(
    G, [], existing=existing, node_color=flows, vmin=0, vmax=DEMAND, arrows=False, ax=ax
)
ax.set_title(f"Junctions that cannot draw {DEMAND} L/s")

# %%
# Which pipes limit the worst junction?
# -------------------------------------
# The key of each edge is the name of its pipe.

worst = short.index[0]
flow = nxs.source_flow(G, existing, worst)
for edge in sorted(flow.cut_edges):
    print(f"{worst} is limited by pipe {edge[2]}: {G.edges[edge]['capacity']} L/s")

_, ax = plt.subplots(figsize=(8, 5), layout="constrained")
nxs.draw_source_location(G, [], existing=existing, flow=flow, arrows=False, ax=ax)
ax.set_title(f"How {flow.value} L/s reach {worst}")

# %%
# Where do new supply points go?
# ------------------------------
# Each shaded area lies behind narrow pipes, and needs a supply point of its own.

certificate = nxs.source_location_certificate(G, DEMAND, existing=existing)
stand_ins = nxs.source_alternatives(G, [*existing, *certificate], DEMAND)
print(f"{len(certificate)} new supply points are needed. Those that have a choice:")
for site in certificate:
    if stand_ins[site]:
        print(f"  {site}, or else {', '.join(sorted(stand_ins[site]))}")

_, ax = plt.subplots(figsize=(8, 5), layout="constrained")
nxs.draw_source_location(
    G, certificate, existing=existing, direction="in", arrows=False, font_size=6, ax=ax
)
ax.set_title(f"Supply points for {DEMAND} L/s at every junction")
plt.show()
