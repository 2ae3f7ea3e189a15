"""Upgrades where any path will do, so that some best plan is a forest.

Join a *root* to every site. A plan is then a tree from the root to the nodes that have
a demand: a Steiner tree, or a minimum spanning tree if all nodes have one.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from heapq import heappop, heappush

import numpy as np

from nx_sourceloc.cuts._incidence import Incidence
from nx_sourceloc.cuts._integers import summable
from nx_sourceloc.cuts._network import IN, OUT, Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import NO_LIMIT, Clock
from nx_sourceloc.planning._ending import Ending, success
from nx_sourceloc.planning._options import Options, Plan
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._node_demands import NodeDemands
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._upgrades import Upgrades
from nx_sourceloc.planning.searching._cost_question import CostReport, cheapest_plan

_NO_OPTION = -1


def is_a_forest_enough(requirements: Requirements) -> bool:
    """Whether any path serves a node, and each undirected edge is bought alone."""
    network = requirements.network
    upgrades = requirements.upgrades
    demands = requirements.demands
    is_plain = network.is_undirected and network.is_plain
    if not (upgrades and is_plain and demands.has_demand.any()):
        return False
    # No edge ever carries more than this, and no source gives more.
    most = max((highest for _, highest in demands.highest), default=0)
    most += int(demands.loads_of(IN).sum())
    amounts = np.append(upgrades.today, upgrades.capacities)
    is_all_or_nothing = ((amounts == 0) | (amounts >= most)).all()
    has_ample_sources = requirements.is_unlimited.all()
    has_groups = upgrades.has_groups(arcs_an_edge=2)
    return bool(is_all_or_nothing and has_ample_sources and not has_groups)


def cheapest_forest(
    checker: Checker, options: Options, clock: Clock, gap: Fraction, report: CostReport
) -> Plan:
    """Like ``cheapest_plan``, with each arc on offer by itself at the cost of its edge.

    The optimum is the same, but the rows are far stronger: half of each edge of a cycle
    meets every undirected cut, and no directed one.
    """
    requirements = checker.requirements
    upgrades = requirements.upgrades
    assert upgrades
    n = requirements.network.n
    original = np.append(np.arange(n), upgrades.options)
    arc_options = Options(
        summable(options.costs[original]),
        undecided=options.undecided[original],
        fixed=options.fixed[original],
    )
    by_arc = _by_direction(requirements, upgrades)
    is_spanning = requirements.demands.has_demand.all() and not requirements.reaches
    # A spanning forest takes one pass, and is its own bound only if it is not hurried.
    for_growing = NO_LIMIT if is_spanning else _time_to_grow(clock)
    forest = _grown_forest(by_arc, arc_options, for_growing)
    bound = arc_options.cost(forest)
    ending = Ending.PROVEN
    if not is_spanning:
        arc_checker = Checker(by_arc, checker.oracle.for_network(by_arc.network))
        found, _, bound, ending = cheapest_plan(
            arc_checker, arc_options, clock, gap, report, forest
        )
        # A search that ran out of time may have bought more than a forest.
        within = replace(arc_options, undecided=arc_options.undecided & found)
        if requirements.reaches:
            within = within.fixing(found[:n])
        forest = _grown_forest(by_arc, within, _time_to_grow(clock))
    chosen = options.mask(original[forest])
    cost = options.cost(chosen)
    report(cost, bound)
    return Plan(chosen, cost, bound, success(cost, bound, gap) or ending)


def _time_to_grow(clock: Clock) -> Clock:
    return clock.with_overtime().share(schedule.SETUP_SHARE)


def _by_direction(requirements: Requirements, upgrades: Upgrades) -> Requirements:
    """Ask for just a path to each node, with one option for each widening of an arc."""
    network = replace(requirements.network, is_undirected=False, directions_differ=True)
    lots = np.append(np.full(network.n, -1), upgrades.arcs)
    needs_a_path = requirements.demands.has_demand.astype(np.int64)
    return Requirements(
        network=network,
        demands=NodeDemands(network, needs_a_path, 0),
        reaches=requirements.reaches,
        upgrades=replace(upgrades, options=np.arange(network.n, len(lots)), lots=lots),
    )


def _grown_forest(requirements: Requirements, options: Options, clock: Clock) -> Mask:
    """Keep joining the nearest node with a demand to the tree, by a shortest path.

    This is Takahashi and Matsuyama's method. If all nodes have a demand, it is Prim's.
    Each new branch is searched from again, which can be quadratic. Once ``clock`` is
    late, the remaining nodes get their shortest paths to the tree as it stands.
    """
    root = requirements.network.n
    has_demand = np.append(requirements.demands.has_demand, False).tolist()
    steps = _Steps(requirements, options)
    chosen = options.fixed.copy()
    distances = {root: 0}
    # For each node that is reached but not in the tree: from where, by which option.
    last_steps: dict[int, tuple[int, int]] = {}
    queue = [(0, root)]
    while queue:
        distance, u = heappop(queue)
        if distance > distances[u]:
            continue
        if has_demand[u] and u in last_steps:
            is_late = clock.is_late()
            if is_late:
                heappush(queue, (distance, u))
            while u in last_steps:
                if not is_late:
                    distances[u] = 0
                    heappush(queue, (0, u))
                u, option = last_steps.pop(u)
                if option != _NO_OPTION:
                    chosen[option] = True
            continue
        for v, option, length in steps.leaving(u):
            if v not in distances or distance + length < distances[v]:
                distances[v] = distance + length
                last_steps[v] = u, option
                heappush(queue, (distances[v], v))
    return chosen


class _Steps:
    """The ways on from each node and from the root, and what they cost."""

    def __init__(self, requirements: Requirements, options: Options) -> None:
        assert requirements.upgrades
        self._network = requirements.network
        self._upgrades = requirements.upgrades
        self._options = options
        self._by_tail = Incidence(self._network.arcs(OUT), self._network.n)

    def leaving(self, u: int) -> Iterator[tuple[int, int, int]]:
        """Yield the next node, the option that leads there, and the step's length."""
        n = self._network.n
        if u == n:
            for site in np.flatnonzero(~self._options.forbidden[:n]).tolist():
                yield site, site, self._length(site)
            return
        for arc in self._by_tail.of(u):
            v = self._network.heads.item(arc)
            if self._upgrades.today.item(arc):
                yield v, _NO_OPTION, 0
            for option, _ in self._upgrades.offers_for(arc):
                if self._options.undecided.item(option):
                    yield v, option, self._length(option)

    def _length(self, option: int) -> int:
        """Of two paths with one cost, the one that buys fewer things is shorter."""
        if self._options.fixed.item(option):
            return 0
        return int(self._options.costs.item(option)) * (self._network.n + 1) + 1
