"""The question of the most value that a budget can serve.

Each node *needs* some rows. The known ones *claim* that a choice serves a node if it
meets them all. A check gives the true value, and rows for the nodes claimed in vain.
"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import cycle
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock, OutOfTime
from nx_sourceloc.planning._ending import Ending, success
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Need, Row, RowKey
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._flows import Shortfall
from nx_sourceloc.planning.covering._budget_model import NeededRows, budget_model
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.searching._balls import Balls
from nx_sourceloc.planning.searching._cost_question import cheaper_plan
from nx_sourceloc.planning.searching._question import Question, ScoredPlan, Start
from nx_sourceloc.planning.searching._search import Search
from nx_sourceloc.planning.searching._standing import Report


class Coverage(NamedTuple):
    sources: Mask
    served: Mask
    value: int
    upper_bound: int
    ending: Ending


def best_coverage(
    checker: Checker,
    sites: Options,
    values: IntArray,
    budget: int,
    clock: Clock,
    gap: Fraction,
    report: Report,
) -> Coverage:
    """Search for the sources within a budget that serve the most value."""
    sites = replace(sites, undecided=sites.undecided & (sites.costs <= budget))
    has_demand = checker.requirements.demands.has_demand
    values = np.where(has_demand, values, 0)
    is_served = ~checker.missed(sites.assumed)
    is_at_stake = ~is_served
    # Only a search gains from knowing who can be served, and a late one does not start.
    if not clock.is_late():
        is_at_stake &= _served_at_best(checker, sites, clock)
    most = int(values[is_served | is_at_stake].sum())

    at_stake = np.where(is_at_stake, values, 0)
    question = CoverageQuestion(checker, sites, at_stake, budget, most)

    def report_values(objective: int, bound: int) -> None:
        report(question.figure(objective), question.figure(bound))

    nobody = np.zeros(len(values), bool)
    start = Start(ScoredPlan(sites.assumed, int(values[is_at_stake].sum()), nobody))
    best, bound, ending = Search(question, start, clock, report_values, gap).run()
    assert best.served is not None
    served = (is_served | best.served) & (values > 0)
    sources = cheaper_plan(checker.only_of(served), sites, best.chosen, clock)

    # Nodes without a value were never checked, and other sources may serve others.
    has_other_sources = (sources & ~best.chosen).any()
    is_known = served if has_other_sources else values > 0
    unchecked = has_demand & ~is_known
    if unchecked.any():
        served |= unchecked & ~checker.missed(sources, unchecked)
    value = int(values[served].sum())
    upper_bound = question.figure(bound)
    ending = success(value, upper_bound, gap) or ending
    return Coverage(sources, served, value, upper_bound, ending)


def _served_at_best(checker: Checker, sites: Options, clock: Clock) -> Mask:
    """Mark the nodes that all sites together serve, or all nodes if time runs out."""
    try:
        return ~checker.missed(~sites.forbidden, deadline=clock)
    except OutOfTime:
        return np.ones(len(sites), bool)


class CoverageQuestion(Question):
    """The objective is the value not served. The assumed sites must serve none."""

    def __init__(
        self, checker: Checker, sites: Options, values: IntArray, budget: int, most: int
    ) -> None:
        """``most`` is the value of a plan that serves all, with those served today."""
        requirements = checker.requirements
        self._requirements = requirements
        self._checker = checker
        self._sites = sites
        self._values = values
        self._most = most
        self._has_value = values > 0
        self._budget = min(budget, sites.cost(sites.paid))
        self._cut_rows = checker.cut_rows(sites)
        # A node is *excused* from its rows if a source on it is sure to serve it.
        may_be_lost = requirements.network.failures.lose_their_source(len(sites))
        self._is_excused = requirements.is_unlimited & ~may_be_lost
        self._balls = Balls(requirements.reaches, sites, self._has_value)
        self._needs: dict[RowKey, tuple[Row, IntArray]] = {}
        """Each known row, with the nodes that need it."""
        self._rng = np.random.default_rng(0)
        self._densities = cycle(0.5 ** np.arange(1, len(values).bit_length() + 1))
        must_be_sources = requirements.demands.must_be_sources & self._has_value
        for alone in np.flatnonzero(must_be_sources)[:, None]:
            self._keep(Row.plain(alone), alone)

    def figure(self, objective: int) -> int:
        return self._most - objective

    def collect_rows(self, clock: Clock) -> bool:
        return self._balls.collect(clock)

    def model(self, best: ScoredPlan, clock: Clock, *, for_a_bound: bool) -> Model:
        balls = self._balls.rows(None if for_a_bound else best.chosen, clock)
        rows, needy = self._rows_and_needy()
        model = budget_model(
            NeededRows(balls.on_its_columns(rows), needy, balls.matrix, balls.owners),
            sites=balls.options,
            costs=self._sites.costs[balls.options],
            values=self._values,
            is_excused=self._is_excused,
            budget=self._budget,
            clock=clock.share(schedule.SETUP_SHARE),
        )
        return replace(model, gives_bound=balls.has_all_options)

    def check(
        self, choice: IntArray, bound: int, clock: Clock, deadline: Clock
    ) -> ScoredPlan:
        sources = self._sites.assumed | self._sites.mask(choice)
        self._balls.add_missed(sources, clock)
        served, has_learnt = self._served(sources, clock, deadline)
        if has_learnt and not clock.is_late():
            # A few sources leave large cuts, whose rows the next choice meets with a
            # site just inside them. A check with random extra sources, fewer each time,
            # finds the small cuts sooner.
            extra = self._rng.random(len(sources)) < next(self._densities)
            with suppress(OutOfTime):
                self._served(sources | extra, clock, deadline=clock)
        return ScoredPlan(sources, int(self._values[~served].sum()), served)

    def plain_choice(self, clock: Clock) -> IntArray:
        """Return the sites that are worth most for their cost, or else strongest."""
        sites = self._sites
        order = self._requirements.network.weakest_first[::-1]
        all_value = int(self._values.sum())
        if not all_value:
            return order[:0]
        order = order[sites.paid[order]]
        worth = (self._values[order] / all_value).astype(float)
        shares = np.maximum((sites.costs[order] / self._budget).astype(float), 1e-100)
        order = order[np.argsort(-(worth + 1e-9) / shares, kind="stable")]
        return order[sites.costs[order].cumsum() <= self._budget]

    def _served(
        self, sources: Mask, clock: Clock, deadline: Clock
    ) -> tuple[Mask, bool]:
        """Mark the nodes with a value that are served. Also say if rows were new."""
        rows, needy = self._rows_and_needy()
        lacks_a_row = needy.column_sums(rows.open_rows(sources)) > 0
        serves_itself = sources & self._is_excused
        is_claimed = self._has_value & (serves_itself | ~lacks_a_row)
        most_entries = schedule.NEW_ENTRIES_PER_NODE * len(sources)
        entries = 0

        def learn(shortfall: Shortfall) -> None:
            nonlocal entries
            if entries < most_entries and not clock.is_late():
                needs = self._cut_rows[shortfall.direction].needs(shortfall)
                entries += sum(map(self._add, needs))

        missed = self._checker.missed(sources, is_claimed, learn, deadline)
        return is_claimed & ~missed, entries > 0

    def _add(self, need: Need) -> int:
        """Keep a need as one row for all its nodes. Return its number of entries."""
        needy = need.row.members[need.places]
        is_excused = self._is_excused[needy]
        members, weights, least = need.row_for(~is_excused)
        # An excused node must stay a member, even if it can send nothing to others.
        places = need.places[is_excused]
        weights[places] = np.maximum(weights[places], 1)
        return self._keep(Row(members, weights, least), needy)

    def _keep(self, whole_row: Row, needy: IntArray) -> int:
        """Keep what a row asks of the paid sites. Return how many entries are new."""
        row = whole_row.among(self._sites.paid, self._sites.assumed)
        needy = needy[self._has_value[needy]]
        if row is None or not len(needy):
            return 0
        if row.key in self._needs:
            _, known = self._needs[row.key]
            needy = np.union1d(known, needy)
            if len(needy) == len(known):
                return 0
        self._needs[row.key] = row, needy
        return len(row.members) + len(needy)

    def _rows_and_needy(self) -> tuple[Matrix, Matrix]:
        """Return the known rows of the flows, and for each the nodes that need it."""
        n = len(self._values)
        needs = self._needs.values()
        rows = Matrix.of_rows(n, [row for row, _ in needs])
        return rows, Matrix.of_rows(n, [Row.plain(needy) for _, needy in needs])
