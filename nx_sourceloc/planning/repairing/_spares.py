"""Which options of a plan can be dropped."""

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._order import PROBES
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import NO_LIMIT, Clock, OutOfTime
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._flows import Learn
from nx_sourceloc.planning.checking._requirements import Requirements


class Spares:
    """Tries to do without options of a valid plan, one after the other.

    Often a look near an option settles that. Otherwise it takes a *pass*: a check of
    the whole plan. Only the options that are ``worth_a_pass`` are sure to get one.
    """

    def __init__(
        self, checker: Checker, plan: Mask, worth_a_pass: Mask, learn: Learn | None
    ) -> None:
        """``learn`` gets each set that keeps an option, while that is not chosen."""
        requirements = checker.requirements
        self._requirements = requirements
        self._flows = checker.flows
        self._n = requirements.network.n
        self._worth_a_pass = worth_a_pass
        self._learn = learn
        self._backups = [reach for reach in requirements.reaches if reach.failures]
        self._always_takes_a_pass = not requirements.takes_one_query
        has_passes = self._always_takes_a_pass or self._backups
        self._passes_left = schedule.PASSES_FOR_SPARES if has_passes else 0
        self._flows.choose(plan)

    def drop(
        self, order: IntArray, clock: Clock = NO_LIMIT, deadline: Clock = NO_LIMIT
    ) -> Mask:
        """Return the plan without those of the options in ``order`` that are spare.

        No try begins once ``clock`` is late, and one is broken off at ``deadline``.
        """
        if _overlap_much(self._requirements, order[order < self._n]):
            # The margins take a long search from each site. So first strike the sites
            # that the flows need anyway, which are most of them.
            order = order[[self._may_be_spare(x, clock) for x in order.tolist()]]
        margins = self._margins(order[order < self._n])
        for option in order.tolist():
            if clock.is_late():
                break
            takes_a_pass = self._always_takes_a_pass or (
                self._backups and option < self._n
            )
            if takes_a_pass and not self._may_pass(option):
                continue
            taken = self._weights_near(option, margins)
            if any((margin[nodes] < weights).any() for margin, nodes, weights in taken):
                continue
            self._flows.give_up(option)
            try:
                is_needed = self._is_missed(option, deadline)
            except OutOfTime:
                self._flows.take(option)
                break
            if is_needed:
                self._flows.take(option)
                continue
            for margin, nodes, weights in taken:
                margin[nodes] -= weights
        return self._flows.chosen.copy()

    def _margins(self, sites: IntArray) -> list[IntArray]:
        """Return the weight that each node's intact ball can lose, for each reach.

        Only ``sites`` may go, so the other sources count only until they are enough.
        """
        staying = self._flows.chosen[: self._n] & ~self._requirements.network.mask(
            sites
        )
        return [
            reach.weight_in_balls(sites) - reach.lacks(staying)
            for reach in self._requirements.reaches
        ]

    def _weights_near(
        self, option: int, margins: list[IntArray]
    ) -> list[tuple[IntArray, IntArray, IntArray]]:
        """List each reach's margins, the nodes near an option, and its weights."""
        if option >= self._n:
            return []
        taken = []
        for reach, margin in zip(self._requirements.reaches, margins, strict=True):
            nodes = reach.reached(option)
            taken.append((margin, nodes, reach.weights(nodes, np.array([option]))))
        return taken

    def _may_pass(self, option: int) -> bool:
        return self._passes_left > 0 or bool(self._worth_a_pass[option])

    def _may_be_spare(self, option: int, clock: Clock) -> bool:
        """Whether a look at the flows near an option leaves hope of dropping it."""
        if clock.is_late():
            return False
        self._flows.give_up(option)
        shortfall, is_conclusive = self._flows.look_near(option)
        if shortfall and self._learn:
            self._learn(shortfall)
        self._flows.take(option)
        return shortfall is None and (is_conclusive or self._may_pass(option))

    def _is_missed(self, option: int, deadline: Clock) -> bool:
        """Whether the plan may fail without an option that it has just given up."""
        shortfall, is_conclusive = self._flows.look_near(option)
        if not is_conclusive:
            if not self._may_pass(option):
                return True
            self._passes_left -= 1
            shortfall = self._flows.first_shortfall(deadline)
        if shortfall and self._learn:
            self._learn(shortfall)
        if shortfall or not self._backups or option >= self._n:
            return shortfall is not None
        if is_conclusive:
            self._passes_left -= 1
        deadline.stop_if_late()
        sources = self._flows.chosen[: self._n]
        return any(next(reach.harms(sources), None) for reach in self._backups)


def _overlap_much(requirements: Requirements, sites: IntArray) -> bool:
    """Whether a search from each site would visit the same nodes many times."""
    if len(sites) <= PROBES:
        return False
    most_visits = PROBES * requirements.network.n
    return any(reach.visits_from(sites) > most_visits for reach in requirements.reaches)
