"""Connected sets of nodes, and the nodes around them."""

from collections.abc import Callable
from functools import partial

import numpy as np

from nx_sourceloc._preload import compiled
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask


class Neighbors:
    """Those of v stand in ``heads`` from ``first[v]`` up to ``first[v + 1]``."""

    def __init__(self, first: IntArray, heads: IntArray) -> None:
        self._first = first.data
        self._heads = heads.data
        self._nowhere = np.zeros(len(first), bool)
        self._join: Callable[[IntArray, Mask], tuple[IntArray, IntArray]]
        if module := compiled("_joining"):
            self._join = module.Joiner(first, heads).join
        else:
            self._join = partial(_join_slowly, self._first, self._heads)

    def of(self, v: int) -> memoryview:
        return self._heads[self._first[v] : self._first[v + 1]]

    def joined(self, seeds: IntArray, is_inside: Mask) -> tuple[IntArray, IntArray]:
        """Grow distinct ``seeds`` by all that they reach through nodes that are inside.

        Returns that set, and its rim.
        """
        return self._join(seeds.astype(np.int32, copy=False), is_inside)

    def rim(self, nodes: IntArray) -> IntArray:
        """Return the other nodes that have a neighbor among some distinct ``nodes``."""
        return self.joined(nodes, self._nowhere)[1]


def _join_slowly(
    first: memoryview, heads: memoryview, seeds: IntArray, is_inside: Mask
) -> tuple[IntArray, IntArray]:
    members: list[int] = seeds.tolist()
    rim: list[int] = []
    seen = set(members)
    for u in members:
        for v in heads[first[u] : first[u + 1]]:
            if v not in seen:
                seen.add(v)
                (members if is_inside[v] else rim).append(v)
    return np.array(members, np.int32), np.array(rim, np.int32)
