"""Running the compiled local searches, in slices that can be interrupted."""

from typing import Any

import numpy as np

from nx_sourceloc.core._clock import Clock
from nx_sourceloc.core.covering._budget_model import BudgetModel
from nx_sourceloc.core.covering._compiled import compiled
from nx_sourceloc.core.covering._reduction import Model
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

SLICE = 1 << 21
"""Entries to read between two looks at the clock: a few milliseconds."""
FIRST_READS = 300
"""How often a search reads each entry before its first choice is checked."""


def _unit(values: IntArray, largest: int) -> int:
    """Return what to divide by, so that no value exceeds ``largest``."""
    return int(values.max(initial=0)) // largest + 1


def _coarse(values: IntArray, unit: int) -> IntArray:
    return np.asarray(-(-values // unit), np.int64)


class _Search:
    """A heuristic works on rounded numbers. What it reports is exact."""

    model: Model | BudgetModel
    _module: str
    _kernel: Any

    @classmethod
    def is_available(cls) -> bool:
        return bool(compiled(cls._module))

    def run(self, work: int, clock: Clock) -> None:
        while work > 0 and not clock.is_late():
            self._kernel.run(min(work, SLICE))
            work -= SLICE

    def best(self) -> IntArray:
        """Return the columns of the best choice so far."""
        return np.asarray(self._kernel.best_columns())

    def best_mask(self) -> Mask:
        is_chosen = np.zeros(self.model.matrix.width, bool)
        is_chosen[self.best()] = True
        return is_chosen


class LocalSearch(_Search):
    model: Model
    _module = "_row_weighting"

    def __init__(self, model: Model, start: Mask) -> None:
        """``start`` marks the nodes to begin with."""
        self.model, kernel = model, compiled(self._module).RowWeighting
        costs = _coarse(model.costs, _unit(model.costs, 2**30))
        self._kernel = kernel(model.matrix, costs, start[model.nodes])

    def cost(self) -> int:
        return self.model.forced_cost + int(self.model.costs[self.best()].sum())


class SwapSearch(_Search):
    model: BudgetModel
    _module = "_annealing"

    def __init__(self, model: BudgetModel, start: Mask) -> None:
        """``start`` marks the nodes to begin with."""
        self.model, kernel = model, compiled(self._module).Annealing
        values = _coarse(model.values, _unit(model.values, 2**30))
        unit = model.budget // 2**60 + 1
        costs, budget = _coarse(model.costs, unit), model.budget // unit
        self._kernel = kernel(model, values, costs, budget, start[model.nodes])

    def value(self) -> int:
        return self.model.value(self.best())
