"""A large neighborhood search on a layout, of the kind known as ruin and recreate.

A *move* gives up a few neighboring stretches, buys routes in their place, and drops
what has become spare. It is undone if the result is worse. The moves look only at the
suspects among the failures, so each batch of them ends with a look at all.
"""

import random
from abc import ABC, abstractmethod
from contextlib import suppress

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import NO_LIMIT, Clock, OutOfTime
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.routing._layout import Layout
from nx_sourceloc.planning.routing._offers import NOTHING
from nx_sourceloc.planning.routing._suspects import Suspects

_BATCH = 32
"""The moves between two looks at all failures (layouts)."""
_PATIENCE = 2
"""The search has *converged* after so many vain moves for each purchase (layouts)."""


class Moves(ABC):
    """Begin with ``start_from``. A call that runs out of time leaves ``best`` as it is.

    Attributes
    ----------
    best, objective
        The best choice so far, if any, and its objective as far as the moves can tell.
    """

    def __init__(
        self, requirements: Requirements, layout: Layout, suspects: list[Suspects]
    ) -> None:
        self._n = requirements.network.n
        self._needs_only_one_flow = not (
            requirements.network.failures or requirements.demands.highest
        )
        self._layout = layout
        self._suspects = suspects
        """One for each delivery."""
        self._rng = random.Random(0)
        self.best: Mask | None = None
        self.objective = 0
        self._vain_moves = 0
        self._is_at_best = False
        """Whether the layout is that of the best choice."""
        self._deadline = NO_LIMIT

    @property
    def has_converged(self) -> bool:
        if self.best is None:
            return True
        purchases = np.count_nonzero(self.best & self._layout.options.undecided)
        return self._vain_moves > _PATIENCE * int(purchases)

    def start_from(self, choice: IntArray, clock: Clock, deadline: Clock) -> None:
        """Complete a choice by routes, and go on from there if it is the best.

        It settles for less once ``clock`` is late, and gives up at the ``deadline``.
        """
        self._is_at_best = False
        self._deadline = deadline
        with suppress(OutOfTime):
            self._choose(self._layout.options.mask(choice))
            self._note(self._complete(clock))

    def run(self, clock: Clock, deadline: Clock) -> None:
        """Make a batch of moves from the best choice, or fewer if ``clock`` is late."""
        if self.best is None:
            return
        self._deadline = deadline
        was_at_best = self._is_at_best
        self._is_at_best = False
        with suppress(OutOfTime):
            if not was_at_best:
                self._choose(self.best)
            for _ in range(_BATCH):
                self._vain_moves += 1
                self._move()
                self._layout.forget_changes()
                if clock.is_late():
                    break
            if np.array_equal(self._layout.flows.chosen, self.best):
                self._is_at_best = True
            else:
                self._note(self._review())

    def _note(self, objective: int | None) -> None:
        if objective is None or (self.best is not None and objective > self.objective):
            return
        if self.best is None or objective < self.objective:
            self._vain_moves = 0
        self.best = self._layout.flows.chosen.copy()
        self.objective = objective
        self._is_at_best = True

    def _links_near(self, mark: int) -> list[IntArray]:
        """Return for each delivery the links that the changes since a mark affect."""
        layout = self._layout
        changes = layout.changed_since(mark)
        old = layout.nodes_of(lot for lot in changes if changes[lot] != NOTHING)
        new = layout.nodes_of(lot for lot in changes if changes[lot] == NOTHING)
        # The nodes inside a stretch have no other suspects than its ends.
        ends = {v for v in old if layout.is_needed(v) or layout.built_neighbors(v)}
        ends |= {v for v in new if len(layout.built_neighbors(v)) != 2}
        has_site = min(changes, default=self._n) < self._n
        return [x.links_between(ends, has_site=has_site) for x in self._suspects]

    def _tidy(self, mark: int | None, clock: Clock) -> None:
        """Drop or shrink what is spare, near the changes since a mark or anywhere."""
        layout = self._layout
        if self._needs_only_one_flow:
            self._shrink_to_the_flow(clock)
        lots = np.array(self._lots_near(mark), np.intp)
        if self._needs_only_one_flow:
            lots = lots[lots < self._n]
        prices = layout.offers.option_prices[layout.held[lots]]
        needed: set[int] = set()
        for lot in lots[np.argsort(-prices, kind="stable")].tolist():
            if clock.is_late():
                return
            if lot not in needed and layout.held.item(lot) != NOTHING:
                before = layout.mark()
                layout.give_up_stretch(lot)
                stretch = layout.changed_since(before)
                if not self._stays(before):
                    needed.update(stretch)
            while layout.smaller_of(lot) != NOTHING and self._shrinks(lot):
                pass

    def _shrink_to_the_flow(self, clock: Clock) -> None:
        """If one flow is all that counts, it shows which edges can shrink."""
        has_shrunk = True
        while has_shrunk:
            has_shrunk = False
            for lot in self._layout.oversized_lots():
                if clock.is_late():
                    return
                has_shrunk |= self._shrinks(lot)

    def _lots_near(self, mark: int | None) -> list[int]:
        layout = self._layout
        if mark is None:
            return list(layout.movable_lots().tolist())
        nodes = layout.nodes_of(layout.changed_since(mark))
        if not self._needs_only_one_flow:
            for suspects, links in zip(
                self._suspects, self._links_near(mark), strict=True
            ):
                nodes += suspects.nodes_on(links).tolist()
        return layout.lots_at(v for v in nodes if v < self._n)

    def _shrinks(self, lot: int) -> bool:
        """Take the next smaller size, or none, if that does no harm. Return if so."""
        mark = self._layout.mark()
        self._layout.hold(lot, self._layout.smaller_of(lot))
        return self._stays(mark)

    def _stays(self, mark: int) -> bool:
        """Undo the changes since a mark if they do harm. Return whether they stay."""
        is_harmless = self._is_harmless(mark)
        if not is_harmless:
            self._layout.undo(mark)
        return is_harmless

    def _choose(self, chosen: Mask) -> None:
        self._layout.choose(chosen)

    @abstractmethod
    def _complete(self, clock: Clock) -> int | None:
        """Add routes to the layout. Return its objective, or None if it is no plan."""

    @abstractmethod
    def _move(self) -> None:
        """Make one move, and undo it if it is worse."""

    @abstractmethod
    def _review(self) -> int | None:
        """Look at all failures. Return the objective, or None if there is no plan."""

    @abstractmethod
    def _is_harmless(self, mark: int) -> bool:
        """Whether the layout seems as good without what it has lost since a mark."""
