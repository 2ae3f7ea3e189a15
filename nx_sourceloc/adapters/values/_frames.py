"""Columns that CSV, Parquet and JSON all hold as they are."""

import json
import re
from collections.abc import Callable, Collection, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from nx_sourceloc.adapters.values._cells import is_missing

INDEX_HAS_IDS = "index has vertex ids"
"""The key in a report's ``attrs``, which pandas passes on to each of its columns."""
ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")
"""What the repr has of an object whose class defines none."""


def plain(value: Any) -> Any:
    """Replace NumPy's scalars, also inside tuples, by Python's."""
    if isinstance(value, tuple):
        return tuple(map(plain, value))
    return value.item() if isinstance(value, np.number | np.bool_ | np.str_) else value


def _own_dtype(labels: Sequence[Any], types: set[type]) -> str | None:
    """Return the dtype that holds all these labels exactly, if there is one."""
    if all(issubclass(kind, str) for kind in types):
        return "string"
    if all(kind is int or issubclass(kind, np.integer) for kind in types):
        integers = labels if types == {int} else list(map(int, labels))
        low, high = min(integers), max(integers)
        if low >= -(2**63) and high < 2**63:
            return "Int64"
        return "UInt64" if low >= 0 and high < 2**64 else None
    if all(issubclass(kind, float | np.floating) for kind in types):
        return "Float64"
    return None


class Ids(NamedTuple):
    """How a table holds the labels of nodes, edges or groups, such as all of a graph.

    Those of no common plain type become text.
    """

    dtype: str
    to_text: str | None = None
    """The conversion of a format string that makes that text: "s" or "r"."""

    @classmethod
    def of(cls, labels: Sequence[Any]) -> "Ids":
        types = set(map(type, labels))
        if len(types) > 1 or type(None) in types:
            labels = [label for label in labels if not _is_gap(label)]
            types = set(map(type, labels))
        if dtype := _own_dtype(labels, types):
            return cls(dtype)
        if types == {tuple}:
            return cls("string", "s")
        # Some labels, such as 1 and "1", differ only in their reprs.
        texts = {str(plain(label)) for label in labels}
        reprs = {repr(plain(label)) for label in labels}
        return cls("string", "r" if len(texts) < len(reprs) else "s")

    def value(self, label: Any) -> Any:
        """Return what a table has for a label."""
        label = plain(label)
        if self.to_text is None:
            return label
        return repr(label) if self.to_text == "r" else str(label)

    def column(self, pandas: Any, labels: Sequence[Any]) -> Any:
        values = [None if _is_gap(label) else self.value(label) for label in labels]
        return pandas.array(values, self.dtype)

    def as_index(self, pandas: Any, labels: Sequence[Any], name: str) -> Any:
        """Like ``column``. Tuples of one shape stay tuples, as levels of the index."""
        labels = list(map(plain, labels))
        if set(map(type, labels)) == {tuple} and len(set(map(len, labels))) == 1:
            levels = list(zip(*labels, strict=True))
            if len(levels) > 1 and all(
                _own_dtype(x, set(map(type, x))) for x in levels
            ):
                names = [f"{name}_{level}" for level in range(len(levels))]
                return pandas.MultiIndex.from_tuples(labels, names=names)
        dtype = None if self.dtype == "string" else self.dtype.lower()
        return pandas.Index(list(map(self.value, labels)), dtype, name=name)


def _is_gap(label: Any) -> bool:
    return not isinstance(label, str) and is_missing(label)


def picked(values: Sequence[Any], places: Sequence[int | None]) -> list[Any]:
    """Return the values at some places, with None for None."""
    return [None if place is None else values[place] for place in places]


def first_if_alike(
    lists: Sequence[Sequence[int]], trait: Callable[[int], object]
) -> list[int | None]:
    """Return the first item of each list whose items have just one trait, or None."""
    return [items[0] if len(set(map(trait, items))) == 1 else None for items in lists]


def are_whole(numbers: Sequence[Any]) -> bool:
    """Whether all numbers are integers that fit 64 bits."""
    return all(isinstance(x, Integral) and x < 2**63 for x in numbers)


def number_column(values: Sequence[Any], is_whole: bool) -> Any:
    """Return integers if all are whole, or else floats with NaN for None."""
    if is_whole:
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
    """Write a set as text."""
    return "; ".join(str(plain(label)) for label in in_order(labels))


def as_json(labels: Any) -> str:
    """Write a label, or a tuple of them, so that no two labels can be confused."""
    return json.dumps(plain(labels), ensure_ascii=False, default=repr)


def as_lasting_json(labels: Any) -> str:
    """Like ``as_json``, with its text for a label whose repr is a memory address."""

    def spelling(label: Any) -> str:
        return str(label) if ADDRESS.search(repr(label)) else repr(label)

    return json.dumps(plain(labels), ensure_ascii=False, default=spelling)
