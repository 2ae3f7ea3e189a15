"""Keeping the user informed during a search that can take long."""

import math
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from fractions import Fraction

import networkx as nx

from nx_sourceloc._caller import outside_stacklevel
from nx_sourceloc._extras import progress_bar
from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.values._numbers import Number, exact_ratio
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._ending import Ending
from nx_sourceloc.planning.searching._log import logger

_SILENT_SECONDS = 30
NO_PLAN_YET = "no plan yet"


def start_clock(time_limit: float | None) -> Clock:
    ratio = None if time_limit is None else exact_ratio(time_limit, "time_limit")
    return Clock(
        math.inf if ratio is None else float(min(Fraction(*ratio), Fraction(2**60)))
    )


def read_gap(gap: Number) -> Fraction:
    ratio = None
    with suppress(nx.NetworkXError):
        ratio = exact_ratio(gap, "gap")
    if ratio is None or ratio[0] > ratio[1]:
        raise nx.NetworkXError(
            f"gap must be a number from 0 to 1, got {show(gap)}. Pass gap=0.05 to stop "
            "within 5% of the bound, or gap=0 for a proof."
        )
    return Fraction(*ratio)


def status_of(ending: Ending) -> str:
    """Log why a search has ended, and return that in a word or two."""
    logger.info("The search has ended: %s.", ending.reason)
    return ending.status


@contextmanager
def watching(clock: Clock, progress: bool) -> Iterator[Callable[[str, bool], None]]:
    """Yield a function to call with the state of a search, and whether it has a gap.

    Each new state goes to the log. Without a time limit, a search that keeps its gap
    for long warns once. So does one that has no plan, which no time limit stops.
    """
    start = time.perf_counter()
    last_state = ""
    is_open = False

    def warn() -> None:
        if last_state == NO_PLAN_YET:
            message = (
                f"After {_SILENT_SECONDS} s the search has no plan yet, since the "
                "edges of a group are each widest in another size. No time limit stops "
                "it before it has one. Add a size that is wide for all of them, or "
                "split the group."
            )
        elif is_open and not clock.is_limited:
            message = (
                f"After {_SILENT_SECONDS} s the search stands at {last_state}, and "
                "closing that gap can take hours. Pass time_limit=seconds to get the "
                "best plan found by then, gap=0.05 to stop within 5% of the bound, or "
                "progress=True to watch the search."
            )
        else:
            return
        warnings.warn(message, RuntimeWarning, stacklevel=outside_stacklevel())

    def note(state: str, has_gap: bool) -> None:
        nonlocal last_state, is_open
        if state != last_state:
            logger.info("After %.2f s: %s", time.perf_counter() - start, state)
        last_state = state
        is_open = has_gap
        if bar is not None:
            bar.set_postfix_str(state, refresh=False)
            bar.update()

    clock.set_alarm(_SILENT_SECONDS, warn)
    options = {"desc": "steps", "unit": "", "mininterval": 0, "miniters": 1}
    with progress_bar(**options) if progress else nullcontext() as bar:
        yield note
