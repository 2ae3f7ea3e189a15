"""What may fail. No other module below the adapters tells the kinds of failure apart.

"Any edge" and "any node" are *shorthand*: no list is built for them, and the worst one
for a cut can be read off its arcs. An undirected edge then fails one arc at a time,
since only one of its two arcs can enter a set. All other failures are tried one by one.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_sourceloc.cuts._integers import IntArray

Kind: TypeAlias = Literal["edge", "node", "source"]
KINDS: Final[tuple[Kind, ...]] = "edge", "node", "source"

WHOLE_NODE = -1
"""Stands for the near end of all arcs that a node feeds."""


class Failure(NamedTuple):
    """The arcs, nodes and sources that are lost at once.

    A lost node feeds nothing and asks for nothing. A lost source only stops giving:
    its node keeps its load and its demand, and flow still passes through.
    """

    arcs: tuple[int, ...] = ()
    nodes: tuple[int, ...] = ()
    sources: tuple[int, ...] = ()
    entry: int | None = None
    """Its place in the user's list, if it was listed."""

    @property
    def kind(self) -> Kind:
        if self.nodes:
            return "node"
        return "source" if self.sources else "edge"


@dataclass(frozen=True)
class Failures:
    """The failures that a plan must survive, one at a time. By default, none."""

    any_edge: bool = False
    any_node: bool = False
    any_source: bool = False
    listed: tuple[Failure, ...] = ()

    def __bool__(self) -> bool:
        return self.has_shorthand or not self.is_all_shorthand

    @property
    def has_shorthand(self) -> bool:
        return self.any_edge or self.any_node

    @property
    def is_all_shorthand(self) -> bool:
        return not (self.any_source or self.listed)

    def each(
        self, arcs: IntArray, nodes: IntArray, sources: IntArray
    ) -> Iterator[Failure]:
        """Yield the failures, given which arcs, nodes and sources can be missed.

        Those that are listed all come anyway.
        """
        if self.any_edge:
            yield from (Failure(arcs=(arc,)) for arc in arcs.tolist())
        if self.any_node:
            yield from (Failure(nodes=(v,)) for v in nodes.tolist())
        if self.any_source:
            yield from (Failure(sources=(v,)) for v in sources.tolist())
        yield from self.listed

    def fail_alone(self, n: int) -> NDArray[np.bool_]:
        """Mark the nodes that may fail while all others stay."""
        marked = np.full(n, self.any_node)
        marked[[x.nodes[0] for x in self.listed if len(x.nodes) == 1]] = True
        return marked

    def lose_their_source(self, n: int) -> NDArray[np.bool_]:
        """Mark the sites whose source may fail while all nodes stay."""
        marked = np.full(n, self.any_source)
        marked[[v for failure in self.listed for v in failure.sources]] = True
        return marked

    # The shorthand. The loss of an arc does no more harm to a set than that of the node
    # that feeds it, so where any node may fail, the arcs need no look of their own.

    def of_feeder(
        self, feeder: int, arcs: list[int]
    ) -> list[tuple[Failure, list[int]]]:
        """List the failures that take some of a node's ``arcs`` away, and which."""
        if self.any_node:
            return [(Failure(nodes=(feeder,)), arcs)]
        if self.any_edge:
            return [(Failure(arcs=(arc,)), [arc]) for arc in arcs]
        return []

    def risks(
        self, flows: dict[tuple[int, int], int], spare: int, served: int, n: int
    ) -> list[tuple[tuple[int, int], int]]:
        """List the failures that take more than ``spare`` from a flow to one node.

        Each comes with what it takes. As in ``flows``, it is named by the far and the
        near end of an arc. Ends from ``n`` on are valves, which do not fail.
        """
        if not self.any_node:
            return [
                (ends, amount)
                for ends, amount in flows.items()
                if amount > spare and ends[1] < n
            ]
        through: dict[int, int] = {}
        for (far, _), amount in flows.items():
            through[far] = through.get(far, 0) + amount
        return [
            ((v, WHOLE_NODE), amount)
            for v, amount in through.items()
            if amount > spare and v != served and v < n
        ]

    def worst_losses(
        self, near: IntArray, far: IntArray, capacities: IntArray, n: int
    ) -> IntArray:
        """Return the most capacity that one failure takes from each node's arcs."""
        worst = np.zeros(n, capacities.dtype)
        if self.any_node:  # Parallel arcs are lost together.
            pairs, pair = np.unique(
                near.astype(np.int64) * n + far, return_inverse=True
            )
            together = np.zeros(len(pairs), capacities.dtype)
            np.add.at(together, pair, capacities)
            np.maximum.at(worst, pairs // n, together)
        elif self.any_edge:
            np.maximum.at(worst, near, capacities)
        return worst


NO_FAILURES = Failures()
