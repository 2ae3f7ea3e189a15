"""The cheapest source set, by cut generation.

A set is *deficient* if its capacity is below the demand of one of its nodes. A source
set must hit every such set, and for each node with a distance bound the sites within
its reach. Meeting the *rows* known so far gives a lower bound. *Completing* that
choice to a source set gives an upper bound, and new rows for the next round.
"""

import time
from collections.abc import Iterator

import numpy as np

from nx_sourceloc.core._order import scattered
from nx_sourceloc.core._rows import Row
from nx_sourceloc.core.checking._checker import Checker, Shortfall
from nx_sourceloc.core.checking._reach import Reach
from nx_sourceloc.core.checking._spares import Spares
from nx_sourceloc.core.covering._hitting_set import HittingSet
from nx_sourceloc.core.placing._fewest_sources import locate_sources
from nx_sourceloc.core.placing._sites import Plan, Sites
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

_EXTRA_ENTRIES = 20_000
"""How large the distance rows of a round may grow, beyond those that it must add."""


class CostSearch:
    """The free and fixed sites together must meet the demands and reach all nodes."""

    def __init__(self, checker: Checker, sites: Sites, deadline: float) -> None:
        """``deadline`` is a ``time.monotonic`` value."""
        self._checker, self._sites, self._deadline = checker, sites, deadline
        costs, order = sites.costs, checker.network.weakest_first[::-1]
        order = order[sites.free[order]]
        self._by_preference = order[np.argsort(costs[order], kind="stable")]
        self._rank = np.full(len(costs), len(costs))
        self._rank[self._by_preference] = np.arange(len(order))
        self._hitting_set = HittingSet(sites, self._by_preference)
        self._has_progress = False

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
        if not self._checker.network.is_plain:
            return np.empty(0, np.intp), 0
        solution = locate_sources(
            self._checker.oracle, self._checker.demands.lowest, sites.fixed
        )
        least = 0
        for _, side in solution.witnesses.values():
            self._hitting_set.add(Row.plain(np.asarray(side)))
            least += int(sites.costs[self._cheapest(np.asarray(side))])
        # Its sources are a good start only where they cost no more than the bound.
        chosen = np.array([v for v in solution.witnesses if sites.free[v]], np.intp)
        return chosen if sites.cost(chosen) <= least else chosen[:0], least

    def _complete(self, chosen: IntArray, bound: int) -> Mask:
        """Add sources until all nodes are served, then drop those no longer needed."""
        sites, self._has_progress = self._sites, False
        sources = sites.fixed.copy()
        sources[chosen] = True
        for reach in self._checker.reaches:
            self._bring_within_reach(reach, sources)
        self._checker.shortfall(sources, lambda found: self._buy(found, sources))
        dearest_first = self._by_preference[sources[self._by_preference]][::-1]
        if sites.cost(dearest_first) <= bound:  # Then only those for free can be spare.
            dearest_first = dearest_first[sites.given[dearest_first]]
        if not len(dearest_first):
            return sources
        spares = Spares(self._checker, sources)
        spares.drop(dearest_first, sites.given.item, self._is_late, self._learn)
        return spares.sources

    def _buy(self, shortfall: Shortfall, sources: Mask) -> IntArray:
        """Choose sources for a set that lacks flow."""
        sites, side = self._sites, shortfall.side
        if self._is_late():
            return side[sites.free[side]]
        cheapest = self._cheapest(side)
        if sites.paid[cheapest] and (row := self._learn(shortfall, sources)):
            return np.array(_best_buys(row, sites, sources) or [cheapest])
        return np.array([cheapest])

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
            self._hitting_set.add(Row.plain(row := reach.ball(v)))
            sources[site := self._cheapest(row)] = True
            missed[reach.reached(site)] = False
        entries = 0
        for v in passed_over:
            if entries > _EXTRA_ENTRIES or self._is_late():
                break
            self._hitting_set.add(Row.plain(row := reach.ball(v)))
            entries += len(row)

    def _learn(self, shortfall: Shortfall, sources: Mask) -> Row | None:
        """Add the rows of a deficient set, and return a strong one if it has any.

        One plain row a round makes sure of progress, whatever rounding does to the
        strong ones.
        """
        plain, *needs = self._checker.needs(shortfall, sources, self._sites.free)
        strong = [need.for_all(~self._sites.forbidden) for need in needs]
        are_new = [self._hitting_set.add(row) for row in strong]
        if all(are_new) or not self._has_progress:
            self._has_progress |= self._hitting_set.add(plain.row)
        return strong[-1] if strong else None

    def _cheapest(self, nodes: IntArray) -> int:
        return int(self._by_preference[self._rank[nodes].min()])

    def _is_late(self) -> bool:
        return time.monotonic() >= self._deadline


def _best_buys(row: Row, sites: Sites, sources: Mask) -> list[int]:
    """Return new sources that meet the row, by least cost for their weight."""
    missing = row.least - int(row.weights[sources[row.members]].sum())
    is_new = sites.free[row.members] & ~sources[row.members] & (row.weights > 0)
    nodes = row.members[is_new]
    weights, costs = row.weights[is_new], sites.costs[nodes]
    if missing <= 0 or not len(nodes):
        return []
    prices = (costs / max(costs.max(), 1)).astype(float)
    shares = (np.minimum(weights, missing) / missing).astype(float)
    order = np.argsort(prices / np.maximum(shares, 1e-300), kind="stable")
    return list(nodes[order[: np.searchsorted(weights[order].cumsum(), missing) + 1]])
