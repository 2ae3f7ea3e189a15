"""Finding the arcs at a few nodes without a pass over all arcs."""

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Arcs


class Grouping:
    """The places of an array, grouped by their keys from 0 to ``size - 1``."""

    def __init__(self, keys: IntArray, size: int) -> None:
        self._order = np.argsort(keys, kind="stable")
        self._starts = np.append(0, np.bincount(keys, minlength=size).cumsum())

    def of(self, key: int) -> list[int]:
        """List the places that hold one key."""
        start = self._starts.item(key)
        stop = self._starts.item(key + 1)
        places: list[int] = self._order[start:stop].tolist()
        return places

    def of_each(self, keys: IntArray) -> tuple[IntArray, IntArray]:
        """Return which of ``keys`` each place holds, and the places that hold any."""
        starts = self._starts[keys]
        counts = self._starts[keys + 1] - starts
        owners = np.repeat(np.arange(len(keys)), counts)
        offsets = starts - (counts.cumsum() - counts)
        return owners, self._order[np.arange(len(owners)) + offsets[owners]]


class Incidence(Grouping):
    """The numbers of arcs, grouped by their near ends."""

    def __init__(self, arcs: Arcs, size: int) -> None:
        super().__init__(arcs.near, size)
        self._arcs = arcs

    def at(self, nodes: IntArray) -> tuple[IntArray, IntArray, IntArray]:
        """Return the arcs whose near end is one of ``nodes``.

        For each, that is the place of this end in ``nodes``, its far end, and its
        capacity.
        """
        places, arcs = self.of_each(nodes)
        return places, self._arcs.far[arcs], self._arcs.capacities[arcs]
