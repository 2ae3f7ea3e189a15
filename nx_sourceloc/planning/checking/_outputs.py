"""The most that a source can deliver, which is often less than its supply."""

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Network
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.checking._checker import Checker

_BATCH = 256
"""Sites between two looks at the clock."""


def lower_outputs(
    outputs: IntArray, sites: IntArray, checker: Checker, clock: Clock
) -> None:
    """Lower the outputs of sites to the load that each delivers, plus a demand."""
    requirements = checker.requirements
    network = requirements.network
    heads, tails, capacities = network.arcs_with_valves(IN)
    nodes = np.arange(network.n, dtype=np.int32)
    drain = network.size
    draining = Network(
        drain + 1,
        tails=np.append(tails, nodes),
        heads=np.append(heads, np.full_like(nodes, drain)),
        capacities=np.append(capacities, requirements.demands.loads_of(IN)),
        infinity=network.infinity,
    )
    demand = int(requirements.demands.own(IN).max())
    # A site's own arcs set a first limit, and often a narrow cut lies farther out.
    own_arcs = np.minimum(draining.own_capacity[OUT][: network.n], network.infinity)
    np.minimum(outputs, own_arcs.astype(outputs.dtype) + demand, out=outputs)
    oracle = checker.oracle.for_network(draining)
    for batch in np.array_split(sites, len(sites) // _BATCH + 1):
        if clock.is_late():
            return
        cutoffs = np.zeros(draining.n, draining.capacities.dtype)
        cutoffs[batch] = np.maximum(outputs[batch] - demand, 0)
        delivered = node_flows(oracle, draining.mask([drain]), OUT, cutoffs)
        outputs[batch] = np.minimum(outputs[batch], delivered[batch] + demand)
