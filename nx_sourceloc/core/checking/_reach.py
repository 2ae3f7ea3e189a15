"""Which nodes have a source within their distance bound.

A node is *within reach* of another if a path no longer than its *radius* leads from
the other to it (for ``IN``) or from it to the other (for ``OUT``). Lengths are
integers, which networkx's Dijkstra adds exactly; SciPy's and igraph's use doubles.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.cuts._network import IN, OUT, Direction, IntArray, Mask


class Reach:
    """The distance bounds of one direction.

    Attributes
    ----------
    is_bound
        The nodes that need a source within reach.
    """

    def __init__(
        self,
        graph: "nx.DiGraph[int]",
        direction: Direction,
        radii: IntArray,
        is_bound: Mask,
    ) -> None:
        graphs = graph, graph.reverse(copy=False)
        self._away, self._back = graphs if direction == IN else graphs[::-1]
        self.direction, self.is_bound = direction, is_bound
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

    def sites_for(self, v: int) -> list[int]:
        """Return the nodes of which ``v`` is within reach."""
        return list(_distances(self._back, [v], self._radii[v]))


def _distances(graph: Any, starts: list[int], most: int) -> dict[int, Any]:
    if not starts:
        return {}
    search: Any = nx.multi_source_dijkstra_path_length
    distances: dict[int, Any] = search(graph, starts, most, backend="networkx")
    return distances


def reaches(
    arcs: Iterable[tuple[int, int, int]],
    radii: IntArray,
    is_bound: Iterable[Mask],
    two_way: bool,
) -> Iterator[Reach]:
    """Yield the bounds of each direction that has any.

    ``arcs`` are tails, heads and lengths, and ``is_bound`` goes by direction.
    """
    into, out_of = is_bound
    if two_way:
        into, out_of = into | out_of, np.zeros_like(into)
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(range(len(radii)))
    # Of parallel arcs, the last one stays.
    longest_first = sorted(arcs, key=lambda arc: -arc[2])
    graph.add_weighted_edges_from(longest_first)
    both: dict[Direction, Mask] = {IN: into, OUT: out_of}
    for direction, nodes in both.items():
        if nodes.any():
            yield Reach(graph, direction, radii, nodes)
