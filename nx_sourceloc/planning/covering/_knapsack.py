"""The most that columns can earn within a budget, if they may be taken in fractions.

For any rate r >= 0, no choice earns more than

    r * budget + sum(max(earning - r * cost, 0)).

The best rate is that of the column at which the budget runs out. It is found in
doubles, and the bound is then worked out in integers.
"""

from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import Floats, IntArray


class MostEarned(NamedTuple):
    """All amounts are multiplied by ``factor``, so that they stay whole."""

    total: int
    profits: IntArray
    """What each column earns beyond the rate. A negative one lowers the total."""
    factor: int


class Knapsack:
    def __init__(self, costs: IntArray, budget: int) -> None:
        self._costs = costs
        self._budget = budget
        self._shares = np.maximum((costs / max(budget, 1)).astype(float), 1e-100)

    def fill(self, earnings: Floats) -> tuple[Floats, int | None]:
        """Return the part taken of each column, and the first not to fit whole."""
        shares = self._shares
        most_that_fit = int(min(1 / shares.min() + 2, len(shares)))
        rates = earnings / shares
        best = np.argpartition(-rates, most_that_fit - 1)[:most_that_fit]
        best = best[np.argsort(-rates[best], kind="stable")]
        room = 1 - (shares[best].cumsum() - shares[best])
        taken = np.zeros(len(shares))
        taken[best] = np.clip(room / shares[best], 0, 1)
        partial = best[taken[best] < 1]
        return taken, int(partial[0]) if len(partial) else None

    def most_earned(self, earnings: IntArray) -> MostEarned:
        _, last = self.fill(_as_shares(earnings))
        earning, cost = 0, 1
        if last is not None and self._costs[last]:
            earning, cost = int(earnings[last]), int(self._costs[last])
        profits = earnings.astype(object) * cost - self._costs.astype(object) * earning
        total = earning * self._budget + profits[profits > 0].sum()
        return MostEarned(total, profits, cost)

    def by_rate(self, earnings: IntArray) -> IntArray:
        """Return the columns that earn anything, the most for their cost first."""
        columns = np.flatnonzero(earnings > 0)
        rates = _as_shares(earnings[columns]) / self._shares[columns]
        return columns[np.argsort(-rates, kind="stable")]


def _as_shares(earnings: IntArray) -> Floats:
    """Shares of the largest fit a float, whereas the numbers themselves may not."""
    return np.asarray(earnings / max(earnings.max(initial=0), 1), float)
