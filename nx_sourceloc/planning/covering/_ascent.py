"""Maximizing a concave function by subgradient steps with an averaged direction."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_sourceloc.planning._clock import Clock

Floats: TypeAlias = NDArray[np.float64]

_WEIGHT_OF_NEW = 0.1
_PATIENCE = 20
_MOST_STEPS, _MOST_READS = 3000, 3 * 10**9


def ascend(
    evaluate: Callable[[Floats], tuple[float, Floats]],
    point: Floats,
    ceiling: float,
    enough: float,
    reads: int,
    clock: Clock,
) -> Floats:
    """Return a non-negative point with a high value.

    ``evaluate`` gives the value at a point, which never exceeds ``ceiling``, and a
    subgradient there, reading about ``reads`` entries to do so. The ascent ends early
    at a value above ``enough``.
    """
    best, direction = evaluate(point)
    best_point, pace, misses = point, 0.05, 0
    for _ in range(min(_MOST_STEPS, _MOST_READS // reads) if len(point) else 0):
        slope = np.where((point > 0) | (direction > 0), direction, 0)
        # Coordinates differ by orders of magnitude, so each moves in proportion.
        move = slope * (point + (0.3 * best_point.mean() or 1))
        norm = float((slope * move).sum())
        if best > enough or pace < 1e-4 or norm < 1e-30 or clock.is_late():
            break
        point = np.maximum(point + pace * (ceiling - best) / norm * move, 0)
        value, gradient = evaluate(point)
        direction += _WEIGHT_OF_NEW * (gradient - direction)
        if value > best:
            best, best_point, misses, pace = value, point, 0, min(1.02 * pace, 1)
        elif (misses := misses + 1) == _PATIENCE:
            misses, pace = 0, pace * 0.66
    return best_point
