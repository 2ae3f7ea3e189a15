"""The cheapest source set, by cut generation.

A set is *deficient* if its capacity is below the demand of one of its nodes, and a
source set must hit every such set. Hitting the ones known so far gives a lower
bound. Completing that choice to a source set gives an upper bound, and new deficient
sets for the next round.
"""

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_sourceloc.core.checking._node_demands import NodeDemands
from nx_sourceloc.core.covering._hitting_set import HittingSet
from nx_sourceloc.core.placing._fewest_sources import locate_sources
from nx_sourceloc.core.placing._sweep import sweep_in_order
from nx_sourceloc.cuts._network import IntArray, Mask
from nx_sourceloc.cuts._oracle import Oracle

_BATCH = 16
"""Sources to sweep between two looks at the clock."""


class Plan(NamedTuple):
    sources: Mask
    cost: int
    lower_bound: int


class CostSearch:
    """The allowed and existing nodes together must be a source set."""

    def __init__(
        self,
        oracle: Oracle,
        demands: NodeDemands,
        costs: IntArray,
        allowed: Mask,
        existing: Mask,
        deadline: float,
    ) -> None:
        """Existing nodes must cost 0. ``deadline`` is a ``time.monotonic`` value."""
        self._oracle, self._demands, self._costs = oracle, demands, costs
        self._deadline = deadline
        self._fixed = existing | demands.alone
        self._free = allowed & ~self._fixed
        order = oracle.network.weakest_first[::-1]
        order = order[self._free[order]]
        self._by_preference = order[np.argsort(costs[order], kind="stable")]
        self._rank = np.full(len(costs), len(costs))
        self._rank[self._by_preference] = np.arange(len(order))
        self._hitting_set = HittingSet(costs, self._free, self._by_preference)

    def plans(self) -> Iterator[Plan]:
        """Yield the best plan after each round, until it is optimal or time is up."""
        fixed_cost = self._cost(self._fixed)
        start, bound = self._first_choice()
        best = self._complete(start)
        while True:
            cost = self._cost(best) - fixed_cost
            yield Plan(best, fixed_cost + cost, fixed_cost + min(bound, cost))
            if cost <= bound or self._is_late():
                return
            chosen, least = self._hitting_set.solve(cost, self._deadline)
            bound = max(bound, least)
            if chosen is not None and bound < cost:
                best = min(best, self._complete(chosen), key=self._cost)

    def _first_choice(self) -> tuple[IntArray, int]:
        """Start from the problem without costs, whose disjoint sets give a bound."""
        solution = locate_sources(self._oracle, self._demands.lowest, self._fixed)
        least = 0
        for _, side in solution.witnesses.values():
            self._hitting_set.add(side)
            least += int(self._costs[self._cheapest(np.asarray(side))])
        # Its sources are a good start only where they cost no more than the bound.
        chosen = np.array([v for v in solution.witnesses if self._free[v]], np.intp)
        return chosen if self._cost(chosen) <= least else chosen[:0], least

    def _complete(self, chosen: IntArray) -> Mask:
        """Add sources until all nodes are served, then drop those no longer needed."""
        sources = self._fixed.copy()
        sources[chosen] = True
        for shortfall in self._demands.shortfalls(sources):
            side = np.asarray(shortfall.cut[1])
            if self._is_late():
                sources[side] = self._free[side]
            else:
                self._hitting_set.add(shortfall.cut[1])
                sources[self._cheapest(side)] = True

        # A source that the others serve at the highest demand helps no node.
        self._oracle.source_mask[:] = sources
        dearest_first = self._by_preference[sources[self._by_preference]][::-1]
        for start in range(0, len(dearest_first), _BATCH):
            if self._is_late():
                break
            batch = dearest_first[start : start + _BATCH]
            witnesses = sweep_in_order(self._oracle, self._demands.highest, batch)
            if self._demands.lowest == self._demands.highest:
                for _, nodes in witnesses.values():
                    self._hitting_set.add(nodes)
        return self._oracle.source_mask.copy()

    def _cheapest(self, nodes: IntArray) -> int:
        return int(self._by_preference[self._rank[nodes].min()])

    def _cost(self, sources: Mask | IntArray) -> int:
        return sum(self._costs[sources].tolist())

    def _is_late(self) -> bool:
        return time.monotonic() >= self._deadline
