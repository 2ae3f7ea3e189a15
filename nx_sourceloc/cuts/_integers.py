"""The one choice between int64, which is quick, and Python integers of any size."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

IntArray: TypeAlias = NDArray[Any]
"""Integers: a NumPy integer dtype, or Python integers in an object array."""

Floats: TypeAlias = NDArray[np.float64]
"""Doubles, which guide a search. No result rests on them."""

Integers = TypeVar("Integers", int, IntArray)

INT64_MAX = 2**63 - 1


def holding(values: IntArray, largest: int) -> IntArray:
    """Return the values in the quickest dtype that holds all up to ``largest``."""
    return values.astype(np.int64 if largest < INT64_MAX else object, copy=False)


def summable(values: IntArray, besides: int = 0) -> IntArray:
    """Return non-negative values in a dtype that holds their sum plus ``besides``."""
    return holding(values, int(values.max(initial=0)) * len(values) + besides)


def scaled(values: IntArray, factor: int) -> IntArray:
    """Multiply non-negative values without overflow."""
    return holding(values, int(values.max(initial=1)) * factor) * factor


def ceil_div(values: Integers, unit: int) -> Integers:
    """Divide, rounding up."""
    return -(-values // unit)


def distinct(codes: IntArray) -> IntArray:
    """Like ``np.unique`` for non-negative values, and far quicker where most differ."""
    codes = np.sort(codes)
    return codes[np.diff(codes, prepend=-1) > 0]
