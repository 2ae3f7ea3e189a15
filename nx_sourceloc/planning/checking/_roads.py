"""The arcs that paths may use, and what failures do to the distances along them.

Only a failure in the forest of shortest paths moves any node, and only the subtree
behind it. So that subtree alone is searched again, from its rim.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._failures import Failure, Failures
from nx_sourceloc.cuts._incidence import Grouping
from nx_sourceloc.cuts._integers import IntArray, holding, summable
from nx_sourceloc.cuts._network import Direction, Mask, Network
from nx_sourceloc.planning.checking._paths import Paths, best_kinds


@dataclass(frozen=True)
class Roads:
    """Roads lead away from the sources: for ``OUT``, they are the arcs turned round."""

    n: int
    tails: IntArray
    heads: IntArray
    lengths: IntArray
    arcs: IntArray
    """The arc of the network that each road is, in rising order."""

    @classmethod
    def of_network(
        cls, network: Network, direction: Direction, lengths: IntArray, is_open: Mask
    ) -> "Roads":
        """Take the open arcs, except those from a node that lets nothing through."""
        near, far, _ = network.arcs(direction)
        if network.limits is not None:
            is_open = is_open & (network.limits[far] > 0)
        arcs = np.arange(len(near), dtype=np.int32)
        return cls(network.n, far, near, lengths, arcs).only(is_open)

    @cached_property
    def total_length(self) -> int:
        """No shortest path is longer."""
        return int(summable(self.lengths).sum())

    def only(self, kept: Mask) -> "Roads":
        if kept.all():
            return self
        columns = self.tails, self.heads, self.lengths, self.arcs
        return Roads(self.n, *(column[kept] for column in columns))

    def for_radius(self, radius: int) -> "Roads":
        """Keep the roads within a radius, in a dtype that holds any sum of two."""
        roads = self.only(summable(self.lengths, radius) <= radius)
        return replace(roads, lengths=holding(roads.lengths, 2 * radius))

    def paths_away(self) -> Paths:
        """Return searches that begin at sources."""
        make_paths, _ = best_kinds()
        return make_paths(self.n, self.tails, self.heads, self.lengths)

    def paths_back(self) -> Paths:
        """Return searches that begin at the nodes to be served."""
        make_paths, _ = best_kinds()
        return make_paths(self.n, self.heads, self.tails, self.lengths)

    def closed_by(self, failure: Failure) -> list[int]:
        """List the roads that a failure closes."""
        arcs = self.arcs.data
        closed = []
        for arc in failure.arcs:
            road = bisect_left(arcs, arc)
            if road < len(arcs) and arcs[road] == arc:
                closed.append(road)
        for v in failure.nodes:
            closed += self._by_tail.of(v)
        return closed

    @cached_property
    def _by_tail(self) -> Grouping:
        return Grouping(self.tails, self.n)

    def nearest_sources(self, sources: Mask) -> tuple[IntArray, IntArray]:
        """Return each node's nearest source, or -1, and its exact distance."""
        radius = self.total_length
        paths = self.for_radius(radius).paths_away()
        nodes, origins, lengths = paths.nearest(np.flatnonzero(sources), radius)
        nearest = np.full(self.n, -1)
        nearest[nodes] = origins
        distances = np.zeros(self.n, lengths.dtype)
        distances[nodes] = lengths
        return nearest, distances

    def worst_detours(self, sources: Mask, failures: Failures) -> "WorstDetours":
        """Return each node's distance after the failure that leaves it farthest."""
        radius = self.total_length
        detours = Detours(self.for_radius(radius), sources, radius)
        worst = detours.intact.copy()
        culprits: list[Failure] = []
        culprit_of = np.full(self.n, -1)
        for failure, nodes, distances in detours.beyond(worst, failures):
            worst[nodes] = distances
            culprit_of[nodes] = len(culprits)
            culprits.append(failure)
        causes = [culprits[x] if x >= 0 else None for x in culprit_of.tolist()]
        return WorstDetours(worst, worst <= radius, causes)


class WorstDetours(NamedTuple):
    """All three go by node."""

    distances: IntArray
    has_path: Mask
    failures: list[Failure | None]
    """None where no failure makes the way longer."""


class Detours:
    """The distances from given sources after each failure.

    Only a failure in the forest of shortest paths moves anyone, and only the nodes
    behind it. A distance beyond the radius is given as the radius plus 1.

    Attributes
    ----------
    intact
        The distance of each node while nothing has failed.
    """

    def __init__(self, roads: Roads, sources: Mask, radius: int) -> None:
        """The roads must have been fitted to the radius."""
        self._roads = roads
        self._sources = np.flatnonzero(sources)
        _, make_forest = best_kinds()
        self._forest = make_forest(
            roads.n, roads.tails, roads.heads, roads.lengths, self._sources, radius
        )
        self.intact = self._forest.distances()

    def beyond(
        self, own_radii: IntArray, failures: Failures
    ) -> Iterator[tuple[Failure, IntArray, IntArray]]:
        """Yield each failure that moves nodes beyond their own radii, and those."""
        used = self._forest.roads()
        inner_nodes = np.unique(self._roads.tails[used])
        for failure in failures.each(
            self._roads.arcs[used], inner_nodes, self._sources
        ):
            moved = self.after(failure, own_radii)
            if moved:
                yield failure, *moved

    def after(
        self, failure: Failure, own_radii: IntArray
    ) -> tuple[IntArray, IntArray] | None:
        """Return the nodes that a failure moves beyond their own radii, and how far.

        No node may be beyond its own radius before. A node that fails does not count.
        """
        closed = self._roads.closed_by(failure)
        return self._forest.without(closed, failure.sources, failure.nodes, own_radii)
