"""Shrinking a covering problem without changing its optimum.

``_dominance.pyx`` has the rules. Striking rows makes more columns needless, and the
other way round, so the two take turns.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from nx_sourceloc.core._clock import Clock
from nx_sourceloc.core._hypergraph import best_twins
from nx_sourceloc.core.covering._compiled import compiled
from nx_sourceloc.core.covering._matrix import Matrix
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

_SLICE = 1 << 22
"""Entries to read between two looks at the clock."""
_READS_PER_ENTRY = 200
_FEW_ROWS = 5000
_LEAST_GAIN = 0.01


@dataclass(frozen=True)
class Model:
    """Choose the cheapest columns that meet all rows, and take ``forced`` as well."""

    matrix: Matrix
    nodes: IntArray
    costs: IntArray
    """The node and the cost of each column."""
    forced: IntArray
    forced_cost: int

    def choice(self, columns: Mask | IntArray) -> IntArray:
        return np.append(self.forced, self.nodes[columns])

    def only_columns(self, kept: Mask) -> "Model":
        matrix = self.matrix.only_columns(kept)
        return replace(
            self, matrix=matrix, nodes=self.nodes[kept], costs=self.costs[kept]
        )


def reduced(
    matrix: Matrix, nodes: IntArray, costs: IntArray, usable: Mask, clock: Clock
) -> Model:
    """Return a small model of a matrix. Only the ``usable`` columns may be chosen."""
    model = Model(matrix, nodes, costs, nodes[:0], 0)
    model = model.only_columns(usable & useful_columns(matrix, costs, usable))
    while model.matrix.height and not clock.is_late():
        before = model.matrix.entries
        model = replace(model, matrix=without_wider_rows(model.matrix, clock))
        model = model.only_columns(undominated(model.matrix, model.costs, clock))
        model = _without_forced(model)
        if model.matrix.entries >= (1 - _LEAST_GAIN) * before:
            break
    return model


def useful_columns(matrix: Matrix, costs: IntArray, usable: Mask) -> Mask:
    """Of *twins*, columns that meet just the same rows, keep the cheapest.

    Dominance would find them too, but slowly where rows are few and long.
    """
    if matrix.height > _FEW_ROWS:
        return np.asarray(matrix.column_sizes() > 0)
    is_enough = matrix.weights >= matrix.least.repeat(matrix.sizes)
    spans = (slice(*ends) for ends in pairwise(matrix.starts.tolist()))
    enough = [matrix.members[span][is_enough[span]] for span in spans]
    columns = np.flatnonzero(usable)
    cheapest_first = columns[np.argsort(costs[columns], kind="stable")]
    useful: Mask = best_twins(matrix.width, enough, cheapest_first) == np.arange(
        matrix.width
    )
    useful[matrix.members[~is_enough]] = True
    return useful


def without_wider_rows(matrix: Matrix, clock: Clock) -> Matrix:
    matrix = matrix.sorted()
    return matrix.only_rows(narrowest_rows(matrix, clock))


def narrowest_rows(matrix: Matrix, clock: Clock) -> Mask:
    """Mark the rows that contain no other. The matrix must be sorted."""
    if not (dominance := compiled("_dominance")):
        return np.ones(matrix.height, bool)
    search = dominance.Dominance(matrix, matrix.transposed)
    strike = partial(search.strike_rows, least=matrix.least)
    _in_slices(strike, np.argsort(matrix.sizes, kind="stable"), matrix, clock)
    return np.asarray(search.is_alive, bool)


def undominated(matrix: Matrix, costs: IntArray, clock: Clock) -> Mask:
    """Mark the columns that no others can replace. The matrix must be sorted."""
    by_column = matrix.transposed
    if not (dominance := compiled("_dominance")):
        return np.asarray(by_column.sizes > 0)
    search = dominance.Dominance(by_column, matrix)
    ranks = np.unique(costs, return_inverse=True)[1].astype(np.int64)
    order = np.lexsort((-np.arange(matrix.width), by_column.sizes, -ranks))
    strike = partial(search.strike_columns, least=matrix.least, ranks=ranks)
    _in_slices(strike, order, matrix, clock)
    return np.asarray(search.is_alive, bool)


def _in_slices(
    work_on: Callable[..., int], order: IntArray, matrix: Matrix, clock: Clock
) -> None:
    for _ in range(_READS_PER_ENTRY * matrix.entries // _SLICE + 4):
        if not len(order) or clock.is_late():
            return
        order = order[work_on(order, work=_SLICE) :]


def _without_forced(model: Model) -> Model:
    """Take out each row with just one column, if that is in no other row."""
    matrix = model.matrix
    rows = np.flatnonzero(matrix.sizes == 1)
    columns = matrix.members[matrix.starts[rows]]
    is_alone = matrix.transposed.sizes[columns] == 1
    rows, columns = rows[is_alone], columns[is_alone]
    kept_rows, kept_columns = np.ones(matrix.height, bool), np.ones(matrix.width, bool)
    kept_rows[rows] = kept_columns[columns] = False
    return replace(
        model,
        matrix=matrix.only_rows(kept_rows),
        forced=model.choice(columns),
        forced_cost=model.forced_cost + int(model.costs[columns].sum()),
    ).only_columns(kept_columns)
