"""From the side of a cut to its *bottleneck*: the arcs and nodes that are full.

A *feeder* of a side is a node outside it with an arc into it. For flow out of nodes,
turn all arcs round.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._incidence import Incidence
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Network


class Bottleneck(NamedTuple):
    arcs: tuple[int, ...]
    nodes: tuple[int, ...] = ()
    """Feeders whose limit is less than their arcs into the side, which are left out."""
    failure: Failure | None = None
    """What has failed. Its arcs are left out too."""


class Bottlenecks:
    """Finds the bottlenecks of one direction."""

    def __init__(
        self, network: Network, direction: Direction, capacities: IntArray | None = None
    ) -> None:
        """``capacities`` replace those of the network, and may be changed in place."""
        self._network = network
        self._arcs = network.arcs(direction)
        if capacities is not None:
            self._arcs = self._arcs._replace(capacities=capacities)

    def around(self, sides: Sequence[IntArray]) -> list[Bottleneck]:
        """Return each side's bottleneck after the worst failure for it."""
        crossings = map(self.arcs_into, sides)
        return [self.after(self.worst_failure(arcs), arcs) for arcs in crossings]

    def arcs_into(self, side: IntArray) -> list[int]:
        """List the arcs that enter a side."""
        if len(side) == 1:
            return self._incidence.of(side.item(0))
        arcs, far_places = self._arcs_at(side)
        return list(arcs[far_places < 0].tolist())

    def sent_within(self, side: IntArray) -> IntArray:
        """Return what each node can send to the rest of a side, with all upgrades."""
        network = self._network
        arcs, far_places = self._arcs_at(side)
        is_inside = far_places >= 0
        sent = np.zeros(len(side), network.capacities.dtype)
        np.add.at(sent, far_places[is_inside], network.capacities[arcs[is_inside]])
        if network.limits is not None:
            sent = np.minimum(sent, network.limits[side])
        return sent

    def _arcs_at(self, side: IntArray) -> tuple[IntArray, IntArray]:
        """Return the arcs that end in a side, and where in it they start, or -1."""
        _, arcs = self._incidence.of_each(side)
        self._places[side] = np.arange(len(side))
        far_places = self._places[self._arcs.far[arcs]]
        self._places[side] = -1
        return arcs, far_places

    def offers(self, arcs: list[int]) -> dict[int, int]:
        """Add up the capacities of arcs by their feeders."""
        offers: dict[int, int] = {}
        for arc in arcs:
            feeder = self._arcs.far.item(arc)
            offers[feeder] = offers.get(feeder, 0) + self._arcs.capacities.item(arc)
        return offers

    def after(self, failure: Failure | None, arcs: list[int]) -> Bottleneck:
        """Return what a failure, if any, leaves of the arcs into a side."""
        feeder_of = self._arcs.far.item
        if failure:
            arcs = [
                arc
                for arc in arcs
                if arc not in failure.arcs and feeder_of(arc) not in failure.nodes
            ]
        if self._network.limits is None:
            return Bottleneck(tuple(sorted(arcs)), (), failure)
        full_feeders = {
            feeder
            for feeder, offer in self.offers(arcs).items()
            if self._network.passes(feeder, offer) < offer
        }
        arcs = [arc for arc in arcs if feeder_of(arc) not in full_feeders]
        return Bottleneck(tuple(sorted(arcs)), tuple(sorted(full_feeders)), failure)

    def worst_failure(self, arcs: list[int]) -> Failure | None:
        """Return the shorthand failure that takes most from the arcs into a side."""
        failures = self._network.failures
        if not failures.has_shorthand:
            return None
        by_feeder: dict[int, list[int]] = {}
        for arc in arcs:
            by_feeder.setdefault(self._arcs.far.item(arc), []).append(arc)
        capacity_of = self._arcs.capacities.item
        passes = self._network.passes
        worst = None
        most_taken = 0
        for feeder, own_arcs in by_feeder.items():
            offer = sum(map(capacity_of, own_arcs))
            if offer <= most_taken:
                continue
            for failure, lost_arcs in failures.of_feeder(feeder, own_arcs):
                left = offer - sum(map(capacity_of, lost_arcs))
                taken = passes(feeder, offer) - passes(feeder, left)
                if taken > most_taken:
                    worst = failure
                    most_taken = taken
        return worst

    @cached_property
    def _incidence(self) -> Incidence:
        return Incidence(self._arcs, self._network.n)

    @cached_property
    def _places(self) -> IntArray:
        """Room for a number for each node, which is -1 between two calls."""
        return np.full(self._network.n, -1)
