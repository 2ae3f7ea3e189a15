"""Which nodes and edges get a label, and what it says."""

from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._columns import (
    Quantity,
    find_column,
    missing_attribute,
)
from nx_sourceloc.adapters.arguments._node_values import by_node
from nx_sourceloc.adapters.graphs._tables import Table
from nx_sourceloc.adapters.values._cells import bare, is_mapping, is_missing
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._lookup import Lookup

_MOST_LABELS, _MOST_NAMED_LABELS = 50, 300


def node_texts(
    lookup: Lookup, is_marked: Mask, labels: Any, with_labels: bool | None
) -> dict[int, str]:
    graph, most = lookup.graph, _MOST_NAMED_LABELS
    if with_labels is not None and not with_labels:
        return {}
    if is_mapping(labels):
        return _texts(by_node(graph, labels, "labels"))
    if labels is None:
        names, most = graph.names or graph.labels, _MOST_LABELS
        texts = {v: str(v if name is None else name) for v, name in enumerate(names)}
    elif isinstance(labels, str):
        texts = _texts(_attribute(graph.nodes(), labels, "labels"))
    else:
        raise nx.NetworkXError(
            f"labels must be a mapping or an attribute name, got {show(labels)}."
        )
    if with_labels or len(graph) <= most:
        return texts
    return (
        {v: x for v, x in texts.items() if is_marked[v]}
        if is_marked.sum() <= most
        else {}
    )


def edge_texts(
    lookup: Lookup, labels: Any, capacities: list[Any] | None, is_shown: Mask
) -> dict[int, str]:
    """``capacities`` are the labels that True stands for, if the edges have any."""
    if labels is None or labels is False or not len(lookup.edges.tails):
        return {}
    if labels is True and capacities is not None:
        values = _cleaned(capacities)
    elif is_mapping(labels):
        values = lookup.by_edge(labels, "edge_labels")
    elif lookup.graph.is_attribute_name(labels):
        name = "capacity" if labels is True else labels
        values = _attribute(lookup.edges.table, name, "edge_labels")
    else:
        values = lookup.in_edge_order(labels, "edge_labels")
    return {row: text for row, text in _texts(values).items() if is_shown[row]}


def _attribute(table: Table, name: Any, argument: str) -> list[Any]:
    column = find_column(table, name, Quantity("label"))
    if column is None and table.size:
        raise missing_attribute(
            table, name, f"Name another attribute, or pass a mapping as {argument}."
        )
    return _cleaned(column.values if column else [])


def _cleaned(values: Sequence[Any]) -> list[Any]:
    """Undo what loaders leave behind: blanks become None, and text loses its quotes."""
    values = [None if is_missing(x) else x for x in values]
    return [bare(x) if isinstance(x, str) else x for x in values]


def _texts(values: list[Any]) -> dict[int, str]:
    return {row: as_text(x) for row, x in enumerate(values) if x is not None}


def as_text(value: Any) -> str:
    is_float = isinstance(value, float | np.floating)
    return str(value).removesuffix(".0") if is_float else str(value)
