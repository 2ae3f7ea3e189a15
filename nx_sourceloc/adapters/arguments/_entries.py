"""Reading one list of ``survive``, whose entries are single things or groups.

An entry is one edge or node if it names one, and otherwise a group of them. A few
entries can be read both ways, where keys or ids are also nodes.
"""

from collections.abc import Iterator, Mapping, Set
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges, mask_error
from nx_sourceloc.adapters.graphs._edge_index import EdgeIndex, Match
from nx_sourceloc.adapters.graphs._look_alikes import doubt_look_alikes
from nx_sourceloc.adapters.values._cells import (
    is_boolean,
    is_collection,
    is_number,
    is_table,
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
        self._kind = kind
        self._argument = argument

    def entries(self, given: Any) -> list[Entry]:
        """Return the entries of a list, in an order that always repeats."""
        if not (is_collection(given) or is_table(given)):
            raise nx.NetworkXError(
                f"{self._argument} must be True or a collection, got {show(given)}. "
                f"Put a single {self._kind} in a list."
            )
        if isinstance(given, Mapping) and not isinstance(given, Set):
            # An iterator can be read only once.
            given = {
                x: list(y) if isinstance(y, Iterator) else y for x, y in given.items()
            }
        if isinstance(given, Mapping) and self._has_names(given):
            entries = self._named(given)
        elif is_table(given):
            rows = self._members_of(given)
            entries = [self._single(self._meant(row, self._argument)) for row in rows]
        else:
            # None is the outages' key for the intact network, which is always checked.
            items = [item for item in self._members_of(given) if item is not None]
            entries = self._read_all(items)
        return sorted(entries, key=lambda entry: entry.members)

    def readings(self, item: Any) -> list[Entry]:
        """Return what an item can mean: one thing, a group, both or nothing."""
        match = None
        if self._kind != "edge":
            if node := self._graph.find(item):
                return [Entry(self._kind, node[:1], node[1])]
        elif type(item) is not set and not self._is_list_of_ids(item):
            match = self._edge_index.find(item)
        if match and _is_just_the_name(item, match):
            return [self._single(match)] if match.is_clear else []
        found = [self._single(match)] if match and match.is_clear else []
        if is_collection(item) or is_table(item):
            members = self._members_of(item)
            group = self._group(members)
            # Nobody repeats a member, whereas a key may well equal an end.
            if group and not (found and len(group.name) < len(members)):
                found.append(group)
        return found

    def _read_all(self, items: list[Any]) -> list[Entry]:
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
        if self._kind == "edge":
            self._doubt_pairs(items, entries)
        return entries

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
                    f"{show(items[place])} in {self._argument} could be one edge, or a "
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
                    f"{show(items[0])} in {self._argument} is read as a group of two "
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
                f"{show((like_groups or edges)[0])} in {self._argument} is read as one "
                f"edge, whereas {show((like_ends or groups)[0])} is read as a group. "
                f"{remedy}",
            )

    def _has_names(self, mapping: Mapping[Any, Any]) -> bool:
        """Whether the values of a mapping are the entries, and not its keys.

        Sets, lists and arrays of things in the graph are named groups. Otherwise the
        keys are the entries, if they are all in the graph.
        """
        if isinstance(mapping, Set) or not mapping:  # G.edges is a set too.
            return False
        values = list(mapping.values())
        if any(map(is_boolean, values)):
            things = "edges" if self._kind == "edge" else "nodes"
            raise mask_error(self._argument, mapping, things)
        groups = [x for x in map(self._members_of, filter(_is_a_list, values)) if x]
        keys_fit = [bool(self.readings(key)) for key in mapping if key is not None]
        if any(keys_fit) and all(map(_are_attributes, values)):
            return False
        values_fit = list(map(self._may_be_named, values))
        may_be_amounts = any(keys_fit) and all(map(is_number, values))
        if may_be_amounts and self._kind == "source":
            return False
        if groups and all(values_fit):
            return True
        if all(keys_fit):
            # A group with a mistake in it must not make its name count without a word.
            # Lists of floats are no such groups, but positions.
            has_floats = any(isinstance(x, float) for group in groups for x in group)
            if all(values_fit) or (groups and not has_floats):
                self._doubt_mapping("keys", "values")
            return False
        if all(values_fit) and may_be_amounts:
            self._doubt_mapping("values", "keys")
        # If neither reading fits, this picks the one that the error is about.
        return all(values_fit) or bool(groups) or any(values_fit) > any(keys_fit)

    def _doubt_mapping(self, read: str, other: str) -> None:
        self._graph.doubts.add(
            "keys or values",
            f"The {read} of {self._argument} are read as what fails, though its "
            f"{other} could be meant. For the keys, pass list(mapping). For the "
            "values, make each a list of things in the graph, which its key names.",
        )

    def _may_be_named(self, value: Any) -> bool:
        return self._is_empty_group(value) or bool(self.readings(value))

    def _is_empty_group(self, value: Any) -> bool:
        return is_collection(value) and not (
            self._members_of(value) or self._find(value)
        )

    def _named(self, mapping: Mapping[Any, Any]) -> list[Entry]:
        if None in mapping:
            raise nx.NetworkXError(
                f"{self._argument} has an entry named None, which in results is the "
                "intact network. Give it another name."
            )
        doubt_look_alikes(list(mapping), "failure", self._graph.doubts)
        names = [name for name in mapping if not self._is_empty_group(mapping[name])]
        entries = self._read_all([mapping[name] for name in names])
        members = {name: x.members for name, x in zip(names, entries, strict=True)}
        return [
            Entry(self._kind, members.get(name, ()), name, is_named=True)
            for name in mapping
        ]

    def _members_of(self, collection: Any) -> list[Any]:
        if type(collection) in (list, set):
            return list(collection)
        if not is_table(collection):
            return items_of(collection)
        if self._kind != "edge":
            refuse_table(collection, self._argument)
        if collection.shape[1] not in ((2, 3) if self._edges.keys else (2,)):
            raise nx.NetworkXError(
                f"{self._argument} has a table of {collection.shape[1]} columns. Pass "
                "only the columns of the two ends, and in a multigraph of the key, as "
                "with table[['source', 'target']]."
            )
        return table_rows(collection)

    def _is_list_of_ids(self, item: Any) -> bool:
        is_list = self._graph.has_edge_ids and isinstance(item, list)
        return is_list and all(isinstance(x, (int, np.integer)) for x in item)

    def _find(self, name: Any) -> Match | None:
        if self._kind == "edge":
            return self._edge_index.find(name)
        found = self._graph.find(name)
        return found and Match([found[0]], found[1])

    def _single(self, match: Match) -> Entry:
        return Entry(self._kind, tuple(match.numbers), match.name)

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
        return Entry(self._kind, tuple(sorted(numbers)), frozenset(names), True)

    def _meant(self, name: Any, argument: str) -> Match:
        """Like ``_find``, with an error unless the name is clear."""
        if self._kind == "edge":
            return self._edge_index.meant(name, argument)
        return Match([self._graph.index(name, argument)], name)

    def _refuse(self, item: Any) -> None:
        """Raise the error for an item that has no reading, by what it looks like."""
        if is_collection(item) or is_table(item):
            members = self._members_of(item)
            if not members:
                raise nx.NetworkXError(
                    f"{self._argument} has an empty group, {show(item)}. Leave it out."
                )
            if self._looks_like_a_group(item, members):
                for member in members:
                    self._meant(member, f"the group {show(item)} of {self._argument}")
        self._meant(item, self._argument)

    def _looks_like_a_group(self, item: Any, members: list[Any]) -> bool:
        if isinstance(item, Set) or self._is_list_of_ids(item):
            return True
        if self._kind == "edge" and self._graph.find(members[0]):
            return len(members) > 3 and not self._find(item)
        return not isinstance(item, tuple) or any(map(self._find, members))


def _is_just_the_name(item: Any, match: Match) -> bool:
    """Whether an item is written as results write it, and so leaves no doubt."""
    if isinstance(item, tuple):
        return len(item) == len(match.name)
    return isinstance(item, (int, str, frozenset)) or not is_collection(item)


def _are_attributes(value: Any) -> bool:
    return isinstance(value, Mapping) and not isinstance(value, Set)


def _is_a_list(value: Any) -> bool:
    """Whether this is a set, a list, an array or the like, and no record."""
    is_record = isinstance(value, tuple) or _are_attributes(value)
    return is_table(value) or (is_collection(value) and not is_record)


def _is_flat(item: Any) -> bool:
    """Whether this is a sequence of single values, as a row or a group of keys is."""
    is_sequence = isinstance(item, list | tuple | np.ndarray)
    return is_sequence and not is_collection(item[0])
