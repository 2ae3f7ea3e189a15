"""Reading the result of ``source_outages``, as a dict or as a table."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from nx_sourceloc.adapters.values._cells import is_missing, is_number
from nx_sourceloc.adapters.values._frames import number_column
from nx_sourceloc.algorithms._outages import Outage
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._lookup import Lookup
from nx_sourceloc.drawing._spellings import Spellings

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
    loss: Any


def are_outages(value: Any) -> bool:
    if isinstance(value, Mapping):
        return bool(value) and all(isinstance(x, Outage) for x in value.values())
    return set(getattr(value, "columns", ())) >= _COLUMNS


def read_outages(lookup: Lookup, outages: Any) -> OutageMarks:
    """Measure harm by the loss, or else by the load that is lost, or else by nodes."""
    is_dict = isinstance(outages, Mapping)
    rows = list(_of_dict(lookup, outages) if is_dict else _of_table(lookup, outages))
    is_short = np.zeros(len(lookup.graph), bool)
    for row in rows:
        if row.kind is None:
            is_short[row.members] = True
    rows = [row for row in rows if row.kind is not None]
    measure = "loss"
    harms = number_column([row.loss for row in rows], is_whole=False)
    if np.isnan(harms).all():
        measure = "lost load"
        harms = number_column([row.lost_load for row in rows], is_whole=False)
    if measure != "loss" and not harms.any():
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
        yield _Row(kind, numbers, outage.lost_load, count, outage.loss)


def _of_table(lookup: Lookup, table: Any) -> Iterator[_Row]:
    """A table may have lost rows or changed their order, or come from a file."""
    spellings = {x: Spellings(lookup, are_edges=x) for x in (False, True)}
    # A column of this name may be the user's own, such as one of "high" and "low".
    has_losses = "loss" in table.columns and all(
        is_missing(x) or (is_number(x) and x >= 0) for x in table["loss"]
    )
    for row in table.to_dict("records"):
        is_intact = not isinstance(row["failure"], str) and is_missing(row["failure"])
        kind = None if is_intact else row.get("kind", "edge" if "u" in row else "node")
        cell = row.get("nodes") if is_intact else row["failure"]
        members = spellings[kind == "edge"].members(row.get("ids"), cell, not is_intact)
        count = max(row["node_count"], row.get("cut_off", 0))
        loss = row["loss"] if has_losses and not is_missing(row["loss"]) else None
        yield _Row(kind, members, row["lost_load"], count, loss)
