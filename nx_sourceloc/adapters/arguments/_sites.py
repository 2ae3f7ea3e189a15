"""Reading ``cost``, ``candidates`` and ``existing``."""

from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show, show_all
from nx_sourceloc.adapters.arguments._columns import Column, Quantity, spellings
from nx_sourceloc.adapters.arguments._node_values import find_node_column, is_single
from nx_sourceloc.adapters.graphs._adapter import Adapter
from nx_sourceloc.adapters.values._cells import is_mapping, is_missing, is_series
from nx_sourceloc.adapters.values._numbers import Numbers, Scale, joined, single_number
from nx_sourceloc.cuts._integers import summable
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._options import Options

_COST = Quantity("cost", doubts_blanks=False)


class Offer(NamedTuple):
    options: Options
    scale: Scale
    """That of the costs."""
    has_infinite_costs: bool

    def with_upgrades(self, upgrade_costs: Numbers) -> "Offer":
        sites, is_new = self.options, np.ones(len(upgrade_costs.integers), bool)
        site_costs = Numbers(sites.costs, np.zeros(len(sites), bool), self.scale)
        costs, _, scale = joined(site_costs, upgrade_costs)
        free, fixed = np.append(sites.free, is_new), np.append(sites.fixed, ~is_new)
        return self._replace(options=Options(summable(costs), free, fixed), scale=scale)


def read_sites(graph: Adapter, cost: Any, candidates: Any, given: Mask) -> Offer:
    """``given`` are the sources that exist."""
    if candidates is cost and is_series(candidates):
        candidates = candidates.index  # As with a dict: the sites that have a cost.
    allowed = (
        ~given if candidates is None else ~given & graph.mask(candidates, "candidates")
    )
    costs, forbidden, scale = _read_costs(graph, cost, allowed)
    options = Options(summable(costs), allowed & ~forbidden, given)
    return Offer(options, scale, bool(forbidden.any()))


def doubt_counting(graph: Adapter) -> None:
    """A budget counts sources by default, which may not be meant if they have costs."""
    if names := spellings(graph.nodes(), "cost"):
        graph.doubts.add(
            "cost",
            "The budget counts sources, though nodes have the attribute "
            f"{show(names[0])}. Pass cost={show(names[0])} to spend it on those costs, "
            "or cost=1 to count on purpose.",
        )


def _read_costs(graph: Adapter, cost: Any, sites: Mask) -> Numbers:
    """Return the costs, with 0 outside ``sites``."""
    column = None if cost is None else find_node_column(graph, cost, "cost", _COST)
    if column is None and is_single(cost):
        each, infinite, scale = single_number(1 if cost is None else cost, "The cost")
        return Numbers(np.where(sites, each, 0), sites & infinite, scale)
    column = column or Column(graph.nodes(), _COST, [None] * len(graph))
    pairs = zip(column.values, sites.tolist(), strict=True)
    column = replace(column, values=[x if is_site else 0 for x, is_site in pairs])
    numbers = column.numbers()
    for v in np.flatnonzero(numbers.infinite).tolist():
        if is_missing(column.values[v]):
            raise _no_cost(column, v, cost)
    return numbers


def _no_cost(column: Column, v: int, cost: Any) -> nx.NetworkXError:
    node, value = column.table.describe(v), column.values[v]
    if value is not None:
        cause = f"{column.subject(v)} must not be NaN or blank, got {show(value)}."
    elif is_mapping(cost):
        cause = f"Node {node} has no cost in the mapping."
    else:
        cause = (
            f"Node {node} has no cost attribute {show(cost)}. The node attributes "
            f"present are: {show_all(column.table.names)}."
        )
    return nx.NetworkXError(
        f"{cause} Give the node a cost, leave it out of candidates, or pass cost=None "
        "to count each source as 1."
    )
