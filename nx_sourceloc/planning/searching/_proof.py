"""The stages of a search that get a bound from the master: Lagrange's and HiGHS."""

import math

from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._background import Meanwhile
from nx_sourceloc.planning.covering._highs import Run, SolverError
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.searching._log import Stage
from nx_sourceloc.planning.searching._news import News
from nx_sourceloc.planning.searching._state import SearchState


def build_master(state: SearchState, clock: Clock, *, for_a_bound: bool) -> Model:
    stage = Stage("Building the master")
    incumbent = state.standing.incumbent
    master = state.question.model(incumbent, clock, for_a_bound=for_a_bound)
    stage.log(master)
    if master.gives_bound:
        state.standing.note_exact_bound(master.least_objective)
    return master


def raise_bound(
    state: SearchState, master: Model, start: Mask | None, clock: Clock
) -> tuple[Model, Mask | None]:
    """Work out a Lagrangian bound, and drop the columns that cannot beat the start."""
    if master.is_empty:
        return master, start
    known = state.standing.objective if start is None else master.objective(start)
    stage = Stage("The Lagrangian bound")
    bound, may_beat = master.bound(known, clock)
    stage.log(master)
    state.standing.note_exact_bound(bound)
    state.times.note_a_bound()
    if start is None:
        return master, None
    kept = may_beat | start
    return master.only_columns(kept), start[kept]


class HighsStage:
    """Solves each master, and has the choices checked.

    Attributes
    ----------
    error
        How HiGHS has failed, if there was no other kind of master to try.
    """

    def __init__(self, state: SearchState) -> None:
        self._state = state
        self._asks_for_a_proof = False
        """Whether the last run promised no better plan."""
        self.error: SolverError | None = None

    def run(
        self, master: Model, start: Mask | None, meanwhile: Meanwhile | None
    ) -> News:
        standing = self._state.standing
        runners_up: list[Mask] = []
        run = Run(
            self._state.times.rounds,
            start,
            meanwhile,
            relative_gap=self._relative_gap(master),
            note=runners_up.append,
        )
        stage = Stage("HiGHS")
        try:
            columns, claim = master.solve(run)
        except SolverError as error:
            stage.log(master, News.FAILURE)
            return self._recover(master, error)
        stage.log(master)
        at_most = math.inf if columns is None else master.at_most(columns)
        standing.note_claim(master, claim, at_most)
        if columns is None:
            return News.NONE

        is_promising = master.objective(columns) < standing.objective
        news = self._check(master, columns)
        for other in reversed(runners_up):
            if not self._state.stop.is_due():
                news |= self._check(master, other)
        if not (is_promising or self._asks_for_a_proof):
            # This run was allowed to stop early, so one for a proof must follow.
            news |= News.RETRY
        self._asks_for_a_proof = not is_promising
        if standing.gap <= master.tolerance(standing.objective):
            news |= News.TOLERANCE
        if not (standing.trusts_highs or is_promising):
            news |= News.DISTRUST
        return news

    def _relative_gap(self, master: Model) -> float:
        if self._asks_for_a_proof:
            return 0
        allowed = schedule.SHARE_OF_THE_ALLOWED_GAP * self._state.stop.allowed_share()
        return max(allowed, master.rough_gap(self._state.standing.bound))

    def _recover(self, master: Model, error: SolverError) -> News:
        if self._state.question.do_without(master):
            return News.RETRY
        self.error = error
        return News.FAILURE

    def _check(self, master: Model, columns: Mask) -> News:
        """Check a choice if it promises a gain."""
        objective = master.objective(columns)
        if objective >= self._state.standing.objective:
            return News.NONE
        return self._state.referee.of_promise(master.choice(columns), objective)
