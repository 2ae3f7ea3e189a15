"""Reports and outages as pandas tables."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from nx_sourceloc._extras import require
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.graphs._adapter import Adapter
from nx_sourceloc.adapters.values._cells import is_missing
from nx_sourceloc.adapters.values._frames import Ids, listing, number_column, plain


def require_pandas() -> Any:
    return require("pandas", "pandas", "as_frame=True")


def report_frame(graph: Adapter, fields: Mapping[str, Sequence[Any]]) -> Any:
    """The ``fields`` are listed by node number, and ``nearest`` holds such numbers."""
    pandas, ids, order = require_pandas(), Ids(graph.labels), graph.listed_nodes()
    rows = {name: [values[v] for v in order] for name, values in fields.items()}
    columns = _names(pandas, graph, {"name": order})
    columns["served"] = pandas.array(rows["served"], bool)
    columns["reason"] = pandas.array(rows["reason"], "string")
    for name in "demand", "inflow", "demand_out", "outflow":
        columns[name] = number_column(rows[name])
    columns["nearest"] = ids.column(pandas, rows["nearest"])
    columns |= _names(pandas, graph, {"nearest_name": rows["nearest"]})
    columns["distance"] = number_column(rows["distance"])
    for name in "cut_edges", "cut_nodes":
        columns[name] = pandas.array(list(map(cache(listing), rows[name])), "string")
    columns["failure"] = _labels(pandas, rows["failure"])
    return pandas.DataFrame(columns, ids.index(pandas, order, "node"))


def outage_frame(
    problem: Problem, numbers: Sequence[int | None], outages: Mapping[Any, Any]
) -> Any:
    """``numbers`` are those of the nodes or edge rows that fail."""
    pandas, graph, edges = require_pandas(), problem.graph, problem.edges
    ids = Ids(graph.labels)
    if problem.network.failures.any_node:
        columns = {"failure": ids.column(pandas, numbers)}
        columns |= _names(pandas, graph, {"name": numbers})
    else:
        ends = {
            name: [None if row is None else nodes.item(row) for row in numbers]
            for name, nodes in (("u", edges.tails), ("v", edges.heads))
        }
        columns = {"failure": _labels(pandas, list(outages))}
        columns |= {name: ids.column(pandas, nodes) for name, nodes in ends.items()}
        columns |= _names(
            pandas, graph, {f"{x}_name": nodes for x, nodes in ends.items()}
        )
        if edges.keys:
            columns["key"] = Ids(edges.keys()).column(pandas, numbers)
    columns["lost_load"] = number_column([x.lost_load for x in outages.values()])
    columns["node_count"] = number_column([len(x.nodes) for x in outages.values()])
    columns["nodes"] = pandas.array(
        [listing(x.nodes) for x in outages.values()], "string"
    )
    return pandas.DataFrame(columns)


def _labels(pandas: Any, labels: Sequence[Any]) -> Any:
    """Return a column of any nodes or edges, with gaps."""
    distinct = {
        x: place
        for place, x in enumerate(dict.fromkeys(x for x in labels if x is not None))
    }
    return Ids(distinct).column(pandas, map(distinct.get, labels))


def _names(
    pandas: Any, graph: Adapter, nodes: Mapping[str, Sequence[int | None]]
) -> dict[str, Any]:
    """Return columns of igraph's vertex names, if there are any."""
    if not graph.names:
        return {}
    names = [None if is_missing(name) else plain(name) for name in graph.names]
    return {
        column: _labels(pandas, [None if v is None else names[v] for v in places])
        for column, places in nodes.items()
    }
