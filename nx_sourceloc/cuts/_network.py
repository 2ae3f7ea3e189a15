"""The one graph representation that the algorithms see."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Final, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

IntArray: TypeAlias = NDArray[Any]
"""Integers: a NumPy integer dtype, or Python integers in an object array."""

Mask: TypeAlias = NDArray[np.bool_]

Direction: TypeAlias = Literal[0, 1]
IN: Final = 0
"""Flow from the sources into a node, limited by the arcs that enter a set."""
OUT: Final = 1
"""Flow out of a node to the sources, limited by the arcs that leave a set."""

Demands: TypeAlias = list[tuple[Direction, int]]

INT64_MAX = 2**63 - 1
MAX_INDEX = (2**31 - 1) // 3
"""Most nodes or arcs. The kernel numbers three places for each arc in 32 bits."""
_SEED = 2004


@dataclass(frozen=True)
class Network:
    """Arcs between the nodes ``0..n-1``, with positive integer capacities.

    There are no loops, but there may be parallel arcs. A cut whose capacity is
    ``infinity`` or more counts as unlimited. Capacities are int64 if no sum of
    them can overflow, and Python integers otherwise.
    """

    n: int
    tails: IntArray
    heads: IntArray
    capacities: IntArray
    infinity: int

    @classmethod
    def from_arcs(
        cls,
        n: int,
        tails: IntArray,
        heads: IntArray,
        capacities: IntArray,
        unlimited: Mask,
    ) -> "Network":
        """Build a network. Where ``unlimited`` is set, ``capacities`` must be 0."""
        useful = (tails != heads) & (unlimited | (capacities != 0))
        if not useful.all():
            tails, heads = tails[useful], heads[useful]
            capacities, unlimited = capacities[useful], unlimited[useful]
        capacities = _summable(capacities, int(capacities.max(initial=0)))
        infinity = int(capacities.sum()) + 1
        if unlimited.any():
            capacities = _summable(capacities, infinity).copy()
            capacities[unlimited] = infinity
        return cls(n, tails, heads, capacities, infinity)

    def clamped(self, demand: int) -> "Network":
        """Return a network with the same cuts below ``demand``, in smaller numbers."""
        if not 0 < demand < self.infinity:
            return self
        capacities = np.minimum(
            self.capacities, np.array(demand, self.capacities.dtype)
        )
        capacities = _summable(capacities, int(capacities.max(initial=0)))
        return Network(self.n, self.tails, self.heads, capacities, demand)

    def ends(self, direction: Direction) -> tuple[IntArray, IntArray]:
        """Return the end of each arc inside a cut it limits, and the end outside."""
        return (self.heads, self.tails) if direction == IN else (self.tails, self.heads)

    @cached_property
    def node_capacity(self) -> tuple[IntArray, IntArray]:
        """The capacity into and out of each single node, by direction."""
        into, out_of = np.zeros((2, self.n), self.capacities.dtype)
        np.add.at(into, self.heads, self.capacities)
        np.add.at(out_of, self.tails, self.capacities)
        return into, out_of

    @cached_property
    def is_balanced(self) -> bool:
        """Whether every set has as much capacity in as out, as when undirected."""
        return np.array_equal(*self.node_capacity)

    @cached_property
    def weakest_first(self) -> IntArray:
        """The order for giving up their sources; reverse it for adding sources.

        Nodes go by capacity, in powers of two, and then in random halves. That keeps
        the remaining sources spread out, where a structured order can make the
        searches quadratic. Within a half the nodes keep their own order, which is
        kinder to the processor's cache than a full shuffle.
        """
        strength = bit_lengths(np.maximum(*self.node_capacity))
        rng = np.random.default_rng(_SEED)
        half = bit_lengths(rng.integers(2**32, size=self.n, dtype=np.uint32))
        order = np.lexsort((32 - half, strength)).astype(np.int32)
        order.flags.writeable = False
        return order

    def demands(self, k: int, l: int) -> Demands:
        """Return the fewest checks that enforce ``k`` in and ``l`` out."""
        if self.is_balanced:
            k, l = max(k, l), 0
        both: Demands = [(IN, k), (OUT, l)]
        return [(direction, demand) for direction, demand in both if demand]

    def mask(self, nodes: Any) -> Mask:
        """Mark a sequence of nodes."""
        marked = np.zeros(self.n, bool)
        marked[np.asarray(nodes, np.intp)] = True
        return marked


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


def _summable(values: IntArray, largest: int) -> IntArray:
    """Pick the dtype in which the sum of all values, plus one, is exact."""
    fits = largest * len(values) < INT64_MAX
    return values.astype(np.int64 if fits else object, copy=False)
