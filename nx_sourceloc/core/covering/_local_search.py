"""Running the compiled local search on a model, in slices that can be interrupted."""

import numpy as np

from nx_sourceloc.core._clock import Clock
from nx_sourceloc.core.covering._compiled import compiled
from nx_sourceloc.core.covering._reduction import Model
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

SLICE = 1 << 21
"""Entries to read between two looks at the clock: a few milliseconds."""


def coarse(costs: IntArray) -> IntArray:
    """Return positive int64 costs in about the same proportions, for heuristics."""
    unit = int(costs.max(initial=0)) // 2**30 + 1
    return np.asarray(-(-costs // unit), np.int64)


class LocalSearch:
    @staticmethod
    def is_available() -> bool:
        return bool(compiled("_row_weighting"))

    def __init__(self, model: Model, start: Mask) -> None:
        """``start`` marks the nodes to begin with."""
        self.model = model
        kernel = compiled("_row_weighting").RowWeighting
        self._kernel = kernel(model.matrix, coarse(model.costs), start[model.nodes])

    def run(self, work: int, clock: Clock) -> None:
        while work > 0 and not clock.is_late():
            self._kernel.run(min(work, SLICE))
            work -= SLICE

    def best(self) -> IntArray:
        """Return the columns of the best cover so far."""
        return np.asarray(self._kernel.best_columns())

    def cost(self) -> int:
        return self.model.forced_cost + int(self.model.costs[self.best()].sum())
