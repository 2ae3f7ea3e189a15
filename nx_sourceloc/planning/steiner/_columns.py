"""The columns of the linear program: what can be bought in fractions."""

from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray, scaled, summable
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.steiner._graph import NONE, RootedGraph


class Columns(NamedTuple):
    """An arc that is built, or cannot be had, has no column. Own sites come last."""

    of_arc: IntArray
    of_own_site: IntArray
    costs: IntArray
    options: IntArray
    """By column: its cost, and its cheapest option."""

    @classmethod
    def of_arcs(cls, graph: RootedGraph) -> "Columns":
        """A tree leads away from the root, so each arc can be bought by itself.

        That is far stronger: half of each edge of a cycle meets every undirected cut,
        and no directed one.
        """
        of_arc, options = _numbered(graph, graph.widenings.arcs)
        return _with_own_sites(graph, of_arc, graph.costs[of_arc != NONE], options)

    @classmethod
    def of_lots(cls, graph: RootedGraph, lots: IntArray) -> "Columns":
        """A ring may use an edge either way. ``lots`` are those of ``Upgrades``."""
        options = graph.widenings.options
        keys = np.where(lots[options] < 0, options, graph.root + lots[options])
        of_arc, options = _numbered(graph, keys)
        costs = scaled(graph.options.costs[options], graph.parts)
        return _with_own_sites(graph, of_arc, costs, options)

    @property
    def by_arc(self) -> Matrix:
        arcs = np.flatnonzero(self.of_arc != NONE)
        shape = len(self.of_arc), len(self.costs)
        return Matrix.of_entries(shape, arcs, self.of_arc[arcs])


def _numbered(graph: RootedGraph, keys: IntArray) -> tuple[IntArray, IntArray]:
    """Give a column to each key of a widening of an arc that is not built.

    Return the column of each arc, and the cheapest option of each column.
    """
    arcs, options, _ = graph.widenings
    new = np.flatnonzero(graph.today[arcs] == 0)
    new = new[np.argsort(graph.options.costs[options[new]], kind="stable")]
    _, firsts, columns = np.unique(keys[new], return_index=True, return_inverse=True)
    of_arc = np.full(len(graph.tails), NONE)
    of_arc[arcs[new]] = columns
    return of_arc, options[new[firsts]]


def _with_own_sites(
    graph: RootedGraph, of_arc: IntArray, costs: IntArray, options: IntArray
) -> Columns:
    nodes = list(graph.own_costs)
    of_own_site = np.full(graph.root, NONE)
    of_own_site[nodes] = len(costs) + np.arange(len(nodes))
    costs = np.array([*costs.tolist(), *graph.own_costs.values()], object)
    options = np.append(options, graph.own_sites[nodes])
    return Columns(of_arc, of_own_site, summable(costs), options)


def balance_rows(graph: RootedGraph, columns: Columns) -> Matrix:
    """Return rows that hold for a tree without dead ends, on the columns of arcs.

    If a node is no customer, at least as many arcs leave it as enter.
    """
    arcs = np.flatnonzero(columns.of_arc != NONE)
    may_be_last = np.zeros(graph.root + 1, bool)
    may_be_last[[graph.root, *graph.customers]] = True
    may_be_last[graph.tails[graph.today > 0]] = True
    entering = arcs[~may_be_last[graph.heads[arcs]]]
    leaving = arcs[~may_be_last[graph.tails[arcs]]]
    matrix = Matrix.of_entries(
        (graph.root, len(columns.costs)),
        rows=np.append(graph.heads[entering], graph.tails[leaving]),
        columns=columns.of_arc[np.append(entering, leaving)],
        weights=np.repeat([-1, 1], [len(entering), len(leaving)]),
    )
    return matrix.with_least(np.zeros(graph.root, np.int64)).only_rows(matrix.sizes > 0)
