"""Checking sources against a demand of its own for each node.

A set is then *deficient* if its capacity is below the demand of one of its nodes.
"""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from nx_sourceloc.core.checking._growth import Growth
from nx_sourceloc.cuts._network import IN, OUT, Demands, Direction, IntArray, Mask
from nx_sourceloc.cuts._oracle import Cut, Oracle


class Shortfall(NamedTuple):
    """A node that misses its demand, and the cut that limits it."""

    node: int
    direction: Direction
    cut: Cut


class NodeDemands:
    """What each node must receive and send.

    Attributes
    ----------
    lowest, highest
        Even demands that these imply, and even demands that imply these.
    alone
        The nodes that are deficient by themselves.
    """

    def __init__(self, oracle: Oracle, into: IntArray, out_of: IntArray) -> None:
        network = oracle.network
        self._oracle = oracle
        self.lowest: Demands = network.demands(
            *(int(x.min(initial=network.infinity)) for x in (into, out_of))
        )
        self.highest: Demands = network.demands(
            *(int(x.max(initial=0)) for x in (into, out_of))
        )
        self.alone: Mask = (network.node_capacity[IN] < into) | (
            network.node_capacity[OUT] < out_of
        )
        # A node that has passed stands in for a source only at demands up to its own.
        self._levels: dict[Direction, list[tuple[int, list[int]]]] = {}
        order = network.weakest_first[::-1]
        both: list[tuple[Direction, IntArray]] = [(IN, into), (OUT, out_of)]
        for direction, demands in both:
            falling = order[np.argsort(-demands[order], kind="stable")].tolist()
            groups = groupby(falling, demands.tolist().__getitem__)
            self._levels[direction] = [(d, list(nodes)) for d, nodes in groups if d]

    def shortfalls(self, sources: Mask) -> Iterator[Shortfall]:
        """Yield deficient sets that have no source.

        To go on, the caller must first mark a node of the set in ``sources``.
        """
        oracle = self._oracle
        for direction, levels in self._levels.items():
            growth = Growth(oracle, sources)
            for demand, nodes in levels:
                for v, cut in growth.failures(nodes, demand, direction):
                    yield Shortfall(v, direction, cut)
                    side = np.asarray(cut[1])
                    oracle.source_mask[side] = sources[side]
