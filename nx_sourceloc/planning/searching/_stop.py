"""When a search ends, and why. No stage decides that for itself."""

from enum import Enum

from nx_sourceloc.planning._clock import Timetable
from nx_sourceloc.planning.searching._news import News
from nx_sourceloc.planning.searching._standing import Standing


class Ending(Enum):
    """Why a search has ended, in words for the user."""

    PROVEN = "the plan meets the bound, so it is optimal"
    WITHIN_TOLERANCE = "the plan is optimal within the precision of HiGHS"
    SOLVER_FAILED = "HiGHS failed"
    DISTRUSTED = "HiGHS gave a false bound, and finds no better plan"
    OUT_OF_TIME = "the time limit was reached"
    STALLED = "a round brought no new choice and no better bound"


class Stop:
    """Every stage asks this whether to go on, also beside HiGHS."""

    def __init__(self, standing: Standing, times: Timetable) -> None:
        self._standing = standing
        self._times = times

    def is_good_enough(self, objective: int | None = None) -> bool:
        """Whether a plan would end the search. By default, that is the incumbent."""
        standing = self._standing
        return (
            standing.objective if objective is None else objective
        ) <= standing.bound

    def is_due(self) -> bool:
        """Whether a stage should return now."""
        return self.ending() is not None

    def ending(self, news: News = News.PROGRESS) -> Ending | None:
        """Decide after a round with this news. Return None if another should follow.

        Without any news, only the plan and the clock end a search.
        """
        if self.is_good_enough():
            return Ending.PROVEN
        if News.TOLERANCE in news:
            return Ending.WITHIN_TOLERANCE
        if News.FAILURE in news:
            return Ending.SOLVER_FAILED
        if News.DISTRUST in news:
            return Ending.DISTRUSTED
        if self._times.rounds.is_late():
            return Ending.OUT_OF_TIME
        if not news & News.PROGRESS:
            return Ending.STALLED
        return None
