"""The parts of all solid partitions at once, along a basic tree.

For an edge uv of that tree, let M(u, v) be the largest solid set that holds u and
avoids v. Every part of every partition is such a set, so there are at most 2(n - 1).
The builder of the tree finds M(child, parent). M(parent, child) is the parent's part in
the rising cut around the parent, with the child's whole subtree as a source.

The docs page "How the paper works" has the proofs.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from nx_sourceloc.cuts._growth import Growth
from nx_sourceloc.cuts._incidence import Incidence
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Direction, Network
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.theory._basic_tree import Edge, Fork, basic_tree_edges
from nx_sourceloc.theory._partition import Part

_MANY_CHILDREN = 4
"""Under a parent with more, a rising cut for each would be slow, or even quadratic."""


class _TooManyNodes(Exception):
    pass


class SolidSets:
    """Collects the sets of two or more nodes while ``tree_edges`` is read.

    Attributes
    ----------
    is_given_up
        Whether the sets hold more than ``most_nodes`` nodes. The tree is still basic.
    """

    def __init__(
        self, oracle: Oracle, directions: Sequence[Direction], most_nodes: int
    ) -> None:
        self._oracle = oracle
        self._network = oracle.network
        self._directions = oracle.network.distinct(directions)
        self._nodes_left = most_nodes
        self._most_nodes = most_nodes
        self.is_given_up = False
        self._found: dict[bytes, Part] = {}
        """Each set by its sorted nodes."""

    def tree_edges(self) -> Iterator[Edge]:
        """Yield the edges of a basic tree."""
        return basic_tree_edges(self._oracle, self._visit)

    def weakest_first(self) -> list[tuple[IntArray, int]]:
        """List the nodes of each set with its least capacity in the directions."""
        into, out_of = self._network.own_capacity
        surplus = into - out_of
        sets = []
        for key, (_, direction, capacity) in self._found.items():
            nodes = np.frombuffer(key, np.int32)
            if len(self._directions) > 1:
                # The arcs inside a set cancel out of the sum of its nodes' surpluses.
                difference = int(surplus[nodes].sum())
                opposite = capacity + (-difference if direction == IN else difference)
                capacity = min(capacity, opposite)
            sets.append((nodes, capacity))
        return sorted(sets, key=lambda x: (x[1], -len(x[0]), x[0].item(0)))

    def _keep(self, part: Part) -> None:
        key = _key(part)
        if len(part.nodes) > 1 and key not in self._found:
            self._found[key] = part._replace(nodes=())
            self._nodes_left -= len(part.nodes)
            if self._nodes_left < 0:
                raise _TooManyNodes

    def _visit(self, fork: Fork) -> bool:
        try:
            self._keep_sets_at(fork)
        except _TooManyNodes:
            self.is_given_up = True
        return not self.is_given_up

    def _keep_sets_at(self, fork: Fork) -> None:
        """Keep the sets on either side of each edge from a node to its children."""
        if len(self._directions) == 1:
            below = [x for x in fork.parts if x.direction == self._directions[0]]
        else:
            below = fork.outer_parts
        for part in below:
            self._keep(part)

        children = [part.nodes for part in fork.outer_parts]
        taken = {fork.node}.union(*children)
        children += [(v,) for v in fork.nodes.tolist() if v not in taken]
        subtree = set(fork.nodes.tolist())
        by_direction = [
            self._around(fork, subtree, children, direction)
            for direction in self._directions
        ]
        # Many children share the same sets, which are compared only once.
        by_child = zip(*by_direction, strict=True)
        for parts in {tuple(map(id, parts)): parts for parts in by_child}.values():
            self._keep(max(parts, key=lambda part: len(part.nodes)))

    def _around(
        self,
        fork: Fork,
        subtree: set[int],
        children: list[Sequence[int]],
        direction: Direction,
    ) -> list[Part]:
        """Return M(parent, child) in one direction, for each child."""
        level = fork.levels[direction].item
        levels = [max(map(level, child)) for child in children]
        pending = sorted(range(len(children)), key=levels.__getitem__, reverse=True)
        around: dict[int, Part] = {}
        distinct: dict[bytes, Part] = {}
        size = 0
        while pending:
            weakest = pending.pop()
            part = self._largest_without(fork, subtree, children[weakest], direction)
            is_new = (key := _key(part)) not in distinct
            around[weakest] = part = distinct.setdefault(key, part)
            # These sets lie in distinct sets of the result, which are no smaller.
            size += len(part.nodes) * (is_new and len(part.nodes) > 1)
            if size > self._most_nodes:
                raise _TooManyNodes
            if is_new and len(pending) > _MANY_CHILDREN:
                others = [children[number] for number in pending]
                shares = self._share(fork, part, levels[weakest], others)
                around |= {
                    x: part for x, yes in zip(pending, shares, strict=True) if yes
                }
                pending = [number for number in pending if number not in around]
        return [around[number] for number in range(len(children))]

    def _largest_without(
        self, fork: Fork, subtree: set[int], child: Sequence[int], direction: Direction
    ) -> Part:
        """Return M(parent, child). ``subtree`` has the fork's nodes."""
        parent = fork.node
        levels = fork.levels[direction]
        nodes = np.asarray(child)
        before = levels[nodes]
        levels[nodes] = 0
        cutoff = min(levels.item(parent), self._network.infinity)
        cut = cutoff and self._oracle.rising_cut(parent, cutoff, direction, fork.levels)
        levels[nodes] = before
        if cut:
            capacity, side = cut
            # A subset that is no stronger avoids the parent, since the cut is minimal.
            # Within the subtree, its levels would have made its nodes sources.
            if subtree.issuperset(side):
                return Part(side, direction, capacity)
            for part in fork.partitioner.parts(side, [direction]):
                if parent in part.nodes:
                    return part
        own_capacity = self._network.own_capacity[direction].item(parent)
        return Part((parent,), direction, own_capacity)

    def _share(
        self, fork: Fork, part: Part, level: int, children: list[Sequence[int]]
    ) -> list[bool]:
        """Say which children surely have the set ``part``, as one of this level has.

        A child outside it has a larger set only if that holds the other child too. Its
        capacity is then below both the part's and that level. A flow of that much
        between the child and the part rules such a set out.
        """
        inside = set(part.nodes)
        is_outside = [inside.isdisjoint(child) for child in children]
        demand = min(level, part.capacity, self._network.infinity)
        if not (demand and any(is_outside)):
            return is_outside

        # Only the fork's own nodes count, or a flow might search all round a ring.
        nodes = np.sort(fork.nodes)
        oracle = self._oracle.for_network(self._network_on(nodes))
        growth = Growth(oracle, np.isin(nodes, np.asarray(part.nodes)))
        opposite: Direction = OUT if part.direction == IN else IN
        growth.steering.overlook(oracle.network.deficient_nodes([(opposite, demand)]))
        strength = self._network.own_capacity[opposite].item
        places = np.searchsorted(nodes, [max(x, key=strength) for x in children])
        is_open = oracle.network.mask(places[is_outside])
        order = (v for v in growth.strongest_first() if is_open.item(v))
        while unserved := growth.first_unserved(order, demand, opposite):
            _, (_, side) = unserved
            is_open[np.asarray(side)] = False
        return list((oracle.sources[places] & is_outside).tolist())

    def _network_on(self, nodes: IntArray) -> Network:
        """Return the arcs between some sorted nodes, on the places of those."""
        network = self._network
        if len(nodes) == network.n:
            return network
        heads, far, capacities = self._incidence.at(nodes)
        tails = np.minimum(np.searchsorted(nodes, far), len(nodes) - 1)
        inside = nodes[tails] == far
        tails, heads = (end[inside].astype(np.int32) for end in (tails, heads))
        return Network(len(nodes), tails, heads, capacities[inside], network.infinity)

    @cached_property
    def _incidence(self) -> Incidence:
        return Incidence(self._network.arcs(IN), self._network.n)


def _key(part: Part) -> bytes:
    return np.sort(np.asarray(part.nodes, np.int32)).tobytes()
