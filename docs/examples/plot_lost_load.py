"""
What this year's budget should buy for a water network
======================================================

When a pipe bursts, some customers go dry until it is mended. Few utilities can pay to
rule that out everywhere. So how much of the loss does each budget prevent, and what
should it buy?

This is investment planning for reliability and resilience. In a power grid, the same
call minimizes the expected energy not supplied (EENS), at the value of lost load
(VoLL).

The pipes are those of ky10, a Kentucky system from the University of Kentucky's Water
Distribution System Research Database, as shipped with WNTR. The prices, the values,
the rate of bursts and the time for a repair are made up. Pressure is not modelled, so
check the chosen plan in a hydraulic simulation.

This example needs the ``examples`` extra: ``pip install ".[examples]"`` in a checkout.
"""

import math

import matplotlib.pyplot as plt
import networkx as nx
import pandas as pd
from wntr.library import model_library

import nx_sourceloc as nxs

TOP_SPEED = 1.5  # meters a second
HOURS_OUT = 0.3 * 12 / 1000  # a year for each meter: 0.3 bursts a km, 12 hours for each
PIPE_PRICE = 100  # a meter
TANK_PRICE = 150_000
TANK_FLOW = 20  # cubic meters an hour
HOME_VALUE = 20  # dollars for each cubic meter that is not delivered
CLINIC_VALUE = 1000

water = model_library.get_model("ky10")
G = nx.MultiGraph()
G.add_nodes_from((name, {"pos": node.coordinates}) for name, node in water.nodes())
hours = {}
for name, link in water.links():
    ends = link.start_node_name, link.end_node_name
    if link.link_type != "Pipe":
        _ = G.add_edge(*ends, name, capacity=math.inf)
        continue
    flow = round(3600 * TOP_SPEED * math.pi * link.diameter**2 / 4)
    _ = G.add_edge(*ends, name, capacity=flow)
    hours[name] = round(HOURS_OUT * link.length, 2)
    # A second pipe beside it is on offer.
    price = round(PIPE_PRICE * link.length)
    twin = {"capacity": 0, "upgrade": flow, "upgrade_cost": price}
    _ = G.add_edge(*ends, f"{name} twin", **twin)

use = {name: round(3600 * x.base_demand, 2) for name, x in water.junctions()}
load = {name: flow for name, flow in use.items() if flow > 0}
clinics = sorted(load, key=load.get, reverse=True)[10:60:10]  # five large customers
needs = {
    "load": load,
    "value": dict.fromkeys(load, HOME_VALUE) | dict.fromkeys(clinics, CLINIC_VALUE),
    "supply": dict.fromkeys(use, TANK_FLOW),
    "survive": {"edge": water.pipe_name_list},
    "likelihood": hours,
}
sources = water.reservoir_name_list + water.tank_name_list

# %%
# What each budget prevents
# -------------------------
# A burst counts the flow that it cuts off, times its value, times the hours a year that
# the pipe is out. So the loss is in dollars a year. Each point is the best that its
# budget can do.

offers = {"candidates": use, "cost": TANK_PRICE}
plans = {
    budget: nxs.minimum_lost_load(G, sources, budget, **needs, **offers)
    for budget in (0, 250_000, 500_000, 1_000_000, 2_000_000, 4_000_000)
}

_, ax = plt.subplots(figsize=(7, 4), layout="constrained")
millions = [budget / 1e6 for budget in plans]
losses = [plan.lost_load for plan in plans.values()]
ax.plot(millions, losses, "o-", color="#0072B2")
for x, loss in zip(millions[1:], losses[1:], strict=True):
    text = f"{loss / losses[0] - 1:.0%}"
    ax.annotate(text, (x, loss), (6, 6), textcoords="offset points")

ax.set(xlabel="budget in millions of dollars", ylabel="loss in dollars a year")
ax.set(title="The first million does the most", ylim=(0, None))
ax.spines[["top", "right"]].set_visible(False)

# %%
# The plan for one million
# ------------------------
# A purchase saves the loss of the plan without it, less that of the plan.


def loss_with(plan):
    return nxs.source_outages(G, plan, **needs, as_frame=True)["loss"].sum()


plan = plans[1_000_000]
without = {edge[2]: plan._replace(edges=plan.edges - {edge}) for edge in plan.edges}
for node in plan.sources - plan.existing:
    without[f"tank at {node}"] = plan._replace(sources=plan.sources - {node})

order = plan.to_frame()
order["what"] = order["key"].fillna("tank at " + order["node"])
order["saves $/year"] = [loss_with(without[x]) - plan.lost_load for x in order["what"]]
best = order.nlargest(6, "saves $/year")[["what", "cost", "saves $/year"]]
print(best.to_string(index=False, float_format="{:,.0f}".format))
print(f"{len(order)} purchases in all.")

# %%
# The risk that remains
# ---------------------
# The losses of the outages add up to that of the plan, and the largest come first.

risks = nxs.source_outages(G, plan, **needs, as_frame=True)
units = {"failure": "pipe", "lost_load": "m³/h cut off", "loss": "loss $/year"}
print(risks[list(units)].rename(columns=units).head().round(1).to_string(index=False))
print(f"All {len(risks)} outages: ${risks['loss'].sum():,.0f} a year.")

# %%
# What each clinic still risks
# ----------------------------
# A report splits the same loss by customer. Its column ``likelihood`` has each node's
# downtime in hours a year.

downtime = pd.DataFrame(
    {
        budget: nxs.source_report(G, plans[budget], **needs, as_frame=True)[
            "likelihood"
        ]
        for budget in (0, 250_000, 500_000, 1_000_000)
    }
)
print(downtime.loc[clinics].rename(columns="${:,}".format).round(1))
before, after = downtime[0], downtime[1_000_000]

_, ax = plt.subplots(figsize=(7, 7), layout="constrained")
nxs.draw_source_location(
    G,
    plan,
    report=risks,
    labels={v: f"{before[v]:.0f} → {after[v]:.0f} h" for v in clinics},
    with_labels=True,
    edge_colorbar="loss in dollars a year",
    ax=ax,
)
x, y = zip(*(G.nodes[v]["pos"] for v in clinics), strict=True)
ax.scatter(x, y, s=60, c="red", marker="P", edgecolors="white", zorder=13)
ax.set_title(
    "What one million buys.\nRed crosses are clinics, with their downtime a year."
)
plt.show()
