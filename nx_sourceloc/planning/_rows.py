"""What a requirement asks of the options, in the terms of a covering problem."""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_sourceloc.cuts._integers import IntArray, ceil_div, summable
from nx_sourceloc.cuts._network import Mask

RowKey: TypeAlias = tuple[bytes, bytes, int]

_LARGEST_WEIGHT = 2**30
"""The compiled code keeps weights in 32 bits. The validity of its bounds needs this."""


class Row(NamedTuple):
    """The weights of the members that are chosen must add up to ``least``.

    In a *plain* row any one member is enough; any other is *weighted*.
    """

    members: IntArray
    weights: IntArray
    least: int

    @classmethod
    def plain(cls, members: IntArray) -> "Row":
        return cls(members, np.ones(len(members), np.int8), 1)

    @classmethod
    def sum_of(cls, rows: list["Row"]) -> "Row":
        if len(rows) == 1:
            return rows[0]
        all_members = np.concatenate([row.members for row in rows])
        all_weights = summable(np.concatenate([row.weights for row in rows]))
        members, places = np.unique(all_members, return_inverse=True)
        weights = np.zeros(len(members), all_weights.dtype)
        np.add.at(weights, places, all_weights)
        return cls(members, weights, sum(row.least for row in rows))

    @property
    def key(self) -> RowKey:
        """A hashable form, in which equal results of ``among`` are equal."""
        return self.members.tobytes(), self.weights.tobytes(), self.least

    def weight_of(self, is_chosen: Mask) -> int:
        """Add up the weights of the members that are chosen."""
        return int(sum(self.weights[is_chosen[self.members]].tolist()))

    def is_met(self, is_chosen: Mask) -> bool:
        return self.weight_of(is_chosen) >= self.least

    def joined_by(self, weights: dict[int, int]) -> "Row":
        """Return the row with further members, each with its weight."""
        if not weights:
            return self
        members = np.append(self.members, np.array(list(weights), np.int32))
        more = summable(np.array(list(weights.values()), object))
        return Row(members, np.append(self.weights, more), self.least)

    def beyond(self, is_chosen: Mask) -> "Row":
        """Return what the other members must add to those that are chosen."""
        is_new = ~is_chosen[self.members] & (self.weights > 0)
        least = self.least - self.weight_of(is_chosen)
        return Row(self.members[is_new], self.weights[is_new], least)

    def divided(self, unit: int) -> "Row":
        """Return the row in shorter numbers. Every choice that meets it still does.

        If sum(w) >= least, then sum(ceil(w / unit)) >= ceil(least / unit).
        """
        weights = ceil_div(self.weights, unit)
        return Row(self.members, weights, ceil_div(self.least, unit))

    def among(self, is_open: Mask, is_assumed: Mask) -> "Row | None":
        """Return what the open options must add to the assumed ones, if anything.

        The members are sorted. Long numbers are rounded, which weakens the row.
        """
        least = self.least - self.weight_of(is_assumed)
        if least <= 0:
            return None
        kept = np.flatnonzero(is_open[self.members] & (self.weights > 0))
        kept = kept[np.argsort(self.members[kept])]
        members = self.members[kept].astype(np.int32)
        weights = self.weights[kept]
        is_partial = weights < least
        if not is_partial.any():
            return Row.plain(members)

        # Dividing by what the partial weights have in common loses nothing.
        row = Row(members, np.minimum(weights, least), least)
        row = row.divided(math.gcd(*weights[is_partial].tolist()))
        row = row.divided(ceil_div(row.least, _LARGEST_WEIGHT))
        if (row.weights == row.least).all():
            return Row.plain(members)
        return row._replace(weights=row.weights.astype(np.int32))


class Need(NamedTuple):
    """A row that must be met for any of some *needy* nodes to be served.

    A source at a needy node meets that node's demand on the spot. So each of them has a
    weight of its *own*, which counts only in the row for that node.
    """

    row: Row
    places: IntArray
    """Where the needy nodes stand among the members."""
    own_weights: IntArray

    def row_for_all(self) -> Row:
        """Return a row that is met if all needy nodes are served.

        If one is no source, the row holds as it is. If all are, it holds if their
        weights are enough. Otherwise it takes the own weight of just one, any one.
        """
        weights = self.row.weights[self.places]
        if weights.sum() >= self.row.least:
            return self.row
        least_raised = np.argmin(self.own_weights - weights)
        return self.row_for(np.array([least_raised]))

    def row_for(self, some: IntArray | Mask) -> Row:
        """Return a row that is met if any of some of the needy nodes is served."""
        weights = self.row.weights.copy()
        weights[self.places[some]] = self.own_weights[some]
        return self.row._replace(weights=weights)
