"""One model of all requirements, and the questions that every function asks of it.

Whom do these sources miss? And which *row*, a set that must hold a source, does a
missed node need? Flows answer with a cut, and distances with a ball.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from nx_sourceloc.core._rows import Need, Row
from nx_sourceloc.core.checking._growth import Growth
from nx_sourceloc.core.checking._node_demands import NodeDemands
from nx_sourceloc.core.checking._node_flows import node_flows
from nx_sourceloc.core.checking._reach import Reach
from nx_sourceloc.core.checking._strong_rows import StrongRows
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Mask, Network
from nx_sourceloc.cuts._oracle import Oracle


@dataclass(frozen=True)
class Requirements:
    """What the sources must achieve. Node capacities are part of the network."""

    network: Network
    demands: NodeDemands
    reaches: tuple[Reach, ...]


class Shortfall(NamedTuple):
    """A set without a source whose capacity keeps one of its nodes from its demand."""

    direction: Direction
    capacity: int
    side: IntArray


class Checker:
    """Checks any sources against the requirements.

    Each method sets the oracle's sources as it needs them, and leaves them undefined.
    """

    def __init__(self, requirements: Requirements, oracle: Oracle) -> None:
        self.requirements, self.oracle = requirements, oracle
        self.network, self.demands = requirements.network, requirements.demands
        self.reaches = requirements.reaches

    def serves_all(self, sources: Mask) -> bool:
        return not (
            (self.demands.alone & ~sources).any()
            or self.too_far(sources).any()
            or self.shortfall(sources)
        )

    def missed(self, sources: Mask) -> Mask:
        """Mark the nodes that lack flow or a source within reach."""
        missed = self.too_far(sources)
        for direction, needs in self.demands.by_direction.items():
            cutoffs = needs * ~missed
            missed |= node_flows(self.oracle, sources, direction, cutoffs) < cutoffs
        return missed

    def too_far(self, sources: Mask) -> Mask:
        missed = np.zeros(self.network.n, bool)
        for reach in self.reaches:
            missed |= reach.missed(sources)
        return missed

    def shortfall(
        self, sources: Mask, mend: Callable[[Shortfall], IntArray] | None = None
    ) -> Shortfall | None:
        """Return a set that lacks flow, if there is one.

        With ``mend``, go on instead: it names new sources for each such set, and they
        are marked in ``sources``.
        """
        for direction, levels in self.demands.levels.items():
            growth = Growth(self.oracle, sources)
            # A node that has passed stands in for a source only up to its own demand.
            for demand, nodes in levels:
                pending, again = iter(nodes.data), list[int]()
                while failure := growth.first_failure(
                    chain(again, pending), demand, direction
                ):
                    again, (capacity, side) = [failure[0]], failure[1]
                    found = Shortfall(direction, capacity, np.asarray(side))
                    if not mend:
                        return found
                    sources[added := mend(found)] = True
                    self.oracle.add_sources(added)
        return None

    def needs(self, shortfall: Shortfall, sources: Mask, sites: Mask) -> list[Need]:
        """Return the plain row of a shortfall, and then any that say more.

        ``sites`` are the nodes that may still become sources.
        """
        direction, capacity, side = shortfall
        needy = side[self.demands.by_direction[direction][side] > capacity]
        strong = self._strong_rows[direction].around(side, sources, sites)
        return [Need(Row.plain(side), needy), *strong]

    @cached_property
    def _strong_rows(self) -> dict[Direction, StrongRows]:
        return {
            direction: StrongRows(self.network, direction, needs)
            for direction, needs in self.demands.by_direction.items()
        }
