"""What a requirement asks of the sources, in the terms of a covering problem."""

from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

LARGEST_WEIGHT = 10**6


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

    @property
    def key(self) -> tuple[bytes, bytes, int]:
        """Equal for equal results of ``among``."""
        return self.members.tobytes(), self.weights.tobytes(), self.least

    def among(self, is_open: Mask, is_given: Mask) -> "Row | None":
        """Return what the open members must add to the given ones, if anything.

        The members are sorted. Long numbers are rounded, which weakens the row.
        """
        members, weights, least = self
        if (least := least - sum(weights[is_given[members]].tolist())) <= 0:
            return None
        if self.least == 1:
            return Row.plain(
                np.sort(members[is_open[members] & (weights > 0)]).astype(np.int32)
            )
        kept = np.flatnonzero(is_open[members] & (weights > 0))
        kept, unit = kept[np.argsort(members[kept])], -(-least // LARGEST_WEIGHT)
        weights = (-(-np.minimum(weights[kept], least) // unit)).astype(np.int32)
        members, least = members[kept].astype(np.int32), -(-least // unit)
        return (
            Row.plain(members)
            if (weights == least).all()
            else Row(members, weights, least)
        )


class Need(NamedTuple):
    """None of the ``needy`` nodes is served unless it is a source or the row is met."""

    row: Row
    needy: IntArray

    def for_all(self, sites: Mask) -> Row:
        """Return a row that holds if all needy nodes, which are members, are served."""
        members, weights, least = self.row
        if sites[self.needy].all():
            places = np.flatnonzero(np.isin(members, self.needy))
            # If all of them as sources would not meet the row, one must do so alone.
            if weights[places].sum() < least:
                weights = weights.copy()
                weights[places[0]] = least
        return Row(members, weights, least)
