"""Upgrades where any path will do, so that some best plan is a forest.

Join a *root* to every site. A plan is then a tree from the root to the nodes that have
a demand: a Steiner tree, or a minimum spanning tree if all nodes have one.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from nx_sourceloc.cuts._integers import summable
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.planning._clock import NO_LIMIT, Clock
from nx_sourceloc.planning._ending import Ending, success
from nx_sourceloc.planning._options import Options, Plan
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._node_demands import NodeDemands
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._upgrades import Upgrades
from nx_sourceloc.planning.searching._cost_question import CostReport, cheapest_plan
from nx_sourceloc.planning.steiner._cheapest import choice_of, time_to_grow
from nx_sourceloc.planning.steiner._graph import rooted_graphs
from nx_sourceloc.planning.steiner._tree import Tree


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
    if requirements.demands.has_demand.all() and not requirements.reaches:
        # A spanning forest takes one pass, and is its own bound if it is not hurried.
        forest = _grown_forest(by_arc, arc_options, NO_LIMIT)
        bound = arc_options.cost(forest)
        ending = Ending.PROVEN
    else:
        arc_checker = Checker(by_arc, checker.oracle.for_network(by_arc.network))
        found, _, bound, ending = cheapest_plan(
            arc_checker, arc_options, clock, gap, report
        )
        # A search that ran out of time may have bought more than a forest.
        within = replace(arc_options, undecided=arc_options.undecided & found)
        if requirements.reaches:
            within = within.fixing(found[:n])
        forest = _grown_forest(by_arc, within, time_to_grow(clock))
        forest = min(forest, found, key=arc_options.cost)
    chosen = options.mask(original[forest])
    cost = options.cost(chosen)
    report(cost, bound)
    return Plan(chosen, cost, bound, success(cost, bound, gap) or ending)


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
    [graph] = rooted_graphs(requirements, options)
    return options.fixed | options.mask(choice_of(graph, Tree(graph, clock)))
