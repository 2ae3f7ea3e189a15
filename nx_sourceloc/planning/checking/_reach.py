"""Which nodes have a source within their distance bound.

A node is *within reach* of another if a path no longer than its *radius* leads from
the other to it (for ``IN``) or from it to the other (for ``OUT``). Its *ball* holds
the nodes of which it is within reach.
"""

from collections.abc import Callable
from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

import numpy as np

from nx_sourceloc.cuts._integers import INT64_MAX, IntArray, holding, summable
from nx_sourceloc.cuts._network import IN, OUT, Arcs, Direction, Mask, Network
from nx_sourceloc.cuts._order import probes
from nx_sourceloc.planning.checking._paths import Paths, make_paths

Search: TypeAlias = Callable[[IntArray, int], tuple[IntArray, IntArray]]
"""Takes centers and a number of nodes to visit, and answers as ``Paths.balls`` does."""


def roads(network: Network, lengths: IntArray, is_hidden: Mask) -> tuple[Arcs, Arcs]:
    """Return the arcs that paths may use, by direction, with their lengths."""

    def usable(direction: Direction) -> Arcs:
        near, far, _ = network.arcs(direction)
        kept = ~is_hidden
        if network.limits is not None:
            kept &= network.limits[far] > 0
        return Arcs(near[kept], far[kept], lengths[kept])

    return usable(IN), usable(OUT)


def nearest_sources(arcs: Arcs, sources: Mask) -> tuple[IntArray, IntArray]:
    """Return each node's nearest source, or -1, and its exact distance."""
    n, total = len(sources), int(summable(arcs.capacities).sum())
    lengths = holding(arcs.capacities, 2 * total)
    paths = make_paths(n, arcs.far, arcs.near, lengths)
    nodes, origins, distances = paths.nearest(np.flatnonzero(sources), total)
    nearest, far = np.full(n, -1), np.zeros(n, lengths.dtype)
    nearest[nodes], far[nodes] = origins, distances
    return nearest, far


class Reach:
    """The distance bounds of one direction.

    Attributes
    ----------
    is_bound
        The nodes that need a source within reach.
    """

    def __init__(
        self, arcs: Arcs, radii: IntArray, is_bound: Mask, error: Fraction
    ) -> None:
        """A path may pass for shorter than it is, by the relative ``error``."""
        total = int(summable(arcs.capacities).sum())
        radii = np.minimum(holding(radii, max(int(radii.max()), total)), total)
        largest = int(radii[is_bound].max())
        kept = holding(arcs.capacities, total) <= largest
        lengths = arcs.capacities[kept]
        # Floats with all their digits need long integers, which are slow. On a coarser
        # grid, a path loses less than one unit for each of its arcs.
        if error and (unit := 4 * largest // INT64_MAX + 1) > 1:
            shortest = int(lengths[lengths > 0].min(initial=largest))
            if unit <= error * max(shortest, int(radii[is_bound].min()) // len(radii)):
                lengths, radii = (x.astype(object) // unit for x in (lengths, radii))
                largest //= unit
        self.is_bound, self._largest = is_bound, largest
        self._arcs = Arcs(
            arcs.near[kept], arcs.far[kept], holding(lengths, 2 * largest)
        )
        self._radii = holding(np.where(is_bound, radii, -1), 2 * largest)

    def only_of(self, nodes: Mask) -> "Reach":
        part = copy(self)
        part.is_bound, part._radii = (
            self.is_bound & nodes,
            np.where(nodes, self._radii, -1),
        )
        return part

    @cached_property
    def _away(self) -> Paths:
        near, far, lengths = self._arcs
        return make_paths(len(self._radii), far, near, lengths)

    @cached_property
    def _back(self) -> Paths:
        return make_paths(len(self._radii), *self._arcs)

    @cached_property
    def _no_limits(self) -> IntArray:
        return np.full_like(self._radii, self._largest)

    def missed(self, sources: Mask) -> Mask:
        nodes, _, distances = self._away.nearest(np.flatnonzero(sources), self._largest)
        missed = self.is_bound.copy()
        missed[nodes[distances <= self._radii[nodes]]] = False
        return missed

    def reached(self, site: int) -> IntArray:
        """Return the bound nodes that are within reach of a site."""
        return self.reached_by_each(np.array([site]), 0)[1]

    def reached_by_each(self, sites: IntArray, most: int) -> tuple[IntArray, IntArray]:
        """Like ``reached`` for many sites, in the form of ``Paths.balls``."""
        radii = self._no_limits[: len(sites)]
        return self._away.balls(sites, radii, self._radii, most)

    def visits_from(self, sites: IntArray) -> float:
        """Guess how many nodes ``reached_by_each`` would visit."""
        few, factor = probes(sites)
        return factor * sum(
            len(self._away.nearest(np.array([site]), self._largest)[0]) for site in few
        )

    def counts(self, sites: IntArray) -> IntArray:
        """Count the ``sites`` within reach of each bound node."""
        n = len(self._radii)
        counts = np.zeros(n, np.int64)
        while len(sites):
            starts, nodes = self.reached_by_each(sites, 4 * n)
            counts += np.bincount(nodes, minlength=n)
            sites = sites[len(starts) - 1 :]
        return counts

    def dependents(self, sources: Mask) -> dict[int, list[int]]:
        """Map sources to the bound nodes that no other one reaches, nearest first.

        Any two sources differ in some bit of their ranks. So two searches for each bit
        find all nodes that have two, however many sources there are.
        """
        sites, ranks = np.flatnonzero(sources), sources.cumsum() - 1
        nodes, origins, distances = self._away.nearest(sites, self._largest)
        has_one = distances <= self._radii[nodes]
        for bit in range(int(ranks[-1]).bit_length()):
            half = sources & (ranks >> bit & 1 == 1)
            has_one &= (self.missed(half) | self.missed(sources & ~half))[nodes]
        found: dict[int, list[int]] = {}
        for v, r in np.c_[nodes, origins][has_one].tolist():
            found.setdefault(r, []).append(v)
        return found

    def slack(self, pivot: int, nodes: IntArray) -> tuple[int, int]:
        """Return by how much a node is within reach of ``pivot``, at least, and which.

        The amount is negative if one of the bound ``nodes`` is not.
        """
        found, _, distances = self._away.nearest(np.array([pivot]), self._largest)
        _, places, known = np.intersect1d(nodes, found, True, return_indices=True)
        slacks = np.full(len(nodes), -1, distances.dtype)
        slacks[places] = self._radii[nodes[places]] - distances[known]
        return int(slacks.min()), int(nodes[slacks.argmin()])

    def leading_to(self, pivot: int, distance: int) -> IntArray:
        """Return the nodes from which ``pivot`` is at most so far."""
        return self._back.nearest(np.array([pivot]), distance)[0]

    @cached_property
    def degrees(self) -> IntArray:
        return np.bincount(self._arcs.far, minlength=len(self._radii))

    def ball(self, v: int) -> IntArray:
        return self._back.balls(np.array([v]), self._radii[[v]], self._no_limits, 0)[1]

    def balls_among(self, sites: Mask) -> Search:
        """Return a search for the sites in the balls of many bound nodes."""
        limits = np.where(sites, self._no_limits, -1)
        return lambda nodes, most: self._back.balls(
            nodes, self._radii[nodes], limits, most
        )
