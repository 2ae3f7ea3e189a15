"""Reading ``survive``."""

from collections.abc import Iterable, Mapping, Set
from typing import Any, Literal, NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges, mask_error
from nx_sourceloc.adapters.graphs._edge_index import EdgeIndex
from nx_sourceloc.adapters.values._cells import is_boolean, is_mapping, refuse_table
from nx_sourceloc.cuts._failures import KINDS, NO_FAILURES, Failure, Failures, Kind
from nx_sourceloc.cuts._network import Mask

Survive: TypeAlias = Kind | Mapping[Any, Iterable[Any] | bool] | None
SurviveAny: TypeAlias = Literal["edge", "node"] | None
"""The forms that the theory's functions take."""

_EXAMPLE = "{'edge': lines, 'node': stations, 'source': True}"


class Entry(NamedTuple):
    """One thing or one group that may fail, as the user knows it."""

    kind: Kind
    members: tuple[int, ...]
    """The edge rows or node numbers, in rising order."""
    name: Any
    """How it was listed, with a frozen set for a group."""
    is_group: bool = False


class Contingencies(NamedTuple):
    """What may fail, with the user's names for it."""

    failures: Failures = NO_FAILURES
    kinds: tuple[Kind, ...] = ()
    """The kinds that the argument names, even if it lists nothing of one."""
    entries: tuple[Entry, ...] = ()
    """Those that are listed. ``Failure.entry`` is a place in here."""

    def full_name(self, entry: Entry) -> Any:
        """Return the name for results, which has the kind too if there are several."""
        return (entry.kind, entry.name) if len(self.kinds) > 1 else entry.name


def refuse_listed_failures(survive: Any, function: str) -> None:
    """The theory's functions take only "edge" and "node"."""
    if is_mapping(survive) or (isinstance(survive, str) and survive == "source"):
        raise nx.NetworkXError(
            f"{function} takes only 'edge' or 'node' as survive. For sources or a list "
            "of failures, call source_report(G, sources, k, survive=survive), which "
            "gives each node's flow up to k."
        )


def read_contingencies(
    graph: Adapter, edges: Edges, is_arc: Mask, survive: Any
) -> Contingencies:
    """Read what may fail. For a mapping, each undirected edge must have one row."""
    if survive is None:
        return Contingencies()
    by_kind = _by_kind(survive)
    everything = {
        kind for kind, given in by_kind.items() if is_boolean(given) and given
    }
    reader = _EntryReader(graph, edges)
    entries = [
        entry
        for kind in KINDS
        if kind in by_kind and not is_boolean(by_kind[kind])
        for entry in reader.entries(kind, by_kind[kind])
    ]
    if not (everything or entries):
        graph.doubts.add(
            "survive",
            "survive lists nothing, so only the intact network is checked. List what "
            f"may fail, as in {_EXAMPLE}, or pass survive=None.",
        )
    failures = Failures(
        any_edge="edge" in everything,
        any_node="node" in everything,
        any_source="source" in everything,
        listed=_as_failures(entries, edges, is_arc) if entries else (),
    )
    return Contingencies(failures, tuple(by_kind), tuple(entries))


def _by_kind(survive: Any) -> dict[Kind, Any]:
    """Return any form of the argument as a dict."""
    if isinstance(survive, str) and survive in KINDS:
        survive = {survive: True}
    if not isinstance(survive, Mapping) or isinstance(survive, Set):  # As G.edges is.
        remedy = f"To list what may fail, pass a mapping such as {_EXAMPLE}."
        if np.iterable(survive) and not isinstance(survive, str):
            remedy = (
                "A bare list does not say whether it holds edges or nodes. Pass "
                "{'edge': failures}, {'node': failures} or {'source': failures}."
            )
        raise nx.NetworkXError(
            "survive must be None, 'edge', 'node', 'source' or a mapping, got "
            f"{show(survive)}. {remedy}"
        )
    for kind in survive:
        if kind not in KINDS:
            raise nx.NetworkXError(
                f"survive has the unknown kind {show(kind)}. Use 'edge', 'node' or "
                f"'source', as in {_EXAMPLE}."
            )
    return dict(survive)


class _EntryReader:
    """Finds the edges and nodes that the entries name."""

    def __init__(self, graph: Adapter, edges: Edges) -> None:
        self._graph = graph
        self._edge_index = EdgeIndex(graph, edges)

    def entries(self, kind: Kind, given: Any) -> list[Entry]:
        """Return the distinct entries of one kind, in an order that always repeats."""
        argument = f"survive[{kind!r}]"
        refuse_table(given, argument)
        if isinstance(given, str | bytes) or not np.iterable(given):
            raise nx.NetworkXError(
                f"{argument} must be True or a collection, got {show(given)}. Put a "
                f"single {kind} in a list."
            )
        if isinstance(given, Mapping) and any(map(is_boolean, given.values())):
            raise mask_error(argument, given)
        found: dict[tuple[int, ...], Entry] = {}
        for item in _listed(given):
            # This is the outages' key for the intact network, which is always checked.
            if item is None:
                continue
            entry = self._entry(kind, item, argument)
            found.setdefault(entry.members, entry)
        return [found[members] for members in sorted(found)]

    def _entry(self, kind: Kind, item: Any, argument: str) -> Entry:
        is_node = (
            kind != "edge" and isinstance(item, frozenset) and self._has_node(item)
        )
        if is_node or not isinstance(item, Set | list):
            number = self._number(kind, item, argument)
            return Entry(kind, (number,), self._graph.storable(item))
        if not item:
            raise nx.NetworkXError(
                f"{argument} has an empty group, {show(item)}. Leave it out."
            )
        argument = f"the group {show(item)} of {argument}"
        members = {self._number(kind, member, argument) for member in item}
        name = frozenset(map(self._graph.storable, item))
        return Entry(kind, tuple(sorted(members)), name, is_group=True)

    def _number(self, kind: Kind, name: Any, argument: str) -> int:
        if kind == "edge":
            return self._edge_index.row(name, argument)
        return self._graph.index(name, argument)

    def _has_node(self, name: Any) -> bool:
        try:
            self._graph.index(name, "survive")
        except nx.NodeNotFound:
            return False
        return True


def _listed(given: Any) -> Any:
    """Return the items of a collection. Arrow's own scalars are no nodes."""
    return given.to_pylist() if hasattr(given, "to_pylist") else given


def _as_failures(
    entries: list[Entry], edges: Edges, is_arc: Mask
) -> tuple[Failure, ...]:
    """Translate entries. Edges that are no arcs of the network cannot be missed."""
    arc_at = np.where(is_arc, is_arc.cumsum() - 1, -1).item
    offsets = (0, len(edges.tails)) if edges.two_way else (0,)
    failures = []
    for place, (kind, members, _, _) in enumerate(entries):
        if kind == "node":
            failures.append(Failure(nodes=members, entry=place))
        elif kind == "source":
            failures.append(Failure(sources=members, entry=place))
        else:
            arcs = (arc_at(row + offset) for row in members for offset in offsets)
            if built := tuple(arc for arc in arcs if arc >= 0):
                failures.append(Failure(arcs=built, entry=place))
    return tuple(failures)
