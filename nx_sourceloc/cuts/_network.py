"""The one graph representation that the algorithms see.

A node may have a *limit* on what passes through it or leaves it as a source. Flows
then run in a larger network, in which each limited node has a *valve*: a node of its
own, joined to it by an arc of that capacity. For flow into nodes, the node's arcs
out start at its valve; for flow out of nodes, its arcs in end there. So the node that
is served is never limited, and the algorithms see only the nodes ``0..n-1``.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, Final, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_sourceloc.cuts._failures import NO_FAILURES, Failures
from nx_sourceloc.cuts._integers import IntArray, summable

Mask: TypeAlias = NDArray[np.bool_]

Direction: TypeAlias = Literal[0, 1]
IN: Final = 0
"""Flow from the sources into a node, limited by the arcs that enter a set."""
OUT: Final = 1
"""Flow out of a node to the sources, limited by the arcs that leave a set."""

Demands: TypeAlias = list[tuple[Direction, int]]

MAX_INDEX = (2**31 - 1) // 3
"""Most nodes or arcs. The kernel numbers three places for each arc in 32 bits."""
_SEED, _FEW_NODES = 2004, 1024


class Arcs(NamedTuple):
    """Arcs as one direction sees them."""

    near: IntArray
    """The end inside a cut that the arc limits: the head for ``IN``."""
    far: IntArray
    capacities: IntArray


@dataclass(frozen=True)
class Network:
    """Arcs between the nodes ``0..n-1``, with positive integer capacities.

    There are no loops, but there may be parallel arcs. A cut whose capacity is
    ``infinity`` or more counts as unlimited. The dtype of the capacities holds
    their sum with twice ``infinity`` on top, so every flow and demand fits it.
    """

    n: int
    tails: IntArray
    heads: IntArray
    capacities: IntArray
    infinity: int
    limits: IntArray | None = None
    """The limit of each node, or ``infinity``. None if no node has one."""
    is_undirected: bool = False
    failures: Failures = NO_FAILURES
    """What may fail. Flows are then those that remain after the worst failure."""
    directions_differ: bool = False
    """Whether loads or changing capacities can make a balanced network lopsided."""

    def __post_init__(self) -> None:
        values, m = self.capacities, len(self.tails)
        if self.limits is not None:
            values = np.append(values, self.limits)
        values = summable(values, 2 * self.infinity)
        object.__setattr__(self, "capacities", values[:m])
        if self.limits is not None:
            object.__setattr__(self, "limits", values[m:])

    @classmethod
    def from_arcs(
        cls,
        n: int,
        tails: IntArray,
        heads: IntArray,
        capacities: IntArray,
        unlimited: Mask,
        is_undirected: bool = False,
        besides: int = 0,
    ) -> "Network":
        """Build a network. Where ``unlimited`` is set, ``capacities`` must be 0.

        If these two arrays have n more entries than there are arcs, those are limits.
        Infinity exceeds all finite capacities together, by more than ``besides``.
        """
        m = len(tails)
        useful = useful_arcs(tails, heads, capacities[:m], unlimited[:m])
        if not useful.all():
            tails, heads, m = tails[useful], heads[useful], int(useful.sum())
            useful = np.append(useful, np.ones(len(capacities) - len(useful), bool))
            capacities, unlimited = capacities[useful], unlimited[useful]
        capacities = summable(capacities, besides + 1)
        infinity = int(capacities.sum()) + besides + 1
        if unlimited.any():
            capacities = capacities.copy()
            capacities[unlimited] = infinity
        limits = None if unlimited[m:].all() else capacities[m:]
        return cls(n, tails, heads, capacities[:m], infinity, limits, is_undirected)

    def clamped(self, demand: int) -> "Network":
        """Return a network with the same cuts below ``demand``, in smaller numbers."""
        if not 0 < demand < self.infinity:
            return self
        most, limits = np.array(demand, self.capacities.dtype), None
        if self.limits is not None and self.limits.min() < demand:
            limits = np.minimum(self.limits, most)
        capacities = np.minimum(self.capacities, most)
        return replace(self, capacities=capacities, infinity=demand, limits=limits)

    def facing(self, direction: Direction) -> "Network":
        """Return a network in which ``IN`` is what ``direction`` is in this one."""
        return (
            self
            if direction == IN
            else replace(self, tails=self.heads, heads=self.tails)
        )

    def arcs(self, direction: Direction) -> Arcs:
        ends = (self.heads, self.tails) if direction == IN else (self.tails, self.heads)
        return Arcs(*ends, self.capacities)

    @cached_property
    def limited(self) -> IntArray:
        """The nodes that have a limit. The valve of the i-th is node ``n + i``."""
        if self.limits is None:
            return np.empty(0, np.int32)
        return np.flatnonzero(self.limits < self.infinity).astype(np.int32)

    def passes(self, v: int, amount: int) -> int:
        """Return how much of an amount gets through a node."""
        if self.limits is None or (limit := self.limits.item(v)) >= self.infinity:
            return amount
        return min(amount, int(limit))

    @property
    def size(self) -> int:
        """The number of nodes and valves."""
        return self.n + len(self.limited)

    def arcs_with_valves(
        self, direction: Direction, capacities: IntArray | None = None
    ) -> Arcs:
        """Return the arcs on which flows run. A valve's may have no capacity."""
        near, far, _ = self.arcs(direction)
        capacities = self.capacities if capacities is None else capacities
        if self.limits is None:
            return Arcs(near, far, capacities)
        valves = np.arange(self.n, self.size, dtype=np.int32)
        outlet = np.arange(self.n, dtype=np.int32)
        outlet[self.limited] = valves
        return Arcs(
            np.append(near, valves),
            np.append(outlet[far], self.limited),
            np.append(capacities, self.limits[self.limited]),
        )

    @cached_property
    def own_capacity(self) -> tuple[IntArray, IntArray]:
        """The capacity of the arcs into and out of each single node, by direction."""
        into, out_of = np.zeros((2, self.n), self.capacities.dtype)
        np.add.at(into, self.heads, self.capacities)
        np.add.at(out_of, self.tails, self.capacities)
        return into, out_of

    @cached_property
    def most_flow(self) -> tuple[IntArray, IntArray]:
        """Like ``own_capacity``, after the worst shorthand failure. None gets more."""
        if not self.failures.has_shorthand:
            return self.own_capacity
        into, out_of = (
            self.own_capacity[way] - self.failures.worst_losses(*self.arcs(way), self.n)
            for way in (IN, OUT)
        )
        return into, out_of

    @property
    def is_plain(self) -> bool:
        """Whether the theory of solid sets holds: no node is limited, nothing fails."""
        return self.limits is None and not self.failures

    @cached_property
    def is_balanced(self) -> bool:
        """Whether every set is known to have as much capacity in as out."""
        if self.directions_differ or self.is_undirected:
            return not self.directions_differ
        if not np.array_equal(*self.own_capacity):
            return False
        return self.is_plain or self._is_symmetric()

    def _is_symmetric(self) -> bool:
        tails, heads = self.tails.astype(np.int64), self.heads.astype(np.int64)
        forth, back = tails * self.n + heads, heads * self.n + tails
        one, other = (np.argsort(keys, kind="stable") for keys in (forth, back))
        return np.array_equal(forth[one], back[other]) and np.array_equal(
            self.capacities[one], self.capacities[other]
        )

    @cached_property
    def weakest_first(self) -> IntArray:
        """The order for giving up sources; reverse it for adding sources.

        Nodes go by capacity, in powers of two, and then in random halves. That keeps
        the remaining sources spread out, where a structured order can make the
        searches quadratic. Within a half the nodes keep their own order, which is
        kinder to the processor's cache than a full shuffle.
        """
        strength = bit_lengths(np.maximum(*self.own_capacity))
        order = np.lexsort((random_halves(self.n), strength)).astype(np.int32)
        order.flags.writeable = False
        return order

    def stand_for(self, direction: Direction) -> Direction:
        """Return the direction to ask about: one is enough in a balanced network."""
        return IN if self.is_balanced else direction

    def distinct(self, directions: Iterable[Direction]) -> list[Direction]:
        return list(dict.fromkeys(map(self.stand_for, directions)))

    def deficient_nodes(
        self, demands: Iterable[tuple[Direction, int | IntArray]]
    ) -> Mask:
        """Mark the nodes whose own arcs are too narrow for an even or own demand."""
        marked = np.zeros(self.n, bool)
        for direction, demand in demands:
            marked |= self.most_flow[direction] < demand
        return marked

    def mask(self, nodes: Any) -> Mask:
        """Mark a sequence of nodes."""
        marked = np.zeros(self.n, bool)
        marked[np.asarray(nodes, np.intp)] = True
        return marked


def useful_arcs(
    tails: IntArray, heads: IntArray, capacities: IntArray, unlimited: Mask
) -> Mask:
    """Mark the arcs that a network keeps: no loops, and none without capacity."""
    return np.asarray((tails != heads) & (unlimited | (capacities != 0)))


def random_halves(n: int) -> IntArray:
    """Give a random half of the nodes 0, half of the rest 1, and so on."""
    return _first_halves()[:n].copy() if n <= _FEW_NODES else _draw_halves(n)


@cache
def _first_halves() -> IntArray:
    """Seeding a generator would take a tenth of a whole call on a small graph."""
    return _draw_halves(_FEW_NODES)


def _draw_halves(n: int) -> IntArray:
    rng = np.random.default_rng(_SEED)
    return 32 - bit_lengths(rng.integers(2**32, size=n, dtype=np.uint32))


def neighbor_lists(n: int, tails: IntArray, heads: IntArray) -> list[list[int]]:
    """List the neighbors of each node, whatever the direction of the edges."""
    neighbors: list[list[int]] = [[] for _ in range(n)]
    for u, v in zip(tails.data, heads.data, strict=True):
        neighbors[u].append(v)
        neighbors[v].append(u)
    return neighbors


def bit_lengths(values: IntArray) -> IntArray:
    if values.dtype == object:
        return np.fromiter(map(int.bit_length, values), np.int16, len(values))
    return np.frexp(values)[1].astype(np.int16)
