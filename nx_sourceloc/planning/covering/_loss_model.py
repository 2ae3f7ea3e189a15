"""Losing the least load within a budget, on explicit rows and columns."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.covering._highs import Run
from nx_sourceloc.planning.covering._knapsack import Knapsack
from nx_sourceloc.planning.covering._loss_program import IntactFlow, LossProgram
from nx_sourceloc.planning.covering._loss_rows import LossRows
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.covering._program import Outcome


@dataclass(frozen=True)
class LossModel(Model):
    """The objective is the loss."""

    rows: LossRows
    offer: Options
    """All options, for their rivals."""
    budget: int
    best: Mask
    best_loss: int
    """The options of the best plan so far, and what it loses."""
    flow: IntactFlow | None = None
    """Only HiGHS uses these flow variables. The other methods look at the rows."""

    @property
    def height(self) -> int:
        return len(self.rows.gaps)

    @property
    def entries(self) -> int:
        return len(self.rows.gains)

    @property
    def is_empty(self) -> bool:
        return not self.entries

    @property
    def has_flow(self) -> bool:
        return self.flow is not None

    @cached_property
    def knapsack(self) -> Knapsack:
        return Knapsack(self.costs, self.budget)

    @property
    def least_objective(self) -> int:
        return self.rows.loss(np.ones(self.rows.width, bool))

    def tolerance(self, objective: int) -> int:
        return self._program.tolerance(objective)

    def rough_gap(self, bound: int) -> float:
        return schedule.SHARE_OF_THE_GAP * (1 - bound / self.best_loss)

    def at_most(self, columns: Mask) -> float:
        return math.inf if self.flow else self.objective(columns)

    def choice(self, columns: Mask) -> IntArray:
        # The flow may use a purchase that gains nothing by the rows, so all must stay.
        if self.flow:
            return self.options[columns]
        dearest_first = np.argsort(-self.costs, kind="stable")
        return self.options[self.rows.without_spares(columns, dearest_first)]

    def objective(self, columns: Mask) -> int:
        return self.rows.loss(columns)

    def local_search(self, start: Mask, clock: Clock) -> "Greed | None":
        """The greedy search sees only rows, so it is skipped once there is a flow."""
        return None if self.flow else Greed(self, start[self.options])

    def bound(self, known_objective: int, clock: Clock) -> tuple[int, Mask]:
        """At fixed prices the problem is a knapsack."""
        rows = self.rows
        prices = rows.prices(rows.gaps)
        earned, _, factor = self.knapsack.most_earned(rows.earnings(rows.gaps, prices))
        bound = int((prices * rows.gaps).sum()) - earned // factor
        return bound, np.ones(rows.width, bool)

    def solve(self, run: Run) -> Outcome:
        if run.start is None:
            run = run._replace(start=self.best[self.options])
        return self._program.solve(run)

    @cached_property
    def _program(self) -> LossProgram:
        paid = np.flatnonzero(self.costs)
        budget = min(self.budget, int(self.costs.sum()))
        side_rows = [Row(paid, -self.costs[paid], -budget)]
        side_rows += self.offer.rival_rows(self.options)
        return LossProgram(self.rows, self.flow, side_rows, self.best_loss)


class Greed:
    """Spends what is left of the budget on the most gain for the cost."""

    goes_on = False

    def __init__(self, model: LossModel, start: Mask) -> None:
        self._model = model
        self._is_chosen = start.copy()
        self._left = model.budget - int(model.costs[start].sum())
        # A column without rivals is a lot by itself.
        lots = model.offer.lots
        own_lots = -1 - np.arange(len(start))
        self._lots = own_lots if lots is None else lots[model.options]
        self._lots = np.where(self._lots < 0, own_lots, self._lots)
        self._taken_lots = set(self._lots[start].tolist())

    def run(self, work: int, clock: Clock) -> bool:
        overtime = clock.with_overtime()
        while self._buy_some(is_hurried=clock.is_late()) and not overtime.is_late():
            pass
        return True

    def best(self) -> Mask:
        return self._is_chosen

    def _buy_some(self, is_hurried: bool) -> bool:
        """Buy until a purchase has changed what the next one earns. Return if any.

        In a hurry it goes on, and skips only what has lost half of its earnings. So one
        pass buys many columns even if they all share a row.
        """
        model = self._model
        rows = model.rows.quick
        lacks = rows.lacks(self._is_chosen)
        prices = rows.prices(lacks)
        earnings = rows.earnings(lacks, prices)
        earnings[self._is_chosen | (model.costs > self._left)] = 0
        is_changed = np.zeros(len(lacks), bool)
        for column in model.knapsack.by_rate(earnings).tolist():
            cost = int(model.costs.item(column))
            if cost > self._left or self._lots.item(column) in self._taken_lots:
                continue
            entries = rows.entries_of(column)
            own_rows = rows.rows[entries]
            if is_changed[own_rows].any():
                if not is_hurried:
                    break
                gains = np.minimum(rows.gains[entries], np.maximum(lacks[own_rows], 0))
                if (prices[own_rows] * gains).sum() < earnings[column] / 2:
                    continue
            lacks[own_rows] -= rows.gains[entries]
            is_changed[own_rows[prices[own_rows] > 0]] = True
            self._is_chosen[column] = True
            self._taken_lots.add(self._lots.item(column))
            self._left -= cost
        return bool(is_changed.any())
