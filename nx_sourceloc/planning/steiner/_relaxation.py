"""All that the search for the cheapest plan asks of this folder."""

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.covering._matrix import Matrix
from nx_sourceloc.planning.steiner._cheapest import FirstTree, first_tree, one_size_each
from nx_sourceloc.planning.steiner._columns import Columns
from nx_sourceloc.planning.steiner._cuts import Cut, CutRule
from nx_sourceloc.planning.steiner._cutting import CuttingPlanes
from nx_sourceloc.planning.steiner._graph import rooted_graphs


class Relaxation:
    """Finds its trees at once, for each direction in which some customer lacks a path.

    Attributes
    ----------
    bound, choice
        What each plan costs at least, and the options of those trees, if any.
    """

    def __init__(
        self, requirements: Requirements, options: Options, clock: Clock
    ) -> None:
        self._requirements = requirements
        self._graphs = rooted_graphs(requirements, options)
        self._trees: list[FirstTree] = [
            first_tree(graph, clock) for graph in self._graphs if graph.lacks_paths()
        ]
        self.bound = max((tree.bound for tree in self._trees), default=0)
        self.choice: IntArray | None = None
        if self._trees:
            choices = np.concatenate([tree.choice for tree in self._trees])
            self.choice = one_size_each(options, choices)

    def rows(self) -> list[Matrix]:
        """Return the cuts of the ascents, as rows for the master."""
        return [
            CutRule.of_trees(tree.graph).rows_of_options(tree.cuts)
            for tree in self._trees
        ]

    def cutting_planes(
        self, cost: int, make_oracle: OracleMaker
    ) -> CuttingPlanes | None:
        """Return a linear program, if one may bring the bound near a plan's cost."""
        requirements = self._requirements
        if requirements.network.failures and requirements.has_bare_nodes:
            return self._planes_for_rings(make_oracle)
        # The program adds only a few percent to the ascent. With sizes that is little.
        is_narrow = (cost - self.bound) / cost <= schedule.WIDE_GAP
        if not (self._trees and (requirements.is_any_path_enough or is_narrow)):
            return None
        graph, _, _, cuts = max(self._trees, key=lambda tree: tree.bound)
        columns = Columns.of_arcs(graph)
        if not len(columns.costs):  # All is built, but too thin.
            return None
        return CuttingPlanes(CutRule.of_trees(graph), columns, cuts, make_oracle)

    def _planes_for_rings(self, make_oracle: OracleMaker) -> CuttingPlanes | None:
        requirements = self._requirements
        assert requirements.upgrades
        graph = self._graphs[0]
        cuts: list[Cut] = []
        if self._trees:
            # Every cut of a tree is one of a ring too, and they save many rounds.
            graph, _, _, cuts = max(self._trees, key=lambda tree: tree.bound)
        columns = Columns.of_lots(graph, requirements.upgrades.lots)
        if not (len(columns.costs) and len(graph.customers)):
            return None
        rule = CutRule.of_rings(graph, requirements.network.failures)
        return CuttingPlanes(rule, columns, cuts, make_oracle)
