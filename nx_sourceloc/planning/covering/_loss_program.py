"""The choice within a budget that loses least, as a program for HiGHS.

Beside the 0-1 variables there is a real one for the loss of the intact network in all
scenarios together, and one for what each failure adds. Each row is multiplied by the
likelihood of its scenario, so all of them are in the unit of the objective:

    sum(gain * chosen) + (its share of all likelihood) * intact + added >= gap.

If there is a flow, one more row says that ``intact`` is at least what the flow loses.

That unit is a share of the loss *to beat*, so a tolerance of HiGHS is a small part of
it, however much is lost today. Whatever is too small or too large for HiGHS is changed
so that the rows get weaker, and its bound is lowered by a margin. Its choices are
judged in integers.

Where long numbers nearly tie, HiGHS can still cut off the best choice, as it did once
in 30,000 hard cases. A bound that ends the search then counts only as far as a second
run confirms it, on another scale and with another tolerance.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import Floats, IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.covering._highs import (
    LARGEST_COST,
    LARGEST_WEIGHT,
    RealRows,
    Run,
    Settings,
)
from nx_sourceloc.planning.covering._loss_rows import LossRows
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.covering._program import Outcome, Program

# The validity of the bound rests on these, and on the two attempts below.
_MARGIN = 1e-8
_WIDE_GAP = 5e-7
PRECISION = 10**6
"""The bound is lowered by the margin. If that hides a step of the loss, HiGHS may stop
at the wide gap, and the search at a gap of 1 / PRECISION. These and the next two are
shares of the loss to beat."""
_SMALLEST_GAIN = 1e-10
_SMALLEST_SHARE = 1e-8
"""A gain, or a share of all likelihood, that is below these counts as these."""
_LARGEST_GAP = 10**4
_LARGEST_FLOW = 10**5
"""A row or a flow that stands for more is scaled down to these, and so says less."""


class IntactFlow(NamedTuple):
    """The loads of the intact network as flow variables."""

    rows: RealRows
    """Its costs add up to the share of ``most`` that is lost."""
    most: int
    """What a scenario loses if nothing is delivered."""
    step: int
    """Whatever a scenario can lose is a multiple of this."""


class _Attempt(NamedTuple):
    scale: int
    """All amounts are scaled so that the loss to beat is this."""
    tolerance: float


_FIRST = _Attempt(1000, 1e-7)
_SECOND = _Attempt(100, 1e-8)


@dataclass(frozen=True)
class LossProgram:
    rows: LossRows
    flow: IntactFlow | None
    side_rows: Sequence[Row]
    """The budget, and the rivals."""
    to_beat: int

    @property
    def step(self) -> int:
        """The least loss is a multiple of this. A flow knows more than the rows do."""
        if self.flow is None:
            return self.rows.step
        return self.flow.step * int(np.gcd.reduce(self.rows.likelihoods))

    def tolerance(self, loss: int) -> int:
        """Return how far below a plan's loss its bound may stay."""
        is_step_visible = self.step > Fraction(_MARGIN) * 2 * loss
        return 0 if is_step_visible else loss // PRECISION

    def solve(self, run: Run) -> Outcome:
        """Return the best columns found, and a bound on the loss."""
        rows = self.rows
        best, bound = self._solve(_FIRST, run)
        unit = np.gcd.reduce(np.append(rows.gaps, rows.gains))
        has_short_numbers = not self.flow and rows.gaps.max() // unit <= LARGEST_WEIGHT
        loss = min(rows.loss(best), self.to_beat)
        if has_short_numbers or loss - bound > self.tolerance(loss):
            return Outcome(best, bound)
        if self.flow and loss < self.to_beat:
            # Only a check can tell what the choice loses. Until then there is nothing
            # to confirm, so the bound is kept just too low for a proof.
            return Outcome(best, bound - 2 * self.tolerance(bound) - 1)
        again = run._replace(start=best, relative_gap=0)
        best, confirmed = self._solve(_SECOND, again)
        return Outcome(best, min(bound, confirmed))

    def _solve(self, attempt: _Attempt, run: Run) -> tuple[Mask, int]:
        rows = self.rows
        best = run.start
        assert best is not None
        has_steps = not self.tolerance(self.to_beat)
        gap = self.step / (2 * self.to_beat) if has_steps else _WIDE_GAP
        settings = Settings(gap * attempt.scale, attempt.tolerance, explores=True)
        run = run._replace(settings=settings)
        real = self._real_rows(attempt.scale)
        program = Program(Matrix.of_rows(rows.width, []), self.side_rows, real)

        def exclusion(choice: Mask) -> Row:
            """To lose less than a choice, another must add to a row that it lacks."""
            lacks = rows.lacks(choice)
            helps = rows.earnings(lacks, rows.prices(lacks)) > 0
            return Row.plain(np.flatnonzero(helps & ~choice))

        least_seen = math.inf
        bound = 0
        for answer in program.answers(np.zeros(rows.width, int), run, exclusion):
            if answer.bound is None:
                return best, rows.loss(best)
            share = Fraction(answer.real_bound / attempt.scale - _MARGIN)
            claim = math.ceil(share * self.to_beat / self.step) * self.step
            bound = max(bound, int(min(claim, least_seen)))
            choice = answer.is_positive
            if choice is not None:
                best = min(best, choice, key=rows.loss)
                least_seen = min(least_seen, rows.loss(choice))
            loss = rows.loss(best)
            allowed = self.tolerance(loss) + Fraction(2 * run.relative_gap) * loss
            is_close = loss - bound <= allowed
            if is_close or loss < self.to_beat:
                break
        return best, bound

    def _real_rows(self, scale: int) -> RealRows:
        rows = self.rows
        all_likelihood = int(rows.likelihoods.sum())
        likelihoods = np.where(
            rows.scenarios, rows.likelihoods[rows.scenarios], all_likelihood
        )
        gaps = rows.gaps * likelihoods
        # Each row is divided so that its gap is at most the scale.
        units = np.maximum(gaps, self.to_beat)
        least = _ratios(gaps, units) * scale
        gains = _ratios(rows.gains * likelihoods[rows.rows], units[rows.rows])
        gains = np.maximum(gains, _SMALLEST_GAIN) * scale
        added = np.maximum(_ratios(self.to_beat, units), 1 / _LARGEST_GAP)
        shares = _ratios(likelihoods, all_likelihood)
        intact = np.maximum(added * shares, _SMALLEST_SHARE)

        each = np.arange(len(least))
        of_failures = np.flatnonzero(rows.scenarios)
        failures, numbers = np.unique(rows.scenarios[of_failures], return_inverse=True)
        entries = [  # Each has rows, columns and weights.
            (rows.rows, rows.columns, gains),
            (of_failures, rows.width + 1 + numbers, added[of_failures]),
            (each, np.full_like(each, rows.width), intact),
        ]
        row_numbers, columns, weights = map(np.concatenate, zip(*entries, strict=True))
        upper = np.full(1 + len(failures), np.inf)
        if len(of_failures) == len(each) and not self.flow:
            upper[0] = 0  # No row says that the intact network loses load.
        real = RealRows(
            integer_count=rows.width,
            lower=np.zeros(len(upper)),
            upper=upper,
            rows=row_numbers,
            columns=columns,
            weights=weights,
            least=least,
            most=np.full(len(least), np.inf),
            costs=np.ones(len(upper)),
        )
        if self.flow is None:
            return real
        most = min(self.flow.most * all_likelihood, _LARGEST_FLOW * self.to_beat)
        worth = most / self.to_beat * scale
        return _with_flow(real, self.flow.rows, worth)


def _ratios(amounts: IntArray | int, units: IntArray | int) -> Floats:
    return np.asarray(amounts / units, float)


def _with_flow(real: RealRows, flow: RealRows, worth: float) -> RealRows:
    """Append a flow, and the row that ties ``intact`` to what it loses.

    ``worth`` is the objective if all load is lost.
    """
    assert real.costs is not None
    assert flow.costs is not None
    intact = real.integer_count
    first_of_flow = intact + len(real.lower)
    is_real = flow.columns >= flow.integer_count
    flow_columns = np.where(is_real, flow.columns + len(real.lower), flow.columns)
    tie = len(real.least) + len(flow.least)
    lost = np.flatnonzero(flow.costs)
    prices = np.minimum(worth * flow.costs[lost], LARGEST_COST)
    entries = [
        (real.rows, real.columns, real.weights),
        (len(real.least) + flow.rows, flow_columns, flow.weights),
        (np.full(len(lost), tie), first_of_flow + lost, -prices),
        (np.array([tie]), np.array([intact]), np.ones(1)),
    ]
    rows, columns, weights = map(np.concatenate, zip(*entries, strict=True))
    return replace(
        real,
        lower=np.append(real.lower, flow.lower),
        upper=np.append(real.upper, flow.upper),
        rows=rows,
        columns=columns,
        weights=weights,
        least=np.concatenate([real.least, flow.least, [0]]),
        most=np.concatenate([real.most, flow.most, [np.inf]]),
        costs=np.append(real.costs, np.zeros(len(flow.lower))),
    )
