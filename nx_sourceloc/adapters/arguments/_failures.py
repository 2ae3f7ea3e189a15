"""Reading ``survive``."""

from collections.abc import Iterable, Mapping, Set
from typing import Any, Literal, NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.arguments._entries import Entry, EntryReader
from nx_sourceloc.adapters.arguments._named_entries import read_entries
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges
from nx_sourceloc.adapters.values._cells import is_boolean, is_mapping
from nx_sourceloc.cuts._failures import KINDS, NO_FAILURES, Failure, Failures, Kind
from nx_sourceloc.cuts._network import Mask

Survive: TypeAlias = Kind | Mapping[Any, Iterable[Any] | bool] | None
SurviveAny: TypeAlias = Literal["edge", "node"] | None
"""The forms that the theory's functions take."""

_EXAMPLE = "{'edge': lines, 'node': stations, 'source': True}"


class Contingencies(NamedTuple):
    """What may fail, with the user's names for it."""

    failures: Failures = NO_FAILURES
    kinds: tuple[Kind, ...] = ()
    """The kinds that the argument names, even if it lists nothing of one."""
    entries: tuple[Entry, ...] = ()
    """Those that are listed. ``Failure.entry`` is a place in here."""
    repeats: tuple[Entry, ...] = ()
    """Those that are listed more than once without a name, and count once."""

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
    listed = []
    for kind in KINDS:
        if kind in by_kind and not is_boolean(by_kind[kind]):
            reader = EntryReader(graph, edges, kind, f"survive[{kind!r}]")
            listed += read_entries(reader, by_kind[kind], graph.doubts)
    entries, repeats = _without_repeats(listed)
    if not (everything or any(entry.members for entry in entries)):
        graph.doubts.add(
            "survive",
            "survive lists nothing, so only the intact network is checked. List what "
            f"may fail, as in {_EXAMPLE}, or pass survive=None.",
        )
    failures = Failures(
        any_edge="edge" in everything,
        any_node="node" in everything,
        any_source="source" in everything,
        listed=as_failures(entries, edges, is_arc) if entries else (),
    )
    return Contingencies(failures, tuple(by_kind), tuple(entries), tuple(repeats))


def _without_repeats(listed: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Return the distinct entries, and the repeats. Equal ones follow each other."""
    entries: list[Entry] = []
    repeats: list[Entry] = []
    for entry in listed:
        is_repeat = entries and not entry.is_named and entry[:2] == entries[-1][:2]
        if is_repeat:
            repeats.append(entry)
        else:
            entries.append(entry)
    return entries, repeats


def doubt_idle_list(
    graph: Adapter, contingencies: Contingencies, may_be_source: Mask
) -> None:
    """Sources that nobody can have are as good as an empty list."""
    failures = contingencies.failures
    entries = [entry for entry in contingencies.entries if entry.members]
    if failures.has_shorthand or failures.any_source or not entries:
        return
    for entry in entries:
        if entry.kind != "source" or may_be_source[list(entry.members)].any():
            return
    graph.doubts.add(
        "survive",
        "survive lists nothing that can fail, since none of its sources is a source or "
        f"a candidate, such as {graph.describe(entries[0].members[0])}. List the nodes "
        "that the sources are at, or pass survive='source'.",
    )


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


def as_failures(
    entries: list[Entry], edges: Edges, is_arc: Mask
) -> tuple[Failure, ...]:
    """Translate entries. Edges that are no arcs of the network cannot be missed."""
    arc_at = np.where(is_arc, is_arc.cumsum() - 1, -1).tolist()
    offsets = (0, len(edges.tails)) if edges.two_way else (0,)
    failures = []
    for place, entry in enumerate(entries):
        members = entry.members
        if not members:
            continue
        if entry.kind == "node":
            failures.append(Failure(nodes=members, entry=place))
        elif entry.kind == "source":
            failures.append(Failure(sources=members, entry=place))
        else:
            arcs = [arc_at[row + offset] for row in members for offset in offsets]
            if -1 in arcs:
                arcs = [arc for arc in arcs if arc >= 0]
            if arcs:
                failures.append(Failure(arcs=tuple(arcs), entry=place))
    return tuple(failures)
