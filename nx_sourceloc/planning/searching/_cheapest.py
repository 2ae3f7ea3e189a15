"""The question of the cheapest plan.

A plan must meet every row: those of each cut that is too narrow today, and the ball of
each node with a distance bound. A choice that does not is *completed* to a plan.
"""

from collections.abc import Callable

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._options import Options, Plan
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._gains import lower_to_deliveries
from nx_sourceloc.planning.checking._shared_flows import SharedFlows
from nx_sourceloc.planning.covering._cost_model import CostModel, MixedModel
from nx_sourceloc.planning.covering._lagrange import lower_bound
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.searching._balls import BallRows, Balls
from nx_sourceloc.planning.searching._completion import Completion
from nx_sourceloc.planning.searching._load_flow import load_flow
from nx_sourceloc.planning.searching._question import Checked, Question
from nx_sourceloc.planning.searching._search import Search
from nx_sourceloc.theory._fewest_sources import locate_sources


def cheapest_plan(
    checker: Checker, options: Options, clock: Clock, report: Callable[[int, int], None]
) -> Plan:
    """The free and fixed options together must serve all nodes."""
    question, fixed = Cheapest(checker, options), options.cost(options.fixed)
    question.begin_with_disjoint_sets()
    question.begin_with_all_loads(clock.share(schedule.SETUP_SHARE))
    search = Search(
        question, clock, lambda cost, bound: report(fixed + cost, fixed + bound)
    )
    (chosen, cost, _), bound = search.run()
    return Plan(chosen, fixed + cost, fixed + bound)


def cheaper_plan(checker: Checker, options: Options, plan: Mask, clock: Clock) -> Mask:
    """Spend a bounded effort on a valid plan's cost, and drop all that is spare."""
    question = Cheapest(checker, options)
    question.trivial = Checked(plan, options.cost(plan & options.free))
    if not clock.is_late():
        plan = Search(question, clock).improve().chosen
    return question.tidied(plan)


class Cheapest(Question):
    """The loss is the cost of the free options."""

    def __init__(self, checker: Checker, options: Options) -> None:
        self._checker, self._options = checker, options
        self._completion = Completion(checker, options)
        self.balls = Balls(checker.reaches, options, np.ones(checker.network.n, bool))
        self.trivial = Checked(~options.forbidden, options.cost(options.free))

    def begin_with_disjoint_sets(self) -> None:
        """Solve an easier problem, whose proof holds here too.

        It has no costs, failures or limits, and only the lowest demand.
        """
        checker, options, n = self._checker, self._options, self._checker.network.n
        if not (checker.demands.lowest and options.free[:n].any()):
            return
        oracle = checker.plain_oracle()
        solution = locate_sources(oracle, checker.demands.lowest, options.fixed[:n])
        for _, side in solution.witnesses.values():
            self._completion.add_row(Row.plain(nodes := np.asarray(side)))
            self.first_bound += int(options.costs[self._completion.cheapest(nodes)])
        sources = np.array([v for v in solution.witnesses if options.free[v]], np.intp)
        if options.cost(sources) <= self.first_bound and not checker.reaches:
            self.first_choice = sources

    def begin_with_all_loads(self, clock: Clock) -> None:
        """Find out what each site can deliver, and what all loads cost at that rate."""
        checker, options, n = self._checker, self._options, self._checker.network.n
        if checker.demands.loads is None or not options.paid[:n].any():
            return
        gains, sites = checker.cut_rows(IN).gains, np.flatnonzero(options.free[:n])
        lower_to_deliveries(gains, checker.requirements, checker.oracle, sites, clock)
        row = Row(np.arange(n), gains, int(checker.demands.loads.sum()))
        if (own := row.among(options.paid, options.given)) is not None:
            matrix, costs = Matrix.of_rows(len(options), [own]), options.costs
            bound = lower_bound(matrix, costs, self.trivial.loss, clock)
            self.first_bound = max(self.first_bound, bound.value)

    def model(self, balls: BallRows, known_loss: int, clock: Clock) -> Model:
        rows, options = self._completion.known_rows(), balls.options
        if balls.has_all_options and self._have_cuts_stalled():
            return self._with_a_flow(Matrix.stacked([rows, balls.matrix]))
        if not balls.has_all_options:
            rows = rows.at_columns(options)
        costs = self._options.costs[options]
        model = CostModel(
            Matrix.stacked([rows, balls.matrix]), options, costs, options[:0], 0
        )
        return model.reduced(self._options.paid[options] & (costs <= known_loss), clock)

    def _have_cuts_stalled(self) -> bool:
        most = schedule.SHORT_AREAS_BEFORE_A_FLOW * self._checker.network.n
        flows = self._checker.flows
        return isinstance(flows, SharedFlows) and flows.short_area > most

    def _with_a_flow(self, rows: Matrix) -> Model:
        checker, options = self._checker, self._options
        real = load_flow(checker.requirements, options, checker.cut_rows(IN).gains)
        matrix, paid = rows.only_columns(options.paid), np.flatnonzero(options.paid)
        return MixedModel(matrix, paid, options.costs[paid], paid[:0], 0, real)

    def check(self, choice: IntArray, bound: int, clock: Clock) -> Checked:
        options, completion = self._options, self._completion
        self.balls.add_missed(options.given | options.mask(choice))
        chosen = completion.complete(choice, clock)
        # At the bound, only options that cost nothing can be spare.
        is_cheapest = options.cost(chosen & options.free) <= bound
        may_go = options.given if is_cheapest else options.free
        chosen = completion.without_spares(chosen, may_go, options.given.item, clock)
        return Checked(chosen, options.cost(chosen & options.free))

    def plain_choice(self) -> IntArray:
        return np.empty(0, np.intp)

    def tidied(self, plan: Mask) -> Mask:
        """Drop all that is spare, however long that takes."""
        options, completion, forever = self._options, self._completion, Clock()
        if (plan & options.free & options.given).any():
            # Those that cost nothing can be many, so add only what it takes.
            plan = completion.complete(np.flatnonzero(plan & options.paid), forever)
        return completion.without_spares(plan, options.free, lambda _: True, forever)
