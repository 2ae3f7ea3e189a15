"""The linear program for trees and rings, whose cuts are added as they are violated."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._background import Meanwhile
from nx_sourceloc.planning.covering._linear import LinearProgram
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.steiner._columns import Columns, balance_rows
from nx_sourceloc.planning.steiner._cuts import Cut, CutRule
from nx_sourceloc.planning.steiner._separation import Separation

# These affect only the speed, and how good the choice is (trees, rings).
_IDLE_ROUNDS = 4
"""A cut goes once it has been slack for so many rounds."""
_STEPS_OF_A_DIVE = 40
"""Each step of a dive fixes this part of the fractions, the largest first."""
_TINY = 1e-4


class CuttingPlanes:
    """Call ``solve`` and ``cut`` in turns."""

    def __init__(
        self, rule: CutRule, columns: Columns, cuts: list[Cut], make_oracle: OracleMaker
    ) -> None:
        self._rule = rule
        self._columns = columns
        self._by_arc = columns.by_arc
        self._separation = Separation(rule, columns, make_oracle)
        self._program = LinearProgram(columns.costs)
        if rule.need == 1:
            self._program.add_rows(balance_rows(rule.graph, columns))
        self._other_rows = self._program.matrix.height
        self._cuts: list[Cut] = []
        self._idle_rounds = np.zeros(0, int)
        self._add(cuts)

    def solve(self, clock: Clock, meanwhile: Meanwhile | None) -> bool:
        """Return whether it is solved. If not, only ``choice`` and ``rows`` work."""
        return self._program.solve(clock, meanwhile)

    def fix(self, fixed: Mapping[int, bool]) -> None:
        """Hold some columns at 0 or 1, and free all others."""
        self._program.fix(fixed)

    def bound(self) -> int:
        """Return what each plan with the fixed columns costs, by the last solve."""
        return self._rule.graph.whole_cost(Fraction(self._program.bound()))

    def cut(self, clock: Clock) -> bool:
        """Add cuts that the last solution violates. Return whether there are any."""
        cuts = self._separation.violated(self._program.fractions, clock)
        if cuts:
            self._drop_idle_cuts()
            self._add(cuts)
        return bool(cuts)

    def largest_fractions(self) -> list[int]:
        """List the columns that a dive should take next, if any are not whole."""
        partial = self._partial_columns()
        order = np.argsort(-self._program.fractions[partial], kind="stable")
        largest: list[int] = partial[order][
            : len(partial) // _STEPS_OF_A_DIVE + 1
        ].tolist()
        return largest

    def most_in_doubt(self) -> int | None:
        """Return the column on which to branch, if any is not whole."""
        partial = self._partial_columns()
        if not len(partial):
            return None
        fractions = self._program.fractions[partial]
        costs = self._columns.costs[partial]
        doubts = np.minimum(fractions, 1 - fractions) * (costs / max(costs.max(), 1))
        return int(partial[doubts.argmax()])

    def _partial_columns(self) -> IntArray:
        fractions = self._program.fractions
        return np.flatnonzero((fractions > _TINY) & (fractions < 1 - _TINY))

    def choice(self) -> IntArray:
        """Return the cheapest options of the columns that are at least half chosen."""
        return np.unique(self._columns.options[self._program.fractions > 0.5 - _TINY])

    def rows(self) -> Matrix:
        """Return the cuts of the program, as rows for the master."""
        return self._rule.rows_of_options(self._cuts)

    def _add(self, cuts: list[Cut]) -> None:
        rows = self._rule.rows(cuts, self._by_arc, self._columns.of_own_site)
        self._program.add_rows(rows)
        self._cuts += cuts
        self._idle_rounds = np.append(self._idle_rounds, np.zeros(len(cuts), int))

    def _drop_idle_cuts(self) -> None:
        is_slack = self._program.slack_rows()[self._other_rows :]
        idle_rounds = np.where(is_slack, self._idle_rounds + 1, 0)
        is_kept = idle_rounds < _IDLE_ROUNDS
        self._program.drop_rows(np.append(np.zeros(self._other_rows, bool), ~is_kept))
        self._cuts = [self._cuts[place] for place in np.flatnonzero(is_kept).tolist()]
        self._idle_rounds = idle_rounds[is_kept]
