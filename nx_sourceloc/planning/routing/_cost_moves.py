"""Routes for the cheapest plan: each shortfall is repaired by its cheapest route."""

from collections.abc import Callable, Iterator
from contextlib import closing

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.checking._flows import Shortfall, Shortfalls
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._shared_flows import SharedFlows
from nx_sourceloc.planning.routing._finder import Route
from nx_sourceloc.planning.routing._layout import Layout
from nx_sourceloc.planning.routing._moves import Moves
from nx_sourceloc.planning.routing._suspects import Suspects


class CostMoves(Moves):
    """The objective is the cost."""

    def __init__(
        self,
        requirements: Requirements,
        make_oracle: OracleMaker,
        options: Options,
        within_reach: Callable[[IntArray, Clock, Clock], Mask] | None = None,
        most_cost: int | None = None,
    ) -> None:
        """``within_reach`` adds to a choice the sites that its distance bounds need.

        A choice that gets dearer than ``most_cost`` is not completed.
        """
        network = requirements.network
        nodes = np.arange(network.n)
        arcs = np.arange(len(network.tails))
        self._failures = list(network.failures.each(arcs, nodes, nodes))
        self._flows = SharedFlows(requirements, make_oracle)
        layout = Layout(requirements, options, self._flows)
        suspects = [
            Suspects(delivery, layout.finders[direction], self._failures)
            for direction, delivery in self._flows.deliveries.items()
        ]
        super().__init__(requirements, layout, suspects)
        self._within_reach = within_reach
        self._most_cost = most_cost
        self._elusive: dict[Failure, None] = {}
        """The failures that have done harm unsuspected. They are always tried."""

    def _choose(self, chosen: Mask) -> None:
        if self._within_reach:
            deadline = self._deadline
            chosen = self._within_reach(np.flatnonzero(chosen), deadline, deadline)
        self._layout.choose(chosen)

    def _complete(self, clock: Clock) -> int | None:
        if not self._repairs(self._flows.shortfalls(self._deadline)):
            return None
        # The plan is noted at once, in case the deadline comes while it is tidied.
        self._note(self._layout.cost)
        self._is_at_best = False
        self._tidy(None, clock)
        return self._review()

    def _move(self) -> None:
        layout = self._layout
        before = layout.cost
        mark = layout.mark()
        layout.give_up_somewhere(self._rng)
        shortfalls = self._flows.shortfalls_among(self._suspected(mark), self._deadline)
        is_repaired = self._repairs(shortfalls)
        if is_repaired and layout.changed_since(mark):
            self._tidy(mark, self._deadline)
        if not is_repaired or layout.cost > before:
            layout.undo(mark)

    def _review(self) -> int | None:
        def noted() -> Shortfalls:
            for shortfall in self._flows.shortfalls(self._deadline):
                if shortfall.failure:
                    self._elusive[shortfall.failure] = None
                yield shortfall

        return self._layout.cost if self._repairs(noted()) else None

    def _is_harmless(self, mark: int) -> bool:
        shortfalls = self._flows.shortfalls_among(self._suspected(mark), self._deadline)
        with closing(shortfalls):
            return next(shortfalls, None) is None

    def _suspected(self, mark: int) -> Iterator[Failure]:
        """Yield the failures to try. That begins once the intact network is served."""
        if not self._failures:
            return
        numbers = []
        for suspects, links in zip(self._suspects, self._links_near(mark), strict=True):
            numbers += suspects.on(links)
        self._rng.shuffle(numbers)
        yield from dict.fromkeys(map(self._failures.__getitem__, numbers))
        yield from self._elusive

    def _repairs(self, shortfalls: Shortfalls) -> bool:
        """Buy routes until no shortfall is left. Return False if that fails."""
        with closing(shortfalls):
            for shortfall in shortfalls:
                self._deadline.stop_if_late()
                if not self._relieves(shortfall):
                    return False
                if self._most_cost is not None and self._layout.cost > self._most_cost:
                    return False
        return True

    def _relieves(self, shortfall: Shortfall) -> bool:
        """Bring a set more flow. Return False if no route does."""
        mark = self._layout.mark()
        if route := self._route_for(shortfall):
            self._layout.buy(route)
        return self._layout.mark() > mark

    def _route_for(self, shortfall: Shortfall) -> Route | None:
        """Return a route for the node of a set that lacks most, after the failure."""
        direction, side, room, failure = shortfall
        delivery = self._flows.deliveries[direction]
        residual = delivery.residual
        with delivery.trying(failure):
            if room >= 0:
                # For the moment, the highest demand in the set is drawn like a load.
                needy = side.item(delivery.demands[side].argmax())
                residual.add_supply(needy, -delivery.demands.item(needy))
                residual.settle()
            v = side.item(residual.lacks[side].argmax())
            if not residual.lacks.item(v):
                return None
            return self._layout.finders[direction].cheapest(v, failure)
