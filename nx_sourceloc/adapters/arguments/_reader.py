"""The one reader: from a user's graph and requirements to a ``Problem``."""

from dataclasses import replace
from typing import Any

import numpy as np

from nx_sourceloc.adapters.arguments._amounts import (
    Amounts,
    clamped,
    limited_supplies,
    read_amounts,
    total,
)
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._demands import (
    demand_quantity,
    path_demand,
    read_demand,
)
from nx_sourceloc.adapters.arguments._distances import (
    reaches_of,
    read_bounds,
    read_distances,
)
from nx_sourceloc.adapters.arguments._doubts import doubt_requirements
from nx_sourceloc.adapters.arguments._failures import (
    doubt_idle_list,
    read_contingencies,
)
from nx_sourceloc.adapters.arguments._node_values import read_numbers
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.arguments._sources import Sources
from nx_sourceloc.adapters.arguments._upgrades import UpgradeArguments
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges
from nx_sourceloc.adapters.values._cells import is_mapping
from nx_sourceloc.adapters.values._numbers import single_number
from nx_sourceloc.cuts._network import Mask, Network, useful_arcs
from nx_sourceloc.planning.checking._node_demands import NodeDemands


def read_problem(
    graph: Adapter,
    asked: Asked,
    sources: Sources | None = None,
    *,
    candidates: Mask | None = None,
    upgrade: UpgradeArguments | None = None,
    cutoff: Any = None,
    one_row_an_edge: bool = False,
) -> Problem:
    """Read the requirements. ``candidates`` are where further sources may go.

    The scale will be fine enough to hold ``cutoff`` exactly. Unless ``one_row_an_edge``
    is set, an undirected edge may have a row for each end, which is quicker to read.
    """
    asked.refuse_if_incomplete()
    sources = sources or Sources(np.zeros(len(graph), bool))
    names_edges = bool(upgrade or sources.capacities) or _names_edges(asked)
    edges = graph.edges(once=one_row_an_edge or names_edges)
    k = 0 if asked.k is None else asked.k

    exact = [] if cutoff is None else [single_number(cutoff, "cutoff")]
    if asked.load is not None:  # A report adds k to the load.
        exact.append(read_numbers(graph, k, demand_quantity("k"), "k"))
    amounts = read_amounts(graph, edges, asked, sources, upgrade).on_one_scale(exact)
    network, is_arc = _widest_network(graph, edges, amounts)
    contingencies = read_contingencies(graph, edges, is_arc, asked.survive)
    may_be_source = sources.mask if candidates is None else sources.mask | candidates
    doubt_idle_list(graph, contingencies, may_be_source)
    failures = contingencies.failures

    all_load = total(amounts.loads)
    bounds = read_bounds(graph, asked)
    if asked.has_no_flow:
        into = path_demand(bounds)
    else:
        into = read_demand(graph, k, "k", amounts.scale, network.infinity - all_load)
    out_of = read_demand(graph, asked.l, "l", amounts.scale, network.infinity)
    network = network.clamped(max(all_load + into.highest, out_of.highest))
    # In a digraph, one arc can change while its opposite stays.
    has_changing_arcs = graph.is_directed() and bool(amounts.offer or failures.listed)
    if failures or all_load or has_changing_arcs:
        is_lopsided = bool(all_load) or has_changing_arcs
        network = replace(network, failures=failures, directions_differ=is_lopsided)

    loads = clamped(amounts.loads, network) if amounts.loads and all_load else None
    demands = NodeDemands(network, into.amounts, out_of.amounts, loads)
    upgrades = None
    if amounts.offer and amounts.today and amounts.sizes:
        today = clamped(amounts.today, network)
        sizes = clamped(amounts.sizes, network)
        upgrades = amounts.offer.by_arc(edges, is_arc, len(graph), today, sizes)
    distances = read_distances(graph, edges, asked, network, is_arc, upgrades)
    reaches = distances and reaches_of(graph, bounds, distances, demands, failures)
    problem = Problem(
        network=network,
        demands=demands,
        reaches=reaches or (),
        supplies=limited_supplies(amounts.supplies, network),
        upgrades=upgrades,
        graph=graph,
        edges=edges,
        sources=sources,
        counts_edges=amounts.counts_edges,
        is_arc=is_arc,
        scale=amounts.scale,
        given_demands=(into.given, out_of.given),
        given_supplies=amounts.given_supplies,
        is_distance_alone=asked.has_no_flow,
        contingencies=contingencies,
        distances=distances,
        edge_offer=amounts.offer,
    )
    doubt_requirements(problem, asked, amounts)
    return problem


def _names_edges(asked: Asked) -> bool:
    """Whether an argument speaks of single edges, each of which must have one row."""
    arguments = [
        asked.survive,
        asked.capacity,
        asked.weight if asked.has_distance else None,
    ]
    return any(callable(given) or is_mapping(given) for given in arguments)


def _widest_network(
    graph: Adapter, edges: Edges, amounts: Amounts
) -> tuple[Network, Mask]:
    """Return the network with all upgrades, and which arcs of ``edges`` it has kept."""
    tails, heads = edges.arcs()
    capacities, unlimited, _ = amounts.widest
    is_arc = useful_arcs(
        tails, heads, capacities[: len(tails)], unlimited[: len(tails)]
    )
    others = amounts.loads, amounts.supplies, amounts.today, amounts.sizes
    network = Network.from_arcs(
        len(graph),
        tails,
        heads,
        capacities,
        unlimited,
        is_undirected=not graph.is_directed(),
        besides=sum(map(total, others)),
    )
    return network, is_arc
