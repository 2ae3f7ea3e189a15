"""Cuts after the worst failure of any edge or any node, on top of any oracle.

Ask for a flow of twice the cutoff, and let F be its value. Losing an arc or a node that
carries x leaves at least F - x. So only the few that carry most need a query of their
own. Growth, sweeps and node flows work unchanged on these cuts, since their arguments
hold for each failure by itself.
"""

from operator import itemgetter

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Network
from nx_sourceloc.cuts._oracle import Cut, Flow, Oracle


def surviving(oracle: Oracle) -> Oracle:
    """Wrap an oracle if its network must survive a failure."""
    return FailureOracle(oracle) if oracle.network.failures.has_shorthand else oracle


class FailureOracle(Oracle):
    """A node that fails lies in no cut. Only ``min_cut`` knows of the failures."""

    def __init__(self, intact: Oracle) -> None:
        self._intact, self.network = intact, intact.network
        self._flags, self._mask = intact._flags, intact._mask
        self.is_source, self.sources = intact.is_source, intact.sources
        self.traffic, self.congested = intact.traffic, intact.congested

    @property
    def intact(self) -> Oracle:
        return self._intact

    def set_patience(self, patience: int) -> None:
        self._intact.set_patience(patience)

    def set_capacities(self, arcs: int | IntArray, capacities: int | IntArray) -> None:
        self._intact.set_capacities(arcs, capacities)

    def min_cut(self, v: int, cutoff: int, direction: Direction, /) -> Cut | None:
        n = self.network.n
        direction = self.network.stand_for(direction)
        cut, amounts = self._intact.max_flow(v, 2 * cutoff, direction)
        flow = cut[0] if cut else 2 * cutoff
        least = cutoff
        worst: Cut | None = None
        if cut and flow < cutoff:
            least = flow
            worst = flow, [u for u in cut[1] if u < n]

        risks = self.network.failures.risks(amounts, flow - least, v, n)
        if not risks:  # That is the usual case.
            return worst
        risks.sort(key=itemgetter(1), reverse=True)
        for (far, near), amount in risks:
            if flow - amount >= least or not least:
                break
            if cut := self._intact.min_cut_without(v, least, direction, far, near):
                least = cut[0]
                worst = cut
        return worst

    def max_flow(self, v: int, cutoff: int, direction: Direction, /) -> Flow:
        return self._intact.max_flow(v, cutoff, direction)

    def min_cut_without(
        self, v: int, cutoff: int, direction: Direction, far: int, near: int, /
    ) -> Cut | None:
        return self._intact.min_cut_without(v, cutoff, direction, far, near)

    def rising_cut(
        self, v: int, cutoff: int, direction: Direction, levels: IntArray, /
    ) -> Cut | None:
        return self._intact.rising_cut(v, cutoff, direction, levels)

    def for_network(self, network: Network) -> Oracle:
        return surviving(self._intact.for_network(network))
