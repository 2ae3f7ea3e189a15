"""
Gateways for a radio mesh, in igraph
====================================

Pass the ``igraph.Graph``, and get vertex ids back. Here, made-up radio masts link to
all others in range, and closer ones have more bandwidth. Each must be able to draw 40
Mbit/s from the gateways.

This example needs the ``examples`` extra: ``pip install ".[examples]"`` in a checkout.
"""

import math
import random

import igraph as ig
import matplotlib.pyplot as plt

import nx_sourceloc as nxs

random.seed(5)  # igraph draws from Python's generator.
g = ig.Graph.GRG(120, 0.135)
g.vs["name"] = [f"mast {v.index}" for v in g.vs]
points = list(zip(g.vs["x"], g.vs["y"], strict=True))
mbps = [round(1.5 / math.dist(points[u], points[v])) for u, v in g.get_edgelist()]

certificate = nxs.source_location_certificate(g, 40, capacity=mbps)
gateways = g.vs[list(certificate)]
print(gateways["name"])

# %%
# igraph's own solver can check the answer.

print(nxs.is_source_set(g, gateways, 40, capacity=mbps, flow_func=ig.Graph.maxflow))

# %%
# The drawing uses the vertex attributes ``x`` and ``y``.

_, ax = plt.subplots(figsize=(6.5, 6.5), layout="constrained")
nxs.draw_source_location(g, certificate, ax=ax)
ax.set_title("Gateways for a radio mesh")
plt.show()
