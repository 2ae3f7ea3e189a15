"""The cheapest nodes that hit a growing list of sets, by HiGHS.

Each set is a *row* of a 0-1 program, and each node a *column*. Of *twins*, nodes
that lie in just the same rows, only the cheapest gets a column. In a
*weighted* row, several nodes may be needed.
"""

from collections.abc import Sequence

import numpy as np

from nx_sourceloc.core._hypergraph import best_twins
from nx_sourceloc.core.covering._costs import cheapest
from nx_sourceloc.core.covering._highs import Row
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

_LARGEST_WEIGHT = 10**6


class HittingSet:
    """A weighted hitting set problem over the allowed nodes."""

    def __init__(self, costs: IntArray, allowed: Mask, by_preference: IntArray) -> None:
        self._costs, self._allowed, self._by_preference = costs, allowed, by_preference
        self._rows: dict[tuple[bytes, bytes, int], Row] = {}

    def add(self, nodes: Sequence[int] | IntArray) -> None:
        """Ask for one of these nodes."""
        members = np.asarray(nodes, np.int32)
        columns = np.sort(members[self._allowed[members]])
        row = Row(columns, np.ones(len(columns), np.int8), 1)
        self._rows[columns.tobytes(), b"", 1] = row

    def add_weighted(self, nodes: IntArray, weights: IntArray, least: int) -> int:
        """Ask for allowed nodes that weigh ``least`` together; return the row's id.

        Long numbers are rounded so that the row gets weaker, never stronger.
        """
        unit = -(-least // _LARGEST_WEIGHT)
        row = Row(nodes, (-(-weights // unit)).astype(np.int64), -(-least // unit))
        key = row.columns.tobytes(), row.weights.tobytes(), row.least
        return id(self._rows.setdefault(key, row))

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
        chosen = None if is_chosen is None else nodes[_without_spares(is_chosen, rows)]
        return chosen, sum(self._costs[chosen].tolist()) if bound is None else bound

    def _useful_nodes(self) -> Mask:
        """Keep the best of all twins, and nodes that meet a row only in part."""
        n, rows = len(self._costs), self._rows.values()
        enough = [row.columns[row.weights >= row.least] for row in rows]
        useful: Mask = best_twins(n, enough, self._by_preference) == np.arange(n)
        for row in rows:
            if row.least > 1:
                useful[row.columns[row.weights < row.least]] = True
        return useful


def _without_spares(is_chosen: Mask, rows: list[Row]) -> Mask:
    """Drop the nodes that HiGHS chose only because they cost nothing."""
    slack, shares = [], dict[int, list[tuple[int, int]]]()
    for number, (columns, weights, least) in enumerate(rows):
        hit = is_chosen[columns]
        hit_weights = weights[hit].tolist()
        slack.append(sum(hit_weights) - least)
        for column, weight in zip(columns[hit].tolist(), hit_weights, strict=True):
            shares.setdefault(column, []).append((number, weight))
    for column, its_shares in shares.items():
        if all(slack[number] >= weight for number, weight in its_shares):
            is_chosen[column] = False
            for number, weight in its_shares:
                slack[number] -= weight
    return is_chosen
