"""How wide a plan's edges are drawn, if it buys several sizes."""

from typing import Any, NamedTuple

import numpy as np

from nx_sourceloc.drawing._labels import as_text
from nx_sourceloc.drawing._layouts import Points

_NARROWEST, _STEP, _WIDEST = 0.55, 0.55, 2.2
_MOST_KEYS = 5


class SizeScale(NamedTuple):
    """Widths are multiples of the usual one. They go by rank, since sizes grow fast."""

    widths: Points
    """By edge row."""
    keys: list[tuple[str, float]]
    """A few sizes from the narrowest to the widest, each with its width."""


def size_scale(capacities: dict[int, Any], edge_count: int) -> SizeScale:
    """``capacities`` go by edge row, with None where a plan does not know one."""
    widths = np.ones(edge_count)
    sizes = sorted(set(capacities.values()) - {None})
    if len(sizes) < 2:
        return SizeScale(widths, [])
    widest = min(_NARROWEST + _STEP * (len(sizes) - 1), _WIDEST)
    width_of = dict(
        zip(sizes, np.linspace(_NARROWEST, widest, len(sizes)), strict=True)
    )
    widths[list(capacities)] = [width_of.get(x, 1) for x in capacities.values()]
    ranks = np.linspace(0, len(sizes) - 1, min(len(sizes), _MOST_KEYS)).round()
    shown = [sizes[int(rank)] for rank in ranks]
    return SizeScale(widths, [(f"capacity {as_text(x)}", width_of[x]) for x in shown])
