"""All amounts of flow in a call, on one scale, and as the network holds them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._columns import Quantity
from nx_sourceloc.adapters.arguments._edge_values import (
    counted_once,
    ones,
    read_capacities,
)
from nx_sourceloc.adapters.arguments._node_values import read_finite, read_numbers
from nx_sourceloc.adapters.arguments._offer_doubts import doubt_offer
from nx_sourceloc.adapters.arguments._sources import Sources, with_new_capacities
from nx_sourceloc.adapters.arguments._upgrades import (
    EdgeOffer,
    UpgradeArguments,
    read_edge_offer,
)
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges, check_size
from nx_sourceloc.adapters.values._numbers import (
    NOT_NEGATIVE,
    Numbers,
    Scale,
    joined,
    on_common_scale,
)
from nx_sourceloc.cuts._integers import IntArray, summable
from nx_sourceloc.cuts._network import Network

_SUPPLY = Quantity("supply", adds_up=True)


@dataclass(frozen=True, kw_only=True)
class Amounts:
    """Capacities, loads and supplies. What the call does not have is None."""

    widest: Numbers
    """The capacity of each arc with all upgrades, and then any of the nodes."""
    today: Numbers | None
    """The capacity of each arc without upgrades, if any are on offer."""
    sizes: Numbers | None
    """The capacity of each size on offer."""
    loads: Numbers | None
    supplies: Numbers | None
    given_supplies: Numbers | None
    """The supplies for a plan's table, on a scale of their own."""
    offer: EdgeOffer | None
    counts_edges: bool
    """Whether each edge counts 1, because the graph or the call has no capacities."""

    @property
    def scale(self) -> Scale:
        return self.widest.scale

    def on_one_scale(self, others: Sequence[Numbers]) -> "Amounts":
        """Rescale all numbers. The scale will be fine enough for ``others`` too."""
        parts = {
            name: part
            for name, part in vars(self).items()
            if isinstance(part, Numbers) and name != "given_supplies"
        }
        scaled = on_common_scale(*parts.values(), *others)
        changes: dict[str, Any] = dict(zip(parts, scaled, strict=False))
        return replace(self, **changes)


def read_amounts(
    graph: Adapter,
    edges: Edges,
    asked: Asked,
    sources: Sources,
    upgrade: UpgradeArguments | None,
) -> Amounts:
    """Read the amounts, each still on a scale of its own."""
    # Where only distance counts, capacities merely say which edges are closed.
    with graph.doubts.muted(asked.has_no_flow):
        weight = asked.weight if asked.has_distance else None
        given, hidden_rows = read_capacities(graph, edges, asked.capacity, weight)
    today = given or ones(edges)
    if sources.capacities:
        planned = sources.capacities_by_row(graph, edges)
        for row in hidden_rows:
            planned.pop(row, None)
        with graph.doubts.muted(asked.has_no_flow):
            today = with_new_capacities(edges, today, planned)
    widest = today
    offer = None
    sizes = None
    if upgrade:
        offer = read_edge_offer(graph, edges, today, hidden_rows, upgrade)
        has_capacities = given is not None
        doubt_offer(
            graph, edges, offer, asked.capacity, upgrade, has_capacities=has_capacities
        )
        widest = offer.widest
        sizes = offer.sizes.capacities
    if asked.has_no_flow:
        widest = counted_once(widest)
        today = counted_once(today)
        sizes = sizes and counted_once(sizes)

    widest = _by_arc(edges, widest)
    if asked.node_capacity is not None:
        check_size(max(len(widest.integers), len(graph)) + len(graph), "arcs")
        limits = read_numbers(graph, asked.node_capacity, Quantity("node_capacity"))
        widest = joined(
            widest, _all_or_nothing(limits) if asked.has_no_flow else limits
        )
    supplies = None
    if asked.supply is not None:
        supplies = read_numbers(graph, asked.supply, _SUPPLY)
    return Amounts(
        widest=widest,
        today=_by_arc(edges, today) if offer else None,
        sizes=sizes,
        loads=None if asked.load is None else _read_loads(graph, asked.load),
        supplies=_all_or_nothing(supplies)
        if supplies and asked.has_no_flow
        else supplies,
        given_supplies=supplies,
        offer=offer,
        counts_edges=given is None or asked.capacity is None,
    )


def _all_or_nothing(numbers: Numbers) -> Numbers:
    """Make every number unlimited that is not 0."""
    is_open = (numbers.integers != 0) | numbers.infinite
    return Numbers(np.zeros(len(is_open), np.int64), is_open, Scale(1, int))


def _by_arc(edges: Edges, by_edge: Numbers) -> Numbers:
    return joined(by_edge, by_edge) if edges.two_way else by_edge


def _read_loads(graph: Adapter, given: Any) -> Numbers:
    try:
        return read_finite(graph, given, "load", "For an unlimited path, use k.")
    except nx.NetworkXError as error:
        remedy = "Make a node that feeds in a source, and pass that amount as supply."
        error.args = (str(error).replace(NOT_NEGATIVE, remedy),)
        raise


def total(numbers: Numbers | None) -> int:
    """Add up the finite numbers."""
    return 0 if numbers is None else int(summable(numbers.integers).sum())


def clamped(numbers: Numbers, network: Network) -> IntArray:
    """Return numbers as the network holds them: none above its infinity."""
    most = np.array(network.infinity, network.capacities.dtype)
    integers = np.minimum(summable(numbers.integers, network.infinity), most)
    return np.where(numbers.infinite, most, integers).astype(most.dtype)


def limited_supplies(numbers: Numbers | None, network: Network) -> IntArray | None:
    """Return the supplies, or None if none can run out, which is quicker to check."""
    if numbers is None:
        return None
    supplies = clamped(numbers, network)
    return None if (supplies == network.infinity).all() else supplies
