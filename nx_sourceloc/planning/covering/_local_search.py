"""Running the compiled local searches, in slices that can be interrupted."""

from typing import Any, Protocol

import numpy as np

from nx_sourceloc.cuts._integers import IntArray, ceil_div
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock

SLICE = 1 << 21
"""Entries to read between two looks at the clock: a few milliseconds (time_limits)."""


def coarse(values: IntArray) -> IntArray:
    """Round positive numbers up to 30 bits. What a search reports is exact again."""
    unit = int(values.max(initial=0)) // 2**30 + 1
    return np.asarray(ceil_div(values, unit), np.int64)


class Heuristic(Protocol):
    """A quick way to a good choice of a model's columns."""

    goes_on: bool
    """Whether further runs can find a better one."""

    def run(self, work: int, clock: Clock) -> bool: ...

    def best(self) -> Mask: ...


class LocalSearch:
    """A compiled search on a model of so many columns."""

    goes_on = True

    def __init__(self, kernel: Any, width: int) -> None:
        self._kernel = kernel
        self._width = width

    def run(self, work: int, clock: Clock) -> bool:
        """Read about so many entries. Return whether there was time for that."""
        while work > 0 and not clock.is_late():
            self._kernel.run(min(work, SLICE))
            work -= SLICE
        return work <= 0

    def best(self) -> Mask:
        """Mark the columns of the best choice so far."""
        is_chosen = np.zeros(self._width, bool)
        is_chosen[self._kernel.best_columns()] = True
        return is_chosen
