"""The forms of ``likelihood`` that name no failure: a number, an attribute, a list."""

from typing import Any

import networkx as nx

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._callables import call_on_edges
from nx_sourceloc.adapters.arguments._columns import Quantity, missing_attribute
from nx_sourceloc.adapters.arguments._edge_values import given_column
from nx_sourceloc.adapters.arguments._entries import Entry
from nx_sourceloc.adapters.arguments._node_values import find_node_column, is_single
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.values._numbers import exact_ratio

LIKELIHOOD = Quantity("likelihood", 0)


def by_entry(problem: Problem, entries: list[Entry], given: Any) -> list[Any]:
    """List the likelihood of each failure, with None where it has none."""
    if not problem.contingencies.kinds:
        raise nx.NetworkXError(
            f"likelihood is {show(given)}, but nothing fails. Say what may fail with "
            "survive, as in survive='edge'."
        )
    if is_single(given):
        exact_ratio(given, "The likelihood")
        return [given] * len(entries)

    kinds = {"edge" if entry.kind == "edge" else "node" for entry in entries}
    is_a_name = isinstance(given, str)
    is_a_list = problem.graph.has_edge_ids and not callable(given) and len(kinds) <= 1
    if not (is_a_name or is_a_list or (callable(given) and "node" not in kinds)):
        raise nx.NetworkXError(
            "likelihood must be one number, the name of an attribute, a mapping or a "
            f"Series, got {show(given)}. Map each failure to its number. A callable "
            "needs edges alone to fail, and igraph's list edges alone or vertices "
            "alone."
        )
    columns = {kind: _column(problem, kind, given) for kind in sorted(kinds)}
    if columns and all(column is None for column in columns.values()):
        table = problem.edges.table if "edge" in kinds else problem.graph.nodes()
        remedy = "Name another attribute, or pass a number or a mapping as likelihood."
        raise missing_attribute(table, given, remedy)

    def of(entry: Entry) -> Any:
        column = columns["edge" if entry.kind == "edge" else "node"]
        # A group has no attribute.
        return column[entry.members[0]] if column and len(entry.members) == 1 else None

    return list(map(of, entries))


def _column(problem: Problem, kind: str, given: Any) -> list[Any] | None:
    graph = problem.graph
    if callable(given):
        return list(call_on_edges(graph, problem.edges, given, "likelihood"))
    if kind == "edge":
        column = given_column(graph, problem.edges, given, LIKELIHOOD)
    else:
        column = find_node_column(graph, given, "likelihood", LIKELIHOOD)
    if column is None:
        return None
    column.doubt_spelling()
    return list(column.values)
