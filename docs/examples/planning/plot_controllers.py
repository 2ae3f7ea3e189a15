"""
Controllers that survive any router failure, with a latency bound
=================================================================

Every city on a German backbone must still reach a controller after any one router,
link or controller has failed. That takes two paths, from two controllers, that share
no node: ``k = 2`` with ``node_capacity=1``.

The network is germany50 from SNDlib (Orlowski and others), by way of TopoHub.
"""

import matplotlib.pyplot as plt
import networkx as nx
import topohub

import nx_sourceloc as nxs

G = nx.node_link_graph(topohub.get("sndlib/germany50", use_names=True), edges="edges")
disjoint = {"capacity": None, "node_capacity": 1}

fewest = nxs.minimum_source_location(G, 2, **disjoint)
print("To survive a failure:", sorted(fewest))

# %%
# Light covers about 200 km of fiber in a millisecond. To have a controller within 1.5
# ms of every city takes more of them. The bound holds while nothing has failed; the
# second path may be longer.

plan = nxs.minimum_cost_source_location(
    G, 2, cost=None, max_distance=300, weight="dist", **disjoint
)
print("Also within 300 km:", sorted(plan.sources))

# %%
# A flow of 2 is one city's pair of routes.

city = "Passau"
flow = nxs.source_flow(G, plan.sources, city, cutoff=2, **disjoint)
for route, _ in flow.paths:
    print(f"{nx.path_weight(G, route, 'dist'):.0f} km:", " - ".join(route))

# %%

_, (left, right) = plt.subplots(1, 2, figsize=(9, 5), layout="constrained")
nxs.draw_source_location(G, fewest, ax=left, labels={v: v for v in fewest})
left.set_title("Any one failure")
labels = {v: v for v in [*plan.sources, city]}
nxs.draw_source_location(G, plan, flow=flow, ax=right, labels=labels)
right.set_title(f"Also within 300 km, with the routes to {city}")
plt.show()
