"""An upper bound on the value that a budget can serve, by Lagrangian relaxation.

Let each group pay a *price* for each plain row that it needs. It keeps the rest of its
value, if any. A column earns the prices of its rows, and the columns that earn most
fill the budget, the last one in part. No choice serves more than what is kept and
earned. As in ``_lagrange``, the prices are found in doubles and evaluated exactly.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray, scaled
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._ascent import Floats, ascend

if TYPE_CHECKING:
    from nx_sourceloc.planning.covering._budget_model import BudgetModel


class UpperBound(NamedTuple):
    value: int
    may_beat: Mask
    """The columns that a choice above the known value can have."""


def upper_bound(model: "BudgetModel", known_value: int, clock: Clock) -> UpperBound:
    matrix, needs, top = model.matrix, model.needs, int(model.values.max())
    is_plain = matrix.least[needs.members] == 1
    groups, rows = needs.entry_rows()[is_plain], needs.members[is_plain]
    values = (model.values / top).astype(float)
    shares = np.maximum((model.costs / model.budget).astype(float), 1e-100)

    def evaluate(prices: Floats) -> tuple[float, Floats]:
        kept = values - np.bincount(groups, prices, needs.height)
        earnings = matrix.column_sums(
            np.bincount(rows, prices, matrix.height).astype(float)
        )
        taken = _fill(earnings, shares)[0]
        met = matrix.transposed.column_sums(taken)
        total = kept[kept > 0].sum() + (earnings * taken).sum()
        return -float(total), (kept > 0)[groups] - met[rows]

    whole = values[groups] / np.bincount(groups)[groups]
    start = max(whole / 2, whole, key=lambda prices: evaluate(prices)[0])
    reads = matrix.entries + 20 * matrix.width
    enough = -(known_value + 1) / top * (1 - 1e-9)
    prices = ascend(evaluate, start, -known_value / top, enough, reads, clock)

    scale = 2**60 // (int(prices.sum()) + needs.height + 1)
    scale -= scale % top if top <= scale else 0
    whole_prices = np.floor(prices * scale).astype(np.int64)
    kept = (-(-scaled(model.values, scale) // top)).astype(np.int64)
    np.subtract.at(kept, groups, whole_prices)
    by_row = np.zeros(matrix.height, np.int64)
    np.add.at(by_row, rows, whole_prices)
    earnings = matrix.column_sums(by_row)
    # Any price for the budget gives a bound. This one is that of the last column.
    last = _fill(earnings.astype(float), shares)[1]
    earning, cost = (
        (0, 1) if last is None else (int(earnings[last]), int(model.costs[last]))
    )
    profits: IntArray = (
        earnings.astype(object) * cost - model.costs.astype(object) * earning
    )
    total = (
        int(kept[kept > 0].sum()) * cost
        + earning * model.budget
        + profits[profits > 0].sum()
    )
    better = (known_value + 1) * scale * cost
    may_beat = (total + np.minimum(profits, 0)) * top >= better
    return UpperBound(total * top // (scale * cost), may_beat.astype(bool))


def _fill(earnings: Floats, shares: Floats) -> tuple[Floats, int | None]:
    """Fill a knapsack of size 1. Return the parts taken, and the first below 1."""
    most, rates = int(min(1 / shares.min() + 2, len(shares))), -earnings / shares
    best = np.argpartition(rates, most - 1)[:most]
    best = best[np.argsort(rates[best], kind="stable")]
    room = 1 - (shares[best].cumsum() - shares[best])
    taken = np.zeros(len(shares))
    taken[best] = np.clip(room / shares[best], 0, 1)
    partial = best[taken[best] < 1]
    return taken, int(partial[0]) if len(partial) else None
