"""One model of all requirements, and the questions that every function asks of it.

Whom do these sources miss? And which *row*, a set that must hold a source, does a
missed node need? Flows answer with a cut, and distances with a ball.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nx_sourceloc.core._options import Options
from nx_sourceloc.core._rows import Need, Row
from nx_sourceloc.core.checking._flows import Flows, Learn, Shortfall
from nx_sourceloc.core.checking._node_demands import NodeDemands
from nx_sourceloc.core.checking._reach import Reach
from nx_sourceloc.core.checking._strong_rows import StrongRows
from nx_sourceloc.cuts._network import Direction, Mask, Network
from nx_sourceloc.cuts._oracle import Oracle


@dataclass(frozen=True)
class Requirements:
    """What the sources must achieve. Node capacities are part of the network."""

    network: Network
    demands: NodeDemands
    reaches: tuple[Reach, ...]


class Checker:
    """Checks any choice of options against the requirements."""

    def __init__(self, requirements: Requirements, oracle: Oracle) -> None:
        self.oracle, self.reaches = oracle, requirements.reaches
        self.network, self.demands = requirements.network, requirements.demands
        self.flows = Flows(oracle, self.demands)

    def only_of(self, nodes: Mask) -> "Checker":
        """Return a checker for which all other nodes have no requirements."""
        reaches = tuple(reach.only_of(nodes) for reach in self.reaches)
        requirements = Requirements(self.network, self.demands.only_of(nodes), reaches)
        return Checker(requirements, self.oracle)

    def plain_oracle(self) -> Oracle:
        """Return an oracle for the intact network without node capacities."""
        if self.network.is_plain:
            return self.oracle
        return self.oracle.like(replace(self.network, limits=None, survive=None))

    def serves_all(self, chosen: Mask) -> bool:
        if (self.demands.alone & ~chosen).any() or self.too_far(chosen).any():
            return False
        self.flows.choose(chosen)
        return self.flows.first_shortfall() is None

    def missed(
        self, chosen: Mask, asked: Mask | None = None, learn: Learn | None = None
    ) -> Mask:
        """Mark the nodes that lack a source within reach, and those ``asked`` flow."""
        missed = self.too_far(chosen)
        self.flows.choose(chosen)
        return missed | self.flows.short(
            ~missed if asked is None else asked & ~missed, learn
        )

    def too_far(self, chosen: Mask) -> Mask:
        missed = np.zeros(self.network.n, bool)
        for reach in self.reaches:
            missed |= reach.missed(chosen[: self.network.n])
        return missed

    def needs(self, shortfall: Shortfall, options: Options) -> list[Need]:
        """Return the plain row of a shortfall, and then any that say more."""
        direction, capacity, side = shortfall
        needy = side[self.demands.by_direction[direction][side] > capacity]
        strong = self._strong_rows[direction].around(
            side, self.flows.chosen, options.free
        )
        return [Need(Row.plain(side), needy), *strong]

    def rows(self, shortfall: Shortfall, options: Options) -> list[Row]:
        """Return rows that all plans meet. The first has no chosen option."""
        _, *strong = self.needs(shortfall, options)
        side = shortfall.side
        return [
            Row.plain(side[options.free[side]]),
            *(x.for_all(~options.forbidden) for x in strong),
        ]

    @cached_property
    def _strong_rows(self) -> dict[Direction, StrongRows]:
        return {
            direction: StrongRows(self.network, direction, needs)
            for direction, needs in self.demands.by_direction.items()
        }
