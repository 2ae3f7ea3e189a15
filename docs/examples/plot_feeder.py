"""
Backup units for a power feeder: N-1 with all loads at once
===========================================================

Two substations feed 20 kV lines that run radially, since the ties between them are
open. Which line outages cut off how much load today, and where should backup units of
1 MW go, so that none does? The first is a contingency analysis, which ranks the lines
by their criticality. The second is hardening against a blackout, for more reliability:
a branch that is cut off runs as a microgrid on its own units.

All customers draw at the same time, so their power is a ``load``. With ``k``, each
would be checked alone, and one unit could seem to carry a whole branch. This is a
transport model: it knows the lines' ratings, but no voltages, losses or protection.

The network is pandapower's mv_oberrhein. The units are made up.

This example needs the ``examples`` extra: ``pip install ".[examples]"`` in a checkout.
"""

import logging
import math

import matplotlib.pyplot as plt
import networkx as nx
from pandapower.networks import mv_oberrhein

import nx_sourceloc as nxs

logging.getLogger("pandapower").setLevel(logging.ERROR)  # It misses numba.
net = mv_oberrhein()
open_lines = net.switch.element[(net.switch.et == "l") & ~net.switch.closed]


def rating(line):
    """Return the kilowatts that one circuit of a line carries."""
    amperes = 1000 * line.max_i_ka * line.df
    return round(math.sqrt(3) * amperes * net.bus.vn_kv[line.from_bus])


G = nx.MultiGraph()
closed_lines = net.line[net.line.in_service].drop(open_lines, errors="ignore")
for line in closed_lines.itertuples():
    for circuit in range(line.parallel):  # Each can fail by itself.
        key = line.Index, circuit
        _ = G.add_edge(line.from_bus, line.to_bus, key, capacity=rating(line))

G.remove_nodes_from(net.bus.index[~net.bus.in_service])
substations = [bus for bus in net.trafo.lv_bus[net.trafo.in_service] if bus in G]
loads = net.load[net.load.in_service & net.bus.in_service[net.load.bus].to_numpy()]
load = (1000 * loads.p_mw * loads.scaling).groupby(loads.bus).sum().round()

# %%
# Outages today
# -------------

outages = nxs.source_outages(G, substations, load=load, as_frame=True)
print(f"{len(outages)} of {G.size()} line outages cut off some load. The worst, in kW:")
print(outages[["key", "u", "v", "lost_load", "node_count"]].head())

style = {"pos": net.bus.geo, "existing": substations, "with_labels": False}
_, ax = plt.subplots(figsize=(7, 6), layout="constrained")
nxs.draw_source_location(
    G, [], report=outages, edge_colorbar="kW lost if it fails", ax=ax, **style
)
ax.set_title("The load behind each line")

# %%
# Backup units
# ------------
# A unit's ``supply`` limits what it gives, and not what passes through its bus.

needs = {"load": load, "supply": dict.fromkeys(set(G) - set(substations), 1000)}
plan = nxs.minimum_cost_source_location(
    G, **needs, survive="edge", cost=None, existing=substations
)
print(f"{plan.cost} units are needed, for a load of {load.sum():,.0f} kW.")
print(f"Outages left: {len(nxs.source_outages(G, plan, **needs))}")

_, ax = plt.subplots(figsize=(7, 6), layout="constrained")
nxs.draw_source_location(G, plan, ax=ax, **style)
ax.set_title(f"{plan.cost} units of 1 MW keep all loads after any one outage")
plt.show()

# %%
# With the ties
# -------------
# All this leaves out the tie lines, whose switches are open. If they may be closed
# after an outage, far fewer units will do, but customers wait for the switching.

for line in net.line.loc[open_lines.unique()].itertuples():
    _ = G.add_edge(line.from_bus, line.to_bus, (line.Index, 0), capacity=rating(line))

plan = nxs.minimum_cost_source_location(
    G, **needs, survive="edge", cost=None, existing=substations
)
print(f"With the {open_lines.nunique()} ties, {plan.cost} units are enough.")
