"""The question of the cheapest plan.

A plan must meet every row: those of each cut that is too narrow today, and the ball of
each node with a distance bound. A choice that does not is *completed* to a plan.
The rows that it broke are Benders feasibility cuts.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from nx_sourceloc.cuts._failures import NO_FAILURES
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import NO_LIMIT, Clock, OutOfTime
from nx_sourceloc.planning._options import Options, Plan
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._outputs import delivered_outputs, supplied_outputs
from nx_sourceloc.planning.covering._cost_model import CostModel, MixedModel
from nx_sourceloc.planning.covering._lagrange import lower_bound
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.repairing._completion import Completion
from nx_sourceloc.planning.routing._cost_moves import CostMoves
from nx_sourceloc.planning.routing._moves import Moves
from nx_sourceloc.planning.searching._balls import Balls
from nx_sourceloc.planning.searching._load_flow import load_flow
from nx_sourceloc.planning.searching._question import Question, ScoredPlan, Start
from nx_sourceloc.planning.searching._search import Search
from nx_sourceloc.planning.searching._standing import Report
from nx_sourceloc.planning.steiner._cheapest import one_size_each
from nx_sourceloc.planning.steiner._cutting import CuttingPlanes
from nx_sourceloc.planning.steiner._relaxation import Relaxation
from nx_sourceloc.theory._fewest_sources import locate_sources

CostReport: TypeAlias = Callable[[int | None, int], None]
"""Is told the cost of the best plan, or None while there is none, and the bound."""


class NoPlan(Exception):
    """Only a choice with two sizes of one lot meets the requirements."""


def cheapest_plan(
    checker: Checker,
    options: Options,
    clock: Clock,
    gap: Fraction,
    report: CostReport,
) -> Plan:
    """Search for the cheapest plan. All options together must serve all nodes."""
    if upgrades := checker.requirements.upgrades:
        options = replace(options, lots=upgrades.crossed_lots())
    question = CostQuestion(checker, options, clock.share(schedule.SETUP_SHARE))
    bound, choice = question.start_from_disjoint_sets()
    bound = max(bound, question.cost_of_all_loads(clock.share(schedule.SETUP_SHARE)))
    tree_bound, tree = question.start_from_trees(clock)
    bound = max(bound, tree_bound)
    choice = choice if tree is None else tree
    start = Start(question.everything, bound, choice)

    def report_whole(cost: int, bound: int) -> None:
        is_a_plan = cost <= options.cost(options.undecided)
        report(question.figure(cost) if is_a_plan else None, question.figure(bound))

    if options.has_rivals(start.plan.chosen):
        plan = question.plan_with_one_size_each(start, clock, report_whole)
        start = start._replace(plan=plan)
    best, bound, ending = Search(question, start, clock, report_whole, gap).run()
    return Plan(
        best.chosen, question.figure(best.objective), question.figure(bound), ending
    )


def cheaper_plan(checker: Checker, options: Options, plan: Mask, clock: Clock) -> Mask:
    """Spend a bounded effort on a valid plan's cost, and drop all that is spare."""
    question = CostQuestion(checker, options, clock)
    if not clock.is_late():
        plan = Search(question, Start(question.checked(plan)), clock).improve().chosen
    return question.tidied(plan, clock.with_overtime())


class CostQuestion(Question):
    """The objective is the cost of the undecided options."""

    def __init__(self, checker: Checker, options: Options, clock: Clock) -> None:
        requirements = checker.requirements
        self._requirements = requirements
        self._checker = checker
        self._options = options
        self._n = requirements.network.n
        self._fixed_cost = options.cost(options.fixed)
        self._balls = Balls(requirements.reaches, options, np.ones(self._n, bool))
        if self._buys_sites_for_loads:
            make_oracle = checker.oracle.for_network
            self._outputs = delivered_outputs(requirements, make_oracle, options, clock)
        else:
            self._outputs = supplied_outputs(requirements, options)
        self._completion = Completion(checker, options, self._outputs)
        self._relaxation: Relaxation | None = None
        self.everything = self.checked(~options.forbidden)

    @property
    def _buys_sites_for_loads(self) -> bool:
        has_loads = self._requirements.demands.loads is not None
        return has_loads and bool(self._options.paid[: self._n].any())

    @property
    def _has_flows_to_widen(self) -> bool:
        requirements = self._requirements
        return bool(requirements.upgrades and requirements.demands.has_demand.any())

    def figure(self, objective: int) -> int:
        return self._fixed_cost + objective

    def checked(self, plan: Mask) -> ScoredPlan:
        """Return a choice that serves all, less the sizes that others replace.

        If it still has rivals it is no plan, and counts as dearer than any plan.
        """
        upgrades = self._requirements.upgrades
        if upgrades:
            plan = upgrades.without_narrower_sizes(plan, self._options.costs)
        if self._options.has_rivals(plan):
            return ScoredPlan(plan, self._options.cost(self._options.undecided) + 1)
        return ScoredPlan(plan, self._options.cost(plan & self._options.undecided))

    def start_from_disjoint_sets(self) -> tuple[int, IntArray | None]:
        """Solve the paper's problem. Return its bound, and its sources if they meet it.

        It has no costs, failures or limits, and only the lowest demand. Its deficient
        sets are disjoint, and each needs a source that costs at least its cheapest.
        """
        requirements = self._requirements
        options = self._options
        lowest = requirements.demands.lowest
        if not (lowest and options.undecided[: self._n].any()):
            return 0, None
        oracle = self._checker.oracle.intact
        if requirements.network.limits is not None or requirements.upgrades:
            plain = replace(requirements.network, limits=None, failures=NO_FAILURES)
            oracle = oracle.for_network(plain)
        solution = locate_sources(oracle, lowest, options.fixed[: self._n])
        bound = 0
        for _, side in solution.witnesses.values():
            sites = np.asarray(side)
            self._completion.add_row(Row.plain(sites))
            bound += int(options.costs[self._completion.cheapest_of(sites)])
        sources = np.array(list(solution.witnesses), np.intp)
        sources = sources[options.undecided[sources]]
        may_be_best = options.cost(sources) <= bound and not requirements.reaches
        return bound, sources if may_be_best else None

    def start_from_trees(self, clock: Clock) -> tuple[int, IntArray | None]:
        """Solve the Steiner relaxation. Return its bound, and a tree if one is due."""
        if not self._has_flows_to_widen:
            return 0, None
        relaxation = Relaxation(self._requirements, self._options, clock)
        for rows in relaxation.rows():
            self.add_rows(rows)
        self._relaxation = relaxation
        return relaxation.bound, relaxation.choice

    def add_rows(self, rows: Matrix) -> None:
        self._completion.add_rows(rows)

    def cutting_planes(self, objective: int) -> CuttingPlanes | None:
        if not self._relaxation:
            return None
        make_oracle = self._checker.oracle.for_network
        return self._relaxation.cutting_planes(objective, make_oracle)

    def cost_of_all_loads(self, clock: Clock) -> int:
        """Return a bound from the rate at which each site delivers."""
        options = self._options
        if not self._buys_sites_for_loads:
            return 0
        all_load = int(self._requirements.demands.loads_of(IN).sum())
        of_all_nodes = Row(np.arange(self._n), self._outputs, all_load)
        row = of_all_nodes.among(options.paid, options.assumed)
        if row is None:
            return 0
        matrix = Matrix.of_rows(len(options), [row])
        return lower_bound(
            matrix, options.costs, self.everything.objective, clock
        ).value

    def plan_with_one_size_each(
        self, start: Start, clock: Clock, report: Report
    ) -> ScoredPlan:
        """Find a first plan where buying everything is none, whatever time it takes."""
        options = self._options
        everything = np.flatnonzero(self.everything.chosen)
        guess = options.mask(one_size_each(options, everything))
        if self._checker.serves_all(guess):
            return self.checked(guess)
        plan = Search(self, start, clock.without_limit(), report).first_plan()
        if plan is None:
            raise NoPlan
        return plan

    def collect_rows(self, clock: Clock) -> bool:
        return self._balls.collect(clock)

    def model(self, best: ScoredPlan, clock: Clock, *, for_a_bound: bool) -> Model:
        has_rivals = self._options.lots is not None
        may_sample = not (for_a_bound or has_rivals)
        balls = self._balls.rows(best.chosen if may_sample else None, clock)
        matrix = balls.below(self._completion.known_rows())
        if has_rivals or (balls.has_all_options and self._wants_a_flow()):
            return self._mixed_model(matrix)
        costs = self._options.costs[balls.options]
        model = CostModel(
            balls.options, costs, matrix, gives_bound=balls.has_all_options
        )
        is_usable = self._options.paid[balls.options] & (costs <= best.objective)
        return model.reduced(is_usable, clock.share(schedule.SETUP_SHARE))

    @property
    def has_routes(self) -> bool:
        may_help = self._requirements.has_bare_nodes or self._wants_a_flow()
        return self._has_flows_to_widen and may_help

    def route_moves(self) -> Moves:
        requirements = self._requirements
        make_oracle = self._checker.oracle.for_network
        within_reach = self._completion.within_reach
        return CostMoves(requirements, make_oracle, self._options, within_reach)

    def _wants_a_flow(self) -> bool:
        """Whether the loads have been short so often that rows alone will not do."""
        most_area = schedule.SHORT_AREAS_BEFORE_A_FLOW * self._n
        return self.may_use_a_flow and self._checker.short_area > most_area

    def _mixed_model(self, rows: Matrix) -> Model:
        options = self._options
        real = None
        if self._wants_a_flow():
            real = load_flow(self._requirements, options, self._outputs)
        paid = np.flatnonzero(options.paid)
        return MixedModel(
            paid,
            options.costs[paid],
            rows.only_columns(options.paid),
            real=real,
            rival_rows=options.rival_rows(paid),
        )

    def check(
        self, choice: IntArray, bound: int, clock: Clock, deadline: Clock
    ) -> ScoredPlan:
        options = self._options
        self._balls.add_missed(options.assumed | options.mask(choice), clock)
        plan, objective, _ = self.checked(
            self._completion.complete(choice, clock, deadline=deadline)
        )
        # At the bound, only options that cost nothing can be spare.
        is_cheapest = objective <= bound
        is_free = options.costs == 0
        may_go = options.undecided & (is_free | (not is_cheapest))
        plan = self._completion.without_spares(
            plan,
            may_go=may_go & ~self._balls.learnt_rows().needed_columns(plan),
            worth_a_pass=is_free,
            clock=clock,
            deadline=clock,
        )
        return self.checked(plan)

    def tidied(self, plan: Mask, deadline: Clock) -> Mask:
        """Drop all that is spare. Only a long check is broken off at the deadline."""
        options = self._options
        if (plan & options.undecided & ~options.paid).any():
            # The options that cost nothing can be too many to try one by one. So drop
            # them all, and let the completion bring back those that are needed.
            with suppress(OutOfTime):
                paid = np.flatnonzero(plan & options.paid)
                plan = self._completion.complete(paid, NO_LIMIT, deadline=deadline)
        return self._completion.without_spares(
            plan,
            may_go=options.undecided,
            worth_a_pass=options.undecided,
            clock=NO_LIMIT,
            deadline=deadline,
        )
