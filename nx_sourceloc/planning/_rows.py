"""What a requirement asks of the sources, in the terms of a covering problem."""

import math
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

_LARGEST_WEIGHT = 2**30
"""The compiled code keeps weights in 32 bits."""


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

    def is_met(self, is_chosen: Mask) -> bool:
        return bool(sum(self.weights[is_chosen[self.members]].tolist()) >= self.least)

    def divided(self, unit: int) -> "Row":
        """Return a row of shorter numbers, which every choice meets that meets this."""
        return Row(self.members, -(-self.weights // unit), -(-self.least // unit))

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
        kept = kept[np.argsort(members[kept])]
        members, weights = members[kept].astype(np.int32), weights[kept]
        if not (is_partial := weights < least).any():
            return Row.plain(members)
        unit = math.gcd(*weights[is_partial].tolist())  # This much loses nothing.
        row = Row(members, np.minimum(weights, least), least).divided(unit)
        _, weights, least = row.divided(-(-row.least // _LARGEST_WEIGHT))
        if (weights == least).all():
            return Row.plain(members)
        return Row(members, weights.astype(np.int32), least)


class Need(NamedTuple):
    """None of the ``needy`` nodes is served unless the row is met.

    An *excused* node is also served if it is a source itself.
    """

    row: Row
    needy: IntArray

    def for_all(self) -> Row:
        """Return a row that holds if all needy nodes, which are members, are served."""
        members, weights, least = self.row
        places = np.flatnonzero(np.isin(members, self.needy))
        # If all of them as sources would not meet the row, one must do so alone.
        if weights[places].sum() < least:
            weights = weights.copy()
            weights[places[0]] = least
        return Row(members, weights, least)
