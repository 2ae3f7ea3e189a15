"""The one search: constraint generation, in rounds, against the clock.

It knows nothing of networks. A *question* hands it a *master* problem, a model of the
rows (cuts) that are known so far, whose optimum is a lower bound. The question also
checks the master's choices. A check gives a plan, and new rows if it *refutes* the
master, that is, if the choice is worse than the master said.

Before the rounds, the question may offer a linear program. A round has four stages:

1. Whole routes, where the rows alone lead to poor plans. They need no master.
2. A local search on the master, which is quick and so finds most rows.
3. A Lagrangian bound, which also rules out columns.
4. HiGHS. Under a time limit, the routes or the local search go on beside it.

A round ends early once its master is refuted. Each stage returns its ``News``, and
``Stop`` decides from those whether another round follows.
"""

import warnings
from fractions import Fraction
from typing import NamedTuple

from nx_sourceloc._caller import outside_stacklevel
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._ending import NO_GAP, Ending
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.covering._program import Infeasible
from nx_sourceloc.planning.searching._cut_stage import cut_and_dive
from nx_sourceloc.planning.searching._finish import finish
from nx_sourceloc.planning.searching._log import Stage
from nx_sourceloc.planning.searching._news import News
from nx_sourceloc.planning.searching._proof import HighsStage, build_master, raise_bound
from nx_sourceloc.planning.searching._question import Question, ScoredPlan, Start
from nx_sourceloc.planning.searching._route_stage import RouteStage
from nx_sourceloc.planning.searching._standing import Report
from nx_sourceloc.planning.searching._state import Companion, SearchState
from nx_sourceloc.planning.searching._walk import Walk, best_walk

_REMEDY = "Try another version of highspy, or round the numbers."


class Result(NamedTuple):
    best: ScoredPlan
    bound: int
    ending: Ending


class Search:
    """Looks for the plan with the least objective, and for a bound that proves it."""

    def __init__(
        self,
        question: Question,
        start: Start,
        clock: Clock,
        report: Report = lambda objective, bound: None,
        gap: Fraction = NO_GAP,
    ) -> None:
        self._state = SearchState(question, start, clock, gap, report)
        self._standing = self._state.standing
        self._times = self._state.times
        self._stop = self._state.stop
        self._routes = RouteStage(self._state)
        self._highs = HighsStage(self._state)

    def run(self) -> Result:
        """Search until the plan is within the gap of the bound, or time is up."""
        end = self._begin()
        while not end:
            end = self._stop.ending(self._play_a_round())
        finish(self._state)

        success = self._stop.success(self._standing.objective)
        if self._highs.error and not success:
            warnings.warn(
                f"{self._highs.error} The result is the best plan found until then, "
                f"and its bound says how far from optimal it can be. {_REMEDY}",
                RuntimeWarning,
                stacklevel=outside_stacklevel(),
            )
        return Result(self._standing.incumbent, self._standing.bound, success or end)

    def improve(self) -> ScoredPlan:
        """Like ``run`` for a few rounds, without the stages that only serve a proof."""
        end = self._begin()
        for _ in range(schedule.TIDYING_ROUNDS):
            if end:
                break
            master, walk, news = self._search_locally()
            if master.is_small:
                news |= self._prove(master, walk, news)
            elif News.REFUTED not in news:
                break
            # The rounds are few, so one that repeats the last does no harm.
            end = self._stop.ending(news | News.RETRY)
        return self._standing.incumbent

    def first_plan(self) -> ScoredPlan | None:
        """Return the first plan that beats that of the start, or None if none does."""
        standing = self._standing
        to_beat = standing.objective
        end = self._begin()
        while standing.objective == to_beat and not end:
            end = self._stop.ending(self._play_a_round())
        if standing.objective < to_beat:
            return standing.incumbent
        error = self._highs.error
        if isinstance(error, Infeasible) or standing.bound >= to_beat:
            return None
        raise RuntimeError(f"{error or 'HiGHS found no plan.'} {_REMEDY}")

    def _begin(self) -> Ending | None:
        question = self._state.question
        referee = self._state.referee
        self._standing.show()
        if self._state.start.choice is not None:
            referee.of_proposal(self._state.start.choice)
        if end := self._stop.ending():
            return end
        has_all_rows = question.collect_rows(self._times.for_setup())
        if not (has_all_rows or self._standing.has_own_plan):
            # The masters will have only a sample of the options. That sample is built
            # around the incumbent, so it needs a better one than buying everything.
            referee.of_choice(question.plain_choice(self._times.for_setup()))
        if not self._stop.is_due():
            cut_and_dive(self._state, self._routes)
        return self._stop.ending()

    def _play_a_round(self) -> News:
        stage = Stage("The round")
        revisions = self._standing.revisions
        option_count = len(self._standing.incumbent.chosen)
        self._times.head_start.count(option_count + schedule.WORK_OF_A_ROUND)
        news = self._routes.run()
        if not self._stop.is_due():
            master, walk, walk_news = self._search_locally()
            news |= walk_news | self._prove(master, walk, walk_news)
        if self._standing.revisions > revisions:
            news |= News.BOUND
        stage.log(news=news)
        return news

    def _search_locally(self) -> tuple[Model, Walk | None, News]:
        master = build_master(self._state, self._times.rounds, for_a_bound=False)
        self._times.head_start.count(master.entries)
        walk = best_walk(self._state, master)
        return master, walk, walk.finish() if walk else News.NONE

    def _prove(self, master: Model, walk: Walk | None, so_far: News) -> News:
        """Run the last two stages. A refuted master gets only a bound that is due."""
        state = self._state
        is_refuted = News.REFUTED in so_far
        if self._stop.is_due() or (is_refuted and not self._times.is_bound_due()):
            return News.NONE
        if not master.gives_bound:
            master = build_master(state, self._times.rounds, for_a_bound=True)
        start = walk.best() if walk and walk.master is master else None
        if is_refuted or not master.is_small:
            master, start = raise_bound(state, master, start, self._times.for_setup())
        if is_refuted or self._stop.is_due():
            return News.NONE
        return self._solve(master, start, walk)

    def _solve(self, master: Model, start: Mask | None, walk: Walk | None) -> News:
        """Run HiGHS with a companion, or only that if there is no time for HiGHS."""
        companion: Companion | None = self._routes if self._routes.can_go_on else walk
        # Without a time limit, the speed of two threads must not decide anything.
        if not (companion and companion.can_go_on and self._times.whole.is_limited):
            return self._highs.run(master, start, None)

        def go_on() -> bool:
            return companion.step() and not self._stop.is_due()

        if walk is None or walk.had_time:
            return self._highs.run(master, start, go_on) | companion.finish()
        while go_on():
            pass
        return companion.finish()
