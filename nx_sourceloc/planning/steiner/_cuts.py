"""What each cut around a customer needs, as rows.

In a tree, a cut needs one arc. If some arcs may fail, it needs 2: an arc that may fail
counts 1, and any other 2. Leaving a kind of failure out keeps those rows valid.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._failures import Failures
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.steiner._graph import NONE, RootedGraph


class Cut(NamedTuple):
    """The arcs into a set that holds a customer, but for those that cannot be had."""

    customer: int
    arcs: IntArray


@dataclass(frozen=True)
class CutRule:
    graph: RootedGraph
    need: int
    weights: IntArray
    """By arc."""
    own_weights: IntArray
    """By node: what its own site counts for it."""

    @classmethod
    def of_trees(cls, graph: RootedGraph) -> "CutRule":
        return cls(graph, 1, np.ones(len(graph.tails), int), np.ones(graph.root, int))

    @classmethod
    def of_rings(cls, graph: RootedGraph, failures: Failures) -> "CutRule":
        n = graph.root
        is_site = graph.tails == n
        may_fail = ~is_site & failures.any_edge
        may_fail[[arc for x in failures.listed if not x.nodes for arc in x.arcs]] = True
        # A node that fails takes its demand with it. But the tail of an arc into a set
        # is not the customer inside, and neither is a site that is no customer.
        node_may_fail = failures.fail_alone(n)
        may_fail[~is_site] |= node_may_fail[graph.tails[~is_site]]
        node_may_fail[graph.customers] = False
        source_may_fail = failures.lose_their_source(n)
        may_fail[is_site] = (source_may_fail | node_may_fail)[graph.heads[is_site]]
        return cls(graph, 2, np.where(may_fail, 1, 2), np.where(source_may_fail, 1, 2))

    def rows_of_options(self, cuts: list[Cut]) -> Matrix:
        """Return what the paid options must add to the assumed ones."""
        graph = self.graph
        options = graph.options
        arcs, openers, _ = graph.widenings
        is_given = graph.today > 0
        is_given[arcs[options.assumed[openers]]] = True
        is_new = ~is_given[arcs]
        shape = len(graph.tails), len(options)
        by_arc = Matrix.of_entries(shape, arcs[is_new], openers[is_new])
        # A set with an own site that costs nothing gives no row.
        own_sites = graph.own_sites[[cut.customer for cut in cuts]]
        is_free = (own_sites != NONE) & ~options.paid[own_sites]
        cuts = [cut for cut, skips in zip(cuts, is_free, strict=True) if not skips]
        rows = self.rows(cuts, by_arc, graph.own_sites)
        return rows.only_rows(rows.least > 0)

    def rows(self, cuts: list[Cut], by_arc: Matrix, own_columns: IntArray) -> Matrix:
        """Return a row for each cut. ``by_arc`` lists the columns that open each arc.

        An arc without any column counts as built.
        """
        arcs = np.concatenate([np.arange(0), *(cut.arcs for cut in cuts)])
        cut_of_arc = np.arange(len(cuts)).repeat([len(cut.arcs) for cut in cuts])
        weights = self.weights[arcs]
        counts = by_arc.sizes[arcs]
        built = np.bincount(cut_of_arc, weights * (counts == 0), len(cuts))
        least = self.need - built.astype(np.int64)

        customers = np.array([cut.customer for cut in cuts], np.intp)
        has_own = np.flatnonzero(own_columns[customers] != NONE)
        rows = np.append(cut_of_arc.repeat(counts), has_own)
        columns = np.append(by_arc.members_of(arcs), own_columns[customers[has_own]])
        weights = np.append(
            weights.repeat(counts), self.own_weights[customers[has_own]]
        )
        # A group may have several arcs in one cut.
        cells, cell = np.unique(rows * by_arc.width + columns, return_inverse=True)
        rows, columns = np.divmod(cells, by_arc.width)
        weights = np.minimum(np.bincount(cell, weights), least[rows])
        shape = len(cuts), by_arc.width
        is_plain = self.need == 1
        matrix = Matrix.of_entries(shape, rows, columns, None if is_plain else weights)
        return matrix.with_least(least)
