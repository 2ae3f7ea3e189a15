"""The choice within a budget that loses least, as a program for HiGHS.

Beside the 0-1 variables there is a real one for the loss of the intact network in all
states together, and one for what each failure adds. Each row is multiplied by the
likelihood of its state, so all of them are in the unit of the objective:

    sum(gain * chosen) + (its share of all likelihood) * intact + added >= gap.

A tolerance of HiGHS is then the same small part of today's loss in every row. Whatever
is too small for it is rounded so that the rows get weaker, and its bound is lowered by
a margin. Its choices are judged in integers.

Where long numbers nearly tie, HiGHS can still cut off the best choice, as it did once
in 30,000 hard cases. A bound then counts only as far as a second run confirms it, on
another scale and with another tolerance.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.covering._ascent import Floats
from nx_sourceloc.planning.covering._highs import LARGEST_WEIGHT, RealRows, Run
from nx_sourceloc.planning.covering._loss_rows import LossRows
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.covering._program import Outcome, Program

_MARGIN = 1e-8
_WIDE_GAP = 5e-7
_PRECISION = 10**6
"""If the margin hides a step of the loss, HiGHS may stop at that gap, and the search
within one part in so many. These and the next are shares of today's loss."""
_SMALLEST_GAIN = 1e-10
_SMALLEST_SHARE = 1e-8
"""A gain, or a share of all likelihood, that is below these counts as these."""


class _Setting(NamedTuple):
    today: int
    """All amounts are scaled so that today's loss is this."""
    tolerance: float


_FIRST = _Setting(1000, 1e-7)
_SECOND = _Setting(100, 1e-8)


def tolerance(rows: LossRows) -> int:
    """Return how far below the least loss the bound may stay."""
    return 0 if rows.step / (2 * rows.today) > _MARGIN else rows.today // _PRECISION


def least_loss(
    rows: LossRows, costs: IntArray, budget: int, rival_rows: Sequence[Row], run: Run
) -> Outcome:
    """Return the best columns found, and a bound on the loss."""
    paid = np.flatnonzero(costs)
    budget_row = Row(paid, -costs[paid], -min(budget, int(costs.sum())))
    side_rows = [budget_row, *rival_rows]
    best, bound = _solve(rows, side_rows, _FIRST, run)
    unit = np.gcd.reduce(np.append(rows.gaps, rows.gains))
    has_short_numbers = rows.gaps.max() // unit <= LARGEST_WEIGHT
    is_out_of_time = rows.loss(best) - bound > tolerance(rows)
    if has_short_numbers or is_out_of_time:
        return Outcome(best, bound)
    best, confirmed = _solve(rows, side_rows, _SECOND, run._replace(start=best))
    return Outcome(best, min(bound, confirmed))


def _solve(
    rows: LossRows, side_rows: list[Row], setting: _Setting, run: Run
) -> tuple[Mask, int]:
    best = np.zeros(rows.width, bool) if run.start is None else run.start
    no_rows = Matrix.of_rows(rows.width, [])
    program = Program(no_rows, side_rows, _real_rows(rows, setting))

    def exclusion(choice: Mask) -> Row:
        """The parts of a choice lose no less than it does."""
        return Row.plain(np.flatnonzero(~choice))

    least_seen = math.inf
    bound = 0
    for answer in program.answers(np.zeros(rows.width, int), run, exclusion):
        if answer.bound is None:
            return best, rows.loss(best)
        share = Fraction(answer.real_bound / setting.today - _MARGIN)
        claim = math.ceil(share * rows.today / rows.step) * rows.step
        bound = max(bound, int(min(claim, least_seen)))
        choice = answer.is_positive
        if choice is not None:
            best = min(best, choice, key=rows.loss)
            least_seen = min(least_seen, rows.loss(choice))
        if rows.loss(best) - bound <= tolerance(rows):
            break
    return best, bound


def _real_rows(rows: LossRows, setting: _Setting) -> RealRows:
    def scaled(amounts: IntArray) -> Floats:
        return np.asarray(amounts / rows.today, float) * setting.today

    all_likelihood = rows.likelihoods.sum()
    likelihoods = np.where(rows.states, rows.likelihoods[rows.states], all_likelihood)
    shares = np.asarray(likelihoods / all_likelihood, float)
    gains = scaled(rows.gains * likelihoods[rows.rows])
    least = scaled(rows.gaps * likelihoods)

    each = np.arange(len(least))
    of_failures = np.flatnonzero(rows.states)
    failures, numbers = np.unique(rows.states[of_failures], return_inverse=True)
    entries = [  # Each has rows, columns and weights.
        (rows.rows, rows.columns, np.maximum(gains, _SMALLEST_GAIN * setting.today)),
        (of_failures, rows.width + 1 + numbers, np.ones(len(numbers))),
        (each, np.full_like(each, rows.width), np.maximum(shares, _SMALLEST_SHARE)),
    ]
    row_numbers, columns, weights = map(np.concatenate, zip(*entries, strict=True))
    upper = np.full(1 + len(failures), np.inf)
    if len(of_failures) == len(each):  # The intact network is not known to lose any.
        upper[0] = 0
    gap = _WIDE_GAP if tolerance(rows) else rows.step / (2 * rows.today)
    return RealRows(
        integer_count=rows.width,
        lower=np.zeros(len(upper)),
        upper=upper,
        rows=row_numbers,
        columns=columns,
        weights=weights,
        least=least,
        most=np.full(len(least), np.inf),
        costs=np.ones(len(upper)),
        gap=gap * setting.today,
        tolerance=setting.tolerance,
    )
