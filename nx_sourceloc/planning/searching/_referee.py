"""Having choices checked, and keeping the standing and the timetable up to date."""

import math

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.planning._clock import OutOfTime, Stopwatch, Timetable
from nx_sourceloc.planning.searching._log import Stage
from nx_sourceloc.planning.searching._news import News
from nx_sourceloc.planning.searching._question import Question
from nx_sourceloc.planning.searching._standing import Standing


class Referee:
    """All stages of a search have their choices checked here.

    Attributes
    ----------
    last_promised
        The last choice of a master that was checked.
    """

    def __init__(
        self, question: Question, standing: Standing, times: Timetable
    ) -> None:
        self._question = question
        self._standing = standing
        self._times = times
        self.last_promised = np.arange(0)
        self._promises: set[tuple[int, int]] = set()
        """The hash of each choice that was checked, and what was promised of it."""

    def of_promise(self, choice: IntArray, objective: int) -> News:
        """Check whether a choice is as good as a master says."""
        self.last_promised = choice
        rows_before = self._question.rows_learnt
        holds = self.of_choice(choice, promised=objective) <= objective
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
        stage = Stage("A check")
        watch = Stopwatch()
        try:
            plan = self._question.check(choice, self._standing.bound, self._times.whole)
        except OutOfTime:
            self._times.is_bound_owed = True
            return math.inf
        self._times.note_a_check(watch.seconds())
        stage.log_check(plan.objective, promised)
        self._standing.note_plan(plan)
        return plan.objective
