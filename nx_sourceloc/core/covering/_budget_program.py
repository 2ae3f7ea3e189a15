"""A budget model as a 0-1 program for HiGHS: lose the least value.

Beside a variable x for each column, there is ``open`` for a row and ``lost`` for a
group. A row that is not open must be met, and a group is lost if one of its rows is
open, unless it is a chosen column. A plain row of one group uses its ``lost`` directly.
"""

import numpy as np

from nx_sourceloc.core._rows import LARGEST_WEIGHT, Row
from nx_sourceloc.core.covering._budget_model import BudgetModel
from nx_sourceloc.core.covering._costs import cheapest
from nx_sourceloc.core.covering._highs import Run
from nx_sourceloc.core.covering._matrix import Matrix
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask


def most_valuable(model: BudgetModel, run: Run) -> tuple[Mask | None, int]:
    """Return the best columns found within the budget, and a bound on the value."""
    program, slack = _program(model)
    width, groups = model.matrix.width, model.needs.height
    losses = (
        [0] * width + model.values.tolist() + [0] * (program.width - width - groups)
    )
    if run.start is not None:
        run = run._replace(start=_all_variables(model, run.start, slack, program.width))
    # Costs are rounded down, so a choice can be too dear. A row then rules it out.
    unit = -(-model.budget // LARGEST_WEIGHT)
    limits = [Row(np.arange(width), -(model.costs // unit), -(model.budget // unit))]
    while True:
        rows = Matrix.stacked([program, Matrix.of_rows(program.width, limits)])
        solution, least = cheapest(losses, rows, run)
        is_chosen = None if solution is None else solution[:width]
        if is_chosen is not None and model.costs[is_chosen].sum() > model.budget:
            if least is None:
                limits.append(_not_all(model, np.flatnonzero(is_chosen)))
                continue
            is_chosen = None
        if is_chosen is not None and least is None:
            return is_chosen, model.value(is_chosen)
        return is_chosen, model.total - (least or 0)


def _program(model: BudgetModel) -> tuple[Matrix, IntArray]:
    """Return all rows but the budget's, and the variable that excuses each row."""
    matrix, needs, width = model.matrix, model.needs, model.matrix.width
    groups, rows = needs.entry_rows(), needs.members
    is_shared = (needs.transposed.sizes != 1) | (matrix.least > 1)
    slack = np.zeros(matrix.height, np.int64)
    slack[rows] = width + groups
    slack[is_shared] = width + needs.height + np.arange(is_shared.sum())
    groups, rows = groups[is_shared[rows]], rows[is_shared[rows]]
    links, own_columns = (
        matrix.height + np.arange(len(rows)),
        np.full(needs.height + 1, -1),
    )
    own_columns[model.own_groups] = np.arange(width)
    is_own = (own_columns[groups] >= 0) & (matrix.least[rows] > 1)

    parts = [
        (matrix.entry_rows(), matrix.members, matrix.weights),
        (np.arange(matrix.height), slack, matrix.least),
        (links, width + groups, np.ones(len(links), int)),
        (links, slack[rows], -np.ones(len(links), int)),
        (links[is_own], own_columns[groups[is_own]], np.ones(is_own.sum(), int)),
    ]
    shape = matrix.height + len(links), width + needs.height + int(is_shared.sum())
    entries = (np.concatenate(part) for part in zip(*parts, strict=True))
    least = np.append(matrix.least, np.zeros(len(links), np.int64))
    return Matrix.of_entries(shape, *entries).with_least(least), slack


def _all_variables(
    model: BudgetModel, is_chosen: Mask, slack: IntArray, size: int
) -> Mask:
    is_open, is_served = model.outcome(is_chosen)
    variables = np.zeros(size, bool)
    variables[slack[is_open]] = True
    variables[: len(is_chosen) + len(is_served)] = np.append(is_chosen, ~is_served)
    return variables


def _not_all(model: BudgetModel, columns: IntArray) -> Row:
    """Forbid as many of the dearest columns of a choice as exceed the budget."""
    columns = columns[np.argsort(-model.costs[columns], kind="stable")]
    count = (
        int(np.searchsorted(model.costs[columns].cumsum(), model.budget, "right")) + 1
    )
    members = np.union1d(
        columns[:count], np.flatnonzero(model.costs >= model.costs[columns[0]])
    )
    return Row(members, -np.ones(len(members), np.int32), 1 - count)
