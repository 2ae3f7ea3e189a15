"""The one primitive that every algorithm is written against."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from nx_sourceloc.cuts._network import INT64_MAX, Direction, Network

Cut: TypeAlias = tuple[int, Sequence[int]]
"""The capacity of a cut, and the nodes on the side away from the sources."""


class Oracle(ABC):
    """Minimum cuts between single nodes and a changing set of sources.

    Attributes
    ----------
    is_source, source_mask
        The set of sources, which callers change freely between queries. They are
        two views of one buffer: one quick for single nodes, one for NumPy.
    load
        The work that queries about other nodes have caused at each node.
    patience, congested
        A node that is worked on while its load is above ``patience`` may be appended
        to ``congested``: queries would be cheaper with a source there. Algorithms
        use these three only through ``Steering``.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.is_source = bytearray(network.n)
        self.source_mask = np.frombuffer(self.is_source, bool)
        self.load = np.zeros(network.n, np.int64)
        self.patience = INT64_MAX
        self.congested: list[int] = []

    @abstractmethod
    def min_cut(self, v: int, cutoff: int, direction: Direction, /) -> Cut | None:
        """Return the smallest minimum cut around ``v``, if it is below ``cutoff``.

        The result is None if a flow of ``cutoff`` fits between the sources and
        ``v``, which must not be one of them.
        """
