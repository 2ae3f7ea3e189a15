"""The flow requirements, under a choice of options that can change.

For each set X, in the intact network and after each failure, they ask that

    capacity into X + supply of the sources in X >= load of X + largest k in X,

and likewise for ``l``, without loads. A "no" comes with a set that breaks this.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from contextlib import closing
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Direction, Mask
from nx_sourceloc.planning._clock import NO_LIMIT, Clock
from nx_sourceloc.planning.checking._bottlenecks import Bottlenecks
from nx_sourceloc.planning.checking._explained_flows import ExplainedFlows
from nx_sourceloc.planning.checking._requirements import Requirements


class Shortfall(NamedTuple):
    """A set of nodes that breaks the inequality."""

    direction: Direction
    side: IntArray
    """The set."""
    room: int
    """What it can get beyond its loads. One of its nodes needs more."""
    failure: Failure | None
    """The failure after which this is so, or None for the intact network."""


class QuickLook(NamedTuple):
    """What a few queries near an option show."""

    shortfall: Shortfall | None
    is_conclusive: bool
    """If not, only a pass over all nodes can tell whether there is a shortfall."""


Learn: TypeAlias = Callable[[Shortfall], object]
Shortfalls: TypeAlias = Generator[Shortfall, None, None]


class Flows(ABC):
    """Begin with ``choose``.

    A method that takes a ``deadline`` may raise ``OutOfTime`` once it has passed.

    Attributes
    ----------
    chosen, capacities
        The current choice, and the capacity that it gives each arc.
    bottlenecks
        For each direction, the arcs into any set, at those capacities.
    short_area
        How many nodes have lacked load in the intact network, over all shortfalls.
    """

    def __init__(self, requirements: Requirements) -> None:
        self._requirements = requirements
        self._network = requirements.network
        self._demands = requirements.demands
        self._upgrades = requirements.upgrades
        self.chosen = np.zeros(requirements.option_count, bool)
        self._sources = self.chosen[: self._network.n]
        self.capacities = self._network.capacities
        if self._upgrades:
            self.capacities = self.capacities.copy()
        self.bottlenecks = {
            direction: Bottlenecks(self._network, direction, self.capacities)
            for direction in (IN, OUT)
        }
        self.short_area = 0

    def choose(self, chosen: Mask) -> None:
        self.chosen[:] = chosen
        if self._upgrades:
            self.capacities[:] = self._upgrades.capacities_with(chosen)
        self._start_over()

    def take(self, option: int) -> None:
        """Add an option that is not chosen yet."""
        self._switch(option, True)

    def give_up(self, option: int) -> None:
        self._switch(option, False)

    def _switch(self, option: int, is_on: bool) -> None:
        self.chosen[option] = is_on
        if option < self._network.n or not self._upgrades:
            self._switch_site(option, is_on)
            return
        for arc in self._upgrades.arcs_of(option):
            capacity = self._upgrades.capacity_of(arc, self.chosen)
            self._resize(arc, capacity)
            self.capacities[arc] = capacity

    def first_shortfall(self, deadline: Clock = NO_LIMIT) -> Shortfall | None:
        """Return a shortfall, or None if the choice meets all flow requirements."""
        with closing(self.shortfalls(deadline)) as shortfalls:
            return next(shortfalls, None)

    def shortfall_without(self, site: int) -> Shortfall | None:
        """Like ``first_shortfall``, given that there would be none with the site."""
        look = self.look_near(site)
        return look.shortfall if look.is_conclusive else self.first_shortfall()

    def look_near(self, option: int) -> QuickLook:
        """Like ``shortfall_without`` for any option, as far as a few queries go."""
        return QuickLook(None, is_conclusive=False)

    @abstractmethod
    def shortfalls(self, deadline: Clock = NO_LIMIT) -> Shortfalls:
        """Yield sets that lack flow. To go on, take options that widen the last."""

    @abstractmethod
    def short_nodes(
        self, asked: Mask, learn: Learn | None = None, deadline: Clock = NO_LIMIT
    ) -> Mask:
        """Mark those of the ``asked`` nodes that lack flow.

        ``learn`` gets a shortfall around each, unless its own arcs are too narrow.
        """

    @abstractmethod
    def explained_flows(self, direction: Direction) -> ExplainedFlows:
        """Return what each node gets and why. All upgrades must be chosen."""

    @abstractmethod
    def _start_over(self) -> None:
        """Follow a change of the whole choice."""

    @abstractmethod
    def _switch_site(self, site: int, is_on: bool) -> None:
        """Follow the change of one site."""

    @abstractmethod
    def _resize(self, arc: int, capacity: int) -> None:
        """Follow the change of one arc. ``capacities`` still has its old capacity."""
