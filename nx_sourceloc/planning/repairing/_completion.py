"""From any choice to a plan that serves all nodes, and to the rows that it broke.

A cut that is too narrow is *charged* to the options that could widen it, each by its
weight, and those that are paid for first are bought. This is dual ascent: an option
that many cuts have charged is soon the cheapest.
"""

import numpy as np

from nx_sourceloc.cuts._integers import Floats, IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._order import scattered
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Row, RowKey
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._flows import Shortfall
from nx_sourceloc.planning.checking._reach import Reach
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.repairing._spares import Spares


class Completion:
    """Completes choices, and keeps the rows of all cuts that it meets on the way."""

    def __init__(self, checker: Checker, options: Options, outputs: IntArray) -> None:
        """``outputs`` are the most that each site can send."""
        requirements = checker.requirements
        self._requirements = requirements
        self._checker = checker
        self._options = options
        self._cut_rows = checker.cut_rows(options, outputs)
        self._rows: dict[RowKey, Row] = {}
        self._given_rows: list[Matrix] = []
        # Prices are relative to the highest cost, which itself may not fit a float.
        highest_cost = max(options.costs.max(initial=0), 1)
        self._prices = (options.costs / highest_cost).astype(float)

        # Cheaper options are preferred, and then stronger sites.
        sites = requirements.network.weakest_first[::-1]
        order = np.append(sites, np.arange(len(sites), len(options)))
        order = order[options.undecided[order]]
        self._by_preference = order[np.argsort(options.costs[order], kind="stable")]
        self._rank = np.full(len(options), len(options))
        self._rank[self._by_preference] = np.arange(len(order))

    def known_rows(self) -> Matrix:
        """Return what the paid options must add to the assumed ones."""
        learnt = Matrix.of_rows(len(self._options), list(self._rows.values()))
        return Matrix.stacked([learnt, *self._given_rows])

    def add_rows(self, rows: Matrix) -> None:
        """Keep rows that are on the paid options already."""
        self._given_rows.append(rows)

    def add_row(self, row: Row) -> None:
        rest = row.among(self._options.paid, self._options.assumed)
        if rest is not None:
            self._rows.setdefault(rest.key, rest)

    def cheapest_of(self, options: IntArray) -> int:
        """Return the most preferred of some options. One must be undecided."""
        return int(self._by_preference[self._rank[options].min()])

    def complete(self, choice: IntArray, clock: Clock, *, deadline: Clock) -> Mask:
        """Add options until all nodes are served.

        Once ``clock`` is late, it buys all that might help, and learns no more rows. At
        the ``deadline``, it raises ``OutOfTime``.
        """
        flows = self._checker.flows
        flows.choose(self.within_reach(choice, clock, deadline))
        unpaid = self._prices.copy()
        for shortfall in flows.shortfalls(deadline):
            cut_rows = self._cut_rows[shortfall.direction]
            if clock.is_late():
                deadline.stop_if_late()
                bought = self._options.without_rivals(cut_rows.helpers(shortfall))
            else:
                lesson = cut_rows.lesson(shortfall)
                for row in lesson.against_the_choice, *lesson.others:
                    self.add_row(row)
                bought = self._charge(lesson.against_the_choice, unpaid)
            for option in bought.tolist():
                flows.take(option)
        return flows.chosen.copy()

    def within_reach(self, choice: IntArray, clock: Clock, deadline: Clock) -> Mask:
        """Like ``complete``, for the distance bounds alone."""
        chosen = self._options.fixed | self._options.mask(choice)
        sources = chosen[: self._requirements.network.n]
        for reach in self._requirements.reaches:
            self._bring_within_reach(reach, sources, clock)
        for reach in self._requirements.reaches:
            self._add_backups(reach, sources, deadline)
        return chosen

    def without_spares(
        self,
        plan: Mask,
        *,
        may_go: Mask,
        worth_a_pass: Mask,
        clock: Clock,
        deadline: Clock,
    ) -> Mask:
        """Drop what is not needed, dearest first. ``Spares`` explains the arguments."""
        may_go = may_go & plan & ~self.known_rows().needed_columns(plan)
        order = self._by_preference[may_go[self._by_preference]][::-1]
        if not len(order) or clock.is_late():
            return plan
        spares = Spares(self._checker, plan, worth_a_pass, self._learn_why_kept)
        return spares.drop(order, clock, deadline)

    def _bring_within_reach(self, reach: Reach, sources: Mask, clock: Clock) -> None:
        """Add to ``sources`` the cheapest site in the ball of each missed node."""
        is_site = self._options.undecided[: len(sources)]
        missed = reach.missed_when_intact(sources)
        for v in scattered(np.flatnonzero(missed).tolist()):
            if missed[v] and clock.is_late() and (missed & is_site).any():
                sources |= missed & is_site
                missed = reach.missed_when_intact(sources)
            if missed[v]:
                site = self.cheapest_of(reach.ball(v))
                sources[site] = True
                missed[reach.reached(site)] = False

    def _add_backups(self, reach: Reach, sources: Mask, deadline: Clock) -> None:
        """Add to ``sources`` a near site for each node that a failure leaves too far.

        One pass is enough, since the loss of a source that it adds can do no harm.
        """
        missed = np.zeros(len(sources), bool)
        for failure, nodes in reach.harms(sources):
            deadline.stop_if_late()
            missed[nodes] = True
            for v in nodes.tolist():
                if missed[v]:
                    deadline.stop_if_late()
                    # A source that was added for another failure may serve here too.
                    ball = reach.ball(v, failure)
                    near = ball[sources[ball]]
                    site = near.item(0) if len(near) else self.cheapest_of(ball)
                    sources[site] = True
                    missed[reach.reached(site, failure)] = False

    def _learn_why_kept(self, shortfall: Shortfall) -> None:
        """Keep the rows of a cut. That against a whole plan is long, so it is last."""
        lesson = self._cut_rows[shortfall.direction].lesson(shortfall)
        for row in lesson.others or [lesson.against_the_choice]:
            self.add_row(row)

    def _charge(self, row: Row, unpaid: Floats) -> IntArray:
        """Return options that meet a row, and lower its members' ``unpaid``."""
        members, weights, least = row
        if least <= 0:  # An option that was bought for another cut has widened this.
            return members[:0]
        shares = (np.minimum(weights, least) / least).astype(float)
        shares = np.maximum(shares, 1e-300)  # A tiny share must not round to 0.
        rates = unpaid[members] / shares
        order = np.lexsort((self._rank[members], rates))
        count = np.searchsorted(weights[order].cumsum(), least) + 1
        bought = order[:count]
        unpaid[members] = np.maximum(unpaid[members] - rates[bought[-1]] * shares, 0)
        return members[bought]
