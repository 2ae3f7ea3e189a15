"""Reading ``max_distance`` and ``weight``."""

from typing import Any

from nx_sourceloc.adapters._adapter import Graph
from nx_sourceloc.adapters._edge_values import EdgeValues, read_lengths
from nx_sourceloc.adapters._node_values import read_bounds
from nx_sourceloc.adapters._numbers import on_common_scale
from nx_sourceloc.adapters._problem import Problem
from nx_sourceloc.core.checking._reach import Reach, reaches
from nx_sourceloc.cuts._network import IntArray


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
    lengths, radii = on_common_scale(
        read_lengths(graph, edges, weight, capacity),
        read_bounds(graph, max_distance, "max_distance"),
    )
    usable = problem.is_open & ~lengths.infinite
    columns = (x[usable].tolist() for x in (edges.tails, edges.heads, lengths.integers))
    arcs = list(zip(*columns, strict=True))
    if edges.two_way:
        arcs += [(v, u, length) for u, v, length in arcs]
    is_bound = ((needs > 0) & ~radii.infinite for needs in demands)
    return list(reaches(arcs, radii.integers, is_bound, edges.two_way))
