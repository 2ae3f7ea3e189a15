"""What the Steiner relaxation tells the search for the least loss within a budget.

Let each customer do without, for a *rate* r times its value. If the ascent then gives
the bound A, every choice has cost + r * (value without a path) >= A. So one within the
budget leaves at least (A - budget) / r without a path, in every scenario.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.steiner._ascent import Ascent, Dual
from nx_sourceloc.planning.steiner._cheapest import one_size_each, time_to_grow
from nx_sourceloc.planning.steiner._graph import RootedGraph
from nx_sourceloc.planning.steiner._tree import Sized, Tree

# These affect only how good the tree and the bound are (street_budgets).
_ASCENTS = 12
_PRUNINGS = 8
"""So many rates are tried for the bound, and for fitting a tree to the budget."""
_TREES = 4
"""So many of the best ascents get a tree."""


class AffordableTree(NamedTuple):
    choice: IntArray
    least_lost: int
    """Every choice within the budget leaves at least this value without a path."""


def affordable_tree(
    graph: RootedGraph, values: IntArray, budget: int, clock: Clock
) -> AffordableTree:
    """``values`` go by node, and say what one unit of its load is worth."""
    worth = {v: graph.loads.item(v) * values.item(v) for v in graph.customers.tolist()}
    rates = _Rates(graph, worth, budget)
    choices = [rates.fitted(Tree(graph, time_to_grow(clock)))]
    least_lost, duals = rates.ascents(graph.costs, clock.share(schedule.SETUP_SHARE))
    if not np.array_equal(graph.tree_costs, graph.costs):
        _, duals = rates.ascents(graph.tree_costs, clock.share(schedule.SETUP_SHARE))
    for_trees = clock.share(schedule.SETUP_SHARE)
    for dual in duals[:_TREES]:
        if dual.is_paid is not None and not for_trees.is_late():
            choices.append(rates.fitted(Tree(graph, for_trees, dual.is_paid)))
    best = min(choices, key=lambda sized: sum(worth[v] for v in sized.left_out))
    return AffordableTree(best.options, least_lost)


class _Rates:
    """Searches for a rate by its *level*, which is its logarithm to the base 2."""

    def __init__(self, graph: RootedGraph, worth: dict[int, int], budget: int) -> None:
        self._graph = graph
        self._worth = worth
        self._budget = budget
        # At the lowest rate all penalties together fit the budget. At the highest, any
        # one of them exceeds it.
        money = math.log2(max(budget, 1) * graph.parts)
        self._lowest = money - math.log2(sum(worth.values()) or 1)
        self._highest = (
            money - math.log2(min(filter(None, worth.values()), default=1)) + 1
        )

    def ascents(self, costs: IntArray, clock: Clock) -> tuple[int, list[Dual]]:
        """Return the best bound on the value lost, and the ascents, the best first."""
        ascent = Ascent(self._graph, costs)
        money = self._budget * self._graph.parts
        duals: dict[float, Dual] = {}

        @cache
        def least_lost(level: float) -> Fraction:
            duals[level] = ascent.run(self._worth, clock, rate=_rate(level))
            return (duals[level].bound - money) / _rate(level)

        _seek_the_peak(least_lost, self._lowest, self._highest, clock)
        levels = sorted(duals, key=least_lost, reverse=True)
        return max(math.ceil(least_lost(levels[0])), 0), [duals[x] for x in levels]

    def fitted(self, tree: Tree) -> Sized:
        """Prune a tree at the highest rate at which it fits the budget, and fill up."""
        best = Sized(np.arange(0), list(self._worth))
        too_dear = tree.sized(self._worth, _rate(self._highest))
        if affordable := self._affordable(too_dear):
            return affordable
        low = self._lowest
        high = self._highest
        for _ in range(_PRUNINGS):
            level = (low + high) / 2
            sized = tree.sized(self._worth, _rate(level))
            if affordable := self._affordable(sized):
                best = affordable
                low = level
            else:
                too_dear = sized
                high = level

        # A whole branch, or many equal ones, can pay from the same rate on.
        in_doubt = set(best.left_out).difference(too_dear.left_out)
        waiting = [v for v in tree.nodes.tolist() if v in in_doubt]
        while waiting:
            half = (len(waiting) + 1) // 2
            left_out = set(best.left_out).difference(waiting[:half])
            if affordable := self._affordable(tree.sized(dict.fromkeys(left_out, 0))):
                best = affordable
                waiting = waiting[half:]
            else:
                waiting = waiting[: half - 1]
        return best

    def _affordable(self, sized: Sized) -> Sized | None:
        options = self._graph.options
        choice = one_size_each(options, sized.options)
        fits = options.cost(choice) <= self._budget
        return sized._replace(options=choice) if fits else None


def _rate(level: float) -> Fraction:
    """Return about 2 to this power, which may be too large for a float."""
    whole = math.floor(level)
    return Fraction(round(2 ** (level - whole + 16))) * Fraction(2) ** (whole - 16)


def _seek_the_peak(
    height: Callable[[float], Fraction], low: float, high: float, clock: Clock
) -> None:
    """Try points ever nearer to the peak of a function, by golden sections."""
    golden = (math.sqrt(5) - 1) / 2
    left = high - golden * (high - low)
    right = low + golden * (high - low)
    for _ in range(_ASCENTS - 1):
        if height(left) < height(right):
            low, left = left, right
            right = low + golden * (high - low)
        else:
            high, right = right, left
            left = high - golden * (high - low)
        if clock.is_late():
            return
