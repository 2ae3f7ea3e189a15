"""What the search needs of a problem: a start, models of its rows, and checks."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.routing._moves import Moves
from nx_sourceloc.planning.steiner._cutting import CuttingPlanes


class ScoredPlan(NamedTuple):
    """A valid plan and its *objective*: its cost, say, or the value it leaves out."""

    chosen: Mask
    objective: int
    served: Mask | None = None
    """The nodes that count and are served, unless that is all."""


class Start(NamedTuple):
    """What is known before a search."""

    plan: ScoredPlan
    """The plan to beat, such as buying everything or nothing."""
    bound: int = 0
    choice: IntArray | None = None
    """Options to try first, if some are likely to meet that bound."""


class Question(ABC):
    """It checks choices and keeps the rows that they break."""

    may_use_a_flow = True
    """Whether its models may have flow variables, with which HiGHS errs most often."""

    @abstractmethod
    def collect_rows(self, clock: Clock) -> bool:
        """List the rows that take no check. Return whether there was room for all."""

    @abstractmethod
    def model(self, best: ScoredPlan, clock: Clock, *, for_a_bound: bool) -> Model:
        """Return the problem of the known rows, with an optimum no worse than ``best``.

        Unless it is ``for_a_bound``, it may have only a sample of the options.
        """

    @abstractmethod
    def check(
        self, choice: IntArray, bound: int, clock: Clock, deadline: Clock
    ) -> ScoredPlan:
        """Make a plan of some options. No plan is better than ``bound``.

        If it is worse than a model said, the next model must have a row against it.
        The check hurries once ``clock`` is late, and may raise ``OutOfTime`` at the
        ``deadline``.
        """

    def figure(self, objective: int) -> int:
        """Return an objective as users see it. Their ``gap`` is a share of that."""
        return objective

    @property
    def rows_learnt(self) -> int:
        """How many rows are known, if a second check of one choice can teach more."""
        return 0

    @property
    def has_routes(self) -> bool:
        """Whether a search by whole routes may help, as far as is known by now."""
        return False

    def route_moves(self) -> Moves:
        """Return that search."""
        raise NotImplementedError

    def cutting_planes(self, objective: int) -> CuttingPlanes | None:
        """Return a linear program, if one may bring the bound near this objective."""
        return None

    def add_rows(self, rows: Matrix) -> None:
        """Keep the rows of that program."""
        raise NotImplementedError

    def plain_choice(self, clock: Clock) -> IntArray:
        """Return options to check where there is no time or no room for a model."""
        return np.empty(0, np.intp)

    def without_spares(self, plan: ScoredPlan, deadline: Clock) -> ScoredPlan:
        """Drop what gains nothing, unless checks see to that. May run out of time."""
        return plan

    def do_without(self, model: Model) -> bool:
        """Stop making models like this one, if there is another kind. Return if so."""
        if model.has_flow:
            self.may_use_a_flow = False
        return model.has_flow
