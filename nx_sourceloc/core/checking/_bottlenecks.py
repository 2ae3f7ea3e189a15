"""From the side of a cut to its *bottleneck*: the arcs and nodes that are full."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nx_sourceloc.core._incidence import Incidence
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Network


class Bottleneck(NamedTuple):
    arcs: tuple[int, ...]
    nodes: tuple[int, ...] = ()
    """Those whose limit is less than their arcs into the side, which are left out."""


class Bottlenecks:
    def __init__(self, network: Network, direction: Direction) -> None:
        self._network, self._arcs = network, network.arcs(direction)

    @cached_property
    def _incidence(self) -> Incidence:
        return Incidence(self._arcs, self._network.n)

    def around(self, sides: Sequence[IntArray]) -> list[Bottleneck]:
        """Return the bottleneck of each side. Many at once take the least time."""
        n, (near, far, _) = self._network.n, self._arcs
        if len(sides) == 1:
            inside = self._network.mask(sides[0])
            return [self._split(np.flatnonzero(inside[near] & ~inside[far]).tolist())]
        nodes = np.concatenate([*sides, np.empty(0, np.int32)])
        owners = np.repeat(np.arange(len(sides)), [len(side) for side in sides])
        places, arcs = self._incidence.numbers_at(nodes)
        crosses = ~np.isin(owners[places] * n + far[arcs], owners * n + nodes)
        ends = np.bincount(owners[places[crosses]], minlength=len(sides)).cumsum()
        crossing = arcs[crosses].tolist()
        return [self._split(crossing[a:b]) for a, b in pairwise([0, *ends.tolist()])]

    def _split(self, arcs: list[int]) -> Bottleneck:
        network, (_, far, capacities) = self._network, self._arcs
        if network.limits is None:
            return Bottleneck(tuple(sorted(arcs)))
        offers: dict[int, int] = {}
        for arc in arcs:
            offers[far.item(arc)] = offers.get(far.item(arc), 0) + capacities.item(arc)
        limit = network.limits.item
        full = {u for u, x in offers.items() if limit(u) < min(x, network.infinity)}
        kept = (arc for arc in arcs if far.item(arc) not in full)
        return Bottleneck(tuple(sorted(kept)), tuple(sorted(full)))
