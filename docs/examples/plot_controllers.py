"""
Controllers that keep their bandwidth when any router fails
===========================================================

Every city on a German backbone must keep 40 Gbit/s to the controllers after any one
router, link or controller has failed: ``survive="node"``.

The network is germany50 from SNDlib (Orlowski and others), by way of TopoHub. The link
speeds are made up: shorter links are faster.
"""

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
# of every city takes more of them. The bound holds while nothing has failed.

robust = {"k": 40, "survive": "node", "cost": None}
plan = nxs.minimum_cost_source_location(G, **robust)
near = nxs.minimum_cost_source_location(G, **robust, max_distance=200, weight="dist")
print("To survive a failure:", sorted(plan.sources))
print("Also within 200 km:", sorted(near.sources))

# %%

_, axes = plt.subplots(1, 2, figsize=(9, 6), layout="constrained")
widths = [0.5 + speed / 35 for _, _, speed in G.edges(data="capacity")]
for ax, result in zip(axes, [plan, near], strict=True):
    labels = {city: city for city in result.sources}
    nxs.draw_source_location(G, result, ax=ax, labels=labels, width=widths)
axes[0].set_title("40 Gbit/s after any one failure")
axes[1].set_title("Also within 200 km")
plt.show()
