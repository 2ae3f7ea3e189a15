"""Finding the arcs at a few nodes without a pass over all arcs."""

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Arcs


class Incidence:
    """Arcs, grouped by their near ends."""

    def __init__(self, arcs: Arcs, size: int) -> None:
        self._arcs = arcs
        self._order = np.argsort(arcs.near, kind="stable")
        self._starts = np.append(0, np.bincount(arcs.near, minlength=size).cumsum())

    def at(self, nodes: IntArray) -> tuple[IntArray, IntArray, IntArray]:
        """Return the arcs whose near end is one of ``nodes``.

        For each, that is the place of this end in ``nodes``, its far end, and its
        capacity.
        """
        places, arcs = self.numbers_at(nodes)
        return places, self._arcs.far[arcs], self._arcs.capacities[arcs]

    def numbers_at(self, nodes: IntArray) -> tuple[IntArray, IntArray]:
        """Like ``at``, with the number of each arc in place of its end and capacity."""
        starts = self._starts[nodes]
        counts = self._starts[nodes + 1] - starts
        places = np.repeat(np.arange(len(nodes)), counts)
        offsets = starts - (counts.cumsum() - counts)
        return places, self._order[np.arange(len(places)) + offsets[places]]
