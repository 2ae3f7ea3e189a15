"""Which sources of a plan can be dropped."""

from collections.abc import Callable, Iterator

import numpy as np

from nx_sourceloc.core.checking._checker import Checker, Shortfall
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask


class Spares:
    """A plan that serves all nodes, and goes on doing so as sources are dropped.

    It keeps the oracle's sources equal to its own.
    """

    def __init__(self, checker: Checker, sources: Mask) -> None:
        self._checker, self.sources = checker, sources.copy()
        # Counts, not lists: lists could grow with the square of the nodes.
        self._counts = [(reach, reach.counts(sources)) for reach in checker.reaches]
        checker.oracle.set_sources(sources)

    def drop(
        self,
        order: IntArray,
        is_worth_a_pass: Callable[[int], bool],
        is_late: Callable[[], bool],
        learn: Callable[[Shortfall, Mask], object] | None = None,
    ) -> None:
        """Try the sources in order. ``learn`` gets each set that keeps one."""
        for r in order.tolist():
            if is_late():
                return
            if any(map(len, self.reached_only_by(r))):
                continue
            self.swap(r, None)
            found = self.flow_left_short(r, is_worth_a_pass(r))
            if isinstance(found, Shortfall) and learn:
                learn(found, self.sources)
            if found:
                self.swap(None, r)
                continue
            for reach, counts in self._counts:
                counts[reach.reached(r)] -= 1

    def reached_only_by(self, r: int) -> Iterator[IntArray]:
        """Yield, for each reach, the nodes that have no other source within it."""
        for reach, counts in self._counts:
            yield (nodes := reach.reached(r))[counts[nodes] == 1]

    def swap(self, old: int | None, new: int | None) -> None:
        """Change the sources for the flows alone."""
        if old is not None:
            self.sources[old] = False
            self._checker.oracle.drop_sources([old])
        if new is not None:
            self.sources[new] = True
            self._checker.oracle.add_sources([new])

    def flow_left_short(self, r: int, may_pass: bool = True) -> Shortfall | bool:
        """Look for a shortfall, given that there would be none with ``r`` a source.

        Every such set contains r, so one query at r settles even demands, and most
        others. The rest take a pass over all nodes, or else give True for
        "perhaps".
        """
        checker, is_in_doubt = self._checker, False
        for direction, highest in checker.demands.highest:
            if cut := checker.oracle.min_cut(r, highest, direction):
                side = np.asarray(cut[1])
                needs = checker.demands.by_direction[direction]
                if checker.demands.is_even or needs[side].max() > cut[0]:
                    return Shortfall(direction, cut[0], side)
                is_in_doubt = True
        if not (is_in_doubt and may_pass):
            return is_in_doubt
        found = checker.shortfall(self.sources)
        checker.oracle.set_sources(self.sources)
        return found or False
