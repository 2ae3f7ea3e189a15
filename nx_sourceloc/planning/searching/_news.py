"""What the stages of a search achieve, and when that ends the search."""

from enum import Enum, Flag, auto

from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.searching._standing import Standing


class News(Flag):
    """What a stage has achieved. The news of a round is that of all its stages."""

    NONE = 0
    CHOICE = auto()
    """A choice was checked that had not been, so the next master may differ."""
    ROWS = auto()
    """A check has taught rows that an earlier one held back."""
    PLAN = auto()
    """Routes have given a better plan."""
    BOUND = auto()
    """The bound was raised or withdrawn."""
    RETRY = auto()
    """HiGHS is worth another run: on another kind of master, or for a proof."""
    REFUTED = auto()
    """A choice was worse than its master said, so that master is out of date."""
    TOLERANCE = auto()
    """The gap is too small for HiGHS to see."""
    DISTRUST = auto()
    """HiGHS has found no better plan, and its bounds no longer count."""
    FAILURE = auto()
    """HiGHS has failed, and there is no other kind of master."""

    PROGRESS = CHOICE | ROWS | PLAN | BOUND | RETRY
    """Without any of these, the next round would repeat the last."""


class Ending(Enum):
    """Why a search has ended, in words for the user."""

    PROVEN = "the plan meets the bound, so it is optimal"
    WITHIN_TOLERANCE = "the plan is optimal within the precision of HiGHS"
    SOLVER_FAILED = "HiGHS failed"
    DISTRUSTED = "HiGHS gave a false bound, and finds no better plan"
    OUT_OF_TIME = "the time limit was reached"
    STALLED = "a round brought no new choice and no better bound"


def ending(standing: Standing, clock: Clock, news: News) -> Ending | None:
    """Decide after a round with this news. Return None if another should follow."""
    if not standing.gap:
        return Ending.PROVEN
    if News.TOLERANCE in news:
        return Ending.WITHIN_TOLERANCE
    if News.FAILURE in news:
        return Ending.SOLVER_FAILED
    if News.DISTRUST in news:
        return Ending.DISTRUSTED
    if clock.is_late():
        return Ending.OUT_OF_TIME
    if not news & News.PROGRESS:
        return Ending.STALLED
    return None
