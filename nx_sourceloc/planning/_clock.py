"""The time that a search may take."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Job = TypeVar("Job")


class Clock:
    """A deadline, if any. Without one, a search counts steps, so that it repeats."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.is_limited = seconds < math.inf
        self._deadline = time.monotonic() + seconds
        self._alarms: list[tuple[float, Callable[[], None]]] = []

    def set_alarm(self, seconds: float, ring: Callable[[], None]) -> None:
        """Call ``ring`` once, at the first look at the clock after so many seconds."""
        self._alarms.append((time.monotonic() + seconds, ring))

    def left(self) -> float:
        """Return the seconds that are left, which are negative once it is late."""
        now = time.monotonic()
        if self._alarms and now >= self._alarms[-1][0]:
            self._alarms.pop()[1]()
        return self._deadline - now if self.is_limited else math.inf

    def is_late(self) -> bool:
        return self.left() <= 0

    def share(self, part: float) -> "Clock":
        """Return a clock for a part of the time that is left."""
        return self._with(part * max(self.left(), 0))

    def in_turns(self, jobs: Sequence[Job]) -> Iterator[tuple[Job, "Clock"]]:
        """Yield each job with an equal part of the time that is left by then."""
        for done, job in enumerate(jobs):
            yield job, self.share(1 / (len(jobs) - done))

    def earlier(self, seconds: float, most: float) -> "Clock":
        """Return a clock that keeps so many seconds back, up to the part ``most``."""
        left = max(self.left(), 0)
        return self._with(left - min(seconds, most * left) if self.is_limited else left)

    def _with(self, seconds: float) -> "Clock":
        clock = Clock(seconds)
        clock._deadline, clock._alarms = (
            min(clock._deadline, self._deadline),
            self._alarms,
        )
        return clock


class Stopwatch:
    def __init__(self) -> None:
        self._start = time.monotonic()

    def seconds(self) -> float:
        return time.monotonic() - self._start
