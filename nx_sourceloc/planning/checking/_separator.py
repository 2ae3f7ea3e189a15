"""From a shortfall to rows that cut its choice off. The field calls this separation.

A search gets plain rows from here, and never sees the flow that they come from.
"""

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Need
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._cut_rows import CutRows, Lesson
from nx_sourceloc.planning.checking._flows import Shortfall


class Separator:
    """Each shortfall must be one of the choice that the checker has at that moment."""

    def __init__(
        self, checker: Checker, options: Options, outputs: IntArray | None = None
    ) -> None:
        """``outputs`` are the most that each site can send, if that is known."""
        self._checker = checker
        requirements = checker.requirements
        self._cut_rows = {
            IN: CutRows(requirements, checker.flows, options, IN, outputs),
            OUT: CutRows(requirements, checker.flows, options, OUT),
        }

    def helpers(self, shortfall: Shortfall) -> IntArray:
        """Return all options that are not chosen and might help."""
        return self._cut_rows[shortfall.direction].helpers(shortfall)

    def lesson(self, shortfall: Shortfall) -> Lesson:
        """Return the rows for plans that must serve all nodes."""
        return self._cut_rows[shortfall.direction].lesson(shortfall)

    def needs(self, shortfall: Shortfall) -> list[Need]:
        """Return the rows for plans that may leave nodes out, and buy no upgrades."""
        return self._cut_rows[shortfall.direction].needs(shortfall)

    @property
    def has_stalled(self) -> bool:
        """Whether the loads have been short so often that rows alone will not do."""
        n = self._checker.requirements.network.n
        return self._checker.flows.short_area > schedule.SHORT_AREAS_BEFORE_A_FLOW * n
