"""The time that a search may take."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from nx_sourceloc.planning import _schedule as schedule

Job = TypeVar("Job")


class OutOfTime(Exception):
    """Some work was broken off. A check then says nothing about its choice."""


class Clock:
    """A deadline, if any. Without one, a search counts steps, so that it repeats."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.is_limited = seconds < math.inf
        self._start = time.monotonic()
        self._deadline = self._start + seconds
        self._alarms: list[tuple[float, Callable[[], None]]] = []

    def set_alarm(self, seconds: float, ring: Callable[[], None]) -> None:
        """Call ``ring`` once, at the first look at the clock after so many seconds."""
        self._alarms.append((time.monotonic() + seconds, ring))

    def left(self) -> float:
        """Return the seconds that are left, which are negative once it is late."""
        now = time.monotonic()
        if self._alarms and now >= self._alarms[-1][0]:
            _, ring = self._alarms.pop()
            ring()
        return self._deadline - now if self.is_limited else math.inf

    def is_late(self) -> bool:
        return self.left() <= 0

    def stop_if_late(self) -> None:
        if self.is_late():
            raise OutOfTime

    def share(self, part: float) -> "Clock":
        """Return a clock for a part of the time that is left."""
        return self.within(part * max(self.left(), 0))

    def in_turns(self, jobs: Sequence[Job]) -> Iterator[tuple[Job, "Clock"]]:
        """Yield each job with an equal part of the time that is left by then."""
        for done, job in enumerate(jobs):
            yield job, self.share(1 / (len(jobs) - done))

    def with_overtime(self, factor: float = schedule.OVERTIME) -> "Clock":
        """Return the clock at whose end a check is broken off."""
        if not self.is_limited:
            return self
        limit = self._deadline - self._start
        allowed = max(factor * limit, schedule.LEAST_SECONDS)
        return Clock(allowed - limit + self.left())

    def without_limit(self) -> "Clock":
        """Return a clock that never ends, but still rings this one's alarms."""
        clock = Clock()
        clock._alarms = self._alarms
        return clock

    def within(self, seconds: float) -> "Clock":
        """Return a clock that ends after so many seconds, or with this one."""
        clock = Clock(seconds)
        clock._deadline = min(clock._deadline, self._deadline)
        clock._alarms = self._alarms
        return clock


NO_LIMIT = Clock()


class Stopwatch:
    def __init__(self) -> None:
        self._start = time.monotonic()

    def seconds(self) -> float:
        return time.monotonic() - self._start


class HeadStart:
    """The time and the work that the master has to itself."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock.share(schedule.HEAD_START_SHARE)
        self._work = 0

    def count(self, work: int) -> None:
        self._work += work

    def is_over(self) -> bool:
        return self._work > schedule.HEAD_START_WORK or self._clock.is_late()


class Timetable:
    """How a search divides its time.

    Attributes
    ----------
    whole, rounds
        The limit, and a clock that ends early enough for the last checks.
    between_checks
        The seconds for which a local search runs beside HiGHS before it is checked.
    is_bound_owed
        Whether there may be rows that had no chance to raise the bound.
    """

    def __init__(self, whole: Clock) -> None:
        self.whole = whole
        self.head_start = HeadStart(whole)
        self._bound_due = whole.share(schedule.BOUND_DUE_SHARE)
        self._keep_time_for(check_seconds=math.inf)
        self._has_timed_a_check = False
        self.is_bound_owed = True

    def for_setup(self) -> Clock:
        return self.rounds.share(schedule.SETUP_SHARE)

    def is_bound_due(self) -> bool:
        return self._bound_due.is_late()

    def note_a_bound(self) -> None:
        self.is_bound_owed = False
        self._bound_due = self.rounds.share(schedule.BOUND_DUE_SHARE)

    def note_a_check(self, seconds: float) -> None:
        """The reserve was a guess until the first check, which gives back the rest."""
        self.is_bound_owed |= self.whole.is_late()
        if not (self._has_timed_a_check and self.rounds.is_late()):
            self._keep_time_for(seconds)
        self._has_timed_a_check = True

    def _keep_time_for(self, check_seconds: float) -> None:
        self.between_checks = schedule.CHECKS_APART * check_seconds
        self.rounds = self.whole
        if self.whole.is_limited:
            left = max(self.whole.left(), 0)
            reserve = schedule.CHECKS_IN_RESERVE * check_seconds
            reserve = min(reserve, schedule.MOST_RESERVE * left)
            self.rounds = self.whole.within(left - reserve)
