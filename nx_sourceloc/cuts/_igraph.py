"""Flows by igraph's own solver."""

from collections.abc import Sequence

import igraph
import networkx as nx

from nx_sourceloc.cuts._external import Arc, FlowSolver

_LARGEST_EXACT_DOUBLE = 2**53


class IgraphSolver(FlowSolver):
    """Runs ``igraph.Graph.maxflow`` on one reused graph."""

    def __init__(self, capacity: dict[Arc, int], supply: Sequence[int]) -> None:
        # Push-relabel never holds more, on an arc or at a node, than all supply.
        if sum(supply) > _LARGEST_EXACT_DOUBLE:
            raise nx.NetworkXError(
                "igraph.Graph.maxflow computes in double precision, which cannot hold "
                "the capacities exactly: as whole numbers on a common scale they add "
                f"up to {sum(supply).bit_length()} bits, and doubles hold 53. Round "
                "the capacities, or leave flow_func at None."
            )
        self._origin = len(supply)
        self._arcs = [*capacity, *((self._origin, v) for v in range(self._origin))]
        self._capacities = list(capacity.values())
        self._graph = igraph.Graph(self._origin + 1, self._arcs, directed=True)

    def solve(self, supply: Sequence[int], sink: int, cutoff: int) -> dict[Arc, int]:
        flow = self._graph.maxflow(
            self._origin, sink, [*self._capacities, *supply]
        ).flow
        return {
            arc: int(amount)
            for arc, amount in zip(self._arcs, flow, strict=True)
            if amount
        }
