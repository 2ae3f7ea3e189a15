"""What the stages of one search share, and how they work beside HiGHS."""

from fractions import Fraction
from typing import Protocol

from nx_sourceloc.planning._clock import Clock, Timetable
from nx_sourceloc.planning.searching._news import News
from nx_sourceloc.planning.searching._question import Question, Start
from nx_sourceloc.planning.searching._referee import Referee
from nx_sourceloc.planning.searching._standing import Report, Standing
from nx_sourceloc.planning.searching._stop import Stop


class SearchState:
    """A stage gives its choices to the ``referee``, and asks ``stop`` when to end."""

    def __init__(
        self,
        question: Question,
        start: Start,
        clock: Clock,
        gap: Fraction,
        report: Report,
    ) -> None:
        self.question = question
        self.start = start
        self.standing = Standing(question, start, report)
        self.times = Timetable(clock)
        self.referee = Referee(question, self.standing, self.times)
        self.stop = Stop(question, self.standing, self.times, gap)


class Companion(Protocol):
    """A stage that looks for better plans while HiGHS runs in another thread."""

    @property
    def can_go_on(self) -> bool:
        """Whether further steps may find a better plan."""

    def step(self) -> bool:
        """Work for a moment. Return False if the master has become out of date."""

    def finish(self) -> News:
        """Have the best choice checked, and say what the steps have achieved."""
