"""The arcs that paths may use, with their lengths."""

from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray, holding, summable
from nx_sourceloc.cuts._network import Direction, Mask, Network
from nx_sourceloc.planning.checking._paths import Paths, make_paths


class Roads(NamedTuple):
    """Roads lead away from the sources: for ``OUT``, they are the arcs turned round."""

    n: int
    tails: IntArray
    heads: IntArray
    lengths: IntArray

    @classmethod
    def of_network(
        cls, network: Network, direction: Direction, lengths: IntArray, is_open: Mask
    ) -> "Roads":
        """Take the open arcs, except those from a node that lets nothing through."""
        near, far, _ = network.arcs(direction)
        if network.limits is not None:
            is_open = is_open & (network.limits[far] > 0)
        return cls(network.n, far, near, lengths).only(is_open)

    @property
    def total_length(self) -> int:
        """No shortest path is longer."""
        return int(summable(self.lengths).sum())

    def only(self, kept: Mask) -> "Roads":
        return Roads(self.n, self.tails[kept], self.heads[kept], self.lengths[kept])

    def for_radius(self, radius: int) -> "Roads":
        """Keep the roads within a radius, in a dtype that holds any sum of two."""
        roads = self.only(summable(self.lengths, radius) <= radius)
        return roads._replace(lengths=holding(roads.lengths, 2 * radius))

    def paths_away(self) -> Paths:
        """Return searches that begin at sources."""
        return make_paths(self.n, self.tails, self.heads, self.lengths)

    def paths_back(self) -> Paths:
        """Return searches that begin at the nodes to be served."""
        return make_paths(self.n, self.heads, self.tails, self.lengths)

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
