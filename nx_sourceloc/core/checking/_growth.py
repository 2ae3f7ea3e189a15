"""Check a given source set by growing it.

The sources *serve* a node if its demand can flow between them and it. A set of
nodes is *deficient* if its capacity is below the demand. A served node lies in no
deficient set without a source, so it can join the sources without changing those
sets. Each node is made a source once it has passed, which keeps later searches short.
"""

from collections.abc import Iterable, Iterator

from nx_sourceloc.core._steering import Steering
from nx_sourceloc.cuts._network import Demands, Direction, Mask
from nx_sourceloc.cuts._oracle import Cut, Oracle


class Growth:
    """The oracle's sources, set to ``sources`` and growing from there."""

    def __init__(self, oracle: Oracle, sources: Mask) -> None:
        oracle.source_mask[:] = sources
        self.oracle, self.steering = oracle, Steering(oracle)

    def strongest_first(self) -> Iterator[int]:
        """Return the nodes that are no sources now, in a good order for growing."""
        order = self.oracle.network.weakest_first[::-1]
        return iter(order[~self.oracle.source_mask[order]].data)

    def failures(
        self,
        nodes: Iterable[int],
        demand: int,
        direction: Direction,
        added: list[int] | None = None,
    ) -> Iterator[tuple[int, Cut]]:
        """Make ``nodes`` sources one by one, and yield each that misses ``demand``.

        That node is tried again, so to go on, first put a source in its cut.
        Congested nodes become sources too, if they pass. ``added`` collects all new
        sources.
        """
        is_source, min_cut = self.oracle.is_source, self.oracle.min_cut
        congested = self.steering.congested
        for v in nodes:
            while not is_source[v]:
                if cut := min_cut(v, demand, direction):
                    yield v, cut
                    continue
                is_source[v] = True
                if added is not None:
                    added.append(v)
                if congested:
                    self._relieve(demand, direction, added)

    def _relieve(
        self, demand: int, direction: Direction, added: list[int] | None
    ) -> None:
        """Make the congested nodes sources, as far as they pass."""
        is_source, bound_to_fail = self.oracle.is_source, set[int]()
        for v in self.steering.take_congested():
            if is_source[v] or v in bound_to_fail:
                continue
            if cut := self.oracle.min_cut(v, demand, direction):
                bound_to_fail.update(cut[1])
                continue
            is_source[v] = True
            if added is not None:
                added.append(v)


def serves_all(oracle: Oracle, sources: Mask, demands: Demands) -> bool:
    if (oracle.network.deficient_nodes(demands) & ~sources).any():
        return False
    for direction, demand in demands:
        growth = Growth(oracle, sources)
        if any(growth.failures(growth.strongest_first(), demand, direction)):
            return False
    return True


def connectivity(oracle: Oracle, sources: Mask, direction: Direction, most: int) -> int:
    """Return the largest demand up to ``most`` that ``sources`` meet."""
    capacity = oracle.network.own_capacity[direction]
    demand = int(capacity[~sources].min(initial=most))
    growth = Growth(oracle, sources)
    nodes = growth.strongest_first()
    while demand and (failure := next(growth.failures(nodes, demand, direction), None)):
        v, (demand, _) = failure
        oracle.is_source[v] = True
    return demand
