"""What each node gets if all other loads come first, and the cut that limits it.

That does not depend on which maximum flow was found. Outside the pieces that lack load,
it is a node's load plus its flow in the residual network. Inside, it is its load less
what it could pass on to those that lack some.
"""

from collections.abc import Callable

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Network
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.cuts._residual import Residual
from nx_sourceloc.planning.checking._bottlenecks import Bottleneck
from nx_sourceloc.planning.checking._delivery import Delivery
from nx_sourceloc.planning.checking._explained_flows import (
    ExplainedFlows,
    flows_and_cuts,
)


def last_in_line(
    delivery: Delivery,
    bottleneck_of: Callable[[IntArray, Failure | None], Bottleneck],
) -> ExplainedFlows:
    """Return each node's least flow over all failures, up to its load and demand."""
    delivery.settle()
    pieces = delivery.pieces()
    loads = delivery.loads
    cutoffs = delivery.demands.copy()
    for piece in pieces:
        cutoffs[piece] = 0
    on_top, groups = flows_and_cuts(
        delivery.oracle,
        delivery.oracle.sources.copy(),
        IN,
        cutoffs,
        lambda sides: [bottleneck_of(side, None) for side in sides],
    )
    delivery.residual.restore_sources()
    flows = loads + on_top
    for piece in pieces:
        flows[piece] = _flows_in_piece(delivery, piece)
        is_short = flows[piece] < loads[piece] + delivery.demands[piece]
        groups.append((bottleneck_of(piece, None), piece[is_short].tolist()))

    # A failure counts for a node if it leaves it less than it has been found to get.
    highest = int(on_top.max())
    for failure in delivery.failures():
        with delivery.after(failure, on_top, highest) as tight_cuts:
            for nodes, room, side, lacks_load in tight_cuts:
                if not flows[nodes].any():
                    continue
                if lacks_load:
                    left = _flows_in_piece(delivery, nodes)
                else:
                    left = loads[nodes] + room
                is_less = left < flows[nodes]
                if is_less.any():
                    harmed = nodes[is_less]
                    flows[harmed] = left[is_less]
                    on_top[harmed] = room
                    groups.append((bottleneck_of(side, failure), harmed.tolist()))
    return ExplainedFlows(flows, groups)


def _flows_in_piece(delivery: Delivery, piece: IntArray) -> IntArray:
    """Return each node's load less what it could pass on to those that lack some."""
    loads = delivery.loads[piece]
    lacks = delivery.residual.lacks[piece]
    if len(piece) == 1 or (lacks == loads).all():
        return np.asarray(loads - lacks)
    network = _piece_with_a_drain(delivery.residual, piece)
    drain = network.mask([len(piece)])
    cutoffs = np.append(np.minimum(loads, network.infinity), [0])
    cutoffs = cutoffs.astype(network.capacities.dtype)
    passed_on = node_flows(delivery.oracle.for_network(network), drain, OUT, cutoffs)
    return np.asarray(loads - passed_on[:-1].astype(loads.dtype))


def _piece_with_a_drain(residual: Residual, piece: IntArray) -> Network:
    """Return the room inside a piece as a network, on the places of its nodes.

    One more node is a drain, which takes from each node what that lacks.
    """
    size = len(piece)
    tails, heads, room = residual.room_within(piece)
    return Network.from_arcs(
        size + 1,
        tails=np.append(tails, np.arange(size, dtype=np.int32)),
        heads=np.append(heads, np.full(size, size, np.int32)),
        capacities=np.append(room, residual.lacks[piece]),
        unlimited=np.zeros(len(room) + size, bool),
    )
