"""All amounts of flow in a call, on one scale, and as the network holds them."""

from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc.adapters.arguments._columns import Quantity
from nx_sourceloc.adapters.arguments._node_values import read_finite, read_numbers
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges, check_size
from nx_sourceloc.adapters.values._numbers import (
    NOT_NEGATIVE,
    Numbers,
    joined,
    on_common_scale,
)
from nx_sourceloc.cuts._integers import IntArray, summable
from nx_sourceloc.cuts._network import Network


class Amounts(NamedTuple):
    widest: Numbers
    """The capacity of each arc with all upgrades, and then any of the nodes."""
    today: Numbers | None
    """That of each arc, if there are upgrades."""
    loads: Numbers | None
    supplies: Numbers | None

    def on_one_scale(self, *others: Numbers) -> "Amounts":
        """The scale will be fine enough for the ``others`` too."""
        scaled = iter(on_common_scale(*filter(None, self), *others))
        return Amounts._make(x and next(scaled) for x in self)


def by_arc(
    graph: Adapter, edges: Edges, capacities: Numbers, node_capacity: Any = None
) -> Numbers:
    """Return the capacity of each arc, and then of each node if they have any."""
    numbers = joined(capacities, capacities) if edges.two_way else capacities
    if node_capacity is None:
        return numbers
    check_size(max(len(numbers.integers), len(graph)) + len(graph), "arcs")
    return joined(
        numbers, read_numbers(graph, node_capacity, Quantity("node_capacity"))
    )


def read_loads(graph: Adapter, given: Any) -> Numbers:
    try:
        return read_finite(graph, given, "load", "For an unlimited path, use k.")
    except nx.NetworkXError as error:
        remedy = "Make a node that feeds in a source, and pass that amount as supply."
        error.args = (str(error).replace(NOT_NEGATIVE, remedy),)
        raise


def total(numbers: Numbers | None) -> int:
    """Add up the finite numbers."""
    return 0 if numbers is None else int(summable(numbers.integers).sum())


def clamped(numbers: Numbers, network: Network) -> IntArray:
    """Return numbers as the network holds them: none above its infinity."""
    most = np.array(network.infinity, network.capacities.dtype)
    integers = summable(numbers.integers, network.infinity)
    return np.where(numbers.infinite, most, np.minimum(integers, most)).astype(
        most.dtype
    )


def limited_supplies(numbers: Numbers | None, network: Network) -> IntArray | None:
    """Return None if no supply can ever run out, which is much quicker to check."""
    if (
        numbers is None
        or ((supplies := clamped(numbers, network)) == network.infinity).all()
    ):
        return None
    return supplies
