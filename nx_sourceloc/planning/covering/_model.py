"""What a search needs to know of a covering problem."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Self

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._highs import Run
from nx_sourceloc.planning.covering._local_search import Heuristic
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.covering._program import Outcome


@dataclass(frozen=True)
class Model(ABC):
    """Choose columns so that the *objective* is least, such as their cost."""

    options: IntArray
    costs: IntArray
    """The option and the cost of each column."""
    gives_bound: bool = field(default=True, kw_only=True)
    """Whether no plan beats the optimum. That is not so on a sample of options."""

    @property
    @abstractmethod
    def height(self) -> int:
        """The number of its rows."""

    @property
    @abstractmethod
    def entries(self) -> int:
        """The size of the model, for a measure of work."""

    @property
    @abstractmethod
    def is_empty(self) -> bool:
        """Whether it has no rows or no columns."""

    @property
    def is_small(self) -> bool:
        """Whether HiGHS is quicker than a Lagrangian bound."""
        return False

    @property
    def has_flow(self) -> bool:
        """Whether it has flow variables beside its rows."""
        return False

    @property
    def least_objective(self) -> int:
        """A bound on the optimum that takes no work."""
        return 0

    def tolerance(self, objective: int) -> int:
        """Return how far below a plan's objective a bound may be, and prove it."""
        return 0

    def rough_gap(self, bound: int) -> float:
        """Return the relative gap at which HiGHS may stop while rows are missing."""
        return 0

    def at_most(self, columns: Mask) -> float:
        """Return an objective that HiGHS's bound on this model cannot exceed."""
        return self.objective(columns)

    def choice(self, columns: Mask) -> IntArray:
        """Return the options that these columns stand for."""
        return self.options[columns]

    def only_columns(self, kept: Mask) -> Self:
        """Drop the columns that ``bound`` has ruled out. By default there are none."""
        return self

    @abstractmethod
    def objective(self, columns: Mask) -> int:
        """Return the objective of these columns, going by the known rows."""

    @abstractmethod
    def local_search(self, start: Mask, clock: Clock) -> Heuristic | None:
        """Begin a search from the options ``start``, if this model has one.

        If its first choice takes long and the clock is late, it raises ``OutOfTime``.
        """

    @abstractmethod
    def bound(self, known_objective: int, clock: Clock) -> tuple[int, Mask]:
        """Return a Lagrangian bound, and the columns that can beat a known choice."""

    @abstractmethod
    def solve(self, run: Run) -> Outcome:
        """Run HiGHS, and return its best columns and its bound on the objective."""


@dataclass(frozen=True)
class MatrixModel(Model):
    """A model whose rows are those of one matrix."""

    matrix: Matrix

    @property
    def height(self) -> int:
        return self.matrix.height

    @property
    def entries(self) -> int:
        return self.matrix.entries

    @property
    def is_empty(self) -> bool:
        return not (self.matrix.height and self.matrix.width)

    @property
    def is_small(self) -> bool:
        return self.matrix.height <= schedule.SMALL_HEIGHT

    def only_columns(self, kept: Mask) -> Self:
        matrix = self.matrix.only_columns(kept)
        options = self.options[kept]
        return replace(self, matrix=matrix, options=options, costs=self.costs[kept])
