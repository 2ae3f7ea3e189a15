"""What the functions for the cheapest sources and the cheapest upgrades share."""

from typing import Any

import networkx as nx

from nx_sourceloc._extras import require
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.arguments._sites import Offer
from nx_sourceloc.algorithms._refusals import unmet_load, unserved
from nx_sourceloc.algorithms._watch import watching
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._greedy import greedy_plan, greedy_ranks
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.searching._cheapest import cheapest_plan


def servable(
    problem: Problem,
    checker: Checker,
    offer: Offer,
    partial: bool,
    even_with: str,
    remedy: str,
) -> Checker:
    """Return a checker that all options together satisfy, or else refuse."""
    everything = ~offer.options.forbidden
    if (everything.all() and not checker.is_shared) or checker.serves_all(everything):
        return checker
    if cause := unmet_load(problem, checker, everything, even_with):
        raise nx.NetworkXUnfeasible(
            f"{cause} Offer more sites, supply or capacity there, or lower the loads."
        )
    if partial:
        return checker.only_of(~checker.missed(everything))
    raise nx.NetworkXUnfeasible(
        f"{unserved(problem, checker, everything, even_with)} {remedy} Or pass "
        "partial=True to serve all other nodes."
    )


def cheapest(
    checker: Checker, offer: Offer, clock: Clock, progress: bool, function: str
) -> tuple[Mask, Any, Any]:
    """Return the options of the best plan, its cost and the bound."""
    network, demands, scale = checker.network, checker.demands, offer.scale
    options, ranks = offer.options.fixing(demands.alone), None
    if not (checker.reaches or checker.is_shared or checker.requirements.upgrades):
        ranks = greedy_ranks(network, demands, options)
    with watching(clock, progress) as show:

        def report(cost: int, bound: int) -> None:
            show(
                "cost {}, bound {}".format(*scale.cost_and_bound(cost, bound)),
                bound < cost,
            )

        if ranks is not None:
            best = greedy_plan(checker.oracle, demands, options, ranks, clock)
            report(best.cost, best.lower_bound)
        else:
            require("highspy", "milp", f"This case of {function}")
            best = cheapest_plan(checker, options, clock, report)
    return best.chosen, *scale.cost_and_bound(best.cost, best.lower_bound)
