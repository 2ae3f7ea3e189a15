import matplotlib.pyplot as plt
import networkx as nx

import nx_sourceloc as nxs

G = nx.Graph()
G.add_edge("well", "tank", capacity=6)
G.add_edges_from([("tank", "farm"), ("tank", "mill")], capacity=6)
pos = {"well": (0, 0), "tank": (1.3, 0), "farm": (2.3, 0.5), "mill": (2.3, -0.5)}
five = {"farm": 5, "mill": 5}
cases = [
    ("k=5: each draws in turn", ["well"], {"k": five}),
    ("load=5: both draw at once", ["well"], {"load": five}),
    (
        "supply=1 at the tank: it gives 1",
        ["well", "tank"],
        {"k": five, "supply": {"tank": 1}},
    ),
    (
        "node_capacity=1 at the tank: 1 gets by",
        ["well", "tank"],
        {"k": five, "node_capacity": {"tank": 1}},
    ),
]

figure, axes = plt.subplots(2, 2, figsize=(7, 3.8))
for ax, (title, sources, needs) in zip(axes.flat, cases, strict=True):
    report = nxs.source_report(G, sources, **needs)
    style = {"edge_labels": True, "legend": False, "font_size": 9, "node_size": 50}
    nxs.draw_source_location(G, sources, pos, report=report, ax=ax, **style)
    ax.set_title(title, size=10)
