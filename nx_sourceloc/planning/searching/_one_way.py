"""Undirected upgrades of which some best plan uses each edge in one direction only.

Each arc is then offered by itself, at the cost of its edge. The optimum is the same,
but the rows are far stronger: half of each edge of a cycle meets every undirected cut,
and no directed one. That holds in two cases, if nothing fails and no edges are grouped:

* Any path will do. Some best plan is then a forest that leads away from the sources: a
  Steiner tree, or a minimum spanning tree if all nodes have a demand.
* There are only loads. One flow meets them all, and it need not go in circles.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from nx_sourceloc.cuts._integers import summable
from nx_sourceloc.cuts._network import Mask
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


def is_one_way_enough(requirements: Requirements) -> bool:
    network = requirements.network
    upgrades = requirements.upgrades
    demands = requirements.demands
    if not (upgrades and network.is_undirected and demands.has_demand.any()):
        return False
    if not (network.failures or demands.highest):
        return not upgrades.has_groups(arcs_an_edge=2)
    return requirements.is_any_path_enough


def cheapest_one_way_plan(
    checker: Checker, options: Options, clock: Clock, gap: Fraction, report: CostReport
) -> Plan:
    """Like ``cheapest_plan``, with an option for each direction."""
    requirements = checker.requirements
    upgrades = requirements.upgrades
    assert upgrades
    original = np.append(np.arange(requirements.network.n), upgrades.options)
    arc_options = Options(
        summable(options.costs[original]),
        undecided=options.undecided[original],
        fixed=options.fixed[original],
    )
    by_arc = _by_direction(requirements, upgrades)
    is_a_forest = requirements.is_any_path_enough
    if is_a_forest and requirements.demands.has_demand.all() and not by_arc.reaches:
        # A spanning forest takes one pass, and is its own bound if it is not hurried.
        found = _grown_forest(by_arc, arc_options, NO_LIMIT)
        bound = arc_options.cost(found)
        ending = Ending.PROVEN
    else:
        arc_checker = Checker(by_arc, checker.oracle.for_network(by_arc.network))
        found, _, bound, ending = cheapest_plan(
            arc_checker, arc_options, clock, gap, report
        )
        if is_a_forest:
            found = _as_a_forest(by_arc, arc_options, found, time_to_grow(clock))
    # A hurried search may have bought two sizes of an edge, one for each direction.
    chosen = upgrades.without_narrower_sizes(
        options.mask(original[found]), options.costs
    )
    cost = options.cost(chosen)
    report(cost, bound)
    return Plan(chosen, cost, bound, success(cost, bound, gap) or ending)


def _by_direction(requirements: Requirements, upgrades: Upgrades) -> Requirements:
    """Return a directed twin, with one option for each widening of an arc."""
    network = replace(requirements.network, is_undirected=False, directions_differ=True)
    lots = np.append(np.full(network.n, -1), upgrades.arcs)
    demands = NodeDemands(network, 0, 0, requirements.demands.loads)
    supplies = requirements.supplies
    if requirements.is_any_path_enough:
        needs_a_path = requirements.demands.has_demand.astype(np.int64)
        demands = NodeDemands(network, needs_a_path, 0)
        supplies = None
    return Requirements(
        network=network,
        demands=demands,
        reaches=requirements.reaches,
        supplies=supplies,
        upgrades=replace(upgrades, options=np.arange(network.n, len(lots)), lots=lots),
    )


def _as_a_forest(
    requirements: Requirements, options: Options, plan: Mask, clock: Clock
) -> Mask:
    """A search that has ended early may have bought more than a forest."""
    within = replace(options, undecided=options.undecided & plan)
    if requirements.reaches:
        within = within.fixing(plan[: requirements.network.n])
    return _grown_forest(requirements, within, clock)


def _grown_forest(requirements: Requirements, options: Options, clock: Clock) -> Mask:
    [graph] = rooted_graphs(requirements, options)
    return options.fixed | options.mask(choice_of(graph, Tree(graph, clock)))
