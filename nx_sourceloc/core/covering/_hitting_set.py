"""The cheapest nodes that hit a growing list of sets, by HiGHS.

Each set is a *row* of a 0-1 program, and each node a *column*. Of *twins*, nodes
that lie in just the same rows, only the cheapest gets a column.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import cast

import numpy as np

from nx_sourceloc.core._hypergraph import best_twins
from nx_sourceloc.core.covering._highs import (
    LARGEST_COST,
    SMALLEST_COST,
    cheapest_columns,
)
from nx_sourceloc.cuts._network import IntArray, Mask

_BOUND_TOLERANCE = 1e-6


class HittingSet:
    """A weighted hitting set problem over the allowed nodes."""

    def __init__(self, costs: IntArray, allowed: Mask, by_preference: IntArray) -> None:
        self._costs, self._allowed, self._by_preference = costs, allowed, by_preference
        self._rows: dict[bytes, IntArray] = {}

    def add(self, nodes: Sequence[int]) -> None:
        members = np.asarray(nodes, np.int32)
        row = np.sort(members[self._allowed[members]])
        self._rows[row.tobytes()] = row

    def solve(self, known_cost: int, deadline: float) -> tuple[IntArray | None, int]:
        """Return a cheapest hitting set and its cost, which is a lower bound.

        If time runs out, return the best set so far, if any, and a weaker bound.
        ``known_cost`` is the cost of some hitting set.
        """
        n = len(self._costs)
        twin = best_twins(n, self._rows.values(), self._by_preference)
        nodes = np.flatnonzero((twin == np.arange(n)) & (self._costs <= known_cost))
        column = np.full(n, -1, np.int32)
        column[nodes] = np.arange(len(nodes))
        rows = [(mapped := column[row])[mapped >= 0] for row in self._rows.values()]
        if not rows:
            return nodes, 0

        costs, widen = _narrowed(self._costs[nodes].tolist())
        is_chosen, bound = _cheapest(np.array(costs, object), rows, deadline)
        chosen = None if is_chosen is None else nodes[_without_spares(is_chosen, rows)]
        if bound is None:
            return chosen, sum(self._costs[chosen].tolist())
        return chosen, widen(bound)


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


def _cheapest(
    costs: IntArray, rows: list[IntArray], deadline: float
) -> tuple[Mask | None, int | None]:
    """Return the best columns found and, unless they are optimal, a lower bound.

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
        is_chosen, bound = cheapest_columns(scaled, lower, upper, rows, deadline)
        if bound is not None:
            safe = Fraction(max(bound - _BOUND_TOLERANCE * (1 + bound), 0)) * unit
            found = [x for x in (best, is_chosen) if x is not None]
            best = min(found, key=lambda x: costs[x].sum(), default=None)
            return best, costs[lower].sum() + math.ceil(safe)

        best = cast(Mask, is_chosen)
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


def _without_spares(is_chosen: Mask, rows: list[IntArray]) -> Mask:
    """Drop the nodes that HiGHS chose only because they cost nothing."""
    hits = [set(row[is_chosen[row]].tolist()) for row in rows]
    hits_of: dict[int, list[set[int]]] = {}
    for hit in hits:
        for column in hit:
            hits_of.setdefault(column, []).append(hit)
    for column, its_hits in hits_of.items():
        if all(len(hit) > 1 for hit in its_hits):
            is_chosen[column] = False
            for hit in its_hits:
                hit.remove(column)
    return is_chosen
