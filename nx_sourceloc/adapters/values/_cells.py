"""Single values and whole columns as loaders leave them: blank, text, or NumPy's."""

import math
import re
from collections.abc import Mapping, Set
from datetime import date, timedelta
from decimal import Decimal, InvalidOperation
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show

_DECIMAL = re.compile(
    r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf|infinity|nan)", re.ASCII | re.IGNORECASE
)
_WHOLE = re.compile(r"[+-]?\d{1,999}", re.ASCII)
_WITH_UNIT = re.compile(r"\d+([.,]\d+)? ?[^\W\d_]{1,10}|(\d+ days?,? )?\d+(:\d\d)+")
_NARROW_FLOATS = {r"float32|\bfloat\b": np.float32, "float16|halffloat": np.float16}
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


def is_whole(value: object) -> bool:
    """Whether this is an integer, or the float that a file has made of one."""
    if isinstance(value, float | np.floating):
        return float(value).is_integer()
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def is_measure(value: object) -> bool:
    """Whether this is a number, a duration, or a quantity with a unit."""
    if isinstance(value, str):
        return bool(_WITH_UNIT.fullmatch(bare(value)))
    has_unit = hasattr(value, "value") and hasattr(value, "unit")  # as in Astropy
    is_quantity = hasattr(value, "units") or (has_unit and not isinstance(value, date))
    return is_number(value) or isinstance(value, timedelta) or is_quantity


def is_boolean(value: object) -> bool:
    return type(value) in BOOLEANS


def is_mapping(values: object) -> bool:
    return hasattr(values, "items")  # A pandas Series is no Mapping.


def is_series(values: Any) -> bool:
    return is_mapping(values) and hasattr(values, "to_numpy") and values.ndim == 1


def is_column(values: object) -> bool:
    """Whether this holds values in an order: a list, an array, a Series or the like."""
    is_no_column = isinstance(values, str | bytes | Set | Mapping) or is_table(values)
    has_items = hasattr(values, "__len__") and hasattr(values, "__getitem__")
    return has_items and not is_no_column


def is_table(values: object) -> bool:
    return hasattr(values, "columns") and hasattr(values, "shape")


def is_by_row_number(values: Any) -> bool:
    """Whether this is a Series with the index that pandas gives by default."""
    if not is_series(values) or values.index.name is not None:
        return False
    index = values.index
    return index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))


_LOAD_CASES = 'For one plan that fits each step, see the recipe "Several load cases".'
ADD_THEM_UP = (
    "Add up the values of each key, as with .groupby(level=0).sum(). If they are time "
    f"steps, take one step, or the peaks with .max(). {_LOAD_CASES}"
)


def refuse_table(values: Any, argument: str, may_be_time_steps: bool = False) -> None:
    if not is_table(values):
        return
    remedy = "Pass one column, such as table[name]."
    if may_be_time_steps:
        remedy += (
            " If its rows are time steps, pass one of them, as table.loc[step], or the "
            f"peaks, as table.max(). {_LOAD_CASES}"
        )
    raise nx.NetworkXError(f"{argument} is a whole table. {remedy}")


def as_list(values: Any) -> list[Any]:
    """List a column without rounding, and without widening float32(0.1)."""
    dtype = getattr(values, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "iuf":
        array = np.asanyarray(values)
        is_plain = type(array) is np.ndarray and dtype in (np.int64, np.float64)
        return list(array.tolist() if is_plain else array)
    if hasattr(values, "as_py"):  # This is one cell of an Arrow column of lists.
        values = values.values if values.is_valid else [math.nan]
    if hasattr(values, "to_pylist"):  # Arrow's null is a blank.
        dtype = values.type
        values = [math.nan if x is None else x for x in values.to_pylist()]
    # These come out as Python floats, which hold a narrower one exactly.
    dtype = getattr(getattr(dtype, "categories", None), "dtype", dtype)
    for name, narrow in _NARROW_FLOATS.items():
        if re.search(name, str(dtype), re.IGNORECASE):
            return [_narrowed(x, narrow) for x in values]
    return values if isinstance(values, list) else list(values)


def _narrowed(value: Any, narrow: type) -> Any:
    """Give a float, or those in a list, the type that they had in their column."""
    if isinstance(value, list):
        return [_narrowed(item, narrow) for item in value]
    return narrow(value) if isinstance(value, float) else value


def is_collection(value: object) -> bool:
    return not isinstance(value, str | bytes) and bool(np.iterable(value))


def items_of(collection: Any) -> list[Any]:
    """List a collection of nodes or edges. Arrow's own scalars are neither."""
    if isinstance(collection, np.ndarray):
        is_rows = collection.ndim > 1
        return list(map(as_row, collection) if is_rows else collection.tolist())
    is_arrow = hasattr(collection, "to_pylist") or hasattr(collection, "as_py")
    return as_list(collection) if is_arrow else list(collection)


def as_row(value: Any) -> tuple[Any, ...] | None:
    """Return a list, an array or a record as a tuple. JSON has lists for tuples."""
    if isinstance(value, dict):
        value = list(value.values())
    if type(value) is not list:
        if not (is_column(value) and is_collection(value)):
            return None
        value = items_of(value)
    return tuple([as_row(x) if type(x) is list else x for x in value])


def table_rows(table: Any) -> list[tuple[Any, ...]]:
    """List the rows of a pandas, Arrow or polars table."""
    names = getattr(table, "column_names", table.columns)
    return list(zip(*(items_of(table[name]) for name in names), strict=True))


def _is_an_empty_row(key: object, value: object) -> bool:
    """Spreadsheets leave such rows under a table."""
    return not isinstance(key, str) and is_blank(key) and is_missing(value)


def split_mapping(
    mapping: Any, argument: str, if_repeated: str | None = None
) -> tuple[list[Any], list[Any]]:
    """Return the keys and values of a mapping, or the index and values of a Series.

    ``if_repeated`` is the advice for a key that comes twice.
    """
    refuse_table(mapping, argument)
    if not is_series(mapping):
        keys, values = list(mapping.keys()), [value for _, value in mapping.items()]
        if set(map(type, keys)) <= {int, str, tuple}:
            return keys, values
        rows = [x for x in zip(keys, values, strict=True) if not _is_an_empty_row(*x)]
        return [key for key, _ in rows], [value for _, value in rows]
    # Two levels may have one name, which two columns cannot.
    index = mapping.index.set_names([None] * mapping.index.nlevels)
    has_no_key = index.to_frame().isna().all(axis=1).to_numpy()
    is_empty = has_no_key & mapping.isna().to_numpy()
    if is_empty.any():
        mapping = mapping[~is_empty]
    for key in mapping.index[mapping.index.duplicated()]:
        remedy = if_repeated or "Keep one value for each key."
        raise nx.NetworkXError(
            f"The index of {argument} has {show(key)} more than once. {remedy}"
        )
    return list(mapping.index), as_list(mapping)
