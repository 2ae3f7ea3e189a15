"""Reading a value for each node: from a mapping, a Series or an attribute."""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Number as AnyNumber
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._columns import (
    Column,
    Quantity,
    defaults_of,
    find_column,
    missing_attribute,
    reading_an_index,
)
from nx_sourceloc.adapters.graphs._adapter import Adapter, is_hashable
from nx_sourceloc.adapters.values._cells import (
    ADD_THEM_UP,
    from_text,
    is_blank,
    is_mapping,
    is_number,
    is_series,
    refuse_table,
    split_mapping,
)
from nx_sourceloc.adapters.values._numbers import (
    Number,
    Numbers,
    exact_ratio,
    single_number,
)
from nx_sourceloc.cuts._integers import summable

NodeValues: TypeAlias = Number | Mapping[Any, Number] | str | Sequence[Number]
"""One number for all nodes, a mapping, an attribute's name, or igraph's list by id."""


def is_single(value: object) -> bool:
    """Whether an argument is meant as one number for all nodes."""
    if isinstance(value, str):
        return False
    return isinstance(value, AnyNumber | np.bool_ | None) or is_blank(value)


def node_column(
    graph: Adapter, given: Any, argument: str, quantity: Quantity
) -> Column:
    """Read a mapping or a node attribute. Nodes that it leaves out get None."""
    if column := find_node_column(graph, given, argument, quantity):
        return column
    if not len(graph):
        return Column(graph.nodes(), quantity, [])
    if not isinstance(given, str) or is_number(from_text(given)):
        exact_ratio(given, f"The {quantity.name}")
    remedy = f"Name another attribute, or pass a number or a mapping as {argument}."
    raise missing_attribute(graph.nodes(), given, remedy)


def read_numbers(
    graph: Adapter, given: Any, quantity: Quantity, argument: str = ""
) -> Numbers:
    """Read one number for all nodes or one for each."""
    if not is_single(given):
        return node_column(graph, given, argument or quantity.name, quantity).numbers()
    return single_number(given, f"The {quantity.name}").repeated(len(graph))


def read_finite(graph: Adapter, given: Any, argument: str, remedy: str) -> Numbers:
    """Read amounts that add up, and are 0 where one is missing."""
    numbers = read_numbers(graph, given, Quantity(argument, 0, adds_up=True))
    for v in np.flatnonzero(numbers.infinite)[:1].tolist():
        raise nx.NetworkXError(
            f"The {argument} of node {graph.describe(v)} must be finite. {remedy}"
        )
    return numbers._replace(integers=summable(numbers.integers))


def read_worth(graph: Adapter, given: Any) -> Numbers:
    remedy = "Use a large number for a node that matters most."
    return read_finite(graph, 1 if given is None else given, "value", remedy)


def find_node_column(
    graph: Adapter, given: Any, argument: str, quantity: Quantity
) -> Column | None:
    """Like ``node_column``, but the result is None if no node has the attribute."""
    refuse_table(given, argument, may_be_time_steps=quantity.adds_up)
    if is_mapping(given):
        fits_all = is_series(given) and len(given) >= len(graph)
        remedy = ADD_THEM_UP if quantity.adds_up else quantity.if_repeated
        with reading_an_index(graph.nodes(), given, argument, fits_all=fits_all):
            values = by_node(graph, given, argument, remedy)
        return Column(graph.nodes(), quantity, values)
    if (listed := graph.values_in_node_order(given, argument)) is not None:
        return Column(graph.nodes(), quantity, listed)
    if callable(given) or isinstance(given, Iterator) or not is_hashable(given):
        in_order = "list(values)" if graph.has_edge_ids else "dict(zip(G, values))"
        raise nx.NetworkXError(
            f"The {quantity.name} must be a mapping from nodes to real numbers, one "
            f"number or the name of a node attribute, got {show(given)}. Pass "
            f"{in_order} for values in node order, or dict(values) for pairs."
        )
    return find_column(graph.nodes(), given, quantity)


def by_node(
    graph: Adapter, mapping: Any, argument: str, if_repeated: str | None = None
) -> list[Any]:
    """List a mapping's values by node number, with None for the nodes left out."""
    keys, values = split_mapping(mapping, argument, if_repeated)
    own_keys, index = graph.key_reader(keys)
    nodes = [index(key, argument) for key in keys]
    found = dict(zip(nodes, values, strict=True))
    for v, value in zip(nodes, values, strict=True) if len(found) < len(nodes) else ():
        if found[v] is not value and not np.array_equal(found[v], value):
            raise nx.NetworkXError(
                f"{argument} has two values for node {graph.describe(v)}. Use either "
                "ids or names as keys."
            )
    left_out = ((v, key) for v, key in enumerate(own_keys) if v not in found)
    found.update(defaults_of(mapping, left_out))
    return list(map(found.get, range(len(graph))))
