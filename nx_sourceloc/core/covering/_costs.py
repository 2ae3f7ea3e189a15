"""Exact costs of any size, for a solver that computes in doubles."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from typing import cast

import numpy as np

from nx_sourceloc.core.covering._highs import (
    LARGEST_COST,
    SMALLEST_COST,
    Run,
    cheapest_columns,
)
from nx_sourceloc.core.covering._matrix import Matrix
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

_BOUND_TOLERANCE = 1e-6


def cheapest(
    costs: list[int], matrix: Matrix, run: Run
) -> tuple[Mask | None, int | None]:
    """Return the best columns found and, unless they are optimal, a lower bound."""
    narrow, widen = _narrowed(costs)
    is_chosen, bound = _in_stages(np.array(narrow, object), matrix, run)
    return is_chosen, None if bound is None else widen(bound)


def _narrowed(costs: list[int]) -> tuple[list[int], Callable[[int], int]]:
    """Return smaller costs that rank all sets alike, and the way back for a total.

    If the costs above some point are multiples of a step that exceeds the sum of
    those below, as with a prohibitive 1e30, a step of twice that sum will do. A
    smaller one would turn clear differences into near ties.
    """
    rising = sorted(costs)
    steps = list(accumulate(reversed(rising), math.gcd))[::-1]
    narrow, shrinkings = {}, []
    old, new, below = 1, 1, 0
    for cost, step in zip(rising, steps, strict=True):
        if step // old * new > (enough := max(2 * below, 1)):
            shrinkings.append((step // old * new, enough))
            old, new = step, enough
        narrow[cost] = cost // old * new
        below += narrow[cost]

    def widen(total: int) -> int:
        for wide_step, narrow_step in reversed(shrinkings):
            total = total // narrow_step * wide_step + total % narrow_step
        return total

    return [narrow[cost] for cost in costs], widen


def _in_stages(
    costs: IntArray, matrix: Matrix, run: Run
) -> tuple[Mask | None, int | None]:
    """Like ``cheapest``.

    HiGHS's error is relative to the largest cost, and it takes only ten orders of
    magnitude. So wider costs are settled in stages, from the dearest down.
    """
    lower, upper = np.zeros(len(costs), bool), np.ones(len(costs), bool)
    best = None
    while True:
        open_costs = np.where(upper & ~lower, costs, 0)
        unit = _unit(open_costs.tolist())
        scaled = (open_costs / unit).astype(float)
        negligible = (scaled < SMALLEST_COST) & (open_costs > 0)
        scaled[negligible] = 0
        is_chosen, bound = cheapest_columns(scaled, lower, upper, matrix, run)
        if bound is not None:
            safe = Fraction(max(bound - _BOUND_TOLERANCE * (1 + bound), 0)) * unit
            found = [x for x in (best, is_chosen) if x is not None]
            best = min(found, key=lambda x: costs[x].sum(), default=None)
            return best, costs[lower].sum() + math.ceil(safe)

        best = cast(Mask, is_chosen)
        run = run._replace(start=best)
        too_dear = open_costs > 2 * open_costs[best].sum()
        if too_dear.any() and (open_costs % unit).any():
            upper &= ~too_dear
        elif negligible.any():
            settled = scaled > 0
            lower, upper = lower | (settled & best), upper & ~(settled & ~best)
        else:
            return best, None


def _unit(costs: list[int]) -> int:
    """Return what to divide costs by. Whole numbers help HiGHS, if they fit."""
    common = math.gcd(*costs) or 1
    excess = (max(costs) // common - 1) // LARGEST_COST
    return common << max(excess, 0).bit_length()
