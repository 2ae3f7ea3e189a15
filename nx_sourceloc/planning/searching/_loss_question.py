"""The question of the least load that is lost within a budget.

Every choice within the budget is a plan. The known rows say at least how much it loses
in each *scenario*: the intact network, or a failure. A check gives the true amounts,
and a row for each scenario in which the known ones said too little. This is Benders'
decomposition in its multi-cut form.

Where even the intact network is short, each of its rows rules out only a few choices.
That one scenario then gets flow variables, as in the textbook model.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray, ceil_div, holding
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import NO_LIMIT, Clock
from nx_sourceloc.planning._ending import Ending
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.checking._losses import Losses
from nx_sourceloc.planning.checking._outputs import delivered_outputs
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.covering._loss_model import Greed, LossModel
from nx_sourceloc.planning.covering._loss_program import PRECISION, IntactFlow
from nx_sourceloc.planning.covering._loss_rows import LossRows
from nx_sourceloc.planning.repairing._useless import without_useless
from nx_sourceloc.planning.routing._loss_moves import LossMoves
from nx_sourceloc.planning.routing._moves import Moves
from nx_sourceloc.planning.searching._load_flow import lost_load_flow
from nx_sourceloc.planning.searching._question import (
    Question,
    ScoredPlan,
    Start,
)
from nx_sourceloc.planning.searching._search import Result, Search
from nx_sourceloc.planning.searching._standing import Report
from nx_sourceloc.planning.steiner._budget import affordable_tree
from nx_sourceloc.planning.steiner._graph import rooted_for_a_budget


def least_loss(
    question: "LossQuestion", clock: Clock, gap: Fraction, report: Report
) -> Result:
    """Search for the plan that loses least."""
    start = question.start(clock)
    best, bound, ending = Search(question, start, clock, report, gap).run()
    if 0 < best.objective - bound <= best.objective // PRECISION:
        ending = Ending.WITHIN_TOLERANCE
    return Result(best, bound, ending)


class LossQuestion(Question):
    """The objective is the loss: the value lost in each scenario, times its likelihood.

    Attributes
    ----------
    today, lost_today
        The plan without any purchase, and the value that it loses in each scenario.
    """

    def __init__(
        self,
        requirements: Requirements,
        make_oracle: OracleMaker,
        options: Options,
        budget: int,
        failures: Sequence[Failure | None],
        likelihoods: IntArray,
        values: IntArray,
    ) -> None:
        """``failures`` and ``likelihoods`` go by scenario, and ``values`` by node."""
        # A row counts each size from today's capacity, so all sizes are rivals.
        self._options = replace(
            options,
            undecided=options.undecided & (options.costs <= budget),
            lots=requirements.upgrades.lots if requirements.upgrades else None,
        )
        self._requirements = requirements
        self._make_oracle = make_oracle
        self._budget = budget
        self._losses = Losses(requirements, make_oracle, failures, values)
        self._values = values
        most = self._losses.most
        largest = (most + 1) * (len(options) * int(likelihoods.sum()) + 1)
        self._likelihoods = holding(likelihoods, largest)
        self._rows: list[tuple[int, Row]] = []
        """Each known row with its scenario."""
        self._known: tuple[IntArray, LossRows] | None = None
        """The same as one table, with the option of each of its columns."""
        self._flow: IntactFlow | None = None
        self._has_checked = False
        self._failures = failures

        nothing = np.zeros_like(self._likelihoods)
        self.lost_today = self._losses.by_scenario(
            options.fixed, nothing, nothing + most
        )
        self.today = self._plan(options.fixed, self.lost_today)

    def start(self, clock: Clock) -> Start:
        """Learn the rows of today, and return what is known before a search."""
        if not self._options.undecided.any():
            return Start(self.today, bound=self.today.objective)
        nothing = np.zeros_like(self.lost_today)
        for_rows = clock.with_overtime().share(schedule.FIRST_ROWS_SHARE)
        self._learn_the_costliest(
            self.lost_today, nothing, self.today.objective, for_rows
        )
        if not (self._requirements.upgrades and self.today.objective):
            return Start(self.today)
        graph = rooted_for_a_budget(self._requirements, self._options)
        if not graph.lacks_paths():
            return Start(self.today)
        choice, least_lost = affordable_tree(graph, self._values, self._budget, clock)
        step = self._losses.step
        bound = ceil_div(least_lost, step) * step * int(self._likelihoods.sum())
        return Start(self.today, bound, choice if len(choice) else None)

    @property
    def rows_learnt(self) -> int:
        return len(self._rows)

    def collect_rows(self, clock: Clock) -> bool:
        return True

    def model(self, best: ScoredPlan, clock: Clock, *, for_a_bound: bool) -> LossModel:
        intact_rows = sum(scenario == 0 for scenario, _ in self._rows)
        has_stalled = intact_rows > schedule.INTACT_ROWS_BEFORE_A_FLOW
        if not self.may_use_a_flow:
            self._flow = None
        elif has_stalled and self._flow is None:
            self._flow = self._intact_flow(clock.share(schedule.SETUP_SHARE))
            self._known = None
        return replace(self._of_the_rows(best), flow=self._flow)

    @property
    def has_routes(self) -> bool:
        may_help = self._requirements.has_bare_nodes or self._flow is not None
        return may_help and self._requirements.upgrades is not None

    def route_moves(self) -> Moves:
        return LossMoves(
            self._requirements,
            self._make_oracle,
            self._options,
            self._budget,
            self._failures,
            self._likelihoods,
            self._values,
        )

    def plain_choice(self, clock: Clock) -> IntArray:
        """Return what gains most for its cost."""
        model = self._of_the_rows(self.today)
        greed = Greed(model, np.zeros(len(model.options), bool))
        greed.run(0, clock)
        return model.choice(greed.best())

    def without_spares(self, plan: ScoredPlan, deadline: Clock) -> ScoredPlan:
        """The rows show that most purchases are needed. The others are tried."""
        if plan.objective == self.today.objective:
            return self.today
        options, rows = self._table()
        columns = plan.chosen[options]
        lost = rows.lost_by_scenario(rows.lacks(columns))
        if rows.loss(columns) < plan.objective:
            lost = self._lost(plan.chosen, lost, deadline)
        is_suspect = plan.chosen & self._options.undecided
        is_suspect[options[rows.needed_columns(columns, lost)]] = False
        if not is_suspect.any():
            return plan
        suspects = np.flatnonzero(is_suspect)
        suspects = suspects[np.argsort(-self._options.costs[suspects], kind="stable")]
        scenarios = np.flatnonzero(self._likelihoods).tolist()
        counted = [(self._failures[x], lost.item(x)) for x in scenarios]
        chosen = without_useless(self._losses, plan.chosen, suspects, counted, deadline)
        return plan._replace(chosen=chosen)

    def check(
        self, choice: IntArray, bound: int, clock: Clock, deadline: Clock
    ) -> ScoredPlan:
        """No time limit stops the first check, so that there is a plan to return."""
        if not self._options.undecided.any():
            return self.today
        deadline = deadline if self._has_checked else NO_LIMIT
        self._has_checked = True
        deadline.stop_if_late()
        chosen = self._options.fixed | self._options.mask(choice)
        options, rows = self._table()
        known = rows.lost_by_scenario(rows.lacks(chosen[options]))
        lost = self._lost(chosen, known, deadline)
        plan = self._plan(chosen, lost)
        self._learn_the_costliest(lost, known, plan.objective - bound, clock)
        return plan

    def _lost(self, chosen: Mask, known: IntArray, deadline: Clock) -> IntArray:
        """Return what each scenario loses, which is at least what is ``known``."""
        # No purchase does harm, so no scenario loses more than today.
        at_most = np.where(self._likelihoods > 0, self.lost_today, 0)
        return self._losses.by_scenario(chosen, known, at_most, deadline)

    def _plan(self, chosen: Mask, lost: IntArray) -> ScoredPlan:
        return ScoredPlan(chosen, int((self._likelihoods * lost).sum()))

    def _learn_the_costliest(
        self, lost: IntArray, known: IntArray, gap: int, clock: Clock
    ) -> None:
        """Keep rows for the scenarios that lose more than is ``known``, as room allows.

        ``gap`` is how far the loss of the choice is above the bound.
        """
        news = self._likelihoods * (lost - np.maximum(known, lost[0]))
        room = schedule.NEW_LOSS_ENTRIES
        if lost[0] > known[0] and self._likelihoods.any():
            room -= self._learn(0, self._row(0, clock))
            if int(news.sum()) * schedule.MINOR_FAILURES < gap:
                return
        has_a_row = {scenario for scenario, _ in self._rows}
        scenarios = np.flatnonzero(news)
        for scenario in scenarios[np.argsort(-news[scenarios], kind="stable")].tolist():
            if room > 0:
                room -= self._learn(scenario, self._row(scenario, clock))
            elif scenario not in has_a_row:
                row = self._shortened(self._row(scenario, clock))
                if row.least <= 0:  # Those that follow lose even less.
                    return
                self._learn(scenario, row)
            if clock.is_late():
                return

    def _row(self, scenario: int, clock: Clock) -> Row:
        return self._losses.row(scenario, self._options, clock)

    def _learn(self, scenario: int, row: Row) -> int:
        """Keep the row of a scenario. Return its number of entries."""
        self._rows.append((scenario, row))
        self._known = None
        return len(row.members)

    def _shortened(self, row: Row) -> Row:
        """Return a weaker row that has only the options with the largest gains.

        The gap is lowered by the most that the other options can gain within the
        budget, so the row stays valid. It understates the loss, but still shows which
        purchases would reduce it.
        """
        by_gain = np.argsort(-row.weights, kind="stable")
        kept, others = np.split(by_gain, [schedule.SHORT_ROW])
        if not len(others):
            return row
        cheapest = int(self._options.costs[row.members[others]].min())
        affordable = self._budget // cheapest if cheapest else len(others)
        gap = row.least - sum(row.weights[others[:affordable]].tolist())
        gains = np.minimum(row.weights[kept].astype(object), max(gap, 0))
        return Row(row.members[kept], gains, gap)

    def _intact_flow(self, clock: Clock) -> IntactFlow:
        requirements = self._requirements
        outputs = delivered_outputs(
            requirements, self._make_oracle, self._options, clock
        )
        rows = lost_load_flow(requirements, self._options, outputs, self._values)
        return IntactFlow(rows, self._losses.most, self._losses.step)

    def _of_the_rows(self, best: ScoredPlan) -> LossModel:
        options, rows = self._table()
        return LossModel(
            options,
            self._options.costs[options],
            rows=rows,
            offer=self._options,
            budget=self._budget,
            best=best.chosen,
            best_loss=best.objective,
        )

    def _table(self) -> tuple[IntArray, LossRows]:
        """Return all known rows. The columns are their options, or for a flow all."""
        if self._known is not None:
            return self._known
        dtype = self._likelihoods.dtype
        rows = [row for _, row in self._rows]
        numbers = np.arange(len(rows)).repeat([len(row.members) for row in rows])
        members = np.concatenate([np.arange(0), *(row.members for row in rows)])
        gains = np.concatenate([np.zeros(0, dtype), *(row.weights for row in rows)])
        is_open = self._options.undecided[members]
        is_column = self._options.undecided
        if self._flow is None:
            is_column = is_column & self._options.mask(members)
        loss_rows = LossRows(
            width=int(is_column.sum()),
            likelihoods=self._likelihoods,
            scenarios=np.array([scenario for scenario, _ in self._rows], np.intp),
            gaps=np.array([row.least for row in rows], dtype),
            rows=numbers[is_open],
            columns=(is_column.cumsum() - 1)[members[is_open]],
            gains=gains[is_open].astype(dtype),
        )
        self._known = np.flatnonzero(is_column), loss_rows
        return self._known
