"""The network with a *root*, which has an arc to each source and site.

A *customer* is a node with a load or a demand. Its flow comes from sources that give
more than they draw themselves, so every plan holds a path to it from the root. The
exception is a customer that buys its *own site*, one that is just enough for its load.
"""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._incidence import Grouping
from nx_sourceloc.cuts._integers import IntArray, ceil_div, distinct, scaled, summable
from nx_sourceloc.cuts._network import IN, OUT, Direction
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.checking._paths import reachable
from nx_sourceloc.planning.checking._requirements import Requirements

NONE = -1
"""Stands for the cost of an arc that cannot be had, and for a missing own site."""


class Widenings(NamedTuple):
    """Each says that an undecided option gives an arc some capacity."""

    arcs: IntArray
    options: IntArray
    capacities: IntArray


class Size(NamedTuple):
    """What an arc can carry, with an option or as it is."""

    cost: int
    capacity: int
    option: int


@dataclass(frozen=True, kw_only=True)
class RootedGraph:
    """The arcs of the network keep their numbers, and those of the root follow."""

    root: int
    tails: IntArray
    heads: IntArray
    today: IntArray
    """By arc. The capacity of an arc from the root is a supply."""
    widenings: Widenings
    options: Options
    loads: IntArray
    demands: IntArray
    own_sites: IntArray
    """By node. A node that is served by a source of its own has no load here."""
    _sizes: dict[int, list[Size]] = field(default_factory=dict)

    @cached_property
    def customers(self) -> IntArray:
        return np.flatnonzero((self.loads > 0) | (self.demands > 0))

    @cached_property
    def costs(self) -> IntArray:
        """By arc: what it costs to have any capacity. No tree costs more than a plan.

        These and all other costs of this graph are in ``parts`` of the unit of cost.
        """
        return self._cheapest(1, otherwise=NONE)

    @cached_property
    def tree_costs(self) -> IntArray:
        """By arc: what it costs to carry a typical load. That gives no bound."""
        if self._typical_load == 1:
            return self.costs
        return self._cheapest(self._typical_load, otherwise=self.costs)

    @cached_property
    def own_costs(self) -> dict[int, int]:
        """The cost of the own site of each customer that has one."""
        nodes = np.flatnonzero(self.own_sites != NONE)
        costs = scaled(self.options.costs[nodes], self.parts)
        return dict(zip(nodes.tolist(), costs.tolist(), strict=True))

    @cached_property
    def parts(self) -> int:
        return int(self._pair_counts.max(initial=1))

    def sizes_of(self, arc: int) -> list[Size]:
        """List the sizes of an arc, the cheapest first. Most trees ask for the same."""
        if arc not in self._sizes:
            _, options, capacities = self.widenings
            sizes = [Size(0, self.today.item(arc), NONE)]
            for widening in self._widenings_by_arc.of(arc):
                option = options.item(widening)
                cost = self.options.costs.item(option) * self.parts
                sizes.append(Size(cost, capacities.item(widening), option))
            self._sizes[arc] = sorted(sizes, key=lambda size: size.cost)
        return self._sizes[arc]

    def whole_cost(self, bound: Fraction) -> int:
        """Round a bound in parts up to the next cost that a plan can have."""
        options = self.options
        step = math.gcd(*np.unique(options.costs[options.undecided]).tolist()) or 1
        return step * ceil_div(bound.numerator, bound.denominator * self.parts * step)

    def lacks_paths(self) -> bool:
        """Whether edges must be bought before a typical load reaches each customer."""
        is_wide = self.today >= self._typical_load
        on_offer = self.widenings.arcs
        if is_wide[on_offer[self.tails[on_offer] != self.root]].all():
            return False
        ends = self.tails[is_wide], self.heads[is_wide]
        is_reached = reachable(self.root + 1, *ends, origins=np.array([self.root]))
        return not is_reached[self.customers].all()

    @cached_property
    def _widenings_by_arc(self) -> Grouping:
        return Grouping(self.widenings.arcs, len(self.tails))

    @cached_property
    def _typical_load(self) -> int:
        loads = np.sort(self.loads[self.loads > 0])
        return int(loads[len(loads) // 2]) if len(loads) else 1

    @cached_property
    def _pair_counts(self) -> IntArray:
        """By option: between how many pairs of nodes it widens an arc."""
        low = np.minimum(self.tails, self.heads).astype(np.int64)
        high = np.maximum(self.tails, self.heads)
        _, pairs = np.unique(low * (self.root + 1) + high, return_inverse=True)
        arcs, options, _ = self.widenings
        codes = distinct(options.astype(np.int64) * len(pairs) + pairs[arcs])
        return np.bincount(codes // len(pairs), minlength=len(self.options))

    def _cheapest(self, amount: int, otherwise: IntArray | int) -> IntArray:
        """Return the least cost at which each arc carries an amount."""
        arcs, options, capacities = self.widenings
        is_enough = capacities >= amount
        options = options[is_enough]
        # A tree has at most one arc between two nodes. So if the cost of a group is
        # spread over its pairs of nodes, no tree pays more for it than a plan does.
        shares = scaled(self.options.costs[options], self.parts)
        shares = summable(shares) // self._pair_counts[options]
        too_much = int(shares.max(initial=0)) + 1
        costs = np.full(len(self.tails), too_much, shares.dtype)
        np.minimum.at(costs, arcs[is_enough], shares)
        costs = np.where(costs == too_much, otherwise, costs)
        costs[self.today >= amount] = 0
        return costs


def rooted_graphs(requirements: Requirements, options: Options) -> list[RootedGraph]:
    """Return a graph for each direction in which all demands must be met."""
    demands = requirements.demands
    sends = bool(demands.asks(OUT).any())
    if requirements.network.is_undirected:
        # One tree does for both directions. Even a small site takes in flow of others.
        most = np.maximum(demands.own(IN), demands.own(OUT))
        return [_rooted(requirements, options, IN, most, has_own_sites=not sends)]
    return [
        _rooted(requirements, options, way, demands.own(way), has_own_sites=True)
        for way in (IN, OUT)
        if demands.asks(way).any()
    ]


def rooted_for_a_budget(requirements: Requirements, options: Options) -> RootedGraph:
    """Under a budget, a small site may shed its own load and feed a dearer neighbor."""
    demands = requirements.demands.own(IN)
    return _rooted(requirements, options, IN, demands, has_own_sites=False)


def _rooted(
    requirements: Requirements,
    options: Options,
    direction: Direction,
    demands: IntArray,
    *,
    has_own_sites: bool,
) -> RootedGraph:
    network = requirements.network
    upgrades = requirements.upgrades
    assert upgrades
    n = network.n
    loads = requirements.demands.loads_of(direction)
    supplies = requirements.supplies
    if supplies is None:
        supplies = np.full(n, network.infinity, network.capacities.dtype)
    is_allowed = ~options.forbidden[:n]
    feeds_others = is_allowed & (supplies > (loads if has_own_sites else 0))
    is_own = is_allowed & ~feeds_others & (loads > 0) & (supplies >= loads + demands)

    sites = np.flatnonzero(feeds_others)
    is_new = options.undecided[sites]
    root_arcs = len(network.tails) + np.arange(len(sites))
    is_on_offer = options.undecided[upgrades.options]
    heads, tails, _ = network.arcs(direction)
    return RootedGraph(
        root=n,
        tails=np.append(tails, np.full(len(sites), n)).astype(np.int32),
        heads=np.append(heads, sites).astype(np.int32),
        today=np.append(upgrades.today, np.where(is_new, 0, supplies[sites])),
        widenings=Widenings(
            np.append(upgrades.arcs[is_on_offer], root_arcs[is_new]),
            np.append(upgrades.options[is_on_offer], sites[is_new]),
            np.append(upgrades.capacities[is_on_offer], supplies[sites[is_new]]),
        ),
        options=options,
        loads=np.where(is_own & options.fixed[:n], 0, loads),
        demands=demands,
        own_sites=np.where(is_own & options.undecided[:n], np.arange(n), NONE),
    )
