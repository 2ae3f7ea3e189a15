"""Columns that CSV, Parquet and JSON all hold as they are."""

from collections.abc import Collection, Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    """Replace NumPy's scalars, also inside tuples, by Python's."""
    if isinstance(value, tuple):
        return tuple(map(plain, value))
    return value.item() if isinstance(value, np.number | np.bool_ | np.str_) else value


def _own_dtype(values: Sequence[Any]) -> str | None:
    """Return the dtype that holds all these plain values exactly, if there is one."""
    types = set(map(type, values))
    if types == {int}:
        low, high = min(values), max(values)
        if low >= -(2**63) and high < 2**63:
            return "Int64"
        return "UInt64" if low >= 0 and high < 2**64 else None
    if types <= {str}:
        return "string"
    return "Float64" if types == {float} else None


class Ids:
    """The labels of all nodes or edges. Those of no common plain type become text."""

    def __init__(self, labels: Iterable[Any]) -> None:
        self._labels = values = list(map(plain, labels))
        dtype = _own_dtype(values)
        if dtype is None and len(set(values := list(map(str, values)))) < len(values):
            values = list(map(repr, self._labels))
        self.values, self._dtype = values, dtype or "string"

    def column(self, pandas: Any, places: Iterable[int | None]) -> Any:
        values = [None if place is None else self.values[place] for place in places]
        return pandas.array(values, self._dtype)

    def index(self, pandas: Any, places: Sequence[int], name: str) -> Any:
        """Like ``column``. Tuples of one shape stay tuples, as levels of the index."""
        labels = [self._labels[place] for place in places]
        if set(map(type, labels)) == {tuple} and len(set(map(len, labels))) == 1:
            levels = list(zip(*labels, strict=True))
            if len(levels) > 1 and all(map(_own_dtype, levels)):
                names = [f"{name}_{level}" for level in range(len(levels))]
                return pandas.MultiIndex.from_tuples(labels, names=names)
        values = [self.values[place] for place in places]
        return pandas.Index(
            values, None if self._dtype == "string" else self._dtype.lower(), name=name
        )


def number_column(values: Sequence[Any]) -> Any:
    """Whole numbers stay whole if all fit 64 bits. Anything else becomes floats."""
    if all(isinstance(x, Integral) and x < 2**63 for x in values):
        return np.array(values, np.int64)
    return np.array([np.nan if x is None else _float(x) for x in values], float)


def _float(value: Any) -> float:
    if isinstance(value, np.floating):  # float32(0.1) stands for 0.1.
        return float(str(value))
    return float(value) if value < 1e308 else np.inf


def in_order(labels: Collection[Any]) -> list[Any]:
    """Sort labels of any types, so that results repeat."""
    try:
        return sorted(labels)
    except TypeError:
        return sorted(labels, key=str)


def listing(labels: Collection[Any]) -> str:
    return "; ".join(str(plain(label)) for label in in_order(labels))
