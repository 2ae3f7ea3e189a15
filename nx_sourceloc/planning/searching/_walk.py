"""The stage of a search that runs a local search on the master.

It is far quicker than HiGHS, and so finds most rows.
"""

import math
from contextlib import suppress

import numpy as np

from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import NO_LIMIT, OutOfTime, Stopwatch
from nx_sourceloc.planning.covering._local_search import SLICE, Heuristic
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.searching._log import Stage
from nx_sourceloc.planning.searching._news import News
from nx_sourceloc.planning.searching._state import SearchState


def best_walk(state: SearchState, master: Model) -> "Walk | None":
    """Search from the incumbent and from scratch, and return the better walk.

    Return None if the master has no local search, or none could begin in time.
    """
    stage = Stage("The local search")
    chosen = state.standing.incumbent.chosen
    nothing = np.zeros_like(chosen)
    if state.standing.has_own_plan:
        starts = [chosen, nothing]
        clock = state.times.rounds
    else:
        # There is no good plan to fall back on, so a first choice is worth any wait.
        starts = [nothing]
        clock = NO_LIMIT
    walks = []
    with suppress(OutOfTime):
        for start in starts:
            if search := master.local_search(start, clock):
                walks.append(Walk(state, master, search))
    if not walks:
        return None
    stage.log(master)
    return min(walks, key=Walk.objective)


class Walk:
    """One local search, which does its first stretch of work at once.

    Attributes
    ----------
    had_time
        Whether that work fitted its share of the time.
    """

    def __init__(self, state: SearchState, master: Model, search: Heuristic) -> None:
        self._state = state
        self.master = master
        self._search = search
        work = schedule.FIRST_READS * (master.entries + 100)
        clock = state.times.rounds.share(schedule.FIRST_SEARCH_SHARE)
        self.had_time = search.run(work, clock)
        self._since_check = Stopwatch()
        self._last_checked: float = math.inf
        """What the master said of the last choice that went to a check."""
        self._news = News.NONE

    def best(self) -> Mask:
        return self._search.best()

    def objective(self) -> int:
        return self.master.objective(self.best())

    @property
    def can_go_on(self) -> bool:
        return self._search.goes_on

    def step(self) -> bool:
        state = self._state
        self._search.run(SLICE, state.times.rounds)
        is_time_to_check = self._since_check.seconds() >= state.times.between_checks
        if is_time_to_check or state.stop.success(self.objective()):
            self._check()
        return News.REFUTED not in self._news

    def finish(self) -> News:
        self._check()
        news = self._news
        self._news = News.NONE
        return news

    def _check(self) -> None:
        """Check the best choice if it promises a gain."""
        objective = self.objective()
        if objective < min(self._state.standing.objective, self._last_checked):
            self._last_checked = objective
            choice = self.master.choice(self.best())
            self._news |= self._state.referee.of_promise(choice, objective)
        self._since_check = Stopwatch()
