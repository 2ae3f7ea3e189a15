"""Which nodes and edges get a label, and what it says."""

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
from nx_sourceloc.adapters.graphs._adapter import Adapter
from nx_sourceloc.adapters.values._cells import is_mapping
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._lookup import Lookup

_MOST_LABELS = 50
_MOST_SOURCE_LABELS = 20


def node_texts(
    graph: Adapter, is_marked: Mask, labels: Any, with_labels: bool | None
) -> dict[int, str]:
    if with_labels is not None and not with_labels:
        return {}
    if labels is not None:
        if not is_mapping(labels):
            raise nx.NetworkXError(
                f"labels must be a mapping from nodes to text, got {show(labels)}."
            )
        texts = enumerate(by_node(graph, labels, "labels"))
        return {v: str(text) for v, text in texts if text is not None}
    nodes = np.arange(len(graph))
    if not with_labels and len(nodes) > _MOST_LABELS:
        nodes = (
            nodes[is_marked] if is_marked.sum() <= _MOST_SOURCE_LABELS else nodes[:0]
        )
    names = graph.names or graph.labels
    return {v: str(v if names[v] is None else names[v]) for v in nodes.tolist()}


def edge_texts(lookup: Lookup, labels: Any) -> dict[int, str]:
    graph, edges = lookup.graph, lookup.edges
    if labels is None or labels is False or not len(edges.tails):
        return {}
    name = "capacity" if labels is True else labels
    if is_mapping(labels):
        values = lookup.by_edge(labels, "edge_labels")
    elif not graph.is_attribute_name(name):
        values = lookup.in_edge_order(labels, "edge_labels")
    elif column := find_column(
        edges.table, name, Quantity("label", doubts_blanks=False)
    ):
        values = column.tidy()
    else:
        remedy = "Pass one of them as edge_labels, or a mapping from edges to text."
        raise missing_attribute(edges.table, name, remedy)
    return {row: _as_text(x) for row, x in enumerate(values) if x is not None}


def _as_text(value: object) -> str:
    text = str(value)
    return text.removesuffix(".0") if isinstance(value, float | np.floating) else text
