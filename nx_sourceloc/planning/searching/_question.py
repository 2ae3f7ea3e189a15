"""What the search needs to know of a question."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.searching._balls import BallRows, Balls


class Checked(NamedTuple):
    """A valid plan, and what it loses: its cost, or the value that it leaves out."""

    chosen: Mask
    loss: int
    served: Mask | None = None
    """The nodes that count and are served, unless that is all."""


class Question(ABC):
    """It checks choices and keeps the rows that they break, and knows no schedule.

    Attributes
    ----------
    trivial
        A plan that is valid without a check.
    first_bound
        No plan loses less. It is known before any search.
    first_choice
        Options to try before any search, if some are likely to meet that bound.
    """

    balls: Balls
    trivial: Checked
    first_bound: int = 0
    first_choice: IntArray | None = None

    @abstractmethod
    def model(self, balls: BallRows, known_loss: int, clock: Clock) -> Model:
        """Return the problem of the known rows. Some plan loses ``known_loss``."""

    @abstractmethod
    def check(self, choice: IntArray, bound: int, clock: Clock) -> Checked:
        """Make a plan of some options. No plan loses less than ``bound``.

        If it loses more than a model said, the next model must have a row against it.
        """

    @abstractmethod
    def plain_choice(self) -> IntArray:
        """Return options to check where there is no time or no room for a model."""
