"""Reading one list of ``survive``, whose entries are single things or groups.

An entry is one edge or node if it names one, and otherwise a group of them. A few
entries can be read both ways, where keys or ids are also nodes.
"""

from collections.abc import Set
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges
from nx_sourceloc.adapters.graphs._edge_index import EdgeIndex, Match
from nx_sourceloc.adapters.values._cells import (
    is_boolean,
    is_collection,
    is_table,
    is_whole,
    items_of,
    refuse_table,
    table_rows,
)
from nx_sourceloc.adapters.values._frames import listing, plain
from nx_sourceloc.cuts._failures import Kind


class Entry(NamedTuple):
    """One thing or one group that may fail, as the user knows it."""

    kind: Kind
    members: tuple[int, ...]
    """The edge rows or node numbers, in rising order."""
    name: Any
    """How results call it."""
    is_group: bool = False
    """Whether that name is the frozen set of its members' names."""
    is_named: bool = False
    """Whether the user has chosen that name."""

    @property
    def text(self) -> str:
        """Its name in a table."""
        return listing(self.name) if self.is_group else str(plain(self.name))


class EntryReader:
    """Finds the edges or the nodes that entries name."""

    def __init__(self, graph: Adapter, edges: Edges, kind: Kind, argument: str) -> None:
        self._graph = graph
        self._edges = edges
        self._edge_index = EdgeIndex(graph, edges)
        self.kind = kind
        self.argument = argument

    def entries(self, given: Any) -> list[Entry]:
        """Return the entries of a collection, which for a mapping are its keys."""
        if not (is_collection(given) or is_table(given)):
            raise nx.NetworkXError(
                f"{self.argument} must be True or a collection, got {show(given)}. "
                f"Put a single {self.kind} in a list."
            )
        if is_table(given):
            rows = self.members_of(given)
            return [self._single(self._meant(row, self.argument)) for row in rows]
        # None is the outages' key for the intact network, which is always checked.
        return self.read_all([x for x in self.members_of(given) if x is not None])

    def readings(self, item: Any) -> list[Entry]:
        """Return what an item can mean: one thing, a group, both or nothing."""
        match = None
        if self.kind != "edge":
            if node := self._graph.find(item):
                return [Entry(self.kind, node[:1], node[1])]
        elif type(item) is not set and not self._is_list_of_ids(item):
            match = self._edge_index.find(item)
        if match and (_is_just_the_name(item, match) or self._are_float_names(item)):
            return [self._single(match)] if match.is_clear else []
        found = [self._single(match)] if match and match.is_clear else []
        if is_collection(item) or is_table(item):
            members = self.members_of(item)
            group = self._group(members)
            # Nobody repeats a member, whereas a key may well equal an end.
            if group and not (found and len(group.name) < len(members)):
                found.append(group)
        return found

    def read_all(self, items: list[Any]) -> list[Entry]:
        entries: list[Entry] = []
        two_ways: dict[int, list[Entry]] = {}
        for item in items:
            found = self.readings(item)
            if not found:
                self._refuse(item)
            if len(found) > 1:
                two_ways[len(entries)] = found
            entries.append(found[0])
        if two_ways:
            self._follow_the_others(items, entries, two_ways)
        if self.kind == "edge":
            self._doubt_pairs(items, entries)
        return entries

    def is_empty_group(self, item: Any) -> bool:
        return is_collection(item) and not (self.members_of(item) or self._find(item))

    def _follow_the_others(
        self, items: list[Any], entries: list[Entry], two_ways: dict[int, list[Entry]]
    ) -> None:
        """Read each item that has two readings like the other items of its type."""
        are_groups: dict[type, set[bool]] = {}
        for place, item in enumerate(items):
            if place not in two_ways and _is_flat(item):
                are_groups.setdefault(type(item), set()).add(entries[place].is_group)
        for place, (single, group) in two_ways.items():
            usual = are_groups.get(type(items[place]), set())
            if len(usual) != 1:
                raise nx.NetworkXError(
                    f"{show(items[place])} in {self.argument} could be one edge, or a "
                    f"group of {len(group.name)}. Write an edge as a tuple such as "
                    f"{show(single.name)}, and a group as a set."
                )
            entries[place] = group if True in usual else single

    def _doubt_pairs(self, items: list[Any], entries: list[Entry]) -> None:
        """A group of two ids or keys looks just like the two ends of an edge."""
        doubts = self._graph.doubts
        remedy = "Write an edge as a tuple of two neighbors, and a group as a set."
        if all(map(self._is_list_of_ids, items)):
            if items and all(len(x) == 2 and self._edge_index.find(x) for x in items):
                doubts.add(
                    "pairs",
                    f"{show(items[0])} in {self.argument} is read as a group of two "
                    f"edges, though it looks like the ends of one. {remedy}",
                )
            return
        tuples = [x for x in zip(items, entries, strict=True) if type(x[0]) is tuple]
        groups = [item for item, entry in tuples if entry.is_group]
        edges = [item for item, entry in tuples if not entry.is_group]
        if not (groups and edges):
            return
        like_groups = [edge for edge in edges if self._group(list(edge))]
        like_ends = [x for x in groups if len(x) == 2 and all(map(self._graph.find, x))]
        if like_groups or like_ends:
            doubts.add(
                "pairs",
                f"{show((like_groups or edges)[0])} in {self.argument} is read as one "
                f"edge, whereas {show((like_ends or groups)[0])} is read as a group. "
                f"{remedy}",
            )

    def members_of(self, collection: Any) -> list[Any]:
        if type(collection) in (list, set):
            return list(collection)
        if not is_table(collection):
            return items_of(collection)
        if self.kind != "edge":
            refuse_table(collection, self.argument)
        if collection.shape[1] not in ((2, 3) if self._edges.keys else (2,)):
            raise nx.NetworkXError(
                f"{self.argument} has a table of {collection.shape[1]} columns. Pass "
                "only the columns of the two ends, and in a multigraph of the key, as "
                "with table[['source', 'target']]."
            )
        return table_rows(collection)

    def _is_list_of_ids(self, item: Any) -> bool:
        is_list = self._graph.has_edge_ids and isinstance(item, list)
        is_whole_list = is_list and all(is_whole(x) or is_boolean(x) for x in item)
        return is_whole_list and not self._are_float_names(item)

    def _are_float_names(self, item: Any) -> bool:
        """A file turns igraph's ids into floats, but the ends of an edge go first."""
        match = self._edge_index.find(item) if self._graph.has_edge_ids else None
        if not (match and isinstance(match.name, tuple)):
            return False
        return any(isinstance(end, float | np.floating) for end in match.name)

    def _find(self, name: Any) -> Match | None:
        if self.kind == "edge":
            return self._edge_index.find(name)
        found = self._graph.find(name)
        return found and Match([found[0]], found[1])

    def _single(self, match: Match) -> Entry:
        return Entry(self.kind, tuple(match.numbers), match.name)

    def _group(self, members: list[Any]) -> Entry | None:
        numbers: set[int] = set()
        names = []
        for member in members:
            match = self._find(member)
            if not (match and match.is_clear):
                return None
            numbers.update(match.numbers)
            names.append(match.name)
        if not numbers:
            return None
        return Entry(self.kind, tuple(sorted(numbers)), frozenset(names), True)

    def _meant(self, name: Any, argument: str) -> Match:
        """Like ``_find``, with an error unless the name is clear."""
        if self.kind == "edge":
            return self._edge_index.meant(name, argument)
        return Match([self._graph.index(name, argument)], name)

    def _refuse(self, item: Any) -> None:
        """Raise the error for an item that has no reading, by what it looks like."""
        if is_collection(item) or is_table(item):
            members = self.members_of(item)
            if not members:
                raise nx.NetworkXError(
                    f"{self.argument} has an empty group, {show(item)}. Leave it out."
                )
            if self._looks_like_a_group(item, members):
                for member in members:
                    self._meant(member, f"the group {show(item)} of {self.argument}")
        self._meant(item, self.argument)

    def _looks_like_a_group(self, item: Any, members: list[Any]) -> bool:
        if isinstance(item, Set) or self._is_list_of_ids(item):
            return True
        if self.kind == "edge" and self._graph.find(members[0]):
            return len(members) > 3 and not self._find(item)
        return not isinstance(item, tuple) or any(map(self._find, members))


def _is_just_the_name(item: Any, match: Match) -> bool:
    """Whether an item is written as results write it, and so leaves no doubt."""
    if isinstance(item, tuple):
        return len(item) == len(match.name)
    return isinstance(item, (int, str, frozenset)) or not is_collection(item)


def _is_flat(item: Any) -> bool:
    """Whether this is a sequence of single values, as a row or a group of keys is."""
    is_sequence = isinstance(item, list | tuple | np.ndarray)
    return is_sequence and not is_collection(item[0])
