"""Reading ``upgrade``, ``upgrade_cost`` and ``group``."""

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
from nx_sourceloc.adapters.arguments._edge_values import (
    EdgeValues,
    called_numbers,
    given_column,
)
from nx_sourceloc.adapters.arguments._node_values import is_single
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges, is_hashable
from nx_sourceloc.adapters.values._cells import from_text, is_missing
from nx_sourceloc.adapters.values._numbers import (
    Numbers,
    on_common_scale,
    single_number,
    to_integers,
)
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask, Network
from nx_sourceloc.planning.checking._upgrades import Upgrades

_UPGRADE = Quantity("upgrade", 0, fill_in="0 where an edge is not on offer")
_COST = Quantity("upgrade_cost", doubts_blanks=False)


class UpgradeArguments(NamedTuple):
    upgrade: EdgeValues
    upgrade_cost: EdgeValues
    group: EdgeValues
    may_be_absent: bool
    """Whether the default attribute may be missing, since there is more on offer."""


class EdgeOffer(NamedTuple):
    widest: Numbers
    """By edge: its capacity with all upgrades."""
    groups: IntArray
    """By edge: the number of its upgrade, or -1."""
    costs: Numbers
    """By upgrade."""

    def by_arc(
        self, edges: Edges, is_arc: Mask, today: IntArray, network: Network
    ) -> Upgrades | None:
        """Return the upgrades for the planning, where they follow the sites."""
        count = len(self.costs.integers)
        if not count:
            return None
        groups = np.tile(self.groups, 2 if edges.two_way else 1)[is_arc]
        arcs = np.flatnonzero(groups >= 0)
        return Upgrades(
            today=today[is_arc],
            options=network.n + groups[arcs],
            arcs=arcs,
            capacities=network.capacities[arcs],
            option_count=network.n + count,
        )


def read_edge_offer(
    graph: Adapter,
    edges: Edges,
    today: Numbers,
    hidden: list[int],
    capacity: EdgeValues,
    given: UpgradeArguments,
) -> EdgeOffer:
    today, after = on_common_scale(today, _read_after(graph, edges, given))
    if not is_single(given.upgrade):
        has_own = (after.integers > 0) | after.infinite
        _doubt_unlimited(
            graph, edges, capacity, np.flatnonzero(has_own & today.infinite)
        )
    is_wider = after.infinite | (after.integers > today.integers)
    is_wider[hidden] = False
    rows = np.flatnonzero(is_wider & ~today.infinite & (edges.tails != edges.heads))
    if not len(rows):
        _doubt_increments(graph, edges, today, after)
    prices, _, scale = costs = _read_costs(graph, edges, given.upgrade_cost, rows)
    labels = _read_groups(graph, edges, given.group, rows)

    is_allowed = ~np.isin(labels, labels[costs.infinite])
    distinct, numbers = np.unique(labels[is_allowed], return_inverse=True)
    groups, highest = np.full(len(is_wider), -1), np.zeros(len(distinct), prices.dtype)
    groups[rows[is_allowed]] = numbers
    np.maximum.at(highest, numbers, prices[is_allowed])
    widest = Numbers(
        np.where(groups >= 0, after.integers, today.integers),
        np.where(groups >= 0, after.infinite, today.infinite),
        today.scale,
    )
    return EdgeOffer(
        widest, groups, Numbers(highest, np.zeros(len(highest), bool), scale)
    )


def _read_after(graph: Adapter, edges: Edges, given: UpgradeArguments) -> Numbers:
    table, upgrade = edges.table, given.upgrade
    if callable(upgrade):
        return called_numbers(graph, edges, upgrade, _UPGRADE)[0]
    if column := given_column(graph, edges, upgrade, _UPGRADE):
        return column.numbers()
    if is_single(upgrade):
        return _for_each(upgrade, "upgrade", table.size)
    if table.size and not (given.may_be_absent and upgrade == "upgrade"):
        remedy = (
            "Name the attribute with upgrade=..., or pass one capacity for all edges."
        )
        raise missing_attribute(table, upgrade, remedy)
    return _for_each(0, "upgrade", table.size)


def _for_each(value: Any, argument: str, count: int) -> Numbers:
    return single_number(1 if value is None else value, argument).repeated(count)


def _doubt_unlimited(
    graph: Adapter, edges: Edges, capacity: EdgeValues, rows: IntArray
) -> None:
    """An unlimited edge has no use for an upgrade, so its capacity may be forgotten."""
    if not len(rows) or callable(capacity):
        return
    column = given_column(graph, edges, capacity, Quantity("capacity"))
    if gaps := [
        row for row in rows.tolist() if column and is_missing(column.values[row])
    ]:
        graph.doubts.add(
            "upgrade of an unlimited edge",
            f"An upgrade but no capacity is given for {counted(len(gaps), 'edge')}, "
            f"such as {edges.table.describe(gaps[0])}, which counts as unlimited "
            "today. Give a link that is not built yet the capacity 0.",
        )


def _doubt_increments(
    graph: Adapter, edges: Edges, today: Numbers, after: Numbers
) -> None:
    """No edge is on offer. Its upgrade may have been meant as what it gains."""
    is_no_wider = (after.integers > 0) & (after.integers <= today.integers)
    for row in np.flatnonzero(is_no_wider)[:1].tolist():
        graph.doubts.add(
            "upgrade without effect",
            "No upgrade is wider than its edge is today, so no edge is on offer: edge "
            f"{edges.table.describe(row)} would go from "
            f"{today.scale.number(today.integers.item(row))} to "
            f"{after.scale.number(after.integers.item(row))}. Pass the capacity after "
            "the upgrade, and not what it adds.",
        )


def _values_at(
    graph: Adapter, edges: Edges, given: Any, quantity: Quantity, rows: IntArray
) -> list[Any] | None:
    """Return the values of some edges, or None if there is no such attribute."""
    if callable(given):
        return call_on_edges(graph, edges, given, quantity.name, rows)
    if not (column := given_column(graph, edges, given, quantity)):
        return None
    column.doubt_spelling()
    return [column.values[row] for row in rows.tolist()]


def _read_costs(graph: Adapter, edges: Edges, given: Any, rows: IntArray) -> Numbers:
    table, values = edges.table, _values_at(graph, edges, given, _COST, rows)
    if not len(rows) or (values is None and is_single(given)):
        return _for_each(given if is_single(given) else 1, "upgrade_cost", len(rows))
    remedy = "Give each edge on offer a cost, or pass upgrade_cost=None to count edges."
    if values is None:
        raise missing_attribute(table, given, remedy)
    for row, value in zip(rows.tolist(), values, strict=True):
        if is_missing(value):
            raise nx.NetworkXError(
                f"Edge {table.describe(row)} has an upgrade but no upgrade_cost, got "
                f"{show(value)}. {remedy}"
            )
    subject = Column(table, _COST, values).subject
    values = values if callable(given) else list(map(from_text, values))
    return to_integers(values, lambda place: subject(rows[place]))


def _read_groups(graph: Adapter, edges: Edges, given: Any, rows: IntArray) -> IntArray:
    """Number the edges on offer, alike where they have the same label."""
    numbers, table = np.arange(len(rows)), edges.table
    if given is None or not len(rows):
        return numbers
    if (labels := _values_at(graph, edges, given, Quantity("group"), rows)) is None:
        raise missing_attribute(
            table, given, "Name another attribute, or leave group out."
        )
    first: dict[Any, int] = {}
    for place, label in enumerate(labels):
        if not is_hashable(label):
            raise nx.NetworkXError(
                f"The group of edge {table.describe(rows[place])} must be hashable, "
                f"got {show(label)}. Use a string, a number or a tuple."
            )
        if not is_missing(label):
            numbers[place] = first.setdefault(label, place)
    return numbers
