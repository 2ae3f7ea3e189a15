"""
The cheapest servers, with uneven demands and forbidden sites
=============================================================

Every city in Europe needs two link-disjoint paths to a server, and six need four.
Rents differ, and those six have no room for a server themselves. This is a facility
location problem with redundancy.

The network is cost266 from SNDlib (Orlowski and others), by way of TopoHub. The
demands, the rents and the lack of room are made up.

This example needs the ``examples`` extra: ``pip install ".[examples]"`` in a checkout.
"""

import random

import matplotlib.pyplot as plt
import networkx as nx
import topohub

import nx_sourceloc as nxs

G = nx.node_link_graph(topohub.get("sndlib/cost266", use_names=True), edges="edges")
rng = random.Random(0)
rent = {city: rng.randint(10, 99) for city in G}
large = ["Amsterdam", "Berlin", "London", "Marseille", "Munich", "Paris"]
paths = dict.fromkeys(G, 2) | dict.fromkeys(large, 4)

anywhere = nxs.minimum_cost_source_location(G, paths, cost=rent, capacity=None)
plan = nxs.minimum_cost_source_location(
    G, paths, cost=rent, candidates=set(G) - set(large), capacity=None
)
print(f"Anywhere: {sorted(anywhere.sources)} for {anywhere.cost}")
print(f"With forbidden sites: {sorted(plan.sources)} for {plan.cost}")
print(f"No plan costs less than {plan.lower_bound}.")

# %%
# A demand that no plan can meet is reported with the most that the node can get.

try:
    nxs.minimum_cost_source_location(
        G, {"Dublin": 3}, cost=rent, candidates=large, capacity=None
    )
except nx.NetworkXUnfeasible as error:
    print(error)

# %%

_, ax = plt.subplots(figsize=(8, 6), layout="constrained")
labels = {city: city for city in large}
labels |= {city: f"{city} ({rent[city]})" for city in plan.sources}
nxs.draw_source_location(G, plan, ax=ax, labels=labels, legend=False)
x, y = zip(*(G.nodes[city]["pos"] for city in large), strict=True)
ax.scatter(
    x, y, s=70, c="#D55E00", marker="X", zorder=5, label="needs 4 paths; no room"
)
ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)
ax.set_title(f"The cheapest plan costs {plan.cost}; rents in brackets")
plt.show()
