"""The question of the least load that is lost within a budget.

Every choice within the budget is a plan. The known rows say at least how much it loses
in each *state*: the intact network, or a failure. A check gives the true amounts, and a
row for each state in which the known ones said too little. This is Benders'
decomposition, with a cut for each scenario.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray, holding
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import NO_LIMIT, Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.checking._losses import Losses
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.covering._loss_model import LossModel
from nx_sourceloc.planning.covering._loss_rows import LossRows
from nx_sourceloc.planning.searching._search import (
    Checked,
    Promise,
    Question,
    Report,
    Search,
    Start,
)


def least_loss(
    question: "LossQuestion", clock: Clock, report: Report
) -> tuple[Checked, int]:
    """Search for the plan that loses least. Return it with a bound."""
    today = question.today
    best, bound = Search(question, Start(today), clock, report).run()
    return best if best.objective < today.objective else today, bound


class LossQuestion(Question):
    """The objective is the loss: the load lost in each state, times its likelihood.

    Attributes
    ----------
    today, lost_today
        The plan without any purchase, and the load that it loses in each state.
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
        self.today = self._plan(options.fixed, self.lost_today)
        self._has_checked = False

    def collect_rows(self, clock: Clock) -> bool:
        return True

    def model(self, best: Checked, clock: Clock, *, for_a_bound: bool) -> LossModel:
        return self._known()

    def plain_choice(self, clock: Clock) -> IntArray:
        """Return what gains most for its cost."""
        model = self._known()
        greed = model.local_search(self._options.fixed)
        greed.run(0, clock)
        return model.choice(greed.best())

    def leaner(self, plan: Checked) -> Promise | None:
        """Return what the rows cannot do without.

        If they give a plan's true loss and a higher one without a purchase, then that
        purchase is needed.
        """
        model = self._known()
        columns = plan.chosen[model.options]
        promise = Promise(model.choice(columns), model.objective(columns))
        is_lean = len(promise.choice) == columns.sum()
        return None if is_lean and promise.objective == plan.objective else promise

    def check(self, choice: IntArray, bound: int, clock: Clock) -> Checked:
        """No time limit stops the first check, so that there is a plan to return."""
        deadline = clock.with_overtime() if self._has_checked else NO_LIMIT
        self._has_checked = True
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
        return self._plan(chosen, lost)

    def _plan(self, chosen: Mask, lost: IntArray) -> Checked:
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
        self._model = LossModel(
            options,
            self._options.costs[options],
            rows=loss_rows,
            offer=self._options,
            budget=self._budget,
        )
        return self._model
