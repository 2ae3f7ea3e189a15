"""Edges that vanish between the marks at their ends, and so need a ring."""

import numpy as np

from nx_sourceloc.adapters.graphs._adapter import Edges
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._pen import Pen
from nx_sourceloc.drawing._style import Style


def are_short(pen: Pen, style: Style, edges: Edges, paths: Points) -> Mask:
    """Mark the edges whose visible part is clearly smaller than a node."""
    radii = pen.radii
    if style.is_crowded:
        # Marked edges then lie over plain nodes. Only larger marks cover them.
        radii = np.where(radii > np.sqrt(style.node_sizes) / 2, radii, 0)
    in_sight = pen.lengths(paths) - radii[edges.tails] - radii[edges.heads]
    return np.asarray(in_sight <= 0.7 * style.diameter)


def ring_diameters(pen: Pen, edges: Edges, least: float) -> Points:
    """Return for each edge a diameter that is larger than the marks at its ends."""
    widest = 2 * np.maximum(pen.radii[edges.tails], pen.radii[edges.heads])
    return np.asarray(np.maximum(least, widest + 5))


def thinned(pen: Pen, paths: Points, rows: IntArray, diameter: float) -> IntArray:
    """Leave out each row whose ring would overlap that of a later one."""
    middles = pen.on_paper(paths[:, 1])
    kept = []
    while len(rows):
        last, rows = rows[-1], rows[:-1]
        kept.append(last)
        distances = np.linalg.norm(middles[rows] - middles[last], axis=1)
        rows = rows[distances > diameter]
    return np.array(kept[::-1], rows.dtype)
