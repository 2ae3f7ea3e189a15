"""The rows that distance bounds ask for, within a fixed budget of memory."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_sourceloc._preload import compiled
from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import INT64_MAX, IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._order import probes, scattered
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import NO_LIMIT, Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.checking._paths import NodeLists
from nx_sourceloc.planning.checking._reach import ENOUGH, Reach
from nx_sourceloc.planning.covering._matrix import Matrix, starts_of
from nx_sourceloc.planning.covering._reduction import narrowest_rows

_BATCH = 256
_SLICE = 1 << 19
"""The searches, or visits of a node, between two looks at the clock (time_limits)."""

_Lister: TypeAlias = Callable[[IntArray, int], NodeLists]
"""Lists some nodes around each center, until it has visited so many."""


class BallRows(NamedTuple):
    matrix: Matrix
    owners: IntArray
    """The node that needs each row."""
    options: IntArray
    """The option of each column."""
    has_all_options: bool

    def on_its_columns(self, rows: Matrix) -> Matrix:
        """Give other rows, which have all options, the columns of these."""
        return rows if self.has_all_options else rows.at_columns(self.options)

    def below(self, rows: Matrix) -> Matrix:
        """Return other rows, which have all options, followed by these."""
        return Matrix.stacked([self.on_its_columns(rows), self.matrix])


class Balls:
    """The paid sites within reach of each node that the assumed sites do not serve."""

    def __init__(self, reaches: Sequence[Reach], options: Options, nodes: Mask) -> None:
        """Only the balls of ``nodes`` are wanted."""
        self._reaches = reaches
        self._options = options
        self._n = len(nodes)
        self._sites = options.paid[: self._n]
        assumed = options.assumed[: self._n]
        # For each reach: the weight that the assumed sites leave each node's intact
        # ball to find, and the nodes for which that ball is wanted and not listed yet.
        self._lacks = [np.where(nodes, reach.lacks(assumed), 0) for reach in reaches]
        self._unlisted = [lacks > 0 for lacks in self._lacks]
        self._matrix = Matrix.of_rows(len(options), [])
        self._owners = np.arange(0)
        self._nodes = nodes
        self._learnt: dict[tuple[int, int, Failure], Row] = {}
        """The balls after a failure, by the number of their reach, node and failure."""
        self._rng = np.random.default_rng(0)

    @property
    def _is_complete(self) -> bool:
        return not any(nodes.any() for nodes in self._unlisted)

    def collect(self, clock: Clock) -> bool:
        """List as many balls as room and time allow. Return whether that is all."""
        count = len(self._reaches)
        for number, turn in clock.in_turns(range(count)):
            wanted = np.flatnonzero(self._unlisted[number])
            if len(wanted):
                reach = self._reaches[number]
                self._add(number, *_ball_rows(reach, wanted, self._sites, count, turn))
        return self._is_complete

    def add_missed(self, chosen: Mask, clock: Clock) -> None:
        """List some of the balls that a choice misses, and at least one."""
        sources = chosen[: self._n]
        for number, reach in enumerate(self._reaches):
            unlisted = self._unlisted[number]
            if not (unlisted.any() or reach.failures):
                continue
            is_lacking = reach.lacks(sources) > 0
            nodes = np.flatnonzero(unlisted & is_lacking)
            if len(nodes):
                nodes = np.fromiter(scattered(nodes.data), np.intp)
                balls = Matrix.plain(self._n, *reach.balls(self._sites, nodes, self._n))
                self._add(number, nodes[: balls.height], balls)
            self._learn(number, sources, self._nodes & ~is_lacking, clock)

    def _learn(self, number: int, sources: Mask, is_open: Mask, clock: Clock) -> None:
        """List a ball for each open node that a failure leaves without a source."""
        reach = self._reaches[number]
        room = schedule.NEW_BALL_ENTRIES
        for failure, nodes in reach.harms(sources):
            for v in nodes[is_open[nodes]].tolist():
                is_open[v] = False
                if (number, v, failure) in self._learnt:
                    continue
                ball = reach.ball(v, failure)
                self._learnt[number, v, failure] = Row.plain(ball[self._sites[ball]])
                room -= len(ball)
                if room <= 0 or clock.is_late():
                    return

    def learnt_rows(self) -> Matrix:
        """Return the balls after a failure that are known."""
        return Matrix.of_rows(len(self._options), list(self._learnt.values()))

    def rows(self, plan: Mask | None, clock: Clock) -> BallRows:
        """Return the known balls, or a sample around a plan if that is better."""
        if plan is not None and self._is_worth_a_sample(plan):
            intact = self._sample(plan, clock.share(schedule.SETUP_SHARE))
        else:
            all_options = np.arange(len(self._options))
            intact = BallRows(self._matrix, self._owners, all_options, True)
        if not self._learnt:
            return intact
        owners = np.append([v for _, v, _ in self._learnt], intact.owners)
        return intact._replace(matrix=intact.below(self.learnt_rows()), owners=owners)

    def _is_worth_a_sample(self, plan: Mask) -> bool:
        """Only a local search can use a sample, and the plan's sites must fit it."""
        if self._is_complete or not compiled("_annealing"):
            return False
        sites = np.flatnonzero(plan[: self._n] & self._sites)
        most = max(schedule.SAMPLE_ENTRIES / len(self._reaches) / 2, 4 * self._n)
        return all(reach.visits_from(sites) <= most for reach in self._reaches)

    def _sample(self, plan: Mask, clock: Clock) -> BallRows:
        """Return all balls, on a plan's options and a sample of the other sites."""
        n = self._n
        most = schedule.SAMPLE_ENTRIES // len(self._reaches)
        planned = np.flatnonzero(plan[:n] & self._sites)
        others = self._rng.permutation(np.flatnonzero(~plan[:n] & self._sites))
        by_site = []
        for reach, turn in clock.in_turns(self._reaches):
            of_planned = _listed(reach.reached_by_each, planned, n, INT64_MAX, NO_LIMIT)
            of_others = _listed(reach.reached_by_each, others, n, most, turn)
            by_site.append(Matrix.stacked([of_planned, of_others]))
            others = others[: of_others.height]

        sites = np.append(planned, others)
        options = np.append(sites, n + np.flatnonzero(self._options.paid[n:]))
        parts = []
        for number, reached in enumerate(by_site):
            reached = reached.only_rows(np.arange(reached.height) < len(sites))
            is_needy = self._lacks[number] > 0
            balls = reached.transposed.only_rows(is_needy)
            parts.append(self._weighted(number, np.flatnonzero(is_needy), balls, sites))
        matrix = replace(Matrix.stacked(parts), width=len(options))
        owners = np.concatenate([np.flatnonzero(lacks) for lacks in self._lacks])
        return BallRows(matrix, owners, options, has_all_options=False)

    def _add(self, number: int, nodes: IntArray, balls: Matrix) -> None:
        """Keep the intact balls of some nodes, for the reach of this number."""
        self._unlisted[number][nodes] = False
        balls = self._weighted(number, nodes, balls, np.arange(self._n, dtype=np.int32))
        balls = replace(balls, width=len(self._options))
        self._matrix = Matrix.stacked([self._matrix, balls])
        self._owners = np.append(self._owners, nodes)

    def _weighted(
        self, number: int, nodes: IntArray, balls: Matrix, sites: IntArray
    ) -> Matrix:
        """Weight the intact balls that need two sources. Columns are ``sites``."""
        reach = self._reaches[number]
        if not reach.has_weights:
            return balls
        owners = nodes.astype(np.int32).repeat(balls.sizes)
        weights = reach.weights(owners, sites[balls.members])
        light_counts = np.bincount(
            balls.entry_rows()[weights == 1], minlength=len(nodes)
        )
        needs_two = (self._lacks[number][nodes] == ENOUGH) & (light_counts > 0)
        weights[~needs_two.repeat(balls.sizes)] = 1
        least = np.where(needs_two, ENOUGH, 1).astype(np.int64)
        own_weights = None if (weights == 1).all() else weights
        return replace(balls, least=least, own_weights=own_weights)


def _ball_rows(
    reach: Reach, nodes: IntArray, is_site: Mask, parts: int, clock: Clock
) -> tuple[IntArray, Matrix]:
    """Return sorted ``nodes``, or a sample if they are too many, and their balls.

    The balls hold only sites, and may take one of so many ``parts`` of the room.
    """
    n = len(is_site)
    sites = np.flatnonzero(is_site)
    few, factor = probes(nodes)
    few_balls = [reach.ball(v) for v in few]
    expected_visits = factor * sum(map(len, few_balls))
    expected_entries = factor * sum(int(is_site[ball].sum()) for ball in few_balls)

    most = schedule.MOST_ENTRIES // parts
    if expected_entries > most:
        most = schedule.SAMPLE_ENTRIES // parts
        nodes = _hardest_first(reach, nodes, is_site, clock.share(schedule.SETUP_SHARE))
    elif 2 * reach.visits_from(sites) < expected_visits:
        by_site = _listed(reach.reached_by_each, sites, n, most, clock)
        if by_site.height == len(sites):
            sizes = np.zeros(n, np.int64)
            sizes[sites] = by_site.sizes
            by_node = Matrix.plain(n, starts_of(sizes), by_site.members).transposed
            return nodes, by_node.only_rows(np.isin(np.arange(n), nodes))
    balls = _listed(partial(reach.balls, is_site), nodes, n, most, clock)
    return nodes[: balls.height], balls


def _hardest_first(
    reach: Reach, nodes: IntArray, is_site: Mask, clock: Clock
) -> IntArray:
    """Scatter sorted nodes, but begin with those whose balls contain no others.

    Such balls raise a lower bound most. A sample of the sites shows roughly which.
    """
    n = len(is_site)
    sample = np.random.default_rng(0).permutation(np.flatnonzero(is_site))
    most = schedule.SAMPLE_ENTRIES // 2
    rough = _listed(reach.reached_by_each, sample, n, most, clock).transposed
    is_hard = narrowest_rows(rough.only_rows(np.isin(np.arange(n), nodes)), clock)
    order = np.fromiter(scattered(range(len(nodes))), np.intp)
    return nodes[order[np.argsort(~is_hard[order], kind="stable")]]


def _listed(
    lister: _Lister, centers: IntArray, n: int, most_entries: int, clock: Clock
) -> Matrix:
    """Return a row for each of the first centers, as far as room and time allow."""
    parts = [Matrix.of_rows(n, [])]
    while len(centers) and most_entries > 0 and not clock.is_late():
        part = Matrix.plain(n, *lister(centers[:_BATCH], min(most_entries, _SLICE)))
        parts.append(part)
        centers = centers[part.height :]
        most_entries -= part.entries
    return Matrix.stacked(parts)
