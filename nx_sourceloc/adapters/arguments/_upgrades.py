"""Reading ``upgrade``, ``upgrade_cost`` and ``group``.

An edge has a list of *sizes*, most often of one. The edges with one group label, or an
edge without a label alone, are a *lot*. An option buys one place in a lot's lists.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import counted, show
from nx_sourceloc.adapters.arguments._callables import call_on_edges
from nx_sourceloc.adapters.arguments._columns import (
    Column,
    Quantity,
    missing_attribute,
)
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues, given_column
from nx_sourceloc.adapters.arguments._node_values import is_single
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges, is_hashable
from nx_sourceloc.adapters.graphs._look_alikes import doubt_look_alikes
from nx_sourceloc.adapters.values._cells import (
    as_list,
    from_text,
    is_column,
    is_missing,
)
from nx_sourceloc.adapters.values._numbers import (
    Numbers,
    on_common_scale,
    single_number,
    to_integers,
)
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning.checking._upgrades import Upgrades

_UPGRADE = Quantity("upgrade", 0, fill_in="0 where an edge is not on offer")
_COST = Quantity("upgrade_cost", doubts_blanks=False)


class UpgradeArguments(NamedTuple):
    upgrade: EdgeValues
    upgrade_cost: EdgeValues
    group: EdgeValues
    may_be_absent: bool
    """Whether the default attribute may be missing, as it may beside sites on offer."""


class Sizes(NamedTuple):
    """Sizes of edges, in the order of the edges and of their lists."""

    rows: IntArray
    places: IntArray
    list_lengths: IntArray
    """By size: its edge, its place in that edge's list, and the length of the list."""
    capacities: Numbers

    def only(self, kept: Mask) -> "Sizes":
        return Sizes(
            rows=self.rows[kept],
            places=self.places[kept],
            list_lengths=self.list_lengths[kept],
            capacities=self.capacities.only(kept),
        )


@dataclass(frozen=True, kw_only=True)
class EdgeOffer:
    """The upgrades on offer, numbered from 0."""

    today: Numbers
    """By edge: its capacity without an upgrade."""
    listed_sizes: Sizes
    sizes: Sizes
    """All sizes that are given, and those of them that are on offer, on that scale."""
    options: IntArray
    """By size: the upgrade that buys it."""
    costs: Numbers
    lots: IntArray
    """By upgrade: its cost, and the row of the first edge of its lot."""
    labels: dict[int, Any]
    """The label of each lot that has one."""

    @property
    def widest(self) -> Numbers:
        """The capacity of each edge with all upgrades."""
        rows = self.sizes.rows
        capacities = self.sizes.capacities
        dtype = np.result_type(self.today.integers, capacities.integers)
        integers = self.today.integers.astype(dtype)
        np.maximum.at(integers, rows, capacities.integers.astype(dtype))
        infinite = self.today.infinite.copy()
        infinite[rows[capacities.infinite]] = True
        integers[infinite] = 0
        return Numbers(integers, infinite, self.today.scale)

    def by_arc(
        self, edges: Edges, is_arc: Mask, n: int, today: IntArray, sizes: IntArray
    ) -> Upgrades | None:
        """Return the upgrades for the planning, where they follow the ``n`` sites.

        ``today`` and ``sizes`` are the capacities as the network holds them.
        """
        if not len(self.lots):
            return None
        rows = self.sizes.rows
        if edges.two_way:
            rows = np.append(rows, rows + len(edges.tails))
        copies = 2 if edges.two_way else 1
        return Upgrades(
            today=today[is_arc],
            options=n + np.tile(self.options, copies),
            arcs=(is_arc.cumsum() - 1)[rows],
            capacities=np.tile(sizes, copies),
            lots=np.append(np.full(n, -1), self.lots),
        )


def read_edge_offer(
    graph: Adapter,
    edges: Edges,
    today: Numbers,
    hidden_rows: list[int],
    given: UpgradeArguments,
) -> EdgeOffer:
    """Read what is on offer, given the capacities of ``today``."""
    all_sizes = _read_sizes(graph, edges, given)
    today, capacities = on_common_scale(today, all_sizes.capacities)
    all_sizes = all_sizes._replace(capacities=capacities)
    before = today.only(all_sizes.rows)

    may_grow = ~today.infinite & (edges.tails != edges.heads)
    may_grow[hidden_rows] = False
    is_wider = capacities.infinite | (capacities.integers > before.integers)
    sizes = all_sizes.only(is_wider & may_grow[all_sizes.rows])
    if not len(sizes.rows):
        _doubt_increments(graph, edges, before, all_sizes)
    prices = _read_costs(graph, edges, given.upgrade_cost, sizes)
    lots, labels = _read_lots(graph, edges, given.group, sizes)

    # An infinite cost for one edge forbids that place for its whole lot.
    codes = lots * int(sizes.list_lengths.max(initial=1)) + sizes.places
    is_allowed = ~np.isin(codes, codes[prices.infinite])
    _, firsts, options = np.unique(
        codes[is_allowed], return_index=True, return_inverse=True
    )
    costs = np.zeros(len(firsts), prices.integers.dtype)
    np.maximum.at(costs, options, prices.integers[is_allowed])
    _doubt_group_costs(
        graph, prices.only(is_allowed), costs[options], lots[is_allowed], labels
    )
    return EdgeOffer(
        today=today,
        listed_sizes=all_sizes,
        sizes=sizes.only(is_allowed),
        options=options,
        costs=Numbers(costs, np.zeros(len(costs), bool), prices.scale),
        lots=lots[is_allowed][firsts],
        labels=labels,
    )


def _read_sizes(graph: Adapter, edges: Edges, given: UpgradeArguments) -> Sizes:
    """Read the sizes of all edges. An edge without any has the one size 0."""
    table = edges.table
    upgrade = given.upgrade
    if callable(upgrade):
        values = call_on_edges(graph, edges, upgrade, "upgrade")
        return _listed_sizes(Column(table, _UPGRADE, values), is_from_a_callable=True)
    if column := given_column(graph, edges, upgrade, _UPGRADE):
        return _listed_sizes(column, is_from_a_callable=False)
    if is_single(upgrade):
        return _one_size_each(_for_each(upgrade, "upgrade", table.size))
    if table.size and not (given.may_be_absent and upgrade == "upgrade"):
        remedy = (
            "Name the attribute with upgrade=..., or pass one capacity for all edges."
        )
        raise missing_attribute(table, upgrade, remedy)
    return _one_size_each(_for_each(0, "upgrade", table.size))


def _one_size_each(capacities: Numbers) -> Sizes:
    rows = np.arange(len(capacities.integers))
    return Sizes(rows, np.zeros_like(rows), np.ones_like(rows), capacities)


def _listed_sizes(column: Column, is_from_a_callable: bool) -> Sizes:
    """Read a column in which each edge has one size or a list of them."""

    def numbers(column: Column) -> Numbers:
        if not is_from_a_callable:
            return column.numbers()
        return to_integers(
            [0 if x is None else x for x in column.values], column.subject
        )

    if not _has_lists(column.values):
        return _one_size_each(numbers(column))
    column.doubt_spelling()
    lists = list(map(_as_sizes, column.values))
    lengths = np.array(list(map(len, lists)))
    rows = np.arange(len(lists)).repeat(lengths)
    places = np.arange(len(rows)) - (lengths.cumsum() - lengths)[rows]
    table = replace(
        column.table, describe=lambda size: column.table.describe(rows[size])
    )
    capacities = numbers(Column(table, _UPGRADE, [x for sizes in lists for x in sizes]))
    return Sizes(rows, places, lengths[rows], capacities)


def _has_lists(values: Sequence[Any]) -> bool:
    one_of_each_type = dict(zip(map(type, values), values, strict=True))
    return any(map(is_column, one_of_each_type.values()))


def _as_sizes(value: Any) -> list[Any]:
    """Return one edge's value as a list, with one item for each size."""
    is_list = is_column(value) and getattr(value, "ndim", 1) > 0
    return as_list(value) if is_list else [value]


def _for_each(value: Any, argument: str, count: int) -> Numbers:
    return single_number(1 if value is None else value, argument).repeated(count)


def _doubt_group_costs(
    graph: Adapter,
    prices: Numbers,
    paid: IntArray,
    lots: IntArray,
    labels: dict[int, Any],
) -> None:
    """The blocks of one street have their own prices, which are meant to add up.

    ``paid`` has for each price the highest in its group.
    """
    is_lost = (prices.integers > 0) & (prices.integers < paid)
    if prices.scale.kind is float:  # The two directions may differ by a rounding.
        is_lost &= paid - prices.integers > paid // 10**12
    for size in np.flatnonzero(is_lost)[:1].tolist():
        graph.doubts.add(
            "costs of a group",
            f"The edges of the group {show(labels[lots.item(size)])} have different "
            f"costs, such as {prices.number(size)} and "
            f"{prices.scale.number(paid.item(size))}, of which only the highest is "
            "paid. If they add up, give each edge their sum, or leave group out. "
            "Otherwise give each the same cost, or all but one the cost 0.",
        )


def _doubt_increments(
    graph: Adapter, edges: Edges, before: Numbers, sizes: Sizes
) -> None:
    """No edge is on offer. Its upgrade may have been meant as what it gains."""
    after = sizes.capacities.integers
    is_built = (after > 0) & (after == before.integers)
    if (is_built | (sizes.capacities.infinite & before.infinite)).any():
        return  # A plan has been applied.
    for size in np.flatnonzero((after > 0) & (after < before.integers))[:1].tolist():
        graph.doubts.add(
            "upgrade without effect",
            "No upgrade is wider than its edge is today, so no edge is on offer: edge "
            f"{edges.table.describe(sizes.rows[size])} would go from "
            f"{before.scale.number(before.integers.item(size))} to "
            f"{before.scale.number(after.item(size))}. Pass the capacity after the "
            "upgrade, and not what it adds.",
        )


def _values_of_edges(
    graph: Adapter, edges: Edges, given: Any, quantity: Quantity, sizes: Sizes
) -> list[Any] | None:
    """Return the value of each size's edge, or None if there is no such attribute."""
    rows = sizes.rows.tolist()
    if callable(given):
        distinct = list(dict.fromkeys(rows))
        values = call_on_edges(graph, edges, given, quantity.name, np.array(distinct))
        return list(map(dict(zip(distinct, values, strict=True)).get, rows))
    column = given_column(graph, edges, given, quantity)
    if not column:
        return None
    column.doubt_spelling()
    return [column.values[row] for row in rows]


def _read_costs(graph: Adapter, edges: Edges, given: Any, sizes: Sizes) -> Numbers:
    """Return the cost of each size."""
    table = edges.table
    values = _values_of_edges(graph, edges, given, _COST, sizes)
    if not len(sizes.rows) or (values is None and is_single(given)):
        one_cost = given if is_single(given) else 1
        return _for_each(one_cost, "upgrade_cost", len(sizes.rows))
    remedy = "Give each edge on offer a cost, or pass upgrade_cost=None to count edges."
    if values is None:
        raise missing_attribute(table, given, remedy)
    if (sizes.list_lengths > 1).any() or _has_lists(values):
        values = _cost_of_each_size(edges, sizes, values)
    for size, value in enumerate(values):
        if is_missing(value):
            raise _no_cost(edges, sizes, size, value, remedy)
    subject = Column(table, _COST, values).subject
    values = values if callable(given) else list(map(from_text, values))
    return to_integers(values, lambda size: subject(sizes.rows[size]))


def _no_cost(
    edges: Edges, sizes: Sizes, size: int, value: Any, remedy: str
) -> nx.NetworkXError:
    edge = edges.table.describe(sizes.rows[size])
    capacity = sizes.capacities.number(size)
    if sizes.list_lengths[size] == 1:
        return nx.NetworkXError(
            f"Edge {edge} has an upgrade but no upgrade_cost, got {show(value)}. "
            f"{remedy}"
        )
    return nx.NetworkXError(
        f"Edge {edge} has no upgrade_cost for its size {capacity}, "
        f"got {show(value)}. Give one cost for each size, with math.inf for a size "
        "that is not on offer."
    )


def _cost_of_each_size(edges: Edges, sizes: Sizes, values: list[Any]) -> list[Any]:
    """Pick the cost of each size from ``values``, which has those of its edge."""
    rows = sizes.rows.tolist()
    of_edges = dict(zip(rows, values, strict=True))
    counts = dict(zip(rows, sizes.list_lengths.tolist(), strict=True))
    lists = {row: _costs_of(edges, row, x, counts[row]) for row, x in of_edges.items()}
    places = sizes.places.tolist()
    return [lists[row][place] for row, place in zip(rows, places, strict=True)]


def _costs_of(edges: Edges, row: int, value: Any, count: int) -> list[Any]:
    """Return the costs of an edge that has so many sizes."""
    costs = [value] * count if is_missing(value) else _as_sizes(value)
    if len(costs) != count:
        raise nx.NetworkXError(
            f"Edge {edges.table.describe(row)} has "
            f"{counted(count, 'size')} in upgrade, but {counted(len(costs), 'cost')} "
            "in upgrade_cost. Give one cost for each size, with math.inf for a size "
            "that is not on offer."
        )
    return costs


def _read_lots(
    graph: Adapter, edges: Edges, given: Any, sizes: Sizes
) -> tuple[IntArray, dict[int, Any]]:
    """Return each size's lot, as the row of its first edge, and the labels of lots."""
    table = edges.table
    lots = sizes.rows.copy()
    if given is None or not len(lots):
        return lots, {}
    labels = _values_of_edges(graph, edges, given, Quantity("group"), sizes)
    if labels is None:
        remedy = "Name another attribute, or leave group out."
        raise missing_attribute(table, given, remedy)
    first_sizes: dict[Any, int] = {}
    for size, label in enumerate(labels):
        if not is_hashable(label):
            raise nx.NetworkXError(
                f"The group of edge {table.describe(sizes.rows[size])} must be "
                f"hashable, got {show(label)}. Use a string, a number or a tuple."
            )
        if is_missing(label):
            continue
        first = first_sizes.setdefault(label, size)
        if sizes.list_lengths[size] != sizes.list_lengths[first]:
            raise nx.NetworkXError(
                f"In the group {show(label)}, edge {table.describe(sizes.rows[first])} "
                f"has {counted(sizes.list_lengths.item(first), 'size')}, but edge "
                f"{table.describe(sizes.rows[size])} has {sizes.list_lengths[size]}. "
                "Give them lists of one length, with 0 where an edge stays as it is."
            )
        lots[size] = sizes.rows[first]
    doubt_look_alikes(list(first_sizes), "group", graph.doubts)
    return lots, {sizes.rows.item(size): label for label, size in first_sizes.items()}
