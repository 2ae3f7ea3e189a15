"""What each node must receive and send.

A set is *deficient* if its capacity is below the demand of one of its nodes.
"""

from functools import cached_property

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Demands, Direction, Mask, Network


class NodeDemands:
    """One demand for all nodes or one for each, in both directions.

    Attributes
    ----------
    lowest, highest
        Even demands that these imply, and even demands that imply these.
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
        self._network, self._given = network, (into, out_of)
        self._merged: dict[Direction, int | IntArray] = {}
        for direction in (IN, OUT):
            if isinstance(demand := self._given[direction], int) and not demand:
                continue
            way = network.stand_for(direction)
            other = self._merged.get(way, 0)
            if isinstance(demand, int) and isinstance(other, int):
                self._merged[way] = max(demand, other)
            else:
                self._merged[way] = np.maximum(
                    self._spread(demand), self._spread(other)
                )
        ranges = {
            way: (x, x) if isinstance(x, int) else (int(x.min()), int(x.max()))
            for way, x in self._merged.items()
            if network.n
        }
        self.lowest: Demands = [(way, x) for way, (x, _) in ranges.items() if x]
        self.highest: Demands = [(way, x) for way, (_, x) in ranges.items() if x]
        self.is_even = self.lowest == self.highest

    def _spread(self, demand: int | IntArray) -> IntArray:
        network = self._network
        return np.broadcast_to(np.asarray(demand, network.capacities.dtype), network.n)

    def own(self, direction: Direction) -> IntArray:
        """Return the demand of each node in one direction, as it was given."""
        return self._spread(self._given[direction])

    def loads_of(self, direction: Direction) -> IntArray:
        return self._spread(0 if self.loads is None or direction == OUT else self.loads)

    def asks(self, direction: Direction) -> Mask:
        """Mark the nodes that have a demand or a load in one direction."""
        return (self.own(direction) > 0) | (self.loads_of(direction) > 0)

    def short_with(self, flows: IntArray, direction: Direction) -> Mask:
        """Mark the nodes whose flow is less than their load plus their demand."""
        return flows < self.loads_of(direction) + self.own(direction)

    def only_of(self, nodes: Mask) -> "NodeDemands":
        return NodeDemands(
            self._network, self.own(IN) * nodes, self.own(OUT) * nodes, self.loads
        )

    @cached_property
    def exist(self) -> Mask:
        """The nodes that have any demand."""
        return self.asks(IN) | self.asks(OUT)

    @cached_property
    def by_direction(self) -> dict[Direction, IntArray]:
        """The demands of the nodes, for the fewest directions that enforce them all."""
        return {way: self._spread(self._merged[way]) for way, _ in self.highest}

    @cached_property
    def alone(self) -> Mask:
        """The nodes that are deficient by themselves."""
        return self._network.deficient_nodes(self.by_direction.items())

    @cached_property
    def levels(self) -> dict[Direction, list[tuple[int, IntArray]]]:
        """The nodes that have a demand, in groups by falling demand."""
        if self.is_even:
            order = self._network.weakest_first[::-1]
            return {way: [(demand, order)] for way, demand in self.highest}
        return {way: self.levels_of(x) for way, x in self.by_direction.items()}

    def levels_of(self, demands: IntArray) -> list[tuple[int, IntArray]]:
        if not demands.any():
            return []
        order = self._network.weakest_first[::-1]
        falling = order[np.argsort(-demands[order], kind="stable")]
        values = demands[falling := falling[demands[falling] > 0]]
        groups = np.split(falling, np.flatnonzero(values[1:] != values[:-1]) + 1)
        return [(int(demands[nodes[0]]), nodes) for nodes in groups]
