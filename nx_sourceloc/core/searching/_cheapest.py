"""The cheapest source set, by cut generation.

A source set must meet every *row*: each deficient set, and the ball of each node with a
distance bound. Meeting the rows known so far gives a lower bound. *Completing* that
choice to a source set gives an upper bound, and new rows for the next round.

Each round shrinks the known rows by dominance. Flows leave so little that HiGHS settles
it at once. What distances leave goes through a local search and a Lagrangian bound
first, and HiGHS gets the best plan and the columns that could still beat it.
"""

import math
from collections.abc import Callable

import numpy as np

from nx_sourceloc.core._clock import Clock, Stopwatch
from nx_sourceloc.core._rows import Row
from nx_sourceloc.core.checking._checker import Checker
from nx_sourceloc.core.covering._highs import Run, is_hopeless
from nx_sourceloc.core.covering._lagrange import lower_bound
from nx_sourceloc.core.covering._local_search import FIRST_READS, SLICE, LocalSearch
from nx_sourceloc.core.covering._program import Program
from nx_sourceloc.core.covering._reduction import Model
from nx_sourceloc.core.covering._stages import cheapest
from nx_sourceloc.core.placing._fewest_sources import locate_sources
from nx_sourceloc.core.placing._sites import Plan, Sites
from nx_sourceloc.core.searching._balls import fits_in_sample, sources_needed
from nx_sourceloc.core.searching._completion import Completion
from nx_sourceloc.core.searching._hitting_set import HittingSet
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

_FEW_ROWS = 50
"""So many go straight to HiGHS."""
_MANY_SOURCES = 1000
"""Completion takes too long to add more than so many."""


class CostSearch:
    """The free and fixed sites together must serve all nodes.

    Costs and bounds here leave out the fixed sites.
    """

    def __init__(
        self,
        checker: Checker,
        sites: Sites,
        clock: Clock,
        report: Callable[[Plan], None],
    ) -> None:
        """``report`` is told of the best plan whenever that may have changed."""
        self._checker, self._sites, self._report = checker, sites, report
        self._rows = HittingSet(sites, checker.reaches)
        self._completion = Completion(checker, sites, self._rows, clock)
        self._best, self._cost = ~sites.forbidden, sites.cost(sites.free)
        self._has_plan = self._has_bound = False
        self._bound, self._whole_clock = 0, clock
        self._clock, self._check_seconds = clock.earlier(math.inf), 0.0
        self._last_choice = np.zeros(checker.network.n, bool)

    def run(self) -> Plan:
        """Go on until the plan is optimal or time is up."""
        start, self._bound = self._first_choice()
        if not self._is_greedy_quicker(start):
            self._ensure_plan(start)
        if not self._is_over():
            self._rows.add_balls(self._clock.share(0.4))
        if self._rows.lacks_balls:  # A sample of the sites must include a plan.
            self._ensure_plan(start)
        while not self._is_over():
            model = self._rows.model(self._cost, self._clock.share(0.3))
            self._raise_bound(model.forced_cost)
            if model.matrix.height <= _FEW_ROWS:
                self._solve(model, None, None)
            else:
                self._search(model)
        self._ensure_plan(start)
        return self._plan()

    def _first_choice(self) -> tuple[IntArray, int]:
        """Start from the problem without costs, whose disjoint sets give a bound."""
        sites, checker = self._sites, self._checker
        if not checker.network.is_plain:
            return np.empty(0, np.intp), 0
        solution = locate_sources(checker.oracle, checker.demands.lowest, sites.fixed)
        least = 0
        for _, side in solution.witnesses.values():
            self._rows.add(Row.plain(nodes := np.asarray(side)))
            least += int(sites.costs[self._completion.cheapest(nodes)])
        # Its sources are a good start only where they cost no more than the bound.
        chosen = np.array([v for v in solution.witnesses if sites.free[v]], np.intp)
        return chosen if sites.cost(chosen) <= least else chosen[:0], least

    def _is_greedy_quicker(self, start: IntArray) -> bool:
        """Whether a time limit is better spent on the local search's first choice.

        Completion adds sources one by one in Python, and a third more of them.
        """
        if not (self._clock.is_limited and LocalSearch.is_available()):
            return False
        sources = self._sites.fixed | self._checker.network.mask(start)
        return any(
            sources_needed(reach, sources) > _MANY_SOURCES
            for reach in self._checker.reaches
        )

    def _ensure_plan(self, start: IntArray) -> None:
        """Until there is a plan, all sites together stand in for the best."""
        if not self._has_plan:
            watch = Stopwatch()
            self._keep(self._completion.complete(start, self._bound)[0])
            self._keep_time_for(watch.seconds())

    def _search(self, model: Model) -> None:
        """Take a large model through all stages, unless new rows turn up."""
        clock, local, is_valid = self._clock, None, True
        if LocalSearch.is_available():
            own = model
            if self._rows.lacks_balls and fits_in_sample(
                self._checker.reaches, self._best & self._sites.paid
            ):
                own = self._rows.sampled_model(self._best, clock.share(0.3))
            local = LocalSearch(own, self._last_choice)
            local.run(FIRST_READS * own.matrix.entries, clock.share(0.1))
            is_valid = self._offer(own.choice(local.best()))
        if self._is_over() or (self._has_bound and not is_valid):
            return
        known_cost = min(self._cost, local.cost()) if local else self._cost
        known_cost -= model.forced_cost
        bound = lower_bound(model.matrix, model.costs, known_cost, clock.share(0.3))
        self._raise_bound(model.forced_cost + bound.value)
        self._has_bound = True
        if self._is_over() or not is_valid:
            return
        start = None
        if local and local.model is model:
            start = local.best_mask()
            kept = start | bound.may_beat(known_cost)
            model, start = model.only_columns(kept), start[kept]
        self._solve(model, start, local)

    def _solve(
        self, model: Model, start: Mask | None, local: LocalSearch | None
    ) -> None:
        """Run HiGHS. Under a time limit, the local search goes on beside it."""
        if not model.matrix.height:
            self._offer(model.forced)
            return
        since_offer, offered = Stopwatch(), local.cost() if local else 0

        def meanwhile() -> bool:
            """Do a slice of work, and return whether the model is still of use."""
            nonlocal since_offer, offered
            assert local
            local.run(SLICE, self._clock)
            cost, is_due = (
                local.cost(),
                since_offer.seconds() > 0.3 + 10 * self._check_seconds,
            )
            if cost < offered and (is_due or cost <= self._bound):
                since_offer, offered = Stopwatch(), cost
                return (
                    self._offer(local.model.choice(local.best()))
                    and not self._is_over()
                )
            return True

        if local and is_hopeless(model.matrix, self._clock):
            while not self._clock.is_late() and meanwhile():
                pass
        else:
            run = Run(
                self._clock,
                start,
                meanwhile if local and self._clock.is_limited else None,
            )
            is_chosen, bound = cheapest(model.costs, Program(model.matrix), run)
            self._raise_bound(model.forced_cost + bound)
            if is_chosen is not None and not self._is_proven():
                self._offer(model.choice(is_chosen))
        if local and local.cost() < min(offered, self._cost) and not self._is_proven():
            self._offer(local.model.choice(local.best()))

    def _offer(self, chosen: IntArray) -> bool:
        """Complete a choice and keep it if it is best. Return whether it was valid."""
        watch = Stopwatch()
        sources, is_valid = self._completion.complete(chosen, self._bound)
        if (is_valid or not self._has_plan) and not self._clock.is_late():
            self._keep_time_for(1.5 * watch.seconds())
        self._last_choice = sources
        self._keep(sources)
        return is_valid

    def _keep(self, sources: Mask) -> None:
        cost = self._sites.cost(sources & self._sites.free)
        if cost < self._cost or not self._has_plan:
            self._best, self._cost, self._has_plan = sources, cost, True
        self._report(self._plan())

    def _keep_time_for(self, seconds: float) -> None:
        """The search must stop in time for its last choice to be completed."""
        self._check_seconds, self._clock = seconds, self._whole_clock.earlier(seconds)

    def _raise_bound(self, bound: int) -> None:
        if bound > self._bound:
            self._bound = bound
            self._report(self._plan())

    def _is_proven(self) -> bool:
        return self._cost <= self._bound

    def _is_over(self) -> bool:
        return self._is_proven() or self._clock.is_late()

    def _plan(self) -> Plan:
        fixed = self._sites.cost(self._sites.fixed)
        return Plan(
            self._best, fixed + self._cost, fixed + min(self._bound, self._cost)
        )
