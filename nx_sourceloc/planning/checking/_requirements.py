"""What a plan must achieve, and the upgrades that it may use for that."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nx_sourceloc.cuts._incidence import Incidence
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Arcs, Network
from nx_sourceloc.planning.checking._node_demands import NodeDemands
from nx_sourceloc.planning.checking._reach import Reach


@dataclass(frozen=True)
class Upgrades:
    """The network has the capacities after all upgrades."""

    today: IntArray
    owners: IntArray
    """By arc: its capacity without an upgrade, and the option that widens it, or -1."""
    option_count: int
    """That of all options, sites included."""

    @cached_property
    def _by_option(self) -> Incidence:
        owners = np.where(self.owners < 0, self.option_count, self.owners)
        return Incidence(Arcs(owners, owners, self.today), self.option_count + 1)

    def arcs_of(self, options: IntArray) -> IntArray:
        return self._by_option.numbers_at(options)[1]


@dataclass(frozen=True)
class Requirements:
    """Node capacities and what may fail are part of the network."""

    network: Network
    demands: NodeDemands
    reaches: tuple[Reach, ...]
    supplies: IntArray | None
    """What a source at each node can give or take, or ``network.infinity``."""
    upgrades: Upgrades | None

    @property
    def option_count(self) -> int:
        return self.upgrades.option_count if self.upgrades else self.network.n

    @cached_property
    def is_unlimited(self) -> IntArray:
        """Marks the nodes at which a source has unlimited supply."""
        if self.supplies is None:
            return np.ones(self.network.n, bool)
        return np.asarray(self.supplies >= self.network.infinity, bool)
