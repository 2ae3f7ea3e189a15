"""Reports and outages as pandas tables.

The type of each column follows from the graph and the call, never from the sources.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from nx_sourceloc._extras import require
from nx_sourceloc.adapters.arguments._entries import Entry
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.graphs._adapter import Adapter
from nx_sourceloc.adapters.values._frames import (
    ADDRESS,
    INDEX_HAS_IDS,
    Ids,
    are_whole,
    as_json,
    as_lasting_json,
    first_if_alike,
    in_order,
    listing,
    number_column,
    picked,
)
from nx_sourceloc.cuts._network import IN


def require_pandas(purpose: str = "as_frame=True") -> Any:
    return require("pandas", "pandas", purpose)


def report_frame(problem: Problem, fields: Mapping[str, Sequence[Any]]) -> Any:
    """The ``fields`` are listed by node number.

    ``nearest`` holds such numbers too, and ``failure`` holds entries.
    """
    pandas = require_pandas()
    graph = problem.graph
    order = graph.listed_nodes()
    rows = {name: [values[v] for v in order] for name, values in fields.items()}
    nodes = _NodeColumns(pandas, graph)
    columns = nodes.names("name", order)
    columns["served"] = pandas.array(rows["served"], bool)
    columns["reason"] = pandas.array(rows["reason"], "string")
    for demand, flow in ("demand", "inflow"), ("demand_out", "outflow"):
        is_whole = are_whole(rows[demand])
        columns[demand] = number_column(rows[demand], is_whole)
        columns[flow] = number_column(
            rows[flow], is_whole and problem.scale.kind is int
        )
    columns["nearest"] = nodes.ids(rows["nearest"])
    columns |= nodes.names("nearest_name", rows["nearest"])
    for name in "distance", "backup_distance":
        columns[name] = number_column(rows[name], is_whole=False)
    for name in "cut_edges", "cut_nodes":
        columns[name] = pandas.array(list(map(cache(listing), rows[name])), "string")
    columns |= _failure_columns(pandas, problem, nodes, rows["failure"])
    for name in ("lost_load", "loss", "likelihood") if "loss" in rows else ():
        columns[name] = number_column(rows[name], is_whole=False)
    table = pandas.DataFrame(columns, nodes.index(order))
    if graph.names:
        table.attrs[INDEX_HAS_IDS] = True
    return table


def outage_frame(
    problem: Problem,
    entries: Sequence[Entry | None],
    outages: Sequence[Any],
    largest_loss: Any,
) -> Any:
    """There is one outage for each entry. The intact network has None.

    ``largest_loss`` is the most that any outage could have, or None if none has a loss.
    """
    pandas = require_pandas()
    nodes = _NodeColumns(pandas, problem.graph)
    columns = _failure_columns(pandas, problem, nodes, entries)
    kinds = set(problem.contingencies.kinds)
    if kinds - {"edge"}:
        of_nodes = [x.members if x and x.kind != "edge" else () for x in entries]
        columns |= nodes.names("name", first_if_alike(of_nodes, int))
    if "edge" in kinds or not kinds:
        of_edges = [x.members if x and x.kind == "edge" else () for x in entries]
        columns |= _edge_columns(pandas, problem, nodes, of_edges)

    all_load = problem.scale.number(int(problem.demands.loads_of(IN).sum()))
    lost_loads = [outage.lost_load for outage in outages]
    columns["lost_load"] = number_column(lost_loads, are_whole([all_load]))
    if largest_loss is not None:
        losses = [outage.loss for outage in outages]
        columns["loss"] = number_column(losses, are_whole([largest_loss]))
    columns["node_count"] = number_column([len(x.nodes) for x in outages], True)
    columns["cut_off"] = number_column([len(x.cut_off) for x in outages], True)
    columns["nodes"] = pandas.array([listing(x.nodes) for x in outages], "string")
    ids = [x._failed[1] if x._failed else tuple(in_order(x.nodes)) for x in outages]
    columns["ids"] = pandas.array(_id_texts(problem, ids), "string")
    return pandas.DataFrame(columns)


def _id_texts(problem: Problem, ids: Sequence[tuple[Any, ...]]) -> list[str]:
    """Keep memory addresses only where nothing else tells the labels apart."""
    texts = list(map(as_json, ids))
    if not any(map(ADDRESS.search, texts)):
        return texts
    labels = {
        *problem.graph.labels,
        *(problem.edges.keys() if problem.edges.keys else ()),
    }
    are_distinct = len(set(map(as_lasting_json, labels))) == len(labels)
    return list(map(as_lasting_json, ids)) if are_distinct else texts


class _NodeColumns:
    """Makes columns from node numbers, with a gap for None."""

    def __init__(self, pandas: Any, graph: Adapter) -> None:
        self._pandas = pandas
        self._graph = graph
        self._ids = Ids.of(graph.labels)

    def index(self, nodes: Sequence[int]) -> Any:
        return self._ids.as_index(self._pandas, list(self._graph.named(nodes)), "node")

    def ids(self, nodes: Sequence[int | None]) -> Any:
        return self._ids.column(self._pandas, picked(self._graph.labels, nodes))

    def names(self, column: str, nodes: Sequence[int | None]) -> dict[str, Any]:
        """Return a column of igraph's vertex names, if there are any."""
        names = self._graph.names
        if not names:
            return {}
        return {column: Ids.of(names).column(self._pandas, picked(names, nodes))}


def _edge_columns(
    pandas: Any, problem: Problem, nodes: _NodeColumns, groups: list[tuple[int, ...]]
) -> dict[str, Any]:
    """Return the ends that the edges of each group share, and any key."""
    edges = problem.edges
    rows = first_if_alike(groups, edges.ends)
    tails = picked(edges.tails.data, rows)
    heads = picked(edges.heads.data, rows)
    columns = {"u": nodes.ids(tails), "v": nodes.ids(heads)}
    columns |= nodes.names("u_name", tails) | nodes.names("v_name", heads)
    if edges.keys:
        rows = first_if_alike(groups, edges.ends_and_key)
        columns["key"] = Ids.of(edges.keys()).column(pandas, picked(edges.keys(), rows))
    return columns


def _failure_columns(
    pandas: Any, problem: Problem, nodes: _NodeColumns, entries: Sequence[Entry | None]
) -> dict[str, Any]:
    """Return the column ``failure``, and before it ``kind`` if there are several."""
    contingencies = problem.contingencies
    columns = {}
    if len(contingencies.kinds) > 1:
        columns["kind"] = pandas.array([x and x.kind for x in entries], "string")
    kinds = set(contingencies.kinds)
    has_ids = not any(x.is_group or x.is_named for x in contingencies.entries)
    numbers = [entry and entry.members[0] for entry in entries]
    if kinds and "edge" not in kinds and has_ids:
        columns["failure"] = nodes.ids(numbers)
    elif kinds == {"edge"} and problem.graph.has_edge_ids and has_ids:
        columns["failure"] = pandas.array(numbers, "Int64")
    else:
        columns["failure"] = pandas.array([x and x.text for x in entries], "string")
    return columns
