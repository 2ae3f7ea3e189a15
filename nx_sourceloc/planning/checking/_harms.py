"""Whom the intact network leaves short, and whom each failure harms on top of that."""

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.planning.checking._bottlenecks import Failure
from nx_sourceloc.planning.checking._delivery import Delivery, Weak
from nx_sourceloc.planning.checking._flows import Learn


class Harm(NamedTuple):
    """What a failure does in one direction, or else what is wrong without one."""

    failure: Failure | None
    nodes: list[int]
    """Those that fall short, and did not before."""
    lost_load: int


def harms(
    deliveries: Collection[Delivery],
    asked: Mask,
    learn: Learn | None = None,
    is_once: bool = False,
) -> Iterator[Harm]:
    """Yield the harms of the intact network first, and then those of the failures.

    Only ``asked`` nodes are named, and with ``is_once`` only for one failure.
    """
    is_open = asked.copy()

    def harmed(delivery: Delivery, weak: Weak) -> list[int]:
        nodes = weak.nodes[weak.nodes < len(asked)]
        is_short = delivery.needs[nodes] > weak.room
        if weak.lacks_load:
            is_short |= delivery.loads[nodes] > 0
        if len(nodes := nodes[is_short & is_open[nodes]]) and learn:
            learn(delivery.shortfall(weak.room, delivery.with_pieces(weak.side)))
        return list(nodes.tolist())

    for delivery in deliveries:
        yield _when_intact(delivery, is_open, harmed)
    for delivery in deliveries:
        needs = delivery.needs * delivery.padded(is_open)
        before = delivery.residual.missing
        for failure, found in delivery.after_each(needs):
            nodes = [v for weak in found for v in harmed(delivery, weak)]
            if is_once:
                is_open[nodes], needs[nodes] = False, 0
            yield Harm(failure, nodes, max(delivery.residual.missing - before, 0))


def _when_intact(
    delivery: Delivery, is_open: Mask, harmed: Callable[[Delivery, Weak], list[int]]
) -> Harm:
    """The nodes that fall short are no longer open afterwards."""
    short: list[int] = []

    def note(
        room: int, side: IntArray, nodes: IntArray, lacks_load: bool = False
    ) -> None:
        short.extend(more := harmed(delivery, Weak(nodes, room, side, lacks_load)))
        is_open[more] = False

    delivery.settle()
    for piece in delivery.pieces():
        note(0, piece, piece, True)
    cutoffs, oracle = delivery.needs * delivery.padded(is_open), delivery.oracle
    node_flows(oracle, np.array(oracle.sources), IN, cutoffs, note)
    delivery.residual.restore_sources()
    return Harm(None, short, delivery.residual.missing)
