"""From any choice to a plan that serves all nodes, and to the rows that it broke.

A cut that is too narrow is *charged* to the options that could widen it, each by its
weight, and those that are paid for first are bought. This is dual ascent: an option
that many cuts have charged is soon the cheapest.
"""

from collections.abc import Callable

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._order import scattered
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._flows import Shortfall
from nx_sourceloc.planning.checking._reach import Reach
from nx_sourceloc.planning.checking._spares import drop_spares
from nx_sourceloc.planning.covering._ascent import Floats
from nx_sourceloc.planning.covering._matrix import Matrix


class Completion:
    """Once time is up, it buys freely and drops nothing."""

    def __init__(self, checker: Checker, options: Options) -> None:
        self._checker, self._options, n = checker, options, checker.network.n
        order = np.append(
            checker.network.weakest_first[::-1], np.arange(n, len(options))
        )
        order = order[options.free[order]]
        self._by_preference = order[np.argsort(options.costs[order], kind="stable")]
        self._rank = np.full(len(options), len(options))
        self._rank[self._by_preference] = np.arange(len(order))
        self._prices = (options.costs / max(options.costs.max(initial=0), 1)).astype(
            float
        )
        self._rows: dict[tuple[bytes, bytes, int], Row] = {}

    def known_rows(self) -> Matrix:
        """Return what the paid options must add to the given ones."""
        return Matrix.of_rows(len(self._options), list(self._rows.values()))

    def add_row(self, row: Row) -> None:
        if (own := row.among(self._options.paid, self._options.given)) is not None:
            self._rows.setdefault(own.key, own)

    def cheapest(self, options: IntArray) -> int:
        return int(self._by_preference[self._rank[options].min()])

    def complete(self, choice: IntArray, clock: Clock) -> Mask:
        """Add options until all nodes are served."""
        chosen, flows = self._options.fixed.copy(), self._checker.flows
        chosen[choice] = True
        for reach in self._checker.reaches:
            self._bring_within_reach(reach, chosen[: self._checker.network.n], clock)
        flows.choose(chosen)
        unpaid = self._prices.copy()
        for shortfall in flows.shortfalls():
            row = self._learn(shortfall)
            flows.take(row.members if clock.is_late() else self._charge(row, unpaid))
        return flows.chosen.copy()

    def without_spares(
        self,
        chosen: Mask,
        may_go: Mask,
        is_worth_a_pass: Callable[[int], bool],
        clock: Clock,
    ) -> Mask:
        """Drop what is not needed, dearest first."""
        rows = self.known_rows()
        slack = rows.transposed.column_sums(chosen.astype(np.int64)) - rows.least
        may_go = may_go & chosen
        may_go[rows.members[rows.weights > slack.repeat(rows.sizes)]] = False
        order = self._by_preference[may_go[self._by_preference]][::-1]
        if self._checker.is_shared:
            is_tried = np.fromiter(map(is_worth_a_pass, order.tolist()), bool)
            is_tried[: schedule.PASSES_FOR_SPARES] = True
            order = order[is_tried]
        if not len(order) or clock.is_late():
            return chosen
        return drop_spares(
            self._checker,
            chosen,
            order,
            is_worth_a_pass,
            clock.is_late,
            self._learn_why_kept,
        )

    def _bring_within_reach(self, reach: Reach, sources: Mask, clock: Clock) -> None:
        missed, free = reach.missed(sources), self._options.free[: len(sources)]
        for v in scattered(np.flatnonzero(missed).tolist()):
            if missed[v] and clock.is_late() and (missed & free).any():
                sources |= missed & free
                missed = reach.missed(sources)
            if missed[v]:
                sources[site := self.cheapest(reach.ball(v))] = True
                missed[reach.reached(site)] = False

    def _learn(self, shortfall: Shortfall) -> Row:
        """Keep the rows of a cut. Return what it asks of the options not yet chosen."""
        to_mend, *others = self._checker.cut_rows(shortfall.direction).rows(
            shortfall, self._options
        )
        for row in to_mend, *others:
            self.add_row(row)
        return to_mend

    def _learn_why_kept(self, shortfall: Shortfall) -> None:
        """No choice needs cutting off here, and rows for that are many and long."""
        first, *others = self._checker.cut_rows(shortfall.direction).rows(
            shortfall, self._options
        )
        for row in others or [first]:
            self.add_row(row)

    def _charge(self, row: Row, unpaid: Floats) -> IntArray:
        """Return options that meet the row, and charge it to all of its members."""
        members, weights, least = row
        if least <= 0:  # An option that was bought for another cut has widened this.
            return members[:0]
        shares = np.maximum((np.minimum(weights, least) / least).astype(float), 1e-300)
        rates = unpaid[members] / shares
        order = np.lexsort((self._rank[members], rates))
        order = order[: np.searchsorted(weights[order].cumsum(), least) + 1]
        unpaid[members] = np.maximum(unpaid[members] - rates[order[-1]] * shares, 0)
        return members[order]
