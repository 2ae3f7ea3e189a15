"""
Replicas that survive any link failure on a backbone
====================================================

Every city on RNP, Brazil's research backbone, must still reach a replica after any one
link has failed, so that no link is a single point of failure. That much resilience
takes two link-disjoint paths, so ``k = 2``.

The network is real. It comes from the Internet Topology Zoo (Knight and others), by way
of TopoHub (P. Jurkiewicz, SoftwareX 24, 2023).

This example needs the ``examples`` extra: ``pip install ".[examples]"`` in a checkout.
"""

import matplotlib.pyplot as plt
import networkx as nx
import topohub

import nx_sourceloc as nxs

G = nx.node_link_graph(topohub.get("topozoo/Rnp", use_names=True), edges="edges")
certificate = nxs.source_location_certificate(G, k=2, capacity=None)

print(f"Replicas for all {len(G)} cities:", ", ".join(sorted(certificate)))
print("\nFewer cannot do. Each of these separate groups needs its own:")
for city, group in sorted(certificate.items()):
    others = f" and {len(group) - 1} more" if len(group) > 1 else ""
    reason = "with no link to any other city"
    for inside, outside in nx.edge_boundary(G, group):
        reason = f"cut off if the link {inside} - {outside} fails"
    print(f"  {city}{others}, {reason}")

# %%
# ``G`` has coordinates in its ``pos`` attributes, so the picture is a map.

_, ax = plt.subplots(figsize=(7, 7), layout="constrained")
nxs.draw_source_location(G, certificate, ax=ax, labels={v: v for v in certificate})
ax.set_title("Replicas that survive any one link failure")
if plt.get_backend().lower() != "agg":  # Without a display there is nothing to show.
    plt.show()
