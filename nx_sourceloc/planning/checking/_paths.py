"""Shortest paths on exact integers. SciPy's and igraph's compute in doubles."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from nx_sourceloc._preload import compiled
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask

NodeLists: TypeAlias = tuple[IntArray, IntArray]
"""Where each list starts and where the last one ends, and all lists in a row."""


class Paths:
    """Paths along roads from ``tails`` to ``heads``, by networkx.

    The compiled ``Dijkstra`` has the same methods. All lengths and radii must
    have one dtype, which holds any radius plus any length.
    """

    def __init__(
        self, n: int, tails: IntArray, heads: IntArray, lengths: IntArray
    ) -> None:
        self._dtype = lengths.dtype
        self._graph: nx.MultiDiGraph[int] = nx.empty_graph(n, nx.MultiDiGraph)
        roads = zip(tails.tolist(), heads.tolist(), lengths.tolist(), strict=True)
        for road, (tail, head, length) in enumerate(roads):
            self._graph.add_edge(tail, head, road, length=length)

    def nearest(
        self, origins: IntArray, radius: int, closed: Sequence[int] = ()
    ) -> tuple[IntArray, IntArray, IntArray]:
        """Return the nodes within ``radius``, their nearest origins and distances.

        Paths avoid the ``closed`` roads.
        """

        def length(tail: int, head: int, parallel: dict[int, Any]) -> int | None:
            lengths = (
                x["length"] for road, x in parallel.items() if road not in closed
            )
            return min(lengths, default=None)

        search: Any = nx.multi_source_dijkstra
        distances, paths = {}, {}
        if len(origins):
            starts = origins.tolist()
            distances, paths = search(
                self._graph, starts, cutoff=radius, weight=length, backend="networkx"
            )
        return (
            np.array(list(distances), np.int32),
            np.array([paths[v][0] for v in distances], np.int32),
            np.array(list(distances.values()), self._dtype),
        )

    def balls(
        self, centers: IntArray, radii: IntArray, own_radii: IntArray, most_visits: int
    ) -> NodeLists:
        """List the nodes within each center's radius, and within their own radius.

        Once so many nodes have been visited, the remaining centers are left out.
        """
        starts = [0]
        members: list[int] = []
        for place, radius in enumerate(radii.tolist()):
            nodes, _, distances = self.nearest(centers[place : place + 1], radius)
            members += nodes[distances <= own_radii[nodes]].tolist()
            starts.append(len(members))
            most_visits -= len(nodes)
            if most_visits <= 0:
                break
        return np.array(starts), np.array(members, np.int32)


class Forest:
    """The shortest paths from some origins up to a radius, and their detours.

    A distance beyond the radius is given as the radius plus 1. The compiled
    ``DijkstraForest`` has the same methods, and searches only behind what is lost.
    """

    def __init__(
        self,
        n: int,
        tails: IntArray,
        heads: IntArray,
        lengths: IntArray,
        origins: IntArray,
        radius: int,
    ) -> None:
        self._paths = Paths(n, tails, heads, lengths)
        self._origins = origins
        self._radius = radius
        self._too_far = np.full(n, radius + 1, lengths.dtype)
        distances = self.distances()
        is_reached = distances[tails] <= radius
        is_tight = distances[heads] - distances[tails] == lengths
        self._roads = np.flatnonzero(is_reached & is_tight)

    def distances(self) -> IntArray:
        """Return the distance of each node from its nearest origin."""
        return self._distances_from(self._origins, ())

    def roads(self) -> IntArray:
        """Return roads that hold a shortest path to every node."""
        return self._roads

    def without(
        self,
        closed: Sequence[int],
        lost_origins: Sequence[int],
        lost_nodes: Sequence[int],
        own_radii: IntArray,
    ) -> tuple[IntArray, IntArray] | None:
        """Return the nodes that are then beyond their own radii and how far, if any.

        None may be so before. A lost node is no origin any more and does not count,
        and the roads from it must be among the ``closed`` ones.
        """
        origins = np.setdiff1d(self._origins, [*lost_origins, *lost_nodes])
        distances = self._distances_from(origins, closed)
        distances[list(lost_nodes)] = -1
        nodes = np.flatnonzero(distances > own_radii)
        return (nodes, distances[nodes]) if len(nodes) else None

    def _distances_from(self, origins: IntArray, closed: Sequence[int]) -> IntArray:
        nodes, _, found = self._paths.nearest(origins, self._radius, closed)
        distances = self._too_far.copy()
        distances[nodes] = found
        return distances


def best_kinds() -> tuple[type[Paths], type[Forest]]:
    """Return the compiled classes, or else those by networkx."""
    module = compiled("_dijkstra")
    return (module.Dijkstra, module.DijkstraForest) if module else (Paths, Forest)


def reachable(n: int, tails: IntArray, heads: IntArray, origins: IntArray) -> Mask:
    """Mark the nodes to which some arcs lead from the origins."""
    make_paths, _ = best_kinds()
    paths = make_paths(n, tails, heads, np.zeros(len(tails), np.int64))
    nodes, _, _ = paths.nearest(origins.astype(np.int32), 0)
    is_reached = np.zeros(n, bool)
    is_reached[nodes] = True
    return is_reached
