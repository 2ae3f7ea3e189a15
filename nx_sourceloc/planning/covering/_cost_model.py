"""Meeting all rows at the least cost."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from nx_sourceloc._preload import compiled
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.covering._highs import RealRows, Run
from nx_sourceloc.planning.covering._lagrange import lower_bound
from nx_sourceloc.planning.covering._local_search import SLICE, LocalSearch, coarse
from nx_sourceloc.planning.covering._model import MatrixModel
from nx_sourceloc.planning.covering._program import Outcome, Program
from nx_sourceloc.planning.covering._reduction import (
    undominated,
    useful_columns,
    without_wider_rows,
)

_LEAST_GAIN = 0.01
"""A model is shrunk again while that removes this share of its entries (distances)."""


@dataclass(frozen=True)
class CostModel(MatrixModel):
    """The objective is the cost. A choice must meet all rows."""

    forced: IntArray = field(default_factory=lambda: np.arange(0))
    """Options that every choice has besides its columns."""
    forced_cost: int = 0

    @property
    def least_objective(self) -> int:
        return self.forced_cost

    def choice(self, columns: Mask) -> IntArray:
        return np.append(self.forced, self.options[columns])

    def objective(self, columns: Mask) -> int:
        return self.forced_cost + int(self.costs[columns].sum())

    def local_search(self, start: Mask, clock: Clock) -> LocalSearch | None:
        module = compiled("_row_weighting")
        if not module or self._takes_long_to_begin():
            return None
        kernel = module.RowWeighting(
            self.matrix, coarse(self.costs), start[self.options], clock
        )
        return LocalSearch(kernel, self.matrix.width)

    def _takes_long_to_begin(self) -> bool:
        """Each column of a search's first choice reads its weighted rows in full."""
        matrix = self.matrix
        row_weights = matrix.row_sums(np.ones(matrix.width, np.int64))
        columns_needed = matrix.sizes * (matrix.least / np.maximum(row_weights, 1))
        reads = columns_needed * matrix.sizes
        return bool(reads.sum() > schedule.FIRST_READS * matrix.entries + SLICE)

    def bound(self, known_objective: int, clock: Clock) -> tuple[int, Mask]:
        known_cost = known_objective - self.forced_cost
        bound = lower_bound(self.matrix, self.costs, known_cost, clock)
        return self.forced_cost + bound.value, bound.may_beat(known_cost)

    def solve(self, run: Run) -> Outcome:
        is_chosen, bound = Program(self.matrix).minimize(self.costs, run)
        return Outcome(is_chosen, self.forced_cost + bound)

    def reduced(self, usable: Mask, clock: Clock) -> Self:
        """Return a smaller model with the same optimum on the ``usable`` columns.

        Striking rows makes more columns needless, and the other way round.
        """
        model = self.only_columns(
            usable & useful_columns(self.matrix, self.costs, usable)
        )
        while model.matrix.height and not clock.is_late():
            before = model.entries
            model = replace(model, matrix=without_wider_rows(model.matrix, clock))
            model = model.only_columns(undominated(model.matrix, model.costs, clock))
            model = model._without_forced()
            if model.entries >= (1 - _LEAST_GAIN) * before:
                break
        return model

    def _without_forced(self) -> Self:
        """Take out each row with just one column, if that is in no other row."""
        matrix = self.matrix
        rows = np.flatnonzero(matrix.sizes == 1)
        columns = matrix.members[matrix.starts[rows]]
        is_alone = matrix.transposed.sizes[columns] == 1
        is_met = np.zeros(matrix.height, bool)
        is_met[rows[is_alone]] = True
        is_forced = np.zeros(matrix.width, bool)
        is_forced[columns[is_alone]] = True
        return replace(
            self,
            matrix=matrix.only_rows(~is_met),
            forced=self.choice(is_forced),
            forced_cost=self.objective(is_forced),
        ).only_columns(~is_forced)


@dataclass(frozen=True)
class MixedModel(CostModel):
    """A cost model with real variables or rivals too, which only HiGHS can see.

    It must keep all its columns, since the rows alone do not show which are needless.
    """

    real: RealRows | None = None
    rival_rows: Sequence[Row] = ()

    @property
    def is_small(self) -> bool:
        return False

    @property
    def has_flow(self) -> bool:
        return self.real is not None

    def local_search(self, start: Mask, clock: Clock) -> None:
        return None

    def solve(self, run: Run) -> Outcome:
        return Program(self.matrix, self.rival_rows, self.real).minimize(
            self.costs, run
        )
