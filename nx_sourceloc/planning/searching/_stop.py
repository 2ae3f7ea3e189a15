"""When a search ends, and why. No stage decides that for itself."""

from fractions import Fraction

from nx_sourceloc.planning._clock import Timetable
from nx_sourceloc.planning._ending import Ending, success
from nx_sourceloc.planning.searching._news import News
from nx_sourceloc.planning.searching._question import Question
from nx_sourceloc.planning.searching._standing import Standing


class Stop:
    """Every stage asks this whether to go on, also beside HiGHS."""

    def __init__(
        self, question: Question, standing: Standing, times: Timetable, gap: Fraction
    ) -> None:
        self._figure = question.figure
        self._standing = standing
        self._times = times
        self._gap = gap

    def success(self, objective: int) -> Ending | None:
        """Return how a plan with this objective would end the search, if it would."""
        bound = min(self._standing.bound, objective)
        return success(self._figure(objective), self._figure(bound), self._gap)

    def is_satisfied(self) -> bool:
        """Whether the incumbent is close enough to the bound."""
        return self.success(self._standing.objective) is not None

    def allowed_share(self) -> float:
        """Return the share of the objective by which the bound may fall short."""
        objective = self._standing.objective
        allowed = self._gap * self._figure(objective)
        return float(min(allowed / objective, Fraction(1)))

    def is_due(self) -> bool:
        """Whether a stage should return now."""
        return self.ending() is not None

    def ending(self, news: News = News.PROGRESS) -> Ending | None:
        """Decide after a round with this news. Return None if another should follow.

        Without any news, only the plan and the clock end a search.
        """
        if ending := self.success(self._standing.objective):
            return ending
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
