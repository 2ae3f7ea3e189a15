"""Where a search stands: its best plan, known as the incumbent, and its bound."""

from collections.abc import Callable
from typing import TypeAlias

from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.searching._question import Question, ScoredPlan, Start

Report: TypeAlias = Callable[[int, int], None]
"""Is told the incumbent's objective and the bound whenever they may have changed."""


class Standing:
    """The bound is the higher of two: one worked out in integers, and HiGHS's *claim*.

    HiGHS computes in doubles. If a choice beats its claim, the claim is withdrawn.

    Attributes
    ----------
    has_own_plan
        Whether a check has given a plan that is as good as that of the start.
    trusts_highs
        Whether claims still count. After a false one they do only if the question has
        another kind of model.
    revisions
        How often the bound has been raised or withdrawn.
    """

    def __init__(self, question: Question, start: Start, report: Report) -> None:
        self._question = question
        self._report = report
        self.incumbent = start.plan
        self.has_own_plan = False
        self.trusts_highs = True
        self.revisions = 0
        self._exact_bound = start.bound
        self._claim = 0
        self._claimed_on: Model | None = None

    @property
    def objective(self) -> int:
        return self.incumbent.objective

    @property
    def bound(self) -> int:
        return max(self._exact_bound, self._claim)

    @property
    def gap(self) -> int:
        return max(self.objective - self.bound, 0)

    @property
    def is_gap_wide(self) -> bool:
        return self.gap / max(self.objective, 1) > schedule.WIDE_GAP

    def show(self) -> None:
        self._report(self.objective, self.bound)

    def note_plan(self, plan: ScoredPlan) -> None:
        """Make a plan the incumbent, unless it is worse."""
        if plan.objective <= self.objective:
            self.incumbent = plan
            self.has_own_plan = True
            self._withdraw_a_claim_above(plan.objective)
        self.show()

    def note_exact_bound(self, bound: int) -> None:
        if bound > self._exact_bound:
            self._exact_bound = bound
            self.revisions += 1
            self.show()

    def note_claim(self, master: Model, claim: int, at_most: float) -> None:
        """Take up a bound of HiGHS. It is false if it exceeds ``at_most``."""
        if self.trusts_highs and claim > self._claim:
            self._claim = claim
            self._claimed_on = master
            self.revisions += 1
            self._withdraw_a_claim_above(min(at_most, self.objective))
            self.show()

    def _withdraw_a_claim_above(self, objective: float) -> None:
        if self._claimed_on and self._claim > objective:
            self._claim = 0
            self.revisions += 1
            self.trusts_highs = self._question.do_without(self._claimed_on)
