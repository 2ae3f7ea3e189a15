"""What is known of the load that a choice loses, in exact integers.

A *scenario* is the intact network, which has the number 0, or a failure. Each row says

    load lost in its scenario >= gap - sum(gain * chosen, for each column),

and the right side is what the row *lacks*. No scenario loses less than the intact one.
The *loss* is the sum over all scenarios of likelihood times load lost. Where nodes have
values, each unit of load counts as its value.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nx_sourceloc.cuts._incidence import Grouping
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask


@dataclass(frozen=True, kw_only=True)
class LossRows:
    """All amounts have one dtype, which holds any sum of likelihoods times gains."""

    width: int
    likelihoods: IntArray
    """By scenario."""
    scenarios: IntArray
    gaps: IntArray
    """By row."""
    rows: IntArray
    columns: IntArray
    gains: IntArray
    """By entry, in the order of the rows. No gain exceeds the gap of its row."""

    @cached_property
    def step(self) -> int:
        """Every loss is a multiple of this."""
        amounts = np.append(self.gaps, self.gains)
        return int(np.gcd.reduce(amounts)) * int(np.gcd.reduce(self.likelihoods))

    @cached_property
    def quick(self) -> "LossRows":
        """The same rows for a guess. Long integers are replaced by doubles."""
        if self.gaps.dtype != object:
            return self
        unit = self.gaps.max(initial=1)
        return replace(
            self,
            likelihoods=(self.likelihoods / self.likelihoods.max(initial=1)).astype(
                float
            ),
            gaps=(self.gaps / unit).astype(float),
            gains=(self.gains / unit).astype(float),
        )

    def lacks(self, is_chosen: Mask) -> IntArray:
        counts = is_chosen[self.columns]
        lacks = self.gaps.copy()
        np.subtract.at(lacks, self.rows[counts], self.gains[counts])
        return lacks

    def lost_by_scenario(self, lacks: IntArray) -> IntArray:
        lost = np.zeros_like(self.likelihoods)
        np.maximum.at(lost, self.scenarios, lacks)
        return np.maximum(lost, lost[:1])

    def loss(self, is_chosen: Mask) -> int:
        lost = self.lost_by_scenario(self.lacks(is_chosen))
        return int((self.likelihoods * lost).sum())

    def prices(self, lacks: IntArray) -> IntArray:
        """Put the likelihood of each scenario on a row that decides what it loses.

        Under any other choice, the loss is at least the sum of price times lack.
        """
        lost = self.lost_by_scenario(lacks)
        deciding = np.flatnonzero((lacks > 0) & (lacks == lost[self.scenarios]))
        row_of = np.full(len(lost), -1)
        row_of[self.scenarios[deciding]] = deciding
        row_of[row_of < 0] = row_of[0]
        prices = np.zeros_like(lacks)
        np.add.at(prices, row_of[row_of >= 0], self.likelihoods[row_of >= 0])
        return prices

    def earnings(self, lacks: IntArray, prices: IntArray) -> IntArray:
        """Return what each column takes off that sum."""
        gains = np.minimum(self.gains, np.maximum(lacks, 0)[self.rows])
        earnings = np.zeros(self.width, gains.dtype)
        np.add.at(earnings, self.columns, prices[self.rows] * gains)
        return earnings

    def needed_columns(self, is_chosen: Mask, lost: IntArray) -> Mask:
        """Mark the columns without which a choice must lose more than ``lost``."""
        room = self._room(self.lacks(is_chosen), lost)
        is_needed = np.zeros(self.width, bool)
        is_needed[self.columns[self.gains > room[self.rows]]] = True
        return is_needed & is_chosen

    def _room(self, lacks: IntArray, lost: IntArray) -> IntArray:
        """Return how much more each row may lack before the loss rises."""
        counts = self.likelihoods > 0
        lost = np.where(counts, lost, self.gaps.max(initial=0, keepdims=True))
        # The intact network's shortage counts in every scenario that has a likelihood.
        lost[0] = lost[counts].min(initial=lost.max())
        return np.asarray(lost[self.scenarios] - lacks)

    def without_spares(self, is_chosen: Mask, order: IntArray) -> Mask:
        """Drop each column in turn unless the loss would rise."""
        lacks = self.lacks(is_chosen)
        lost = self.lost_by_scenario(lacks)
        room = self._room(lacks, lost)
        is_needed = self.needed_columns(is_chosen, lost)
        is_kept = is_chosen.copy()
        for column in order[(is_chosen & ~is_needed)[order]].tolist():
            entries = self.entries_of(column)
            rows = self.rows[entries]
            if (self.gains[entries] <= room[rows]).all():
                room[rows] -= self.gains[entries]
                is_kept[column] = False
        return is_kept

    def entries_of(self, column: int) -> list[int]:
        return self._by_column.of(column)

    @cached_property
    def _by_column(self) -> Grouping:
        return Grouping(self.columns, self.width)
