"""Sets that overlap, as layers of disjoint ones with ever narrower, darker shades."""

from typing import NamedTuple

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, to_hex

from nx_sourceloc.cuts._integers import IntArray

_SHADES = LinearSegmentedColormap.from_list("depth", ["#FBEFB5", "#F5B85A", "#E0702A"])
_STEP = 5
"""How many points wider a shade is than the next one inside it."""
_WIDEST_MARGIN = 30
"""Deeper nests share this many points, or they would cover the map."""


class Layer(NamedTuple):
    """Disjoint sets of two kinds. Each node has the number of its set, or -1."""

    nested: IntArray
    crossing: IntArray
    """The sets that meet a larger or equal one, and also reach beyond it."""


def layers_of(sets: list[IntArray], n: int) -> list[Layer]:
    """Put each set just above the larger ones that it meets."""
    layers: list[Layer] = []
    depths = np.zeros(n, np.intp)
    topmost = np.full(n, -1)
    for number, nodes in enumerate(sorted(sets, key=len, reverse=True)):
        depth = int(depths[nodes].max(initial=0))
        if depth == len(layers):
            layers.append(Layer(*np.full((2, n), -1)))
        crosses = len(np.unique(topmost[nodes])) > 1
        owner = layers[depth].crossing if crosses else layers[depth].nested
        owner[nodes] = topmost[nodes] = number
        depths[nodes] = depth + 1
    return layers


def coat_of(depth: int, layer_count: int) -> tuple[float, str]:
    """Return how much wider than the nodes a layer's shade is, and its color."""
    step = min(_STEP, _WIDEST_MARGIN / layer_count)
    darkness = depth / max(layer_count - 1, 2)
    return step * (layer_count - 1 - depth), to_hex(_SHADES(darkness))
