"""Reading ``max_distance``, ``backup_distance`` and ``weight``."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._columns import Quantity
from nx_sourceloc.adapters.arguments._edge_values import read_lengths
from nx_sourceloc.adapters.arguments._node_values import (
    is_single,
    node_column,
    read_numbers,
)
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges
from nx_sourceloc.adapters.values._cells import is_missing
from nx_sourceloc.adapters.values._numbers import Numbers, Scale
from nx_sourceloc.cuts._failures import NO_FAILURES, Failures
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Mask, Network
from nx_sourceloc.planning.checking._node_demands import NodeDemands
from nx_sourceloc.planning.checking._reach import Reach
from nx_sourceloc.planning.checking._roads import Roads
from nx_sourceloc.planning.checking._upgrades import Upgrades

# A path of floats may exceed its bound by the slack, and seem shorter than it is by
# the grid error. (1 + 9e-13) * (1 + 9e-14) < 1 + 1e-12, which is the tolerance.
_FLOAT_SLACK = Fraction(9, 10**13)
_GRID_ERROR = Fraction(9, 10**14)


class Distances(NamedTuple):
    roads: tuple[Roads, Roads]
    """The arcs that paths may use, by direction."""
    scale: Scale
    """The scale of their lengths."""
    is_symmetric: bool
    """Whether the way to a source is always as long as the way from it."""

    def numbers(self, lengths: IntArray, has_path: Mask) -> list[Any]:
        """Translate the lengths of paths back."""
        pairs = zip(lengths.tolist(), has_path.tolist(), strict=True)
        return [self.scale.closest(x) if is_path else math.inf for x, is_path in pairs]


class Bound(NamedTuple):
    """One of the two distance arguments."""

    argument: str
    numbers: Numbers
    is_given: Mask
    """The nodes that have a value of their own, even an infinite one."""


def read_bounds(graph: Adapter, asked: Asked) -> list[Bound]:
    """Read the distance arguments that the call has."""
    bounds = []
    for argument in "max_distance", "backup_distance":
        given = getattr(asked, argument)
        if given is None:
            continue
        if is_single(given):
            numbers = read_numbers(graph, given, Quantity(argument))
            is_given = np.ones(len(graph), bool)
        else:
            column = node_column(graph, given, argument, Quantity(argument))
            numbers = column.numbers()
            is_given = ~numbers.infinite
            for v in np.flatnonzero(numbers.infinite).tolist():
                is_given[v] = not is_missing(column.values[v])
        bounds.append(Bound(argument, numbers, is_given))
    return bounds


def read_distances(
    graph: Adapter,
    edges: Edges,
    asked: Asked,
    network: Network,
    is_arc: Mask,
    upgrades: Upgrades | None,
) -> Distances | None:
    """Read the lengths of today's network, if the call asks about distances."""
    if not asked.has_distance:
        return None
    lengths, is_hidden, scale = read_lengths(graph, edges, asked.weight, asked.capacity)
    is_open = ~is_hidden[is_arc]
    if upgrades:
        is_open &= upgrades.today > 0
    into, out_of = (
        Roads.of_network(network, direction, lengths[is_arc], is_open)
        for direction in (IN, OUT)
    )
    is_symmetric = network.is_undirected and not callable(asked.weight)
    return Distances((into, out_of), scale, is_symmetric)


def reaches_of(
    graph: Adapter,
    bounds: list[Bound],
    distances: Distances,
    demands: NodeDemands,
    failures: Failures,
) -> tuple[Reach, ...]:
    """Return what the distance bounds ask for."""
    reaches: tuple[Reach, ...] = ()
    for bound in bounds:
        survives = failures if bound.argument == "backup_distance" else NO_FAILURES
        reaches += _by_direction(graph, bound, distances, demands, survives)
    return reaches


def _by_direction(
    graph: Adapter,
    bound: Bound,
    distances: Distances,
    demands: NodeDemands,
    failures: Failures,
) -> tuple[Reach, ...]:
    """Return a reach for each direction in which this argument bounds some node."""
    argument, bounds, _ = bound
    factor = Fraction(distances.scale.denominator, bounds.scale.denominator)
    error = Fraction(0)
    if float in (distances.scale.kind, bounds.scale.kind):
        factor *= 1 + _FLOAT_SLACK
        error = _GRID_ERROR
    radii = bounds.integers.astype(object) * factor.numerator // factor.denominator

    receivers = demands.asks(IN) & ~bounds.infinite
    senders = demands.asks(OUT) & ~bounds.infinite
    is_bound = [receivers | senders] if distances.is_symmetric else [receivers, senders]
    reaches = tuple(
        Reach(roads, radii, nodes, error, failures)
        for roads, nodes in zip(distances.roads, is_bound, strict=False)
        if nodes.any()
    )
    if not (reaches or bounds.infinite.all()):
        graph.doubts.add(
            f"{argument} without effect",
            f"{argument} has no effect, since no node that it bounds has a demand. "
            "Give those nodes a demand, or leave k out to ask for distance alone.",
        )
    return reaches
