"""Running HiGHS in a thread of its own, so that a deadline or Ctrl-C can leave it."""

import atexit
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread
from typing import TYPE_CHECKING, TypeAlias

from nx_sourceloc.planning._clock import Clock

if TYPE_CHECKING:
    from highspy import Highs

Meanwhile: TypeAlias = Callable[[], bool]
"""Is called again and again while HiGHS runs. False stops it."""

_LONGEST_GRACE = 0.3
_GRACE_SHARE = 0.05
"""The wait for HiGHS beyond its deadline, in seconds and as a share of its time."""
_POLL_SECONDS = 0.02
"""How often the wait looks at the clock. All three affect overruns (time_limits)."""

_running: dict[Event, "Highs"] = {}
"""The runs that have not ended, by the event that each will set."""


def run_in_background(
    highs: "Highs", clock: Clock, meanwhile: Meanwhile | None, after: float = 0
) -> bool:
    """Run HiGHS beside this thread, and return whether it ended by the deadline.

    ``meanwhile`` begins only ``after`` so many seconds.

    HiGHS can go for seconds without looking at the clock. If it is left behind, it
    stops at its next look, which comes sooner than its next interrupt callback.
    """
    seconds = max(clock.left(), 0.0)
    # HiGHS adds up the time of all its runs.
    highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
    grace = min(_LONGEST_GRACE, _GRACE_SHARE * seconds)
    done = Event()
    errors: list[Exception] = []

    def solve() -> None:
        try:
            # The thread lists itself, since a Ctrl-C may keep it from starting at all.
            _running[done] = highs
            highs.run()
            # highspy does the same in its own thread. A thread that ends with a live
            # scheduler can deadlock on Windows. Other threads keep theirs.
            highs.resetGlobalScheduler(False)
        except Exception as error:
            errors.append(error)
        finally:
            del _running[done]
            done.set()

    try:
        _start(highs, solve)
        done.wait(min(after, seconds))
        while not done.wait(0 if meanwhile and not clock.is_late() else _POLL_SECONDS):
            if clock.left() < -grace:
                return False
            if meanwhile and not meanwhile():
                return False
    finally:
        if not done.is_set():
            highs.setOptionValue("time_limit", 0.0)
    if errors:
        raise errors[0]
    return True


def _start(highs: "Highs", solve: Callable[[], None]) -> None:
    try:
        Thread(target=solve, name="HiGHS", daemon=True).start()
    except RuntimeError:  # Python 3.12 starts no thread once the main one has ended.
        # HiGHS keeps one pool for each thread, and refuses a model that asks for
        # another size. The user's own models may come before and after ours.
        highs.resetGlobalScheduler(True)
        solve()
        highs.resetGlobalScheduler(True)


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


if hasattr(os, "register_at_fork"):
    # A child has none of its parent's other threads, and would wait for them forever.
    os.register_at_fork(after_in_child=_running.clear)
