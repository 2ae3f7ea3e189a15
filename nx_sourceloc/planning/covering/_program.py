"""A 0-1 program with exact rows, of which HiGHS solves a relaxation.

HiGHS takes a variable within a millionth of 1 for 1, so it cannot be trusted with long
weights. It gets such a row rounded, which lets more choices pass. Each choice that it
returns is checked in integers. A row that is broken is then written out in *digits*, as
in long addition: a row for each digit, and an integer variable for each *carry*.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.covering._highs import (
    LARGEST_WEIGHT,
    Columns,
    RealRows,
    Run,
    run_highs,
)
from nx_sourceloc.planning.covering._matrix import Matrix


class Outcome(NamedTuple):
    is_chosen: Mask | None
    """The best choice found, if any. It meets all rows exactly."""
    bound: int
    """No choice costs less. It comes from HiGHS's objective, never from its choice."""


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
        is_long = np.zeros(matrix.height, bool)
        if not matrix.is_plain:
            is_long[matrix.entry_rows()[abs(matrix.weights) > LARGEST_WEIGHT]] = True
        self._short, self._width = matrix.only_rows(~is_long), matrix.width
        self._rounded = [*long_rows, *map(matrix.row, np.flatnonzero(is_long).tolist())]
        self._in_digits: list[Row] = []
        self._cuts: list[Row] = []

    def add_switches(self, count: int) -> IntArray:
        self._width += count
        return np.arange(self._width - count, self._width)

    def add_exactly(self, row: Row) -> None:
        self._in_digits.append(row)

    def minimize(self, costs: IntArray, run: Run) -> Outcome:
        """The costs, one for each switch, must not exceed ``LARGEST_COST``."""
        best: Mask | None = None
        bound, seen = 0, list[Row]()
        while True:
            choice, objective, is_finished = run_highs(
                *self._relaxed(costs, seen), self._real, run
            )
            if choice is not None and self._holds(choice := choice[: self._width]):
                if best is None or costs[choice].sum() < costs[best].sum():
                    best = choice
                # Where tolerances made it look cheaper, it may hide a better one.
                members = np.flatnonzero(choice & (costs > 0))
                seen.append(_not_so(Row(members, -costs[members], 0), choice))
            if objective is None:
                if best is None:
                    raise RuntimeError(
                        "HiGHS found no solution where one exists. Try another version "
                        "of highspy, or round the numbers."
                    )
                return Outcome(best, costs[best].sum())
            bound = max(bound, objective)
            if best is not None and bound >= costs[best].sum():
                return Outcome(best, costs[best].sum())
            if not is_finished:
                return Outcome(best, bound)

    def _holds(self, choice: Mask) -> bool:
        """Check a choice, and cut it off if it breaks a row."""
        is_open = self._short.open_rows(choice[: self._short.width])
        broken = list(map(self._short.row, np.flatnonzero(is_open).tolist()))
        rounded, self._rounded = self._rounded, []
        for row in rounded:
            (self._rounded if row.is_met(choice) else self._in_digits).append(row)
        broken += [row for row in self._in_digits if not row.is_met(choice)]
        self._cuts += [_not_so(row, choice) for row in broken]
        return not broken

    def _relaxed(self, costs: IntArray, more: list[Row]) -> tuple[Columns, Matrix]:
        rows = [*map(_rounded, self._rounded), *self._cuts, *more]
        lower, upper = [0] * self._width, [1] * self._width
        for row in self._in_digits:
            digits = _digit_rows(row, len(lower))
            lower += [-1] * (len(digits) - 1)
            upper += [len(row.members)] * (len(digits) - 1)
            rows += digits
        costs = np.append(costs, np.zeros(len(lower) - len(costs)))
        parts = [self._short, Matrix.of_rows(len(lower), rows)]
        return Columns(costs, np.array(lower), np.array(upper)), Matrix.stacked(parts)


def _not_so(row: Row, choice: Mask) -> Row:
    """Ask for a change that adds weight to a row: one member taken, or one dropped."""
    is_chosen = choice[row.members]
    helps = np.where(is_chosen, row.weights < 0, row.weights > 0).astype(bool)
    signs = np.where(is_chosen[helps], -1, 1)
    return Row(row.members[helps], signs, 1 - int(is_chosen[helps].sum()))


def _rounded(row: Row) -> Row:
    return row.divided(int(abs(row.weights).max(initial=0)) // LARGEST_WEIGHT + 1)


def _digit_rows(row: Row, carry: int) -> list[Row]:
    """Return rows of short weights. Their carries are numbered from ``carry`` on."""
    members, weights, least = row
    rows: list[Row] = []
    while True:
        is_last = abs(weights).max(initial=0) <= LARGEST_WEIGHT
        carries = {carry + len(rows) - 1: 1} if rows else {}
        digits, digit = weights, least
        if not is_last:
            carries[carry + len(rows)] = -LARGEST_WEIGHT
            digits, digit = weights % LARGEST_WEIGHT, least % LARGEST_WEIGHT
        used = np.flatnonzero(digits)
        rows.append(
            Row(
                np.array([*members[used], *carries], np.int32),
                np.array([*digits[used], *carries.values()], np.int32),
                digit,
            )
        )
        if is_last:
            return rows
        weights, least = weights // LARGEST_WEIGHT, least // LARGEST_WEIGHT
