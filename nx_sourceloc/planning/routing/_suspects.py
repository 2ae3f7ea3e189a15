"""Which failures a change of a layout can matter to.

Take a stretch between two nodes. It matters to a set that holds one of them and not the
other. If a failure cuts that set off, it lies on the path from the sources to the first
node, but not on that to the second. The failures on just some of those paths are the
*suspects*. Where capacities are tight, others can matter too, so this is only a guess.

A path is a set of *links*: its pairs, and its source, which is numbered behind those.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._incidence import Grouping
from nx_sourceloc.cuts._integers import Floats, IntArray
from nx_sourceloc.planning.checking._delivery import Delivery
from nx_sourceloc.planning.routing._finder import Finder


class Suspects:
    """The flow of the delivery must be settled."""

    def __init__(
        self, delivery: Delivery, finder: Finder, failures: Sequence[Failure | None]
    ) -> None:
        self._residual = delivery.residual
        self._finder = finder
        self._first_source = len(self._residual.heads)
        self._link_count = self._first_source + self._residual.size
        links: list[int] = []
        numbers: list[int] = []
        for number, failure in enumerate(failures):
            if failure:
                links += map(self._residual.pairs.item, delivery.arcs_of(failure))
                links += (self._first_source + v for v in failure.sources)
                numbers += [number] * (len(links) - len(numbers))
        self._links = np.array(links, np.intp)
        self._numbers = np.array(numbers, np.intp)
        self._by_link = Grouping(self._links, self._link_count)

    def path_to(self, v: int) -> set[int] | None:
        route = self._finder.free_path(v)
        return route and {*route.pairs, self._first_source + route.origin}

    def links_between(self, nodes: Iterable[int], *, has_site: bool) -> IntArray:
        """Return the links on just some of the paths. A site has an empty path."""
        paths = [path for path in map(self.path_to, nodes) if path]
        shared = set.intersection(*paths) if paths and not has_site else set()
        return np.array(sorted(set().union(*paths) - shared), np.intp)

    def on(self, links: IntArray) -> list[int]:
        """List the numbers of the failures that take any of some links away."""
        numbers: list[int] = np.unique(
            self._numbers[self._by_link.of_each(links)[1]]
        ).tolist()
        return numbers

    def nodes_on(self, links: IntArray) -> IntArray:
        pairs = links[links < self._first_source]
        sources = links[len(pairs) :] - self._first_source
        ends = self._residual.tails[pairs], self._residual.heads[pairs], sources
        return np.unique(np.concatenate(ends))

    def by_link(self, weights: Floats) -> Floats:
        """Add up for each link the weights of the failures that take it away."""
        totals = np.bincount(self._links, weights[self._numbers], self._link_count)
        return totals.astype(float)
