"""A mapping in ``survive``: does it name its values, or list its keys?

Sets, lists and arrays of things in the graph are named groups, and tuples that name
edges are named edges. Otherwise the keys are what fails, if they are all in the graph.
Where both could be meant, that is a doubt.
"""

from collections.abc import Iterator, Mapping, Set
from typing import Any

import networkx as nx

from nx_sourceloc.adapters._messages import Doubts
from nx_sourceloc.adapters.arguments._entries import Entry, EntryReader
from nx_sourceloc.adapters.graphs._adapter import mask_error
from nx_sourceloc.adapters.graphs._look_alikes import doubt_look_alikes
from nx_sourceloc.adapters.values._cells import (
    is_boolean,
    is_collection,
    is_number,
    is_table,
)


def read_entries(reader: EntryReader, given: Any, doubts: Doubts) -> list[Entry]:
    """Return the entries of one kind, in an order that always repeats."""
    has_names = False
    if _is_a_dict(given) and given:
        # An iterator can be read only once.
        given = {x: list(y) if isinstance(y, Iterator) else y for x, y in given.items()}
        has_names = _has_names(reader, given, doubts)
    entries = _named(reader, given, doubts) if has_names else reader.entries(given)
    return sorted(entries, key=lambda entry: entry.members)


def _has_names(reader: EntryReader, mapping: dict[Any, Any], doubts: Doubts) -> bool:
    def doubt(read: str, other: str) -> None:
        doubts.add(
            "keys or values",
            f"The {read} of {reader.argument} are read as what fails, though its "
            f"{other} could be meant. For the keys, pass list(mapping). For the "
            "values, make each a list of things in the graph, which its key names.",
        )

    values = list(mapping.values())
    if any(map(is_boolean, values)):
        things = "edges" if reader.kind == "edge" else "nodes"
        raise mask_error(reader.argument, mapping, things)
    keys_fit = [bool(reader.readings(key)) for key in mapping if key is not None]
    are_attributes = any(keys_fit) and all(map(_is_a_dict, values))
    may_be_amounts = any(keys_fit) and all(map(is_number, values))
    if are_attributes or (may_be_amounts and reader.kind == "source"):
        return False

    values_fit = [reader.is_empty_group(x) or bool(reader.readings(x)) for x in values]
    groups = [x for x in map(reader.members_of, filter(_is_a_list, values)) if x]
    if groups and all(values_fit):
        return True
    if reader.kind == "edge" and all(map(_is_a_tuple, values)) and all(values_fit):
        if all(keys_fit):
            doubt("values", "keys")
        return True
    if all(keys_fit):
        # A group with a mistake in it must not make its name count without a word.
        # Lists of floats are no such groups, but positions.
        has_floats = any(isinstance(x, float) for group in groups for x in group)
        if all(values_fit) or (groups and not has_floats):
            doubt("keys", "values")
        return False
    if all(values_fit):
        if may_be_amounts:
            doubt("values", "keys")
        return True
    # Neither reading fits. This picks the one that the error is about.
    return bool(groups) or (any(values_fit) and not any(keys_fit))


def _named(reader: EntryReader, mapping: dict[Any, Any], doubts: Doubts) -> list[Entry]:
    if None in mapping:
        raise nx.NetworkXError(
            f"{reader.argument} has an entry named None, which in results is the "
            "intact network. Give it another name."
        )
    doubt_look_alikes(list(mapping), "failure", doubts)
    names = [name for name in mapping if not reader.is_empty_group(mapping[name])]
    entries = reader.read_all([mapping[name] for name in names])
    members = {name: x.members for name, x in zip(names, entries, strict=True)}
    return [
        Entry(reader.kind, members.get(name, ()), name, is_named=True)
        for name in mapping
    ]


def _is_a_tuple(value: Any) -> bool:
    return isinstance(value, tuple) and bool(value)


def _is_a_dict(value: Any) -> bool:
    """``G.edges`` and ``G.nodes`` are mappings too, but stand for sets."""
    return isinstance(value, Mapping) and not isinstance(value, Set)


def _is_a_list(value: Any) -> bool:
    """Whether this is a set, a list, an array or the like, and no record."""
    is_record = isinstance(value, tuple) or _is_a_dict(value)
    return is_table(value) or (is_collection(value) and not is_record)
