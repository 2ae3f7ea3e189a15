"""What a plan must achieve, and the upgrades that it may use for that."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask, Network
from nx_sourceloc.planning.checking._node_demands import NodeDemands
from nx_sourceloc.planning.checking._reach import Reach
from nx_sourceloc.planning.checking._upgrades import Upgrades


@dataclass(frozen=True, kw_only=True)
class Requirements:
    network: Network
    """It has all upgrades. Node capacities and what may fail are part of it."""
    demands: NodeDemands
    reaches: tuple[Reach, ...] = ()
    """The distance bounds."""
    supplies: IntArray | None = None
    """What a source at each node can give or take, or ``network.infinity``."""
    upgrades: Upgrades | None = None

    @property
    def option_count(self) -> int:
        return self.upgrades.option_count if self.upgrades else self.network.n

    @property
    def takes_one_query(self) -> bool:
        """Whether one query of the oracle says if a node has its flow."""
        is_shared = self.demands.loads is not None or self.supplies is not None
        return self.network.failures.is_all_shorthand and not is_shared

    @cached_property
    def is_unlimited(self) -> Mask:
        """Marks the nodes at which a source has unlimited supply."""
        if self.supplies is None:
            return np.ones(self.network.n, bool)
        return np.asarray(self.supplies >= self.network.infinity, bool)

    def only_of(self, nodes: Mask) -> Self:
        """Return requirements in which all other nodes have at most a load."""
        reaches = tuple(reach.only_of(nodes) for reach in self.reaches)
        return replace(self, demands=self.demands.only_of(nodes), reaches=reaches)
