"""Steering the order of work by where the oracle's searches go.

The *load* of a node is the work that queries about other nodes have caused there.
A node is *congested* once its load exceeds a limit: queries would be cheaper with a
source on it. Neither ever affects whether a result is right.
"""

from collections.abc import Iterator

import numpy as np

from nx_sourceloc.core._order import scattered
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Network, bit_lengths
from nx_sourceloc.cuts._oracle import Oracle


class Steering:
    """The one owner of an oracle's load and congestion. A new one starts afresh."""

    def __init__(self, oracle: Oracle) -> None:
        self._oracle = oracle
        self.congested = oracle.congested
        """Grows as the oracle works, with repeats. Quick to test in a loop."""
        oracle.load[:] = 0
        self.be_impatient()

    def be_impatient(self) -> None:
        """Report congestion from now on, at the usual limit."""
        self._patience = usual_load(self._oracle.network)
        self._oracle.set_patience(self._patience)
        self.congested.clear()

    def be_more_patient(self) -> None:
        self._patience *= 8
        self._oracle.set_patience(self._patience)

    def take_congested(self) -> Iterator[int]:
        """Return the congested nodes, and start counting their load afresh."""
        busy = list(dict.fromkeys(self.congested))
        self.congested.clear()
        self._oracle.load[busy] = 0
        return scattered(busy)

    def take_load(self) -> IntArray:
        """Return the load of all nodes, and start counting afresh."""
        load = self._oracle.load.copy()
        self._oracle.load[:] = 0
        return load

    def busiest_last(self, nodes: IntArray, load: IntArray | None = None) -> IntArray:
        """Reorder nodes by their current or a given load, in powers of two."""
        load = self._oracle.load if load is None else load
        return nodes[np.argsort(bit_lengths(load[nodes]), kind="stable")]


def usual_load(network: Network) -> int:
    """Return a load that only a node in the way of many searches will exceed."""
    return 256 + 16 * len(network.tails) // max(network.n, 1)
