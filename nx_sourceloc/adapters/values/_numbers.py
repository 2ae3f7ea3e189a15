"""Users' numbers as exact integers on a common scale, and back."""

import math
import sys
from array import array
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.values._floats import decimal_integers
from nx_sourceloc.cuts._integers import IntArray, scaled
from nx_sourceloc.cuts._network import Mask

Number: TypeAlias = (
    int | float | Fraction | Decimal | np.integer[Any] | np.floating[Any]
)

MAX_BITS = 8192
_POWERS = {10**places for places in range(23)}
_PLAIN_TYPES = {int, float, bool, np.int64, np.float64, type(None)}


@dataclass(frozen=True)
class Scale:
    """The integer ``i`` stands for ``i / denominator``, a number of type ``kind``."""

    denominator: int
    kind: type

    def times(self, other: "Scale") -> "Scale":
        """Return the scale of the products of integers on two scales."""
        kind = _kind({self.kind, other.kind})
        return Scale(self.denominator * other.denominator, kind)

    def round_up(self, ratio: tuple[int, int]) -> int:
        """Return the least integer that stands for at least this ratio."""
        return -(-ratio[0] * self.denominator // ratio[1])

    def number(self, integer: int) -> Any:
        """Return what an integer stands for; as a float, never more than that."""
        if self.kind is int:
            return integer // self.denominator
        # No two decimals of up to 15 digits round to the same float.
        if self.kind is float and integer < 10**15 and self.denominator in _POWERS:
            return integer / self.denominator
        value = Fraction(integer, self.denominator)
        if self.kind is Decimal:
            return _as_decimal(value)
        if self.kind is float:
            result = float(min(value, Fraction(sys.float_info.max)))
            return (
                result if Fraction(repr(result)) <= value else math.nextafter(result, 0)
            )
        return value

    def at_least(self, integer: int) -> Any:
        """Like ``number``, but a float is never less."""
        result = self.number(integer)
        if self.kind is float and Fraction(repr(result)) * self.denominator < integer:
            return math.nextafter(result, math.inf)
        return result

    def cost_and_bound(self, cost: int, bound: int) -> tuple[Any, Any]:
        """Round a cost so that it is enough as a budget. A proof stays an equality."""
        enough = self.at_least(cost)
        return enough, enough if bound == cost else self.number(bound)

    def value_and_bound(self, value: int, bound: int) -> tuple[Any, Any]:
        sure = self.number(value)
        return sure, sure if bound == value else self.at_least(bound)

    def closest(self, integer: int) -> Any:
        """Like ``number``, but a float is rounded either way."""
        is_ordinary = self.kind is float and integer.bit_length() < 1000
        return integer / self.denominator if is_ordinary else self.number(integer)


class Numbers(NamedTuple):
    integers: IntArray
    """0 where a number is infinite or None."""
    infinite: Mask
    scale: Scale

    def only(self, places: Mask | IntArray) -> "Numbers":
        return Numbers(self.integers[places], self.infinite[places], self.scale)

    def integer(self, place: int) -> int | float:
        """Return one of the integers, or ``inf``."""
        return math.inf if self.infinite.item(place) else int(self.integers.item(place))

    def number(self, place: int) -> Any:
        """Return what one of them stands for, exactly."""
        if self.infinite.item(place):
            return math.inf
        integer = self.integers.item(place)
        whole, rest = divmod(integer, self.scale.denominator)
        number = self.scale.number(integer)
        # A long whole number that stood beside floats must not lose its digits.
        is_rounded = isinstance(number, float) and Fraction(repr(number)) != whole
        return whole if is_rounded and not rest else number

    def repeated(self, count: int) -> "Numbers":
        return Numbers(
            self.integers.repeat(count), self.infinite.repeat(count), self.scale
        )


def single_number(value: object, name: str) -> Numbers:
    exact_ratio(value, name)
    return to_integers([value], lambda _: name)


def on_common_scale(*parts: Numbers) -> list[Numbers]:
    denominator = math.lcm(*(part.scale.denominator for part in parts))
    if denominator.bit_length() > MAX_BITS:
        raise nx.NetworkXError(f"{_NO_COMMON_SCALE} Round them.")
    scale = Scale(denominator, _kind({part.scale.kind for part in parts}))

    def rescaled(part: Numbers) -> Numbers:
        factor, integers = denominator // part.scale.denominator, part.integers
        if factor > 1:
            integers = scaled(integers, factor)
        return Numbers(integers, part.infinite, scale)

    return list(map(rescaled, parts))


def joined(*parts: Numbers) -> Numbers:
    integers, infinite, scales = zip(*on_common_scale(*parts), strict=True)
    return Numbers(np.concatenate(integers), np.concatenate(infinite), scales[0])


def exact_ratio(value: object, name: Callable[[], str] | str) -> tuple[int, int] | None:
    """Return the numerator and denominator of a number, or None for infinity.

    ``name`` says in an error what the number is.
    """
    try:
        return _exact_ratio(value)
    except ValueError as error:
        subject, (problem, remedy) = name() if callable(name) else name, error.args
        raise nx.NetworkXError(
            f"{subject} {problem}, got {show(value)}. {remedy}"
        ) from None


_NO_COMMON_SCALE = f"The numbers need more than {MAX_BITS:,} bits on a common scale."
_NAN = "must not be NaN", "Use a number, or math.inf for infinity."
NOT_NEGATIVE = "Use a number that is 0 or more."
_NEGATIVE = "must not be negative", NOT_NEGATIVE
_TOO_LONG = f"must not need more than {MAX_BITS:,} bits", "Round the number."


def _exact_ratio(value: object) -> tuple[int, int] | None:
    if isinstance(value, float):
        value = Decimal(float.__repr__(value))
    elif isinstance(value, np.floating):
        value = Decimal(np.format_float_scientific(value, unique=True))
    elif isinstance(value, np.bool_):
        value = int(value)

    if isinstance(value, Decimal):
        if value.is_nan():
            raise ValueError(*_NAN)
        if value.is_infinite() and value > 0:
            return None
        if value.is_infinite():
            raise ValueError(*_NEGATIVE)
        # Decimal("1e999999999") must be refused before it is written out.
        digits = len(value.as_tuple().digits)
        if value and (abs(value.adjusted()) > MAX_BITS or digits > 2 * MAX_BITS):
            raise ValueError(*_TOO_LONG)
        numerator, denominator = value.as_integer_ratio()
    elif isinstance(value, Rational) and not isinstance(value, np.timedelta64):
        numerator, denominator = int(value.numerator), int(value.denominator)
    else:
        raise ValueError(
            f"must be a real number, not {type(value).__name__}",
            "Use a single int or float, without units or separators.",
        )
    if numerator < 0:
        raise ValueError(*_NEGATIVE)
    if max(numerator, denominator).bit_length() > MAX_BITS:
        raise ValueError(*_TOO_LONG)
    return numerator, denominator


def to_integers(values: Sequence[Any], name: Callable[[int], str]) -> Numbers:
    """Put numbers on a common scale. None counts as infinite.

    ``name`` says in an error what a position holds.
    """
    return plain_numbers(values) or _any_to_integers(values, name)


def plain_numbers(values: Sequence[Any]) -> Numbers | None:
    """Like ``to_integers``, in bulk. None if the values need a closer look."""
    # NumPy 1 warns about its booleans here, and users may make warnings errors.
    with suppress(TypeError, OverflowError, DeprecationWarning):
        integers = np.frombuffer(array("Q", values), np.int64)
        if integers.min(initial=0) >= 0:
            return Numbers(integers, np.zeros(len(values), bool), Scale(1, int))
    types = set(map(type, values))
    return _floats_to_integers(values, types) if types <= _PLAIN_TYPES else None


def _floats_to_integers(values: Sequence[Any], types: set[type]) -> Numbers | None:
    """Convert floats and small integers in bulk, unless there is anything amiss."""
    if type(None) in types:
        values = [math.inf if value is None else value for value in values]
    try:
        floats = np.fromiter(values, np.float64, len(values))
    except OverflowError:
        return None
    infinite = floats == math.inf
    floats[infinite] = 0
    only_floats = all(issubclass(kind, float | None) for kind in types)
    if not floats.min() >= 0 or not (only_floats or floats.max() < 2**53):
        return None
    integers, places = decimal_integers(floats)
    has_float = any(isinstance(x, float) and x != math.inf for x in values)
    return Numbers(integers, infinite, Scale(10**places, float if has_float else int))


def _any_to_integers(values: Sequence[Any], name: Callable[[int], str]) -> Numbers:
    ratios: list[tuple[int, int] | None] = []
    types = set()

    def name_current() -> str:
        return name(len(ratios))

    for value in values:
        ratios.append(None if value is None else exact_ratio(value, name_current))
        if ratios[-1]:
            types.add(type(value))

    common = 1
    for denominator in {ratio[1] for ratio in ratios if ratio}:
        common = math.lcm(common, denominator)
        if common.bit_length() > MAX_BITS:
            break
    else:
        integers = [ratio[0] * (common // ratio[1]) if ratio else 0 for ratio in ratios]
        if max(integers).bit_length() <= MAX_BITS:
            infinite = np.array([ratio is None for ratio in ratios])
            return Numbers(
                np.array(integers, object), infinite, Scale(common, _kind(types))
            )
    finest = max(range(len(ratios)), key=lambda i: (ratios[i] or (0, 0))[1])
    raise nx.NetworkXError(
        f"{_NO_COMMON_SCALE} {name(finest)} has the largest "
        f"denominator: {show(values[finest])}. Round the numbers."
    )


def _kind(types: set[type]) -> type:
    """Return the simplest type of result that does justice to all the input."""
    if any(issubclass(t, Rational) and not issubclass(t, Integral) for t in types):
        return Fraction
    if any(issubclass(t, Decimal) for t in types):
        return Decimal
    return float if any(issubclass(t, float | np.floating) for t in types) else int


def _as_decimal(value: Fraction) -> Decimal:
    """Divide without rounding, whatever precision the caller's context has."""
    digits = value.numerator.bit_length() + value.denominator.bit_length()
    return Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(
        value.numerator, value.denominator
    )
