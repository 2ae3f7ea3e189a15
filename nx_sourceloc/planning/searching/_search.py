"""The one search. It owns the rounds, the clock, the best plan and the bound.

A *model* holds the rows that are known so far, so its optimum is a lower bound. A check
of its choice gives a plan, and new rows unless the choice *holds*, that is, loses no
more than the model said. A round has three stages, and ends early at new rows:

1. A local search, which is quick and so finds most rows.
2. A Lagrangian bound, which also rules out columns.
3. HiGHS. Under a time limit, the local search goes on beside it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock, Stopwatch
from nx_sourceloc.planning.covering._highs import Run
from nx_sourceloc.planning.covering._local_search import SLICE, LocalSearch
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.searching._balls import BallRows
from nx_sourceloc.planning.searching._question import Checked, Question


@dataclass
class _Walk:
    """A local search on a model."""

    model: Model
    search: LocalSearch
    had_time: bool
    checked_loss: float = math.inf
    """What the model said of the last choice that went to a check."""

    def loss(self) -> int:
        return self.model.loss(self.search.best())


class Search:
    def __init__(
        self,
        question: Question,
        clock: Clock,
        report: Callable[[int, int], None] = lambda loss, bound: None,
    ) -> None:
        """``report`` is told the loss and the bound whenever they may have changed."""
        self._question, self._report, self._whole_clock = question, report, clock
        self._best, self._bound = question.trivial, question.first_bound
        self._keep_time_for(math.inf)
        self._bound_due = clock.share(schedule.BOUND_DUE_SHARE)

    def run(self) -> tuple[Checked, int]:
        """Return the best plan and the bound, once they meet or time is up."""
        self._begin()
        while not self._is_over():
            self._round()
        trivial = self._question.trivial
        if self._best is trivial or self._bound < self._best.loss == trivial.loss:
            self._check(self._question.plain_choice())
        return self._best, self._bound

    def improve(self) -> Checked:
        """Like ``run`` for a few rounds, without the stages that only serve a proof."""
        self._begin()
        for _ in range(schedule.TIDYING_ROUNDS):
            if self._is_over() or not self._round(is_for_proof=False):
                break
        return self._best

    def _begin(self) -> None:
        question = self._question
        self._report(self._best.loss, self._bound)
        if question.first_choice is not None:
            self._check(question.first_choice)
        if not self._is_over():
            question.balls.collect(self._clock.share(schedule.SETUP_SHARE))
        if not question.balls.is_complete and self._best is question.trivial:
            self._check(question.plain_choice())  # A sample must include a plan.

    def _round(self, is_for_proof: bool = True) -> bool:
        """Take the known rows through the stages. Return whether to go on."""
        balls, setup = self._question.balls, self._clock.share(schedule.SETUP_SHARE)
        model = self._model(balls.sample(self._best.chosen, setup) or balls.rows())
        walk = self._first_walk(model)
        holds = walk is None or self._check_walk(walk)
        if self._is_over() or not (holds or self._bound_due.is_late()):
            return True
        if not is_for_proof and not model.is_small:
            return not holds

        if not model.gives_bound:
            model = self._model(balls.rows())
        start = walk.search.best() if walk and walk.model is model else None
        if not model.is_small or not holds:
            model, start = self._bounded(model, start)
        if holds and not self._is_over():
            self._solve(model, start, walk)
        return True

    def _model(self, balls: BallRows) -> Model:
        clock = self._clock.share(schedule.SETUP_SHARE)
        model = self._question.model(balls, self._best.loss, clock)
        model = replace(model, gives_bound=balls.has_all_options)
        self._raise_bound(model, model.least_loss)
        return model

    def _first_walk(self, model: Model) -> _Walk | None:
        """Search from the best plan and from scratch, and return the better search."""
        starts = [np.zeros_like(self._best.chosen)]
        if self._best is not self._question.trivial:
            starts.insert(0, self._best.chosen)
        walks, work = [], schedule.FIRST_READS * (model.entries + 100)
        for search in filter(None, map(model.local_search, starts)):
            had_time = search.run(work, self._clock.share(schedule.FIRST_SEARCH_SHARE))
            walks.append(_Walk(model, search, had_time))
        return min(walks, key=_Walk.loss, default=None)

    def _bounded(self, model: Model, start: Mask | None) -> tuple[Model, Mask | None]:
        """Raise the bound, and drop the columns that cannot beat the start."""
        if not (model.matrix.height and model.matrix.width):
            return model, start
        known = self._best.loss if start is None else model.loss(start)
        bound, may_beat = model.bound(known, self._clock.share(schedule.SETUP_SHARE))
        self._raise_bound(model, bound)
        self._bound_due = self._clock.share(schedule.BOUND_DUE_SHARE)
        if start is None:
            return model, None
        return model.only_columns(may_beat | start), start[may_beat | start]

    def _solve(self, model: Model, start: Mask | None, walk: _Walk | None) -> None:
        clock, since_check = self._clock, Stopwatch()

        def walk_on() -> bool:
            """Do a slice of work, and return whether the model is still of use."""
            nonlocal since_check
            assert walk
            walk.search.run(SLICE, clock)
            pause = schedule.CHECKS_APART * self._check_seconds
            if since_check.seconds() < pause and walk.loss() > self._bound:
                return True
            holds, since_check = self._check_walk(walk), Stopwatch()
            return holds and not self._is_over()

        if walk and not walk.had_time:
            while not clock.is_late() and walk_on():
                pass
        else:
            beside = walk_on if walk and clock.is_limited else None
            columns, bound = model.solve(Run(clock, start, beside))
            self._raise_bound(model, bound)
            if columns is not None and model.loss(columns) < self._best.loss:
                self._check(model.choice(columns))
        if walk:
            self._check_walk(walk)

    def _check_walk(self, walk: _Walk) -> bool:
        """Check the walk's choice if it promises a gain. Return False if it fails."""
        if (loss := walk.loss()) >= min(self._best.loss, walk.checked_loss):
            return True
        walk.checked_loss = loss
        return self._check(walk.model.choice(walk.search.best())) <= loss

    def _check(self, choice: IntArray) -> int:
        """Make a plan of a choice, keep it if it is best, and return its loss."""
        watch = Stopwatch()
        plan = self._question.check(choice, self._bound, self._whole_clock)
        if plan.loss <= self._best.loss:
            self._best = plan
        if not self._clock.is_late():
            self._keep_time_for(watch.seconds())
        self._report(self._best.loss, self._bound)
        return plan.loss

    def _keep_time_for(self, check_seconds: float) -> None:
        self._check_seconds = check_seconds
        reserve = schedule.CHECKS_IN_RESERVE * check_seconds
        self._clock = self._whole_clock.earlier(reserve, schedule.MOST_RESERVE)

    def _raise_bound(self, model: Model, bound: int) -> None:
        """A model may leave out what cannot beat the best plan, hence the minimum."""
        if model.gives_bound and (bound := min(bound, self._best.loss)) > self._bound:
            self._bound = bound
            self._report(self._best.loss, bound)

    def _is_over(self) -> bool:
        return self._best.loss <= self._bound or self._clock.is_late()
