"""The rows that distance bounds ask for, within a fixed budget of memory."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._order import probes, scattered
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.checking._reach import Reach, Search
from nx_sourceloc.planning.covering._compiled import compiled
from nx_sourceloc.planning.covering._matrix import Matrix, starts_of
from nx_sourceloc.planning.covering._reduction import narrowest_rows

_BATCH, _SLICE = 256, 1 << 19
"""Searches, and nodes that they visit, between two looks at the clock."""


class BallRows(NamedTuple):
    matrix: Matrix
    owners: IntArray
    """The node that needs each row."""
    options: IntArray
    """The option of each column."""
    has_all_options: bool


class Balls:
    """The paid sites within reach of each node that the given sites do not reach."""

    def __init__(self, reaches: Sequence[Reach], options: Options, nodes: Mask) -> None:
        """Only the balls of ``nodes`` are wanted."""
        self._reaches, self._options, self._n = reaches, options, len(nodes)
        self._sites = options.paid[: self._n]
        self._far = [x.missed(options.given[: self._n]) & nodes for x in reaches]
        self._lacking = [far.copy() for far in self._far]
        self._matrix, self._owners = Matrix.of_rows(len(options), []), np.arange(0)
        self._rng = np.random.default_rng(0)

    @property
    def is_complete(self) -> bool:
        return not any(nodes.any() for nodes in self._lacking)

    def rows(self) -> BallRows:
        """Return the balls that are known."""
        return BallRows(self._matrix, self._owners, np.arange(len(self._options)), True)

    def collect(self, clock: Clock) -> None:
        """List all balls, or as many as room and time allow."""
        jobs = list(zip(self._reaches, self._lacking, strict=True))
        for (reach, lacking), turn in clock.in_turns(jobs):
            nodes = np.flatnonzero(lacking)
            self._add(lacking, *_ball_rows(reach, nodes, self._sites, len(jobs), turn))

    def add_missed(self, chosen: Mask) -> None:
        """List some of the balls that a choice misses, and at least one."""
        for reach, lacking in zip(self._reaches, self._lacking, strict=True):
            if not lacking.any():
                continue
            nodes = np.flatnonzero(lacking & reach.missed(chosen[: self._n]))
            nodes = np.fromiter(scattered(nodes.data), np.intp)
            found = Matrix.plain(
                self._n, *reach.balls_among(self._sites)(nodes, self._n)
            )
            self._add(lacking, nodes[: found.height], found)

    def sample(self, plan: Mask, clock: Clock) -> BallRows | None:
        """Return all balls, on the options of a plan and a sample of the other sites.

        The result is None if that is of no use: if all balls are known, if there is no
        local search, or if the plan reaches most nodes many times over.
        """
        if self.is_complete or not compiled("_annealing"):
            return None
        first, n = np.flatnonzero(plan[: self._n] & self._sites), self._n
        most = schedule.SAMPLE_ENTRIES // len(self._reaches)
        if any(x.visits_from(first) > max(most / 2, 4 * n) for x in self._reaches):
            return None
        others = self._rng.permutation(np.flatnonzero(~plan[:n] & self._sites))
        parts = []
        for reach, turn in clock.in_turns(self._reaches):
            sure = _collected(reach.reached_by_each, first, n, 2**62, Clock())
            more = _collected(reach.reached_by_each, others, n, most, turn)
            parts.append(Matrix.stacked([sure, more]))
            others = others[: more.height]
        upgrades = n + np.flatnonzero(self._options.paid[n:])
        options = np.concatenate([first, others, upgrades])
        sites = len(first) + len(others)
        balls = [
            part.only_rows(np.arange(part.height) < sites).transposed.only_rows(far)
            for part, far in zip(parts, self._far, strict=True)
        ]
        owners = np.concatenate([np.flatnonzero(far) for far in self._far])
        matrix = replace(Matrix.stacked(balls), width=len(options))
        return BallRows(matrix, owners, options, False)

    def _add(self, lacking: Mask, nodes: IntArray, balls: Matrix) -> None:
        lacking[nodes] = False
        balls = replace(balls, width=len(self._options))
        self._matrix = Matrix.stacked([self._matrix, balls])
        self._owners = np.append(self._owners, nodes)


def _ball_rows(
    reach: Reach, nodes: IntArray, sites: Mask, parts: int, clock: Clock
) -> tuple[IntArray, Matrix]:
    """Return sorted nodes, or a sample if they are too many, and their balls.

    The balls hold only ``sites``, and may take one of so many ``parts`` of the room.
    """
    most, n = schedule.MOST_ENTRIES // parts, len(sites)
    few, factor = probes(nodes)
    balls = [reach.ball(v) for v in few]
    if factor * sum(int(sites[ball].sum()) for ball in balls) > most:
        most = schedule.SAMPLE_ENTRIES // parts
        nodes = _hardest_first(reach, nodes, sites, clock.share(schedule.SETUP_SHARE))
    elif 2 * reach.visits_from(columns := np.flatnonzero(sites)) < factor * sum(
        map(len, balls)
    ):
        by_site = _collected(reach.reached_by_each, columns, n, most, clock)
        if by_site.height == len(columns):
            sizes = np.zeros(n, np.int64)
            sizes[columns] = by_site.sizes
            matrix = Matrix.plain(n, starts_of(sizes), by_site.members).transposed
            return nodes, matrix.only_rows(np.isin(np.arange(n), nodes))
    matrix = _collected(reach.balls_among(sites), nodes, n, most, clock)
    return nodes[: matrix.height], matrix


def _hardest_first(
    reach: Reach, nodes: IntArray, sites: Mask, clock: Clock
) -> IntArray:
    """Scatter sorted nodes, but begin with those whose balls contain no others.

    Such balls raise a lower bound most. A sample of the sites shows roughly which.
    """
    sample = np.random.default_rng(0).permutation(np.flatnonzero(sites))
    most, n = schedule.SAMPLE_ENTRIES // 2, len(sites)
    rough = _collected(reach.reached_by_each, sample, n, most, clock).transposed
    is_hard = narrowest_rows(rough.only_rows(np.isin(np.arange(n), nodes)), clock)
    order = np.fromiter(scattered(range(len(nodes))), np.intp)
    return nodes[order[np.argsort(~is_hard[order], kind="stable")]]


def _collected(
    search: Search, centers: IntArray, n: int, most: int, clock: Clock
) -> Matrix:
    parts = [Matrix.of_rows(n, [])]
    while len(centers) and most > 0 and not clock.is_late():
        parts.append(Matrix.plain(n, *search(centers[:_BATCH], min(most, _SLICE))))
        centers, most = centers[parts[-1].height :], most - parts[-1].entries
    return Matrix.stacked(parts)
