"""Serving the most value within a budget, on explicit rows and columns.

Each node *needs* some rows, and is served if all of them are met, or if it is a chosen
column itself. Nodes that need the same rows form a *group*.
"""

from dataclasses import dataclass, replace

import numpy as np

from nx_sourceloc.core._clock import Clock
from nx_sourceloc.core._hypergraph import best_twins
from nx_sourceloc.core.covering._matrix import Matrix
from nx_sourceloc.core.covering._reduction import undominated, useful_columns
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask


@dataclass(frozen=True)
class BudgetModel:
    matrix: Matrix
    needs: Matrix
    """For each group, the rows of ``matrix`` that it needs."""
    values: IntArray
    """By group."""
    nodes: IntArray
    costs: IntArray
    own_groups: IntArray
    """By column: its node, its cost, and the group of that node alone, or -1. Only a
    column that does not meet all its own rows has such a group."""
    budget: int

    @property
    def total(self) -> int:
        return int(self.values.sum())

    def value(self, columns: Mask | IntArray) -> int:
        return int(self.values[self.outcome(columns)[1]].sum())

    def outcome(self, columns: Mask | IntArray) -> tuple[Mask, Mask]:
        """Mark the rows that a choice leaves open, and the groups that it serves."""
        is_chosen = np.zeros(self.matrix.width, bool)
        is_chosen[columns] = True
        is_open = self.matrix.open_rows(is_chosen)
        is_served = self.needs.transposed.column_sums(is_open.astype(np.int64)) == 0
        is_served[self.own_groups[is_chosen & (self.own_groups >= 0)]] = True
        return is_open, is_served

    def only_columns(self, kept: Mask) -> "BudgetModel":
        nodes, costs, own_groups = (
            x[kept] for x in (self.nodes, self.costs, self.own_groups)
        )
        matrix = self.matrix.only_columns(kept)
        return replace(
            self, matrix=matrix, nodes=nodes, costs=costs, own_groups=own_groups
        )


def budget_model(
    shared: tuple[Matrix, Matrix],
    private: tuple[Matrix, IntArray],
    nodes: IntArray,
    costs: IntArray,
    values: IntArray,
    budget: int,
    clock: Clock,
) -> BudgetModel:
    """Return a small model with the same optimum.

    ``shared`` are rows with the nodes that need each, and ``private`` are rows with one
    such node each. ``nodes`` and ``costs`` go by column, and ``values`` by node. A node
    must be a member of each row that it needs, if it is a column.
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
    return BudgetModel(matrix, needs, group_values, nodes, costs, own_groups, budget)


def _rivals(columns: IntArray, kinds: IntArray, values: IntArray) -> Matrix:
    """Rows that let such a column give way only to one of its kind and worth."""
    ranks = np.unique(values[columns], return_inverse=True)[1] + 1
    distinct, rows = np.unique(kinds[columns], return_inverse=True)
    return Matrix.of_entries((len(distinct), len(kinds)), rows, columns, ranks)
