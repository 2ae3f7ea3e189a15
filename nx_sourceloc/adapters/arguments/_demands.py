"""Reading ``k`` and ``l``."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nx_sourceloc.adapters.arguments._columns import Quantity
from nx_sourceloc.adapters.arguments._distances import Bound
from nx_sourceloc.adapters.arguments._node_values import is_single, node_column
from nx_sourceloc.adapters.graphs._adapter import Adapter
from nx_sourceloc.adapters.values._numbers import Scale, exact_ratio
from nx_sourceloc.cuts._integers import IntArray, holding


class Demand(NamedTuple):
    given: Sequence[Any]
    """The user's numbers: one for all nodes, or one for each."""
    amounts: int | IntArray
    """The same as integers."""
    highest: int


def demand_quantity(argument: str) -> Quantity:
    return Quantity(f"demand {argument}", 0, adds_up=True)


def read_demand(
    graph: Adapter, given: Any, argument: str, scale: Scale, infinity: int
) -> Demand:
    if is_single(given):
        demand = amount(given, f"The demand {argument}", scale, infinity)
        return Demand([given], demand, demand)
    column = node_column(graph, given, argument, demand_quantity(argument))
    values = column.tidy()
    amounts = [
        min(x * scale.denominator, infinity)
        if type(x) is int and x >= 0
        else amount(x, partial(column.subject, v), scale, infinity)
        for v, x in enumerate(values)
    ]
    highest = max(amounts, default=0)
    return Demand(values, holding(np.array(amounts, object), highest), highest)


def path_demand(bounds: list[Bound]) -> Demand:
    """Ask for a path to each node that has a bound, as the least flow there is.

    This is for a question of distance alone, in which all amounts are 0 or at least 1.
    """
    has_bound = np.any([bound.is_given for bound in bounds], axis=0)
    return Demand([0], 1 if has_bound.all() else has_bound.astype(np.int64), 1)


def amount(
    value: Any, name: Callable[[], str] | str, scale: Scale, infinity: int
) -> int:
    """Translate an amount of flow. All above every finite cut are the same."""
    ratio = exact_ratio(value, name)
    return infinity if ratio is None else min(scale.round_up(ratio), infinity)
