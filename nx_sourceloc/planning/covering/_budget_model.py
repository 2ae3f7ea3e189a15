"""Serving the most value within a budget, on explicit rows and columns.

Each node *needs* some rows, and is served if all of them are met, or if it is *excused*
and a chosen column itself. Nodes that need the same rows form a *group*.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._budget_bound import upper_bound
from nx_sourceloc.planning.covering._budget_program import least_loss
from nx_sourceloc.planning.covering._compiled import compiled
from nx_sourceloc.planning.covering._highs import Run
from nx_sourceloc.planning.covering._local_search import LocalSearch, coarse
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.covering._program import Outcome
from nx_sourceloc.planning.covering._reduction import undominated, useful_columns
from nx_sourceloc.theory._hypergraph import best_twins


@dataclass(frozen=True)
class BudgetModel(Model):
    """The loss is the value of the groups that are not served."""

    needs: Matrix
    """For each group, the rows of ``matrix`` that it needs."""
    values: IntArray
    """By group."""
    own_groups: IntArray
    """By column: the group of its node alone, or -1. Only a column that does not meet
    all its own rows has such a group."""
    budget: int

    @property
    def entries(self) -> int:
        return self.matrix.entries + self.needs.entries

    def loss(self, columns: Mask) -> int:
        return int(self.values[~self.outcome(columns)[1]].sum())

    def outcome(self, is_chosen: Mask) -> tuple[Mask, Mask]:
        """Mark the rows that a choice leaves open, and the groups that it serves."""
        is_open = self.matrix.open_rows(is_chosen)
        is_served = self.needs.transposed.column_sums(is_open.astype(np.int64)) == 0
        is_served[self.own_groups[is_chosen & (self.own_groups >= 0)]] = True
        return is_open, is_served

    def only_columns(self, kept: Mask) -> Self:
        return replace(
            self,
            matrix=self.matrix.only_columns(kept),
            options=self.options[kept],
            costs=self.costs[kept],
            own_groups=self.own_groups[kept],
        )

    def local_search(self, start: Mask) -> LocalSearch | None:
        if not (module := compiled("_annealing")):
            return None
        unit = self.budget // 2**60 + 1
        costs = np.asarray(-(-self.costs // unit), np.int64)
        budget = self.budget // unit
        kernel = module.Annealing(
            self, coarse(self.values), costs, budget, start[self.options]
        )
        return LocalSearch(kernel, self.matrix.width)

    def bound(self, known_loss: int, clock: Clock) -> tuple[int, Mask]:
        total = int(self.values.sum())
        most, may_beat = upper_bound(self, total - known_loss, clock)
        return total - most, may_beat

    def solve(self, run: Run) -> Outcome:
        return least_loss(self, run)


def budget_model(
    shared: tuple[Matrix, Matrix],
    private: tuple[Matrix, IntArray],
    nodes: IntArray,
    costs: IntArray,
    values: IntArray,
    is_excused: Mask,
    budget: int,
    clock: Clock,
) -> BudgetModel:
    """Return a small model with the same optimum.

    ``shared`` are rows with the nodes that need each, and ``private`` are rows with one
    such node each. ``nodes`` and ``costs`` go by column, and ``values`` by node. An
    excused node must be a member of each row that it needs, if it is a column.
    """
    (rows, needers), (balls, owners), n = shared, private, len(values)
    matrix = Matrix.stacked([rows, balls])
    needy_lists = [needers.row(i).members for i in range(needers.height)]
    kinds = best_twins(n, needy_lists, np.arange(n))

    serves_itself = np.zeros(n, bool)
    for i in np.flatnonzero(rows.least > 1).tolist():
        members, weights, least = rows.row(i)
        serves_itself[
            np.intersect1d(nodes[members[weights < least]], needy_lists[i])
        ] = True
    serves_itself &= is_excused
    kept = useful_columns(matrix, costs, np.ones(len(nodes), bool))
    matrix, nodes, costs = matrix.only_columns(kept), nodes[kept], costs[kept]
    rivals = _rivals(np.flatnonzero(serves_itself[nodes]), kinds[nodes], values[nodes])
    kept = undominated(Matrix.stacked([matrix, rivals]).sorted(), costs, clock)
    matrix, nodes, costs = matrix.only_columns(kept), nodes[kept], costs[kept]

    is_single = np.zeros(n, bool)
    is_single[owners] = is_single[nodes[serves_itself[nodes]]] = True
    heads = best_twins(n, needy_lists, np.argsort(is_single, kind="stable"))
    heads[is_single] = np.flatnonzero(is_single)
    counted = np.flatnonzero(values > 0)
    _, groups = np.unique(heads[counted], return_inverse=True)
    group_of = np.full(n, -1)
    group_of[counted] = groups
    group_values = np.zeros(groups.max(initial=-1) + 1, values.dtype)
    np.add.at(group_values, groups, values[counted])

    needy = np.append(needers.members, owners)
    needed = np.append(needers.entry_rows(), rows.height + np.arange(balls.height))
    is_head = heads[needy] == needy
    shape = len(group_values), matrix.height
    needs = Matrix.of_entries(shape, group_of[needy[is_head]], needed[is_head])
    own_groups = np.where(serves_itself[nodes], group_of[nodes], -1).astype(np.int64)
    return BudgetModel(matrix, nodes, costs, needs, group_values, own_groups, budget)


def _rivals(columns: IntArray, kinds: IntArray, values: IntArray) -> Matrix:
    """Rows that let such a column give way only to one of its kind and worth."""
    ranks = np.unique(values[columns], return_inverse=True)[1] + 1
    distinct, rows = np.unique(kinds[columns], return_inverse=True)
    return Matrix.of_entries((len(distinct), len(kinds)), rows, columns, ranks)
