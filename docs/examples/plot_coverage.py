"""
How much traffic can four data centers serve?
=============================================

A European operator can afford four data centers, at any of twelve sites. A city is
served if it has one within 700 km, and keeps 40 Gbit/s when any one link fails. Which
four serve the most traffic, and what would one more buy?

This is facility location with a budget, known as maximal covering.
``maximum_source_coverage`` keeps the demands and may leave cities out, whereas
``maximum_source_connectivity`` keeps all cities and lowers the demand.

The network and its traffic are cost266 from SNDlib (Orlowski and others), by way of
TopoHub. The link speeds and the sites are made up.

This example needs the ``examples`` extra: ``pip install ".[examples]"`` in a checkout.
"""

import matplotlib.pyplot as plt
import networkx as nx
import topohub
from matplotlib.ticker import PercentFormatter

import nx_sourceloc as nxs

G = nx.node_link_graph(topohub.get("sndlib/cost266", use_names=True), edges="edges")
for _, _, link in G.edges(data=True):
    link["capacity"] = 100 if link["dist"] < 400 else 40

traffic = {city: sum(sent.values()) for city, sent in G.graph["demands"].items()}
sites = ["Amsterdam", "Barcelona", "Berlin", "Budapest", "Copenhagen", "London"]
sites += ["Madrid", "Milan", "Paris", "Sofia", "Stockholm", "Warsaw"]
needs = {"k": 40, "survive": "edge", "max_distance": 700, "weight": "dist"}

results = {
    budget: nxs.maximum_source_coverage(
        G, budget, value=traffic, candidates=sites, **needs
    )
    for budget in range(1, 11)
}
share = {budget: x.value / sum(traffic.values()) for budget, x in results.items()}
chosen = results[4]
names = ", ".join(sorted(chosen.sources))
print(f"{names} serve {len(chosen.served)} of {len(G)} cities")
print(f"and {share[4]:.0%} of the traffic. Five would serve {share[5]:.0%}.")

# %%

_, (left, right) = plt.subplots(
    1, 2, figsize=(10, 5), width_ratios=[2, 3], layout="constrained"
)
left.bar(share.keys(), share.values(), color="#909090")
left.bar(4, share[4], color="#0072B2", hatch="//", edgecolor="white")
left.set(
    xlabel="data centers", ylabel="traffic served", xticks=list(share), ylim=(0, 1)
)
left.yaxis.set_major_formatter(PercentFormatter(1))
nxs.draw_source_location(G, chosen, ax=right)
right.set_title(f"Four data centers serve {share[4]:.0%} of the traffic")
plt.show()
