"""Who is served by which rows, in a problem with a budget."""

from dataclasses import dataclass

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning.covering._matrix import Matrix


@dataclass(frozen=True)
class Groups:
    """Nodes that need the same rows form a *group*, which is served if all are met.

    The group of a single excused node is also served if that node is a chosen column.
    """

    needs: Matrix
    """For each group, the numbers of the rows that it needs."""
    values: IntArray
    """What each group is worth."""
    of_column: IntArray
    """By column: the group of its node alone, or -1. Only a column that does not meet
    all its own rows has such a group."""

    def __len__(self) -> int:
        return self.needs.height

    def served(self, is_open: Mask, is_chosen: Mask) -> Mask:
        """Mark the groups that some columns serve, given the rows left open."""
        is_served: Mask = self.needs.row_sums(is_open) == 0
        is_served[self.of_column[is_chosen & (self.of_column >= 0)]] = True
        return is_served
