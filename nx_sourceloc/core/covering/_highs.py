"""Running HiGHS on a 0-1 program, so that a deadline or Ctrl-C stops it."""

import atexit
import math
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from nx_sourceloc.core._clock import Clock
from nx_sourceloc.core.covering._matrix import Matrix
from nx_sourceloc.cuts._network import Mask

SMALLEST_COST, LARGEST_COST = 1e-4, 10**6
"""HiGHS calls nonzero costs outside this range excessive."""

_GRACE_SECONDS = 0.3
_ENTRIES_PER_SECOND = 100_000
_running: dict[Event, highspy.Highs] = {}


class Run(NamedTuple):
    clock: Clock
    start: Mask | None = None
    """Columns that meet all rows."""
    meanwhile: Callable[[], bool] | None = None
    """Called again and again while HiGHS runs. False stops it."""


class Outcome(NamedTuple):
    is_chosen: Mask | None
    """The best columns found, if any."""
    bound: float | None
    """A lower bound on the cost, or None if the columns are optimal."""


def is_hopeless(matrix: Matrix, clock: Clock) -> bool:
    """Whether HiGHS would still be setting up at the deadline, deaf to the clock."""
    return matrix.entries > _ENTRIES_PER_SECOND * max(clock.left(), 0.1)


def cheapest_columns(
    costs: NDArray[np.float64], lower: Mask, upper: Mask, matrix: Matrix, run: Run
) -> Outcome:
    """Choose columns between ``lower`` and ``upper``, so as to meet all rows."""
    width, height = matrix.width, matrix.height
    columns = np.arange(width, dtype=np.int32)
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.0)
    if 100 * height < width:  # On a few long rows, presolve takes 20 times the solve.
        highs.setOptionValue("presolve", "off")
    highs.addVars(width, lower.astype(float), upper.astype(float))
    highs.changeColsCost(width, columns, costs)
    integer = np.full(width, highspy.HighsVarType.kInteger.value, np.uint8)
    highs.changeColsIntegrality(width, columns, integer)
    highs.addRows(
        height,
        matrix.least.astype(float),
        np.full(height, math.inf),
        matrix.entries,
        matrix.starts[:-1].astype(np.int32),
        matrix.members,
        matrix.weights.astype(float),
    )
    if run.start is not None:
        highs.setSolution(width, columns, run.start.astype(float))
    seconds = max(run.clock.left(), 0.0)
    highs.setOptionValue("time_limit", seconds)
    if not _run_interruptibly(highs, run, min(_GRACE_SECONDS, seconds / 20)):
        return Outcome(None, 0.0)

    status, solution = highs.getModelStatus(), highs.getSolution()
    is_chosen = np.array(solution.col_value) > 0.5
    if status == highspy.HighsModelStatus.kOptimal:
        return Outcome(is_chosen, None)
    if status != highspy.HighsModelStatus.kTimeLimit:
        raise RuntimeError(f"HiGHS failed: {highs.modelStatusToString(status)}.")
    bound = max(highs.getInfo().mip_dual_bound, 0)
    return Outcome(is_chosen if solution.value_valid else None, bound)


def _run_interruptibly(highs: highspy.Highs, run: Run, grace: float) -> bool:
    """Run HiGHS beside this thread, and return whether it ended by the deadline.

    HiGHS can go for seconds without looking at the clock. If it is left behind, it
    stops at its next look, which comes sooner than its next interrupt callback.
    """
    done, errors = Event(), list[Exception]()

    def solve() -> None:
        try:
            _running[done] = highs  # No sooner: Ctrl-C may keep this from starting.
            highs.run()
        except Exception as error:
            errors.append(error)
        finally:
            del _running[done]
            done.set()

    try:
        try:
            Thread(target=solve, name="HiGHS", daemon=True).start()
        except RuntimeError:  # Python 3.12 starts no thread once the main one ended.
            # HiGHS keeps one pool for each thread, and refuses a model that asks for
            # another size. The user's own models may come before and after ours.
            highspy.Highs.resetGlobalScheduler(True)
            solve()
            highspy.Highs.resetGlobalScheduler(True)
        while not done.wait(0 if run.meanwhile and not run.clock.is_late() else 0.02):
            if run.clock.left() < -grace or (run.meanwhile and not run.meanwhile()):
                return False
    finally:
        if not done.is_set():
            highs.setOptionValue("time_limit", 0.0)
    if errors:
        raise errors[0]
    return True


@atexit.register
def _wait_for_runs() -> None:
    """A run that returned while Python shuts down would abort the process."""
    for done, highs in list(_running.items()):
        highs.setOptionValue("time_limit", 0.0)
        while not done.is_set():
            with suppress(KeyboardInterrupt):
                done.wait()
