"""A 0-1 program in exact integers of any size, solved by a solver that has six digits.

Long weights. HiGHS takes a variable within a millionth of 1 for 1. So it gets a row of
long weights rounded, which lets more choices pass, and each choice that it returns is
checked in integers. A row that is broken is then written out in *digits*, as in long
addition: a row for each digit, and an integer variable for each *carry*.

Long costs. Round the costs of the best choice up, and all others down. If it is still
the cheapest, it is so in truth. That settles all but near ties, which take *stages*:
write each cost as ``unit * coarse + rest``, and minimize the coarse costs first. A
choice that beats the best one can exceed their minimum only by a few units. A row pins
that *excess* to some new variables, its bits. The next stage minimizes the rests plus
``unit`` for each unit of excess: the same problem in shorter numbers.

A bound here is what HiGHS claims. If it exceeds the cost of a choice that it covers, it
is false, and is passed on as it is so that the search can tell.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray, ceil_div
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.covering._highs import (
    LARGEST_COST,
    LARGEST_WEIGHT,
    Answer,
    Columns,
    RealRows,
    Run,
    SolverError,
    run_highs,
)
from nx_sourceloc.planning.covering._matrix import Matrix


class Infeasible(SolverError):
    """HiGHS says that no choice meets the rows. Unless some are rivals, it is wrong."""


class Outcome(NamedTuple):
    is_chosen: Mask | None
    """The best choice found, if any. It meets all rows exactly."""
    bound: int
    """No choice costs less. It comes from HiGHS's objective, never from its choice."""

    def is_proven(self, costs: IntArray) -> bool:
        """Whether the bound has reached the cost of the choice."""
        return self.is_chosen is not None and _cost(costs, self.is_chosen) <= self.bound

    def is_false(self, costs: IntArray) -> bool:
        """Whether the bound exceeds the cost of its own choice."""
        return self.is_chosen is not None and _cost(costs, self.is_chosen) < self.bound


class Program:
    """The 0-1 variables are called *switches*. Weights may have either sign."""

    def __init__(
        self,
        matrix: Matrix,
        long_rows: Sequence[Row] = (),
        real: RealRows | None = None,
    ) -> None:
        """The ``real`` rows must cut off no valid plan. They are not checked."""
        self._real = real
        self._width = matrix.width
        is_long = np.zeros(matrix.height, bool)
        if not matrix.is_plain:
            is_long[matrix.entry_rows()[abs(matrix.weights) > LARGEST_WEIGHT]] = True
        # Each row is in one of these three, by the form in which HiGHS gets it.
        self._short = matrix.only_rows(~is_long)
        self._rounded = [*long_rows, *map(matrix.row, np.flatnonzero(is_long).tolist())]
        self._in_digits: list[Row] = []
        self._exclusions: list[Row] = []
        """Rows against the choices that HiGHS has let pass by mistake."""

    def minimize(self, costs: IntArray, run: Run) -> Outcome:
        """Return the cheapest choice found, and a bound on the cost of all."""
        if not len(costs):
            return Outcome(np.zeros(0, bool), 0)
        costs = costs.astype(object)
        unit = _unit(costs)
        best = run.start
        bound = 0
        while True:
            favored = np.zeros(len(costs), bool) if best is None else best
            coarse = np.where(favored, ceil_div(costs, unit), costs // unit)
            outcome = self._minimize_short(coarse, run._replace(start=best))
            # For every choice, cost >= unit * coarse cost - what was rounded up.
            rounded_up = _cost(unit * coarse - costs, favored)
            bound = max(bound, unit * outcome.bound - rounded_up)
            former_best = best
            best = _cheaper(costs, best, outcome.is_chosen)
            result = Outcome(best, bound)
            if best is None or result.is_proven(costs) or not outcome.is_proven(coarse):
                return result
            if best is former_best:
                best, staged_bound = self._minimize_in_stages(costs, run, best)
                return Outcome(best, max(bound, staged_bound))

    def _minimize_in_stages(self, costs: IntArray, run: Run, best: Mask) -> Outcome:
        """Settle near ties with the choice ``best``. This adds switches and rows."""
        width = len(costs)
        run = run._replace(start=best)
        rests = costs
        bound = 0
        while True:
            unit = _unit(rests)
            coarse = rests // unit
            outcome = self._minimize_short(coarse, run)
            bound += unit * outcome.bound
            choice = outcome.is_chosen
            if choice is not None and _cost(costs, choice[:width]) < _cost(costs, best):
                best = choice[:width]
            gap = _cost(costs, best) - bound
            if choice is None or gap <= 0 or not outcome.is_proven(coarse):
                # Later stages cover only the choices that beat the best one.
                if rests is not costs and not outcome.is_false(coarse):
                    bound = min(bound, _cost(costs, best))
                return Outcome(best, bound)

            largest_excess = (gap - 1) // unit
            bits = np.array(
                [1 << i for i in range(largest_excess.bit_length())], object
            )
            self._width += len(bits)
            # The bits must add up to at least the coarse cost less its minimum.
            weights = np.append(-coarse, bits)
            self._in_digits.append(Row(np.arange(self._width), weights, -outcome.bound))
            rests = np.append(rests % unit, unit * bits)
            run = run._replace(start=np.append(choice, np.zeros(len(bits), bool)))

    def _minimize_short(self, costs: IntArray, run: Run) -> Outcome:
        """Like ``minimize``, for costs that do not exceed ``LARGEST_COST``."""

        def exclusion(choice: Mask) -> Row:
            """Go without a choice, and without all that contain it."""
            members = np.flatnonzero(choice & (costs > 0))
            return _exclusion(Row(members, -costs[members], 0), choice)

        best: Mask | None = None
        bound = 0
        for answer in self.answers(costs, run, exclusion):
            choice = answer.is_positive
            if choice is not None:
                if answer.bound is not None and answer.bound > _cost(costs, choice):
                    return Outcome(choice, answer.bound)
                best = _cheaper(costs, best, choice)
            if answer.bound is None:
                assert best is not None
                return Outcome(best, _cost(costs, best))
            bound = max(bound, answer.bound)
            if best is not None and bound >= _cost(costs, best):
                return Outcome(best, _cost(costs, best))
            if choice is not None and run.relative_gap:
                break
        return Outcome(best, bound)

    def answers(
        self, costs: IntArray, run: Run, exclusion: Callable[[Mask], Row]
    ) -> Iterator[Answer]:
        """Run HiGHS again and again, until it has no time or no choice left.

        Where tolerances made a choice look better, it may hide one that is. So further
        runs get its ``exclusion``: a row against it, and against none that is better.
        """
        seen: list[Row] = []
        while True:
            answer = self._run_once(costs, seen, run)
            yield answer
            if answer.bound is None or not answer.is_finished or run.clock.is_late():
                return
            if answer.is_positive is not None:
                seen.append(exclusion(answer.is_positive))

    def _run_once(self, costs: IntArray, seen: list[Row], run: Run) -> Answer:
        """Run HiGHS without the choices ``seen``. Drop a choice that breaks a row."""
        answer = run_highs(*self._relaxed(costs, seen), self._real, run)
        if answer.bound is None and not seen:
            raise Infeasible("HiGHS found no solution where one exists.")
        for solution in answer.runners_up:
            if run.note and self._accepts(solution[: self._width]):
                run.note(solution[: self._width])
        if answer.is_positive is None:
            return answer
        choice = answer.is_positive[: self._width]
        return answer._replace(is_positive=choice if self._accepts(choice) else None)

    def _accepts(self, choice: Mask) -> bool:
        """Check a choice in integers. If it breaks a row, exclude it from now on."""
        is_open = self._short.open_rows(choice[: self._short.width])
        broken = list(map(self._short.row, np.flatnonzero(is_open).tolist()))
        self._in_digits += [row for row in self._rounded if not row.is_met(choice)]
        self._rounded = [row for row in self._rounded if row.is_met(choice)]
        broken += [row for row in self._in_digits if not row.is_met(choice)]
        self._exclusions += [_exclusion(row, choice) for row in broken]
        return not broken

    def _relaxed(self, costs: IntArray, more: list[Row]) -> tuple[Columns, Matrix]:
        """Return the program in short numbers, with the carries behind the switches."""
        rows = [*map(_rounded, self._rounded), *self._exclusions, *more]
        lower = [0] * self._width
        upper = [1] * self._width
        for row in self._in_digits:
            digit_rows = _digit_rows(row, first_carry=len(lower))
            carry_count = len(digit_rows) - 1
            lower += [-1] * carry_count
            upper += [len(row.members)] * carry_count
            rows += digit_rows
        costs = np.append(costs, np.zeros(len(lower) - len(costs)))
        matrix = Matrix.stacked([self._short, Matrix.of_rows(len(lower), rows)])
        return Columns(costs, np.array(lower), np.array(upper)), matrix


def _cost(costs: IntArray, choice: Mask) -> int:
    return int(costs[choice].sum())


def _cheaper(costs: IntArray, one: Mask | None, other: Mask | None) -> Mask | None:
    """Return the cheaper of the choices that exist, and ``one`` in a tie."""
    found = [choice for choice in (one, other) if choice is not None]
    return min(found, key=lambda choice: _cost(costs, choice), default=None)


def _unit(costs: IntArray) -> int:
    """Return a unit in which no cost exceeds ``LARGEST_COST``, exact if possible."""
    common = math.gcd(*costs.tolist()) or 1
    largest = max(int(costs.max(initial=0)) // common, 1)
    return common * ceil_div(largest, LARGEST_COST)


def _exclusion(row: Row, choice: Mask) -> Row:
    """Ask for a change that adds weight to a row: one member taken, or one dropped."""
    is_chosen = choice[row.members]
    helps = np.where(is_chosen, row.weights < 0, row.weights > 0).astype(bool)
    signs = np.where(is_chosen[helps], -1, 1)
    return Row(row.members[helps], signs, 1 - int(is_chosen[helps].sum()))


def _rounded(row: Row) -> Row:
    return row.divided(int(abs(row.weights).max(initial=0)) // LARGEST_WEIGHT + 1)


def _digit_rows(row: Row, first_carry: int) -> list[Row]:
    """Write a row as rows of short weights, the lowest digit first.

    Each says: digits + carry in - LARGEST_WEIGHT * carry out >= the digit of ``least``.
    Each times its place value, they add up to the row.
    """
    members, weights, least = row
    rows: list[Row] = []
    while True:
        carry_out = first_carry + len(rows)
        carries = {carry_out - 1: 1} if rows else {}
        is_last = abs(weights).max(initial=0) <= LARGEST_WEIGHT
        digits = weights
        least_digit = least
        if not is_last:
            carries[carry_out] = -LARGEST_WEIGHT
            digits = weights % LARGEST_WEIGHT
            least_digit = least % LARGEST_WEIGHT
        used = np.flatnonzero(digits)
        columns = np.array([*members[used], *carries], np.int32)
        factors = np.array([*digits[used], *carries.values()], np.int32)
        rows.append(Row(columns, factors, least_digit))
        if is_last:
            return rows
        weights = weights // LARGEST_WEIGHT
        least //= LARGEST_WEIGHT
