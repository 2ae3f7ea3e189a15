"""A spanning tree in which every solid set is connected, built from the root down.

The maximal solid sets that avoid a node p are the subtrees under p. Every solid
set that meets such a part and leaves it contains p, so by the Helly property one
node of the part, its *gate*, lies in all of them. The gate hangs under p, and the
rest of the part is divided in the same way.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from nx_sourceloc.core.checking._growth import Growth
from nx_sourceloc.core.solid._partition import Part, one_way_parts, solid_parts
from nx_sourceloc.cuts._network import IN, OUT, Direction, IntArray
from nx_sourceloc.cuts._oracle import Oracle


def basic_tree_edges(oracle: Oracle) -> Iterator[tuple[int, int]]:
    """Yield the edges ``(parent, child)`` as they are found."""
    network = oracle.network
    if not network.n:
        return
    growth = Growth(oracle, np.ones(network.n, bool))
    # A strong node lies in many solid sets, so the parts that avoid it are small.
    root = int(np.argmax(np.minimum(*network.own_capacity)))
    pending: list[tuple[int, Sequence[int]]] = [(root, range(network.n))]
    while pending:
        parent, nodes = pending.pop()
        below = [v for v in nodes if v != parent]
        single, gates = set(below), _Gates(growth, parent)
        for part in solid_parts(growth, below, (IN, OUT)) if len(below) > 1 else []:
            gate = gates.find(part)
            yield parent, gate
            pending.append((gate, part.nodes))
            single.difference_update(part.nodes)
        yield from ((parent, v) for v in below if v in single)


class _Gates:
    """Finds the gates of the parts under one parent. All nodes stay sources."""

    def __init__(self, growth: Growth, parent: int) -> None:
        self._growth, self._oracle, self._parent = growth, growth.oracle, parent
        self._levels: dict[Direction, IntArray] = {}

    def find(self, part: Part) -> int:
        opposite: Direction = OUT if part.direction == IN else IN
        strength = self._oracle.network.own_capacity[opposite].item
        candidates = sorted(sorted(part.nodes), key=strength, reverse=True)
        gate = _local_gate(self._oracle, part, candidates, opposite)
        if gate is not None:
            return gate
        while len(candidates) > 1 and (inside := self._crossing(part, candidates[0])):
            candidates = [v for v in candidates if v in inside]
        return candidates[0]

    def _crossing(self, part: Part, avoided: int) -> set[int]:
        """Return what the part shares with W, the parent's part when avoiding a node.

        Only sets that are solid in the part's direction can cross it. W contains a
        solid set that it meets, so it cannot meet one whose capacity is at most its
        own. Making those sets sources raises the cut around the parent, until that
        cut is W.
        """
        oracle, parent, direction = self._oracle, self._parent, part.direction
        if direction not in self._levels:
            levels = self._levels[direction] = np.zeros_like(
                oracle.network.own_capacity[IN]
            )
            self._fill(
                levels, [v for v in range(len(levels)) if v != parent], direction
            )
        levels = self._levels[direction].copy()
        self._fill(levels, [v for v in part.nodes if v != avoided], direction)
        levels[avoided] = 0
        nodes = np.asarray(part.nodes)
        cutoff = min(int(levels[nodes].max()), oracle.network.infinity)
        levels[parent] = cutoff + 1

        capacity, shared = 0, nodes
        while len(shared):
            oracle.source_mask[:] = levels <= capacity
            if not (cut := oracle.min_cut(parent, cutoff, direction)):
                shared = nodes[:0]
                break
            shared = nodes[oracle.network.mask(cut[1])[nodes]]
            if cut[0] == capacity:
                break
            capacity = cut[0]
        self._growth = Growth(oracle, np.ones(len(levels), bool))
        return set(shared.tolist())

    def _fill(self, levels: IntArray, nodes: list[int], direction: Direction) -> None:
        """Give each node the capacity of its maximal solid set within ``nodes``."""
        levels[nodes] = self._oracle.network.own_capacity[direction][nodes]
        for part in one_way_parts(self._growth, nodes, direction):
            levels[np.asarray(part.nodes)] = part.capacity


def _local_gate(
    oracle: Oracle, part: Part, candidates: list[int], opposite: Direction
) -> int | None:
    """Look for a gate without searching outside the part.

    Let X be in-solid. If a solid set Z crosses it, less can leave X - Z than can
    leave X. So a node that can fill all the arcs out of X lies in every such Z.
    """
    if oracle.network.is_balanced:
        return candidates[0]
    own, other = (oracle.network.own_capacity[d] for d in (part.direction, opposite))
    nodes = np.asarray(part.nodes)
    boundary = part.capacity + int(other[nodes].sum()) - int(own[nodes].sum())
    gate, ruled_out = None, set[int]()
    oracle.source_mask[nodes] = False
    for v in candidates:
        if other[v] < boundary:
            break
        if v not in ruled_out:
            if not (cut := oracle.min_cut(v, boundary, opposite)):
                gate = v
                break
            ruled_out.update(cut[1])
    oracle.source_mask[nodes] = True
    return gate
