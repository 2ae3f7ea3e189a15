"""A spanning tree in which every solid set is connected, built from the root down.

A *part* is a maximal solid set that avoids a node, its *parent*. The parts are the
subtrees under the parent. Every solid set that *crosses* a part, meeting it and
leaving it, contains the parent, so by the Helly property one node of the part, its
*gate*, lies in all of them. The gate hangs under the parent, and the rest of the part
is divided in the same way.

To test whether y is the gate of the part X under p, take W, the maximal solid set that
holds p and avoids y. If W misses X, then y is a gate. Otherwise the gate lies in W.

A whole partition for each y would be slow, so W is found by local flows. Say that W
meets X and is in-solid. Any solid set that meets W and avoids y lies inside W, and so
has more capacity than W. Give each node a *level*: the capacity of such a set around
it, known from earlier partitions, or else its own. Now send flow from y to a node of X,
and let each node become a source when the flow reaches its level. No flow into W
exceeds W's capacity, so no node of W becomes a source, and the cut that remains
contains W. Weak nodes are everywhere, so this *rising cut* stays local. Only a cut that
contains p has to be partitioned. No set has less capacity than the weakest part, so the
nodes of that level are sources from the start.

The docs page "How the paper works" has an example, and the other proofs.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._incidence import Incidence
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.cuts._order import scattered
from nx_sourceloc.theory._partition import Part, Partitioner, maximal

Edge = tuple[int, int]

_LARGE_PART = 32


class _Branch(NamedTuple):
    parent: int
    part: Part


class _SavedLevels(NamedTuple):
    """Coarse levels, which serve the other branches better than those within."""

    nodes: IntArray
    levels: IntArray


class Fork(NamedTuple):
    """A node that has just found its place in the tree, and all that lies under it."""

    node: int
    nodes: IntArray
    """Its subtree."""
    parts: list[Part]
    outer_parts: list[Part]
    """The maximal solid sets there that avoid the node: by direction, and of both."""
    levels: IntArray
    """Each is the capacity of a set that avoids the node, or the node's own."""
    partitioner: Partitioner


def basic_tree_edges(
    oracle: Oracle, visit: Callable[[Fork], bool] | None = None
) -> Iterator[Edge]:
    """Yield the edges as they are found.

    ``visit`` is shown each inner node, until it returns False.
    """
    return _Builder(oracle, visit).edges() if oracle.network.n else iter(())


class _Builder:
    def __init__(
        self, oracle: Oracle, visit: Callable[[Fork], bool] | None = None
    ) -> None:
        self._visit = visit
        self._oracle, self._network = oracle, oracle.network
        self._partitioner = Partitioner(oracle)
        self._own_capacity = np.stack(oracle.network.own_capacity)
        self._levels = self._own_capacity.copy()
        self._pending: list[_Branch | _SavedLevels] = []

    def edges(self) -> Iterator[Edge]:
        # A strong node lies in many solid sets, so the parts that avoid it are small.
        root = int(np.argmax(self._own_capacity.min(axis=0)))
        nodes = np.arange(self._network.n)
        parts = self._split(nodes, root)
        self._drop_least_levels(root)
        yield from self._hang(root, nodes, parts)
        while self._pending:
            step = self._pending.pop()
            if isinstance(step, _SavedLevels):
                self._levels[:, step.nodes] = step.levels
                continue
            nodes = np.asarray(step.part.nodes)
            self._pending.append(_SavedLevels(nodes, self._levels[:, nodes]))
            gate, parts = self._find_gate(step, nodes)
            yield step.parent, gate
            yield from self._own_tree(nodes) or self._hang(gate, nodes, parts)

    def _drop_least_levels(self, root: int) -> None:
        """Make the weakest parts sources of every rising cut from the start.

        A set or its complement avoids the root, so no set has less capacity than the
        weakest part. A crossing set has less capacity than the levels of its nodes, so
        it leaves those parts out. Without them, a cut could search all round a ring.
        """
        levels = np.delete(self._levels, root, axis=1)
        least_capacity = levels.min(initial=self._network.infinity)
        self._levels[self._levels <= least_capacity] = 0

    def _split(self, nodes: IntArray, avoided: int) -> list[Part]:
        """Return the parts that avoid a node, and give their nodes their levels."""
        parts = self._partitioner.parts(nodes[nodes != avoided], (IN, OUT))
        self._levels[:, nodes] = self._own_capacity[:, nodes]
        for members, direction, capacity in parts:
            self._levels[direction, np.asarray(members)] = capacity
        return parts

    def _hang(self, parent: int, nodes: IntArray, parts: list[Part]) -> Iterator[Edge]:
        """Hang the single nodes under the parent now, and the parts later."""
        outer = maximal(parts)
        fork = Fork(parent, nodes, parts, outer, self._levels, self._partitioner)
        if self._visit and not self._visit(fork):
            self._visit = None
        self._pending += (_Branch(parent, part) for part in outer)
        taken = {parent}.union(*(part.nodes for part in outer))
        return ((parent, v) for v in nodes.tolist() if v not in taken)

    def _find_gate(self, branch: _Branch, nodes: IntArray) -> tuple[int, list[Part]]:
        """Return a gate of the part, and the parts under it."""
        # Likely gates have much capacity in the other direction, or touch the parent.
        strength = self._own_capacity[OUT if branch.part.direction == IN else IN].item
        near: set[int] = set()
        if len(nodes) >= _LARGE_PART:
            near.update(self._incidence.at(np.array([branch.parent]))[1].tolist())
        candidates = nodes.tolist()
        gate = max(candidates, key=lambda v: (strength(v), v in near))
        while True:
            parts = self._split(nodes, gate)
            # In a balanced network, no solid sets cross.
            if self._network.is_balanced or len(candidates) == 1:
                return gate, parts
            if not (crossing := self._crossing_set(branch, nodes, gate, parts)):
                return gate, parts
            candidates = [v for v in candidates if v in crossing]
            gate = next(scattered([v for v in candidates if v in near] or candidates))

    def _crossing_set(
        self, branch: _Branch, nodes: IntArray, avoided: int, inner_parts: list[Part]
    ) -> set[int]:
        """Return a solid set that crosses the part and avoids one of its nodes, if any.

        The largest such set W has the direction of the part, and less capacity than
        the level of any of its nodes. A flow into W therefore never reaches such a
        level, so the rising cut around any node of W contains it.
        """
        parent, (_, direction, _) = branch
        levels = self._levels[direction]
        most, before = min(levels.item(parent), self._network.infinity), levels[nodes]
        part_of = {v: part.nodes for part in maximal(inner_parts) for v in part.nodes}
        levels[avoided] = 0
        try:
            for v in scattered(nodes.data):
                if not (cutoff := min(levels.item(v), most)):
                    continue
                cut = self._oracle.rising_cut(v, cutoff, direction, self._levels)
                if cut and parent in cut[1]:
                    for part in self._partitioner.parts(cut[1], [direction]):
                        if v in part.nodes and parent in part.nodes:
                            return set(part.nodes)
                # Nodes that lie outside W are sources for the next searches.
                levels[part_of.get(v, v)] = 0
            return set()
        finally:
            levels[nodes] = before

    def _own_tree(self, nodes: IntArray) -> list[Edge]:
        """Return the edges within a large part, if they form a tree.

        A solid set meets a part in a connected piece, so that tree is basic. It saves
        dividing a long chain one node at a time, unless each node must be visited.
        """
        if len(nodes) < _LARGE_PART or self._visit:
            return []
        nodes = np.sort(nodes)
        heads, far, _ = self._incidence.at(nodes)
        tails = np.minimum(np.searchsorted(nodes, far), len(nodes) - 1)
        inside = nodes[tails] == far
        ends = np.sort([tails[inside], heads[inside]], axis=0)
        pairs = np.unique(ends[0] * len(nodes) + ends[1])
        if len(pairs) >= len(nodes):
            return []
        tails, heads = (nodes[end].tolist() for end in np.divmod(pairs, len(nodes)))
        return list(zip(tails, heads, strict=True))

    @cached_property
    def _incidence(self) -> Incidence:
        return Incidence(self._network.arcs(IN), self._network.n)
