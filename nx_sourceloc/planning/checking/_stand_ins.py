"""The nodes that could take the place of a source, under any requirements.

A *stand-in* for the source r lies in every row that appears once r is gone. So one
candidate is tried, and the row that it misses narrows down the rest.
"""

from collections.abc import Callable

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._order import PROBES
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._flows import Flows, Shortfall
from nx_sourceloc.planning.checking._reach import Reach
from nx_sourceloc.planning.checking._residual_stand_ins import residual_stand_ins


def stand_ins(
    checker: Checker, sources: Mask, sites: Mask, kept: Mask | None = None
) -> dict[int, set[int]]:
    """Map each source that is needed to its stand-ins among ``sites``.

    ``sources`` must serve all nodes, or else those that are ``kept``. The loads of the
    others then compete, but need not be met.
    """
    demands, sites = checker.demands, sites & ~sources
    is_even = demands.is_even and not (checker.network.survive or checker.is_shared)
    found = (
        residual_stand_ins(checker.oracle, sources, demands.highest) if is_even else {}
    )
    if not sites[~sources].all():
        found = {r: set(filter(sites.item, nodes)) for r, nodes in found.items()}
    if is_even and not checker.reaches:
        return found

    flows = checker.flows
    flows.choose(sources)

    def lacking(r: int) -> Shortfall | bool:
        if kept is None:
            return flows.shortfall_without(r)
        shortfalls: list[Shortfall] = []
        flows.short(kept, shortfalls.append)
        return shortfalls[0] if shortfalls else False

    dependents = [(reach, reach.dependents(sources)) for reach in checker.reaches]
    for r in np.flatnonzero(sources).tolist():
        left = found.get(r)
        for reach, nodes in dependents:
            if r in nodes:
                left = _near_all(reach, nodes[r], left, sites)
        if not is_even:
            left = _giving_flow(flows, lacking, r, left, sites)
        if left is not None:
            found[r] = left
    return dict(sorted(found.items()))


def _narrowed(left: set[int] | None, row: IntArray, sites: Mask) -> set[int]:
    """Keep the candidates in a row. None stands for all sites."""
    return (
        set(row[sites[row]].tolist())
        if left is None
        else left.intersection(row.tolist())
    )


def _near_all(
    reach: Reach, dependents: list[int], left: set[int] | None, sites: Mask
) -> set[int]:
    """Return the candidates that reach all ``dependents``.

    A dependent's ball rules out candidates. A *pivot* that reaches all dependents with
    room to spare lets all candidates pass that reach it within that room. Hubs do so
    for most, and so go first.
    """
    ball, nodes = reach.ball(dependents[-1]), np.array(dependents[:-1], np.intp)
    left, passed = _narrowed(left, ball, sites), set[int]()
    pivots = iter(ball[np.argsort(-reach.degrees[ball], kind="stable")].tolist())
    while left and len(nodes):
        v, slack = int(nodes[-1]), -1
        if len(nodes) > min(len(left), PROBES):
            pivot = next(u for u in pivots if u in left or reach.degrees[u] > PROBES)
            slack, v = reach.slack(pivot, nodes)
            if slack >= 0:
                passed |= (
                    near := left.intersection(reach.leading_to(pivot, slack).tolist())
                )
                left -= near
        if slack < 0:
            left, nodes = _narrowed(left, reach.ball(v), sites), nodes[nodes != v]
    return passed | left


def _giving_flow(
    flows: Flows,
    lacking: Callable[[int], Shortfall | bool],
    r: int,
    left: set[int] | None,
    sites: Mask,
) -> set[int] | None:
    """Return the candidates that restore all flows; ``left`` if none lack without r."""
    if left is not None and not left:
        return left
    flows.give_up(r)
    if isinstance(shortfall := lacking(r), Shortfall):
        untried, left = _narrowed(left, shortfall.side, sites), set()
        while untried:
            flows.take(np.array([u := untried.pop()]))
            if isinstance(shortfall := lacking(r), Shortfall):
                untried = _narrowed(untried, shortfall.side, sites)
            else:
                left.add(u)
            flows.give_up(u)
    flows.take(np.array([r]))
    return left
