"""From the side of a cut to its *bottleneck*: the arcs and nodes that are full."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._incidence import Incidence
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Network


class Failure(NamedTuple):
    number: int
    is_node: bool
    """Or else it is an arc."""


class Bottleneck(NamedTuple):
    arcs: tuple[int, ...]
    nodes: tuple[int, ...] = ()
    """Those whose limit is less than their arcs into the side, which are left out."""
    failure: Failure | None = None
    """What has failed. It is left out too."""


class Bottlenecks:
    def __init__(
        self, network: Network, direction: Direction, capacities: IntArray | None = None
    ) -> None:
        """``capacities`` replace those of the network, and may change."""
        self._network, self._arcs = network, network.arcs(direction)
        if capacities is not None:
            self._arcs = self._arcs._replace(capacities=capacities)
        self._is_inside = np.zeros(network.n, bool)

    @cached_property
    def _incidence(self) -> Incidence:
        return Incidence(self._arcs, self._network.n)

    def around(self, sides: Sequence[IntArray]) -> list[Bottleneck]:
        """Return the bottleneck of each side. Many at once take the least time."""
        return list(map(self.worst, self._crossing(sides)))

    def crossing(self, side: IntArray) -> list[int]:
        """List the arcs into one side."""
        _, arcs = self._incidence.numbers_at(side)
        self._is_inside[side] = True
        arcs = arcs[~self._is_inside[self._arcs.far[arcs]]]
        self._is_inside[side] = False
        return list(arcs.tolist())

    def feeders(self, side: IntArray) -> dict[int, int]:
        """Return the capacity from each other node into a side."""
        return self._offers(self.crossing(side))

    def _crossing(self, sides: Sequence[IntArray]) -> list[list[int]]:
        """List the arcs into each side: of a large one by a pass over all arcs."""
        (near, far, _), large = self._arcs, self._network.n // 32 + 2
        if len(sides) == 1 and not self._network.survive:  # Quicker than an index.
            large = -1
        of_small = iter(self._crossing_small([x for x in sides if len(x) <= large]))
        masks = (self._network.mask(x) for x in sides if len(x) > large)
        of_large = (np.flatnonzero(x[near] & ~x[far]).tolist() for x in masks)
        return [next(of_large if len(x) > large else of_small) for x in sides]

    def _crossing_small(self, sides: Sequence[IntArray]) -> list[list[int]]:
        if not sides:
            return []
        n, far = self._network.n, self._arcs.far
        nodes = np.concatenate(sides)
        owners = np.repeat(np.arange(len(sides)), [len(side) for side in sides])
        places, arcs = self._incidence.numbers_at(nodes)
        crosses = ~np.isin(owners[places] * n + far[arcs], owners * n + nodes)
        ends = np.bincount(owners[places[crosses]], minlength=len(sides)).cumsum()
        crossing = arcs[crosses].tolist()
        return [crossing[a:b] for a, b in pairwise([0, *ends.tolist()])]

    def worst(self, arcs: list[int]) -> Bottleneck:
        """Return what the worst failure leaves of the arcs into a side."""
        return self.without(
            self._worst_failure(arcs) if self._network.survive else None, arcs
        )

    def without(self, failure: Failure | None, arcs: list[int]) -> Bottleneck:
        network, far = self._network, self._arcs.far.item
        if failure:
            arcs = [
                x for x in arcs if (far(x) if failure.is_node else x) != failure.number
            ]
        if network.limits is None:
            return Bottleneck(tuple(sorted(arcs)), (), failure)
        offers = self._offers(arcs)
        full = {u for u, x in offers.items() if network.passes(u, x) < x}
        kept = (arc for arc in arcs if far(arc) not in full)
        return Bottleneck(tuple(sorted(kept)), tuple(sorted(full)), failure)

    def _offers(self, arcs: list[int]) -> dict[int, int]:
        _, far, capacities = self._arcs
        offers: dict[int, int] = {}
        for arc in arcs:
            offers[far.item(arc)] = offers.get(far.item(arc), 0) + capacities.item(arc)
        return offers

    def _worst_failure(self, arcs: list[int]) -> Failure | None:
        (_, far, capacities), passes = self._arcs, self._network.passes
        offers = self._offers(arcs)
        if self._network.survive == "node":
            losses = [(passes(u, x), u) for u, x in offers.items()]
        else:
            losses = [
                (
                    passes(u, offers[u]) - passes(u, offers[u] - capacities.item(arc)),
                    arc,
                )
                for arc, u in zip(arcs, map(far.item, arcs), strict=True)
            ]
        loss, number = max(losses, default=(0, 0))
        return Failure(number, self._network.survive == "node") if loss else None
