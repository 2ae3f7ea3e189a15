"""The oracle that leaves the flows to a maximum flow solver of the user's choice.

The solver gets only the neighborhood of each query. So, as with the kernel, the cost of
a query depends on how far away the sources are, and not on the size of the network.
"""

import networkx as nx
import numpy as np

from nx_sourceloc.cuts._failures import WHOLE_NODE
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._neighborhood import ArcLists, Neighborhood, Solver, SourceTest
from nx_sourceloc.cuts._network import IN, Direction, Network
from nx_sourceloc.cuts._oracle import Cut, Flow, Oracle, OracleMaker


class ExternalOracle(Oracle):
    """``make_oracle`` chooses the oracle for other networks, whose numbers differ."""

    def __init__(
        self, network: Network, solver: Solver, make_oracle: OracleMaker | None = None
    ) -> None:
        super().__init__(network)
        self._solver = solver
        self._make_oracle = make_oracle
        # The arcs of the valves come last, so that one array serves both views.
        self._all_capacities = np.array(network.arcs_with_valves(IN).capacities)
        self.capacities = self._all_capacities[: len(network.tails)]
        self._arc_lists: dict[Direction, ArcLists] = {}

    def for_network(self, network: Network) -> Oracle:
        if self._make_oracle:
            return self._make_oracle(network)
        return ExternalOracle(network, self._solver)

    def max_flow(self, v: int, cutoff: int, direction: Direction, /) -> Flow:
        around = Neighborhood(self._arcs(direction), v)
        cut = self._fill(around, self._flags.__getitem__, cutoff)
        return Flow(cut, around.flow)

    def min_cut(self, v: int, cutoff: int, direction: Direction, /) -> Cut | None:
        return self._without_valves(self.max_flow(v, cutoff, direction).cut)

    def min_cut_without(
        self, v: int, cutoff: int, direction: Direction, far: int, near: int, /
    ) -> Cut | None:
        arcs = self._arcs(direction)
        if near == WHOLE_NODE:
            around = Neighborhood(arcs, v, lost_node=far)
            cut = self._fill(around, self._flags.__getitem__, cutoff)
            return self._without_valves(cut)
        parallel = [arc for end, arc in arcs.at(near) if end == far]
        widest = max(parallel, key=arcs.capacity)
        capacity = arcs.capacity(widest)
        self._all_capacities[widest] = 0
        try:
            return self.min_cut(v, cutoff, direction)
        finally:
            self._all_capacities[widest] = capacity

    def rising_cut(
        self, v: int, cutoff: int, direction: Direction, levels: IntArray, /
    ) -> Cut | None:
        around = Neighborhood(self._arcs(direction), v)
        level = levels[direction].item
        return self._fill(
            around, lambda u: level(u) <= around.value, cutoff, is_rising=True
        )

    def _arcs(self, direction: Direction) -> ArcLists:
        if direction not in self._arc_lists:
            arcs = self.network.arcs_with_valves(direction)
            arcs = arcs._replace(capacities=self._all_capacities)
            self._arc_lists[direction] = ArcLists(arcs, self.network.size)
        return self._arc_lists[direction]

    def _fill(
        self,
        around: Neighborhood,
        is_source: SourceTest,
        cutoff: int,
        is_rising: bool = False,
    ) -> Cut | None:
        """Grow a neighborhood until its flow reaches the cutoff, or fills a cut."""
        solved_size = 0
        has_risen = False
        while around.value < cutoff:
            # Any more flow may give a rising cut nearer sources, so it takes any.
            side = around.search(is_source, 1 if is_rising else cutoff - around.value)
            self._charge(around)
            # A preflow may have left an excess in the side, which then is no cut yet.
            if side and around.capacity_into(side) == around.value:
                return around.value, side
            # Only new arcs, or the new sources of a rising cut, can explain more room.
            if around.size == solved_size and not has_risen:
                bits = max(int(self._all_capacities.max()), cutoff).bit_length()
                raise nx.NetworkXError(
                    "flow_func did not return a maximum flow. Its capacities are whole "
                    f"numbers on a common scale, here of up to {bits} bits. If that is "
                    "too long for it, round the capacities. Otherwise correct it, or "
                    "leave it out."
                )
            value_before = around.value
            around.solve(self._solver, is_source, cutoff)
            solved_size = around.size
            has_risen = around.value > value_before
        return None

    def _charge(self, around: Neighborhood) -> None:
        """Book one visit at each node on behalf of the root, which comes first."""
        traffic = self.traffic.data
        nodes = iter(around.feeders)
        next(nodes)
        for u in nodes:
            if u < len(traffic):
                traffic[u] += 1
                if traffic[u] > self.patience:
                    self.congested.append(u)

    def _without_valves(self, cut: Cut | None) -> Cut | None:
        return cut and (cut[0], [u for u in cut[1] if u < self.network.n])
