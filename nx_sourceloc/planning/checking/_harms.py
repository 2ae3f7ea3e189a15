"""Whom the intact network leaves short, and whom each failure harms on top of that."""

from collections.abc import Collection, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.planning.checking._delivery import Delivery, TightCut
from nx_sourceloc.planning.checking._flows import Learn

_NOBODY = np.empty(0, np.int32)


class Harm(NamedTuple):
    """What a failure does, or else what is wrong without one."""

    failure: Failure | None
    nodes: IntArray
    """Those that fall short, and did not before."""
    lost_load: int
    cut_off: IntArray = _NOBODY
    """Those that lose their last path. Only the outages look for them."""


class Harms:
    """Names the nodes that fall short in any direction. Call ``when_intact`` first.

    Attributes
    ----------
    is_open
        The nodes that may still be named.
    """

    def __init__(
        self, deliveries: Collection[Delivery], asked: Mask, learn: Learn | None = None
    ) -> None:
        """Only ``asked`` nodes are named. ``learn`` gets a shortfall around each."""
        self.is_open = asked.copy()
        self._learn = learn
        # The demands of the open nodes, and the highest of them, for each delivery.
        self._demands = {
            delivery: np.where(delivery.padded(asked), delivery.demands, 0)
            for delivery in deliveries
        }
        self._highest: dict[Delivery, int] = {}

    def when_intact(self) -> Harm:
        """Return all that is short without a failure, and pass over it from now on."""
        short = []
        for delivery in self._demands:
            short.append(self._short_when_intact(delivery))
            self.pass_over(short[-1])
        for delivery, demands in self._demands.items():
            self._highest[delivery] = int(demands.max())
        lost_load = sum(delivery.residual.missing for delivery in self._demands)
        return Harm(None, np.concatenate([_NOBODY, *short]), lost_load)

    def _short_when_intact(self, delivery: Delivery) -> IntArray:
        delivery.settle()
        short = [_NOBODY]
        for piece in delivery.pieces():
            cut = TightCut(piece, 0, piece, lacks_load=True)
            short.append(self._close_short_nodes(delivery, cut, None))

        def note_cut(room: int, side: IntArray, behind: IntArray) -> None:
            cut = TightCut(behind, room, side)
            short.append(self._close_short_nodes(delivery, cut, None))

        cutoffs = np.where(delivery.padded(self.is_open), delivery.demands, 0)
        sources = delivery.oracle.sources.copy()
        node_flows(delivery.oracle, sources, IN, cutoffs, note_cut)
        delivery.residual.restore_sources()
        return np.concatenate(short)

    def pass_over(self, nodes: IntArray) -> None:
        """Do not name these nodes again."""
        if len(nodes):
            self.is_open[nodes] = False
            for demands in self._demands.values():
                demands[nodes] = 0

    def failures(self) -> Iterator[Failure]:
        """Yield the failures that can do any harm, each once."""
        failures = chain.from_iterable(map(Delivery.failures, self._demands))
        return failures if len(self._demands) < 2 else iter(dict.fromkeys(failures))

    def after(self, failure: Failure) -> Harm:
        """Return the open nodes that a failure leaves short, and the load it costs."""
        short = []
        lost_load = 0
        for delivery, demands in self._demands.items():
            highest = self._highest[delivery]
            missing_before = delivery.residual.missing
            with delivery.after(failure, demands, highest) as tight_cuts:
                for cut in tight_cuts:
                    short.append(self._close_short_nodes(delivery, cut, failure))
                lost_load += max(delivery.residual.missing - missing_before, 0)
        nodes = np.concatenate(short) if short else _NOBODY
        # The nodes were closed only so that this failure names each of them once.
        self.is_open[nodes] = True
        return Harm(failure, nodes, lost_load)

    def _close_short_nodes(
        self, delivery: Delivery, cut: TightCut, failure: Failure | None
    ) -> IntArray:
        """Return the open nodes of a tight cut that fall short, and close them."""
        # NumPy indexes several times as fast with its own type of integer.
        nodes = cut.nodes[cut.nodes < len(self.is_open)].astype(np.intp)
        is_short = delivery.demands[nodes] > cut.room
        if cut.lacks_load:
            is_short |= delivery.loads[nodes] > 0
        nodes = nodes[is_short & self.is_open[nodes]]
        self.is_open[nodes] = False
        if len(nodes) and self._learn:
            side = delivery.with_pieces(cut.side)
            self._learn(delivery.shortfall(side, cut.room, failure))
        return nodes.astype(np.int32)
