"""Repeatable positions for nodes that have none."""

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import neighbor_lists

Points = NDArray[np.float64]

_LARGEST_FOR_FORCES = 499
"""Beyond this, force-directed layouts get slow, and networkx's needs SciPy."""
_PIVOTS = 30


def completed(G: Graph, points: Points, tails: IntArray, heads: IntArray) -> Points:
    """Fill in the rows that are NaN."""
    if not (missing := np.isnan(points[:, 0])).any():
        return points
    if not missing.all():
        return _beside_neighbors(points, missing, tails, heads)
    network: nx.Graph[int] = nx.empty_graph(len(points))
    network.add_edges_from(zip(tails.data, heads.data, strict=True))
    components = sorted(
        map(sorted, nx.connected_components(network)), key=len, reverse=True
    )
    layouts = [_connected_layout(G, network, nodes) for nodes in components]
    points[np.concatenate(components)] = _packed(layouts)
    return points


def _connected_layout(G: Graph, network: "nx.Graph[int]", nodes: list[int]) -> Points:
    if len(nodes) <= 2:
        return np.array([(x, 0) for x in range(len(nodes))], float)
    number = {v: place for place, v in enumerate(nodes)}
    ends = [(number[u], number[v]) for u, v in network.edges(nodes)]
    if len(network) > _LARGEST_FOR_FORCES:
        return _pivot_layout(len(nodes), *np.array(ends).T.copy())
    if not isinstance(G, nx.Graph):
        return np.array(G.induced_subgraph(nodes).layout_kamada_kawai().coords)
    plain: nx.Graph[int] = nx.empty_graph(len(nodes))
    plain.add_edges_from(ends)
    return np.array(list(nx.spring_layout(plain, iterations=200, seed=0).values()))


def _packed(layouts: list[Points]) -> Points:
    """Put layouts in rows, each with an area that goes by its number of nodes.

    In one layout for all, small components would drift off and squeeze the rest.
    """
    if len(layouts) == 1:
        return layouts[0]
    boxes = []
    for layout in layouts:
        side = np.sqrt(len(layout)) - 1 + (len(layout) > 1) / 2
        boxes.append(
            (layout - layout.min(axis=0)) * side / (np.ptp(layout, axis=0).max() or 1)
        )
    sizes = np.array([box.max(axis=0) + 1 for box in boxes])
    width = max(sizes[:, 0].max(), np.sqrt(sizes.prod(axis=1).sum()))
    left = top = bottom = 0.0
    for box, (own_width, height) in zip(boxes, sizes.tolist(), strict=True):
        if left + own_width > width:
            left = 0
            top = bottom
        box += left, top - height
        left += own_width
        bottom = min(bottom, top - height)
    return np.concatenate(boxes)


def _beside_neighbors(
    points: Points, missing: NDArray[np.bool_], tails: IntArray, heads: IntArray
) -> Points:
    """Move the nodes without a position towards the middle of their neighbors."""
    points[missing] = points[~missing].mean(axis=0)
    ends, others = np.append(tails, heads), np.append(heads, tails)
    weights = 1 + np.bincount(ends, minlength=len(points))[:, None]
    for _ in range(50):
        total = points.copy()
        np.add.at(total, ends, points[others])
        points[missing] = (total / weights)[missing]
    points[missing] += _jitter(points)[missing]
    return points


def _pivot_layout(n: int, tails: IntArray, heads: IntArray) -> Points:
    """Project the distances to a few far-flung nodes (Brandes and Pich's PivotMDS)."""
    neighbors = neighbor_lists(n, tails, heads)
    rows = [_hops(neighbors, max(range(n), key=lambda v: len(neighbors[v])))]
    while len(rows) < min(_PIVOTS, n):
        rows.append(_hops(neighbors, int(np.min(rows, axis=0).argmax())))
    squares = np.array(rows, float) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    points: Points = np.linalg.svd(squares, full_matrices=False)[2][:2].T
    return points + _jitter(points)


def _hops(neighbors: list[list[int]], start: int) -> list[float]:
    hops = [np.inf] * len(neighbors)
    hops[start], reached = 0, [start]
    for u in reached:
        for v in neighbors[u]:
            if hops[v] == np.inf:
                hops[v] = hops[u] + 1
                reached.append(v)
    return hops


def _jitter(points: Points) -> Points:
    """Return small offsets, which part nodes that have the same neighbors."""
    spacing = (float(np.ptp(points, axis=0).max()) or 1) / np.sqrt(len(points))
    return np.random.default_rng(0).normal(0, spacing / 8, points.shape)
