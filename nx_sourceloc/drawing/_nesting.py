"""Sets that overlap, as layers of disjoint ones with ever narrower, darker shades."""

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, to_hex

from nx_sourceloc.cuts._integers import IntArray

_SHADES = LinearSegmentedColormap.from_list("depth", ["#FBEFB5", "#F5B85A", "#E0702A"])
_STEP = 5
"""How many points wider a shade is than the next one inside it."""
_WIDEST_MARGIN = 30
"""Deeper nests share this many points, or they would cover the map."""


def layers_of(sets: list[IntArray], n: int) -> list[IntArray]:
    """Put each set just above the larger ones that it meets.

    A layer has for each node the number of its set there, or -1.
    """
    layers: list[IntArray] = []
    depths = np.zeros(n, np.intp)
    for number, nodes in enumerate(sorted(sets, key=len, reverse=True)):
        depth = int(depths[nodes].max(initial=0))
        if depth == len(layers):
            layers.append(np.full(n, -1))
        layers[depth][nodes] = number
        depths[nodes] = depth + 1
    return layers


def coat_of(depth: int, layer_count: int) -> tuple[float, str]:
    """Return how much wider than the nodes a layer's shade is, and its color."""
    step = min(_STEP, _WIDEST_MARGIN / layer_count)
    darkness = depth / max(layer_count - 1, 2)
    return step * (layer_count - 1 - depth), to_hex(_SHADES(darkness))
