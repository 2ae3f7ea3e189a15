"""Many rows in a few arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_sourceloc._preload import compiled
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._rows import Row


@dataclass(frozen=True)
class Matrix:
    """Row i has the entries from ``starts[i]`` up to ``starts[i + 1]``."""

    width: int
    starts: NDArray[np.int64]
    members: NDArray[np.int32]
    least: NDArray[np.int64]
    """By row: what the weights of its chosen members must add up to."""
    own_weights: NDArray[np.int32] | None = None
    """None if all weights are 1."""
    is_sorted: bool = False
    """Whether the members of each row are known to be in rising order."""

    @classmethod
    def plain(cls, width: int, starts: IntArray, members: IntArray) -> "Matrix":
        """Build plain rows from their arrays."""
        least = np.ones(len(starts) - 1, np.int64)
        return cls(
            width, starts.astype(np.int64), members.astype(np.int32, copy=False), least
        )

    @classmethod
    def of_rows(cls, width: int, rows: Sequence[Row]) -> "Matrix":
        starts = np.cumsum([0, *(len(row.members) for row in rows)], dtype=np.int64)
        members = _joined([row.members for row in rows], np.int32)
        least = np.array([row.least for row in rows], np.int64)
        weights = _joined([row.weights for row in rows], np.int32)
        return cls(
            width, starts, members, least, None if (weights == 1).all() else weights
        )

    @classmethod
    def of_entries(
        cls,
        shape: tuple[int, int],
        rows: IntArray,
        columns: IntArray,
        weights: IntArray | None = None,
    ) -> "Matrix":
        """Build rows from entries in any order. Each row's ``least`` is 1."""
        height, width = shape
        order = np.argsort(rows, kind="stable")
        starts = starts_of(np.bincount(rows, minlength=height))
        matrix = cls.plain(width, starts, columns[order])
        if weights is None or not len(weights):
            return matrix
        return replace(matrix, own_weights=weights[order].astype(np.int32))

    @classmethod
    def stacked(cls, parts: Sequence["Matrix"]) -> "Matrix":
        """Put the rows of several matrices below each other."""
        parts = [part for part in parts if part.height] or parts[:1]
        if len(parts) == 1:
            return parts[0]
        is_plain = all(part.is_plain for part in parts)
        return cls(
            parts[0].width,
            starts_of(_joined([part.sizes for part in parts], np.int64)),
            _joined([part.members for part in parts], np.int32),
            _joined([part.least for part in parts], np.int64),
            None if is_plain else _joined([part.weights for part in parts], np.int32),
        )

    @property
    def height(self) -> int:
        return len(self.least)

    @property
    def entries(self) -> int:
        return len(self.members)

    @property
    def is_plain(self) -> bool:
        return self.own_weights is None

    @cached_property
    def weights(self) -> NDArray[np.int32]:
        if self.own_weights is None:
            return np.broadcast_to(np.int32(1), self.entries)
        return self.own_weights

    @property
    def sizes(self) -> IntArray:
        """The number of members of each row."""
        return np.diff(self.starts)

    def entry_rows(self) -> NDArray[np.int32]:
        """Return the row of each entry, as ``members`` has its column."""
        return np.arange(self.height, dtype=np.int32).repeat(self.sizes)

    def open_rows(self, is_chosen: Mask) -> Mask:
        """Mark the rows that these columns do not meet."""
        return self.row_sums(is_chosen) < self.least

    def needed_columns(self, is_chosen: Mask) -> Mask:
        """Mark the chosen columns without which some row would be open."""
        slack = self.row_sums(is_chosen) - self.least
        is_needed = np.zeros(self.width, bool)
        is_needed[self.members[self.weights > slack.repeat(self.sizes)]] = True
        return is_needed & is_chosen

    def members_of(self, rows: IntArray) -> IntArray:
        """List the members of some rows, one row after the other."""
        sizes = self.sizes[rows]
        offsets = self.starts[rows] - starts_of(sizes)[:-1]
        places: IntArray = np.arange(sizes.sum()) + offsets.repeat(sizes)
        return self.members[places]

    def row(self, i: int) -> Row:
        span = slice(self.starts[i], self.starts[i + 1])
        return Row(self.members[span], self.weights[span], int(self.least[i]))

    @cached_property
    def transposed(self) -> "Matrix":
        """A row for each column, sorted. Its ``least`` means nothing."""
        starts = starts_of(self.column_sizes())
        if sparse := compiled("_sparse"):
            members, weights = sparse.transposed(self, starts)
        else:
            order = np.argsort(self.members, kind="stable")
            members = self.entry_rows()[order]
            weights = None if self.is_plain else self.weights[order]
        return Matrix(
            self.height, starts, members, np.ones(self.width, np.int64), weights, True
        )

    def column_sizes(self) -> IntArray:
        """Count the rows that each column is a member of."""
        plain = Matrix(self.width, self.starts, self.members, self.least)
        return plain.column_sums(np.ones(self.height, np.int64))

    def row_sums(self, factors: NDArray[Any]) -> NDArray[Any]:
        """Add up each row's weights, each times the factor of its column."""
        return self.transposed.column_sums(factors)

    def column_sums(self, factors: NDArray[Any]) -> NDArray[Any]:
        """Add up the rows, each times its factor: a bool, an int64 or a double."""
        if factors.dtype == bool:
            factors = factors.astype(np.int64)
        total = np.zeros(self.width, factors.dtype)
        if sparse := compiled("_sparse"):
            sparse.add_rows(self, factors, total)
        else:
            np.add.at(total, self.members, factors.repeat(self.sizes) * self.weights)
        return total

    def only_rows(self, kept: Mask) -> "Matrix":
        if kept.all():
            return self
        inside = kept.repeat(self.sizes)
        weights = None if self.is_plain else self.weights[inside]
        starts = starts_of(self.sizes[kept])
        return Matrix(
            self.width,
            starts,
            self.members[inside],
            self.least[kept],
            weights,
            self.is_sorted,
        )

    def only_columns(self, kept: Mask) -> "Matrix":
        """The columns that are kept get new numbers, in their old order."""
        if kept.all():
            return self
        return self.transposed.only_rows(kept).as_rows(self.least)

    def at_columns(self, columns: IntArray) -> "Matrix":
        """Return the matrix of these columns, in this order."""
        rows = [self.transposed.row(j) for j in columns.tolist()]
        return Matrix.of_rows(self.height, rows).as_rows(self.least)

    def with_least(self, least: IntArray) -> "Matrix":
        return replace(self, least=least)

    def sorted(self) -> "Matrix":
        """Return the same rows, with the members of each in rising order."""
        return self if self.is_sorted else self.transposed.as_rows(self.least)

    def as_rows(self, least: IntArray) -> "Matrix":
        """Turn a transposed matrix back."""
        matrix = self.transposed.with_least(least)
        if self.is_sorted:  # Fill its cache, with a copy that makes no cycle.
            vars(matrix)["transposed"] = replace(self)
        return matrix


def starts_of(sizes: IntArray) -> NDArray[np.int64]:
    """Return where rows of these sizes start, and where the last one ends."""
    return np.append(0, sizes.cumsum()).astype(np.int64)


def _joined(parts: list[IntArray], dtype: type) -> IntArray:
    return np.concatenate([np.empty(0, dtype), *parts], dtype=dtype, casting="unsafe")
