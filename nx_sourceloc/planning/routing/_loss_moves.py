"""Routes for the least loss: the budget goes to those that save most for their price.

The route with the best guess is bought, and stays if the flows confirm a gain.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nx_sourceloc.cuts._failures import Failure, Failures
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.checking._losses import Losses
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.routing._cost_moves import CostMoves
from nx_sourceloc.planning.routing._layout import Layout
from nx_sourceloc.planning.routing._moves import Moves
from nx_sourceloc.planning.routing._proposer import Proposer
from nx_sourceloc.planning.routing._suspects import Suspects

# These affect only how good the plans get (layouts).
_TRIES = 3
"""The budget counts as spent once so many of a step's best routes save nothing."""
_REACH_OF_THE_BUDGET = 2
"""A plan that loses nothing is tried if the first costs at most so many budgets."""


class LossMoves(Moves):
    """The objective is the loss."""

    def __init__(
        self,
        requirements: Requirements,
        make_oracle: OracleMaker,
        options: Options,
        budget: int,
        failures: Sequence[Failure | None],
        likelihoods: IntArray,
        values: IntArray,
    ) -> None:
        """``failures`` and ``likelihoods`` go by scenario, and ``values`` by node."""
        self._failures = [
            failure if likelihood else None
            for failure, likelihood in zip(failures, likelihoods, strict=True)
        ]
        listed = Failures(listed=tuple(filter(None, self._failures)))
        network = replace(requirements.network, failures=listed)
        requirements = replace(requirements, network=network)
        self._losses = Losses(requirements, make_oracle, self._failures, values)
        self._delivery = self._losses.flows.deliveries[IN]
        layout = Layout(requirements, options, self._losses.flows)
        suspects = Suspects(self._delivery, layout.finders[IN], self._failures)
        super().__init__(requirements, layout, [suspects])
        self._budget = budget
        self._likelihoods = likelihoods
        self._lost = np.zeros_like(likelihoods)
        """What the intact network loses, and then what each failure adds to that."""
        self._for_no_loss = CostMoves(
            requirements, make_oracle, options, most_cost=_REACH_OF_THE_BUDGET * budget
        )

        self._missing = 0
        """The load that the intact network lacked at the last update."""
        self._proposer = Proposer(
            requirements, layout, suspects, self._failures, likelihoods, values
        )

    @property
    def has_converged(self) -> bool:
        return super().has_converged and self._for_no_loss.has_converged

    def start_from(self, choice: IntArray, clock: Clock, deadline: Clock) -> None:
        # Where the first complete plan was out of reach, no other is tried.
        if self.best is None or self._for_no_loss.best is not None:
            self._for_no_loss.start_from(choice, clock.share(1 / 2), clock.share(1 / 2))
        super().start_from(choice, clock, deadline)

    def run(self, clock: Clock, deadline: Clock) -> None:
        """Near the cost of serving all, a cheaper complete plan can end all loss."""
        complete = self._for_no_loss
        complete.run(clock, deadline)
        if complete.best is not None and complete.objective <= self._budget:
            super().start_from(np.flatnonzero(complete.best), clock, deadline)
        super().run(clock, deadline)

    def _choose(self, chosen: Mask) -> None:
        self._layout.choose(chosen)
        self._review()

    def _complete(self, clock: Clock) -> int | None:
        self._spend(None, clock)
        return self._review() if self._layout.cost <= self._budget else None

    def _move(self) -> None:
        layout = self._layout
        before = self._loss(), layout.cost
        lost_before = self._lost.copy()
        mark = layout.mark()
        layout.give_up_somewhere(self._rng)
        self._update(self._suspected(mark))
        self._spend(mark, self._deadline)
        if (self._loss(), layout.cost) > before:
            layout.undo(mark)
            self._lost = lost_before

    def _review(self) -> int:
        nothing = np.zeros_like(self._lost)
        chosen = self._layout.flows.chosen.copy()
        most = nothing + self._losses.most
        self._lost = self._losses.by_scenario(chosen, nothing, most, self._deadline)
        self._lost[1:] -= self._lost[0]
        self._missing = self._delivery.residual.missing
        return self._loss()

    def _is_harmless(self, mark: int) -> bool:
        before = self._loss()
        is_flow_intact = self._delivery.residual.missing <= self._missing
        if self._needs_only_one_flow and is_flow_intact:
            return True
        lost_before = self._lost.copy()
        self._update(self._suspected(mark), most=before)
        if self._loss() <= before:
            return True
        self._lost = lost_before
        return False

    def _loss(self) -> int:
        of_failures = (self._likelihoods[1:] * self._lost[1:]).sum()
        return int(self._likelihoods.sum() * self._lost[0] + of_failures)

    def _suspected(self, mark: int) -> list[int]:
        if self._needs_only_one_flow:
            return []
        self._delivery.settle()
        [suspects] = self._suspects
        scenarios = suspects.on(*self._links_near(mark))
        self._rng.shuffle(scenarios)
        return scenarios

    def _update(self, scenarios: list[int], most: int | None = None) -> None:
        """Judge the intact network and some failures anew. Stop beyond ``most``."""
        self._delivery.settle()
        self._missing = self._delivery.residual.missing
        intact = self._lost[0] = self._losses.lost(None, self._deadline)
        for scenario in scenarios:
            self._deadline.stop_if_late()
            before = self._lost[scenario]
            lost = self._losses.lost(self._failures[scenario], self._deadline)
            self._lost[scenario] = max(lost - intact, 0)
            has_risen = self._lost[scenario] > before
            if most is not None and has_risen and self._loss() > most:
                return

    def _spend(self, mark: int | None, clock: Clock) -> None:
        """Buy routes, and then spend what tidying near them saves."""
        layout = self._layout
        while not clock.is_late() and self._buys_a_route():
            pass
        if mark is not None and not layout.changed_since(mark):
            return
        cost = layout.cost
        self._tidy(mark, clock)
        while layout.cost < cost and not clock.is_late() and self._buys_a_route():
            pass

    def _buys_a_route(self) -> bool:
        layout = self._layout
        [suspects] = self._suspects
        before = self._loss()
        left = self._budget - layout.cost
        proposals = self._proposer.best_first(self._lost, left) if before else []
        for route, bypassed in proposals[:_TRIES]:
            lost_before = self._lost.copy()
            mark = layout.mark()
            layout.buy(route)
            if layout.cost <= self._budget:
                helped = [x for x in suspects.on(bypassed) if self._lost[x]]
                self._update(helped)
                if self._loss() < before:
                    return True
            layout.undo(mark)
            self._lost = lost_before
        return False
