"""The rows that are known so far, as covering problems over the paid sites."""

from collections.abc import Sequence

import numpy as np

from nx_sourceloc.core._clock import Clock
from nx_sourceloc.core._rows import Row
from nx_sourceloc.core.checking._reach import Reach
from nx_sourceloc.core.covering._matrix import Matrix
from nx_sourceloc.core.covering._reduction import Model, reduced, without_wider_rows
from nx_sourceloc.core.placing._sites import Sites
from nx_sourceloc.core.searching._balls import ball_rows, sampled_columns
from nx_sourceloc.cuts._network import Mask


class HittingSet:
    """Each row is a set that needs a source, and each column a paid site.

    Attributes
    ----------
    lacks_balls
        Whether some rows of the distance bounds are missing, for lack of room or time.
    """

    def __init__(self, sites: Sites, reaches: Sequence[Reach]) -> None:
        self._sites, self._reaches, self._n = sites, reaches, len(sites.costs)
        self._rows: dict[tuple[bytes, bytes, int], Row] = {}
        self._balls: list[Matrix] = []
        self._rng = np.random.default_rng(0)
        self.lacks_balls = False

    def add(self, row: Row) -> bool:
        """Add a row on nodes, and return whether it is new."""
        if (own := row.among(self._sites.paid, self._sites.given)) is None:
            return False
        return self._rows.setdefault(own.key, own) is own

    def add_balls(self, clock: Clock) -> None:
        for reach, turn in clock.in_turns(self._reaches):
            wanted = np.flatnonzero(reach.missed(self._sites.given))
            found, balls = ball_rows(
                reach, wanted, self._sites.paid, len(self._reaches), turn
            )
            self.lacks_balls |= len(found) < len(wanted)
            self._balls.append(without_wider_rows(balls, turn))

    def model(self, known_cost: int, clock: Clock) -> Model:
        """Return the problem of the known rows. Some cover costs ``known_cost``."""
        costs = self._sites.costs
        matrix = Matrix.stacked([self._single_rows(), *self._balls])
        usable = self._sites.paid & (costs <= known_cost)
        return reduced(matrix, np.arange(self._n), costs, usable, clock)

    def sampled_model(self, sources: Mask, clock: Clock) -> Model:
        """Return a problem with all distance rows, on a plan's sites and some others.

        Its covers are plans, but its optimum is no lower bound.
        """
        sites = self._sites
        nodes, parts = sampled_columns(
            self._reaches, sites.paid, sources, self._rng, clock
        )
        balls = [
            part.only_rows(reach.missed(sites.given))
            for reach, part in zip(self._reaches, parts, strict=True)
        ]
        matrix = Matrix.stacked([self._single_rows().at_columns(nodes), *balls])
        return reduced(
            matrix, nodes, sites.costs[nodes], np.ones(len(nodes), bool), clock
        )

    def _single_rows(self) -> Matrix:
        return Matrix.of_rows(self._n, list(self._rows.values()))
