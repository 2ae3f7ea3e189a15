"""Steering the order of work by where the oracle's searches go.

The *traffic* of a node is the work that queries about other nodes have caused there.
A node is *congested* once its traffic exceeds a limit: queries would be cheaper with a
source on it. Neither ever affects whether a result is right.
"""

from collections.abc import Iterator

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask, Network, bit_lengths
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.cuts._order import scattered


class Steering:
    """The one owner of an oracle's traffic and congestion. A new one starts afresh."""

    def __init__(self, oracle: Oracle) -> None:
        self._oracle = oracle
        self.congested = oracle.congested
        """Grows as the oracle works, with repeats. Quick to test in a loop."""
        oracle.traffic[:] = 0
        self.be_impatient()

    def be_impatient(self) -> None:
        """Report congestion from now on, at the usual limit."""
        self._patience = usual_traffic(self._oracle.network)
        self._oracle.set_patience(self._patience)
        self.congested.clear()

    def be_more_patient(self) -> None:
        self._patience *= 8
        self._oracle.set_patience(self._patience)

    def overlook(self, nodes: Mask) -> None:
        """Never report these nodes as congested, since they cannot become sources."""
        self._oracle.traffic[nodes] = np.iinfo(self._oracle.traffic.dtype).min

    def take_congested(self) -> Iterator[int]:
        """Return the congested nodes, and start counting their traffic afresh."""
        busy = list(dict.fromkeys(self.congested))
        self.congested.clear()
        self._oracle.traffic[busy] = 0
        return scattered(busy)

    def take_traffic(self) -> IntArray:
        """Return the traffic of all nodes, and start counting afresh."""
        traffic = self._oracle.traffic.copy()
        self._oracle.traffic[:] = 0
        return traffic

    def busiest_last(
        self, nodes: IntArray, traffic: IntArray | None = None
    ) -> IntArray:
        """Reorder nodes by their current or given traffic, in powers of two."""
        traffic = self._oracle.traffic if traffic is None else traffic
        return nodes[np.argsort(bit_lengths(traffic[nodes]), kind="stable")]


def usual_traffic(network: Network) -> int:
    """Return traffic that only a node in the way of many searches will exceed."""
    return 256 + 16 * len(network.tails) // max(network.n, 1)
