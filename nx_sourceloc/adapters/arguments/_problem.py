"""The requirements of a call once they are read, with the means to name results."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from nx_sourceloc.adapters.arguments._distances import Distances
from nx_sourceloc.adapters.arguments._entries import Entry
from nx_sourceloc.adapters.arguments._failures import Contingencies
from nx_sourceloc.adapters.arguments._sources import Sources
from nx_sourceloc.adapters.arguments._upgrades import EdgeOffer
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges
from nx_sourceloc.adapters.values._numbers import Numbers, Scale
from nx_sourceloc.cuts._choice import FlowFunc, make_oracle
from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._requirements import Requirements


@dataclass(frozen=True, kw_only=True)
class Problem(Requirements):
    """Requirements on numbered nodes and arcs, and what those numbers stand for."""

    graph: Adapter
    edges: Edges
    sources: Sources
    """Those that are given. The network has the new capacities of their plan."""
    counts_edges: bool
    """Whether edges count 1, because the graph or the call has no capacities."""
    is_arc: Mask
    """Which of the edges, and then of their reverses, are arcs of the network."""
    scale: Scale
    """The scale of all amounts of flow."""
    given_demands: tuple[Sequence[Any], Sequence[Any]]
    """The numbers ``k`` and ``l`` as they were given: one for all, or one for each."""
    given_supplies: Numbers | None
    """The supplies, also those too large ever to run out."""
    is_distance_alone: bool
    """Whether the demands only stand for paths, since the call asks for no amount."""
    contingencies: Contingencies
    distances: Distances | None
    edge_offer: EdgeOffer | None

    def oracle(self, flow_func: FlowFunc) -> Oracle:
        return make_oracle(self.network, flow_func)

    def checker(self, flow_func: FlowFunc) -> Checker:
        return Checker(self, self.oracle(flow_func))

    def flow_value(self, value: int) -> Any:
        """Translate the capacity of a cut back."""
        return math.inf if value >= self.network.infinity else self.scale.number(value)

    def edge_rows(self, arcs: Sequence[int] | IntArray) -> tuple[IntArray, Mask]:
        """Return the edge of each arc, and whether the arc runs against it."""
        places = self._arc_places[np.asarray(arcs, np.intp)]
        is_reversed, rows = np.divmod(places, len(self.edges.tails) or 1)
        return rows, is_reversed > 0

    def edge_labels(self, arcs: Sequence[int]) -> list[Any]:
        """Name arcs of the network as results do."""
        return self.graph.edge_labels(self.edges, *self.edge_rows(arcs))

    def entries_of(
        self, failures: Sequence[Failure], as_listed: bool = False
    ) -> list[Entry]:
        """Return failures as the user knows them.

        An edge that is on no list of failures is named in the direction of its lost
        arc, or else ``as_listed`` by the graph.
        """
        arcs = [x.arcs[0] for x in failures if x.entry is None and x.arcs]
        rows, is_reversed = self.edge_rows(arcs)
        labels = self.graph.edge_labels(
            self.edges, rows, None if as_listed else is_reversed
        )
        edges = zip(rows.tolist(), labels, strict=True)
        entries = []
        for failure in failures:
            if failure.entry is not None:
                entries.append(self.contingencies.entries[failure.entry])
            elif failure.arcs:
                row, label = next(edges)
                entries.append(Entry("edge", (row,), label))
            else:
                [v] = failure.nodes or failure.sources
                entries.append(Entry(failure.kind, (v,), self.graph.labels[v]))
        return entries

    @cached_property
    def _arc_places(self) -> IntArray:
        return np.flatnonzero(self.is_arc)
