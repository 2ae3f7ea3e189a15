"""The largest demand that a number of new sources can meet.

The *connectivity* of a source set is the largest demand that it meets. A solution
within the budget bounds the answer from below by its connectivity. Disjoint
deficient sets that outnumber the budget bound it from above by their capacities: with
a budget of b, by that of the set that comes next after the b narrowest.
"""

from collections.abc import Sequence

import numpy as np

from nx_sourceloc.cuts._growth import connectivity
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Mask
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.theory._fewest_sources import locate_sources


class InverseProblem:
    """Keeps bounds for all budgets up to a maximum; each solve tightens them all.

    Attributes
    ----------
    sources
        The best set found for the maximum budget, existing sources included.
    """

    def __init__(
        self,
        oracle: Oracle,
        directions: Sequence[Direction],
        existing: Mask,
        max_budget: int,
        tree_order: IntArray | None = None,
    ) -> None:
        network = oracle.network
        self._oracle, self._existing, self._tree_order = oracle, existing, tree_order
        self._directions = network.distinct(directions)
        self._own_capacity = np.minimum.reduce(
            [network.own_capacity[d] for d in directions]
        )
        self._max_budget = min(max_budget, int(np.count_nonzero(~existing)))
        size, dtype = self._max_budget + 1, network.capacities.dtype
        self._low = np.zeros(size, dtype)
        self._high = np.full(size, network.infinity, dtype)
        self._rule_out(self._own_capacity[~existing])
        self.sources = existing
        self._low[:] = self._connectivity(existing, int(self._high[0]))

    def best(self, budget: int) -> int:
        """Return the largest demand that ``budget`` new sources can meet."""
        budget = min(budget, self._max_budget)
        low, high = self._low, self._high
        # Often the weakest single nodes are all that counts.
        if low[budget] < high[budget]:
            self._try(int(high[budget]))
        if self._tree_order is not None:
            self._parametric_search(budget, self._tree_order)
        while low[budget] < high[budget]:
            self._try((int(low[budget]) + int(high[budget]) + 1) // 2)
        return int(low[budget])

    def _try(self, demand: int) -> None:
        """Solve for one demand, and snap the bounds to real cut values."""
        demands = [(direction, demand) for direction in self._directions]
        solution = locate_sources(
            self._oracle, demands, self._existing, self._tree_order
        )
        values = [value for value, _ in solution.witnesses.values()]
        self._rule_out(
            np.append(
                self._own_capacity[solution.alone], np.array(values, self._low.dtype)
            )
        )
        if (size := len(solution)) <= self._max_budget:
            sources = self._oracle.sources.copy()
            if demand < self._high[size]:
                demand = self._connectivity(sources, int(self._high[size]))
            if demand > self._low[-1]:
                self.sources = sources
            self._low[size:][self._low[size:] < demand] = demand

    def _rule_out(self, values: IntArray) -> None:
        """Take the capacities of disjoint sets. Of b + 1 sets, b sources miss one."""
        smallest = np.sort(values)[: len(self._high)]
        self._high[: len(smallest)] = np.minimum(self._high[: len(smallest)], smallest)

    def _connectivity(self, sources: Mask, most: int) -> int:
        for direction in self._directions:
            most = connectivity(self._oracle, sources, direction, most)
        return most

    def _parametric_search(self, budget: int, tree_order: IntArray) -> None:
        """Megiddo's method: sweep at a demand just above the unknown optimum.

        A node stays if its cut is at most the optimum, which one solve decides. With
        a basic tree, the largest such cut is the optimum.
        """
        oracle, low, high = self._oracle, self._low, self._high
        oracle.set_sources(True)
        for v in tree_order[~self._existing[tree_order]].data:
            if low[budget] == high[budget]:
                return
            oracle.drop_sources([v])
            value = int(high[budget]) + 1
            for direction in self._directions:
                if cut := oracle.min_cut(v, value, direction):
                    value = cut[0]
            if low[budget] < value <= high[budget]:
                sources = oracle.sources.copy()
                self._try(value)
                oracle.set_sources(sources)
            if value <= low[budget]:
                oracle.add_sources([v])
        if low[budget] < high[budget]:
            self._try(int(low[budget]) + 1)
