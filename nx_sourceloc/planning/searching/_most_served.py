"""The question of the most value that a budget can serve.

Each node *needs* some rows. The known ones *claim* that a choice serves a node if it
meets them all. A check gives the true value, and rows for the nodes claimed in vain.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import cycle
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Need, Row
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._cut_rows import excused_nodes
from nx_sourceloc.planning.checking._flows import Shortfall
from nx_sourceloc.planning.covering._budget_model import budget_model
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.searching._balls import BallRows, Balls
from nx_sourceloc.planning.searching._cheapest import cheaper_plan
from nx_sourceloc.planning.searching._question import Checked, Question
from nx_sourceloc.planning.searching._search import Search


class Coverage(NamedTuple):
    sources: Mask
    served: Mask
    value: int
    upper_bound: int


def best_coverage(
    checker: Checker,
    sites: Options,
    values: IntArray,
    budget: int,
    clock: Clock,
    report: Callable[[int, int], None],
) -> Coverage:
    sites = replace(sites, free=sites.free & (sites.costs <= budget))
    has_demand, values = checker.demands.exist, values * checker.demands.exist
    is_served = ~checker.missed(sites.given)
    is_open = ~is_served
    if not clock.is_late():  # Or else no search follows.
        is_open &= ~checker.missed(~sites.forbidden)
    most = int(values[is_served | is_open].sum())
    question = MostServed(checker, sites, values * is_open, budget)
    search = Search(
        question, clock, lambda loss, bound: report(most - loss, most - bound)
    )
    (best, _, more), bound = search.run()

    assert more is not None
    served = (is_served | more) & (values > 0)
    sources = cheaper_plan(checker.only_of(served), sites, best, clock)
    is_known = served if (sources & ~best).any() else values > 0
    if (unchecked := has_demand & ~is_known).any():
        served |= unchecked & ~checker.missed(sources, unchecked)
    return Coverage(sources, served, int(values[served].sum()), most - bound)


class MostServed(Question):
    """The loss is the value of the nodes not served. The given sites serve none."""

    def __init__(
        self, checker: Checker, sites: Options, values: IntArray, budget: int
    ) -> None:
        self._checker, self._sites, self._values = checker, sites, values
        self._counts, self._budget = values > 0, min(budget, sites.cost(sites.paid))
        self._is_excused = excused_nodes(checker.requirements)
        self.balls = Balls(checker.reaches, sites, self._counts)
        self.trivial = Checked(
            sites.given, int(values.sum()), np.zeros(len(values), bool)
        )
        self._needs: dict[tuple[bytes, bytes, int], Need] = {}
        self._rng = np.random.default_rng(0)
        self._scales = cycle(range(1, len(values).bit_length() + 1))
        for v in np.flatnonzero(checker.demands.alone & self._counts)[:, None]:
            self._add(Need(Row.plain(v), v))

    def model(self, balls: BallRows, known_loss: int, clock: Clock) -> Model:
        rows, needers = self._rows_and_needers()
        if not balls.has_all_options:
            rows = rows.at_columns(balls.options)
        return budget_model(
            (rows, needers),
            (balls.matrix, balls.owners),
            balls.options,
            self._sites.costs[balls.options],
            self._values,
            self._is_excused,
            self._budget,
            clock,
        )

    def check(self, choice: IntArray, bound: int, clock: Clock) -> Checked:
        sources = self._sites.given | self._sites.mask(choice)
        self.balls.add_missed(sources)
        served, has_learnt = self._served(sources, clock)
        if has_learnt and not clock.is_late():
            # A few sources leave large cuts, and the next choice slips just inside
            # them. Extra sources, from dense to sparse, bring out the small ones.
            extra = self._rng.random(len(sources)) < 0.5 ** next(self._scales)
            self._served(sources | extra, clock)
        return Checked(sources, int(self._values[~served].sum()), served)

    def plain_choice(self) -> IntArray:
        """Return the sites that are worth most for their cost, or else strongest."""
        sites, order = self._sites, self._checker.network.weakest_first[::-1]
        if not self.trivial.loss:
            return order[:0]
        order = order[sites.paid[order]]
        worth = (self._values[order] / self.trivial.loss).astype(float)
        shares = np.maximum((sites.costs[order] / self._budget).astype(float), 1e-100)
        order = order[np.argsort(-(worth + 1e-9) / shares, kind="stable")]
        return order[sites.costs[order].cumsum() <= self._budget]

    def _served(self, sources: Mask, clock: Clock) -> tuple[Mask, bool]:
        """Mark the nodes with a value that are served. Also say if rows were new."""
        rows, needers = self._rows_and_needers()
        is_short = needers.column_sums(rows.open_rows(sources).astype(np.int64)) > 0
        is_claimed = self._counts & (sources & self._is_excused | ~is_short)
        room = full_room = schedule.NEW_ENTRIES_PER_NODE * len(sources)

        def learn(shortfall: Shortfall) -> None:
            nonlocal room
            if room > 0 and not clock.is_late():
                rows = self._checker.cut_rows(shortfall.direction)
                room -= sum(map(self._add, rows.needs(shortfall, self._sites)))

        missed = self._checker.missed(sources, is_claimed, learn)
        return is_claimed & ~missed, room < full_room

    def _add(self, need: Need) -> int:
        """Return how many entries that has added."""
        members, weights, least = need.row
        # A needy node must stay a member, even if it can supply nothing.
        row = Row(members, np.maximum(weights, 1), least)
        own = row.among(self._sites.paid, self._sites.given)
        if own is None or not len(needy := need.needy[self._counts[need.needy]]):
            return 0
        if known := self._needs.get(own.key):
            needy = np.union1d(known.needy, needy)
            if len(needy) == len(known.needy):
                return 0
        self._needs[own.key] = Need(own, needy)
        return len(own.members) + len(needy)

    def _rows_and_needers(self) -> tuple[Matrix, Matrix]:
        n, needs = len(self._values), self._needs.values()
        return (
            Matrix.of_rows(n, [need.row for need in needs]),
            Matrix.of_rows(n, [Row.plain(need.needy) for need in needs]),
        )
