"""Which sources of a plan can be dropped."""

from collections.abc import Callable

import numpy as np

from nx_sourceloc.core._order import PROBES
from nx_sourceloc.core.checking._checker import Checker, Shortfall
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask


class Spares:
    """A plan that serves all nodes, and goes on doing so as sources are dropped.

    It keeps the oracle's sources equal to its own.
    """

    def __init__(self, checker: Checker, sources: Mask) -> None:
        self._checker, self.sources = checker, sources.copy()
        checker.oracle.set_sources(sources)

    def drop(
        self,
        order: IntArray,
        is_worth_a_pass: Callable[[int], bool],
        is_late: Callable[[], bool],
        learn: Callable[[Shortfall, Mask], object] | None = None,
    ) -> None:
        """Try the sources in order. ``learn`` gets each set that keeps one."""
        checker = self._checker

        def gives_flow(r: int, is_quick: bool = False) -> bool:
            self.swap(r, None)
            found = self.flow_left_short(r, is_worth_a_pass(r) and not is_quick)
            if isinstance(found, Shortfall) and learn:
                learn(found, self.sources)
            self.swap(None, r)
            return not is_worth_a_pass(r) if found is True else bool(found)

        if self._overlap_much(order):  # Then flows keep most, and are quicker to ask.
            is_kept = [is_late() or gives_flow(r, True) for r in order.tolist()]
            order = order[~np.array(is_kept, bool)]
        staying = self.sources & ~checker.network.mask(order)
        # Counts, not lists: lists could grow with the square of the nodes.
        counts = [x.counts(order) + ~x.missed(staying) for x in checker.reaches]
        for r in order.tolist():
            if is_late():
                return
            near = [
                (count, reach.reached(r))
                for count, reach in zip(counts, checker.reaches, strict=True)
            ]
            if any((count[nodes] == 1).any() for count, nodes in near) or gives_flow(r):
                continue
            self.swap(r, None)
            for count, nodes in near:
                count[nodes] -= 1

    def _overlap_much(self, sources: IntArray) -> bool:
        """Whether a search from each source would visit the same nodes many times."""
        most = PROBES * self._checker.network.n
        return len(sources) > PROBES and any(
            reach.visits_from(sources) > most for reach in self._checker.reaches
        )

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
