"""
The solid sets of a water network
=================================

A solid set is a group of nodes that is better connected inside than to the rest. Any
demand above its capacity needs a source in it, so the solid sets show the vulnerability
of a network for all demands at once. A basic tree keeps each of them connected.

The pipes are those of Net3, an example of EPANET's, as shipped with WNTR. A pipe's
capacity is its flow in liters a second at 1.5 meters a second.
"""

import math

import matplotlib.pyplot as plt
import networkx as nx
import pandas as pd
from wntr.library import model_library

import nx_sourceloc as nxs

water = model_library.get_model("Net3")
G = nx.MultiGraph()
G.add_nodes_from((name, {"pos": node.coordinates}) for name, node in water.nodes())
for name, link in water.links():
    flow = math.inf
    if link.link_type == "Pipe":
        flow = round(1500 * math.pi * link.diameter**2 / 4)
    G.add_edge(link.start_node_name, link.end_node_name, name, capacity=flow)

# %%
# The weakest sets
# ----------------

sets = nxs.solid_sets(G)
table = pd.DataFrame({"L/s": sets.values(), "size": map(len, sets)})
table["some nodes"] = [", ".join(sorted(nodes)[:4]) for nodes in sets]
print(table.head(6).to_string(index=False))

# %%
# All sets on a map
# -----------------
# In an undirected network, any two sets are nested or disjoint.

_, ax = plt.subplots(figsize=(6, 7), layout="constrained")
nxs.draw_source_location(G, sets, with_labels=False, ax=ax)
ax.set_title(f"{len(sets)} solid sets")

# %%
# A basic tree
# ------------
# The tree keeps to the pipes, and of those to the wide ones.

tree = nxs.basic_tree(G)
pipes = sum(G.has_edge(u, v) for u, v in tree.edges)

_, ax = plt.subplots(figsize=(6, 7), layout="constrained")
nxs.draw_source_location(G, tree, with_labels=False, ax=ax)
ax.set_title(f"{pipes} of the tree's {tree.size()} edges are pipes or pumps")
plt.show()
