"""The cheapest source set, by cut generation.

A set is *deficient* if its capacity is below the demand of one of its nodes. A source
set must hit every such set, and for each node with a distance bound the sites within
its reach. Meeting the *rows* known so far gives a lower bound. *Completing* that
choice to a source set gives an upper bound, and new rows for the next round.
"""

import time
from collections.abc import Iterator, Sequence

import numpy as np

from nx_sourceloc.core._order import scattered
from nx_sourceloc.core.checking._reach import Reach
from nx_sourceloc.core.covering._hitting_set import HittingSet
from nx_sourceloc.core.covering._strong_rows import Inequality, StrongRows
from nx_sourceloc.core.placing._fewest_sources import locate_sources
from nx_sourceloc.core.placing._sites import Plan, Sites
from nx_sourceloc.core.placing._sweep import sweep_in_order
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Mask
from nx_sourceloc.cuts._oracle import Oracle

_BATCH = 16
"""Sources to sweep between two looks at the clock."""
_EXTRA_ENTRIES = 20_000
"""How large the distance rows of a round may grow, beyond those that it must add."""


class CostSearch:
    """The free and fixed sites together must meet the demands and reach all nodes."""

    def __init__(
        self, oracle: Oracle, sites: Sites, reaches: Sequence[Reach], deadline: float
    ) -> None:
        """``deadline`` is a ``time.monotonic`` value."""
        self._oracle, self._sites, self._demands = oracle, sites, sites.demands
        self._reaches, self._deadline = reaches, deadline
        costs, free = sites.costs, sites.free
        order = oracle.network.weakest_first[::-1]
        order = order[free[order]]
        self._by_preference = order[np.argsort(costs[order], kind="stable")]
        self._rank = np.full(len(costs), len(costs))
        self._rank[self._by_preference] = np.arange(len(order))
        self._hitting_set = HittingSet(costs, free, self._by_preference)
        self._strong_rows = {
            direction: StrongRows(oracle.network, direction, needs, free, sites.fixed)
            for direction, needs in self._demands.by_direction.items()
        }
        self._seen_this_round: set[int] = set()

    def plans(self) -> Iterator[Plan]:
        """Yield the best plan after each round, until it is optimal or time is up."""
        sites, fixed_cost = self._sites, self._sites.cost(self._sites.fixed)
        start, bound = self._first_choice()
        began = time.monotonic()
        best = self._complete(start, bound)
        # HiGHS must stop in time for its last choice to be completed.
        solver_deadline = self._deadline - min(
            time.monotonic() - began, (self._deadline - began) / 4
        )
        is_last_round = False
        while True:
            cost = sites.cost(best) - fixed_cost
            yield Plan(best, fixed_cost + cost, fixed_cost + min(bound, cost))
            if cost <= bound or is_last_round or self._is_late():
                return
            chosen, least = self._hitting_set.solve(cost, solver_deadline)
            is_last_round = time.monotonic() >= solver_deadline
            bound = max(bound, least)
            if chosen is not None and bound < cost:
                best = min(best, self._complete(chosen, bound), key=sites.cost)

    def _first_choice(self) -> tuple[IntArray, int]:
        """Start from the problem without costs, whose disjoint sets give a bound."""
        sites = self._sites
        if self._oracle.network.limits is not None:
            return np.empty(0, np.intp), 0
        solution = locate_sources(self._oracle, self._demands.lowest, sites.fixed)
        least = 0
        for _, side in solution.witnesses.values():
            self._hitting_set.add(side)
            least += int(sites.costs[self._cheapest(np.asarray(side))])
        # Its sources are a good start only where they cost no more than the bound.
        chosen = np.array([v for v in solution.witnesses if sites.free[v]], np.intp)
        return chosen if sites.cost(chosen) <= least else chosen[:0], least

    def _complete(self, chosen: IntArray, bound: int) -> Mask:
        """Add sources until all nodes are served, then drop those no longer needed."""
        self._seen_this_round.clear()
        sources = self._sites.fixed.copy()
        sources[chosen] = True
        for reach in self._reaches:
            self._bring_within_reach(reach, sources)
        for direction, (_, nodes) in self._demands.shortfalls(self._oracle, sources):
            side = np.asarray(nodes)
            if self._is_late():
                sources[side] = self._sites.free[side]
            else:
                row = self._learn(side, direction, sources)
                bought = row and row.best_buys(self._sites.costs, sources)
                sources[bought or self._cheapest(side)] = True
        costs = self._sites.costs[sources & self._sites.free].tolist()
        if sum(costs) <= bound and all(costs):  # Then none can be spared.
            return sources
        return self._without_spares(sources)

    def _bring_within_reach(self, reach: Reach, sources: Mask) -> None:
        missed, free = reach.missed(sources), self._sites.free
        nodes = np.flatnonzero(missed).tolist()
        passed_over = []
        for v in scattered(nodes):
            if missed[v] and self._is_late() and (missed & free).any():
                sources |= missed & free
                missed = reach.missed(sources)
            if not missed[v]:
                passed_over.append(v)
                continue
            self._hitting_set.add(row := reach.sites_for(v))
            sources[site := self._cheapest(np.asarray(row))] = True
            missed[reach.reached([site])] = False
        entries = 0
        for v in passed_over:
            if entries > _EXTRA_ENTRIES or self._is_late():
                break
            self._hitting_set.add(row := reach.sites_for(v))
            entries += len(row)

    def _without_spares(self, sources: Mask) -> Mask:
        """Drop, dearest first, the sources that are served at the highest demand."""
        oracle, demands = self._oracle, self._demands
        oracle.source_mask[:] = sources
        dearest_first = self._by_preference[sources[self._by_preference]][::-1]
        for batch in self._not_needed_nearby(dearest_first):
            if self._is_late():
                break
            for _, (_, side) in sweep_in_order(oracle, demands.highest, batch):
                if demands.is_even and len(demands.highest) == 1:
                    self._learn(
                        np.asarray(side), demands.highest[0][0], oracle.source_mask
                    )
                elif demands.is_even:
                    self._hitting_set.add(side)
        return oracle.source_mask.copy()

    def _not_needed_nearby(self, order: IntArray) -> Iterator[IntArray]:
        """Yield batches of the oracle's sources that the distance bounds can spare."""
        if not self._reaches:
            yield from (order[i : i + _BATCH] for i in range(0, len(order), _BATCH))
            return
        # Counts, not lists: lists could grow with the square of the nodes.
        counts = []
        for reach in self._reaches:
            counts.append((~reach.missed(self._sites.fixed)).astype(np.int64))
            for v in order.tolist():
                if self._is_late():
                    return
                counts[-1][reach.reached([v])] += 1
        for v in order.tolist():
            if self._is_late():
                return
            own = [reach.reached([v]) for reach in self._reaches]
            pairs = list(zip(counts, own, strict=True))
            if all((count[nodes] > 1).all() for count, nodes in pairs):
                yield np.array([v])
                for count, nodes in pairs:
                    count[nodes] -= not self._oracle.is_source[v]

    def _learn(
        self, side: IntArray, direction: Direction, sources: Mask
    ) -> Inequality | None:
        """Add the rows of a deficient set, and return the strong one.

        The plain row makes sure of progress, whatever HiGHS's tolerances do to the
        strong one. One for each strong row is enough for that.
        """
        if strong := self._strong_rows[direction].around(side, sources):
            number = self._hitting_set.add_weighted(*strong)
            if number in self._seen_this_round:
                return strong
            self._seen_this_round.add(number)
        self._hitting_set.add(side)
        return strong

    def _cheapest(self, nodes: IntArray) -> int:
        return int(self._by_preference[self._rank[nodes].min()])

    def _is_late(self) -> bool:
        return time.monotonic() >= self._deadline
