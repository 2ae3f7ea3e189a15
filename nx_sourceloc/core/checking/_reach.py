"""Which nodes have a source within their distance bound.

A node is *within reach* of another if a path no longer than its *radius* leads from
the other to it (for ``IN``) or from it to the other (for ``OUT``). Lengths are
integers, which networkx's Dijkstra adds exactly; SciPy's and igraph's use doubles.
"""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Arcs, Direction, Mask, Network


def roads(network: Network, lengths: IntArray, is_hidden: Mask) -> tuple[Arcs, Arcs]:
    """Return the arcs that paths may use, by direction, with their lengths."""

    def usable(direction: Direction) -> Arcs:
        near, far, _ = network.arcs(direction)
        kept = ~is_hidden
        if network.limits is not None:
            kept &= network.limits[far] > 0
        return Arcs(near[kept], far[kept], lengths[kept])

    return usable(IN), usable(OUT)


class Reach:
    """The distance bounds of one direction.

    Attributes
    ----------
    is_bound
        The nodes that need a source within reach.
    """

    def __init__(self, arcs: Arcs, radii: IntArray, is_bound: Mask) -> None:
        """The ``capacities`` of the arcs are their lengths."""
        graph: nx.DiGraph[int] = nx.empty_graph(len(radii), nx.DiGraph)
        near, far, lengths = (x.tolist() for x in arcs)
        # Of parallel arcs, the last one stays.
        triples = sorted(zip(far, near, lengths, strict=True), key=lambda arc: -arc[2])
        graph.add_weighted_edges_from(triples)
        self._away, self._back = graph, graph.reverse(copy=False)
        self.is_bound = is_bound
        self._radii = np.where(is_bound, radii, -1).tolist()
        self._largest = max(self._radii)

    def reached(self, sources: Iterable[int]) -> list[int]:
        """Return the bound nodes that are within reach of any of ``sources``."""
        distances = _distances(self._away, list(sources), self._largest)
        return [v for v, distance in distances.items() if distance <= self._radii[v]]

    def missed(self, sources: Mask) -> Mask:
        missed = self.is_bound.copy()
        missed[self.reached(np.flatnonzero(sources).data)] = False
        return missed

    def counts(self, sources: Mask) -> IntArray:
        """Count the sources within reach of each bound node."""
        counts = np.zeros(len(sources), np.int64)
        for v in np.flatnonzero(sources).tolist():
            counts[self.reached([v])] += 1
        return counts

    def sites_for(self, v: int) -> list[int]:
        """Return the nodes of which ``v`` is within reach."""
        return list(_distances(self._back, [v], self._radii[v]))


def _distances(graph: Any, starts: list[int], most: int) -> dict[int, Any]:
    if not starts:
        return {}
    search: Any = nx.multi_source_dijkstra_path_length
    distances: dict[int, Any] = search(graph, starts, most, backend="networkx")
    return distances
