"""Serving the most value within a budget, on explicit rows and columns."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from nx_sourceloc._preload import compiled
from nx_sourceloc.cuts._integers import IntArray, ceil_div
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._budget_bound import upper_bound
from nx_sourceloc.planning.covering._budget_program import best_within_budget
from nx_sourceloc.planning.covering._groups import Groups
from nx_sourceloc.planning.covering._highs import Run
from nx_sourceloc.planning.covering._local_search import LocalSearch, coarse
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.covering._model import MatrixModel
from nx_sourceloc.planning.covering._program import Outcome
from nx_sourceloc.planning.covering._reduction import undominated, useful_columns
from nx_sourceloc.theory._hypergraph import best_twins


@dataclass(frozen=True)
class BudgetModel(MatrixModel):
    """The objective is the value of the groups that are not served."""

    groups: Groups
    budget: int

    @property
    def entries(self) -> int:
        return self.matrix.entries + self.groups.needs.entries

    def objective(self, columns: Mask) -> int:
        is_served = self.groups.served(self.matrix.open_rows(columns), columns)
        return int(self.groups.values[~is_served].sum())

    def only_columns(self, kept: Mask) -> Self:
        groups = replace(self.groups, of_column=self.groups.of_column[kept])
        return replace(super().only_columns(kept), groups=groups)

    def local_search(self, start: Mask, clock: Clock) -> LocalSearch | None:
        module = compiled("_annealing")
        if not module:
            return None
        # With costs rounded up and the budget down, its choices are still affordable.
        unit = self.budget // 2**60 + 1
        costs = np.asarray(ceil_div(self.costs, unit), np.int64)
        values = coarse(self.groups.values)
        budget = self.budget // unit
        kernel = module.Annealing(self, values, costs, budget, start[self.options])
        return LocalSearch(kernel, self.matrix.width)

    def bound(self, known_objective: int, clock: Clock) -> tuple[int, Mask]:
        total = int(self.groups.values.sum())
        most, may_beat = upper_bound(
            self.matrix,
            self.costs,
            self.groups,
            self.budget,
            total - known_objective,
            clock,
        )
        return total - most, may_beat

    def solve(self, run: Run) -> Outcome:
        return best_within_budget(
            self.matrix, self.costs, self.groups, self.budget, run
        )


class NeededRows(NamedTuple):
    """The rows that nodes need. All have the same columns."""

    shared: Matrix
    needy: Matrix
    """For each shared row, the nodes that need it."""
    private: Matrix
    owners: IntArray
    """For each private row, the one node that needs it."""


def budget_model(
    needs: NeededRows,
    *,
    sites: IntArray,
    costs: IntArray,
    values: IntArray,
    is_excused: Mask,
    budget: int,
    clock: Clock,
) -> BudgetModel:
    """Return a small model with the same optimum.

    ``sites`` and ``costs`` go by column, and ``values`` and ``is_excused`` by node. An
    excused node that is a column must be a member of each shared row that it needs, and
    must meet its private rows alone.
    """
    n = len(values)
    needy_lists = [needs.needy.row(i).members for i in range(needs.needy.height)]
    serves_itself = is_excused & _too_light(needs.shared, needy_lists, sites, n)

    matrix = Matrix.stacked([needs.shared, needs.private])
    kept = useful_columns(matrix, costs, np.ones(len(sites), bool))
    matrix = matrix.only_columns(kept)
    sites = sites[kept]
    costs = costs[kept]
    kinds = best_twins(n, needy_lists, np.arange(n))
    guards = _dominance_rows(
        np.flatnonzero(serves_itself[sites]), kinds[sites], values[sites]
    )
    kept = undominated(Matrix.stacked([matrix, guards]).sorted(), costs, clock)
    sites = sites[kept]

    # A node that has a row or a way to be served of its own is a group by itself.
    is_single = np.zeros(n, bool)
    is_single[needs.owners] = True
    is_single[sites[serves_itself[sites]]] = True
    heads = best_twins(n, needy_lists, np.argsort(is_single, kind="stable"))
    heads[is_single] = np.flatnonzero(is_single)
    own_nodes = np.where(serves_itself[sites], sites, -1)
    groups = _grouped(needs, heads, values, own_nodes)
    return BudgetModel(sites, costs[kept], matrix.only_columns(kept), groups, budget)


def _too_light(
    rows: Matrix, needy_lists: list[IntArray], sites: IntArray, n: int
) -> Mask:
    """Mark the nodes that need a row which they do not meet alone as a column."""
    is_too_light = np.zeros(n, bool)
    for i in np.flatnonzero(rows.least > 1).tolist():
        members, weights, least = rows.row(i)
        light_sites = sites[members[weights < least]]
        is_too_light[np.intersect1d(light_sites, needy_lists[i])] = True
    return is_too_light


def _dominance_rows(columns: IntArray, kinds: IntArray, values: IntArray) -> Matrix:
    """Return rows for dominance alone, one for each kind of the given ``columns``.

    They let a column that serves its own node give way only to one whose node needs the
    same rows and is worth as much.
    """
    ranks = np.unique(values[columns], return_inverse=True)[1] + 1
    distinct, rows = np.unique(kinds[columns], return_inverse=True)
    return Matrix.of_entries((len(distinct), len(kinds)), rows, columns, ranks)


def _grouped(
    needs: NeededRows, heads: IntArray, values: IntArray, own_nodes: IntArray
) -> Groups:
    """Make a group of the nodes that have a value and the same head.

    ``own_nodes`` has for each column the node that it serves by itself, or -1.
    """
    counted = np.flatnonzero(values > 0)
    distinct, numbers = np.unique(heads[counted], return_inverse=True)
    group_of = np.full(len(values), -1, np.int64)
    group_of[counted] = numbers
    group_values = np.zeros(len(distinct), values.dtype)
    np.add.at(group_values, numbers, values[counted])

    private_rows = needs.shared.height + np.arange(needs.private.height)
    nodes = np.append(needs.needy.members, needs.owners)
    rows = np.append(needs.needy.entry_rows(), private_rows)
    is_head = heads[nodes] == nodes
    shape = len(distinct), needs.shared.height + needs.private.height
    rows_by_group = Matrix.of_entries(shape, group_of[nodes[is_head]], rows[is_head])
    of_column = np.where(own_nodes >= 0, group_of[own_nodes], -1)
    return Groups(rows_by_group, group_values, of_column)
