"""The attributes of a graph's nodes or edges, in one shape for both libraries."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress, islice
from typing import Any, Literal

import numpy as np

from nx_sourceloc.adapters._messages import Doubts, show
from nx_sourceloc.adapters.values._cells import from_text, is_missing, is_number
from nx_sourceloc.cuts._network import Mask

Kind = Literal["node", "edge", "failure"]


@dataclass(frozen=True)
class Table(ABC):
    """One row for each node or edge, and one column for each attribute."""

    kind: Kind
    size: int
    describe: Callable[[int], str]
    """Names the node or edge of a row in a message."""
    graph_attributes: Mapping[Any, Any]
    doubts: Doubts

    @abstractmethod
    def _stored_names(self) -> Iterable[Any]: ...

    @abstractmethod
    def column(self, name: Any) -> list[Any]:
        """Return an attribute as it is stored, with None where it is absent."""

    @abstractmethod
    def rows(self) -> Iterable[Mapping[Any, Any]]: ...

    def cells(self, name: Any) -> Iterable[Any]:
        """Like ``column``, for a reader who may stop early."""
        return self.column(name)

    def has(self, name: Any) -> bool:
        return name in self.names

    def count(self, rows: list[int]) -> int:
        """Return how many nodes or edges these rows stand for."""
        return len(rows)

    @cached_property
    def names(self) -> set[Any]:
        return {*self._stored_names(), *self.defaults}

    @cached_property
    def defaults(self) -> dict[Any, Any]:
        """What networkx's readers keep of a file's defaults: DOT's, then GraphML's."""
        places = map(self.graph_attributes.get, (self.kind, f"{self.kind}_default"))
        return {k: v for d in places if isinstance(d, Mapping) for k, v in d.items()}

    def filled_column(self, name: Any) -> list[Any]:
        """Like ``column``, with the file's default where a value is missing."""
        values = self.column(name)
        if is_missing(self.defaults.get(name)):
            return values
        return [self._default(name) if is_missing(x) else x for x in values]

    def filled_rows(self) -> Iterable[Mapping[Any, Any]]:
        def filled(data: Mapping[Any, Any]) -> dict[Any, Any]:
            absent = (name for name in self.defaults if is_missing(data.get(name)))
            return {**data, **{name: self._default(name) for name in absent}}

        return map(filled, self.rows()) if self.defaults else self.rows()

    def _default(self, name: Any) -> Any:
        value, kind = self.defaults[name], self.kind
        is_from_dot = name not in (self.graph_attributes.get(f"{kind}_default") or ())
        if is_from_dot and is_number(from_text(value)):
            self.doubts.add(
                f"{kind} default",
                f"networkx keeps only the first `{kind} [...]` statement of a DOT "
                f"file, whose default {show(value)} fills every gap in {show(name)}. "
                f"Give each {kind} its own value, or check that the file has one such "
                f"statement, before all {kind}s.",
            )
        return value


@dataclass(frozen=True)
class DictTable(Table):
    """Stored as networkx does: a dict for each row."""

    holders: Callable[[], Iterable[Mapping[Any, Mapping[Any, Any]]]]
    """Returns mappings whose values are those dicts."""
    kept: Mask | None = None
    """Which of the dicts are rows, if not all."""
    is_first: Callable[[], Mask] | None = None
    """If edges have a row for each end, marks one row of each."""

    def _stored_names(self) -> Iterable[Any]:
        return {
            name
            for holder in self.holders()
            for data in holder.values()
            for name in data
        }

    def column(self, name: Any) -> list[Any]:
        # One loop: each pass over the dicts waits for memory, and costs as much again.
        values = [
            data.get(name) for holder in self.holders() for data in holder.values()
        ]
        return values if self.kept is None else list(self._only_kept(values))

    def rows(self) -> Iterable[Mapping[Any, Any]]:
        return self._only_kept(
            data for holder in self.holders() for data in holder.values()
        )

    def has(self, name: Any) -> bool:
        return (
            any(name in data for data in islice(self.rows(), 1)) or name in self.names
        )

    def keys(self) -> list[Any]:
        """Return the key under which each row is held."""
        return list(self._only_kept(chain.from_iterable(self.holders())))

    def _only_kept(self, items: Iterable[Any]) -> Iterable[Any]:
        return items if self.kept is None else compress(items, self.kept.data)

    def cells(self, name: Any) -> Iterable[Any]:
        return (data.get(name) for data in self.rows())

    def count(self, rows: list[int]) -> int:
        return int(np.sum(self.is_first()[rows])) if self.is_first else len(rows)


@dataclass(frozen=True)
class ListTable(Table):
    """Stored as igraph does: a list for each column."""

    sequence: Any
    """An ``igraph.VertexSeq`` or ``igraph.EdgeSeq``."""

    def _stored_names(self) -> Iterable[Any]:
        return list(self.sequence.attributes())

    def column(self, name: Any) -> list[Any]:
        return (
            self.sequence[name] if name in self._stored_names() else [None] * self.size
        )

    def rows(self) -> Iterable[Mapping[Any, Any]]:
        return (item.attributes() for item in self.sequence)


@dataclass(frozen=True)
class BareTable(Table):
    """Rows without attributes, such as those of the failures."""

    def _stored_names(self) -> Iterable[Any]:
        return ()

    def column(self, name: Any) -> list[Any]:
        return [None] * self.size

    def rows(self) -> Iterable[Mapping[Any, Any]]:
        return [{}] * self.size
