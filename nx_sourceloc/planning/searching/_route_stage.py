"""The stage of a search that buys whole routes, if its question offers that.

It completes the last choice of the master by routes, and then makes moves from the best
plan until they converge. Under a time limit, the moves also go on beside HiGHS.

Along streets it begins at once. Elsewhere it would only delay a proof that HiGHS may
find soon, so HiGHS gets a head start, and routes begin if a wide gap is left after it.
"""

import time

import numpy as np

from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock, Stopwatch, Timetable
from nx_sourceloc.planning.routing._moves import Moves
from nx_sourceloc.planning.searching._log import Stage
from nx_sourceloc.planning.searching._news import News
from nx_sourceloc.planning.searching._referee import Referee
from nx_sourceloc.planning.searching._standing import Standing


class RouteStage:
    """Begins with ``run``, or by itself in ``go_on``."""

    def __init__(
        self, moves: Moves, standing: Standing, times: Timetable, referee: Referee
    ) -> None:
        self._moves = moves
        self._standing = standing
        self._times = times
        self._referee = referee
        self._head_start = times.rounds.share(schedule.HEAD_START_SHARE)
        self._has_begun = False
        self._since_check = Stopwatch()
        self._last_checked: int | None = None
        """What the moves said of the last plan that went to a check."""
        self._has_gained = False
        """Whether they have improved the incumbent since the last news."""

    def run(self) -> News:
        moves = self._moves
        clock = self._times.rounds.share(schedule.ROUTES_SHARE)
        self._complete(clock)
        if not moves.has_converged:
            stage = Stage("Moving routes")
            while self._standing.gap and not (moves.has_converged or clock.is_late()):
                self._move(clock)
            stage.log()
        return self.news()

    @property
    def has_failed(self) -> bool:
        """Whether routes have been tried, and gave no plan."""
        return self._has_begun and self._moves.best is None

    def is_due(self) -> bool:
        """Whether routes have begun, or HiGHS has had its chance."""
        standing = self._standing
        is_wide = standing.gap / max(standing.objective, 1) > schedule.WIDE_GAP
        return self._has_begun or (is_wide and self._head_start.is_late())

    def go_on(self) -> bool:
        """Work for a moment, beside HiGHS. Return whether a gap is left."""
        rounds = self._times.rounds
        if self._moves.best is not None:
            self._move(rounds.within(schedule.ROUTE_SECONDS))
        elif not self._has_begun and self.is_due():
            self._complete(rounds.share(schedule.ROUTES_SHARE))
        else:
            time.sleep(schedule.IDLE_SECONDS)
        return bool(self._standing.gap)

    def news(self) -> News:
        """Have the best plan checked, and say what was achieved since the last call."""
        self._check()
        news = News.PLAN if self._has_gained else News.NONE
        self._has_gained = False
        return news

    def _complete(self, clock: Clock) -> None:
        """Start the moves from the master's last choice, or from a better incumbent."""
        self._has_begun = True
        moves = self._moves
        standing = self._standing
        stage = Stage("Completing by routes")
        moves.start_from(self._referee.last_promised, clock, self._times.rounds)
        is_behind = moves.best is None or standing.objective < moves.objective
        if standing.has_own_plan and is_behind:
            incumbent = np.flatnonzero(standing.incumbent.chosen)
            moves.start_from(incumbent, clock, self._times.rounds)
        stage.log()
        self._check()

    def _move(self, clock: Clock) -> None:
        self._moves.run(clock, self._times.rounds)
        is_time_to_check = self._since_check.seconds() > self._times.between_checks
        # Without a time limit, seconds must not decide anything.
        if is_time_to_check or not self._times.whole.is_limited:
            self._check()

    def _check(self) -> None:
        moves = self._moves
        before = self._standing.objective
        is_new = moves.objective != self._last_checked
        if moves.best is not None and moves.objective < before and is_new:
            self._last_checked = moves.objective
            self._referee.of_choice(np.flatnonzero(moves.best), moves.objective)
            self._has_gained |= self._standing.objective < before
            self._since_check = Stopwatch()
