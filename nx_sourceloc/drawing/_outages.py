"""Reading the result of ``source_outages``, as a dict or as a table."""

import json
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.values._cells import is_missing
from nx_sourceloc.adapters.values._frames import as_json, number_column, plain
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
            kind = "edge" if lookup.edge_index.find(name) else "node"
            members = [name]
        if kind == "edge":
            numbers = [row for edge in members for row in lookup.rows(edge, "report")]
        else:
            numbers = [lookup.graph.own_index(node, "report") for node in members]
        count = max(len(outage.nodes), len(outage.cut_off or ()))
        yield _Row(kind, numbers, outage.lost_load, count)


def _of_table(lookup: Lookup, table: Any) -> Iterator[_Row]:
    """A table may have lost rows or changed their order, or come from a file."""
    has_ids = "ids" in table.columns
    numbers_of = cache(partial(_numbers_by_text, lookup, has_ids))
    for row in table.to_dict("records"):
        is_intact = not isinstance(row["failure"], str) and is_missing(row["failure"])
        kind = None if is_intact else row.get("kind", "edge" if "u" in row else "node")
        numbers = numbers_of(kind == "edge")
        if has_ids:
            texts = list(map(as_json, json.loads(row["ids"])))
        else:
            texts = _without_ids(
                row.get("nodes") if is_intact else row["failure"], numbers
            )
        for text in texts:
            if len(numbers.get(text, ())) != 1:
                raise nx.NetworkXError(
                    f"report names {show(text)}, which is not in the graph, or fits "
                    "several things. Draw the graph that the outages were computed on, "
                    "and keep their column 'ids'."
                )
        members = [number for text in texts for number in numbers[text]]
        count = max(row["node_count"], row.get("cut_off", 0))
        yield _Row(kind, members, row["lost_load"], count)


def _without_ids(cell: Any, numbers: dict[str, set[int]]) -> list[str]:
    """Tables that release 0.5 saved have only the names that people read."""
    if is_missing(cell):
        return []
    if isinstance(cell, float) and cell.is_integer() and str(cell) not in numbers:
        cell = int(cell)  # A file has floats in a column with gaps.
    return [str(cell)] if str(cell) in numbers else str(cell).split("; ")


def _numbers_by_text(
    lookup: Lookup, has_ids: bool, are_edges: bool
) -> dict[str, set[int]]:
    """Map the way that a table writes each node or edge to those that it fits."""
    graph = lookup.graph
    edges = lookup.edges
    spellings: list[Sequence[Any]] = [graph.labels]
    if are_edges:
        rows = np.arange(len(edges.tails))
        turns = [None, np.ones(len(rows), bool)] if edges.two_way else [None]
        spellings = [graph.edge_labels(edges, rows, turn) for turn in turns]
    if not has_ids:
        spellings += _other_spellings(lookup, are_edges)
    numbers: dict[str, set[int]] = {}
    for labels in spellings:
        for number, label in enumerate(labels):
            text = as_json(label) if has_ids else str(plain(label))
            numbers.setdefault(text, set()).add(number)
    return numbers


def _other_spellings(lookup: Lookup, are_edges: bool) -> list[Sequence[Any]]:
    """List the other ways to name each node or edge in ``survive``."""
    graph = lookup.graph
    if not are_edges:
        return [graph.names or ()]
    ends = [lookup.edges.tails.tolist(), lookup.edges.heads.tolist()]
    return [
        [(labels[u], labels[v]) for u, v in zip(*pairs, strict=True)]
        for labels in filter(None, [graph.names, graph.labels])
        for pairs in ([ends, ends[::-1]] if lookup.edges.two_way else [ends])
    ]
