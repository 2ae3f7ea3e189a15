"""
The solid sets of a water network
=================================

A solid set is a group of nodes that is better connected inside than to the rest. In an
undirected network, any demand above its capacity needs a source in it, so the solid
sets show its vulnerability. A basic tree keeps each of them connected.

The pipes are those of Net3, an example of EPANET's, as shipped with WNTR. A pipe's
capacity is its flow in liters a second at 1.5 meters a second.

This example needs the ``examples`` extra: ``pip install ".[examples]"`` in a checkout.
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
    _ = G.add_edge(link.start_node_name, link.end_node_name, name, capacity=flow)

# %%
# The weakest sets
# ----------------

sets = nxs.solid_sets(G)
table = pd.DataFrame({"L/s": sets.values(), "size": map(len, sets)})
table["some nodes"] = [", ".join(sorted(nodes)[:4]) for nodes in sets]
weakest = dict(zip("ABCDEF", sets, strict=False))
print(table.head(len(weakest)).set_axis(list(weakest)).to_string())

# %%
# All sets on a map
# -----------------
# In an undirected network, any two sets are nested or disjoint. The letters are those
# of the table. A node has the color of the smallest of those sets that holds it.

by_size = sorted(weakest, key=lambda letter: -len(weakest[letter]))
letters = {v: letter for letter in by_size for v in weakest[letter]}
labels = {letter: v for v, letter in letters.items()}
style = {
    "node_color": {v: f"set {letter}" for v, letter in letters.items()},
    "node_size": dict.fromkeys(letters, 45),
    "labels": {v: letter for letter, v in labels.items()},
    "with_labels": True,
    "font_size": 11,
}

_, ax = plt.subplots(figsize=(6, 7), layout="constrained")
nxs.draw_source_location(G, sets, ax=ax, **style)
ax.set_title(f"{len(sets)} solid sets")

# %%
# A basic tree
# ------------
# The tree keeps to the pipes, and of those to the wide ones. Each set is connected in
# it, as the colors show for the weakest.

tree = nxs.basic_tree(G)
pipes = sum(G.has_edge(u, v) for u, v in tree.edges)

_, ax = plt.subplots(figsize=(6, 7), layout="constrained")
nxs.draw_source_location(G, tree, ax=ax, **style)
ax.set_title(f"{pipes} of the tree's {tree.size()} edges are pipes or pumps")
plt.show()
