"""Reading ``sources`` and ``existing``, for which a plan may stand in."""

from dataclasses import dataclass, field
from typing import Any, NotRequired, TypedDict

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges
from nx_sourceloc.adapters.graphs._edge_index import EdgeIndex
from nx_sourceloc.adapters.values._numbers import Numbers, on_common_scale, to_integers
from nx_sourceloc.cuts._network import Mask


class Origin(TypedDict):
    """What a plan remembers of its graph and its call. Plans are pickled with this."""

    earlier: dict[Any, Any]
    """The new capacities of the plan that it was built on."""
    counts_edges: bool
    has_ids: bool
    names: dict[int, Any]
    ends: dict[int, tuple[int, int]]
    """Ids fit any graph. So these are the names and ends behind those of the plan."""
    is_undirected: NotRequired[bool]
    """Plans from before release 0.7 do not know."""
    groups: NotRequired[dict[Any, list[Any]]]
    """The edges of each group that is bought, since release 0.8."""
    new: NotRequired[list[Any]]
    """The edges that are bought and were not built at all, since release 0.9."""


class PlanArgument:
    """The base of all plans."""

    __slots__ = ()
    _origin: Origin | None = None


@dataclass(frozen=True)
class Sources:
    mask: Mask
    argument: str = "sources"
    capacities: dict[Any, Any] = field(default_factory=dict)
    """Those of a plan, by its names for the edges."""
    origin: Origin | None = None

    def capacities_by_row(self, graph: Adapter, edges: Edges) -> dict[int, Any]:
        """Find the edges of a plan, which must be named in full."""
        index = EdgeIndex(graph, edges)
        ends = self.origin["ends"] if self.origin else {}
        by_row = {}
        for edge, capacity in self.capacities.items():
            is_id = graph.has_edge_ids and not isinstance(edge, tuple)
            is_whole = isinstance(edge, tuple) and len(edge) <= (3 if edges.keys else 2)
            match = index.find(edge) if is_id or is_whole else None
            if not (match and len(match.numbers) == 1):
                raise self.misfit(f"G has no edge {show(edge)}")
            [row] = match.numbers
            if edge in ends and ends[edge] != _ends_of(edges, row):
                raise self.misfit(f"its edge {edge} has other ends in G")
            by_row[row] = capacity
        return with_opposite_arcs(by_row, index, edges, self.origin)

    def capacities_by_name(self, graph: Adapter, edges: Edges) -> dict[Any, Any]:
        """Return the capacities of a plan by this graph's names for the edges."""
        by_row = self.capacities_by_row(graph, edges)
        names = graph.edge_labels(edges, np.array(list(by_row), np.intp))
        return dict(zip(names, by_row.values(), strict=True))

    def misfit(self, cause: str) -> nx.NetworkXError:
        return nx.NetworkXError(_from_another_graph(self.argument, cause))


def with_opposite_arcs(
    by_row: dict[int, Any], index: EdgeIndex, edges: Edges, origin: Origin | None
) -> dict[int, Any]:
    """A plan for an undirected graph widens both arcs of its directed copy."""
    if edges.two_way or not (origin and origin.get("is_undirected")):
        return by_row
    opposites = {index.opposite(row): capacity for row, capacity in by_row.items()}
    return {row: x for row, x in (opposites | by_row).items() if row is not None}


def read_sources(graph: Adapter, given: Any, argument: str) -> Sources:
    """Read a collection of nodes, or a plan."""
    if not isinstance(given, PlanArgument):
        return Sources(graph.mask(given, argument), argument)
    plan: Any = given
    origin = given._origin
    mask = np.zeros(len(graph), bool)
    index = graph.index if origin and not origin["has_ids"] else graph.own_index
    for node in plan.sources:
        try:
            mask[index(node, argument)] = True
        except nx.NodeNotFound:
            cause = f"G has no node {show(node)}"
            raise nx.NodeNotFound(_from_another_graph(argument, cause)) from None
    sources = Sources(mask, argument, _new_capacities(plan, argument), origin)
    for v, name in origin["names"].items() if origin else ():
        if not _may_be_named(graph, v, name):
            raise sources.misfit(f"its vertex {v} is not named {show(name)} in G")
    return sources


def _may_be_named(graph: Adapter, v: int, name: Any) -> bool:
    """Whether an id of igraph's can stand for the same vertex here."""
    if graph.names:
        return v < len(graph) and show(graph.names[v]) == show(name)
    found = None if graph.has_edge_ids else graph.find(name)
    return found is None or found[1] == v


def _new_capacities(plan: Any, argument: str) -> dict[Any, Any]:
    """Only the plan's ``edges`` count, so that a user can leave some of them out."""
    capacities = dict(plan._origin["earlier"]) if plan._origin else {}
    known = getattr(plan, "capacities", None) or {}
    for edge in getattr(plan, "edges", ()):
        if edge not in known:
            raise nx.NetworkXError(
                f"The plan in {argument} does not know the new capacity of edge "
                f"{show(edge)}, since it was built by hand or stored by a release "
                "before 0.5. Solve the problem again."
            )
        capacities[edge] = known[edge]
    return capacities


def _from_another_graph(argument: str, cause: str) -> str:
    return (
        f"The plan in {argument} is for another graph: {cause}. Pass the graph that it "
        "was made for."
    )


def _ends_of(edges: Edges, row: int) -> tuple[int, int]:
    return edges.tails.item(row), edges.heads.item(row)


def with_new_capacities(
    edges: Edges, today: Numbers, by_row: dict[int, Any]
) -> Numbers:
    """Return the capacities of all edges, once a plan has replaced some."""
    new = to_integers(list(by_row.values()), lambda _: "A capacity of the plan")
    today, new = on_common_scale(today, new)
    rows = np.array(list(by_row), np.intp)
    before = today.only(rows)
    is_narrower = ~new.infinite & (before.infinite | (new.integers < before.integers))
    for row in rows[is_narrower][:1].tolist():
        edges.table.doubts.add(
            "narrower",
            f"The plan narrows edge {edges.table.describe(row)} to "
            f"{show(by_row[row])}, which is less than it has in the graph. Solve the "
            "problem again, or pass plan.sources to keep the capacities of the graph.",
        )
    integers = today.integers.astype(np.result_type(today.integers, new.integers))
    infinite = today.infinite.copy()
    integers[list(by_row)] = new.integers
    infinite[list(by_row)] = new.infinite
    return Numbers(integers, infinite, today.scale)


def origin_of(
    graph: Adapter,
    edges: Edges,
    *,
    sources: Mask,
    upgraded: list[Any],
    earlier: dict[Any, Any],
    counts_edges: bool,
) -> Origin:
    """Describe where a plan with these sources and ``upgraded`` edges comes from."""
    ends = {}
    names = {}
    if graph.has_edge_ids:
        ids = [edge for edge in [*upgraded, *earlier] if isinstance(edge, int)]
        ends = {edge: _ends_of(edges, edge) for edge in ids}
    if graph.names:
        nodes = set(np.flatnonzero(sources).tolist()).union(*ends.values())
        names = {v: graph.names[v] for v in sorted(nodes)}
    return Origin(
        earlier=earlier,
        counts_edges=counts_edges,
        has_ids=graph.has_edge_ids,
        names=names,
        ends=ends,
        is_undirected=edges.two_way,
    )
