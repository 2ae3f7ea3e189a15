"""Reading ``max_distance`` and ``weight``."""

from fractions import Fraction
from typing import Any

import numpy as np

from nx_sourceloc.adapters.arguments._edge_values import EdgeValues, read_lengths
from nx_sourceloc.adapters.arguments._node_values import read_bounds
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.values._numbers import Numbers
from nx_sourceloc.core.checking._reach import Reach
from nx_sourceloc.cuts._integers import IntArray, scaled
from nx_sourceloc.cuts._network import IN, OUT, Arcs

_FLOAT_SLACK = Fraction(1, 10**12)


def problem_with_distances(
    graph: Graph,
    capacity: EdgeValues,
    node_capacity: Any,
    max_distance: Any,
    weight: EdgeValues,
) -> Problem:
    """Read a graph so that ``read_reaches`` can follow."""
    if max_distance is None:
        return Problem(graph, capacity, node_capacity)
    return Problem(graph, capacity, node_capacity, keeps_edges=True, weight=weight)


def read_reaches(
    problem: Problem,
    demands: tuple[IntArray, IntArray],
    max_distance: Any,
    weight: EdgeValues,
    capacity: EdgeValues,
) -> list[Reach]:
    """Return the distance bounds."""
    if max_distance is None:
        return []
    graph, edges = problem.graph, problem.edges
    lengths = read_lengths(graph, edges, weight, capacity)
    bounds = read_bounds(graph, max_distance, "max_distance")
    radii = _on_scale_of(lengths, bounds)
    tails, heads, is_open = edges.tails, edges.heads, problem.is_open
    if edges.two_way:
        tails, heads = np.append(tails, heads), np.append(heads, tails)
        is_open = np.tile(is_open, 2)
    found = []
    for direction in (IN, OUT):
        near, far = (heads, tails) if direction == IN else (tails, heads)
        usable = is_open & ~lengths.infinite & ~problem.is_closed[far]
        is_bound = (demands[direction] > 0) & ~bounds.infinite
        if is_bound.any():
            arcs = Arcs(near[usable], far[usable], lengths.integers[usable])
            found.append(Reach(arcs, direction, radii, is_bound))
    return found


def _on_scale_of(lengths: Numbers, bounds: Numbers) -> IntArray:
    """Round the bounds down to whole lengths. Floats get room for their rounding."""
    factor = Fraction(lengths.scale.denominator, bounds.scale.denominator)
    if float in (lengths.scale.kind, bounds.scale.kind):
        factor *= 1 + _FLOAT_SLACK
    return (
        scaled(bounds.integers, factor.numerator).astype(object) // factor.denominator
    )
