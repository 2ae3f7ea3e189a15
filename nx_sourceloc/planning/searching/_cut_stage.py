"""The stage of a search that solves a linear program by cutting planes, once.

The master sees only whole choices, and so learns the cuts of a new network one street
at a time. Fractional choices find them far sooner. The stage has three steps:

1. It adds cuts until none is violated, which raises the bound.
2. It *dives* for a choice: it fixes the largest fractions at 1, and cuts again.
3. It *branches* on fractions, for as long as that closes the gap quickly.

The question gets the cuts of the first step, for the master.
"""

from fractions import Fraction
from heapq import heappop, heappush
from itertools import count

from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.searching._log import Stage
from nx_sourceloc.planning.searching._state import Companion, SearchState
from nx_sourceloc.planning.steiner._cutting import CuttingPlanes


def cut_and_dive(state: SearchState, companion: Companion) -> None:
    planes = state.question.cutting_planes(state.standing.objective)
    if planes:
        _CutStage(state, planes, companion).run()


class _CutStage:
    def __init__(
        self, state: SearchState, planes: CuttingPlanes, companion: Companion
    ) -> None:
        self._state = state
        self._planes = planes
        self._companion = companion
        self._is_solved = False
        """Whether the last solve has ended. If not, the program is of no more use."""

    def run(self) -> None:
        stage = Stage("Cutting planes")
        clock = self._state.times.rounds.share(schedule.CUTS_SHARE)
        self._cut(clock)
        self._state.question.add_rows(self._planes.rows())
        stage.log()
        if clock.is_late() and self._state.standing.is_gap_wide:
            self._is_solved = False  # Routes will make more of the time that is left.
        for name, step in ("The dive", self._dive), ("Branching", self._branch):
            if self._is_solved and not self._state.stop.is_due():
                stage = Stage(name)
                step()
                stage.log()
        self._companion.finish()

    def _cut(self, clock: Clock) -> None:
        bounds: list[int] = []
        while self._solve():
            self._note(bounds, self._planes.bound())
            if self._gives_way(bounds, schedule.LEAST_GAIN_OF_CUTS):
                return
            if not self._planes.cut(clock):
                return

    def _dive(self) -> None:
        planes = self._planes
        clock = self._state.times.rounds.share(schedule.CUTS_SHARE)
        fixed: dict[int, bool] = {}
        rounds = 0
        while self._is_solved and not (clock.is_late() or self._state.stop.is_due()):
            rounds += 1
            if rounds > schedule.CUT_ROUNDS or not planes.cut(clock):
                largest = planes.largest_fractions()
                if not largest:
                    break
                fixed |= dict.fromkeys(largest, True)
                planes.fix(fixed)
                rounds = 0
            self._solve()
        self._propose()

    def _branch(self) -> None:
        """Always work on the branch with the lowest bound, which holds for all."""
        planes = self._planes
        clock = self._state.times.rounds.share(schedule.CUTS_SHARE)
        bounds: list[int] = []
        # Of two branches with one bound, the newer goes first.
        ages = count(0, -1)
        branches: list[tuple[int, int, dict[int, bool]]] = [(0, next(ages), {})]
        while not clock.is_late():
            bound, _, fixed = heappop(branches)
            self._note(bounds, bound)
            if self._gives_way(bounds, schedule.LEAST_GAIN_OF_BRANCHES):
                return
            planes.fix(fixed)
            if not self._solve():
                return
            bound = max(bound, planes.bound())
            is_lowest = not branches or bound <= branches[0][0]
            if not is_lowest or planes.cut(clock):
                heappush(branches, (bound, next(ages), fixed))
            elif (column := planes.most_in_doubt()) is not None:
                for is_taken in False, True:
                    heappush(branches, (bound, next(ages), fixed | {column: is_taken}))
            else:
                self._note(bounds, bound)
                self._propose()
                return

    def _note(self, bounds: list[int], bound: int) -> None:
        bounds.append(bound)
        self._state.standing.note_exact_bound(bound)

    def _gives_way(self, bounds: list[int], least_gain: Fraction) -> bool:
        """Whether the search is over, or the last rounds have gained too little."""
        if self._state.stop.is_due():
            return True
        if len(bounds) <= schedule.CUT_ROUNDS:
            return False
        gain = bounds[-1] - bounds[-1 - schedule.CUT_ROUNDS]
        return gain <= least_gain * self._state.standing.gap

    def _propose(self) -> None:
        if not self._state.stop.is_satisfied():
            self._state.referee.of_proposal(self._planes.choice())

    def _solve(self) -> bool:
        state = self._state

        def go_on() -> bool:
            self._companion.step()
            return not state.stop.is_due()

        has_company = state.times.whole.is_limited and self._companion.can_go_on
        clock = state.times.rounds
        self._is_solved = self._planes.solve(clock, go_on if has_company else None)
        return self._is_solved
