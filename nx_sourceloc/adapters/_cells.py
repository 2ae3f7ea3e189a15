"""Single values and whole columns as loaders leave them: blank, text, or NumPy's."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from numbers import Real
from typing import Any

import numpy as np

_DECIMAL = re.compile(
    r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf|infinity|nan)", re.ASCII | re.IGNORECASE
)
_WHOLE = re.compile(r"[+-]?\d{1,999}", re.ASCII)
BOOLEANS = {bool, np.bool_}


def is_blank(value: object) -> bool:
    """Whether this is how pandas, NumPy, igraph or a text format says "no value"."""
    if isinstance(value, str):
        return bare(value).lower() in ("", "nan")
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    if isinstance(value, Decimal):
        return value.is_nan()
    return type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def is_missing(value: object) -> bool:
    return value is None or is_blank(value)


def bare(text: str) -> str:
    """Remove blanks, and the quotes that pydot leaves on."""
    text = text.strip()
    return text[1:-1].strip() if len(text) > 1 and text[0] == text[-1] == '"' else text


def from_text(value: Any) -> Any:
    """Turn plain decimal text into the number it was saved from; keep all else."""
    if not isinstance(value, str) or not _DECIMAL.fullmatch(text := bare(value)):
        return value
    if _WHOLE.fullmatch(text):
        return int(text)
    number = float(text)
    if repr(number) == text:
        return number
    try:
        exact = Decimal(text)
    except InvalidOperation:  # The exponent is out of all range.
        return value
    return number if Decimal(repr(number)) == exact else exact


def is_number(value: object) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def is_boolean(value: object) -> bool:
    return type(value) in BOOLEANS


def is_mapping(values: object) -> bool:
    return hasattr(values, "items")  # A pandas Series is no Mapping.


def is_series(values: Any) -> bool:
    return is_mapping(values) and hasattr(values, "to_numpy") and values.ndim == 1


def as_list(values: Any) -> list[Any]:
    """List a column without widening float32(0.1) to 0.10000000149011612."""
    if hasattr(values, "to_numpy") and getattr(values, "ndim", 1) == 1:
        array = values.to_numpy()
        # Integers with a blank among them come out as floats, which may be inexact.
        is_whole = getattr(values.dtype, "kind", "") in ("i", "u")
        values = list(values) if is_whole and array.dtype.kind == "f" else array
    if type(values) is np.ndarray and values.dtype in (np.int64, np.float64):
        return list(values.tolist())
    return values if isinstance(values, list) else list(values)


def first_repeat(keys: Iterable[Any]) -> list[Any]:
    """Return the first key that occurs twice in a list, or an empty list."""
    seen = set()
    for key in keys:
        if key in seen:
            return [key]
        seen.add(key)
    return []
