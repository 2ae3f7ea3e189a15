"""Which options of a plan can be dropped."""

from collections.abc import Callable

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._order import PROBES
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._flows import Learn, Shortfall


def drop_spares(
    checker: Checker,
    plan: Mask,
    order: IntArray,
    is_worth_a_pass: Callable[[int], bool],
    is_late: Callable[[], bool],
    learn: Learn | None = None,
) -> Mask:
    """Try to do without some options of a valid plan, in order.

    ``learn`` gets each set that keeps one, while that option is not chosen.
    """
    flows, reaches, n = checker.flows, checker.reaches, checker.network.n
    flows.choose(plan)

    def dropped(option: int, is_a_trial: bool = False) -> bool:
        flows.give_up(option)
        found = flows.shortfall_without(
            option, is_worth_a_pass(option) and not is_a_trial
        )
        if isinstance(found, Shortfall) and learn:
            learn(found)
        if found or is_a_trial:
            flows.take(np.array([option]))
        return is_worth_a_pass(option) if found is True else not found

    if _overlap_much(checker, order[order < n]):  # Flows keep most, and are quicker.
        order = order[[not is_late() and dropped(x, True) for x in order.tolist()]]
    sites = order[order < n]
    staying = plan[:n] & ~checker.network.mask(sites)
    # Counts, not lists: lists could grow with the square of the nodes.
    counts = [(x, x.counts(sites) + ~x.missed(staying)) for x in reaches]
    for option in order.tolist():
        if is_late():
            break
        near = [(count, reach.reached(option)) for reach, count in counts if option < n]
        if not any((count[nodes] == 1).any() for count, nodes in near) and dropped(
            option
        ):
            for count, nodes in near:
                count[nodes] -= 1
    return flows.chosen.copy()


def _overlap_much(checker: Checker, sites: IntArray) -> bool:
    """Whether a search from each site would visit the same nodes many times."""
    most = PROBES * checker.network.n
    return len(sites) > PROBES and any(
        x.visits_from(sites) > most for x in checker.reaches
    )
