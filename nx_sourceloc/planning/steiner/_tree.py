"""A tree from the root to the customers, and the options that it takes."""

from collections.abc import Mapping
from fractions import Fraction
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import NO_LIMIT, Clock
from nx_sourceloc.planning.covering._matrix import starts_of
from nx_sourceloc.planning.steiner._graph import NONE, RootedGraph, Size


class Sized(NamedTuple):
    """The part of a tree that is worth its cost."""

    options: IntArray
    left_out: list[int]
    """The customers that do without."""


class Tree:
    """Grows at once, by the method of Takahashi and Matsuyama.

    That keeps joining the nearest customer by a shortest path. If all nodes are
    customers, it is Prim's method. Each new branch is searched from again, which can be
    quadratic. Once the clock is late, the remaining customers get their shortest paths
    to the tree as it stands.

    Attributes
    ----------
    nodes
        In the order in which they were joined, without the root.
    """

    def __init__(
        self,
        graph: RootedGraph,
        clock: Clock,
        within: Mask | None = None,
        targets: IntArray | None = None,
    ) -> None:
        """It joins the ``targets`` or all customers, on the arcs marked ``within``."""
        self._graph = graph
        is_usable = graph.tree_costs != NONE
        if within is not None:
            is_usable &= within
        if targets is None:
            targets = graph.customers
        arcs = _grow(graph, np.flatnonzero(is_usable), targets, clock)[::-1]
        self.nodes = graph.heads[arcs[::-1]]
        self._steps = [
            (graph.tails.item(arc), graph.heads.item(arc), graph.sizes_of(arc))
            for arc in arcs
        ]
        """The ends and sizes of each arc, which comes after all that are behind it."""

    def respanned(self) -> "Tree":
        """Return a spanning tree of the same nodes, which is often cheaper.

        All nodes are targets, so this is one pass of Prim's method and needs no clock.
        """
        graph = self._graph
        is_inside = np.zeros(graph.root + 1, bool)
        is_inside[[graph.root, *self.nodes]] = True
        within = is_inside[graph.tails] & is_inside[graph.heads]
        return Tree(graph, NO_LIMIT, within, self.nodes)

    def sized(
        self, penalties: Mapping[int, int], rate: Fraction = Fraction(1)
    ) -> Sized:
        """Size each arc to its flow, and drop the branches that do not pay.

        A customer with a penalty may do without, for ``rate`` times that penalty.
        """
        graph = self._graph
        up, down = rate.as_integer_ratio()
        # These four go by node, and are about all that is kept behind it.
        loads = [*graph.loads.tolist(), 0]
        demands = [*graph.demands.tolist(), 0]
        savings = dict.fromkeys(range(graph.root + 1), 0)
        savings.update((v, penalty * up) for v, penalty in penalties.items())
        must_be_served = set(graph.customers.tolist()).difference(penalties)

        kept = []
        for tail, head, sizes in self._steps:
            flow = loads[head] + demands[head]
            size = _cheapest_for(flow, sizes)
            saving = savings[head] - size.cost * down
            if head in must_be_served:
                must_be_served.add(tail)
            elif saving < 0 or not flow:
                continue
            kept.append((tail, head, size.option))
            loads[tail] += loads[head]
            demands[tail] = max(demands[tail], demands[head])
            savings[tail] += saving

        served = {graph.root}
        options = set()
        for tail, head, option in reversed(kept):
            if tail in served:
                served.add(head)
                options.add(option)
        left_out = [v for v in penalties if v not in served]
        return Sized(np.array(sorted(options - {NONE}), np.intp), left_out)


def _cheapest_for(flow: int, sizes: list[Size]) -> Size:
    """Return the cheapest size that carries a flow, or else the widest."""
    for size in sizes:
        if size.capacity >= flow:
            return size
    return max(sizes, key=lambda size: size.capacity)


def _grow(
    graph: RootedGraph, usable: IntArray, targets: IntArray, clock: Clock
) -> list[int]:
    """Return the arcs of the tree. Each comes after the one that leads to its tail."""
    usable = usable[np.argsort(graph.tails[usable], kind="stable")]
    first = starts_of(
        np.bincount(graph.tails[usable], minlength=graph.root + 1)
    ).tolist()
    heads = graph.heads[usable].tolist()
    # Of two paths with one cost, the one that buys fewer things is shorter.
    lengths = graph.tree_costs[usable].astype(object) * (graph.root + 1)
    lengths = (lengths + (graph.today[usable] == 0)).tolist()
    unserved = set(targets.tolist())

    tree: list[int] = []
    distances = {graph.root: 0}
    # For each node that is reached but not in the tree: from where, and by which place.
    last_steps: dict[int, tuple[int, int]] = {}
    queue = [(0, graph.root)]
    while queue and unserved:
        distance, u = heappop(queue)
        if distance > distances[u]:
            continue
        if u in unserved:
            is_late = clock.is_late()
            if is_late:
                heappush(queue, (distance, u))
            branch = []
            while u in last_steps:
                unserved.discard(u)
                if not is_late:
                    distances[u] = 0
                    heappush(queue, (0, u))
                u, place = last_steps.pop(u)
                branch.append(place)
            tree += reversed(branch)
            continue
        for place in range(first[u], first[u + 1]):
            v = heads[place]
            farther = distance + lengths[place]
            if v not in distances or farther < distances[v]:
                distances[v] = farther
                last_steps[v] = u, place
                heappush(queue, (farther, v))
    arcs: list[int] = usable[tree].tolist()
    return arcs
