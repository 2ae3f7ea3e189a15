"""One run of HiGHS on an integer program, and the bound that follows from it.

Costs are whole numbers, and so is the least cost C. With whole costs, HiGHS prunes all
that is not better by 0.999999. Weighted rows make its errors larger than that margin.
So it then gets costs that are raised by less than NOISE in all, and may stop at a GAP:

    objective of an optimal run  <=  C + NOISE + GAP + ROUND_OFF  =  C + 0.9,
    dual bound of a stopped run  <=  C + NOISE + ROUND_OFF / 2    =  C + 0.1.

Each bound below is one of these, solved for C and rounded up. The objective is no lower
than the cost of its choice less ROUND_OFF, so an optimal run proves that cost.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import Floats, IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._background import Meanwhile, run_in_background
from nx_sourceloc.planning.covering._matrix import Matrix, starts_of

if TYPE_CHECKING:
    from highspy import Highs

# The validity of every bound from HiGHS rests on these.
LARGEST_COST = 10**6
"""HiGHS warns of larger costs, and from 10**7 on it can miss a difference of 1."""
LARGEST_WEIGHT = 2**15
"""Times HiGHS's tolerance of a millionth, this is far below one unit."""
_NOISE = 0.05
_GAP = 0.75
_ROUND_OFF = 0.1
_TOLERANCE = 1e-6
"""HiGHS's own tolerance. A dual bound may be off by this share of its size."""

_RUNNERS_UP = 3
"""So many of HiGHS's earlier solutions are checked too (grown_loads)."""
_SECONDS_BETWEEN_BOUNDS = 0.1


class SolverError(RuntimeError):
    """HiGHS has ended without an answer that can be used."""


class Settings(NamedTuple):
    """The options of HiGHS that depend on the kind of program."""

    gap: float = _GAP
    tolerance: float = _TOLERANCE
    """By how much a solution may break a row."""
    explores: bool = False
    """Whether it runs its own local searches, and reports its runners-up."""


class Run(NamedTuple):
    """How to run HiGHS."""

    clock: Clock
    start: Mask | None = None
    """Columns that meet all rows."""
    meanwhile: Meanwhile | None = None
    relative_gap: float = 0
    """It may stop once its bound is so close to its best solution."""
    note: Callable[[Mask], object] | None = None
    """Is told of any good choices that HiGHS reports besides its best."""
    settings: Settings = Settings()


class Columns(NamedTuple):
    """Integer variables, each with its cost and its range."""

    costs: IntArray
    lower: IntArray
    upper: IntArray


@dataclass(frozen=True, kw_only=True)
class RealRows:
    """Real variables, and rows that tie them to the first integers."""

    integer_count: int
    """Its columns number so many integers first, and then the real variables."""
    lower: Floats
    upper: Floats
    """The range of each real variable."""
    rows: IntArray
    columns: IntArray
    weights: Floats
    """The entries, in any order."""
    least: Floats
    most: Floats
    """The range of each row."""
    costs: Floats | None = None
    """Those of the real variables. With them, only the ``real_bound`` holds."""


class Answer(NamedTuple):
    """What HiGHS says, within its tolerances."""

    is_positive: Mask | None
    """By column, in the best solution found."""
    bound: int | None
    """On the cost. None if there is no solution at all."""
    is_finished: bool
    real_bound: float = 0
    """On HiGHS's own objective, with nothing taken off for its errors."""
    runners_up: Sequence[Mask] = ()
    """Like ``is_positive``, for the solutions just before the best."""


def quiet_highs() -> "Highs":
    import highspy

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


def run_highs(
    variables: Columns, matrix: Matrix, real: RealRows | None, run: Run
) -> Answer:
    """Minimize the cost, so as to meet all rows."""
    highs = quiet_highs()
    width = len(variables.costs)
    is_weighted = real is not None or abs(matrix.weights).max(initial=0) > 1
    gap, tolerance, explores = run.settings
    highs.setOptionValue("mip_rel_gap", float(run.relative_gap))
    highs.setOptionValue("mip_abs_gap", gap if is_weighted else 0.0)
    # This heuristic takes longer to start than a small model takes to solve.
    highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)
    # Presolve cuts off valid choices where real rows mix very large and small numbers.
    # And on a few long rows, it takes 20 times as long as the solve.
    if real is not None or 100 * matrix.height < width:
        highs.setOptionValue("presolve", "off")

    _add_integers(highs, variables, is_weighted)
    add_rows(highs, matrix)
    if real is not None:
        highs.setOptionValue("mip_feasibility_tolerance", tolerance)
        _add_real_rows(highs, real, width)
    if run.start is not None:
        columns = np.arange(len(run.start), dtype=np.int32)
        highs.setSolution(len(columns), columns, run.start.astype(float))
    if run.start is not None and not explores:
        # After our local search, HiGHS's own would double the time of a proof.
        for heuristic in "rins", "rens", "root_reduced_cost":
            highs.setOptionValue(f"mip_heuristic_run_{heuristic}", False)
    highs.setOptionValue("mip_improving_solution_save", explores)
    reported = _follow_bounds(highs) if run.clock.is_limited else []
    if not run_in_background(highs, run.clock, run.meanwhile):
        return _stopped_at(max(reported, default=0), None)
    answer = _read_answer(highs, gap, run.relative_gap)
    saved = highs.getSavedMipSolutions()[-1 - _RUNNERS_UP : -1] if explores else []
    return answer._replace(runners_up=[np.array(x.col_value) > 0.5 for x in saved])


def _follow_bounds(highs: "Highs") -> list[float]:
    """Return a list to which HiGHS adds its bounds, in case it must be left behind.

    Each callback has to wait for the GIL. So this one goes with the lines of the log,
    which are far rarer than the looks for an interrupt.
    """
    bounds: list[float] = []
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("output_flag", True)
    highs.setOptionValue("mip_min_logging_interval", _SECONDS_BETWEEN_BOUNDS)
    highs.cbMipLogging.subscribe(lambda x: bounds.append(x.data_out.mip_dual_bound))
    return bounds


def _add_integers(highs: "Highs", variables: Columns, has_noise: bool) -> None:
    from highspy import HighsVarType

    width = len(variables.costs)
    columns = np.arange(width, dtype=np.int32)
    costs = variables.costs.astype(float)
    if has_noise:
        noise = np.random.default_rng(0).random(width) * (_NOISE / width)
        costs += np.where(costs > 0, noise, 0)
    highs.addVars(width, variables.lower.astype(float), variables.upper.astype(float))
    highs.changeColsCost(width, columns, costs)
    kinds = np.full(width, HighsVarType.kInteger.value, np.uint8)
    highs.changeColsIntegrality(width, columns, kinds)


def add_rows(highs: "Highs", matrix: Matrix) -> None:
    highs.addRows(
        matrix.height,
        matrix.least.astype(float),
        np.full(matrix.height, math.inf),
        matrix.entries,
        matrix.starts[:-1].astype(np.int32),
        matrix.members,
        matrix.weights.astype(float),
    )


def _add_real_rows(highs: "Highs", real: RealRows, width: int) -> None:
    """Add the real variables behind all ``width`` integers, and then their rows."""
    height = len(real.least)
    order = np.argsort(real.rows, kind="stable")
    starts = starts_of(np.bincount(real.rows, minlength=height))
    is_real = real.columns >= real.integer_count
    columns = np.where(is_real, real.columns - real.integer_count + width, real.columns)
    count = len(real.lower)
    highs.addVars(count, real.lower, real.upper)
    if real.costs is not None:
        highs.changeColsCost(
            count, width + np.arange(count, dtype=np.int32), real.costs
        )
    highs.addRows(
        height,
        real.least,
        real.most,
        len(order),
        starts[:-1].astype(np.int32),
        columns[order].astype(np.int32),
        real.weights[order],
    )


def _read_answer(highs: "Highs", gap: float, relative_gap: float) -> Answer:
    from highspy import HighsModelStatus

    status = highs.getModelStatus()
    if status == HighsModelStatus.kInfeasible:
        return Answer(None, None, is_finished=True)
    solution = highs.getSolution()
    is_positive = np.array(solution.col_value) > 0.5 if solution.value_valid else None
    info = highs.getInfo()
    if status == HighsModelStatus.kOptimal:
        real_bound = info.objective_function_value
        real_bound -= max(gap, relative_gap * real_bound)
        bound = math.ceil(real_bound - (_NOISE + _ROUND_OFF))
        return Answer(is_positive, bound, True, real_bound)
    if status == HighsModelStatus.kTimeLimit:
        return _stopped_at(info.mip_dual_bound, is_positive)
    raise SolverError(f"HiGHS failed: {highs.modelStatusToString(status)}.")


def _stopped_at(dual_bound: float, is_positive: Mask | None) -> Answer:
    # An infinite bound says that there is no solution. Only a finished run may say so.
    real_bound = dual_bound * (1 - _TOLERANCE) if 0 < dual_bound < math.inf else 0
    bound = math.ceil(real_bound - (_NOISE + _ROUND_OFF / 2))
    return Answer(is_positive, bound, False, real_bound)
