"""Checking sources against a demand of its own for each node.

A set is then *deficient* if its capacity is below the demand of one of its nodes.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from nx_sourceloc.core.checking._growth import Growth, serves_all
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Demands, Direction, Mask, Network
from nx_sourceloc.cuts._oracle import Cut, Oracle


class Shortfall(NamedTuple):
    """A cut that keeps one of its nodes from its demand."""

    direction: Direction
    cut: Cut


class NodeDemands:
    """What each node must receive and send.

    Attributes
    ----------
    by_direction
        The demands of the nodes, for the fewest directions that enforce them all.
    lowest, highest
        Even demands that these imply, and even demands that imply these.
    alone
        Nodes that are deficient by themselves.
    """

    def __init__(self, network: Network, into: IntArray, out_of: IntArray) -> None:
        self._network = network
        both: dict[Direction, IntArray] = {IN: into, OUT: out_of}
        if network.is_balanced:
            both = {IN: np.maximum(into, out_of)}
        ranges = {
            way: (int(x.min()), int(x.max())) for way, x in both.items() if len(x)
        }
        self.lowest: Demands = [(way, low) for way, (low, _) in ranges.items() if low]
        self.highest: Demands = [
            (way, high) for way, (_, high) in ranges.items() if high
        ]
        self.by_direction = {way: both[way] for way, _ in self.highest}
        self.is_even = self.lowest == self.highest
        self.alone = network.deficient_nodes(self.by_direction.items())

    def are_met(self, oracle: Oracle, sources: Mask) -> bool:
        if self.is_even:
            return serves_all(oracle, sources, self.highest)
        return not (self.alone & ~sources).any() and not any(
            self.shortfalls(oracle, sources)
        )

    def shortfalls(self, oracle: Oracle, sources: Mask) -> Iterator[Shortfall]:
        """Yield deficient sets that have no source.

        To go on, the caller must first mark a node of the set in ``sources``.
        """
        for direction, levels in self._levels.items():
            growth = Growth(oracle, sources)
            for demand, nodes in levels:
                for _, cut in growth.failures(nodes, demand, direction):
                    yield Shortfall(direction, cut)
                    side = np.asarray(cut[1])
                    oracle.source_mask[side] = sources[side]

    @cached_property
    def _levels(self) -> dict[Direction, list[tuple[int, list[int]]]]:
        """A node that has passed stands in for a source only up to its own demand."""
        levels, order = {}, self._network.weakest_first[::-1]
        for direction, demands in self.by_direction.items():
            falling = order[np.argsort(-demands[order], kind="stable")].tolist()
            groups = groupby(falling, demands.tolist().__getitem__)
            levels[direction] = [(d, list(nodes)) for d, nodes in groups if d]
        return levels
