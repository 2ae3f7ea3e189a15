"""Which nodes have a source within their distance bound.

A node is *within reach* of a site if a path no longer than its *radius* leads from the
site to it (for ``IN``) or from it to the site (for ``OUT``). Its *ball* holds the sites
of which it is within reach.
"""

from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np

from nx_sourceloc.cuts._integers import INT64_MAX, IntArray, holding
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._order import probes
from nx_sourceloc.planning.checking._paths import NodeLists, Paths
from nx_sourceloc.planning.checking._roads import Roads


class Reach:
    """The distance bounds of one direction.

    Attributes
    ----------
    is_bound
        The nodes that need a source within reach.
    """

    def __init__(
        self, roads: Roads, radii: IntArray, is_bound: Mask, error: Fraction
    ) -> None:
        """A path may pass for shorter than it is, by the relative ``error``."""
        longest = roads.total_length
        radii = np.minimum(holding(radii, max(int(radii.max()), longest)), longest)
        roads = roads.for_radius(int(radii[is_bound].max()))
        unit = _coarser_unit(roads, radii[is_bound], error)
        if unit > 1:
            roads = roads._replace(lengths=roads.lengths.astype(object) // unit)
            radii = radii.astype(object) // unit
        self.is_bound = is_bound
        self._largest = int(radii[is_bound].max())
        self._roads = roads.for_radius(self._largest)
        # No distance is as low as -1, so a node without a bound is in nobody's reach.
        radii = np.where(is_bound, radii, -1)
        self._radii = radii.astype(self._roads.lengths.dtype)

    def only_of(self, nodes: Mask) -> Self:
        """Return the bounds of some nodes."""
        part = copy(self)
        part.is_bound = self.is_bound & nodes
        part._radii = np.where(nodes, self._radii, -1)
        return part

    @cached_property
    def _away(self) -> Paths:
        return self._roads.paths_away()

    @cached_property
    def _back(self) -> Paths:
        return self._roads.paths_back()

    @cached_property
    def _largest_everywhere(self) -> IntArray:
        return np.full_like(self._radii, self._largest)

    def missed(self, sources: Mask) -> Mask:
        """Mark the bound nodes that have no source within reach."""
        nodes, _, distances = self._away.nearest(np.flatnonzero(sources), self._largest)
        missed = self.is_bound.copy()
        missed[nodes[distances <= self._radii[nodes]]] = False
        return missed

    def ball(self, v: int) -> IntArray:
        """Return the sites of which a bound node is within reach."""
        return self._back.nearest(np.array([v]), self._radii.item(v))[0]

    def balls(self, sites: Mask, nodes: IntArray, most_visits: int) -> NodeLists:
        """List the ``sites`` in the balls of many nodes, as far as the visits go."""
        limits = np.where(sites, self._largest_everywhere, -1)
        return self._back.balls(nodes, self._radii[nodes], limits, most_visits)

    def reached(self, site: int) -> IntArray:
        """Return the bound nodes that are within reach of a site."""
        return self.reached_by_each(np.array([site]), 0)[1]

    def reached_by_each(self, sites: IntArray, most_visits: int) -> NodeLists:
        """Like ``reached`` for many sites, as far as the visits go."""
        radii = self._largest_everywhere[: len(sites)]
        return self._away.balls(sites, radii, self._radii, most_visits)

    def visits_from(self, sites: IntArray) -> float:
        """Guess how many nodes ``reached_by_each`` would visit."""
        few, factor = probes(sites)
        searches = (self._away.nearest(np.array([site]), self._largest) for site in few)
        return factor * sum(len(nodes) for nodes, _, _ in searches)

    def counts(self, sites: IntArray) -> IntArray:
        """Count the ``sites`` within reach of each bound node."""
        n = self._roads.n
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
        ranks = sources.cumsum() - 1
        sites = np.flatnonzero(sources)
        nodes, origins, distances = self._away.nearest(sites, self._largest)
        has_just_one = distances <= self._radii[nodes]
        for bit in range(int(ranks[-1]).bit_length()):
            has_bit = (ranks >> bit) % 2 == 1
            misses_a_half = self.missed(sources & has_bit)
            misses_a_half |= self.missed(sources & ~has_bit)
            has_just_one &= misses_a_half[nodes]
        dependents: dict[int, list[int]] = {}
        for v, source in np.c_[nodes, origins][has_just_one].tolist():
            dependents.setdefault(source, []).append(v)
        return dependents

    def slack(self, site: int, nodes: IntArray) -> tuple[int, int]:
        """Return the least margin by which bound ``nodes`` are within a site's reach.

        That is negative if one of them is not. The node that has it comes second.
        """
        found, _, distances = self._away.nearest(np.array([site]), self._largest)
        _, in_nodes, in_found = np.intersect1d(
            nodes, found, assume_unique=True, return_indices=True
        )
        margins = np.full(len(nodes), -1, distances.dtype)
        margins[in_nodes] = self._radii[nodes[in_nodes]] - distances[in_found]
        return int(margins.min()), int(nodes[margins.argmin()])

    def leading_to(self, v: int, distance: int) -> IntArray:
        """Return the sites from which a node is at most so far."""
        return self._back.nearest(np.array([v]), distance)[0]

    @cached_property
    def degrees(self) -> IntArray:
        """The number of roads from each node."""
        return np.bincount(self._roads.tails, minlength=self._roads.n)


def _coarser_unit(roads: Roads, radii: IntArray, error: Fraction) -> int:
    """Return a unit in which the lengths fit 64 bits, or 1 if it would be too coarse.

    Floats with all their digits need long integers, which are slow. Rounded down, a
    path loses less than one unit for each road of positive length. It stays within the
    ``error`` if unit <= error * shortest road, or unit * n <= error * smallest radius.
    """
    largest = int(radii.max())
    unit = 4 * largest // INT64_MAX + 1
    if unit == 1:
        return 1
    shortest = int(roads.lengths[roads.lengths > 0].min(initial=largest))
    is_fine_enough = unit <= error * max(shortest, int(radii.min()) // roads.n)
    return unit if is_fine_enough else 1
