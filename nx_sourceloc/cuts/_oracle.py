"""The one primitive that every algorithm is written against."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_sourceloc.cuts._integers import INT64_MAX, IntArray
from nx_sourceloc.cuts._network import Demands, Direction, Mask, Network

Cut: TypeAlias = tuple[int, Sequence[int]]
"""The capacity of a cut, and the nodes on the side away from the sources."""

ArcFlows: TypeAlias = dict[tuple[int, int], int]
"""Positive amounts by the far and near end of an arc. Parallel arcs count as one."""


class Flow(NamedTuple):
    """A flow between the sources and one node. Valves count as nodes here."""

    cut: Cut | None
    amounts: ArcFlows
    """They may leave an excess at a node, but none inside the cut."""


class Oracle(ABC):
    """Minimum cuts between single nodes and a changing set of sources.

    Only five methods change the sources: ``set_sources``, ``add_sources``,
    ``drop_sources``, ``admit`` and ``release``. All other queries leave them alone.

    Attributes
    ----------
    sources, is_source
        Two read-only views of the sources: one for NumPy, one quick for single nodes.
    capacities
        Those of the network, unless ``set_capacities`` has changed them.
    route
        Routes many loads at once in compiled code, if this oracle has that.
    traffic
        The work that queries about other nodes have caused at each node.
    patience, congested
        A node that is worked on while its traffic is above ``patience`` may be appended
        to ``congested``: queries would be cheaper with a source there. Algorithms
        use these three only through ``Steering``.
    """

    route: Callable[..., None] | None = None

    def __init__(self, network: Network) -> None:
        self.network, self.capacities = network, network.capacities
        self._flags = bytearray(network.size)  # A valve is never a source.
        self._mask = np.frombuffer(self._flags, bool)[: network.n]
        self.is_source = memoryview(self._flags).toreadonly()
        self.sources: Mask = np.frombuffer(self.is_source, bool)[: network.n]
        self.traffic = np.zeros(network.n, np.int64)
        self.patience = INT64_MAX
        self.congested: list[int] = []

    @property
    def intact(self) -> "Oracle":
        """The oracle that answers for the network without a failure."""
        return self

    def set_patience(self, patience: int) -> None:
        self.patience = patience

    def set_capacities(self, arcs: int | IntArray, capacities: int | IntArray) -> None:
        """Change one arc or many. The network's own capacities remain upper bounds.

        The first call gives the oracle an array of its own, which later calls keep.
        """
        if self.capacities is self.network.capacities:
            self.capacities = self.capacities.copy()
        self.capacities[arcs] = capacities

    def set_sources(self, sources: Mask | bool) -> None:
        self._mask[:] = sources

    def add_sources(self, nodes: Iterable[int] | IntArray) -> None:
        self._mark(nodes, True)

    def drop_sources(self, nodes: Iterable[int] | IntArray) -> None:
        self._mark(nodes, False)

    def _mark(self, nodes: Iterable[int] | IntArray, flag: bool) -> None:
        if isinstance(nodes, np.ndarray):
            self._mask[nodes] = flag
            return
        for v in nodes:
            self._flags[v] = flag

    def admit(self, v: int, demand: int, direction: Direction, /) -> Cut | None:
        """Make ``v`` a source if the sources serve it. Otherwise return its cut."""
        cut = self.min_cut(v, demand, direction)
        self._flags[v] = cut is None
        return cut

    def release(self, v: int, demands: Demands, /) -> Cut | None:
        """Give up the source ``v`` if the others serve it. Otherwise return its cut."""
        self._flags[v] = False
        for direction, demand in demands:
            if cut := self.min_cut(v, demand, direction):
                self._flags[v] = True
                return cut
        return None

    @abstractmethod
    def min_cut(self, v: int, cutoff: int, direction: Direction, /) -> Cut | None:
        """Return the smallest minimum cut around ``v``, if it is below ``cutoff``.

        The result is None if a flow of ``cutoff`` fits between the sources and
        ``v``, which must not be one of them.
        """

    @abstractmethod
    def max_flow(self, v: int, cutoff: int, direction: Direction, /) -> Flow:
        """Like ``min_cut``, with a flow that fills the cut or reaches ``cutoff``.

        On a balanced network, ask only for ``IN``.
        """

    @abstractmethod
    def min_cut_without(
        self, v: int, cutoff: int, direction: Direction, far: int, near: int, /
    ) -> Cut | None:
        """Like ``min_cut``, without the widest arc between two ends of ``ArcFlows``.

        If ``near`` is ``WHOLE_NODE``, go without the node ``far`` instead.
        """

    @abstractmethod
    def rising_cut(
        self, v: int, cutoff: int, direction: Direction, levels: IntArray, /
    ) -> Cut | None:
        """Like ``min_cut``, with other sources: each node whose level the flow reaches.

        ``levels`` has a row for each direction, and the dtype of the capacities. The
        level of ``v`` must be at least ``cutoff``, and there must be no valves.
        """

    @abstractmethod
    def for_network(self, network: Network) -> "Oracle":
        """Return an oracle of the same kind for another network."""


OracleMaker: TypeAlias = Callable[[Network], Oracle]
