"""The stage of a search that buys whole routes, if its question offers that.

It completes the last choice of the master by routes, and then makes moves from the best
plan until they converge. Under a time limit, the moves also go on beside HiGHS.

It would only delay a proof that HiGHS may find soon, so it waits for the head start.
"""

import time

import numpy as np

from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock, Stopwatch
from nx_sourceloc.planning.routing._moves import Moves
from nx_sourceloc.planning.searching._log import Stage
from nx_sourceloc.planning.searching._news import News
from nx_sourceloc.planning.searching._state import SearchState


class RouteStage:
    """A companion of HiGHS that also has a turn of its own in each round."""

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._times = state.times
        self._moves: Moves | None = None
        self._since_check = Stopwatch()
        self._last_checked: int | None = None
        """What the moves said of the last plan that went to a check."""
        self._news = News.NONE

    def run(self) -> News:
        """Take a turn, if routes are due and the gap is wide."""
        moves = self._due_moves() if self._state.standing.is_gap_wide else None
        if not moves:
            return News.NONE
        clock = self._times.rounds.share(schedule.ROUTES_SHARE)
        self._complete(moves, clock)
        if not moves.has_converged:
            stage = Stage("Moving routes")
            stop = self._state.stop
            while not (moves.has_converged or clock.is_late() or stop.is_due()):
                self._move(moves, clock)
            stage.log()
        return self.finish()

    @property
    def can_go_on(self) -> bool:
        """Whether routes are on offer, and have not been tried in vain."""
        if self._moves:
            return self._moves.best is not None
        return self._state.question.has_routes

    def step(self) -> bool:
        rounds = self._times.rounds
        if self._moves and self._moves.best is not None:
            self._move(self._moves, rounds.within(schedule.ROUTE_SECONDS))
        elif not self._moves and (moves := self._due_moves()):
            self._complete(moves, rounds.share(schedule.ROUTES_SHARE))
        else:
            time.sleep(schedule.IDLE_SECONDS)
        return True

    def finish(self) -> News:
        self._check()
        news = self._news
        self._news = News.NONE
        return news

    def _due_moves(self) -> Moves | None:
        """Return the moves, from the moment at which routes are worth their time."""
        question = self._state.question
        is_due = question.has_routes and self._times.head_start.is_over()
        if is_due and not self._moves:
            self._moves = question.route_moves()
        return self._moves

    def _complete(self, moves: Moves, clock: Clock) -> None:
        """Start the moves from the master's last choice, or from a better incumbent."""
        standing = self._state.standing
        stage = Stage("Completing by routes")
        moves.start_from(self._state.referee.last_proposed, clock, self._times.rounds)
        is_behind = moves.best is None or standing.objective < moves.objective
        if standing.has_own_plan and is_behind:
            incumbent = np.flatnonzero(standing.incumbent.chosen)
            moves.start_from(incumbent, clock, self._times.rounds)
        stage.log()
        self._check()

    def _move(self, moves: Moves, clock: Clock) -> None:
        moves.run(clock, self._times.rounds)
        is_time_to_check = self._since_check.seconds() > self._times.between_checks
        # Without a time limit, seconds must not decide anything.
        is_due = is_time_to_check or not self._times.whole.is_limited
        if is_due or self._state.stop.success(moves.objective):
            self._check()

    def _check(self) -> None:
        """Check the best plan of the moves if it promises a gain."""
        moves = self._moves
        standing = self._state.standing
        before = standing.objective
        if moves is None or moves.best is None:
            return
        if moves.objective < before and moves.objective != self._last_checked:
            self._last_checked = moves.objective
            self._state.referee.of_choice(np.flatnonzero(moves.best), moves.objective)
            self._since_check = Stopwatch()
            if standing.objective < before:
                self._news |= News.PLAN
