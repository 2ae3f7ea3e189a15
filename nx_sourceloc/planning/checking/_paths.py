"""Shortest paths on exact integers. SciPy's and igraph's compute in doubles."""

from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from nx_sourceloc.cuts._integers import IntArray

NodeLists: TypeAlias = tuple[IntArray, IntArray]
"""Where each list starts and where the last one ends, and all lists in a row."""


class Paths:
    """Paths along arcs from ``tails`` to ``heads``, by networkx.

    The compiled ``Dijkstra`` has the same methods. All lengths, radii and limits must
    have one dtype, which holds any radius plus any length.
    """

    def __init__(
        self, n: int, tails: IntArray, heads: IntArray, lengths: IntArray
    ) -> None:
        self._dtype = lengths.dtype
        self._graph: nx.DiGraph[int] = nx.empty_graph(n, nx.DiGraph)
        arcs = zip(tails.tolist(), heads.tolist(), lengths.tolist(), strict=True)
        longest_first = sorted(arcs, key=lambda arc: -arc[2])
        self._graph.add_weighted_edges_from(longest_first)  # The last parallel stays.

    def nearest(
        self, origins: IntArray, radius: int
    ) -> tuple[IntArray, IntArray, IntArray]:
        """Return the nodes within ``radius``, their nearest origins and distances."""
        search: Any = nx.multi_source_dijkstra
        distances, paths = {}, {}
        if len(origins):
            starts = origins.tolist()
            distances, paths = search(
                self._graph, starts, None, radius, backend="networkx"
            )
        return (
            np.array(list(distances), np.int32),
            np.array([paths[v][0] for v in distances], np.int32),
            np.array(list(distances.values()), self._dtype),
        )

    def balls(
        self, centers: IntArray, radii: IntArray, limits: IntArray, most_visits: int
    ) -> NodeLists:
        """List the nodes within each center's radius, and within their own limit.

        Once so many nodes have been visited, the remaining centers are left out.
        """
        starts = [0]
        members: list[int] = []
        for place, radius in enumerate(radii.tolist()):
            nodes, _, distances = self.nearest(centers[place : place + 1], radius)
            members += nodes[distances <= limits[nodes]].tolist()
            starts.append(len(members))
            most_visits -= len(nodes)
            if most_visits <= 0:
                break
        return np.array(starts), np.array(members, np.int32)


def make_paths(n: int, tails: IntArray, heads: IntArray, lengths: IntArray) -> Paths:
    """Return the compiled searches, or else those by networkx."""
    try:
        from nx_sourceloc.planning.checking._dijkstra import Dijkstra
    except ImportError:  # The oracle has warned of the missing compiled code.
        return Paths(n, tails, heads, lengths)
    return Dijkstra(n, tails, heads, lengths)
