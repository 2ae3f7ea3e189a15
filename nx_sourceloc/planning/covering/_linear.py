"""A linear program that gains and loses rows, and an exact bound from its duals."""

from collections.abc import Mapping

import numpy as np

from nx_sourceloc.cuts._integers import Floats, IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._background import Meanwhile, run_in_background
from nx_sourceloc.planning.covering._highs import LARGEST_COST, add_rows, quiet_highs
from nx_sourceloc.planning.covering._lagrange import exact_bound
from nx_sourceloc.planning.covering._matrix import Matrix


class LinearProgram:
    """Each column is a fraction from 0 to 1. HiGHS goes on from its last basis.

    Attributes
    ----------
    fractions
        By column, in the last solution.
    """

    def __init__(self, costs: IntArray) -> None:
        width = len(costs)
        self._costs = costs
        self.matrix = Matrix.of_rows(width, [])
        self.fractions = np.zeros(width)
        self._prices: Floats = np.zeros(0)
        self._fixed: dict[int, bool] = {}
        self._highs = quiet_highs()
        self._highs.setOptionValue("presolve", "off")
        self._highs.addVars(width, np.zeros(width), np.ones(width))
        shares = (costs / max(int(costs.max()), 1)).astype(float)
        columns = np.arange(width, dtype=np.int32)
        self._highs.changeColsCost(width, columns, LARGEST_COST * shares)

    def add_rows(self, rows: Matrix) -> None:
        add_rows(self._highs, rows)
        self.matrix = Matrix.stacked([self.matrix, rows])

    def drop_rows(self, is_dropped: Mask) -> None:
        rows = np.flatnonzero(is_dropped).astype(np.int32)
        self._highs.deleteRows(len(rows), rows)
        self.matrix = self.matrix.only_rows(~is_dropped)

    def fix(self, fixed: Mapping[int, bool]) -> None:
        """Hold some columns at 0 or 1, and free all others."""
        columns = sorted(self._fixed.keys() | fixed.keys())
        lower = np.array([fixed.get(column, 0) for column in columns], float)
        upper = np.array([fixed.get(column, 1) for column in columns], float)
        self._highs.changeColsBounds(
            len(columns), np.array(columns, np.int32), lower, upper
        )
        self._fixed = dict(fixed)

    def solve(self, clock: Clock, meanwhile: Meanwhile | None) -> bool:
        """Return whether it is solved. If not, HiGHS may still run, so leave it be."""
        from highspy import HighsModelStatus

        highs = self._highs
        if not run_in_background(highs, clock, meanwhile, schedule.LONG_SOLVE_SECONDS):
            return False
        if highs.getModelStatus() != HighsModelStatus.kOptimal:
            return False
        solution = highs.getSolution()
        self.fractions = np.clip(solution.col_value, 0, 1)
        self._prices = np.maximum(solution.row_dual, 0) / LARGEST_COST
        return True

    def bound(self) -> int:
        """Return a bound on the cost of all whole solutions with the fixed columns."""
        bound = exact_bound(self.matrix, self._costs, self._prices)
        # That bound lets each column be what suits its reduced cost. These cannot.
        total = bound.total
        for column, is_taken in self._fixed.items():
            reduced = bound.reduced_costs.item(column)
            total += reduced * is_taken - min(reduced, 0)
        return bound._replace(total=total).value

    def slack_rows(self) -> Mask:
        """Mark the rows that the last solution more than meets."""
        return np.asarray(
            self.matrix.row_sums(self.fractions) > self.matrix.least + 1e-6
        )
