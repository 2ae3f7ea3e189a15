"""The most value that a budget can serve, by cut generation.

The rows known so far *claim* that a choice serves some nodes. The best claim is an
upper bound. An exact check gives the true value of a choice, and a new row for each
node that it claims and misses.

The local search learns most rows, since its rounds are quick. Once its choice passes
the check, a Lagrangian bound and HiGHS try to prove it.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_sourceloc.core._clock import Clock, Stopwatch
from nx_sourceloc.core._rows import Need, Row
from nx_sourceloc.core.checking._checker import Checker, Shortfall
from nx_sourceloc.core.checking._spares import Spares
from nx_sourceloc.core.covering._budget_bound import upper_bound
from nx_sourceloc.core.covering._budget_model import BudgetModel
from nx_sourceloc.core.covering._budget_program import most_valuable
from nx_sourceloc.core.covering._highs import Run, is_hopeless
from nx_sourceloc.core.covering._local_search import FIRST_READS, SLICE, SwapSearch
from nx_sourceloc.core.placing._sites import Sites
from nx_sourceloc.core.searching._balls import fits_in_sample
from nx_sourceloc.core.searching._completion import Completion
from nx_sourceloc.core.searching._hitting_set import HittingSet
from nx_sourceloc.core.searching._known_needs import KnownNeeds
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

_NEW_ENTRIES_PER_NODE = 16
"""One check stops learning rows at so many entries."""


class Coverage(NamedTuple):
    sources: Mask
    served: Mask
    value: int
    upper_bound: int


class CoverageSearch:
    """Values and bounds here leave out what the given sites serve by themselves."""

    def __init__(
        self,
        checker: Checker,
        sites: Sites,
        values: IntArray,
        budget: int,
        clock: Clock,
        report: Callable[[int, int], None],
    ) -> None:
        """``report`` is told the value and the bound whenever they may have changed."""
        sites = replace(sites, free=sites.free & (sites.costs <= budget))
        self._checker, self._sites, self._report = checker, sites, report
        self._all_values = values * checker.demands.exist
        is_missed = checker.missed(sites.given)
        self._served_by_given = self._served = ~is_missed
        self._base = int(self._all_values[~is_missed].sum())
        if not clock.is_late():  # Or else no search follows.
            is_missed &= ~checker.missed(~sites.forbidden)
        self._values = self._all_values * is_missed
        self._best, self._value, self._bound = sites.given, 0, int(self._values.sum())
        budget = min(budget, sites.cost(sites.paid))
        self._needs = KnownNeeds(sites, checker.reaches, self._values, budget)
        self._whole_clock = self._clock = clock
        self._check_seconds = 0.0
        self._halfway, self._has_bound = clock.share(0.5), False

    def run(self) -> Coverage:
        self._report(self._base, self._base + self._bound)
        if not self._is_over():
            alone = np.flatnonzero(self._checker.demands.alone & (self._values > 0))
            for v in alone[:, None]:
                self._needs.add(Need(Row.plain(v), v))
            self._needs.add_balls(self._clock.share(0.4))
        while not self._is_over():
            self._search()
        sources = self._without_spares()
        # All nodes with a value have been checked, and dropping spares lost none.
        counts, has_demand = self._all_values > 0, self._checker.demands.exist
        served = self._served & counts
        if (unchecked := has_demand & ~counts).any():
            served |= unchecked & ~self._checker.missed(sources, unchecked)
        return Coverage(
            sources, served, self._base + self._value, self._base + self._bound
        )

    def _search(self) -> None:
        """Take the known rows through all stages, unless new ones turn up."""
        clock, needs, local, is_valid = self._clock, self._needs, None, True
        is_sampled = (
            needs.lacks_balls
            and SwapSearch.is_available()
            and fits_in_sample(self._checker.reaches, self._best & self._sites.paid)
        )
        if is_sampled:
            model = needs.sampled_model(self._best, clock.share(0.5))
        else:
            model = needs.model(clock.share(0.3))
        if SwapSearch.is_available():
            local = self._best_swaps(model)
            is_valid = self._offer(model, local.best())
        # New rows may turn up until the end, so a bound cannot wait for the last.
        is_bound_due = self._halfway.is_late() and not self._has_bound
        if self._is_over() or not (is_valid or is_bound_due):
            return
        if is_sampled:
            model = needs.model(clock.share(0.3))
        start = None
        if model.matrix.width:
            bound = upper_bound(model, self._value, clock.share(0.3))
            self._tighten_bound(bound.value)
            self._has_bound = True
            kept = bound.may_beat
            if local and local.model is model:
                start = local.best_mask()
                kept |= start
                start = start[kept]
            model = model.only_columns(kept)
        if is_valid and not self._is_over():
            self._solve(model, start, local)

    def _best_swaps(self, model: BudgetModel) -> SwapSearch:
        """Search from scratch and from the best plan, and return the better search."""
        work = FIRST_READS * (model.matrix.entries + model.needs.entries + 100)
        starts = [self._sites.given, self._best] if self._value else [self._best]
        searches = [SwapSearch(model, start) for start in starts]
        for search in searches:
            search.run(work, self._clock.share(0.1))
        return max(searches, key=SwapSearch.value)

    def _solve(
        self, model: BudgetModel, start: Mask | None, local: SwapSearch | None
    ) -> None:
        """Run HiGHS. Under a time limit, the local search goes on beside it."""
        clock, since_offer = self._clock, Stopwatch()

        def meanwhile() -> bool:
            """Do a slice of work, and return whether the model is still of use."""
            nonlocal since_offer
            assert local
            local.run(SLICE, clock)
            if since_offer.seconds() < 0.1 + 10 * self._check_seconds:
                return True
            since_offer = Stopwatch()
            is_valid = local.value() <= self._value or self._offer(
                local.model, local.best()
            )
            return is_valid and self._value < self._bound

        if local and is_hopeless(model.matrix, clock):
            while not clock.is_late() and meanwhile():
                pass
        else:
            run = Run(clock, start, meanwhile if local and clock.is_limited else None)
            is_chosen, bound = most_valuable(model, run)
            self._tighten_bound(bound)
            if is_chosen is not None and model.value(is_chosen) > self._value:
                self._offer(model, np.flatnonzero(is_chosen))
        if local and local.value() > self._value:
            self._offer(local.model, local.best())

    def _offer(self, model: BudgetModel, columns: IntArray) -> bool:
        """Check a choice and keep it if it is best. Return whether its claim held."""
        watch, checker, sources = Stopwatch(), self._checker, self._sites.given.copy()
        sources[model.nodes[columns]] = True
        is_claimed = (self._values > 0) & ~self._needs.surely_short(sources)
        room = _NEW_ENTRIES_PER_NODE * len(sources)

        def learn(shortfall: Shortfall) -> None:
            nonlocal room
            if room > 0 and not self._clock.is_late():
                room -= sum(
                    map(
                        self._needs.add,
                        checker.needs(shortfall, sources, self._sites.free),
                    )
                )

        is_served = is_claimed & ~checker.missed(sources, is_claimed, learn)
        value, claim = int(self._values[is_served].sum()), model.value(columns)
        if value < claim:
            self._needs.add_missed_balls(sources)
        if value > self._value:
            self._best, self._value = sources, value
            self._served = self._served_by_given | is_served
            self._bound = max(self._bound, value)
        if (seconds := watch.seconds()) > self._check_seconds:
            # Stop in time for the last choice to be checked and tidied.
            self._check_seconds, self._clock = (
                seconds,
                self._whole_clock.earlier(2 * seconds),
            )
        self._report(self._base + self._value, self._base + self._bound)
        return value >= claim

    def _tighten_bound(self, bound: int) -> None:
        self._bound = max(min(self._bound, bound), self._value)
        self._report(self._base + self._value, self._base + self._bound)

    def _is_over(self) -> bool:
        return self._value >= self._bound or self._clock.is_late()

    def _without_spares(self) -> Mask:
        """Drop the new sources that the value does not depend on, dearest first."""
        sites, forever = self._sites, Clock()
        checker = self._checker.only_of(self._served & (self._all_values > 0))
        paid = np.flatnonzero(self._best & sites.paid)
        spares = Spares(checker, self._best)
        spares.drop(
            paid[np.argsort(-sites.costs[paid], kind="stable")],
            lambda _: True,
            forever.is_late,
        )
        if not (sites.given & sites.free).any():
            return spares.sources
        # Sites for free can be many, so start without any and add those that it takes.
        gifts = Sites(
            np.zeros_like(sites.costs), spares.sources & sites.free, sites.fixed
        )
        completion = Completion(checker, gifts, HittingSet(gifts, ()), forever)
        return completion.complete(np.flatnonzero(spares.sources & sites.paid), 0)[0]
