"""The rows that each node is known to need, as budget models over the paid sites."""

from collections.abc import Sequence

import numpy as np

from nx_sourceloc.core._clock import Clock
from nx_sourceloc.core._order import scattered
from nx_sourceloc.core._rows import Need, Row
from nx_sourceloc.core.checking._reach import Reach
from nx_sourceloc.core.covering._budget_model import BudgetModel, budget_model
from nx_sourceloc.core.covering._matrix import Matrix
from nx_sourceloc.core.placing._sites import Sites
from nx_sourceloc.core.searching._balls import EXTRA_ENTRIES, ball_rows, sampled_columns
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask


class KnownNeeds:
    """Only nodes with a positive value count. The given sites alone serve none of them.

    Attributes
    ----------
    lacks_balls
        Whether some rows of the distance bounds are missing, for lack of room or time.
    """

    def __init__(
        self, sites: Sites, reaches: Sequence[Reach], values: IntArray, budget: int
    ) -> None:
        self._sites, self._reaches, self._n = sites, reaches, len(values)
        self._values, self._counts, self._budget = values, values > 0, budget
        self._needs: dict[tuple[bytes, bytes, int], Need] = {}
        self._shared: tuple[Matrix, Matrix] | None = None
        self._balls, self._owners = Matrix.of_rows(self._n, []), np.empty(0, np.intp)
        self._far = [reach.missed(sites.given) & self._counts for reach in reaches]
        self._without_ball = [far.copy() for far in self._far]
        self._rng = np.random.default_rng(0)

    @property
    def lacks_balls(self) -> bool:
        return any(nodes.any() for nodes in self._without_ball)

    def add(self, need: Need) -> int:
        """Return how many entries that has added."""
        (members, weights, least), needy = (
            need.row,
            need.needy[self._counts[need.needy]],
        )
        # A needy node must stay a member, even if it can supply nothing.
        row = Row(members, np.maximum(weights, 1), least)
        if (
            not len(needy)
            or (own := row.among(self._sites.paid, self._sites.given)) is None
        ):
            return 0
        if known := self._needs.get(own.key):
            needy = np.union1d(known.needy, needy)
            if len(needy) == len(known.needy):
                return 0
        self._needs[own.key], self._shared = Need(own, needy), None
        return len(own.members) + len(needy)

    def add_balls(self, clock: Clock) -> None:
        jobs = list(zip(self._reaches, self._without_ball, strict=True))
        for (reach, wanted), turn in clock.in_turns(jobs):
            nodes = np.flatnonzero(wanted)
            found = ball_rows(reach, nodes, self._sites.paid, len(jobs), turn)
            self._add_balls(wanted, *found)

    def add_missed_balls(self, sources: Mask) -> None:
        for reach, wanted in zip(self._reaches, self._without_ball, strict=True):
            if wanted.any() and len(
                nodes := np.flatnonzero(wanted & reach.missed(sources))
            ):
                nodes = np.fromiter(scattered(nodes.data), np.intp)
                found = reach.balls_among(self._sites.paid)(nodes, EXTRA_ENTRIES)
                self._add_balls(
                    wanted, nodes[: len(found[0]) - 1], Matrix.plain(self._n, *found)
                )

    def _add_balls(self, wanted: Mask, nodes: IntArray, balls: Matrix) -> None:
        wanted[nodes] = False
        self._balls = Matrix.stacked([self._balls, balls])
        self._owners = np.append(self._owners, nodes)

    def surely_short(self, sources: Mask) -> Mask:
        """Mark the nodes that the known rows show to lack flow."""
        rows, needers = self._shared_rows()
        is_open = rows.open_rows(sources)
        return np.asarray(
            (needers.column_sums(is_open.astype(np.int64)) > 0) & ~sources
        )

    def model(self, clock: Clock) -> BudgetModel:
        nodes, private = np.arange(self._n), (self._balls, self._owners)
        return self._model(self._shared_rows(), private, nodes, clock)

    def sampled_model(self, sources: Mask, clock: Clock) -> BudgetModel:
        """Return a model with all distance rows, on a plan's sites and some others.

        Its optimum is no upper bound.
        """
        nodes, parts = sampled_columns(
            self._reaches, self._sites.paid, sources, self._rng, clock
        )
        balls = [
            part.only_rows(far) for part, far in zip(parts, self._far, strict=True)
        ]
        owners = np.concatenate([np.flatnonzero(far) for far in self._far])
        rows, needers = self._shared_rows()
        shared = rows.at_columns(nodes), needers
        return self._model(shared, (Matrix.stacked(balls), owners), nodes, clock)

    def _model(
        self,
        shared: tuple[Matrix, Matrix],
        private: tuple[Matrix, IntArray],
        nodes: IntArray,
        clock: Clock,
    ) -> BudgetModel:
        costs = self._sites.costs[nodes]
        return budget_model(
            shared, private, nodes, costs, self._values, self._budget, clock
        )

    def _shared_rows(self) -> tuple[Matrix, Matrix]:
        if self._shared is None:
            needs = self._needs.values()
            self._shared = (
                Matrix.of_rows(self._n, [need.row for need in needs]),
                Matrix.of_rows(self._n, [Row.plain(need.needy) for need in needs]),
            )
        return self._shared
