"""A budget model as a 0-1 program for HiGHS: lose the least value.

Beside a variable x for each column, there is ``open`` for a row and ``lost`` for a
group. A row that is not open must be met, and a group is lost if one of its rows is
open, unless it is a chosen column. A plain row of one group uses its ``lost`` directly.
"""

from typing import TYPE_CHECKING

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.covering._highs import Run
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.covering._program import Outcome, Program
from nx_sourceloc.planning.covering._stages import cheapest

if TYPE_CHECKING:
    from nx_sourceloc.planning.covering._budget_model import BudgetModel


def least_loss(model: "BudgetModel", run: Run) -> Outcome:
    """Return the best columns found within the budget, and a bound on the loss."""
    matrix, slack = _program(model)
    width, losses = model.matrix.width, np.zeros(matrix.width, object)
    losses[width : width + model.needs.height] = model.values.tolist()
    if run.start is not None:
        run = run._replace(start=_all_variables(model, run.start, slack, matrix.width))
    budget = Row(
        np.arange(width), -model.costs, -min(model.budget, int(model.costs.sum()))
    )
    solution, least = cheapest(losses, Program(matrix, [budget]), run)
    return Outcome(None if solution is None else solution[:width], least)


def _program(model: "BudgetModel") -> tuple[Matrix, IntArray]:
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
    model: "BudgetModel", is_chosen: Mask, slack: IntArray, size: int
) -> Mask:
    is_open, is_served = model.outcome(is_chosen)
    variables = np.zeros(size, bool)
    variables[slack[is_open]] = True
    variables[: len(is_chosen) + len(is_served)] = np.append(is_chosen, ~is_served)
    return variables
