"""The rows that distance bounds ask for, within a fixed budget of memory."""

from collections.abc import Sequence

import numpy as np

from nx_sourceloc.core._clock import Clock
from nx_sourceloc.core._order import probes, scattered
from nx_sourceloc.core.checking._reach import Reach, Search
from nx_sourceloc.core.covering._matrix import Matrix, starts_of
from nx_sourceloc.core.covering._reduction import narrowest_rows
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

MOST_ENTRIES = 16 * 10**6
EXTRA_ENTRIES = 20_000
"""How far one check may add to a sample of balls, beyond those that it must add."""
_SAMPLE_ENTRIES = 6 * 10**6
_BATCH = 256
"""Searches between two looks at the clock, unless they visit ``_SLICE`` nodes."""
_SLICE = 1 << 19
_VISITS_PER_SECOND = 3 * 10**7
"""More than a search manages. Timing the probes would mostly measure noise."""


def ball_rows(
    reach: Reach, nodes: IntArray, sites: Mask, share: int, clock: Clock
) -> tuple[IntArray, Matrix]:
    """Return the nodes, or a sample if they are too many, and their balls.

    The balls hold only ``sites``, and may take one part in ``share`` of the budget.
    """
    most, n = MOST_ENTRIES // share, len(sites)
    few, factor = probes(nodes)
    balls = [reach.ball(v) for v in few]
    visits = factor * sum(map(len, balls))
    entries = factor * sum(int(sites[ball].sum()) for ball in balls)
    if entries <= most and 2 * reach.visits_from(np.flatnonzero(sites)) < visits:
        by_site = _from_sites(reach, sites, most, clock)
        if by_site is not None:
            return nodes, by_site.transposed.only_rows(np.isin(np.arange(n), nodes))
    if entries > most or visits > _VISITS_PER_SECOND * max(clock.left(), 0):
        clock = clock.share(0.5)  # A sample only serves the bound.
        nodes = _hardest_first(reach, nodes, sites, clock.share(0.5))
        most = min(most, _SAMPLE_ENTRIES // share)
    matrix = _collected(reach.balls_among(sites), nodes, n, most, clock)
    return nodes[: matrix.height], matrix


def sources_needed(reach: Reach, sources: Mask) -> float:
    """Guess how many more sources it takes to bring all nodes within reach."""
    few, factor = probes(np.flatnonzero(reach.missed(sources)))
    return factor * sum(1 / len(reach.ball(v)) for v in few)


def _from_sites(reach: Reach, sites: Mask, most: int, clock: Clock) -> Matrix | None:
    """Return whom each site reaches, in a row for each node. None if cut short."""
    n, columns = len(sites), np.flatnonzero(sites)
    found = _collected(reach.reached_by_each, columns, n, most, clock)
    if found.height < len(columns):
        return None
    sizes = np.zeros(n, np.int64)
    sizes[columns] = found.sizes
    return Matrix.plain(n, starts_of(sizes), found.members)


def _hardest_first(
    reach: Reach, nodes: IntArray, sites: Mask, clock: Clock
) -> IntArray:
    """Scatter sorted nodes, but begin with those whose balls contain no others.

    Such balls raise a lower bound most. A sample of the sites shows roughly which.
    """
    sample = np.random.default_rng(0).permutation(np.flatnonzero(sites))
    most, n = _SAMPLE_ENTRIES // 2, len(sites)
    rough = _collected(
        reach.reached_by_each, sample, n, most, clock.share(0.5)
    ).transposed
    is_hard = narrowest_rows(rough.only_rows(np.isin(np.arange(n), nodes)), clock)
    order = np.fromiter(scattered(range(len(nodes))), np.intp)
    return nodes[order[np.argsort(~is_hard[order], kind="stable")]]


def fits_in_sample(reaches: Sequence[Reach], sources: Mask) -> bool:
    """Whether a sample that includes these sites has room for others.

    If not, they reach most nodes many times over, and few distance rows matter.
    """
    visits = sum(reach.visits_from(np.flatnonzero(sources)) for reach in reaches)
    return visits <= max(_SAMPLE_ENTRIES / 2, 4 * len(reaches) * len(sources))


def sampled_columns(
    reaches: Sequence[Reach],
    sites: Mask,
    sources: Mask,
    rng: np.random.Generator,
    clock: Clock,
) -> tuple[IntArray, list[Matrix]]:
    """Return the sites that are sources and a sample of the others.

    For each reach, a matrix on those columns has the ball of every node.
    """
    first, n, clock = np.flatnonzero(sources & sites), len(sites), clock.share(0.5)
    nodes = np.append(first, rng.permutation(np.flatnonzero(~sources & sites)))
    most, parts = _SAMPLE_ENTRIES // len(reaches), []
    for reach, turn in clock.in_turns(reaches):
        sure = _collected(reach.reached_by_each, first, n, 2**62, Clock())
        more = _collected(reach.reached_by_each, nodes[len(first) :], n, most, turn)
        parts.append(Matrix.stacked([sure, more]))
        nodes = nodes[: parts[-1].height]
    kept = (part.only_rows(np.arange(part.height) < len(nodes)) for part in parts)
    return nodes, [part.transposed for part in kept]


def _collected(
    search: Search, centers: IntArray, n: int, most: int, clock: Clock
) -> Matrix:
    parts = [Matrix.of_rows(n, [])]
    while len(centers) and most > 0 and not clock.is_late():
        parts.append(Matrix.plain(n, *search(centers[:_BATCH], min(most, _SLICE))))
        centers, most = centers[parts[-1].height :], most - parts[-1].entries
    return Matrix.stacked(parts)
