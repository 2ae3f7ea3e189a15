"""The flow demands, under a choice of options that can change."""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_sourceloc.core.checking._growth import Growth
from nx_sourceloc.core.checking._node_demands import NodeDemands
from nx_sourceloc.core.checking._node_flows import node_flows
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Mask
from nx_sourceloc.cuts._oracle import Oracle


class Shortfall(NamedTuple):
    """A set without a source whose capacity keeps one of its nodes from its demand."""

    direction: Direction
    capacity: int
    side: IntArray


Learn: TypeAlias = Callable[[Shortfall], object]


class Flows:
    """``chosen`` is the current choice."""

    def __init__(self, oracle: Oracle, demands: NodeDemands) -> None:
        self._oracle, self._demands = oracle, demands
        self.chosen = np.zeros(oracle.network.n, bool)

    def choose(self, chosen: Mask) -> None:
        self.chosen = chosen.copy()
        self._oracle.set_sources(chosen)

    def take(self, options: IntArray | list[int]) -> None:
        self.chosen[options] = True
        self._oracle.add_sources(options)

    def give_up(self, option: int) -> None:
        self.chosen[option] = False
        self._oracle.drop_sources([option])

    def shortfalls(self) -> Iterator[Shortfall]:
        """Yield sets that lack flow. To go on, take options that widen the last."""
        for direction, levels in self._demands.levels.items():
            growth = Growth(self._oracle, self.chosen)
            # A node that has passed stands in for a source only up to its own demand.
            for demand, nodes in levels:
                pending, again = iter(nodes.data), list[int]()
                while failure := growth.first_failure(
                    chain(again, pending), demand, direction
                ):
                    again, (capacity, side) = [failure[0]], failure[1]
                    yield Shortfall(direction, capacity, np.asarray(side))

    def first_shortfall(self) -> Shortfall | None:
        found = next(self.shortfalls(), None)
        self._oracle.set_sources(self.chosen)
        return found

    def shortfall_without(self, option: int, may_pass: bool = True) -> Shortfall | bool:
        """Look for a shortfall, given that there would be none with the option.

        Every such set contains its site, so one query there settles even demands, and
        most others. The rest take a pass over all nodes, or else give True for
        "perhaps".
        """
        demands, is_in_doubt = self._demands, False
        for direction, highest in demands.highest:
            if cut := self._oracle.min_cut(option, highest, direction):
                side = np.asarray(cut[1])
                if (
                    demands.is_even
                    or demands.by_direction[direction][side].max() > cut[0]
                ):
                    return Shortfall(direction, cut[0], side)
                is_in_doubt = True
        if not (is_in_doubt and may_pass):
            return is_in_doubt
        return self.first_shortfall() or False

    def short(self, asked: Mask, learn: Learn | None = None) -> Mask:
        """Mark those of the ``asked`` nodes that lack flow.

        ``learn`` gets a shortfall around each, unless its own arcs are too narrow.
        """
        short = self._demands.alone & asked & ~self.chosen
        for direction, needs in self._demands.by_direction.items():

            def note(
                capacity: int,
                side: IntArray,
                lowered: IntArray,
                way: Direction = direction,
            ) -> None:
                if learn and not short[lowered].all():
                    learn(Shortfall(way, capacity, side))
                short[lowered] = True

            node_flows(
                self._oracle, self.chosen, direction, needs * (asked & ~short), note
            )
        return short
