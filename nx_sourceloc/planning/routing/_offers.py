"""What each purchase would add to a choice, and at what price.

An *offer* is a site, or one widening of an arc. The first n are the sites. Each option
belongs to a *lot*, of which a choice *holds* at most one: a site is a lot by itself,
and the sizes of an edge or group share one.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from nx_sourceloc.cuts._incidence import Grouping
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.checking._requirements import Requirements

NOTHING = -1
"""Stands for the option of a lot that is not bought."""


class Offers:
    """Begin with ``follow_all``.

    Attributes
    ----------
    options, arcs
        By offer: its option, and its arc unless it is a site.
    gains, prices
        By offer: what it adds to the capacity or supply, and to the cost. A price is a
        share of ``unit``, since a cost may not fit a float.
    lots, smaller, option_prices
        By option: its lot, the next cheaper option of that lot, and its whole price.
    """

    def __init__(
        self, requirements: Requirements, options: Options, dtype: np.dtype[np.generic]
    ) -> None:
        upgrades = requirements.upgrades
        assert upgrades
        n = self._n = requirements.network.n
        supplies = requirements.supplies
        if supplies is None:
            supplies = np.full(n, requirements.network.infinity, dtype)
        self.options = np.append(np.arange(n), upgrades.options)
        self.arcs = np.append(np.full(n, NOTHING), upgrades.arcs)
        self._sizes = np.append(supplies, upgrades.capacities).astype(dtype)
        self.gains = self._sizes.copy()
        self.prices = np.zeros(len(self.options))

        self.unit = max(int(options.costs.max(initial=0)), 1)
        shares = (options.costs / self.unit).astype(float)
        self.option_prices = np.append(shares, 0)  # The last is that of NOTHING.
        self._full_prices = np.where(options.undecided, shares, np.inf)[self.options]

        own_lots = np.unique(upgrades.lots[n:], return_inverse=True)[1]
        self.lots = np.append(np.arange(n), n + own_lots)
        self.lot_count = int(self.lots.max()) + 1
        self._by_lot = Grouping(self.lots[self.options], self.lot_count)
        self._by_arc = Grouping(upgrades.arcs, len(upgrades.today))
        self.smaller = _next_cheaper(self.lots, options)
        # In a crossed lot, a size that widens one arc may narrow another.
        self._is_final = np.arange(self.lot_count) < n
        if (crossed := upgrades.crossed_lots()) is not None:
            self._is_final[self.lots[crossed >= 0]] = True

    def follow_all(self, held: IntArray, capacities: IntArray) -> None:
        """Take up a whole choice, which is given by lot and by arc."""
        n = self._n
        self.gains[n:] = self._sizes[n:] - capacities[self.arcs[n:]]
        lots = self.lots[self.options]
        added = np.maximum(self._full_prices - self.option_prices[held[lots]], 0)
        is_closed = self._is_final[lots] & (held[lots] != NOTHING)
        self.prices[:] = np.where(is_closed, np.inf, added)

    def follow(self, lot: int, held: int, capacities: IntArray) -> None:
        """Take up a change of one lot."""
        is_closed = held != NOTHING and self._is_final.item(lot)
        paid = self.option_prices.item(held)
        for offer in self._by_lot.of(lot):
            added = max(self._full_prices.item(offer) - paid, 0)
            self.prices[offer] = np.inf if is_closed else added
            if offer >= self._n:
                capacity = capacities.item(self.arcs.item(offer))
                self.gains[offer] = self._sizes.item(offer) - capacity

    def lot_of_arc(self, arc: int) -> int | None:
        widenings = self._by_arc.of(arc)
        if not widenings:
            return None
        return int(self.lots.item(self.options.item(self._n + widenings[0])))

    def arcs_of(self, lot: int) -> set[int]:
        return {self.arcs.item(offer) for offer in self._by_lot.of(lot)} - {NOTHING}

    @contextmanager
    def without(self, arcs: list[int], sites: tuple[int, ...]) -> Iterator[None]:
        """Withdraw the offers for some arcs and sites within this block."""
        offers = [*sites, *(self._n + x for arc in arcs for x in self._by_arc.of(arc))]
        before = self.prices[offers]
        self.prices[offers] = np.inf
        try:
            yield
        finally:
            self.prices[offers] = before


def _next_cheaper(lots: IntArray, options: Options) -> IntArray:
    order = np.flatnonzero(options.undecided)
    order = order[np.argsort(options.costs[order], kind="stable")]
    order = order[np.argsort(lots[order], kind="stable")]
    smaller = np.full(len(options), NOTHING)
    has_one = lots[order[1:]] == lots[order[:-1]]
    smaller[order[1:][has_one]] = order[:-1][has_one]
    return smaller
