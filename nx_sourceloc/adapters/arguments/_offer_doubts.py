"""Warnings about streets as maps and tables have them, where they are on offer."""

import numpy as np

from nx_sourceloc.adapters._messages import counted
from nx_sourceloc.adapters.arguments._columns import Quantity, find_column
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues, given_column
from nx_sourceloc.adapters.arguments._node_values import is_single
from nx_sourceloc.adapters.arguments._upgrades import EdgeOffer, Sizes, UpgradeArguments
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges
from nx_sourceloc.adapters.values._cells import from_text, is_missing

_NEW_NETWORK = "For a new network, pass capacity=0."


def doubt_offer(
    graph: Adapter,
    edges: Edges,
    offer: EdgeOffer,
    capacity: EdgeValues,
    given: UpgradeArguments,
    *,
    has_capacities: bool,
) -> None:
    sizes = offer.listed_sizes
    is_listed = (sizes.capacities.integers > 0) | sizes.capacities.infinite
    is_listed &= (edges.tails != edges.heads)[sizes.rows]
    if is_listed.any() and not has_capacities:
        graph.doubts.add(
            "offer without a capacity",
            "No edge has a capacity, so the edges on offer count as built already, "
            f"each for a flow of 1. {_NEW_NETWORK} If each is meant to count 1 today, "
            "pass capacity=None.",
        )
    _doubt_unlimited(graph, edges, offer, sizes.only(is_listed), capacity, given)
    if graph.is_directed():
        _doubt_road_map(graph, edges, offer)


def _doubt_unlimited(
    graph: Adapter,
    edges: Edges,
    offer: EdgeOffer,
    sizes: Sizes,
    capacity: EdgeValues,
    given: UpgradeArguments,
) -> None:
    """An unlimited edge has no use for an upgrade, so its capacity may be forgotten."""
    rows = np.unique(sizes.rows[offer.today.infinite[sizes.rows]]).tolist()
    if not rows or callable(capacity):
        return
    column = given_column(graph, edges, capacity, Quantity("capacity"))
    gaps = [row for row in rows if column and is_missing(column.values[row])]
    if is_single(given.upgrade) and not callable(given.upgrade_cost):
        # With one upgrade for all, only a price shows that an edge is meant by it.
        quantity = Quantity("upgrade_cost")
        if costs := given_column(graph, edges, given.upgrade_cost, quantity):
            gaps = [row for row in gaps if _is_a_price(costs.values[row])]
    if gaps:
        graph.doubts.add(
            "offer without a capacity",
            f"An upgrade but no capacity is given for {counted(len(gaps), 'edge')}, "
            f"such as {edges.table.describe(gaps[0])}, which counts as built and "
            "unlimited. Give a link that is not built yet the capacity 0, and an "
            f"unlimited one math.inf. {_NEW_NETWORK}",
        )


def _is_a_price(value: object) -> bool:
    return not (is_missing(value) or np.array_equal(from_text(value), np.inf))


def _doubt_road_map(graph: Adapter, edges: Edges, offer: EdgeOffer) -> None:
    """osmnx has an arc for each direction of traffic, which is not that of a pipe."""
    column = find_column(edges.table, "oneway", Quantity("oneway"))
    if not column:
        return
    rows = offer.sizes.rows[offer.today.integers[offer.sizes.rows] == 0]
    if any(not is_missing(column.values[row]) for row in rows.tolist()):
        graph.doubts.add(
            "road map",
            "The graph is directed, and edges that are not built yet have the "
            "attribute 'oneway', as on a road map. So each direction of a street is "
            "bought by itself, and flow keeps to the one-way streets. Pass an "
            "undirected graph, such as G.to_undirected(). If the directions are meant, "
            "remove that attribute.",
        )
