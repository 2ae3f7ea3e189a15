"""Two cases of upgrades in which the search is given other options than the user's."""

from dataclasses import replace

import numpy as np

from nx_sourceloc.cuts._integers import summable
from nx_sourceloc.cuts._network import IN
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._options import Options, Plan
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._node_demands import NodeDemands
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._upgrades import Upgrades
from nx_sourceloc.planning.searching._cost_question import cheapest_plan
from nx_sourceloc.planning.searching._search import Report


def cheapest_upgrade(
    checker: Checker, upgrades: Upgrades, options: Options, clock: Clock, report: Report
) -> Plan | None:
    """Like ``cheapest_plan``. None if every plan would take two sizes of one lot."""
    if is_a_forest_enough(checker.requirements, upgrades):
        return _by_direction(checker, upgrades, options, clock, report)
    return _with_one_size_a_lot(checker, upgrades, options, clock, report)


def is_a_forest_enough(requirements: Requirements, upgrades: Upgrades) -> bool:
    """Whether some best plan uses each undirected edge in one direction only.

    That is so if a node is served as soon as any path leads to it, and each edge is
    bought alone. A plan then needs only a forest, which leads away from the sources.
    """
    network = requirements.network
    has_only_paths = (
        network.is_undirected
        and requirements.is_one_at_a_time
        and network.limits is None
        and not network.failures
    )
    if not (has_only_paths and requirements.demands.highest):
        return False
    [(_, highest)] = requirements.demands.highest
    capacities = np.append(upgrades.today, upgrades.capacities)
    is_all_or_nothing = ((capacities == 0) | (capacities >= highest)).all()
    return bool(is_all_or_nothing and not upgrades.has_groups(arcs_an_edge=2))


def _by_direction(
    checker: Checker, upgrades: Upgrades, options: Options, clock: Clock, report: Report
) -> Plan:
    """Offer each arc by itself, at the cost of its edge.

    The optimum is the same, but the rows are far stronger: half of each edge of a cycle
    meets every undirected cut, and no directed one.
    """
    n = checker.network.n
    original = np.append(np.arange(n), upgrades.options)
    arc_options = Options(
        summable(options.costs[original]),
        undecided=options.undecided[original],
        fixed=options.fixed[original],
    )
    network = replace(checker.network, is_undirected=False, directions_differ=True)
    requirements = Requirements(
        network=network,
        demands=NodeDemands(network, checker.demands.by_direction[IN], 0),
        reaches=checker.reaches,
        upgrades=replace(
            upgrades,
            options=np.arange(n, len(original)),
            lots=np.append(np.full(n, -1), upgrades.arcs),
        ),
    )
    arc_checker = Checker(requirements, checker.oracle.like(network))
    plan = cheapest_plan(arc_checker, arc_options, clock, report)
    chosen = options.mask(original[plan.chosen])
    chosen = upgrades.without_narrower_sizes(chosen, options.costs)
    return Plan(chosen, options.cost(chosen), plan.lower_bound)


def _with_one_size_a_lot(
    checker: Checker, upgrades: Upgrades, options: Options, clock: Clock, report: Report
) -> Plan | None:
    """Search, and search again without either size if a plan has two of one lot.

    That happens only in a group whose edges each prefer another size. Otherwise the
    wider size makes the other needless, and the first search is the last.
    """
    best: Plan | None = None
    bounds = []  # One for each part of the choices that is not split any further.
    parts = [(options, 0)]
    while parts:
        part, bound = parts.pop()
        if best and (bound >= best.cost or clock.is_late()):
            bounds.append(bound)
            continue
        if part is not options and not checker.serves_all(~part.forbidden):
            continue
        plan = cheapest_plan(checker, part, clock, report)
        bound = max(bound, plan.lower_bound)
        rivals = upgrades.two_of_one_lot(plan.chosen)
        parts += [(part.forbidding(option), bound) for option in rivals]
        if not rivals:
            bounds.append(bound)
            best = best if best and best.cost <= plan.cost else plan
    return best and best._replace(lower_bound=min(bounds))
