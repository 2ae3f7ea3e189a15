"""A bound on the cost of a tree, by the dual ascent of Wong (1984).

Each customer has a *set*: the nodes that reach it over *paid* arcs. Every tree has an
arc into that set. So the least cost of those arcs is added to the bound and taken off
them all, after which one more is paid. The smallest set goes first. A customer whose
set holds the root, or another customer that is still at work, waits for that one.

A customer may have a *penalty*, for which it does without a path. It then never pays
more than that. Once it has, those that have waited for it go on by themselves.

The bound holds at every moment, so the ascent may be broken off.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nx_sourceloc._preload import compiled
from nx_sourceloc.cuts._integers import IntArray, scaled
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._local_search import SLICE
from nx_sourceloc.planning.covering._matrix import starts_of
from nx_sourceloc.planning.steiner._cuts import Cut
from nx_sourceloc.planning.steiner._graph import NONE, RootedGraph

_ENDLESS = 2**62
"""The penalty of a customer that must be served. No path costs as much."""


class Dual(NamedTuple):
    bound: Fraction
    """On the cost of a tree plus the penalties of those that it leaves out."""
    is_paid: Mask | None
    """Marks arcs that hold a tree, if the ascent has ended."""
    cuts: list[Cut]


class Ascent:
    """Ascents for one graph and its costs. Without a compiler, their bound is 0."""

    def __init__(self, graph: RootedGraph, costs: IntArray) -> None:
        self._graph = graph
        usable = np.flatnonzero(costs != NONE)
        self._arcs = usable[np.argsort(graph.heads[usable], kind="stable")]
        counts = np.bincount(graph.heads[usable], minlength=graph.root + 1)
        self._first = starts_of(counts)
        # Costs get as many bits as no path overflows, and longer ones are rounded down.
        most = _ENDLESS // (graph.root + 2)
        dearest = int(costs.max(initial=1))
        self._scale = Fraction(most // dearest or Fraction(most, dearest))
        costs = scaled(costs[self._arcs], self._scale.numerator)
        self._costs = (costs // self._scale.denominator).astype(np.int64)

    def run(
        self,
        penalties: Mapping[int, int],
        clock: Clock,
        *,
        rate: Fraction = Fraction(1),
        room: int = 0,
    ) -> Dual:
        """Each penalty counts ``rate`` times. Cuts are kept up to ``room`` arcs."""
        graph = self._graph
        module = compiled("_wong")
        if not module:
            return Dual(Fraction(0), None, [])
        up, down = (rate * self._scale).as_integer_ratio()
        at_first = np.full(graph.root + 1, _ENDLESS, np.int64)
        at_first[list(penalties)] = [
            min(penalty * up // down, _ENDLESS) for penalty in penalties.values()
        ]
        left = at_first.copy()
        costs = self._costs.copy()
        tails = graph.tails[self._arcs]
        ascent = module.DualAscent(
            self._first, tails, costs, graph.customers, left, room
        )
        has_ended = False
        while not (has_ended or clock.is_late()):
            has_ended = ascent.run(SLICE)

        is_paid = np.zeros(len(graph.tails), bool)
        is_paid[self._arcs[costs == 0]] = True
        return Dual(
            bound=sum((at_first - left).tolist()) / self._scale,
            is_paid=is_paid if has_ended else None,
            cuts=[Cut(customer, self._arcs[cut]) for customer, cut in ascent.cuts],
        )
