"""The one search. It owns the rounds, the clock, the best plan and the bound.

It knows nothing of networks. A *question* checks choices, and hands back a *model* of
the rows that are known so far, whose optimum is a lower bound. A check of a model's
choice gives a plan, and new rows unless the choice *holds*, that is, loses no more than
the model said. A round has three stages, and ends early at new rows:

1. A local search, which is quick and so finds most rows.
2. A Lagrangian bound, which also rules out columns.
3. HiGHS. Under a time limit, the local search goes on beside it.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock, OutOfTime, Stopwatch
from nx_sourceloc.planning.covering._highs import Run
from nx_sourceloc.planning.covering._local_search import SLICE, LocalSearch
from nx_sourceloc.planning.covering._model import Model

Report: TypeAlias = Callable[[int, int], None]
"""Is told the figures of the best plan and the bound whenever they may have changed."""


class Checked(NamedTuple):
    """A valid plan, and what it loses: its cost, or the value that it leaves out."""

    chosen: Mask
    loss: int
    served: Mask | None = None
    """The nodes that count and are served, unless that is all."""


class Question(ABC):
    """It checks choices and keeps the rows that they break.

    Attributes
    ----------
    trivial
        A plan that is valid without a check.
    first_bound
        No plan loses less. It is known before any search.
    first_choice
        Options to try before any search, if some are likely to meet that bound.
    """

    trivial: Checked
    first_bound: int = 0
    first_choice: IntArray | None = None

    @abstractmethod
    def collect_rows(self, clock: Clock) -> bool:
        """List the rows that take no check. Return whether there was room for all."""

    @abstractmethod
    def model(self, best: Checked, clock: Clock, *, for_a_bound: bool) -> Model:
        """Return the problem of the known rows, with an optimum no worse than ``best``.

        Unless it is ``for_a_bound``, it may have only a sample of the options.
        """

    @abstractmethod
    def check(
        self, choice: IntArray, bound: int, clock: Clock, deadline: Clock
    ) -> Checked:
        """Make a plan of some options. No plan loses less than ``bound``.

        If it loses more than a model said, the next model must have a row against it.
        The check hurries once ``clock`` is late, and may raise ``OutOfTime`` at the
        ``deadline``.
        """

    @abstractmethod
    def plain_choice(self) -> IntArray:
        """Return options to check where there is no time or no room for a model."""

    def do_without(self, model: Model) -> bool:
        """Stop making models like this one, if there is another kind. Return if so."""
        return False


@dataclass
class _Walk:
    """A local search on a model."""

    model: Model
    search: LocalSearch
    had_time: bool
    """Whether its first stretch of work fitted its share of the time."""
    checked_loss: float = math.inf
    """What the model said of the last choice that went to a check."""

    def loss(self) -> int:
        return self.model.loss(self.search.best())


class Search:
    """Looks for the plan that loses least, and for a bound that proves it."""

    def __init__(
        self,
        question: Question,
        clock: Clock,
        report: Report = lambda loss, bound: None,
    ) -> None:
        self._question = question
        self._report = report
        self._best = question.trivial

        # The exact bound has been worked out in integers. That of HiGHS is a claim,
        # which is dropped if a plan beats it.
        self._exact_bound = question.first_bound
        self._claimed_bound = 0
        self._claiming_model: Model | None = None
        self._trusts_highs = True
        self._is_exhausted = False
        """Whether HiGHS, though not trusted, can find no better plan."""
        self._owes_a_bound = True
        """Whether there may be rows that had no chance to give a bound."""

        self._whole_clock = clock
        self._overtime = clock.with_overtime()
        self._bound_due = clock.share(schedule.BOUND_DUE_SHARE)
        self._keep_time_for(check_seconds=math.inf)

    @property
    def _bound(self) -> int:
        return max(self._exact_bound, self._claimed_bound)

    def run(self) -> tuple[Checked, int]:
        """Return the best plan and the bound, once they meet or time is up."""
        self._begin()
        while not self._is_over():
            self._round()
        trivial = self._question.trivial
        if self._best is not trivial:
            self._bound_last_rows()
        if self._best is trivial or self._bound < self._best.loss == trivial.loss:
            self._check(self._question.plain_choice())
            self._bound_last_rows()
        return self._best, self._bound

    def improve(self) -> Checked:
        """Like ``run`` for a few rounds, without the stages that only serve a proof."""
        self._begin()
        for _ in range(schedule.TIDYING_ROUNDS):
            if self._is_over() or not self._round(is_for_proof=False):
                break
        return self._best

    def first_plan(self) -> Checked:
        """Return the first plan that beats the trivial one. There must be one."""
        self._begin()
        while self._best.loss == self._question.trivial.loss:
            self._round()
        return self._best

    def _begin(self) -> None:
        question = self._question
        self._report(self._best.loss, self._bound)
        if question.first_choice is not None:
            self._check(question.first_choice)
        if self._is_over():
            return
        has_all_rows = question.collect_rows(self._clock.share(schedule.SETUP_SHARE))
        if not has_all_rows and self._best is question.trivial:
            self._check(question.plain_choice())  # A sample must include a plan.

    def _round(self, is_for_proof: bool = True) -> bool:
        """Take the known rows through the stages. Return whether to go on."""
        model = self._model(self._clock, for_a_bound=False)
        walk = self._first_walk(model)
        holds = walk is None or self._check_walk(walk)
        if self._is_over() or not (holds or self._bound_due.is_late()):
            return True
        if not is_for_proof and not model.is_small:
            return not holds

        if not model.gives_bound:
            model = self._model(self._clock, for_a_bound=True)
        start = walk.search.best() if walk and walk.model is model else None
        if not model.is_small or not holds:
            model, start = self._bounded(model, start, self._clock)
        if holds and not self._is_over():
            self._solve(model, start, walk)
        return True

    def _model(self, clock: Clock, *, for_a_bound: bool) -> Model:
        model = self._question.model(self._best, clock, for_a_bound=for_a_bound)
        if model.gives_bound:
            self._raise_exact_bound(model.least_loss)
        return model

    def _first_walk(self, model: Model) -> _Walk | None:
        """Search from the best plan and from scratch, and return the better search."""
        starts = [np.zeros_like(self._best.chosen)]
        if self._best is not self._question.trivial:
            starts.insert(0, self._best.chosen)
        work = schedule.FIRST_READS * (model.entries + 100)
        walks = []
        for search in filter(None, map(model.local_search, starts)):
            had_time = search.run(work, self._clock.share(schedule.FIRST_SEARCH_SHARE))
            walks.append(_Walk(model, search, had_time))
        return min(walks, key=_Walk.loss, default=None)

    def _bounded(
        self, model: Model, start: Mask | None, clock: Clock
    ) -> tuple[Model, Mask | None]:
        """Raise the bound, and drop the columns that cannot beat the start."""
        if not (model.matrix.height and model.matrix.width):
            return model, start
        known_loss = self._best.loss if start is None else model.loss(start)
        bound, may_beat = model.bound(known_loss, clock.share(schedule.SETUP_SHARE))
        self._raise_exact_bound(bound)
        self._owes_a_bound = False
        self._bound_due = self._clock.share(schedule.BOUND_DUE_SHARE)
        if start is None:
            return model, None
        kept = may_beat | start
        return model.only_columns(kept), start[kept]

    def _bound_last_rows(self) -> None:
        """A long check can use up the time before its rows have given a bound."""
        if self._owes_a_bound and self._bound < self._best.loss:
            clock = self._overtime.share(schedule.SETUP_SHARE)
            self._bounded(self._model(clock, for_a_bound=True), None, clock)
            self._owes_a_bound = False

    def _solve(self, model: Model, start: Mask | None, walk: _Walk | None) -> None:
        """Run HiGHS, or only the local search if there is no time for HiGHS."""
        clock = self._clock
        if walk and not walk.had_time:
            walk_on = self._walking(walk)
            while not clock.is_late() and walk_on():
                pass
        else:
            meanwhile = self._walking(walk) if walk and clock.is_limited else None
            self._run_highs(model, Run(clock, start, meanwhile))
        if walk:
            self._check_walk(walk)

    def _walking(self, walk: _Walk) -> Callable[[], bool]:
        """Return a function that walks on, and says if the model is still of use."""
        clock = self._clock
        since_check = Stopwatch()

        def walk_on() -> bool:
            nonlocal since_check
            walk.search.run(SLICE, clock)
            pause = schedule.CHECKS_APART * self._check_seconds
            if since_check.seconds() < pause and walk.loss() > self._bound:
                return True
            holds = self._check_walk(walk)
            since_check = Stopwatch()
            return holds and not self._is_over()

        return walk_on

    def _run_highs(self, model: Model, run: Run) -> None:
        columns, bound = model.solve(run)
        loss = self._best.loss
        if columns is not None:
            loss = min(loss, model.loss(columns))
        if self._trusts_highs and bound > self._claimed_bound:
            self._claimed_bound = bound
            self._claiming_model = model
            self._drop_a_claim_above(loss)
            self._report(self._best.loss, self._bound)
        if columns is not None and loss < self._best.loss:
            self._check(model.choice(columns))
        elif columns is not None and not self._trusts_highs:
            self._is_exhausted = True

    def _drop_a_claim_above(self, loss: int) -> None:
        """Go on without the source of a bound that a choice of this loss has beaten."""
        if self._claiming_model and self._claimed_bound > loss:
            self._claimed_bound = 0
            self._trusts_highs = self._question.do_without(self._claiming_model)

    def _check_walk(self, walk: _Walk) -> bool:
        """Check the walk's choice if it promises a gain. Return False if it fails."""
        loss = walk.loss()
        if loss >= min(self._best.loss, walk.checked_loss):
            return True
        walk.checked_loss = loss
        return self._check(walk.model.choice(walk.search.best())) <= loss

    def _check(self, choice: IntArray) -> float:
        """Make a plan of a choice, keep it if it is best, and return its loss."""
        watch = Stopwatch()
        clock = self._whole_clock
        try:
            plan = self._question.check(choice, self._bound, clock, self._overtime)
        except OutOfTime:
            self._owes_a_bound = True
            return math.inf
        if plan.loss <= self._best.loss:
            self._best = plan
            self._drop_a_claim_above(plan.loss)
        if clock.is_late():
            self._owes_a_bound = True
        elif not self._clock.is_late():
            self._keep_time_for(watch.seconds())
        self._report(self._best.loss, self._bound)
        return plan.loss

    def _keep_time_for(self, check_seconds: float) -> None:
        """End the rounds early enough for the last checks."""
        self._check_seconds = check_seconds
        reserve = schedule.CHECKS_IN_RESERVE * check_seconds
        self._clock = self._whole_clock.earlier(reserve, schedule.MOST_RESERVE)

    def _raise_exact_bound(self, bound: int) -> None:
        if bound > self._exact_bound:
            self._exact_bound = bound
            self._report(self._best.loss, self._bound)

    def _is_over(self) -> bool:
        is_proven = self._best.loss <= self._bound
        return is_proven or self._is_exhausted or self._clock.is_late()
