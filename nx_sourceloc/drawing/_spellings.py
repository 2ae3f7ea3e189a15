"""Finding the nodes or edges that a row of a table of outages names."""

import json
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.values._cells import is_missing
from nx_sourceloc.adapters.values._frames import (
    ADDRESS,
    Ids,
    as_json,
    as_lasting_json,
    plain,
)
from nx_sourceloc.drawing._lookup import Lookup

_SEPARATOR = "; "


class Spellings:
    """All the ways in which a table writes each node, or each edge."""

    def __init__(self, lookup: Lookup, *, are_edges: bool) -> None:
        self._graph = lookup.graph
        self._edges = lookup.edges
        self._are_edges = are_edges

    def members(self, ids: str | None, cell: Any, may_be_names: bool) -> list[int]:
        """Return the numbers for a row's ``ids``, or else for a cell of names.

        Release 0.5 saved no ids, and those of release 0.6 may be memory addresses.
        """
        if ids is not None:
            texts = list(map(as_json, json.loads(ids)))
            if not ADDRESS.search(ids) or all(map(self._by_id.__contains__, texts)):
                return [_only(self._by_id, text) for text in texts]
        if is_missing(cell):
            return []
        if (
            isinstance(cell, float)
            and cell.is_integer()
            and str(cell) not in self._by_text
        ):
            cell = int(cell)  # A file has floats in a column with gaps.
        texts = self._split(str(cell))
        if may_be_names and isinstance(cell, str):
            self._doubt_names(texts)
        return [_only(self._by_text, text) for text in texts]

    def _doubt_names(self, texts: list[str]) -> None:
        for text in texts:
            if text in self._by_name and self._by_name[text] != self._by_text[text]:
                self._graph.doubts.add(
                    "report",
                    f"{text} in report is read by igraph's ids, but also fits its "
                    "names. Compute the outages again, and keep their column 'ids'.",
                )

    def _split(self, cell: str) -> list[str]:
        """Split a set into its names, each of which may hold the separator itself."""
        parts = cell.split(_SEPARATOR)
        names = []
        start = 0
        while start < len(parts):
            ends = range(min(start + self._most_parts, len(parts)), start, -1)
            longest_first = (_SEPARATOR.join(parts[start:end]) for end in ends)
            names.append(next(filter(self._by_text.get, longest_first), parts[start]))
            start += 1 + names[-1].count(_SEPARATOR)
        return names

    @cached_property
    def _most_parts(self) -> int:
        return 1 + max((text.count(_SEPARATOR) for text in self._by_text), default=0)

    @cached_property
    def _by_id(self) -> dict[str, set[int]]:
        numbers = _by_spelling(self._labels, as_json)
        if any(map(ADDRESS.search, numbers)):
            return _by_spelling(self._labels, as_lasting_json) | numbers
        return numbers

    @cached_property
    def _by_text(self) -> dict[str, set[int]]:
        """As in arguments, an id goes before a name."""
        numbers = self._by_name | _by_spelling(self._labels, _as_text)
        if not self._are_edges:  # Nodes such as 1 and "1" are written as their reprs.
            ids = Ids.of(self._graph.labels)
            numbers |= _by_spelling(self._labels, lambda label: str(ids.value(label)))
        return numbers

    @cached_property
    def _by_name(self) -> dict[str, set[int]]:
        return _by_spelling(self._other_names(), _as_text)

    @cached_property
    def _labels(self) -> list[Sequence[Any]]:
        """How results name each. An undirected edge has two names."""
        if not self._are_edges:
            return [self._graph.labels]
        rows = np.arange(len(self._edges.tails))
        turns = [None, np.ones(len(rows), bool)] if self._edges.two_way else [None]
        return [self._graph.edge_labels(self._edges, rows, turn) for turn in turns]

    def _other_names(self) -> list[Sequence[Any]]:
        """List the other ways to name each in ``survive``."""
        graph = self._graph
        if not self._are_edges:
            return [graph.names or ()]
        ends = [self._edges.tails.tolist(), self._edges.heads.tolist()]
        return [
            [(labels[u], labels[v]) for u, v in zip(*pairs, strict=True)]
            for labels in filter(None, [graph.names, graph.labels])
            for pairs in ([ends, ends[::-1]] if self._edges.two_way else [ends])
        ]


def _as_text(label: Any) -> str:
    return str(plain(label))


def _by_spelling(
    namings: list[Sequence[Any]], spell: Callable[[Any], str]
) -> dict[str, set[int]]:
    numbers: dict[str, set[int]] = {}
    for labels in namings:
        for number, label in enumerate(labels):
            numbers.setdefault(spell(label), set()).add(number)
    return numbers


def _only(numbers: dict[str, set[int]], text: str) -> int:
    if len(numbers.get(text, ())) != 1:
        raise nx.NetworkXError(
            f"report names {show(text)}, which is not in the graph, or fits several "
            "things. Draw the graph that the outages were computed on, and keep their "
            "column 'ids'."
        )
    [number] = numbers[text]
    return number
