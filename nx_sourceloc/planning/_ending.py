"""Why a search has ended, and how far its plan can be from the best."""

from enum import Enum
from fractions import Fraction

NO_GAP = Fraction(0)


class Ending(Enum):
    """Each has the ``status`` of a result, and a ``reason`` for the log."""

    PROVEN = "optimal", "the plan meets the bound, so it is optimal"
    WITHIN_TOLERANCE = "optimal", "the plan is optimal within the precision of HiGHS"
    WITHIN_GAP = "within gap", "the plan is within the gap that was asked for"
    OUT_OF_TIME = "time limit", "the time limit was reached"
    SOLVER_FAILED = "unproven", "HiGHS failed"
    DISTRUSTED = "unproven", "HiGHS gave a false bound, and finds no better plan"
    STALLED = "unproven", "a round brought no new choice and no better bound"

    def __init__(self, status: str, reason: str) -> None:
        self.status = status
        self.reason = reason


def relative_gap(figure: Fraction | int, bound: Fraction | int) -> Fraction:
    """Divide the distance between a plan's figure and its bound by the larger."""
    if figure == bound:
        return NO_GAP
    return abs(Fraction(figure - bound)) / max(figure, bound)


def success(figure: int, bound: int, gap: Fraction) -> Ending | None:
    """Return the ending that a plan has earned, if it is within ``gap``."""
    if figure == bound:
        return Ending.PROVEN
    return Ending.WITHIN_GAP if relative_gap(figure, bound) <= gap else None
