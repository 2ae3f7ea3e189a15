"""The cheapest nodes that hit a growing list of sets, by HiGHS.

Each set is a *row* of a 0-1 program, and each node a *column*. Of *twins*, nodes
that lie in just the same rows, only the cheapest gets a column. In a
*weighted* row, several nodes may be needed.
"""

import numpy as np

from nx_sourceloc.core._hypergraph import best_twins
from nx_sourceloc.core._rows import Row
from nx_sourceloc.core.covering._costs import cheapest
from nx_sourceloc.core.placing._sites import Sites
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask


class HittingSet:
    """A weighted hitting set problem over the sites that cost something."""

    def __init__(self, sites: Sites, by_preference: IntArray) -> None:
        self._costs, self._by_preference = sites.costs, by_preference
        self._is_column, self._is_given = sites.paid, sites.given
        self._rows: dict[tuple[bytes, bytes, int], Row] = {}

    def add(self, row: Row) -> bool:
        """Add a row on nodes, and return whether it is new."""
        if (own := row.among(self._is_column, self._is_given)) is None:
            return False
        key = own.members.tobytes(), own.weights.tobytes(), own.least
        return self._rows.setdefault(key, own) is own

    def solve(self, known_cost: int, deadline: float) -> tuple[IntArray | None, int]:
        """Return a cheapest hitting set and its cost, which is a lower bound.

        If time runs out, return the best set so far, if any, and a weaker bound.
        ``known_cost`` is the cost of some hitting set.
        """
        nodes = np.flatnonzero(self._useful_nodes() & (self._costs <= known_cost))
        column = np.full(len(self._costs), -1, np.int32)
        column[nodes] = np.arange(len(nodes))
        rows = []
        for members, weights, least in self._rows.values():
            kept = (columns := column[members]) >= 0
            rows.append(Row(columns[kept], weights[kept], least))
        if not rows:
            return nodes, 0

        is_chosen, bound = cheapest(self._costs[nodes].tolist(), rows, deadline)
        chosen = None if is_chosen is None else nodes[is_chosen]
        return chosen, sum(self._costs[chosen].tolist()) if bound is None else bound

    def _useful_nodes(self) -> Mask:
        """Keep the best of all twins, and nodes that meet a row only in part."""
        n, rows = len(self._costs), self._rows.values()
        enough = [row.members[row.weights >= row.least] for row in rows]
        useful: Mask = best_twins(n, enough, self._by_preference) == np.arange(n)
        for row in rows:
            if row.least > 1:
                useful[row.members[row.weights < row.least]] = True
        return useful
