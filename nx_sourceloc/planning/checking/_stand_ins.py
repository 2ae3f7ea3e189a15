"""The nodes that could take the place of a source, under any requirements.

A *stand-in* for a source lies in every row that appears once that source is gone. So
one candidate is tried, and the row that it misses narrows down the rest.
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
    requirements = checker.requirements
    sites = sites & ~sources
    is_plain = (
        requirements.demands.is_even
        and requirements.takes_one_query
        and not requirements.network.failures
    )
    found: dict[int, set[int]] = {}
    if is_plain:
        found = residual_stand_ins(
            checker.oracle, sources, requirements.demands.highest
        )
        if not sites[~sources].all():
            found = {r: set(filter(sites.item, nodes)) for r, nodes in found.items()}
        if not requirements.reaches:
            return found

    flows = checker.flows
    flows.choose(sources)

    def broken_row(source: int) -> IntArray | None:
        """Return sites of which the current choice needs one, if it is no plan."""
        for reach in requirements.reaches:
            ball = _missed_backup_ball(reach, flows.chosen)
            if ball is not None:
                return ball
        if kept is None:
            shortfall = flows.shortfall_without(source)
            return shortfall.side if shortfall else None
        shortfalls: list[Shortfall] = []
        flows.short_nodes(kept, shortfalls.append)
        return shortfalls[0].side if shortfalls else None

    dependents = [(reach, reach.dependents(sources)) for reach in requirements.reaches]
    for source in np.flatnonzero(sources).tolist():
        # None stands for a source that nothing has needed so far.
        candidates = found.get(source)
        for reach, nodes in dependents:
            if source in nodes:
                candidates = _near_all(reach, nodes[source], candidates, sites)
        if not is_plain:
            candidates = _by_trying(flows, broken_row, source, candidates, sites)
        if candidates is not None:
            found[source] = candidates
    return dict(sorted(found.items()))


def _missed_backup_ball(reach: Reach, sources: Mask) -> IntArray | None:
    """Return a ball of a backup bound that has no source, if there is one."""
    if not reach.failures:
        return None
    for v in np.flatnonzero(reach.missed_when_intact(sources)).tolist():
        return reach.ball(v)
    for failure, nodes in reach.harms(sources):
        return reach.ball(nodes.item(0), failure)
    return None


def _narrowed(candidates: set[int] | None, row: IntArray, sites: Mask) -> set[int]:
    """Keep the candidates that are in a row. None stands for all sites."""
    if candidates is None:
        return set(row[sites[row]].tolist())
    return candidates.intersection(row.tolist())


def _near_all(
    reach: Reach, dependents: list[int], candidates: set[int] | None, sites: Mask
) -> set[int]:
    """Return the candidates that reach all ``dependents``, which come nearest first.

    A dependent's ball rules out candidates. A *pivot* that reaches all dependents with
    room to spare lets all candidates pass that reach it within that room. Hubs do so
    for most, and so go first.
    """
    ball = reach.ball(dependents[-1])
    unchecked = np.array(dependents[:-1], np.intp)
    undecided = _narrowed(candidates, ball, sites)
    passed: set[int] = set()
    hubs_first = iter(ball[np.argsort(-reach.degrees[ball], kind="stable")].tolist())
    while undecided and len(unchecked):
        hardest = int(unchecked[-1])
        if len(unchecked) > min(len(undecided), PROBES):
            pivot = next(
                v for v in hubs_first if v in undecided or reach.degrees[v] > PROBES
            )
            slack, hardest = reach.slack(pivot, unchecked)
            if slack >= 0:
                near = undecided.intersection(reach.leading_to(pivot, slack).tolist())
                passed |= near
                undecided -= near
                continue
        undecided = _narrowed(undecided, reach.ball(hardest), sites)
        unchecked = unchecked[unchecked != hardest]
    return passed | undecided


def _by_trying(
    flows: Flows,
    broken_row: Callable[[int], IntArray | None],
    source: int,
    candidates: set[int] | None,
    sites: Mask,
) -> set[int] | None:
    """Return the candidates that leave no row broken when they replace a source."""
    if candidates is not None and not candidates:
        return candidates
    flows.give_up(source)
    row = broken_row(source)
    if row is not None:
        untried = _narrowed(candidates, row, sites)
        candidates = set()
        while untried:
            candidate = untried.pop()
            flows.take(candidate)
            row = broken_row(source)
            flows.give_up(candidate)
            if row is None:
                candidates.add(candidate)
            else:
                untried = _narrowed(untried, row, sites)
    flows.take(source)
    return candidates
