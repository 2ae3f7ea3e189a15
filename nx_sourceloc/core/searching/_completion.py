"""From any choice of sites to a plan that serves all nodes, and to new rows."""

import numpy as np

from nx_sourceloc.core._clock import Clock
from nx_sourceloc.core._order import scattered
from nx_sourceloc.core._rows import Row
from nx_sourceloc.core.checking._checker import Checker, Shortfall
from nx_sourceloc.core.checking._reach import Reach
from nx_sourceloc.core.checking._spares import Spares
from nx_sourceloc.core.placing._sites import Sites
from nx_sourceloc.core.searching._balls import EXTRA_ENTRIES
from nx_sourceloc.core.searching._hitting_set import HittingSet
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask


class Completion:
    """Once time is up, it adds sources freely and drops none."""

    def __init__(
        self, checker: Checker, sites: Sites, rows: HittingSet, clock: Clock
    ) -> None:
        self._checker, self._sites, self._rows, self._clock = (
            checker,
            sites,
            rows,
            clock,
        )
        order = checker.network.weakest_first[::-1]
        order = order[sites.free[order]]
        self._by_preference = order[np.argsort(sites.costs[order], kind="stable")]
        self._rank = np.full(checker.network.n, checker.network.n)
        self._rank[self._by_preference] = np.arange(len(order))
        self._has_progress = False

    def complete(self, chosen: IntArray, bound: int) -> tuple[Mask, bool]:
        """Add sources until all nodes are served, then drop those no longer needed.

        Also returns whether the choice needed no further paid site. ``bound`` is a
        lower bound on what the free sites of a plan cost.
        """
        sites, self._has_progress = self._sites, False
        sources = sites.fixed.copy()
        sources[chosen] = True
        for reach in self._checker.reaches:
            self._bring_within_reach(reach, sources)
        self._checker.shortfall(sources, lambda found: self._buy(found, sources))
        dearest_first = self._by_preference[sources[self._by_preference]][::-1]
        cost = sites.cost(dearest_first)
        if cost <= bound:  # Then only those for free can be spare.
            dearest_first = dearest_first[sites.given[dearest_first]]
        if len(dearest_first) and not self._clock.is_late():
            spares = Spares(self._checker, sources)
            spares.drop(
                dearest_first, sites.given.item, self._clock.is_late, self._learn
            )
            sources = spares.sources
        return sources, cost == sites.cost(chosen)

    def cheapest(self, nodes: IntArray) -> int:
        return int(self._by_preference[self._rank[nodes].min()])

    def _bring_within_reach(self, reach: Reach, sources: Mask) -> None:
        missed, free, passed_over = reach.missed(sources), self._sites.free, []
        for v in scattered(np.flatnonzero(missed).tolist()):
            if missed[v] and self._clock.is_late() and (missed & free).any():
                sources |= missed & free
                missed = reach.missed(sources)
            if not missed[v]:
                passed_over.append(v)
                continue
            sources[site := self.cheapest(ball := reach.ball(v))] = True
            missed[reach.reached(site)] = False
            if self._rows.lacks_balls:
                self._rows.add(Row.plain(ball))
        entries = 0
        for v in passed_over if self._rows.lacks_balls else ():
            if entries > EXTRA_ENTRIES or self._clock.is_late():
                break
            self._rows.add(Row.plain(ball := reach.ball(v)))
            entries += len(ball)

    def _buy(self, shortfall: Shortfall, sources: Mask) -> IntArray:
        """Choose sources for a set that lacks flow."""
        sites, side = self._sites, shortfall.side
        if self._clock.is_late():
            return side[sites.free[side]]
        cheapest = self.cheapest(side)
        if sites.paid[cheapest] and (row := self._learn(shortfall, sources)):
            return np.array(_best_buys(row, sites, sources) or [cheapest])
        return np.array([cheapest])

    def _learn(self, shortfall: Shortfall, sources: Mask) -> Row | None:
        """Add the rows of a deficient set, and return a strong one if it has any.

        One plain row a round makes sure of progress, whatever rounding does to the
        strong ones.
        """
        plain, *needs = self._checker.needs(shortfall, sources, self._sites.free)
        strong = [need.for_all(~self._sites.forbidden) for need in needs]
        are_new = [self._rows.add(row) for row in strong]
        if all(are_new) or not self._has_progress:
            self._has_progress |= self._rows.add(plain.row)
        return strong[-1] if strong else None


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
