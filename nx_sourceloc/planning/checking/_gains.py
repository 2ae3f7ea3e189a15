"""The most use that a source at each node can be. Lower figures give better bounds."""

import numpy as np

from nx_sourceloc.cuts._integers import IntArray, summable
from nx_sourceloc.cuts._network import IN, OUT, Direction, Network
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.checking._requirements import Requirements

_BATCH = 256
"""Sites between two looks at the clock."""


def local_gains(
    requirements: Requirements, direction: Direction, own: IntArray
) -> IntArray:
    """That is its supply, up to its ``own`` draw plus what can leave it."""
    network = requirements.network
    gains = network.own_capacity[OUT if direction == IN else IN]
    if network.limits is not None:
        gains = np.minimum(gains, network.limits)
    gains = np.minimum(gains + own, network.infinity)
    if requirements.supplies is not None:
        gains = np.minimum(gains, requirements.supplies)
    return summable(gains)


def lower_to_deliveries(
    gains: IntArray,
    requirements: Requirements,
    like: Oracle,
    sites: IntArray,
    clock: Clock,
) -> None:
    """Lower the gains of sites to the load that each delivers alone, plus one demand.

    A site with wide arcs often has a narrow cut a little farther out.
    """
    network, demands = requirements.network, requirements.demands
    heads, tails, capacities = network.arcs_with_valves(IN)
    nodes, drain = np.arange(network.n, dtype=np.int32), network.size
    draining = Network(
        drain + 1,
        np.append(tails, nodes),
        np.append(heads, np.full_like(nodes, drain)),
        np.append(capacities, demands.loads_of(IN)),
        network.infinity,
    )
    oracle, demand = like.like(draining), int(demands.own(IN).max())
    for batch in np.array_split(sites, len(sites) // _BATCH + 1):
        if clock.is_late():
            return
        cutoffs = np.zeros(draining.n, draining.capacities.dtype)
        cutoffs[batch] = np.maximum(gains[batch] - demand, 0)
        flows = node_flows(oracle, draining.mask([drain]), OUT, cutoffs)
        gains[batch] = np.minimum(gains[batch], flows[batch] + demand)
