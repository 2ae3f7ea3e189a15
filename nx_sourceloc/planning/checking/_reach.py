"""Which nodes have a source within their distance bound.

A node is *within reach* of a site if a path no longer than its *radius* leads from the
site to it (for ``IN``) or from it to the site (for ``OUT``). Its *ball* holds the sites
of which it is within reach.

A *backup* bound must hold after each failure too, so each failure gives each node a
ball. Most of those are learnt when a choice misses them. But what the loss of a source
asks for is known at once: a site that may be lost has the *weight* 1 in an intact ball,
any other has ``ENOUGH``, and the weights of the sources there must add up to that.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np

from nx_sourceloc.cuts._failures import NO_FAILURES, Failure, Failures
from nx_sourceloc.cuts._integers import INT64_MAX, IntArray, holding
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._order import probes
from nx_sourceloc.planning.checking._paths import NodeLists, Paths
from nx_sourceloc.planning.checking._roads import Detours, Roads

ENOUGH = 2
"""The validity of the weighted balls rests on this: two sources survive any loss."""


class Reach:
    """The distance bounds of one direction.

    Attributes
    ----------
    is_bound
        The nodes that need a source within reach.
    failures
        Those after which the bounds must hold too.
    """

    def __init__(
        self,
        roads: Roads,
        radii: IntArray,
        is_bound: Mask,
        error: Fraction,
        failures: Failures = NO_FAILURES,
    ) -> None:
        """A path may pass for shorter than it is, by the relative ``error``."""
        longest = roads.total_length
        radii = np.minimum(holding(radii, max(int(radii.max()), longest)), longest)
        roads = roads.for_radius(int(radii[is_bound].max()))
        unit = _coarser_unit(roads, radii[is_bound], error)
        if unit > 1:
            roads = replace(roads, lengths=roads.lengths.astype(object) // unit)
            radii = radii.astype(object) // unit
        self.is_bound = is_bound
        self.failures = failures
        self._node_may_fail = failures.fail_alone(roads.n)
        self._source_may_fail = failures.lose_their_source(roads.n)
        self.has_weights = bool((self._node_may_fail | self._source_may_fail).any())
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
        """Mark the bound nodes that have no source in reach, or can lose the last."""
        missed = self.missed_when_intact(sources)
        for _, nodes in self.harms(sources):
            missed[nodes] = True
        return missed

    def harms(self, sources: Mask) -> Iterator[tuple[Failure, IntArray]]:
        """Yield each failure with the bound nodes that lose their last source by it."""
        if self.failures:
            detours, own_radii = self.detours(sources)
            for failure, nodes, _ in detours.beyond(own_radii, self.failures):
                yield failure, nodes

    def detours(self, sources: Mask) -> tuple[Detours, IntArray]:
        """Return the detours, and the radii of the nodes that have a source now."""
        detours = Detours(self._roads, sources, self._largest)
        own_radii = self._radii.copy()
        own_radii[detours.intact > own_radii] = self._largest + 1
        return detours, own_radii

    def weights(self, nodes: IntArray, sites: IntArray) -> IntArray:
        """Return the weight of each site in the intact ball of the node beside it."""
        # A node that has failed needs no source, so its own site is safe from that.
        may_be_lost = self._node_may_fail[sites] & (sites != nodes)
        may_be_lost = may_be_lost | self._source_may_fail[sites]
        return np.where(may_be_lost, np.int32(1), np.int32(ENOUGH))

    def lacks(self, sources: Mask) -> IntArray:
        """Return the weight that each node's intact ball lacks."""
        lacks = np.where(self.missed_when_intact(sources), ENOUGH, 0)
        if self.has_weights and sources.any():
            nodes, only_sources = self._with_one_source(sources)
            lacks[nodes] = ENOUGH - self.weights(nodes, only_sources)
        return lacks

    def missed_when_intact(self, sources: Mask) -> Mask:
        """Mark the bound nodes that have no source within reach."""
        nodes, _, distances = self._away.nearest(np.flatnonzero(sources), self._largest)
        missed = self.is_bound.copy()
        missed[nodes[distances <= self._radii[nodes]]] = False
        return missed

    def ball(self, v: int, failure: Failure | None = None) -> IntArray:
        """Return the sites of which a bound node is within reach, after any failure."""
        closed = self._roads.closed_by(failure) if failure else ()
        sites, _, _ = self._back.nearest(np.array([v]), self._radii.item(v), closed)
        if failure and failure.sources:
            return sites[~np.isin(sites, failure.sources)]
        return sites

    def balls(self, sites: Mask, nodes: IntArray, most_visits: int) -> NodeLists:
        """List the ``sites`` in the balls of many nodes, as far as the visits go."""
        own_radii = np.where(sites, self._largest_everywhere, -1)
        return self._back.balls(nodes, self._radii[nodes], own_radii, most_visits)

    def reached(self, site: int, failure: Failure | None = None) -> IntArray:
        """Return the bound nodes within reach of a site that survives any failure."""
        closed = self._roads.closed_by(failure) if failure else ()
        nodes, _, distances = self._away.nearest(
            np.array([site]), self._largest, closed
        )
        return nodes[distances <= self._radii[nodes]]

    def reached_by_each(self, sites: IntArray, most_visits: int) -> NodeLists:
        """List the bound nodes that each site reaches, as far as the visits go."""
        radii = self._largest_everywhere[: len(sites)]
        return self._away.balls(sites, radii, self._radii, most_visits)

    def visits_from(self, sites: IntArray) -> float:
        """Guess how many nodes ``reached_by_each`` would visit."""
        few, factor = probes(sites)
        searches = (self._away.nearest(np.array([site]), self._largest) for site in few)
        return factor * sum(len(nodes) for nodes, _, _ in searches)

    def weight_in_balls(self, sites: IntArray) -> IntArray:
        """Add up the weights of the ``sites`` in the intact ball of each bound node."""
        n = self._roads.n
        totals = np.zeros(n, np.int64)
        while len(sites):
            starts, nodes = self.reached_by_each(sites, 4 * n)
            done = len(starts) - 1
            weights = self.weights(nodes, sites[:done].repeat(np.diff(starts)))
            np.add.at(totals, nodes, weights.astype(np.int64))
            sites = sites[done:]
        return totals

    def dependents(self, sources: Mask) -> dict[int, list[int]]:
        """Map sources to the bound nodes that no other one reaches, nearest first."""
        dependents: dict[int, list[int]] = {}
        for v, source in np.column_stack(self._with_one_source(sources)).tolist():
            dependents.setdefault(source, []).append(v)
        return dependents

    def _with_one_source(self, sources: Mask) -> tuple[IntArray, IntArray]:
        """Return the bound nodes that have just one source within reach, and that one.

        Any two sources differ in some bit of their ranks. So two searches for each bit
        find all nodes that have two, however many sources there are.
        """
        ranks = sources.cumsum() - 1
        sites = np.flatnonzero(sources)
        nodes, origins, distances = self._away.nearest(sites, self._largest)
        has_just_one = distances <= self._radii[nodes]
        for bit in range(int(ranks[-1]).bit_length()):
            has_bit = (ranks >> bit) % 2 == 1
            misses_a_half = self.missed_when_intact(sources & has_bit)
            misses_a_half |= self.missed_when_intact(sources & ~has_bit)
            has_just_one &= misses_a_half[nodes]
        return nodes[has_just_one], origins[has_just_one]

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
