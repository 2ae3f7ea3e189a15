"""Rows that ask for enough supply in a set, where one source may be too little.

Let X be a set with capacity b around a node t with demand k > b, and call k - b the
*gap*. The *supply* of a node is the most that it can send as a source. Unless t is a
source itself, the sources in X must supply the gap::

    gap * x[t] + sum(min(gap, supply[v]) * x[v] for the other v in X) >= gap

Taking a neighboring source into X keeps the row valid, and makes it tell more if b
falls. For flow out of nodes, swap sending and receiving.
"""

from functools import cache, cached_property

import numpy as np

from nx_sourceloc.core._incidence import Incidence
from nx_sourceloc.core._rows import Need, Row
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Direction, Mask, Network


class StrongRows:
    """Makes the rows of one direction."""

    def __init__(self, network: Network, direction: Direction, needs: IntArray) -> None:
        self._network, self._direction, self._needs = network, direction, needs
        self._supply = network.own_capacity[OUT if direction == IN else IN]
        if network.limits is not None:
            self._supply = np.minimum(self._supply, network.limits)
        self._is_weak = self._supply < needs.max()
        self._feeders_of = cache(lambda v: self._feeders(np.array([v])))

    @cached_property
    def _incidence(self) -> Incidence:
        return Incidence(self._network.arcs(self._direction), self._network.n)

    def around(self, side: IntArray, sources: Mask, sites: Mask) -> list[Need]:
        """Return the rows for a deficient set that say more than its plain row.

        ``sites`` are the nodes that may still become sources.
        """
        open_sites = side[sites[side]]
        if len(side) < 2 or not self._is_weak[open_sites].any():
            return []
        demand = int(self._needs[side].max())
        nodes, capacity = self._with_neighbors(side, sources)
        if (gap := demand - capacity) <= self._supply[open_sites].min():
            return []
        weights = np.minimum(self._supply[nodes].astype(object), gap)
        return [Need(Row(nodes, weights, gap), nodes[self._needs[nodes] >= demand])]

    def _with_neighbors(self, side: IntArray, sources: Mask) -> tuple[IntArray, int]:
        """Take in each neighboring source that lowers the capacity; return that too."""
        inside, limits = set(side.tolist()), self._network.limits

        def passes(u: int, amount: int) -> int:
            return amount if limits is None else min(amount, limits.item(u))

        offered = {u: x for u, x in self._feeders(side).items() if u not in inside}
        for source in [u for u in offered if sources[u]]:
            more = self._feeders_of(source).items()
            totals = {u: offered.get(u, 0) + x for u, x in more if u not in inside}
            added = sum(
                passes(u, x) - passes(u, offered.get(u, 0)) for u, x in totals.items()
            )
            if added < passes(source, offered[source]):
                inside.add(source)
                del offered[source]
                offered.update(totals)
        capacity = sum(passes(u, amount) for u, amount in offered.items())
        return np.array(sorted(inside), np.int32), capacity

    def _feeders(self, nodes: IntArray) -> dict[int, int]:
        """Return the capacity from each node into ``nodes``."""
        _, far, capacities = self._incidence.at(nodes)
        offers: dict[int, int] = {}
        for u, amount in zip(far.tolist(), capacities.tolist(), strict=True):
            offers[u] = offers.get(u, 0) + amount
        return offers
