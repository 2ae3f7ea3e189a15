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
        self.oracle, self.reaches = oracle, requirements.reaches
        self.network, self.demands = requirements.network, requirements.demands

    def serves_all(self, sources: Mask) -> bool:
        return not (
            (self.demands.alone & ~sources).any()
            or self.too_far(sources).any()
            or self.shortfall(sources)
        )

    def only_of(self, nodes: Mask) -> "Checker":
        """Return a checker for which all other nodes have no requirements."""
        reaches = tuple(reach.only_of(nodes) for reach in self.reaches)
        requirements = Requirements(self.network, self.demands.only_of(nodes), reaches)
        return Checker(requirements, self.oracle)

    def missed(
        self,
        sources: Mask,
        asked: Mask | None = None,
        learn: Callable[[Shortfall], None] | None = None,
    ) -> Mask:
        """Mark the nodes that lack flow or a source within reach.

        Only the flows of ``asked`` are checked. ``learn`` gets a shortfall around each
        of those that lacks flow, unless that node is deficient by itself.
        """
        missed = self.too_far(sources) | (self.demands.alone & ~sources)
        for direction, needs in self.demands.by_direction.items():
            cutoffs = needs * ~(missed if asked is None else missed | ~asked)

            def note(
                capacity: int,
                side: IntArray,
                lowered: IntArray,
                way: Direction = direction,
            ) -> None:
                if learn and not missed[lowered].all():
                    learn(Shortfall(way, capacity, side))
                missed[lowered] = True

            node_flows(self.oracle, sources, direction, cutoffs, note)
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
