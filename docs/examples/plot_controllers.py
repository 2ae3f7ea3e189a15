"""
Controllers that keep their bandwidth when any router fails
===========================================================

Every city on a German backbone must keep 40 Gbit/s to the controllers after any one
router, link or controller has failed: ``survive="node"``. It also needs a controller
nearby, before the failure and after it. This is controller placement for high
availability.

The network is germany50 from SNDlib (Orlowski and others), by way of TopoHub. The link
speeds are made up: shorter links are faster.

This example needs the ``examples`` extra: ``pip install ".[examples]"`` in a checkout.
"""

import math

import matplotlib.pyplot as plt
import networkx as nx
import topohub

import nx_sourceloc as nxs

data = topohub.get("sndlib/germany50", use_names=True)
G = nx.node_link_graph(data, edges="edges")
for _, _, link in G.edges(data=True):
    km = link["dist"]
    link["capacity"] = 100 if km < 80 else 40 if km < 140 else 10

intact = nxs.minimum_source_location(G, 40)
print("While nothing fails:", sorted(intact))

# %%
# That plan is fragile. The report names the failure that hurts each city most.

report = nxs.source_report(G, intact, 40, survive="node")
short = [city for city in G if not report[city].served]
print(f"{len(short)} cities can lose their bandwidth, for example:")
for city in short[:3]:
    entry = report[city]
    print(f"  {city} keeps {entry.inflow} Gbit/s if {entry.failure} fails")

# %%
# Light covers about 200 km of fiber in a millisecond. To have a controller within 1 ms
# of every city takes more of them.

robust = {"k": 40, "survive": "node", "max_distance": 200, "weight": "dist"}
near = nxs.minimum_cost_source_location(G, **robust, cost=None)
print("To survive a failure, and be within 1 ms:", sorted(near.sources))

# %%
# The latency after a failure
# ---------------------------
# That bound holds while nothing has failed. ``backup_distance`` holds afterwards too,
# and with ``math.inf`` it only has the worst distance measured.

safe = nxs.minimum_cost_source_location(G, **robust, backup_distance=300, cost=None)
titles = ["1 ms while nothing fails", "Also 1.5 ms after any failure"]
_, axes = plt.subplots(1, 2, figsize=(10, 5.5), layout="constrained")
for ax, plan, title in zip(axes, [near, safe], titles, strict=True):
    table = nxs.source_report(
        G, plan.sources, **robust, backup_distance=math.inf, as_frame=True
    )
    latency = table["backup_distance"] / 200
    print(f"{plan.cost} controllers: up to {latency.max():.2f} ms after a failure")
    style = {"node_color": latency, "vmin": 0, "vmax": 2.5, "node_size": 70}
    style["labels"] = {city: city for city in plan.sources}
    style["colorbar"] = "ms after the worst failure" if plan is safe else False
    nxs.draw_source_location(G, plan, ax=ax, **style)
    ax.set_title(title)

plt.show()
