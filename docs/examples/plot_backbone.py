"""
Where do replicas go to survive a link failure?
===============================================

Every city on RNP, Brazil's research backbone, must still reach a replica after any one
link has failed. That takes two link-disjoint paths, so ``k = 2``.

The network is real. It comes from the Internet Topology Zoo (Knight and others), by way
of TopoHub (P. Jurkiewicz, SoftwareX 24, 2023).
"""

import matplotlib.pyplot as plt
import networkx as nx
import topohub

import nx_sourceloc as nxs

G = nx.node_link_graph(topohub.get("topozoo/Rnp", use_names=True), edges="edges")
certificate = nxs.source_location_certificate(G, k=2, capacity=None)

print(f"{len(certificate)} replicas serve all {len(G)} cities:")
print(", ".join(sorted(certificate)))
print("\nFewer cannot do. One failure cuts off each of these separate groups:")
for city, group in sorted(certificate.items()):
    [(inside, outside)] = nx.edge_boundary(G, group)
    others = f" and {len(group) - 1} more" if len(group) > 1 else ""
    print(f"  {city}{others}, if the link {inside} - {outside} fails")

# %%
# ``G`` has coordinates in its ``pos`` attributes, so the picture is a map.

_, ax = plt.subplots(figsize=(7, 7), layout="constrained")
nxs.draw_source_location(G, certificate, ax=ax, labels={v: v for v in certificate})
ax.set_title("Replicas that survive any one link failure")
if plt.get_backend().lower() != "agg":  # Without a display there is nothing to show.
    plt.show()
