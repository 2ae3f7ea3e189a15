"""The shortest decimal that prints a float, for whole arrays at a time.

The result always equals ``Decimal(repr(x))``; only the way there is quicker.
"""

from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

FloatArray = NDArray[np.float64]

_EXACT_POWERS = np.array([float(10**places) for places in range(23)])
_SAMPLE_SIZE = 256
_BLOCK_SIZE = 1 << 14


def decimal_integers(values: FloatArray) -> tuple[IntArray, int]:
    """Write finite, non-negative floats as ``integers / 10**places``."""
    sample = values[:: len(values) // _SAMPLE_SIZE + 1]
    for places, power in enumerate(_EXACT_POWERS):
        if _are_short(sample, power) and _are_short(values, power):
            return np.rint(values * power).astype(np.int64), places

    digits, own_places = np.empty((2, len(values)), np.int64)
    for start in range(0, len(values), _BLOCK_SIZE):
        block = slice(start, start + _BLOCK_SIZE)
        digits[block], own_places[block] = _shortest_digits(values[block])
    places = max(int(own_places.max()), 0)
    shifts = places - own_places
    powers = np.array([10**shift for shift in range(shifts.max() + 1)], object)
    return digits * powers[shifts], places


def _are_short(values: FloatArray, power: float) -> bool:
    """Whether all values are whole multiples of ``1 / power`` with up to 15 digits.

    No two such decimals round to the same float, so each is the shortest.
    """
    if float(values.max(initial=0)) >= 1e15 / power:
        return False
    return np.array_equal(np.rint(values * power) / power, values)


def _shortest_digits(values: FloatArray) -> tuple[IntArray, IntArray]:
    """Return ``digits`` and ``places`` with ``digits / 10**places`` for each value."""
    ordinary = (values > 1e-5) & (values < 1e15)
    digits, places, sure = _shortest_of_ordinary(np.where(ordinary, values, 3.0))
    digits[values == 0] = 0
    for index in np.flatnonzero(~(ordinary & sure) & (values != 0)):
        _, figures, exponent = Decimal(repr(float(values[index]))).as_tuple()
        digits[index] = int("".join(map(str, figures)))
        places[index] = -int(exponent)
    return digits, places


def _shortest_of_ordinary(values: FloatArray) -> tuple[IntArray, IntArray, Mask]:
    """Round each value to 15, 16 or 17 digits: the fewest that lead back to it.

    The mask is False where a case is too close to call.
    """
    places = 16 - np.floor(np.log10(values)).astype(np.int64)
    power = _EXACT_POWERS[places]
    rounded, error = _exact_product(values, power)
    digits = rounded.astype(np.int64) + np.rint(error).astype(np.int64)
    fraction = error - np.rint(error)
    reach = np.spacing(values) / 2 * power
    # A power of two reaches less far down than up, and log10 can be off by one.
    sure = (np.frexp(values)[0] != 0.5) & (rounded > 1e16) & (rounded < 1e17)
    sure &= np.abs(fraction) != 0.5

    shortest = digits
    for unit in (10, 100):
        above = digits % unit + fraction
        distance = np.minimum(np.abs(above), unit - above)
        nearest = digits - digits % unit + unit * (above > unit / 2)
        shortest = np.where(distance < reach, nearest, shortest)
        sure &= (np.abs(distance - reach) > 1e-9) & (np.abs(above - unit / 2) > 1e-9)
    return shortest, places, sure


def _exact_product(a: FloatArray, b: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the rounded product and its exact rounding error (Dekker, 1971)."""
    product = a * b
    (a_high, a_low), (b_high, b_low) = _halves(a), _halves(b)
    error = a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low
    return product, error


def _halves(values: FloatArray) -> tuple[FloatArray, FloatArray]:
    spread = values * (2**27 + 1)
    high = spread - (spread - values)
    return high, values - high
