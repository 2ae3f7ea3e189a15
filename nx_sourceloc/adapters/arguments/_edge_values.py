"""Reading a number for each edge: from an attribute, a callable or a mapping."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show, show_all
from nx_sourceloc.adapters.arguments._callables import (
    Function,
    call_on_edges,
    call_weight,
)
from nx_sourceloc.adapters.arguments._columns import (
    Column,
    Quantity,
    attributes_with,
    defaults_of,
    find_column,
    missing_attribute,
)
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges
from nx_sourceloc.adapters.graphs._edge_index import EdgeIndex
from nx_sourceloc.adapters.values._cells import (
    is_mapping,
    is_measure,
    is_missing,
    is_number,
    refuse_table,
    split_mapping,
)
from nx_sourceloc.adapters.values._numbers import (
    Numbers,
    Scale,
    joined,
    single_number,
    to_integers,
)
from nx_sourceloc.cuts._integers import IntArray

EdgeValues: TypeAlias = (
    Hashable
    | Callable[[Any, Any, dict[Any, Any]], Any]
    | Mapping[Any, Any]
    | Sequence[Any]
    | IntArray
)

_LENGTH = Quantity(
    "length", 1, doubts_none=True, fill_in="math.inf where there is no way"
)


def counting_remedy(argument: str) -> str:
    return (
        f"Name the attribute with {argument}=..., or pass {argument}=None to count "
        "edges on purpose."
    )


def read_capacities(
    graph: Adapter, edges: Edges, capacity: EdgeValues, weight: EdgeValues
) -> tuple[Numbers | None, list[int]]:
    """Return the capacities, and the edges that a callable hides.

    The capacities are None if there are none and the user has not said so.
    """
    if capacity is None:
        return ones(edges), []
    # As in networkx, an edge may go without the attribute "capacity".
    is_own_name = graph.is_attribute_name(capacity) and capacity != "capacity"
    quantity = Quantity("capacity", doubts_none=is_own_name or is_mapping(capacity))
    if callable(capacity):
        return called_numbers(graph, edges, capacity, quantity)
    if is_one_for_all(edges, capacity):
        return single_number(capacity, "capacity").repeated(len(edges.tails)), []
    column = _column(graph, edges, capacity, "capacity", quantity, [weight])
    return column.numbers() if column else None, []


def is_one_for_all(edges: Edges, capacity: EdgeValues) -> bool:
    """A number names an attribute if some edge has that, as after ``read_csv``."""
    if not is_number(capacity):
        return False
    return not find_column(edges.table, capacity, Quantity("capacity"))


def read_lengths(
    graph: Adapter, edges: Edges, weight: EdgeValues, capacity: EdgeValues
) -> Numbers:
    """Return the lengths, then for two-way edges those back. Infinite ones hide."""
    if callable(weight):
        values, size = call_weight(graph, edges, weight), len(edges.tails)
        subject = Column(edges.table, _LENGTH, values).subject
        return to_integers(values, lambda arc: subject(arc % size))
    others = [capacity, "capacity"]
    column = _column(graph, edges, weight, "weight", _LENGTH, others)
    lengths = column.numbers() if column else ones(edges)
    return joined(lengths, lengths) if edges.two_way else lengths


def ones(edges: Edges) -> Numbers:
    size = len(edges.tails)
    return Numbers(np.ones(size, np.int64), np.zeros(size, bool), Scale(1, int))


def called_numbers(
    graph: Adapter, edges: Edges, function: Function, quantity: Quantity
) -> tuple[Numbers, list[int]]:
    """Return a callable's numbers, and the edges where None stands for 0."""
    values = call_on_edges(graph, edges, function, quantity.name)
    gaps = [row for row, x in enumerate(values) if x is None]
    values = [0 if x is None else x for x in values]
    return to_integers(values, Column(edges.table, quantity, values).subject), gaps


def counted_once(capacities: Numbers) -> Numbers:
    """Keep only which edges are open."""
    is_open = (capacities.integers != 0) | capacities.infinite
    return Numbers(is_open.astype(np.int64), np.zeros_like(is_open), Scale(1, int))


def given_column(
    graph: Adapter, edges: Edges, given: Any, quantity: Quantity, argument: str = ""
) -> Column | None:
    """Read a sequence, a mapping or an attribute. None if no edge has the attribute."""
    if given is None:
        return None
    if graph.is_attribute_name(given):
        return find_column(edges.table, given, quantity)
    argument = argument or quantity.name
    refuse_table(given, argument)
    values = graph.values_in_edge_order(given, argument)
    if values is None:
        values = _by_edge(graph, edges, given, argument)
    return Column(edges.table, quantity, values)


def _by_edge(graph: Adapter, edges: Edges, mapping: Any, argument: str) -> list[Any]:
    """List a mapping's values by edge row, with None for the edges left out."""
    index = EdgeIndex(graph, edges)
    found: dict[int, Any] = {}
    for name, value in zip(*split_mapping(mapping, argument), strict=True):
        for row in index.meant(name, argument).numbers:
            known = found.setdefault(row, value)
            if not are_the_same(known, value):
                raise nx.NetworkXError(
                    f"{argument} has two values for edge {edges.table.describe(row)}: "
                    f"{show(known)} and {show(value)}. Keep one. If they are for its "
                    "two directions, use a directed graph."
                )
    rows = np.arange(len(edges.tails))

    def left_out() -> Iterator[tuple[int, Any]]:
        names = enumerate(graph.edge_labels(edges, rows))
        yield from ((row, name) for row, name in names if row not in found)

    found.update(defaults_of(mapping, left_out()))
    return list(map(found.get, rows.tolist()))


def are_the_same(one: Any, other: Any) -> bool:
    is_blank_twice = is_missing(one) and is_missing(other)
    return one is other or is_blank_twice or np.array_equal(one, other)


def _column(
    graph: Adapter,
    edges: Edges,
    given: Any,
    argument: str,
    quantity: Quantity,
    others: list[Any],
) -> Column | None:
    """Only the default attribute, which has the argument's name, may be absent.

    ``others`` are attributes that are known to hold something else.
    """
    column = given_column(graph, edges, given, quantity, argument)
    if column or given is None or not edges.table.size:
        return column
    if given == argument:
        is_wanted = is_measure if argument == "weight" else is_number
        if names := attributes_with(edges.table, is_wanted, others):
            graph.doubts.add(
                argument,
                f"No edge has a {argument}, so each counts 1, though the edges have "
                f"numbers under {show_all(names)}. {counting_remedy(argument)}",
            )
        return None
    remedy = f"Name another attribute, or pass {argument}=None to count each edge as 1."
    if is_number(given):
        remedy = f"Pass {argument}=lambda u, v, data: {given} for one value everywhere."
    raise missing_attribute(edges.table, given, remedy)
