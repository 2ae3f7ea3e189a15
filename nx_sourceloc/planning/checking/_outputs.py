"""The *output* of a site: the most that a source there can give."""

import numpy as np

from nx_sourceloc.cuts._integers import IntArray, summable
from nx_sourceloc.cuts._network import IN, OUT, Network
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.checking._requirements import Requirements

_BATCH = 256
"""Sites between two looks at the clock (time_limits)."""


def supplied_outputs(requirements: Requirements, options: Options) -> IntArray:
    """Return the supply of each site, and 0 where no source may go."""
    network = requirements.network
    outputs = np.full(network.n, network.infinity, network.capacities.dtype)
    if requirements.supplies is not None:
        outputs = requirements.supplies
    outputs = np.where(options.forbidden[: network.n], 0, outputs)
    return summable(outputs, besides=network.infinity)


def delivered_outputs(
    requirements: Requirements, make_oracle: OracleMaker, options: Options, clock: Clock
) -> IntArray:
    """Return the load that each site can deliver, plus a demand.

    That is often less than its supply, and then gives stronger rows. Sites that are
    left when the time is up get a higher number.
    """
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
    outputs = supplied_outputs(requirements, options)
    own_arcs = np.minimum(draining.own_capacity[OUT][: network.n], network.infinity)
    np.minimum(outputs, own_arcs.astype(outputs.dtype) + demand, out=outputs)
    oracle = make_oracle(draining)
    sites = np.flatnonzero(options.undecided[: network.n])
    for batch in np.array_split(sites, len(sites) // _BATCH + 1):
        if clock.is_late():
            break
        cutoffs = np.zeros(draining.n, draining.capacities.dtype)
        cutoffs[batch] = np.maximum(outputs[batch] - demand, 0)
        delivered = node_flows(oracle, draining.mask([drain]), OUT, cutoffs)
        outputs[batch] = np.minimum(outputs[batch], delivered[batch] + demand)
    return outputs
