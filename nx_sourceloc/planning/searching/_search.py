"""The one search. It owns the rounds, the clock, the best plan and the bound.

The method is known as constraint generation, and the best plan as the incumbent. The
search knows nothing of networks. A *question* checks choices, and hands back a *model*
of the rows that are known so far: the master problem, whose optimum is a lower bound. A
check of a model's choice gives a plan, and new rows unless the choice *holds*, that is,
is as good as the model said. A round has three stages, and ends early at new rows:

1. A local search, which is quick and so finds most rows.
2. A Lagrangian bound, which also rules out columns.
3. HiGHS. Under a time limit, the local search goes on beside it.

A round that brings no *news* would only be repeated, so it ends the search.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_sourceloc._caller import outside_stacklevel
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock, OutOfTime, Stopwatch, Timetable
from nx_sourceloc.planning.covering._highs import Run, SolverError
from nx_sourceloc.planning.covering._local_search import SLICE, Heuristic
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.covering._program import Infeasible
from nx_sourceloc.planning.searching._question import Checked, Question, Start

Report: TypeAlias = Callable[[int, int], None]
"""Is told the figures of the best plan and the bound whenever they may have changed."""

_REMEDY = "Try another version of highspy, or round the numbers."


@dataclass
class _Walk:
    """A local search on a model."""

    model: Model
    search: Heuristic
    had_time: bool
    """Whether its first stretch of work fitted its share of the time."""
    last_checked: float = math.inf
    """What the model said of the last choice that went to a check."""

    def objective(self) -> int:
        return self.model.objective(self.search.best())


class _Round(NamedTuple):
    """Where a round stands after its first stage."""

    model: Model
    walk: _Walk | None
    holds: bool


@dataclass
class _Bound:
    """What no plan can beat."""

    exact: int
    """This has been worked out in integers."""
    claimed: int = 0
    claimed_on: Model | None = None
    """What HiGHS says, and of which model. That is dropped if a plan beats it."""
    trusts_highs: bool = True
    is_final: bool = False
    """Whether HiGHS can find neither a better plan nor a bound that counts."""
    is_owed: bool = True
    """Whether there may be rows that had no chance to raise it."""

    @property
    def value(self) -> int:
        return max(self.exact, self.claimed)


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
        self._report = report
        self._start = start
        self._best = start.plan
        self._has_own_plan = False
        """Whether a check has given a plan that is as good as that of the start."""
        self._bound = _Bound(start.bound)
        self._times = Timetable(clock)
        self._promises: set[tuple[int, int]] = set()
        """The hash of each choice that was checked, and what its model said of it."""
        self._has_news = False
        self._expects_rows = True
        """Whether the last run of HiGHS, if any, has promised a better plan."""
        self._error: SolverError | None = None

    def run(self) -> tuple[Checked, int]:
        """Return the best plan and the bound, once they meet or time is up."""
        self._begin()
        while not self._is_over():
            self._play_a_round()
        if self._has_own_plan:
            self._bound_last_rows()
        if not self._has_own_plan or self._still_needs_a_gain():
            self._check_plain_choices()
            self._bound_last_rows()
        self._drop_spares()
        if self._error and self._bound.value < self._best.objective:
            warnings.warn(
                f"{self._error} The result is the best plan found until then, and its "
                f"bound says how far from optimal it can be. {_REMEDY}",
                RuntimeWarning,
                stacklevel=outside_stacklevel(),
            )
        return self._best, self._bound.value

    def improve(self) -> Checked:
        """Like ``run`` for a few rounds, without the stages that only serve a proof."""
        self._begin()
        for _ in range(schedule.TIDYING_ROUNDS):
            if self._is_over():
                break
            this_round = self._search_locally()
            if this_round.model.is_small:
                self._prove(this_round)
            elif this_round.holds:
                break
        return self._best

    def first_plan(self) -> Checked | None:
        """Return the first plan that beats that of the start, or None if none does."""
        to_beat = self._start.plan.objective
        self._begin()
        while self._best.objective == to_beat and not self._is_over():
            self._play_a_round()
        if self._best.objective < to_beat:
            return self._best
        if isinstance(self._error, Infeasible) or self._bound.value >= to_beat:
            return None
        raise RuntimeError(f"{self._error or 'HiGHS found no plan.'} {_REMEDY}")

    def _begin(self) -> None:
        self._show()
        if self._start.choice is not None:
            self._check(self._start.choice)
        if self._is_over():
            return
        has_all_rows = self._question.collect_rows(self._times.for_setup())
        if not (has_all_rows or self._has_own_plan):
            # A sample must include a plan.
            self._check(self._question.plain_choice(self._times.for_setup()))

    def _still_needs_a_gain(self) -> bool:
        return self._bound.value < self._best.objective == self._start.plan.objective

    def _check_plain_choices(self) -> None:
        """A purchase may gain nothing without another, as only a check shows."""
        overtime = self._times.whole.with_overtime()
        tried: set[bytes] = set()
        while not tried or (self._still_needs_a_gain() and not overtime.is_late()):
            choice = self._question.plain_choice(self._times.for_setup())
            if choice.tobytes() in tried:
                return
            tried.add(choice.tobytes())
            self._check(choice)

    def _drop_spares(self) -> None:
        """Drop each purchase that gains nothing, as far as there is time."""
        overtime = self._times.whole.with_overtime()
        self._promises.clear()
        self._has_news = True
        while self._has_news and not overtime.is_late():
            self._has_news = False
            promise = self._question.leaner(self._best)
            holds = promise is None or self._check_promise(*promise)
            if not holds and self._times.whole.is_late():
                return

    def _play_a_round(self) -> None:
        self._has_news = False
        self._prove(self._search_locally())
        if not self._has_news:
            self._bound.is_final = True

    def _search_locally(self) -> _Round:
        """Search from the best plan and from scratch, and check the better choice."""
        model = self._model(self._times.rounds, for_a_bound=False)
        starts = [np.zeros_like(self._best.chosen)]
        if self._has_own_plan:
            starts.insert(0, self._best.chosen)
        work = schedule.FIRST_READS * (model.entries + 100)
        walks = []
        for search in filter(None, map(model.local_search, starts)):
            clock = self._times.rounds.share(schedule.FIRST_SEARCH_SHARE)
            walks.append(_Walk(model, search, had_time=search.run(work, clock)))
        walk = min(walks, key=_Walk.objective, default=None)
        return _Round(model, walk, holds=walk is None or self._check_walk(walk))

    def _prove(self, this_round: _Round) -> None:
        """Take a round through its other stages, unless it has found new rows."""
        model, walk, holds = this_round
        if self._is_over() or not (holds or self._times.is_bound_due()):
            return
        if not model.gives_bound:
            model = self._model(self._times.rounds, for_a_bound=True)
        start = walk.search.best() if walk and walk.model is model else None
        if not model.is_small or not holds:
            model, start = self._bounded(model, start, self._times.for_setup())
        if holds and not self._is_over():
            self._solve(model, start, walk)

    def _model(self, clock: Clock, *, for_a_bound: bool) -> Model:
        model = self._question.model(self._best, clock, for_a_bound=for_a_bound)
        if model.gives_bound:
            self._raise_exact_bound(model.least_objective)
        return model

    def _bounded(
        self, model: Model, start: Mask | None, clock: Clock
    ) -> tuple[Model, Mask | None]:
        """Raise the bound, and drop the columns that cannot beat the start."""
        if model.is_empty:
            return model, start
        known = self._best.objective if start is None else model.objective(start)
        bound, may_beat = model.bound(known, clock)
        self._raise_exact_bound(bound)
        self._bound.is_owed = False
        self._times.note_a_bound()
        if start is None:
            return model, None
        kept = may_beat | start
        return model.only_columns(kept), start[kept]

    def _bound_last_rows(self) -> None:
        """A long check can use up the time before its rows have given a bound."""
        if self._bound.is_owed and self._bound.value < self._best.objective:
            clock = self._times.whole.with_overtime().share(schedule.SETUP_SHARE)
            model = self._model(clock, for_a_bound=True)
            self._bounded(model, None, clock.share(schedule.SETUP_SHARE))
            self._bound.is_owed = False

    def _solve(self, model: Model, start: Mask | None, walk: _Walk | None) -> None:
        """Run HiGHS, or only the local search if there is no time for HiGHS."""
        clock = self._times.rounds
        if walk and not walk.had_time:
            walk_on = self._walking(walk)
            while not clock.is_late() and walk_on():
                pass
        else:
            meanwhile = None
            if walk and walk.search.goes_on and clock.is_limited:
                meanwhile = self._walking(walk)
            self._run_highs(model, Run(clock, start, meanwhile))
        if walk:
            self._check_walk(walk)

    def _walking(self, walk: _Walk) -> Callable[[], bool]:
        """Return a function that walks on, and says if the model is still of use."""
        clock = self._times.rounds
        since_check = Stopwatch()

        def walk_on() -> bool:
            nonlocal since_check
            walk.search.run(SLICE, clock)
            is_too_soon = since_check.seconds() < self._times.between_checks
            if is_too_soon and walk.objective() > self._bound.value:
                return True
            holds = self._check_walk(walk)
            since_check = Stopwatch()
            return holds and not self._is_over()

        return walk_on

    def _run_highs(self, model: Model, run: Run) -> None:
        runners_up: list[Mask] = []
        open_gap = 1 - self._bound.value / self._best.objective
        run = run._replace(
            open_gap=open_gap if self._expects_rows else 0, note=runners_up.append
        )
        try:
            columns, claim = model.solve(run)
        except SolverError as error:
            self._has_news = True
            if not self._question.do_without(model):
                self._error = error
                self._bound.is_final = True
            return
        self._note_a_claim(model, claim, columns)
        if columns is None:
            return

        is_promising = self._check_columns(model, columns)
        for other in reversed(runners_up):
            if not self._times.rounds.is_late():
                self._check_columns(model, other)
        # A run that stopped early and found nothing is followed by one for a proof.
        self._has_news |= self._expects_rows and not is_promising
        self._expects_rows = is_promising
        gap = self._best.objective - self._bound.value
        is_close = gap <= model.tolerance(self._best.objective)
        is_of_use = self._bound.trusts_highs or is_promising
        self._bound.is_final = is_close or not is_of_use

    def _note_a_claim(self, model: Model, claim: int, columns: Mask | None) -> None:
        """Take up a bound of HiGHS, unless its own choice or a plan beats it."""
        bound = self._bound
        if bound.trusts_highs and claim > bound.claimed:
            bound.claimed = claim
            bound.claimed_on = model
            self._has_news = True
            beaten_at = math.inf if columns is None else model.at_most(columns)
            self._drop_a_claim_above(min(beaten_at, self._best.objective))
            self._show()

    def _check_columns(self, model: Model, columns: Mask) -> bool:
        """Check a choice of HiGHS if it promises a gain. Return whether it does."""
        objective = model.objective(columns)
        is_promising = objective < self._best.objective
        if is_promising:
            self._check_promise(model.choice(columns), objective)
        return is_promising

    def _drop_a_claim_above(self, objective: float) -> None:
        """Go on without the source of a bound that some choice has beaten."""
        bound = self._bound
        if bound.claimed_on and bound.claimed > objective:
            bound.claimed = 0
            self._has_news = True
            bound.trusts_highs = self._question.do_without(bound.claimed_on)

    def _check_walk(self, walk: _Walk) -> bool:
        """Check the walk's choice if it promises a gain. Return False if it fails."""
        objective = walk.objective()
        if objective >= min(self._best.objective, walk.last_checked):
            return True
        walk.last_checked = objective
        return self._check_promise(walk.model.choice(walk.search.best()), objective)

    def _check_promise(self, choice: IntArray, objective: int) -> bool:
        """Check what a model says of a choice, and return whether that holds."""
        # If a promise comes again, its last check has taught the model nothing.
        promise = hash(choice.tobytes()), objective
        self._has_news |= promise not in self._promises
        self._promises.add(promise)
        return self._check(choice) <= objective

    def _check(self, choice: IntArray) -> float:
        """Make a plan of a choice, keep it if it is best, and return its objective."""
        watch = Stopwatch()
        try:
            plan = self._question.check(choice, self._bound.value, self._times.whole)
        except OutOfTime:
            self._bound.is_owed = True
            return math.inf
        if plan.objective <= self._best.objective:
            self._best = plan
            self._has_own_plan = True
            self._drop_a_claim_above(plan.objective)
        self._bound.is_owed |= self._times.whole.is_late()
        self._times.note_a_check(watch.seconds())
        self._show()
        return plan.objective

    def _raise_exact_bound(self, bound: int) -> None:
        if bound > self._bound.exact:
            self._bound.exact = bound
            self._has_news = True
            self._show()

    def _show(self) -> None:
        self._report(self._best.objective, self._bound.value)

    def _is_over(self) -> bool:
        is_proven = self._best.objective <= self._bound.value
        return is_proven or self._bound.is_final or self._times.rounds.is_late()
