"""Check a given source set by growing it.

The sources *serve* a node if its demand can flow between them and it. A set of
nodes is *deficient* if its capacity is below the demand. A served node lies in no
deficient set without a source, so it can join the sources without changing those
sets. Each node is made a source once it has passed, which keeps later searches short.
"""

from collections.abc import Iterable, Iterator
from itertools import chain

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Mask
from nx_sourceloc.cuts._oracle import Cut, Oracle
from nx_sourceloc.cuts._steering import Steering


class Growth:
    """Sets the oracle's sources to ``sources``, and lets them grow from there."""

    def __init__(self, oracle: Oracle, sources: Mask) -> None:
        oracle.set_sources(sources)
        self.oracle, self.steering = oracle, Steering(oracle)

    def strongest_first(self) -> Iterator[int]:
        """Return the nodes that are no sources now, in a good order for growing."""
        order = self.oracle.network.weakest_first[::-1]
        return iter(order[~self.oracle.sources[order]].data)

    def cuts(
        self, groups: list[tuple[int, IntArray]], direction: Direction
    ) -> Iterator[Cut]:
        """Check nodes by falling demand, and yield a cut for each that fails.

        That node is then asked again, so the caller must widen the cut or stop.
        """
        # A node that has passed stands in for a source only up to its own demand.
        for demand, nodes in groups:
            pending, again = iter(nodes.data), list[int]()
            while unserved := self.first_unserved(
                chain(again, pending), demand, direction
            ):
                again = [unserved[0]]
                yield unserved[1]

    def first_unserved(
        self,
        nodes: Iterable[int],
        demand: int,
        direction: Direction,
        added: list[int] | None = None,
    ) -> tuple[int, Cut] | None:
        """Make ``nodes`` sources until one misses ``demand``; return it with its cut.

        Congested nodes become sources too, if they pass. ``added`` collects all new
        sources.
        """
        is_source, admit = self.oracle.is_source, self.oracle.admit
        congested = self.steering.congested
        for v in nodes:
            if is_source[v]:
                continue
            if cut := admit(v, demand, direction):
                return v, cut
            if added is not None:
                added.append(v)
            if congested:
                self._relieve(demand, direction, added)
        return None

    def _relieve(
        self, demand: int, direction: Direction, added: list[int] | None
    ) -> None:
        """Make the congested nodes sources, as far as they pass."""
        is_source, bound_to_fail = self.oracle.is_source, set[int]()
        for v in self.steering.take_congested():
            if is_source[v] or v in bound_to_fail:
                continue
            if cut := self.oracle.admit(v, demand, direction):
                bound_to_fail.update(cut[1])
            elif added is not None:
                added.append(v)


def connectivity(oracle: Oracle, sources: Mask, direction: Direction, most: int) -> int:
    """Return the largest demand up to ``most`` that ``sources`` meet."""
    capacity = oracle.network.most_flow[direction]
    demand = int(capacity[~sources].min(initial=most))
    growth = Growth(oracle, sources)
    nodes = growth.strongest_first()
    while demand and (unserved := growth.first_unserved(nodes, demand, direction)):
        v, (demand, _) = unserved
        oracle.add_sources([v])
    return demand
