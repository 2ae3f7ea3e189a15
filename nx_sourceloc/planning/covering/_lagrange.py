"""A lower bound on the cost of a cover, by Lagrangian relaxation.

Give each row a *price* of 0 or more. A column's *reduced cost* is its cost less the
prices of what it meets. Every cover costs at least all the prices plus the negative
reduced costs. Good prices are sought in doubles. They are then rounded down and
evaluated in integers, so the bound is exact whatever the search did.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray, scaled
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._ascent import Floats, ascend
from nx_sourceloc.planning.covering._matrix import Matrix

_SCALINGS = 6


class Bound(NamedTuple):
    """``total`` and ``reduced_costs`` are in units of ``top / scale``."""

    total: int
    reduced_costs: IntArray
    top: int
    scale: int
    step: int
    """The cost of every cover is a multiple of this."""

    @property
    def value(self) -> int:
        return max(-(-self.total * self.top // (self.scale * self.step)) * self.step, 0)

    def may_beat(self, cost: int) -> Mask:
        """Mark the columns that a cover for less than ``cost`` can have."""
        room = (cost - 1) // self.step * self.step * self.scale // self.top - self.total
        return np.asarray(
            np.maximum(self.reduced_costs, 0) <= min(max(room, -1), 2**62)
        )


def lower_bound(
    matrix: Matrix, costs: IntArray, known_cost: int, clock: Clock
) -> Bound:
    """``known_cost`` is that of some cover, or more."""
    top, step = int(costs.max()), math.gcd(*np.unique(costs).tolist())
    floats, by_column = (costs / top).astype(float), matrix.transposed

    def evaluate(prices: Floats) -> tuple[float, Floats]:
        reduced = floats - matrix.column_sums(prices / matrix.least)
        is_taken = reduced < 0
        met = by_column.column_sums(is_taken.astype(float)) / matrix.least
        return float(prices.sum() + reduced[is_taken].sum()), 1 - met

    # Start with high prices on short rows, each scaled to what its columns can bear.
    start = 1 / matrix.sizes**2
    for _ in range(_SCALINGS):
        room = floats / np.maximum(matrix.column_sums(start / matrix.least), 1e-200)
        start *= np.minimum.reduceat(room[matrix.members], matrix.starts[:-1])
        if clock.is_late():
            break
    known_cost = min(known_cost, int(costs.sum()))
    enough = (known_cost - step) / top * (1 + 1e-9)
    prices = ascend(evaluate, start, known_cost / top, enough, matrix.entries, clock)

    # No sum below can exceed this many times the scale.
    scale = 2**61 // (math.ceil((prices * (matrix.sizes + 1)).sum()) + 2)
    scale -= scale % top if top <= scale else 0
    whole_prices = np.floor(prices * scale / matrix.least).astype(np.int64)
    reduced = (scaled(costs, scale) // top).astype(np.int64) - matrix.column_sums(
        whole_prices
    )
    total = (whole_prices * matrix.least).sum() + np.minimum(reduced, 0).sum()
    return Bound(int(total), reduced, top, scale, step)
