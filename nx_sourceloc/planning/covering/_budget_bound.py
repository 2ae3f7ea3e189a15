"""An upper bound on the value that a budget can serve, by Lagrangian relaxation.

Let each group pay a *price* for each plain row that it needs. It keeps the rest of its
value, if any. A column *earns* the prices of its rows. For any rate r >= 0,

    value served <= sum of what is kept + r * budget + sum(max(earning - r * cost, 0)),

since a group that is served has a chosen column in each of its rows. As in
``_lagrange``, good prices are found in doubles and then evaluated exactly.
"""

from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import Floats, IntArray, ceil_div, scaled
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._ascent import ascend
from nx_sourceloc.planning.covering._groups import Groups
from nx_sourceloc.planning.covering._knapsack import Knapsack
from nx_sourceloc.planning.covering._matrix import Matrix


class UpperBound(NamedTuple):
    value: int
    may_beat: Mask
    """The columns that a choice above the known value can have."""


def upper_bound(
    matrix: Matrix,
    costs: IntArray,
    groups: Groups,
    budget: int,
    known_value: int,
    clock: Clock,
) -> UpperBound:
    """Bound the value of all choices. Some choice is known to serve ``known_value``."""
    # There is one price for each pair of a payer and a row.
    is_plain = matrix.least[groups.needs.members] == 1
    payers = groups.needs.entry_rows()[is_plain]
    rows = groups.needs.members[is_plain]
    top = int(groups.values.max())
    values = (groups.values / top).astype(float)
    knapsack = Knapsack(costs, budget)

    def evaluate(prices: Floats) -> tuple[float, Floats]:
        """Return the bound and a subgradient, both negated for an ascent."""
        kept = values - np.bincount(payers, prices, len(groups))
        by_row = np.bincount(rows, prices, matrix.height).astype(float)
        earnings = matrix.column_sums(by_row)
        taken, _ = knapsack.fill(earnings)
        total = kept[kept > 0].sum() + (earnings * taken).sum()
        return -float(total), (kept > 0)[payers] - matrix.row_sums(taken)[rows]

    whole_value = values[payers] / np.bincount(payers)[payers]
    start = max(whole_value / 2, whole_value, key=lambda prices: evaluate(prices)[0])
    prices = ascend(
        evaluate,
        start,
        ceiling=-known_value / top,
        enough=-(known_value + 1) / top * (1 - 1e-9),
        reads=matrix.entries + 20 * matrix.width,
        clock=clock,
    )

    # From here on, all is in integers. A value of `top` is `scale` units.
    scale = 2**60 // (int(prices.sum()) + len(groups) + 1)
    if top <= scale:
        scale -= scale % top
    whole_prices = np.floor(prices * scale).astype(np.int64)
    kept = ceil_div(scaled(groups.values, scale), top).astype(np.int64)
    np.subtract.at(kept, payers, whole_prices)
    by_row = np.zeros(matrix.height, np.int64)
    np.add.at(by_row, rows, whole_prices)
    earnings = matrix.column_sums(by_row)

    earned, profits, factor = knapsack.most_earned(earnings)
    total = int(kept[kept > 0].sum()) * factor + earned
    divisor = scale * factor
    with_column = total + np.minimum(profits, 0)
    may_beat = with_column * top >= (known_value + 1) * divisor
    return UpperBound(total * top // divisor, may_beat.astype(bool))
