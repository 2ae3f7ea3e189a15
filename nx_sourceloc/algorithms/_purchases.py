"""What a plan buys, and the fields that all kinds of plan have."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias, cast

import networkx as nx
import numpy as np

from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.arguments._sites import PricedOptions
from nx_sourceloc.adapters.arguments._sources import PlanArgument, origin_of
from nx_sourceloc.adapters.arguments._upgrades import EdgeOffer
from nx_sourceloc.adapters.values._frames import (
    Ids,
    first_if_alike,
    number_column,
    picked,
)
from nx_sourceloc.adapters.values._numbers import Numbers, exact_ratio
from nx_sourceloc.algorithms._fields import FieldsBesideTheTuple
from nx_sourceloc.algorithms._tables import require_pandas
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._ending import relative_gap

if TYPE_CHECKING:
    from pandas import DataFrame

Column: TypeAlias = tuple[str, Any, list[Any]]
"""A dtype, how to convert the cells, and the cells, with None for a gap.

Cells are labels if the second item is that of ``Ids``. If it is an integer, they are
amounts with that denominator. Plans are pickled with these, so they hold no class of
this package.
"""


class PlanFields(FieldsBesideTheTuple, PlanArgument):
    """The part that all kinds of plan share."""

    __slots__ = ()
    _extra_fields: ClassVar[tuple[str, ...]] = (
        "existing",
        "unserved",
        "status",
        "_purchases",
        "_origin",
    )
    existing: set[Any] | None = None
    unserved: set[Any] | None = None
    status: str | None = None
    _purchases: dict[str, Column] | None = None

    @property
    def gap(self) -> float:
        """The distance between the plan's figure and its bound, over the larger."""
        # Each kind of plan ends with these two.
        *_, figure, bound = cast(tuple[Any, ...], self)
        ratios = exact_ratio(figure, "The figure"), exact_ratio(bound, "The bound")
        if ratios[0] is None or ratios[1] is None:  # One is too large for a float.
            return float(figure != bound)
        return float(relative_gap(Fraction(*ratios[0]), Fraction(*ratios[1])))

    def to_frame(self) -> "DataFrame":
        """Return a :ref:`table <purchases>` with a row for each thing that is bought.

        Its column ``cost`` adds up to the cost of the plan. If you have only taken
        edges or sources out with ``_replace``, their rows are left out. Needs the
        ``pandas`` extra.
        """
        if self._purchases is None:
            raise nx.NetworkXError(
                "This plan does not know the costs of what it buys, since it was built "
                "by hand or stored by a release before 0.5. Solve the problem again."
            )
        pandas = require_pandas("to_frame")
        columns = self._purchases.items()
        table = pandas.DataFrame({name: _array(pandas, x) for name, x in columns})
        cells = (cells for _, _, cells in self._purchases.values())
        rows = [dict(zip(table, row, strict=True)) for row in zip(*cells, strict=True)]
        is_kept = np.array(self._are_still_bought(rows), bool)
        return table[is_kept].reset_index(drop=True)

    def _are_still_bought(self, rows: list[dict[str, Any]]) -> list[bool]:
        """All are, unless what is left is part of the plan, and spelt as it was."""
        plan: Any = self
        try:
            left = {
                "source": set(plan.sources),
                "edge": set(getattr(plan, "edges", ())),
            }
        except TypeError:  # JSON has lists for tuples.
            return [True] * len(rows)
        kinds = ["source" if row["kind"] == "source" else "edge" for row in rows]
        bought = list(map(self._bought_in, rows))
        known = {"source": set(self.existing or ()), "edge": set()}
        for kind, things in zip(kinds, bought, strict=True):
            known[kind] |= things
        if any(not left[kind] <= known[kind] for kind in left):
            return [True] * len(rows)
        return [bool(left[kind] & x) for kind, x in zip(kinds, bought, strict=True)]

    def _bought_in(self, row: dict[str, Any]) -> set[Any]:
        """Return the source or the edges that a row of the table stands for."""
        if row["kind"] == "source":
            return {row["node"]}
        if row["kind"] == "group":
            # A plan from before release 0.8 does not know the edges of its groups.
            groups = self._origin.get("groups", {}) if self._origin else {}
            return set(groups.get(row["group"], getattr(self, "capacities", ())))
        ends_and_key = tuple(row[name] for name in ("u", "v", "key") if name in row)
        return {row.get("edge", ends_and_key)}


def _array(pandas: Any, column: Column) -> Any:
    dtype, conversion, cells = column
    if not isinstance(conversion, int):
        return Ids(dtype, conversion).column(pandas, cells)
    amounts = [Fraction(x, conversion) if isinstance(x, int) else x for x in cells]
    if dtype == "float64":
        return number_column(amounts, is_whole=False)
    return pandas.array([None if x is None else int(x) for x in amounts], dtype)


def plan_fields(
    problem: Problem, offer: PricedOptions, chosen: Mask, unserved: Mask
) -> dict[str, Any]:
    """Return the values of ``PlanFields`` for a choice of the options on offer."""
    graph = problem.graph
    origin = origin_of(
        graph,
        problem.edges,
        sources=chosen[: len(graph)],
        upgraded=list(new_capacities(problem, chosen)),
        earlier=problem.sources.capacities_by_name(graph, problem.edges),
        counts_edges=problem.counts_edges,
    )
    origin["groups"] = _edges_by_group(problem, chosen)
    origin["new"] = _new_edges(problem, chosen)
    return {
        "_origin": origin,
        "existing": graph.nodes_in(offer.options.fixed[: len(graph)]),
        "unserved": graph.nodes_in(unserved),
        "_purchases": _purchases(problem, offer, chosen & ~offer.options.fixed),
    }


def new_capacities(problem: Problem, chosen: Mask) -> dict[Any, Any]:
    """Map each edge that a choice of options widens to its new capacity."""
    offer = problem.edge_offer
    if offer is None:
        return {}
    sizes = offer.sizes.only(chosen[len(problem.graph) + offer.options])
    edges = problem.graph.edge_labels(problem.edges, sizes.rows)
    return {edge: sizes.capacities.number(size) for size, edge in enumerate(edges)}


def _new_edges(problem: Problem, chosen: Mask) -> list[Any]:
    """List the edges of a choice that had no capacity before."""
    offer = problem.edge_offer
    if offer is None:
        return []
    rows = offer.sizes.rows[chosen[len(problem.graph) + offer.options]]
    return problem.graph.edge_labels(
        problem.edges, rows[offer.today.integers[rows] == 0]
    )


def _edges_by_group(problem: Problem, chosen: Mask) -> dict[Any, list[Any]]:
    """Map each group that a choice buys to the edges that this widens."""
    offer = problem.edge_offer
    groups: dict[Any, list[Any]] = {}
    if offer and offer.labels:
        is_bought = chosen[len(problem.graph) + offer.options]
        lots = offer.lots[offer.options[is_bought]]
        edges = problem.graph.edge_labels(problem.edges, offer.sizes.rows[is_bought])
        for lot, edge in zip(lots.tolist(), edges, strict=True):
            if lot in offer.labels:
                groups.setdefault(offer.labels[lot], []).append(edge)
    return groups


def _purchases(
    problem: Problem, offer: PricedOptions, is_bought: Mask
) -> dict[str, Column]:
    """Return a row for each new source, and then for each upgrade."""
    graph = problem.graph
    options = np.flatnonzero(is_bought).tolist()
    sites = [option if option < len(graph) else None for option in options]
    columns: dict[str, Column] = {"kind": ("string", None, ["source"] * len(options))}
    columns["node"] = _labels(graph.labels, sites)
    if graph.names:
        columns["name"] = _labels(graph.names, sites)
    if problem.edge_offer:
        upgrades = [option - len(graph) for option in options if option >= len(graph)]
        gap = len(options) - len(upgrades)
        columns |= _upgrade_columns(problem, problem.edge_offer, upgrades, gap)

    supplies = problem.given_supplies
    if supplies is None:
        columns["supply"] = "float64", 1, [x if x is None else math.inf for x in sites]
    else:
        columns["supply"] = _amounts(supplies, sites)
    costs = offer.options.costs
    is_whole = offer.scale.kind is int and costs.dtype != object
    dtype = "int64" if is_whole else "float64"
    columns["cost"] = dtype, offer.scale.denominator, costs[is_bought].tolist()
    return columns


def _upgrade_columns(
    problem: Problem, offer: EdgeOffer, upgrades: list[int], sources: int
) -> dict[str, Column]:
    """Return the columns about edges, after a gap for so many ``sources``.

    A group has the ends, key and capacities that all its edges share, such as the two
    arcs of a pipe.
    """
    edges = problem.edges
    graph = problem.graph
    sizes_of: dict[int, list[int]] = {upgrade: [] for upgrade in upgrades}
    for size in np.flatnonzero(np.isin(offer.options, upgrades)).tolist():
        sizes_of[offer.options.item(size)].append(size)
    sizes: list[list[int]] = [[] for _ in range(sources)]
    sizes += sizes_of.values()
    rows = [offer.sizes.rows[own].tolist() for own in sizes]
    lots = [None] * sources + offer.lots[upgrades].tolist()
    is_group = [lot in offer.labels for lot in lots]

    links = first_if_alike(rows, edges.ends)
    kinds = ["source"] * sources + [
        "group" if x else "edge" for x in is_group[sources:]
    ]
    columns: dict[str, Column] = {"kind": ("string", None, kinds)}
    if graph.has_edge_ids:
        columns["edge"] = "Int64", None, first_if_alike(rows, int)
    for name, nodes in ("u", edges.tails), ("v", edges.heads):
        columns[name] = _labels(graph.labels, picked(nodes.data, links))
        if graph.names:
            columns[f"{name}_name"] = _labels(graph.names, picked(nodes.data, links))
    if edges.keys:
        columns["key"] = _labels(edges.keys(), first_if_alike(rows, edges.ends_and_key))
    group_ids = Ids.of(list(offer.labels.values()))
    columns["group"] = *group_ids, [offer.labels.get(lot) for lot in lots]
    before = offer.today
    after = offer.sizes.capacities
    columns["capacity_before"] = _amounts(before, first_if_alike(rows, before.integer))
    columns["capacity_after"] = _amounts(after, first_if_alike(sizes, after.integer))
    return columns


def _labels(labels: Sequence[Any], places: Sequence[int | None]) -> Column:
    dtype, to_text = Ids.of(labels)
    return dtype, to_text, picked(labels, places)


def _amounts(numbers: Numbers, places: Sequence[int | None]) -> Column:
    largest = int(numbers.integers.max(initial=0))
    is_whole = (
        numbers.scale.kind is int and largest < 2**63 and not numbers.infinite.any()
    )
    cells = [None if place is None else numbers.integer(place) for place in places]
    return "Int64" if is_whole else "float64", numbers.scale.denominator, cells
