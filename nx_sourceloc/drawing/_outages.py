"""Reading the result of ``source_outages``, as a dict or as a table."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.values._cells import is_missing
from nx_sourceloc.adapters.values._frames import Ids, number_column, plain
from nx_sourceloc.algorithms._outages import Outage
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._lookup import Lookup

_COLUMNS = {"failure", "lost_load", "node_count"}


class OutageMarks(NamedTuple):
    edge_harms: Points
    node_harms: Points
    """The worst harm of a failure that takes each edge or node, or NaN if none does."""
    measure: str
    """What a harm counts."""
    is_short: Mask
    """The nodes that fall short without any failure."""


class _Row(NamedTuple):
    """One outage."""

    kind: str | None
    """None for the intact network."""
    members: list[int]
    """The edge rows or nodes that fail, or else the nodes that are short already."""
    lost_load: Any
    node_count: int


def are_outages(value: Any) -> bool:
    if isinstance(value, Mapping):
        return bool(value) and all(isinstance(x, Outage) for x in value.values())
    return set(getattr(value, "columns", ())) >= _COLUMNS


def read_outages(lookup: Lookup, outages: Any) -> OutageMarks:
    """Measure harm by the load that is lost, or if none is, by the nodes."""
    is_dict = isinstance(outages, Mapping)
    rows = list(_of_dict(lookup, outages) if is_dict else _of_table(lookup, outages))
    is_short = np.zeros(len(lookup.graph), bool)
    for row in rows:
        if row.kind is None:
            is_short[row.members] = True
    rows = [row for row in rows if row.kind is not None]
    measure = "lost load"
    harms = number_column([row.lost_load for row in rows], is_whole=False)
    if not harms.any():
        measure = "nodes that fall short or are cut off"
        harms = np.array([row.node_count for row in rows], float)

    edge_harms = np.full(len(lookup.edges.tails), np.nan)
    node_harms = np.full(len(lookup.graph), np.nan)
    for row, harm in zip(rows, harms, strict=True):
        worst = edge_harms if row.kind == "edge" else node_harms
        worst[row.members] = np.fmax(worst[row.members], harm)
    return OutageMarks(edge_harms, node_harms, measure, is_short)


def _of_dict(lookup: Lookup, outages: Mapping[Any, Outage]) -> Iterator[_Row]:
    for name, outage in outages.items():
        kind: str | None = None
        members: Any = outage.nodes
        if outage._failed:
            kind, members = outage._failed
        elif name is not None:  # Release 0.4 stored only single edges or nodes.
            kind = "edge" if lookup.edge_index.has(name) else "node"
            members = [name]
        if kind == "edge":
            numbers = [row for edge in members for row in lookup.rows(edge, "report")]
        else:
            numbers = [lookup.own_index(node, "report") for node in members]
        count = max(len(outage.nodes), len(outage.cut_off or ()))
        yield _Row(kind, numbers, outage.lost_load, count)


def _of_table(lookup: Lookup, table: Any) -> Iterator[_Row]:
    """A table may have lost rows or changed their order."""
    names = _Names(lookup)
    for row in table.to_dict("records"):
        count = max(row["node_count"], row.get("cut_off", 0))
        if not isinstance(row["failure"], str) and is_missing(row["failure"]):
            nodes = row.get("nodes")
            members = [] if is_missing(nodes) else names.nodes.members(nodes)
            yield _Row(None, members, row["lost_load"], count)
            continue
        kind = row.get("kind", "edge" if "u" in row else "node")
        members = (names.edges if kind == "edge" else names.nodes).members(
            row["failure"]
        )
        yield _Row(kind, members, row["lost_load"], count)


class _Cells:
    """Finds the nodes or the edges that a cell of a table names."""

    def __init__(self, numbers: dict[Any, int]) -> None:
        self._numbers = numbers
        # A name may itself hold the separator of a set, and then has several parts.
        self._most_parts = 1 + max((str(x).count("; ") for x in numbers), default=0)

    def members(self, cell: Any) -> list[int]:
        if cell in self._numbers:
            return [self._numbers[cell]]
        parts = str(cell).split("; ")
        members = []
        start = 0
        while start < len(parts):
            number, count = self._longest_name(parts[start : start + self._most_parts])
            members.append(number)
            start += count
        return members

    def _longest_name(self, parts: list[str]) -> tuple[int, int]:
        """Return what the first parts name, and how many those are."""
        for count in range(len(parts), 0, -1):
            name = "; ".join(parts[:count])
            if name in self._numbers:
                return self._numbers[name], count
        raise nx.NetworkXError(
            f"report names {show(parts[0])}, which is not in the graph. Draw the graph "
            "that the outages were computed on."
        )


class _Names:
    """All that a table can have in a cell for each node and each edge."""

    def __init__(self, lookup: Lookup) -> None:
        self._graph = lookup.graph
        self._edges = lookup.edges

    @cached_property
    def nodes(self) -> _Cells:
        graph = self._graph
        ids = Ids.of(graph.labels)
        numbers: dict[Any, int] = {}
        # As in arguments, an id goes before a name.
        for labels in graph.names or (), graph.labels:
            numbers |= {str(plain(label)): v for v, label in enumerate(labels)}
        numbers |= {ids.value(label): v for v, label in enumerate(graph.labels)}
        return _Cells(numbers)

    @cached_property
    def edges(self) -> _Cells:
        graph = self._graph
        edges = self._edges
        rows: dict[Any, int] = {}
        ends = zip(edges.tails.tolist(), edges.heads.tolist(), strict=True)
        for row, (u, v) in enumerate(ends):
            if graph.has_edge_ids:
                rows[row] = rows[str(row)] = row
            for labels in filter(None, [graph.names, graph.labels]):
                pairs = [(labels[u], labels[v])]
                if edges.two_way:
                    pairs.append((labels[v], labels[u]))
                for pair in pairs:
                    rows[str(plain(pair))] = row
                    if edges.keys:
                        rows[str(plain((*pair, edges.keys()[row])))] = row
        return _Cells(rows)
