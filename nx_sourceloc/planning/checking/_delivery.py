"""All loads routed at once in one direction, and what a failure does to them.

If some load is left, the nodes that can still reach it fall short, and each connected
*piece* of them is a cut. Elsewhere, the capacity into a set less its load is its room
in the residual network, so a demand on top of the loads is an ordinary query there.

A failure is tried in place, and then undone. Any set that it narrows holds a lost
source or the head of a lost arc. So the check *spreads* from those, through the nodes
that cannot get the highest demand, and looks at no others.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._incidence import Grouping
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._neighbors import Neighbors
from nx_sourceloc.cuts._network import IN, Direction, Mask
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.cuts._residual import Residual
from nx_sourceloc.planning.checking._flows import Shortfall
from nx_sourceloc.planning.checking._requirements import Requirements


class TightCut(NamedTuple):
    """Nodes that can get just ``room`` beyond the loads, and a cut that shows it."""

    nodes: IntArray
    room: int
    side: IntArray
    lacks_load: bool = False
    """Whether the nodes are a piece, in which even the loads cannot all be met."""


class Delivery:
    """Its arrays by node have entries for the valves and the oracle's own nodes too.

    Attributes
    ----------
    loads, demands
        What each node draws all the time, and what it needs on top of that.
    """

    def __init__(
        self,
        requirements: Requirements,
        make_oracle: OracleMaker,
        direction: Direction,
        sources: Mask,
        capacities: IntArray,
    ) -> None:
        """The caller changes ``sources`` and ``capacities`` in place, and says so."""
        network = requirements.network
        self._requirements = requirements
        self._network = network
        self._direction = direction
        self._sources = sources
        self._capacities = capacities
        arcs = network.arcs_with_valves(direction)
        self.residual = Residual(make_oracle, network.size, arcs, network.infinity)
        self.oracle = self.residual.oracle
        self.loads = self.padded(requirements.demands.loads_of(direction))
        self.demands = self.padded(requirements.demands.own(direction))
        self._neighbors = Neighbors(self.residual.first, self.residual.heads)

        # The nodes of all pieces, as a list and as a mask.
        self._short = np.empty(0, np.int32)
        self._is_short = np.zeros(self.oracle.network.n, bool)
        # For each node, the number of the last spread that found it in a cut, and of
        # the last that was done with it.
        self._spreads = 0
        self._in_cut_at = np.zeros(self.oracle.network.n, np.int64)
        self._done_at = np.zeros(self.oracle.network.n, np.int64)

    def padded(self, values: IntArray) -> IntArray:
        """Extend an array by node with zeros, for the valves and the oracle's nodes."""
        dtype = bool if values.dtype == bool else self.residual.room.dtype
        result = np.zeros(self.oracle.network.n, dtype)
        result[: len(values)] = values
        return result

    def start_over(self) -> None:
        """Drop the flow, and take up the current sources and capacities."""
        requirements = self._requirements
        balance = -self.loads
        if requirements.supplies is not None:
            is_limited = self._sources & ~requirements.is_unlimited
            balance += self.padded(np.where(is_limited, requirements.supplies, 0))
        is_unlimited = self.padded(self._sources & requirements.is_unlimited)
        arcs = self._network.arcs_with_valves(self._direction, self._capacities)
        size = self._network.size
        self.residual.reset(arcs.capacities, balance[:size], is_unlimited[:size])

    def switch_site(self, site: int, is_on: bool) -> None:
        supplies = self._requirements.supplies
        if supplies is None or self._requirements.is_unlimited[site]:
            self.residual.set_unlimited(site, is_on)
        else:
            supply = supplies.item(site)
            self.residual.add_supply(site, supply if is_on else -supply)

    def settle(self) -> None:
        """Route as much of the loads as fits."""
        self._set_short(self.residual.settle())

    def _set_short(self, nodes: IntArray) -> None:
        self._is_short[self._short] = False
        self._is_short[nodes] = True
        self._short = nodes

    @property
    def short(self) -> IntArray:
        """The nodes of all pieces, with repeats. The flow must be settled."""
        return self._short

    def switch_loads(self, nodes: IntArray, is_on: bool) -> None:
        """Let some distinct nodes give up their loads, or draw them again."""
        for v, load in zip(nodes.tolist(), self.loads[nodes].tolist(), strict=True):
            self.residual.add_supply(v, -load if is_on else load)

    def pieces(self) -> list[IntArray]:
        """Return the pieces that lack load. The flow must be settled."""
        pieces = []
        is_left = self._is_short.copy()
        left_count = np.count_nonzero(is_left)
        for v in self._short.data:
            if not left_count:
                break
            if is_left[v]:
                piece, _ = self._neighbors.joined(np.array([v]), is_left)
                is_left[piece] = False
                left_count -= len(piece)
                pieces.append(piece)
        return pieces

    def with_pieces(self, side: IntArray) -> IntArray:
        """Add the pieces that a set touches. The result does not depend on the flow."""
        if not len(self._short):
            return side
        return self._neighbors.joined(side, self._is_short)[0]

    def shortfall(
        self, side: IntArray, room: int, failure: Failure | None
    ) -> Shortfall:
        """Describe a set of this delivery's nodes, leaving out the valves."""
        return Shortfall(self._direction, side[side < self._network.n], room, failure)

    def failures(self) -> Iterator[Failure]:
        """Yield the failures that can do any harm. The flow must be settled."""
        if not self._network.failures:
            return iter(())
        arcs = np.flatnonzero(self._capacities)
        if not self.demands.any():  # Then only an arc that carries load can be missed.
            room = self.residual.room[self.residual.pairs[arcs]]
            arcs = arcs[room < self._capacities[arcs]]
        nodes = np.arange(self._network.n)
        return self._network.failures.each(arcs, nodes, nodes[self._sources])

    def is_harmless(self, failure: Failure, highest: int) -> bool:
        """Whether a quick look shows that no load or flow up to ``highest`` is lost."""
        if any(map(self._sources.item, failure.sources)):
            return False
        taken: dict[int, int] = {}
        for arc in self._lost_arcs(failure):
            pair = self.residual.pairs.item(arc)
            taken[pair] = taken.get(pair, 0) + self._capacities.item(arc)
        return self.residual.is_spare(taken, highest)

    @contextmanager
    def after(
        self, failure: Failure, demands: IntArray, highest: int
    ) -> Iterator[Iterator[TightCut]]:
        """Let something fail within this block, and look for the nodes that it harms.

        The cuts have all nodes that get less than their ``demands`` or their load
        because of it, and maybe some others. No demand may exceed ``highest``.
        """
        if self.is_harmless(failure, highest):
            yield iter(())
            return
        with (
            self.trying(failure) as seeds,
            self.around(seeds, demands, highest) as cuts,
        ):
            yield cuts

    @contextmanager
    def trying(
        self, failure: Failure | None, shows_all: bool = False
    ) -> Iterator[list[int]]:
        """Let something fail and settle, and undo all changes at the end of the block.

        It yields the lost sources and the heads of the lost arcs. Unless it
        ``shows_all``, a shortage that owes nothing to the failure may be hidden.
        """
        short_before = self._short
        with self.residual.trial():
            try:
                seeds = self._take_away(failure, shows_all) if failure else []
                self.settle()
                yield seeds
            finally:
                self._set_short(short_before)

    @contextmanager
    def around(
        self, seeds: list[int], demands: IntArray, highest: int
    ) -> Iterator[Iterator[TightCut]]:
        """Like ``after``, for the sets that hold one of some nodes, as things are."""
        passed: list[int] = []
        try:
            yield self._spread(seeds, demands, highest, passed)
        finally:
            self.oracle.drop_sources(passed)

    def _take_away(self, failure: Failure, shows_all: bool) -> list[int]:
        """Apply a failure. Return the lost sources, and the heads of the lost arcs."""
        residual = self.residual
        arcs = self._lost_arcs(failure)
        pairs = list(map(residual.pairs.item, arcs))
        lost_sources = list(filter(self._sources.item, failure.sources))
        for site in lost_sources:
            self.switch_site(site, False)
        for arc in arcs:
            residual.add_capacity(arc, -self._capacities.item(arc))
        # A failed node becomes a source without arcs, so it gives and lacks nothing.
        for v in failure.nodes:
            residual.set_unlimited(v, True)
        # If all that is lost has one tail, a set that holds the tail has lost nothing.
        # A source there rules those sets out, which keeps the searches short.
        tails = set(map(residual.tails.item, pairs))
        if len(tails) == 1 and not (lost_sources or shows_all):
            residual.set_unlimited(tails.pop(), True)
        return [*lost_sources, *map(residual.heads.item, pairs)]

    def arcs_of(self, failure: Failure) -> list[int]:
        """List the arcs that a failure takes away, built or not."""
        arcs = list(failure.arcs)
        for v in failure.nodes:
            arcs += self._arcs_by_feeder.of(v)
        return arcs

    def _lost_arcs(self, failure: Failure) -> list[int]:
        return list(filter(self._capacities.item, self.arcs_of(failure)))

    @cached_property
    def _arcs_by_feeder(self) -> Grouping:
        return Grouping(self._network.arcs(self._direction).far, self._network.n)

    def _spread(
        self, queue: list[int], demands: IntArray, highest: int, passed: list[int]
    ) -> Iterator[TightCut]:
        """Visit the nodes of ``queue``, and then the neighbors of those that are weak.

        A node that can get ``highest`` becomes a source, and is added to ``passed``.
        """
        self._spreads += 1
        now = self._spreads
        for v in queue:
            if self.oracle.is_source[v] or self._done_at.item(v) == now:
                continue
            self._done_at[v] = now
            if self._is_short.item(v):
                piece, rim = self._neighbors.joined(np.array([v]), self._is_short)
                self._done_at[piece] = now
                queue += rim.tolist()
                yield TightCut(piece, 0, piece, lacks_load=True)
                continue
            if not demands.item(v) and self._in_cut_at.item(v) == now:
                queue += self._neighbors.of(v)
                continue

            cut = self.oracle.admit(v, highest, IN) if highest else None
            if cut is None:
                passed.append(v)
                continue
            room = cut[0]
            side = np.asarray(cut[1])
            if room:
                self._in_cut_at[side] = now
                queue += self._neighbors.of(v)
                yield TightCut(side[:1], room, side)
            else:  # Nothing gets in, so this is the cut of all its nodes.
                own = side[~self._is_short[side]]
                self._done_at[own] = now
                queue += self._neighbors.rim(own).tolist()
                yield TightCut(side, 0, side)
