"""What each node must receive and send.

A set is *deficient* if its capacity is below the demand of one of its nodes.
"""

from functools import cached_property
from typing import TypeAlias

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Demands, Direction, Mask, Network

DemandGroups: TypeAlias = list[tuple[int, IntArray]]
"""Each demand with the nodes that have it, the highest first."""


class NodeDemands:
    """One demand for all nodes or one for each, in both directions.

    In a balanced network the two directions are *merged*: both have the same cuts, so
    it is enough to ask for the larger demand in one of them.

    Attributes
    ----------
    lowest, highest
        The lowest and the highest demand in each merged direction, unless that is 0.
    is_even
        Whether all nodes have the same demands.
    loads
        What each node draws all the time, if any does.
    """

    def __init__(
        self,
        network: Network,
        into: int | IntArray,
        out_of: int | IntArray,
        loads: IntArray | None = None,
    ) -> None:
        self.loads = loads
        self._network = network
        self._given = into, out_of
        self._merged = self._merge_directions()
        self.lowest: Demands = []
        self.highest: Demands = []
        for direction, demand in self._merged.items() if network.n else ():
            is_one = isinstance(demand, int)
            lowest = int(demand if is_one else np.min(demand))
            highest = int(demand if is_one else np.max(demand))
            if lowest:
                self.lowest.append((direction, lowest))
            if highest:
                self.highest.append((direction, highest))
        self.is_even = self.lowest == self.highest

    def _merge_directions(self) -> dict[Direction, int | IntArray]:
        merged: dict[Direction, int | IntArray] = {}
        for own_direction in (IN, OUT):
            demand = self._given[own_direction]
            if isinstance(demand, int) and not demand:
                continue
            direction = self._network.stand_for(own_direction)
            other = merged.get(direction, 0)
            if isinstance(demand, int) and isinstance(other, int):
                merged[direction] = max(demand, other)
            else:
                merged[direction] = np.maximum(self._each(demand), self._each(other))
        return merged

    def _each(self, demand: int | IntArray) -> IntArray:
        """Return a demand for each node, in the dtype of the capacities."""
        network = self._network
        return np.broadcast_to(np.asarray(demand, network.capacities.dtype), network.n)

    def own(self, direction: Direction) -> IntArray:
        """Return the demand of each node in one direction, as it was given."""
        return self._each(self._given[direction])

    def loads_of(self, direction: Direction) -> IntArray:
        """Return the load of each node. Flow out of nodes is checked without loads."""
        return self._each(0 if self.loads is None or direction == OUT else self.loads)

    def asks(self, direction: Direction) -> Mask:
        """Mark the nodes that have a demand or a load in one direction."""
        return (self.own(direction) > 0) | (self.loads_of(direction) > 0)

    def short_with(self, flows: IntArray, direction: Direction) -> Mask:
        """Mark the nodes whose flow is less than their load plus their demand."""
        return flows < self.loads_of(direction) + self.own(direction)

    def only_of(self, nodes: Mask) -> "NodeDemands":
        """Return the demands of some nodes, with the loads of all."""
        into = np.where(nodes, self.own(IN), 0)
        out_of = np.where(nodes, self.own(OUT), 0)
        return NodeDemands(self._network, into, out_of, self.loads)

    @cached_property
    def has_demand(self) -> Mask:
        """Marks the nodes that have any demand or load."""
        return self.asks(IN) | self.asks(OUT)

    @cached_property
    def by_direction(self) -> dict[Direction, IntArray]:
        """The demands of the nodes, in each merged direction that has any."""
        return {
            direction: self._each(self._merged[direction])
            for direction, _ in self.highest
        }

    @cached_property
    def must_be_sources(self) -> Mask:
        """Marks the nodes that are deficient sets by themselves."""
        return self._network.deficient_nodes(self.by_direction.items())

    @cached_property
    def groups(self) -> dict[Direction, DemandGroups]:
        """The order in which to check the nodes, in each merged direction."""
        if self.is_even:
            order = self._network.weakest_first[::-1]
            return {direction: [(demand, order)] for direction, demand in self.highest}
        return {
            direction: self.groups_of(demands)
            for direction, demands in self.by_direction.items()
        }

    def groups_of(self, demands: IntArray) -> DemandGroups:
        """Group the nodes that have a demand by it, with the strongest nodes first."""
        if not demands.any():
            return []
        nodes = self._network.weakest_first[::-1]
        nodes = nodes[demands[nodes] > 0]
        nodes = nodes[np.argsort(-demands[nodes], kind="stable")]
        falling = demands[nodes]
        steps = np.flatnonzero(falling[1:] != falling[:-1]) + 1
        return [(int(demands[group[0]]), group) for group in np.split(nodes, steps)]
