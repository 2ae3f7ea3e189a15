"""The rows that distance bounds ask for, within a fixed budget of memory."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from nx_sourceloc.core._clock import Clock, Stopwatch
from nx_sourceloc.core._order import scattered
from nx_sourceloc.core.checking._reach import Reach, Search
from nx_sourceloc.core.covering._matrix import Matrix
from nx_sourceloc.core.covering._reduction import narrowest_rows
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

MOST_ENTRIES = 16 * 10**6
EXTRA_ENTRIES = 20_000
"""How far one check may add to a sample of balls, beyond those that it must add."""
_SAMPLE_ENTRIES = 6 * 10**6
_BATCH = 256
"""Searches between two looks at the clock, unless they find ``_SLICE`` nodes sooner."""
_SLICE = 1 << 19
_PROBES = 16


def ball_rows(
    reach: Reach, nodes: IntArray, sites: Mask, share: int, clock: Clock
) -> tuple[IntArray, Matrix]:
    """Return the nodes, or a sample if they are too many, and their balls.

    The balls hold only ``sites``, and may take one part in ``share`` of the budget.
    """
    search = reach.balls_among(sites)
    most, n = MOST_ENTRIES // share, len(sites)
    if len(nodes) * int(sites.sum()) > min(most, _SLICE):
        search(nodes[:1], 0)  # The first search builds the lists of arcs.
        watch, probes = (
            Stopwatch(),
            np.fromiter(islice(scattered(nodes.data), _PROBES), np.int32),
        )
        factor = len(nodes) / len(probes)
        entries = len(search(probes, most)[1])
        if entries * factor > most or watch.seconds() * factor > 2 * clock.left():
            nodes = _hardest_first(reach, nodes, sites, clock.share(0.5))
            most = min(most, _SAMPLE_ENTRIES // share)
    matrix = _collected(search, nodes, n, most, clock)
    return nodes[: matrix.height], matrix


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
    for reach in reaches:
        sure = _collected(reach.reached_by_each, first, n, 2**62, Clock())
        more = _collected(reach.reached_by_each, nodes[len(first) :], n, most, clock)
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
