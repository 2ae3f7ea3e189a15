"""Reading ``cost``, ``candidates`` and ``existing``."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show, show_all
from nx_sourceloc.adapters.arguments._columns import Column, Quantity, spellings
from nx_sourceloc.adapters.arguments._node_values import find_node_column, is_single
from nx_sourceloc.adapters.graphs._adapter import Adapter
from nx_sourceloc.adapters.values._cells import (
    is_collection,
    is_mapping,
    is_missing,
    is_series,
)
from nx_sourceloc.adapters.values._numbers import (
    Numbers,
    Scale,
    exact_ratio,
    joined,
    single_number,
)
from nx_sourceloc.cuts._integers import summable
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._options import Options

_COST = Quantity("cost", doubts_blanks=False)


class PricedOptions(NamedTuple):
    """All that a plan may buy."""

    options: Options
    scale: Scale
    """That of the costs."""
    has_infinite_costs: bool

    def affordable(self, budget: Any) -> int:
        """Return the most that a plan may cost, on the scale of the costs."""
        ratio = exact_ratio(budget, "The budget")
        everything = self.options.cost(self.options.undecided)
        if ratio is None:
            return everything
        return min(ratio[0] * self.scale.denominator // ratio[1], everything)

    def spent(self, chosen: Mask, budget: Any) -> Any:
        """Return the cost of a choice. A float is rounded up, within the budget."""
        cost = self.options.cost(chosen)
        enough = self.scale.at_least(cost)
        ratio = exact_ratio(budget, "The budget")
        is_rounded = isinstance(enough, float) and math.isfinite(enough)
        is_too_much = is_rounded and ratio and Fraction(str(enough)) > Fraction(*ratio)
        return self.scale.number(cost) if is_too_much else enough

    def with_upgrades(self, upgrade_costs: Numbers) -> "PricedOptions":
        """Put upgrades behind the sites, with all costs on one scale."""
        sites = self.options
        site_costs = Numbers(sites.costs, np.zeros(len(sites), bool), self.scale)
        costs, _, scale = joined(site_costs, upgrade_costs)
        count = len(upgrade_costs.integers)
        options = Options(
            summable(costs),
            undecided=np.append(sites.undecided, np.ones(count, bool)),
            fixed=np.append(sites.fixed, np.zeros(count, bool)),
        )
        return self._replace(options=options, scale=scale)


def read_sites(
    graph: Adapter, cost: Any, candidates: Any, existing: Mask
) -> PricedOptions:
    """Read where new sources may go, and at what cost."""
    if candidates is cost and is_series(candidates):
        candidates = candidates.index  # As with a dict: the sites that have a cost.
    allowed = ~existing
    if candidates is not None:
        allowed &= graph.mask(candidates, "candidates")
    costs, forbidden, scale = _read_costs(graph, cost, allowed)
    options = Options(summable(costs), allowed & ~forbidden, existing)
    return PricedOptions(options, scale, bool(forbidden.any()))


def doubt_counting(graph: Adapter) -> None:
    """A budget counts sources by default, which may not be meant if they have costs."""
    if names := spellings(graph.nodes(), "cost"):
        graph.doubts.add(
            "cost",
            "The budget counts sources, though nodes have the attribute "
            f"{show(names[0])}. Pass cost={show(names[0])} to spend it on those costs, "
            "or cost=1 to count on purpose.",
        )


def doubt_cost_without_candidates(graph: Adapter, cost: Any, candidates: Any) -> None:
    """An upgrade has no candidates by default, and then no use for their cost."""
    has_own_cost = not (cost is None or (isinstance(cost, str) and cost == "cost"))
    if has_own_cost and isinstance(candidates, tuple) and not candidates:
        graph.doubts.add(
            "cost",
            "cost has no effect, since it is that of new sources and no candidates are "
            "given. Pass candidates=None to allow sources anywhere, or upgrade_cost "
            "for the cost of the edges.",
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
    elif is_collection(cost):
        holder = "mapping" if is_mapping(cost) else "list"
        cause = f"Node {node} has no cost in the {holder}."
    else:
        cause = (
            f"Node {node} has no cost attribute {show(cost)}. The node attributes "
            f"present are: {show_all(column.table.names)}."
        )
    return nx.NetworkXError(
        f"{cause} Give the node a cost, leave it out of candidates, or pass cost=None "
        "to count each source as 1."
    )
