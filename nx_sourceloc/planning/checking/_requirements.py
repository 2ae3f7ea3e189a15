"""What a plan must achieve, and the upgrades that it may use for that."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, Mask, Network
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

    @cached_property
    def is_any_path_enough(self) -> bool:
        """Whether a path gives a node all its flow, and each edge is bought alone."""
        network = self.network
        upgrades = self.upgrades
        if not (upgrades and network.is_plain and self.is_unlimited.all()):
            return False
        # No edge ever carries more than this.
        most = max((highest for _, highest in self.demands.highest), default=0)
        most += int(self.demands.loads_of(IN).sum())
        amounts = np.append(upgrades.today, upgrades.capacities)
        is_all_or_nothing = ((amounts == 0) | (amounts >= most)).all()
        arcs_an_edge = 2 if network.is_undirected else 1
        return bool(is_all_or_nothing) and not upgrades.has_groups(arcs_an_edge)

    @cached_property
    def has_bare_nodes(self) -> bool:
        """Whether new edges are on offer at a node that has none today.

        Such an edge is often of use only together with the next, as along streets.
        """
        upgrades = self.upgrades
        if not upgrades:
            return False
        ends = np.stack([self.network.tails, self.network.heads])
        is_bare = ~self.network.mask(ends[:, upgrades.today > 0].ravel())
        return bool(is_bare[ends[:, upgrades.arcs]].any())

    def only_of(self, nodes: Mask) -> Self:
        """Return requirements in which all other nodes have at most a load."""
        reaches = tuple(reach.only_of(nodes) for reach in self.reaches)
        return replace(self, demands=self.demands.only_of(nodes), reaches=reaches)
