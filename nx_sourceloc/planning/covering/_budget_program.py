"""The choice within a budget that loses the least value, as a 0-1 program for HiGHS.

The variables are ``x`` for each column, ``lost`` for each group, and ``open`` for each
row that is weighted or needed by several groups. Such a row says

    weights * x + least * open >= least,

and for each group that needs it, a *link* says ``lost >= open``. If the row is weighted
and the group has a column of its own, that is ``lost + x >= open``. Any other row has
the ``lost`` of its one group in place of ``open``.
"""

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.covering._groups import Groups
from nx_sourceloc.planning.covering._highs import Run
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.covering._program import Outcome, Program


def best_within_budget(
    matrix: Matrix, costs: IntArray, groups: Groups, budget: int, run: Run
) -> Outcome:
    """Return the best columns found within the budget, and a bound on the objective."""
    width = matrix.width
    rows, excuses = _all_rows(matrix, groups)
    objectives = np.zeros(rows.width, object)
    objectives[width : width + len(groups)] = groups.values.tolist()
    if run.start is not None:
        start = _all_variables(matrix, groups, run.start, excuses, rows.width)
        run = run._replace(start=start)
    budget_row = Row(np.arange(width), -costs, -min(budget, int(costs.sum())))
    variables, bound = Program(rows, [budget_row]).minimize(objectives, run)
    return Outcome(None if variables is None else variables[:width], bound)


def _all_rows(matrix: Matrix, groups: Groups) -> tuple[Matrix, IntArray]:
    """Return all rows but the budget's, and the variable that lets each row be open."""
    first_lost = matrix.width
    first_open = first_lost + len(groups)
    needy = groups.needs.entry_rows()
    needed = groups.needs.members
    has_open = (groups.needs.transposed.sizes != 1) | (matrix.least > 1)
    excuses = np.zeros(matrix.height, np.int64)
    excuses[needed] = first_lost + needy
    excuses[has_open] = first_open + np.arange(has_open.sum())

    is_link = has_open[needed]
    needy = needy[is_link]
    needed = needed[is_link]
    links = matrix.height + np.arange(len(needed))
    has_group = groups.of_column >= 0
    column_of = np.full(len(groups), -1)
    column_of[groups.of_column[has_group]] = np.flatnonzero(has_group)
    has_column = (column_of[needy] >= 0) & (matrix.least[needed] > 1)

    ones = np.ones(len(links), int)
    entries = [  # Each has rows, columns and weights.
        (matrix.entry_rows(), matrix.members, matrix.weights),
        (np.arange(matrix.height), excuses, matrix.least),
        (links, first_lost + needy, ones),
        (links, excuses[needed], -ones),
        (links[has_column], column_of[needy[has_column]], ones[has_column]),
    ]
    rows, columns, weights = map(np.concatenate, zip(*entries, strict=True))
    shape = matrix.height + len(links), first_open + int(has_open.sum())
    least = np.append(matrix.least, np.zeros(len(links), np.int64))
    return Matrix.of_entries(shape, rows, columns, weights).with_least(least), excuses


def _all_variables(
    matrix: Matrix, groups: Groups, is_chosen: Mask, excuses: IntArray, count: int
) -> Mask:
    """Extend a choice of columns to a solution of the program."""
    is_open = matrix.open_rows(is_chosen)
    is_lost = ~groups.served(is_open, is_chosen)
    variables = np.zeros(count, bool)
    variables[excuses[is_open]] = True
    variables[: matrix.width + len(groups)] = np.append(is_chosen, is_lost)
    return variables
