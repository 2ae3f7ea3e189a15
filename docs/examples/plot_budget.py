"""
The bandwidth that each further data center buys
================================================

How much bandwidth can the worst-placed city count on, with one data center, with two,
and so on? The steps of the curve show which investment is worth asking for.

The network is germany50 from SNDlib (Orlowski and others), by way of TopoHub. The
capacities are made up: shorter links get more. Sources go where links are weakest,
which here is the rim.

These functions keep all cities and lower the demand, whereas
``maximum_source_coverage`` keeps the demands and may leave cities
out. It also takes a distance bound.

This example needs the ``examples`` extra: ``pip install ".[examples]"`` in a checkout.
"""

import matplotlib.pyplot as plt
import networkx as nx
import topohub

import nx_sourceloc as nxs

G = nx.node_link_graph(topohub.get("sndlib/germany50", use_names=True), edges="edges")
for _, _, link in G.edges(data=True):
    link["capacity"] = 10 * round(500 / link["dist"])  # Gbit/s

profile = nxs.source_connectivity_profile(G, 15)
print(profile)

k, sources = nxs.maximum_source_connectivity(G, 6)
print(f"A budget of 6 gives {k} Gbit/s, from {', '.join(sorted(sources))}.")

# %%

_, (left, right) = plt.subplots(1, 2, figsize=(9, 4.6), layout="constrained")
left.bar(profile.keys(), profile.values(), color="#909090")
left.bar(6, k, color="#0072B2", hatch="//", edgecolor="white")
left.set(xlabel="data centers", ylabel="Gbit/s for the worst-placed city")
left.set_xticks(list(profile))
nxs.draw_source_location(G, sources, ax=right, labels={v: v for v in sources})
right.set_title(f"A budget of 6: {k} Gbit/s")
plt.show()
