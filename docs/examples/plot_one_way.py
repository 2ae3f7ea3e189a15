"""
Why dropping sources greedily fails in a directed network
=========================================================

In a directed network, a set from which no source can be spared may still be far from
the smallest. In this made-up one, each hub sends 3 to its clients, which send only 1
back. A one-way loop of capacity 1 joins the two regions. Every node needs ``k = 3``.

This example needs the ``examples`` extra: ``pip install ".[examples]"`` in a checkout.
"""

import matplotlib.pyplot as plt
import networkx as nx

import nx_sourceloc as nxs

G = nx.DiGraph()
for hub, clients in [("W", "abcd"), ("E", "efgh")]:
    G.add_edges_from(((hub, client) for client in clients), capacity=3)
    G.add_edges_from(((client, hub) for client in clients), capacity=1)

G.add_edges_from([("a", "e"), ("h", "d")], capacity=1)

greedy = set(G)
for node in G:
    if nxs.is_source_set(G, greedy - {node}, 3):
        greedy.remove(node)

print("Greedy: ", sorted(greedy))
print("Optimum:", sorted(nxs.minimum_source_location(G, 3)))

# %%
# The greedy pass gave up the hubs first. A basic tree shows the order that cannot go
# wrong: from its leaves inwards. Every solid set, such as a part of a solid partition,
# is connected in it.

parts = nxs.solid_partition(G, "a")
tree = nxs.basic_tree(G, own_edges=False)
print("Solid partition without a:", [sorted(part) for part in parts])
print("Optimum by the tree:", sorted(nxs.minimum_source_location(G, 3, tree=tree)))

# %%

west = {"W": (-2, 0), "a": (-1, 1), "b": (-3, 1), "c": (-3, -1), "d": (-1, -1)}
east = {"E": (2, 0), "e": (1, 1), "f": (3, 1), "g": (3, -1), "h": (1, -1)}
pos = west | east
_, axes = plt.subplots(2, 2, figsize=(9, 5.5), layout="constrained")
first, second, third, fourth = axes.flat

nxs.draw_source_location(G, greedy, pos, ax=first)
first.set_title(f"Greedy: {len(greedy)} sources")
certificate = nxs.source_location_certificate(G, 3)
nxs.draw_source_location(G, certificate, pos, direction="in", ax=second)
second.set_title(f"Optimum: {len(certificate)} sources")

nxs.draw_source_location(G, parts, pos, direction="in", ax=third)
third.set_title("Solid partition without a")
nxs.draw_source_location(G, tree, pos, ax=fourth)
fourth.set_title("Basic tree")
plt.show()
