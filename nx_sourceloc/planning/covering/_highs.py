"""Running HiGHS on a 0-1 program, so that a deadline or Ctrl-C stops it."""

import atexit
import math
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._ascent import Floats
from nx_sourceloc.planning.covering._matrix import Matrix, starts_of

if TYPE_CHECKING:
    from highspy import Highs

LARGEST_COST = 10**6
"""HiGHS calls more excessive, and from 10**7 on it can miss a difference of 1."""
LARGEST_WEIGHT = 2**15
"""Times HiGHS's tolerance of a millionth, this is far below one unit."""

_GRACE_SECONDS = 0.3
_running: dict[Event, "Highs"] = {}


class Run(NamedTuple):
    clock: Clock
    start: Mask | None = None
    """Columns that meet all rows."""
    meanwhile: Callable[[], bool] | None = None
    """Called again and again while HiGHS runs. False stops it."""


class Columns(NamedTuple):
    """Integer variables."""

    costs: IntArray
    lower: IntArray
    upper: IntArray


class RealRows(NamedTuple):
    """Real variables without a cost, and rows that tie them to the first integers.

    Its columns number those integers first, and then the real variables.
    """

    lower: Floats
    upper: Floats
    rows: IntArray
    columns: IntArray
    weights: Floats
    """The entries, in any order."""
    least: Floats
    most: Floats
    integer_count: int


class Answer(NamedTuple):
    """What HiGHS says, within its tolerances."""

    is_positive: Mask | None
    """By column, in the best solution found."""
    bound: int | None
    """On the cost. None if there is no solution at all."""
    is_finished: bool


def run_highs(
    variables: Columns, matrix: Matrix, real: RealRows | None, run: Run
) -> Answer:
    """Minimize the cost, so as to meet all rows."""
    import highspy

    (costs, lower, upper), height = variables, matrix.height
    columns = np.arange(width := len(costs), dtype=np.int32)
    floats, gap = costs.astype(float), 0.0
    if real or abs(matrix.weights).max(initial=0) > 1:
        # With whole costs, HiGHS prunes all that is not better by 0.999999. Weighted
        # rows make its errors larger than that margin, so ask for a wider one.
        floats += (floats > 0) * np.random.default_rng(0).random(width) / (20 * width)
        gap = 0.75
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", gap)
    highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)  # Slow to start.
    # On a few long rows, presolve takes 20 times the solve.
    if 100 * height < width and not real:
        highs.setOptionValue("presolve", "off")
    highs.addVars(width, lower.astype(float), upper.astype(float))
    highs.changeColsCost(width, columns, floats)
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
    if real:
        _add_real_rows(highs, real, width)
    if run.start is not None:
        size = len(run.start)
        highs.setSolution(size, columns[:size], run.start.astype(float))
    seconds = max(run.clock.left(), 0.0)
    highs.setOptionValue("time_limit", seconds)
    if not _run_interruptibly(highs, run, min(_GRACE_SECONDS, seconds / 20)):
        return Answer(None, 0, False)

    status = highs.getModelStatus()
    solution = highs.getSolution()
    info = highs.getInfo()
    is_positive = np.array(solution.col_value) > 0.5 if solution.value_valid else None
    if status == highspy.HighsModelStatus.kInfeasible:
        return Answer(None, None, True)
    if status == highspy.HighsModelStatus.kOptimal:
        return Answer(is_positive, math.ceil(info.objective_function_value - 0.9), True)
    if status != highspy.HighsModelStatus.kTimeLimit:
        raise RuntimeError(f"HiGHS failed: {highs.modelStatusToString(status)}.")
    bound = max(info.mip_dual_bound, 0) * (1 - 1e-6)
    return Answer(is_positive, math.ceil(bound - 0.1), False)


def _add_real_rows(highs: "Highs", real: RealRows, width: int) -> None:
    height, order = len(real.least), np.argsort(real.rows, kind="stable")
    shift = (real.columns >= real.integer_count) * (width - real.integer_count)
    highs.addVars(len(real.lower), real.lower, real.upper)
    highs.addRows(
        height,
        real.least,
        real.most,
        len(order),
        starts_of(np.bincount(real.rows, minlength=height))[:-1].astype(np.int32),
        (real.columns + shift)[order].astype(np.int32),
        real.weights[order],
    )


def _run_interruptibly(highs: "Highs", run: Run, grace: float) -> bool:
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
            highs.resetGlobalScheduler(True)
            solve()
            highs.resetGlobalScheduler(True)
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
    """A run that returned while Python shuts down would abort the process.

    In its first linear program, HiGHS cannot be stopped. Ctrl-C then ends the process
    without the rest of the shutdown.
    """
    try:
        for done, highs in list(_running.items()):
            highs.setOptionValue("time_limit", 0.0)
            if not done.wait(1):
                print("Waiting for HiGHS to stop. Ctrl-C exits now.", file=sys.stderr)
            while not done.wait(0.1):
                pass
    except KeyboardInterrupt:
        for stream in sys.stdout, sys.stderr:
            with suppress(Exception):
                stream.flush()
        os._exit(130)
