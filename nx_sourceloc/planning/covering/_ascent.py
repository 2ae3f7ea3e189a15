"""Maximizing a concave function by subgradient steps with an averaged direction.

This is a variant of the volume algorithm of Barahona and Anbil (2000), in which each
coordinate moves in proportion to its size. The callers work their bounds out again in
integers, so the settings affect only how high those get (distances, coverage).
"""

from collections.abc import Callable

import numpy as np

from nx_sourceloc.cuts._integers import Floats
from nx_sourceloc.planning._clock import Clock

_WEIGHT_OF_NEW = 0.1
"""How far each subgradient turns the direction."""
_PATIENCE = 20
"""After so many steps without a gain, the pace is lowered."""
_MOST_STEPS = 3000
_MOST_READS = 3 * 10**9
"""The ascent ends after so many steps, or after reading so many entries."""


def ascend(
    evaluate: Callable[[Floats], tuple[float, Floats]],
    point: Floats,
    *,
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
    best_point = point
    pace = 0.05
    misses = 0
    steps = min(_MOST_STEPS, _MOST_READS // reads) if len(point) else 0
    for _ in range(steps):
        slope = np.where((point > 0) | (direction > 0), direction, 0)
        # Coordinates differ by orders of magnitude, so each moves in proportion.
        smallest_size = 0.3 * best_point.mean() or 1
        move = slope * (point + smallest_size)
        norm = float((slope * move).sum())
        if best > enough or pace < 1e-4 or norm < 1e-30 or clock.is_late():
            break
        point = np.maximum(point + pace * (ceiling - best) / norm * move, 0)
        value, gradient = evaluate(point)
        direction += _WEIGHT_OF_NEW * (gradient - direction)
        if value > best:
            best = value
            best_point = point
            pace = min(1.02 * pace, 1)
            misses = 0
            continue
        misses += 1
        if misses == _PATIENCE:
            pace *= 0.66
            misses = 0
    return best_point
