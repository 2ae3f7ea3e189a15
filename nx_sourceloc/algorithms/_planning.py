"""What the functions for the cheapest sources and the cheapest upgrades share."""

from fractions import Fraction
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc._extras import require
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.arguments._sites import PricedOptions
from nx_sourceloc.algorithms._refusals import describe_unmet_load, describe_unserved
from nx_sourceloc.algorithms._watch import NO_PLAN_YET, status_of, watching
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._greedy import greedy_plan, greedy_ranks
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.searching._cost_question import NoPlan, cheapest_plan
from nx_sourceloc.planning.searching._one_way import (
    cheapest_one_way_plan,
    is_one_way_enough,
)


class Servable(NamedTuple):
    """The requirements that all options together meet."""

    checker: Checker
    left_out: Mask
    """The nodes whose demands had to be dropped for that."""


def servable(
    problem: Problem,
    offer: PricedOptions,
    flow_func: FlowFunc,
    *,
    partial: bool,
    even_with: str,
    remedy: str,
    distance_remedy: str | None = None,
) -> Servable:
    """Check everything on offer. If that misses nodes, drop them or else refuse.

    ``even_with`` says in a refusal what was on offer, and ``remedy`` what to do. If
    nothing but distances are missed, ``distance_remedy`` may replace that.
    """
    checker = problem.checker(flow_func)
    everything = ~offer.options.forbidden
    all_serve_themselves = everything.all() and problem.takes_one_query
    if all_serve_themselves or checker.serves_all(everything):
        return Servable(checker, np.zeros(problem.network.n, bool))
    if cause := describe_unmet_load(problem, checker, everything, even_with):
        raise nx.NetworkXUnfeasible(cause)
    if partial:
        missed = checker.missed(everything)
        return Servable(checker.only_of(~missed), missed)
    if distance_remedy and checker.has_all_flows(everything):
        remedy = distance_remedy
    raise nx.NetworkXUnfeasible(
        f"{describe_unserved(problem, checker, everything, even_with)} {remedy} Or "
        "pass partial=True to serve all other nodes."
    )


class Found(NamedTuple):
    """The options of the best plan, and its figures as users see them."""

    chosen: Mask
    cost: Any
    lower_bound: Any
    status: str


def find_plan(
    checker: Checker,
    offer: PricedOptions,
    clock: Clock,
    gap: Fraction,
    progress: bool,
    function: str,
) -> Found:
    """Search by the quickest method that is exact for these requirements."""
    requirements = checker.requirements
    demands = requirements.demands
    options = offer.options.fixing(demands.must_be_sources)
    ranks = None
    if requirements.takes_one_query and not (
        requirements.reaches or requirements.upgrades
    ):
        ranks = greedy_ranks(requirements.network, demands, options)

    with watching(clock, progress) as show:

        def report(cost: int | None, bound: int) -> None:
            if cost is None:
                show(NO_PLAN_YET, True)
                return
            figures = offer.scale.cost_and_bound(cost, bound)
            show("cost {}, bound {}".format(*figures), bound < cost)

        if ranks is not None:
            best = greedy_plan(checker.oracle, demands, options, ranks, clock, gap)
            report(best.cost, best.lower_bound)
        else:
            require("highspy", "milp", f"This case of {function}")
            is_one_way = is_one_way_enough(requirements)
            search = cheapest_one_way_plan if is_one_way else cheapest_plan
            try:
                best = search(checker, options, clock, gap, report)
            except NoPlan:
                raise nx.NetworkXUnfeasible(
                    "The requirements can be met only with two sizes of one group at "
                    "once, since its edges are each widest in another. Add a size that "
                    "is wide for all of them, or split the group."
                ) from None
    cost, bound = offer.scale.cost_and_bound(best.cost, best.lower_bound)
    return Found(best.chosen, cost, bound, status_of(best.ending))
