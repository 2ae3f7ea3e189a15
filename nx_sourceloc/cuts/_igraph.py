"""Flows by igraph's own solver, which computes in doubles."""

import igraph
import networkx as nx

from nx_sourceloc.cuts._network import Network

_LARGEST_EXACT_DOUBLE = 2**53


def fits_doubles(network: Network) -> bool:
    """Whether igraph can answer every query about a network exactly."""
    return int(network.capacities.sum()) + 2 * network.infinity <= _LARGEST_EXACT_DOUBLE


def igraph_flow(
    origin: int, arcs: list[tuple[int, int]], capacities: list[int], cutoff: int
) -> list[int]:
    """The ``Solver`` that runs ``igraph.Graph.maxflow``."""
    # igraph has no cutoff, so all flow enters by one arc of that capacity. No number in
    # the computation is then any larger.
    most = min(cutoff, sum(capacities))
    if most > _LARGEST_EXACT_DOUBLE:
        raise nx.NetworkXError(
            "igraph.Graph.maxflow computes in double precision, which cannot hold the "
            "flows exactly: as whole numbers on a common scale they need "
            f"{most.bit_length()} bits, and doubles hold 53. Round the capacities, or "
            "leave flow_func at None."
        )
    entry = origin + 1
    graph = igraph.Graph(entry + 1, [*arcs, (entry, origin)], directed=True)
    widths = [capacity if capacity < most else most for capacity in capacities]
    amounts = graph.maxflow(entry, 0, [*widths, most]).flow
    return list(map(int, amounts[:-1]))
