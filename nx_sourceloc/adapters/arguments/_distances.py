"""Reading ``max_distance`` and ``weight``."""

from fractions import Fraction
from typing import Any, NamedTuple

from nx_sourceloc.adapters.arguments._columns import Quantity
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues, read_lengths
from nx_sourceloc.adapters.arguments._node_values import read_numbers
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges
from nx_sourceloc.adapters.values._numbers import Numbers, Scale
from nx_sourceloc.cuts._network import IN, OUT, Arcs, Mask, Network
from nx_sourceloc.planning.checking._node_demands import NodeDemands
from nx_sourceloc.planning.checking._reach import Reach, roads

_FLOAT_SLACK, _GRID_ERROR = Fraction(9, 10**13), Fraction(9, 10**14)
"""Together, they let a path of floats exceed its bound by under one part in 10**12."""


class Distances(NamedTuple):
    by_direction: tuple[Arcs, Arcs]
    """The arcs that paths may use, with lengths in place of capacities."""
    scale: Scale
    is_symmetric: bool

    def reaches(self, bounds: Numbers, demands: NodeDemands) -> tuple[Reach, ...]:
        factor = Fraction(self.scale.denominator, bounds.scale.denominator)
        is_float = float in (self.scale.kind, bounds.scale.kind)
        factor, error = factor * (1 + is_float * _FLOAT_SLACK), is_float * _GRID_ERROR
        radii = bounds.integers.astype(object) * factor.numerator // factor.denominator
        into, out_of = (demands.asks(way) & ~bounds.infinite for way in (IN, OUT))
        is_bound = [into | out_of] if self.is_symmetric else [into, out_of]
        pairs = zip(self.by_direction, is_bound, strict=False)
        return tuple(
            Reach(arcs, radii, nodes, error) for arcs, nodes in pairs if nodes.any()
        )


def read_distances(
    graph: Adapter,
    edges: Edges,
    is_arc: Mask,
    network: Network,
    weight: EdgeValues,
    capacity: EdgeValues,
    is_unbuilt: Mask | bool,
) -> Distances:
    """Paths avoid the arcs that have a capacity only after an upgrade."""
    lengths, is_hidden, scale = read_lengths(graph, edges, weight, capacity)
    arcs = roads(network, lengths[is_arc], is_hidden[is_arc] | is_unbuilt)
    return Distances(arcs, scale, network.is_undirected and not callable(weight))


def read_reaches(
    graph: Adapter, distances: Distances, max_distance: Any, demands: NodeDemands
) -> tuple[Reach, ...]:
    bounds = read_numbers(graph, max_distance, Quantity("max_distance"))
    reaches = distances.reaches(bounds, demands)
    if not (reaches or bounds.infinite.all()):
        graph.doubts.add(
            "max_distance without effect",
            "max_distance has no effect, since no node that it bounds has a demand. "
            "Give those nodes a demand, or leave k out to ask for distance alone.",
        )
    return reaches
