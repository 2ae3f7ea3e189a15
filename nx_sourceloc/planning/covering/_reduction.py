"""Shrinking a covering problem without changing its optimum.

``_dominance.pyx`` has the rules.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from nx_sourceloc._preload import compiled
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.theory._hypergraph import best_twins

_SLICE = 1 << 22
"""Entries to read between two looks at the clock (time_limits)."""
_READS_PER_ENTRY = 200
"""Dominance gives up after so much work, since it can be quadratic (distances)."""
_MOST_ROWS_FOR_TWINS = 5000
"""Twins take a few calls to NumPy for each row, so more rows go without (distances)."""


def useful_columns(matrix: Matrix, costs: IntArray, usable: Mask) -> Mask:
    """Of *twins*, columns that meet just the same rows, keep the cheapest.

    Dominance would find them too, but slowly where rows are few and long.
    """
    if matrix.height > _MOST_ROWS_FOR_TWINS:
        return np.asarray(matrix.column_sizes() > 0)
    is_enough = matrix.weights >= matrix.least.repeat(matrix.sizes)
    spans = (slice(*ends) for ends in pairwise(matrix.starts.tolist()))
    enough = [matrix.members[span][is_enough[span]] for span in spans]
    columns = np.flatnonzero(usable)
    cheapest_first = columns[np.argsort(costs[columns], kind="stable")]
    twins = best_twins(matrix.width, enough, cheapest_first)
    useful: Mask = twins == np.arange(matrix.width)
    # Two columns that each meet a row only in part may both be needed.
    useful[matrix.members[~is_enough]] = True
    return useful


def without_wider_rows(matrix: Matrix, clock: Clock) -> Matrix:
    """Strike the rows that are met whenever some other is."""
    matrix = matrix.sorted()
    return matrix.only_rows(narrowest_rows(matrix, clock))


def narrowest_rows(matrix: Matrix, clock: Clock) -> Mask:
    """Mark the rows that contain no other. The matrix must be sorted."""
    dominance = compiled("_dominance")
    if not dominance:
        return np.ones(matrix.height, bool)
    search = dominance.Dominance(matrix, matrix.transposed)
    strike = partial(search.strike_rows, least=matrix.least)
    _in_slices(strike, np.argsort(matrix.sizes, kind="stable"), matrix, clock)
    return np.asarray(search.is_alive, bool)


def undominated(matrix: Matrix, costs: IntArray, clock: Clock) -> Mask:
    """Mark the columns that no others can replace. The matrix must be sorted."""
    by_column = matrix.transposed
    dominance = compiled("_dominance")
    if not dominance:
        return np.asarray(by_column.sizes > 0)
    search = dominance.Dominance(by_column, matrix)
    ranks = np.unique(costs, return_inverse=True)[1].astype(np.int64)
    # The dearest columns are tried first, and among them the shortest.
    order = np.lexsort((-np.arange(matrix.width), by_column.sizes, -ranks))
    strike = partial(search.strike_columns, least=matrix.least, ranks=ranks)
    _in_slices(strike, order, matrix, clock)
    return np.asarray(search.is_alive, bool)


def _in_slices(
    work_on: Callable[..., int], order: IntArray, matrix: Matrix, clock: Clock
) -> None:
    """Go through ``order``. ``work_on`` returns how many items it has dealt with."""
    for _ in range(_READS_PER_ENTRY * matrix.entries // _SLICE + 4):
        if not len(order) or clock.is_late():
            return
        done = work_on(order, work=_SLICE)
        order = order[done:]
