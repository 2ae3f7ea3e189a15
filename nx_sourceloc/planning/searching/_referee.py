"""Having choices checked, and keeping the standing and the timetable up to date."""

import math

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock, OutOfTime, Stopwatch, Timetable
from nx_sourceloc.planning.searching._log import Stage
from nx_sourceloc.planning.searching._news import News
from nx_sourceloc.planning.searching._question import Question
from nx_sourceloc.planning.searching._standing import Standing


class Referee:
    """All stages of a search have their choices checked here.

    Attributes
    ----------
    last_proposed
        The last choice of a master or a relaxation that was checked.
    """

    def __init__(
        self, question: Question, standing: Standing, times: Timetable
    ) -> None:
        self._question = question
        self._standing = standing
        self._times = times
        self.last_proposed = np.arange(0)
        self._promises: set[tuple[int, int]] = set()
        """The hash of each choice that was checked, and what was promised of it."""

    def of_proposal(self, choice: IntArray) -> None:
        """Check a choice that promises nothing, but from which routes may start."""
        self.last_proposed = choice
        self._check(
            choice, None, self._brief_clock(), self._times.whole.with_overtime()
        )

    def of_promise(self, choice: IntArray, objective: int) -> News:
        """Check whether a choice is as good as a master says."""
        self.last_proposed = choice
        rows_before = self._question.rows_learnt
        clock = (
            self._brief_clock() if self._standing.has_own_plan else self._times.whole
        )
        holds = (
            self._check(choice, objective, clock, clock.with_overtime()) <= objective
        )
        news = News.NONE if holds else News.REFUTED
        promise = hash(choice.tobytes()), objective
        if promise not in self._promises:
            self._promises.add(promise)
            news |= News.CHOICE
        elif self._question.rows_learnt > rows_before:
            news |= News.ROWS
        return news

    def of_choice(self, choice: IntArray, promised: int | None = None) -> float:
        """Make a plan of a choice, keep it if it is best, and return its objective."""
        clock = self._times.whole
        return self._check(choice, promised, clock, clock.with_overtime())

    def _brief_clock(self) -> Clock:
        """Routes complete a choice far sooner and better than a check does."""
        clock = self._times.whole
        return clock.share(schedule.CHECK_SHARE) if self._question.has_routes else clock

    def _check(
        self, choice: IntArray, promised: int | None, clock: Clock, deadline: Clock
    ) -> float:
        stage = Stage("A check")
        watch = Stopwatch()
        try:
            plan = self._question.check(choice, self._standing.bound, clock, deadline)
        except OutOfTime:
            self._times.is_bound_owed = True
            return math.inf
        self._times.note_a_check(watch.seconds())
        stage.log_check(plan.objective, promised)
        self._standing.note_plan(plan)
        return plan.objective
