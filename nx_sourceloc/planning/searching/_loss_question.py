"""The question of the least load that is lost within a budget.

Every choice within the budget is a plan. The known rows say at least how much it loses
in each *state*: the intact network, or a failure. A check gives the true amounts, and a
row for each state in which the known ones said too little.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray, holding
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import NO_LIMIT, Clock, OutOfTime
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.checking._losses import Losses
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.covering._loss_model import LossModel
from nx_sourceloc.planning.covering._loss_rows import LossRows
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.searching._search import Checked, Question, Report, Search


def least_loss(
    question: "LossQuestion", clock: Clock, report: Report
) -> tuple[Checked, int]:
    """Search for the plan that loses least. Return it with a bound."""
    question.begin_with_a_quick_plan(clock)
    best, bound = Search(question, clock, report).run()
    return question.tidied(best, clock.with_overtime()), bound


class LossQuestion(Question):
    """The objective is the loss: the load lost in each state, times its likelihood.

    Attributes
    ----------
    lost_today
        The load lost in each state without any purchase.
    """

    def __init__(
        self,
        requirements: Requirements,
        make_oracle: OracleMaker,
        options: Options,
        budget: int,
        failures: Sequence[Failure | None],
        likelihoods: IntArray,
    ) -> None:
        """``failures`` go by state, with None where nothing of the network is lost."""
        # A row counts each size from today's capacity, so all sizes are rivals.
        self._options = replace(
            options,
            undecided=options.undecided & (options.costs <= budget),
            lots=requirements.upgrades.lots if requirements.upgrades else None,
        )
        self._budget = budget
        self._losses = Losses(requirements, make_oracle, self._options, failures)
        all_load = self._losses.most
        largest = all_load * len(options) * int(likelihoods.sum()) + all_load
        self._likelihoods = holding(likelihoods, largest)
        self._rows: list[tuple[int, Row]] = []
        """Each known row with its state."""
        self._model: LossModel | None = None

        nothing = np.zeros_like(self._likelihoods)
        self.lost_today = self._lost_by_state(
            options.fixed, at_least=nothing, at_most=nothing + all_load
        )
        self.loss_today = int((self._likelihoods * self.lost_today).sum())
        self.trivial = Checked(options.fixed, self.loss_today)

    def begin_with_a_quick_plan(self, clock: Clock) -> None:
        """Buy the most gain for the cost. No time limit stops the first try.

        A purchase may gain nothing without another, which only its check brings out.
        """
        deadline = NO_LIMIT
        with suppress(OutOfTime):
            while self.trivial.objective == self.loss_today:
                model = self._known()
                greed = model.local_search(self._options.fixed)
                greed.run(0, clock.share(schedule.SETUP_SHARE))
                choice = model.choice(greed.best())
                if not len(choice):
                    return
                plan = self._checked(choice, deadline)
                if plan.objective < self.loss_today:
                    self.trivial = plan
                if self._known() is model:  # The check has taught nothing.
                    return
                deadline = clock.with_overtime()

    def collect_rows(self, clock: Clock) -> bool:
        return True

    def model(self, best: Checked, clock: Clock, *, for_a_bound: bool) -> LossModel:
        return self._known()

    def check(self, choice: IntArray, bound: int, clock: Clock) -> Checked:
        return self._checked(choice, clock.with_overtime())

    def tidied(self, plan: Checked, deadline: Clock) -> Checked:
        """Drop each purchase that gains nothing, as far as there is time.

        If the rows give a plan's true loss and a higher one without a purchase, then
        that purchase is needed. So only what they can do without takes a check.
        """
        with suppress(OutOfTime):
            while True:
                model = self._known()
                columns = plan.chosen[model.options]
                choice = model.choice(columns)
                is_known = model.objective(columns) == plan.objective
                if is_known and len(choice) == columns.sum():
                    break
                smaller = self._checked(choice, deadline)
                is_smaller = (smaller.chosen != plan.chosen).any()
                if is_smaller and smaller.objective == plan.objective:
                    plan = smaller
                elif self._known() is model:  # The check has taught nothing.
                    break
        return plan

    def _checked(self, choice: IntArray, deadline: Clock) -> Checked:
        deadline.stop_if_late()
        chosen = self._options.fixed | self._options.mask(choice)
        model = self._known()
        lacks = model.rows.lacks(chosen[model.options])
        # No purchase does harm, so no state loses more than today.
        lost = self._lost_by_state(
            chosen,
            at_least=model.rows.lost_by_state(lacks),
            at_most=np.where(self._likelihoods > 0, self.lost_today, 0),
            deadline=deadline,
        )
        return Checked(chosen, int((self._likelihoods * lost).sum()))

    def _lost_by_state(
        self,
        chosen: Mask,
        *,
        at_least: IntArray,
        at_most: IntArray,
        deadline: Clock = NO_LIMIT,
    ) -> IntArray:
        """Try the states in which the two limits differ, and learn what is new."""
        lost = self._losses.by_state(chosen, at_least, at_most, deadline)
        is_news = (lost > np.maximum(at_least, lost[0])) & (self._likelihoods > 0)
        is_news[0] = lost[0] > at_least[0] and self._likelihoods.any()
        room = schedule.NEW_LOSS_ENTRIES
        for state in np.flatnonzero(is_news).tolist():
            if room > 0:
                deadline.stop_if_late()
                room -= self._learn(state)
        return lost

    def _learn(self, state: int) -> int:
        """Keep the row of a state. Return its number of entries."""
        row = self._losses.row(state)
        self._rows.append((state, row))
        self._model = None
        return len(row.members)

    def _known(self) -> LossModel:
        """Return the model of all known rows, on the options that are in them."""
        if self._model is not None:
            return self._model
        dtype = self._likelihoods.dtype
        rows = [row for _, row in self._rows]
        numbers = np.arange(len(rows)).repeat([len(row.members) for row in rows])
        members = np.concatenate([np.arange(0), *(row.members for row in rows)])
        gains = np.concatenate([np.zeros(0, dtype), *(row.weights for row in rows)])
        is_open = self._options.undecided[members]
        options, columns = np.unique(members[is_open], return_inverse=True)
        loss_rows = LossRows(
            width=len(options),
            likelihoods=self._likelihoods,
            states=np.array([state for state, _ in self._rows], np.intp),
            gaps=np.array([row.least for row in rows], dtype),
            rows=numbers[is_open],
            columns=columns,
            gains=gains[is_open].astype(dtype),
        )
        shape = len(rows), len(options)
        self._model = LossModel(
            Matrix.of_entries(shape, loss_rows.rows, columns),
            options,
            self._options.costs[options],
            rows=loss_rows,
            offer=self._options,
            budget=self._budget,
        )
        return self._model
