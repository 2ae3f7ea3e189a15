"""What each node gets if all other loads come first, and the cut that limits it.

That does not depend on which maximum flow was found. Outside the pieces that lack load,
it is a node's load plus its flow in the residual network. Inside, it is its load less
what it could pass on to those that lack some.
"""

from collections.abc import Callable

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Network
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.planning.checking._bottlenecks import Bottleneck, Failure
from nx_sourceloc.planning.checking._delivery import Delivery
from nx_sourceloc.planning.checking._limits import Group, flows_and_cuts


def last_in_line(
    delivery: Delivery,
    cut_of: Callable[[IntArray, Failure | None], Bottleneck],
) -> tuple[IntArray, list[Group]]:
    """Return the least flows over all failures, and the short nodes by bottleneck."""
    delivery.settle()
    pieces, loads, on_top = delivery.pieces(), delivery.loads, delivery.needs.copy()
    for piece in pieces:
        on_top[piece] = 0
    on_top, groups = flows_and_cuts(
        delivery.oracle,
        delivery.oracle.sources.copy(),
        IN,
        on_top,
        lambda sides: [cut_of(side, None) for side in sides],
    )
    delivery.residual.restore_sources()
    flows = loads + on_top
    for piece in pieces:
        flows[piece] = _in_piece(delivery, piece)
        is_short = flows[piece] < loads[piece] + delivery.needs[piece]
        groups.append((cut_of(piece, None), piece[is_short].tolist()))

    for failure, found in delivery.after_each(on_top):
        for nodes, room, side, lacks_load in found:
            if not flows[nodes].any():
                continue
            left = _in_piece(delivery, nodes) if lacks_load else loads[nodes] + room
            if len(lower := np.flatnonzero(left < flows[nodes])):
                flows[nodes[lower]], on_top[nodes[lower]] = left[lower], room
                groups.append((cut_of(side, failure), nodes[lower].tolist()))
    return flows, groups


def _in_piece(delivery: Delivery, piece: IntArray) -> IntArray:
    """Ask what each node can send to a drain, in the piece as a network of its own."""
    residual, size = delivery.residual, len(piece)
    loads, lacks = delivery.loads[piece], residual.lacks[piece]
    if size == 1 or (lacks == loads).all():
        return np.asarray(loads - lacks)
    starts, order = residual.first[piece], piece.argsort()
    counts, places = residual.first[piece + 1] - starts, np.arange(size, dtype=np.int32)
    pairs = np.arange(counts.sum()) + (starts - counts.cumsum() + counts).repeat(counts)
    heads = order[np.searchsorted(piece, residual.heads[pairs], sorter=order) % size]
    is_inside = piece[heads] == residual.heads[pairs]
    network = Network.from_arcs(
        size + 1,
        np.append(places.repeat(counts), places),
        np.append(heads, np.full(size, size)).astype(np.int32),
        np.append(residual.room[pairs] * is_inside, lacks),
        np.zeros(len(pairs) + size, bool),
    )
    most = np.append(np.minimum(loads, network.infinity), 0).astype(
        network.capacities.dtype
    )
    passed = node_flows(delivery.oracle.like(network), network.mask([size]), OUT, most)
    return np.asarray(loads - passed[:-1].astype(loads.dtype))
