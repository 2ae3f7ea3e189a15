"""A lower bound on the cost of a cover, by Lagrangian relaxation.

Give each row a *price* of 0 or more. A column's *reduced cost* is its cost less the
prices of the parts of rows that it meets. For every cover,

    cost >= sum of all prices + sum of the negative reduced costs.

Good prices are sought in doubles. They are then rounded down and evaluated in integers,
so the bound is exact whatever the search did.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import Floats, IntArray, ceil_div, scaled
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._ascent import ascend
from nx_sourceloc.planning.covering._matrix import Matrix

_SCALINGS = 6
"""How often the first prices are fitted to the costs before the ascent (distances)."""


class Bound(NamedTuple):
    """In ``total`` and ``reduced_costs``, a cost of ``top`` is ``scale`` units."""

    total: int
    reduced_costs: IntArray
    top: int
    scale: int
    step: int
    """The cost of every cover is a multiple of this."""

    @property
    def value(self) -> int:
        """The bound as a cost, rounded up to the next that a cover can have."""
        steps = ceil_div(self.total * self.top, self.scale * self.step)
        return max(steps, 0) * self.step

    def may_beat(self, cost: int) -> Mask:
        """Mark the columns that a cover for less than ``cost`` can have.

        A cover with a column costs at least the total plus that one's reduced cost.
        """
        next_cheaper = (cost - 1) // self.step * self.step
        room = next_cheaper * self.scale // self.top - self.total
        room = min(max(room, -1), 2**62)  # NumPy must be able to hold it.
        return np.asarray(np.maximum(self.reduced_costs, 0) <= room)


def lower_bound(
    matrix: Matrix, costs: IntArray, known_cost: int, clock: Clock
) -> Bound:
    """Bound the cost of all covers. ``known_cost`` is that of some cover, or more."""
    top, step = _top_and_step(costs)
    relative_costs = (costs / top).astype(float)

    def evaluate(prices: Floats) -> tuple[float, Floats]:
        reduced = relative_costs - matrix.column_sums(prices / matrix.least)
        is_taken = reduced < 0
        met = matrix.row_sums(is_taken.astype(float)) / matrix.least
        return float(prices.sum() + reduced[is_taken].sum()), 1 - met

    known_cost = min(known_cost, int(costs.sum()))
    prices = ascend(
        evaluate,
        _first_prices(matrix, relative_costs, clock),
        ceiling=known_cost / top,
        enough=(known_cost - step) / top * (1 + 1e-9),
        reads=matrix.entries,
        clock=clock,
    )

    return exact_bound(matrix, costs, prices / matrix.least)


def exact_bound(matrix: Matrix, costs: IntArray, prices: Floats) -> Bound:
    """Evaluate any prices for a unit of each row, given as shares of the highest cost.

    Weights and right sides may have either sign. No weight may be larger in size than
    both 1 and its right side.
    """
    top, step = _top_and_step(costs)
    heaviest = np.maximum(abs(matrix.least), 1)
    # No sum below exceeds `largest` times the scale, so all fit 64 bits.
    largest = math.ceil((prices * heaviest * (matrix.sizes + 1)).sum()) + 2
    scale = 2**61 // largest
    if top <= scale:
        scale -= scale % top
    unit_prices = np.floor(prices * scale).astype(np.int64)
    whole_costs = (scaled(costs, scale) // top).astype(np.int64)
    reduced = whole_costs - matrix.column_sums(unit_prices)
    total = (unit_prices * matrix.least).sum() + np.minimum(reduced, 0).sum()
    return Bound(int(total), reduced, top, scale, step)


def _top_and_step(costs: IntArray) -> tuple[int, int]:
    return int(costs.max()) or 1, math.gcd(*np.unique(costs).tolist()) or 1


def _first_prices(matrix: Matrix, costs: Floats, clock: Clock) -> Floats:
    """Put high prices on short rows, and scale each to what its columns can bear."""
    prices: Floats = 1 / matrix.sizes**2
    for _ in range(_SCALINGS):
        charged = np.maximum(matrix.column_sums(prices / matrix.least), 1e-200)
        room = costs / charged
        prices *= np.minimum.reduceat(room[matrix.members], matrix.starts[:-1])
        if clock.is_late():
            break
    return prices
