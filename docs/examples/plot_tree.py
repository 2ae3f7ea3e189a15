"""
A basic tree of a backbone's own links
======================================

A basic tree keeps every group that holds together connected. ``basic_tree`` is free to
join any two cities for that, and hangs most under one. :ref:`A recipe <own-tree>` finds
a basic tree that follows the links, so that a map of it can be read.

The network is GÉANT of 2012, from the Internet Topology Zoo by way of TopoHub. Each
link counts 1.
"""

import matplotlib.pyplot as plt
import networkx as nx
import topohub

import nx_sourceloc as nxs

G = nx.node_link_graph(topohub.get("topozoo/Geant2012", use_names=True), edges="edges")
nx.set_edge_attributes(G, 1, "capacity")

any_tree = nxs.basic_tree(G)
parts = [part for s in G for part in nxs.solid_partition(G, s) if len(part) > 1]
H = nx.compose(any_tree, G)
for u, v, data in H.edges(data=True):
    together = sum(u in part and v in part for part in parts)
    data["weight"] = 2 * together + G.has_edge(u, v)
own_tree = nx.maximum_spanning_tree(H)

_, axes = plt.subplots(2, figsize=(6.5, 9), layout="constrained")
for ax, tree, name in zip(
    axes, [any_tree, own_tree], ["basic_tree", "The recipe"], strict=True
):
    links = sum(G.has_edge(u, v) for u, v in tree.edges)
    nxs.draw_source_location(G, tree, ax=ax, with_labels=False)
    ax.set_title(f"{name}: {links} of {tree.size()} edges are links")
plt.show()
