"""The default oracle."""

import numpy as np

from nx_sourceloc.cuts import _dinic
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._kernel import Kernel
from nx_sourceloc.cuts._network import Arcs, Direction, Network
from nx_sourceloc.cuts._oracle import ArcFlows, Flow, Oracle


class KernelOracle(Kernel, Oracle):
    """Augmenting paths in compiled code, on int64 or on Python integers."""

    def __init__(self, network: Network) -> None:
        Oracle.__init__(self, network)
        Kernel.__init__(self, network, self._flags, self.traffic, self.congested)
        self.route = _dinic.route
        self._places: dict[Direction, IntArray] = {}

    def arcs_now(self, direction: Direction) -> Arcs:
        """The kernel reads these at its first query in a direction."""
        return self.network.arcs_with_valves(direction, self.capacities)

    def set_capacities(self, arcs: int | IntArray, capacities: int | IntArray) -> None:
        Oracle.set_capacities(self, arcs, capacities)
        for direction in self.directions_read:
            if direction not in self._places:
                self._places[direction] = self._find_places(direction)
            self.residual[self._places[direction][arcs]] = capacities

    def _find_places(self, direction: Direction) -> IntArray:
        """Return where the kernel keeps each arc, in its block for a direction."""
        order = np.argsort(self.arcs_now(direction).near, kind="stable")
        places = np.empty_like(order)
        places[order] = direction * len(order) + np.arange(len(order))
        return places

    def max_flow(self, v: int, cutoff: int, direction: Direction, /) -> Flow:
        amounts: ArcFlows = {}
        return Flow(self.cut_and_flow(v, cutoff, direction, amounts), amounts)

    def for_network(self, network: Network) -> Oracle:
        return KernelOracle(network)
