"""The one search: constraint generation, in rounds, against the clock.

It knows nothing of networks. A *question* hands it a *master* problem, a model of the
rows (cuts) that are known so far, whose optimum is a lower bound. The question also
checks the master's choices. A check gives a plan, and new rows if it *refutes* the
master, that is, if the choice is worse than the master said. A round has four stages:

1. Whole routes, where the rows alone lead to poor plans. They need no master.
2. A local search on the master, which is quick and so finds most rows.
3. A Lagrangian bound, which also rules out columns.
4. HiGHS. Under a time limit, the routes or the local search go on beside it.

A round ends early once its master is refuted. Each stage returns its ``News``, and
``ending`` decides from those whether another round follows.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nx_sourceloc._caller import outside_stacklevel
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock, Stopwatch, Timetable
from nx_sourceloc.planning.covering._highs import Run, SolverError
from nx_sourceloc.planning.covering._local_search import SLICE, Heuristic
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.covering._program import Infeasible
from nx_sourceloc.planning.searching._log import Stage, log_ending
from nx_sourceloc.planning.searching._news import Ending, News, ending
from nx_sourceloc.planning.searching._question import Question, ScoredPlan, Start
from nx_sourceloc.planning.searching._referee import Referee
from nx_sourceloc.planning.searching._route_stage import RouteStage
from nx_sourceloc.planning.searching._standing import Report, Standing

_REMEDY = "Try another version of highspy, or round the numbers."


@dataclass
class _Walk:
    """A local search on a master."""

    master: Model
    search: Heuristic
    had_time: bool
    """Whether its first stretch of work fitted its share of the time."""
    last_checked: float = math.inf
    """What the master said of the last choice that went to a check."""
    news: News = News.NONE
    """What its checks beside HiGHS have achieved."""

    def objective(self) -> int:
        return self.master.objective(self.search.best())


class Search:
    """Looks for the plan with the least objective, and for a bound that proves it."""

    def __init__(
        self,
        question: Question,
        start: Start,
        clock: Clock,
        report: Report = lambda objective, bound: None,
    ) -> None:
        self._question = question
        self._start = start
        self._standing = Standing(question, start, report)
        self._times = Timetable(clock)
        self._referee = Referee(question, self._standing, self._times)
        self._routes: RouteStage | None = None
        self._asks_for_a_proof = False
        """Whether the last run of HiGHS promised no better plan."""
        self._error: SolverError | None = None

    def run(self) -> tuple[ScoredPlan, int]:
        """Return the best plan and the bound, once they meet or time is up."""
        standing = self._standing
        end = self._begin()
        while not end:
            end = self._ending(self._play_a_round())

        if standing.has_own_plan:
            self._bound_last_rows()
        if not standing.has_own_plan or self._still_needs_a_gain():
            self._check_plain_choices()
            self._bound_last_rows()
        self._drop_spares()
        log_ending(end if standing.gap else Ending.PROVEN)
        if self._error and standing.gap:
            warnings.warn(
                f"{self._error} The result is the best plan found until then, and its "
                f"bound says how far from optimal it can be. {_REMEDY}",
                RuntimeWarning,
                stacklevel=outside_stacklevel(),
            )
        return standing.incumbent, standing.bound

    def improve(self) -> ScoredPlan:
        """Like ``run`` for a few rounds, without the stages that only serve a proof."""
        end = self._begin()
        for _ in range(schedule.TIDYING_ROUNDS):
            if end:
                break
            master = self._master(self._times.rounds, for_a_bound=False)
            walk, news = self._search_locally(master)
            if master.is_small:
                news |= self._prove(master, walk, news)
            elif News.REFUTED not in news:
                break
            # The rounds are few, so one that repeats the last does no harm.
            end = self._ending(news | News.RETRY)
        return self._standing.incumbent

    def first_plan(self) -> ScoredPlan | None:
        """Return the first plan that beats that of the start, or None if none does."""
        standing = self._standing
        to_beat = self._start.plan.objective
        end = self._begin()
        while standing.objective == to_beat and not end:
            end = self._ending(self._play_a_round())
        if standing.objective < to_beat:
            return standing.incumbent
        if isinstance(self._error, Infeasible) or standing.bound >= to_beat:
            return None
        raise RuntimeError(f"{self._error or 'HiGHS found no plan.'} {_REMEDY}")

    def _ending(self, news: News = News.PROGRESS) -> Ending | None:
        """Without the news of a round, only a proof or the clock ends the search."""
        return ending(self._standing, self._times.rounds, news)

    # Before and after the rounds.

    def _begin(self) -> Ending | None:
        self._standing.show()
        if self._start.choice is not None:
            self._referee.of_choice(self._start.choice)
        if end := self._ending():
            return end
        has_all_rows = self._question.collect_rows(self._times.for_setup())
        if not (has_all_rows or self._standing.has_own_plan):
            # The masters will have only a sample of the options. That sample is built
            # around the incumbent, so it needs a better one than buying everything.
            self._referee.of_choice(
                self._question.plain_choice(self._times.for_setup())
            )
        return self._ending()

    def _bound_last_rows(self) -> None:
        """A long check can use up the time before its rows have given a bound."""
        if self._times.is_bound_owed and self._standing.gap:
            clock = self._times.whole.with_overtime().share(schedule.SETUP_SHARE)
            master = self._master(clock, for_a_bound=True)
            self._bounded(master, None, clock.share(schedule.SETUP_SHARE))
            self._times.is_bound_owed = False

    def _still_needs_a_gain(self) -> bool:
        standing = self._standing
        return standing.bound < standing.objective == self._start.plan.objective

    def _check_plain_choices(self) -> None:
        """Check plain choices until one gains. The first may lack a second purchase."""
        overtime = self._times.whole.with_overtime()
        tried: set[bytes] = set()
        while not tried or (self._still_needs_a_gain() and not overtime.is_late()):
            choice = self._question.plain_choice(self._times.for_setup())
            if choice.tobytes() in tried:
                return
            tried.add(choice.tobytes())
            self._referee.of_choice(choice)

    def _drop_spares(self) -> None:
        """Drop each purchase that gains nothing, as far as there is time."""
        overtime = self._times.whole.with_overtime()
        self._referee.forget_promises()
        while not overtime.is_late():
            promise = self._question.leaner(self._standing.incumbent)
            news = self._referee.of_promise(*promise) if promise else News.NONE
            if not news & News.PROGRESS:
                return
            if News.REFUTED in news and self._times.whole.is_late():
                return

    # The stages of a round.

    def _play_a_round(self) -> News:
        stage = Stage("The round")
        revisions = self._standing.revisions
        news = self._buy_routes()
        if not self._ending():
            master = self._master(self._times.rounds, for_a_bound=False)
            walk, walk_news = self._search_locally(master)
            news |= walk_news | self._prove(master, walk, walk_news)
        if self._standing.revisions > revisions:
            news |= News.BOUND
        stage.log(news=news)
        return news

    def _buy_routes(self) -> News:
        routes = self._route_stage()
        if routes and (self._question.is_along_streets or routes.is_due()):
            return routes.run()
        return News.NONE

    def _route_stage(self) -> RouteStage | None:
        """Return the stage, which is made as soon as the question offers routes."""
        if not self._routes and (moves := self._question.route_moves()):
            self._routes = RouteStage(moves, self._standing, self._times, self._referee)
        return self._routes

    def _master(self, clock: Clock, *, for_a_bound: bool) -> Model:
        incumbent = self._standing.incumbent
        stage = Stage("Building the master")
        master = self._question.model(incumbent, clock, for_a_bound=for_a_bound)
        stage.log(master)
        if master.gives_bound:
            self._standing.note_exact_bound(master.least_objective)
        return master

    def _search_locally(self, master: Model) -> tuple[_Walk | None, News]:
        """Search from the incumbent and from scratch, and check the better choice."""
        stage = Stage("The local search")
        chosen = self._standing.incumbent.chosen
        starts = [np.zeros_like(chosen)]
        if self._standing.has_own_plan:
            starts.insert(0, chosen)
        work = schedule.FIRST_READS * (master.entries + 100)
        walks = []
        for search in filter(None, map(master.local_search, starts)):
            clock = self._times.rounds.share(schedule.FIRST_SEARCH_SHARE)
            walks.append(_Walk(master, search, had_time=search.run(work, clock)))
        if not walks:
            return None, News.NONE
        stage.log(master)
        walk = min(walks, key=_Walk.objective)
        return walk, self._check_walk(walk)

    def _prove(self, master: Model, walk: _Walk | None, so_far: News) -> News:
        """Run the last two stages. A refuted master gets only a bound that is due."""
        is_refuted = News.REFUTED in so_far
        if self._ending() or (is_refuted and not self._times.is_bound_due()):
            return News.NONE
        if not master.gives_bound:
            master = self._master(self._times.rounds, for_a_bound=True)
        start = walk.search.best() if walk and walk.master is master else None
        if is_refuted or not master.is_small:
            master, start = self._bounded(master, start, self._times.for_setup())
        if is_refuted or self._ending():
            return News.NONE
        return self._solve(master, start, walk)

    def _bounded(
        self, master: Model, start: Mask | None, clock: Clock
    ) -> tuple[Model, Mask | None]:
        """Raise the bound, and drop the columns that cannot beat the start."""
        if master.is_empty:
            return master, start
        known = self._standing.objective if start is None else master.objective(start)
        stage = Stage("The Lagrangian bound")
        bound, may_beat = master.bound(known, clock)
        stage.log(master)
        self._standing.note_exact_bound(bound)
        self._times.note_a_bound()
        if start is None:
            return master, None
        kept = may_beat | start
        return master.only_columns(kept), start[kept]

    def _solve(self, master: Model, start: Mask | None, walk: _Walk | None) -> News:
        """Run HiGHS, or only the local search if there is no time for HiGHS."""
        clock = self._times.rounds
        routes = self._route_stage()
        if routes and not routes.has_failed and clock.is_limited:
            if walk and not walk.had_time:
                return News.RETRY
            news = self._run_highs(master, Run(clock, start, routes.go_on))
            return news | routes.news()
        if walk is None:
            return self._run_highs(master, Run(clock, start))
        news = News.NONE
        walk_on = self._walking(walk)
        if walk.had_time:
            goes_on = walk.search.goes_on and clock.is_limited
            meanwhile = walk_on if goes_on else None
            news = self._run_highs(master, Run(clock, start, meanwhile))
        else:
            while not clock.is_late() and walk_on():
                pass
        return news | walk.news | self._check_walk(walk)

    def _walking(self, walk: _Walk) -> Callable[[], bool]:
        """Return a function that walks on, and says if the master is still of use."""
        clock = self._times.rounds
        since_check = Stopwatch()

        def walk_on() -> bool:
            nonlocal since_check
            walk.search.run(SLICE, clock)
            is_too_soon = since_check.seconds() < self._times.between_checks
            if is_too_soon and walk.objective() > self._standing.bound:
                return True
            walk.news |= self._check_walk(walk)
            since_check = Stopwatch()
            return News.REFUTED not in walk.news and not self._ending()

        return walk_on

    def _run_highs(self, master: Model, run: Run) -> News:
        standing = self._standing
        runners_up: list[Mask] = []
        open_gap = 1 - standing.bound / standing.objective
        run = run._replace(
            open_gap=0 if self._asks_for_a_proof else open_gap, note=runners_up.append
        )
        stage = Stage("HiGHS")
        try:
            columns, claim = master.solve(run)
        except SolverError as error:
            stage.log(master, News.FAILURE)
            if self._question.do_without(master):
                return News.RETRY
            self._error = error
            return News.FAILURE
        stage.log(master)
        at_most = math.inf if columns is None else master.at_most(columns)
        standing.note_claim(master, claim, at_most)
        if columns is None:
            return News.NONE

        is_promising = master.objective(columns) < standing.objective
        news = self._check_columns(master, columns)
        for other in reversed(runners_up):
            if not self._times.rounds.is_late():
                news |= self._check_columns(master, other)
        if not (is_promising or self._asks_for_a_proof):
            # This run was allowed to stop early, so one for a proof must follow.
            news |= News.RETRY
        self._asks_for_a_proof = not is_promising
        if standing.gap <= master.tolerance(standing.objective):
            news |= News.TOLERANCE
        if not (standing.trusts_highs or is_promising):
            news |= News.DISTRUST
        return news

    # Referee.

    def _check_columns(self, master: Model, columns: Mask) -> News:
        """Check a choice of HiGHS if it promises a gain."""
        objective = master.objective(columns)
        if objective >= self._standing.objective:
            return News.NONE
        return self._referee.of_promise(master.choice(columns), objective)

    def _check_walk(self, walk: _Walk) -> News:
        """Check the walk's choice if it promises a gain."""
        objective = walk.objective()
        if objective >= min(self._standing.objective, walk.last_checked):
            return News.NONE
        walk.last_checked = objective
        return self._referee.of_promise(
            walk.master.choice(walk.search.best()), objective
        )
