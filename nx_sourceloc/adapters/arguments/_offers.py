"""Reading a call that may buy both sites and upgrades."""

from typing import Any

from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.arguments._reader import read_problem
from nx_sourceloc.adapters.arguments._sites import (
    PricedOptions,
    doubt_cost_without_candidates,
    read_sites,
)
from nx_sourceloc.adapters.arguments._sources import read_sources
from nx_sourceloc.adapters.arguments._upgrades import UpgradeArguments
from nx_sourceloc.adapters.graphs._adapter import Adapter


def read_offers(
    graph: Adapter,
    asked: Asked,
    sources: Any,
    *,
    upgrade: EdgeValues,
    upgrade_cost: EdgeValues,
    group: EdgeValues,
    candidates: Any,
    cost: Any,
    may_be_empty: bool = False,
) -> tuple[Problem, PricedOptions]:
    """Return the requirements, and all that a plan may buy to meet them."""
    given = read_sources(graph, sources, "sources")
    offer = read_sites(graph, cost, candidates, given.mask)
    doubt_cost_without_candidates(graph, cost, candidates)
    sites = offer.options.undecided
    may_be_absent = may_be_empty or bool(sites.any())
    arguments = UpgradeArguments(upgrade, upgrade_cost, group, may_be_absent)
    problem = read_problem(graph, asked, given, candidates=sites, upgrade=arguments)
    assert problem.edge_offer
    upgrades = problem.upgrades
    if problem.reaches and upgrades and not upgrades.today[upgrades.arcs].all():
        graph.doubts.add(
            "distances and new links",
            "The search measures distances without the new links on offer, whereas a "
            "check of its plan uses them too. So the plan is valid, but its bound "
            "holds only for plans that need no such shortcut. To count on a link for "
            "a distance, build it in the graph and compare the plans.",
        )
    return problem, offer.with_upgrades(problem.edge_offer.costs)
