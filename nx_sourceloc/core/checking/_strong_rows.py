"""Rows that ask for enough supply in a set, where one source may be too little.

Let X be a set with capacity b around a node t with demand k > b, and call k - b the
*gap*. The *supply* of a node is the most that it can send as a source. Unless t is a
source itself, the sources in X must supply the gap::

    gap * x[t] + sum(min(gap, supply[v]) * x[v] for the other v in X) >= gap

If any node may fail, so may a source. Then t, unless it is a source, needs two in X.

Taking a neighboring source into X keeps these rows valid, and makes them tell more if b
falls. For flow out of nodes, swap sending and receiving.
"""

from functools import cache

import numpy as np

from nx_sourceloc.core._rows import Need, Row
from nx_sourceloc.core.checking._bottlenecks import Bottlenecks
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
        self._bottlenecks = Bottlenecks(network, direction)
        self._feeders_of = cache(lambda v: self._bottlenecks.feeders(np.array([v])))

    def around(self, side: IntArray, sources: Mask, sites: Mask) -> list[Need]:
        """Return the rows for a deficient set that say more than its plain row.

        ``sites`` are the nodes that may still become sources.
        """
        survive, open_sites = self._network.survive, side[sites[side]]
        has_weak_sites = self._is_weak[open_sites].any()
        if len(side) < 2 or not (has_weak_sites or survive == "node"):
            return []
        demand, found = int(self._needs[side].max()), []
        nodes, capacity = self._with_neighbors(side, sources)
        needs = self._needs[nodes]
        if survive == "node" and capacity < demand:
            two = Row(nodes, np.ones(len(nodes), np.int64), 2)
            found.append(Need(two, nodes[needs > capacity]))
        if has_weak_sites:
            gap = demand - capacity + (self._bottlenecks.loss(nodes) if survive else 0)
            if gap > self._supply[open_sites].min():
                weights = np.minimum(self._supply[nodes], gap)
                found.append(Need(Row(nodes, weights, gap), nodes[needs >= demand]))
        return found

    def _with_neighbors(self, side: IntArray, sources: Mask) -> tuple[IntArray, int]:
        """Take in each neighboring source that lowers the capacity; return that too."""
        inside, passes = set(side.tolist()), self._network.passes
        offered = self._bottlenecks.feeders(side)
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
