"""Reading ``k`` and ``l``."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._columns import Quantity
from nx_sourceloc.adapters.arguments._edge_values import counting_remedy
from nx_sourceloc.adapters.arguments._node_values import is_single, node_column
from nx_sourceloc.adapters.graphs._adapter import Adapter
from nx_sourceloc.adapters.values._numbers import Scale, exact_ratio
from nx_sourceloc.cuts._integers import IntArray, holding
from nx_sourceloc.cuts._network import Network


class Demand(NamedTuple):
    asked: Sequence[Any]
    amounts: int | IntArray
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
    asked = column.tidy()
    amounts = [
        min(x * scale.denominator, infinity)
        if type(x) is int and x >= 0
        else amount(x, partial(column.subject, v), scale, infinity)
        for v, x in enumerate(asked)
    ]
    highest = max(amounts, default=0)
    return Demand(asked, holding(np.array(amounts, object), highest), highest)


def amount(
    value: Any, name: Callable[[], str] | str, scale: Scale, infinity: int
) -> int:
    """Translate an amount of flow. All above every finite cut are the same."""
    ratio = exact_ratio(value, name)
    return infinity if ratio is None else min(scale.round_up(ratio), infinity)


def doubt_paths(graph: Adapter, network: Network, *asked: Sequence[Any]) -> None:
    """Without capacities, a demand should be a number of paths that a node can have.

    ``asked`` are the values of ``k``, ``l`` and ``load``.
    """
    for argument, values, ends in zip(
        ("k", "l", "load"),
        asked,
        (network.heads, network.tails, network.heads),
        strict=True,
    ):
        if len(ends) and any(values):
            most = int(np.bincount(ends).max())
            for value in (x for x in values if x > most or x != int(x)):
                graph.doubts.add(
                    "capacity",
                    f"No edge has a capacity, so {argument} counts paths, but "
                    f"{show(value)} is not a whole number up to the highest degree, "
                    f"{most}. {counting_remedy('capacity')}",
                )
                return
