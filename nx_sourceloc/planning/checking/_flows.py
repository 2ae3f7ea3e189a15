"""The flow requirements, under a choice of options that can change.

For each set X, in the intact network and after each failure, they ask that

    capacity into X + supply of the sources in X >= load of X + largest k in X,

and likewise for ``l``, without loads. A "no" comes with a set that breaks this.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Mask
from nx_sourceloc.planning.checking._limits import Group
from nx_sourceloc.planning.checking._requirements import Requirements


class Shortfall(NamedTuple):
    """A set that has less ``room`` beyond its loads than one of its nodes needs."""

    direction: Direction
    room: int
    side: IntArray


Learn: TypeAlias = Callable[[Shortfall], object]


class Flows(ABC):
    """Begin with ``choose``.

    Attributes
    ----------
    chosen, capacities
        The current choice, and the capacity that it gives each arc.
    """

    def __init__(self, requirements: Requirements) -> None:
        self._network, self._demands = requirements.network, requirements.demands
        self._upgrades = requirements.upgrades
        self.capacities = self._network.capacities
        self.chosen = np.arange(requirements.option_count) >= self._network.n
        if self._upgrades:
            self.capacities = self.capacities.copy()

    def choose(self, chosen: Mask) -> None:
        lost = np.flatnonzero(self.chosen & ~chosen)
        self.take(np.flatnonzero(chosen & ~self.chosen))
        self._switch(lost, False)

    def take(self, options: IntArray) -> None:
        """None of them may be chosen already."""
        self._switch(options, True)

    def give_up(self, option: int) -> None:
        self._switch(np.array([option]), False)

    def _switch(self, options: IntArray, is_on: bool) -> None:
        self.chosen[options], sites = is_on, options
        if upgrades := self._upgrades:
            sites = options[options < self._network.n]
            if len(sites) < len(options):
                arcs = upgrades.arcs_of(options)
                values = (self._network.capacities if is_on else upgrades.today)[arcs]
                self._resize(arcs, values)
                self.capacities[arcs] = values
        if len(sites):
            self._switch_sites(sites, is_on)

    @abstractmethod
    def _switch_sites(self, sites: IntArray, is_on: bool) -> None: ...

    @abstractmethod
    def _resize(self, arcs: IntArray, capacities: IntArray) -> None: ...

    @abstractmethod
    def shortfalls(self) -> Iterator[Shortfall]:
        """Yield sets that lack flow. To go on, take options that widen the last."""

    @abstractmethod
    def first_shortfall(self) -> Shortfall | None: ...

    @abstractmethod
    def shortfall_without(self, option: int, may_pass: bool = True) -> Shortfall | bool:
        """Look for a shortfall, given that there would be none with the option.

        Unless a pass over all nodes is allowed, the answer may be True for "perhaps".
        """

    @abstractmethod
    def short(self, asked: Mask, learn: Learn | None = None) -> Mask:
        """Mark those of the ``asked`` nodes that lack flow.

        ``learn`` gets a shortfall around each, unless its own arcs are too narrow.
        """

    @abstractmethod
    def limits(self, direction: Direction) -> tuple[IntArray, list[Group]]:
        """Return each node's flow up to its need, and the short ones by bottleneck.

        Of two groups with one node, the later counts. All upgrades must be chosen.
        """
