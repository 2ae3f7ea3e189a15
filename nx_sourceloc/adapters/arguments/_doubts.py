"""Warnings about arguments that each read well, but make little sense together."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._amounts import Amounts, total
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._columns import spellings
from nx_sourceloc.adapters.arguments._edge_values import counting_remedy
from nx_sourceloc.adapters.arguments._node_values import is_single
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.cuts._integers import IntArray, summable
from nx_sourceloc.cuts._network import IN, OUT

_ROUNDING = 10**12
"""A float that is off by less than one part in so many is taken for a rounded one."""


def doubt_requirements(problem: Problem, asked: Asked, amounts: Amounts) -> None:
    """Note all that is doubtful about the requirements as a whole."""
    _doubt_paths(problem, asked, amounts)
    _doubt_counted_plan(problem, asked)
    _doubt_closed_edges(problem, amounts)
    _doubt_nothing_asked(problem, asked)
    _doubt_one_attribute(problem, asked)
    _doubt_near_miss(problem, amounts)
    _doubt_stations(problem, asked, amounts)


def _doubt_paths(problem: Problem, asked: Asked, amounts: Amounts) -> None:
    """Without capacities, a demand should be a number of paths that a node can have."""
    is_on_purpose = asked.capacity is None or asked.has_no_flow or amounts.offer
    if is_on_purpose or problem.sources.capacities or not amounts.counts_edges:
        return
    network = problem.network
    loads = set(amounts.loads.integers.tolist()) if amounts.loads else set()
    _doubt_count(problem, "k", problem.given_demands[IN], network.heads)
    _doubt_count(problem, "l", problem.given_demands[OUT], network.tails)
    _doubt_count(problem, "load", [*map(problem.scale.number, loads)], network.heads)


def _doubt_count(
    problem: Problem, argument: str, values: Iterable[Any], ends: IntArray
) -> None:
    """Doubt values that are fractional, or above the number of ``ends`` at any node."""
    if not (len(ends) and any(values)):
        return
    most = int(np.bincount(ends).max())
    for value in values:
        if value > most or value != int(value):
            problem.graph.doubts.add(
                "capacity",
                f"No edge has a capacity, so {argument} counts paths, but "
                f"{show(value)} is not a whole number up to the highest degree, "
                f"{most}. {counting_remedy('capacity')}",
            )
            return


def _doubt_counted_plan(problem: Problem, asked: Asked) -> None:
    """A plan's capacities would pass for so many paths."""
    sources = problem.sources
    has_capacities = sources.origin and not sources.origin["counts_edges"]
    if asked.has_no_flow or not (sources.capacities and has_capacities):
        return
    if problem.counts_edges:
        problem.graph.doubts.add(
            "capacity",
            f"Each edge counts 1, but those that the plan in {sources.argument} "
            "upgrades count their new capacities. Pass the capacity that the plan was "
            "made with. To count edges, pass plan.sources on the network as built.",
        )


def _doubt_closed_edges(problem: Problem, amounts: Amounts) -> None:
    """Some formats, such as MATPOWER's, write 0 for an unlimited rating."""
    edges = problem.edges
    if len(problem.network.tails) or (edges.tails == edges.heads).all():
        return
    if spellings(edges.table, "upgrade"):
        return  # This is a new network, of which nothing is built yet.
    rows = slice(len(edges.tails))
    if not (amounts.widest.integers[rows].any() or amounts.widest.infinite[rows].any()):
        problem.graph.doubts.add(
            "capacity",
            "Every capacity is 0 and no edge is on offer, so no edge carries any flow. "
            "If 0 stands for unlimited, replace it by math.inf.",
        )


def _doubt_nothing_asked(problem: Problem, asked: Asked) -> None:
    has_no_demand = len(problem.graph) and not problem.demands.highest
    if not has_no_demand or problem.demands.loads is not None:
        return
    if asked.has_no_flow:
        problem.graph.doubts.add(
            "no bound",
            "No node has a distance bound and nothing else is asked, so any plan "
            "passes. Give some nodes a bound, or pass one number for all.",
        )
    elif not (is_single(asked.load) or asked.has_distance):
        problem.graph.doubts.add(
            "load",
            "Every load is 0 and nothing else is asked, so any plan passes. Check that "
            "the loads were read: a sum of blank values is 0. Pass load=0 to ask for "
            "nothing on purpose.",
        )


def _doubt_one_attribute(problem: Problem, asked: Asked) -> None:
    """``weight`` has a default, so it is easy to name that attribute a second time."""
    names = asked.capacity, asked.weight
    are_names = all(isinstance(name, str) for name in names)
    if not (asked.has_distance and are_names):
        return
    if str(asked.capacity).strip().casefold() != str(asked.weight).strip().casefold():
        return
    capacities, lengths = (spellings(problem.edges.table, str(name)) for name in names)
    if capacities and capacities == lengths:
        problem.graph.doubts.add(
            "capacity as length",
            f"The attribute {show(capacities[0])} is read both as the capacity and as "
            "the length of each edge. Name the lengths with weight=..., or pass "
            "weight=None to count hops. If both are meant, pass a callable as one.",
        )


def _doubt_near_miss(problem: Problem, amounts: Amounts) -> None:
    """A sum that was computed in floats can be a hair below the exact one."""
    all_load = total(amounts.loads)
    if amounts.scale.kind is not float or all_load <= _ROUNDING:
        return
    lowest = all_load - (all_load - 1) // _ROUNDING
    suspects = [("A capacity", amounts.widest.integers)]
    if amounts.today and amounts.sizes:
        suspects.append(("A capacity", amounts.today.integers))
        suspects.append(("An upgrade", amounts.sizes.integers))
    if amounts.supplies:
        suspects.append(("A supply", amounts.supplies.integers))
        suspects.append(("The total supply", np.array([total(amounts.supplies)], "O")))
    for subject, integers in suspects:
        integers = summable(integers, all_load)
        misses = integers[(integers >= lowest) & (integers < all_load)]
        if len(misses):
            problem.graph.doubts.add(
                "near miss",
                f"{subject} of {amounts.scale.closest(int(misses[0]))} is just short "
                f"of the total load, {amounts.scale.at_least(all_load)}, since numbers "
                "are exact. If they are meant to be equal, round them.",
            )
            return


def _doubt_stations(problem: Problem, asked: Asked, amounts: Amounts) -> None:
    """Whoever asks this expects each customer to be served by a near station."""
    has_sizes = problem.demands.loads is not None and asked.supply is not None
    is_plain_map = amounts.counts_edges and len(problem.network.tails)
    if has_sizes and is_plain_map and problem.reaches:
        problem.graph.doubts.add(
            "stations",
            "The graph has no capacities, so each edge carries a load of 1, and a load "
            "may be met by a source beyond its distance bound. To assign customers to "
            "near stations, follow the recipe 'Stations of limited size' in the "
            "manual. Otherwise give the edges a capacity, which may be math.inf.",
        )
