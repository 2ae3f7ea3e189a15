"""Who falls short, and why."""

from collections.abc import Iterable
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Unpack, overload

import numpy as np

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._entries import Entry
from nx_sourceloc.adapters.arguments._failures import Survive
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.arguments._reader import read_problem
from nx_sourceloc.adapters.arguments._sources import read_sources
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.adapters.values._numbers import exact_ratio
from nx_sourceloc.algorithms._fields import FieldsBesideTheTuple
from nx_sourceloc.algorithms._node_losses import losses_by_node
from nx_sourceloc.algorithms._overloads import Keywords
from nx_sourceloc.algorithms._tables import report_frame
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Direction, Mask
from nx_sourceloc.planning.checking._bottlenecks import Bottleneck
from nx_sourceloc.planning.checking._explained_flows import Group

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["source_report"]

_NOTHING: frozenset[Any] = frozenset()

TOO_LITTLE_FLOW, TOO_FAR = "too little flow", "too far"
REASONS = "", TOO_LITTLE_FLOW, TOO_FAR, f"{TOO_LITTLE_FLOW} and {TOO_FAR}"


class _Tuple(NamedTuple):
    served: bool
    inflow: Any
    outflow: Any
    nearest: Any
    distance: Any
    cut_edges: frozenset[Any]
    cut_nodes: frozenset[Any]
    failure: Any


class NodeReport(FieldsBesideTheTuple, _Tuple):
    """What one node gets from the sources, as a named tuple.

    :func:`source_report` returns one for each node.

    Parameters
    ----------
    served : bool
        Whether all its requirements are met.
    inflow, outflow : number
        What it can receive and send, counted up to its `load` plus `k`, and up to `l`.
        It is :ref:`last in line <last-in-line>` behind the other loads. With `survive`,
        that is after the worst failure.
    nearest : node or None
        Its nearest source. None if there is no path, or no distance argument.
    distance : number or None
        The way from that source, or the way to it if the node only sends. If it does
        both, the longer of the two counts. It is ``inf`` if there is no path, and None
        without a distance argument.
    cut_edges, cut_nodes : frozenset
        If it is short of flow, a minimum cut, named as in :class:`SourceFlow`: that
        for `k` if `k` is not met, or else that for `l`. Otherwise they are empty.
        Nodes behind one bottleneck share the same sets. The nodes include the sources
        whose `supply` is used up.
    failure : edge, node, frozenset or None
        With `survive`, the failure that leaves it that little, named as in
        :func:`source_outages`. The cut leaves it out. None if the node has its flow, or
        has no more when nothing fails. A node that has no such failure and is beyond
        its `backup_distance` gets the failure that leaves it farthest.

    Attributes
    ----------
    reason : str
        Why it is not served: ``"too little flow"``, ``"too far"``, or ``"too little
        flow and too far"``. It is empty if the node is served.
    backup_distance : number or None
        Like `distance`, after the failure that leaves it farthest from any source. None
        without the argument of that name.
    lost_load : number or None
        The load that it sheds in each state, times that state's likelihood. With hours
        a year, that is its expected unserved energy. This and the next two are None
        unless the call has a `value` or a `likelihood`.
    loss : number or None
        That times its value. The nodes' losses add up to that of
        :func:`minimum_lost_load`. Both are floats, or fractions if the input has any.
    likelihood : number or None
        The sum over the states in which it loses any load, such as its hours of
        interruption a year.

    Notes
    -----
    The attributes are :ref:`beside the tuple <fields>`.
    """

    _extra_fields = ("reason", "backup_distance", "lost_load", "loss", "likelihood")
    backup_distance: Any = None
    lost_load: Any = None
    loss: Any = None
    likelihood: Any = None

    # Most nodes are served, and a default for them saves a dict for each.
    @cached_property
    def reason(self) -> str | None:
        return "" if self.served else None


NodeReport.__module__ = "nx_sourceloc"  # What pickles name must never move.


@overload
def source_report(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    as_frame: Literal[False] = False,
    **keywords: Unpack[Keywords],
) -> dict[Any, NodeReport]: ...


@overload
def source_report(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    as_frame: Literal[True],
    **keywords: Unpack[Keywords],
) -> "DataFrame": ...


@overload
def source_report(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    as_frame: bool,
    **keywords: Unpack[Keywords],
) -> "dict[Any, NodeReport] | DataFrame": ...


@dispatchable
@shared_docs
def source_report(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    load: NodeValues | None = None,
    supply: NodeValues | None = None,
    node_capacity: NodeValues | None = None,
    survive: Survive = None,
    max_distance: NodeValues | None = None,
    backup_distance: NodeValues | None = None,
    weight: EdgeValues = "weight",
    value: NodeValues | None = None,
    likelihood: EdgeValues = None,
    as_frame: bool = False,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> Any:
    """Return for each node whether `sources` serves it, and if not, why.

    With a `value` or a `likelihood`, it also says what each customer loses: its
    unserved energy, the cost of that, and its downtime, from which its availability
    follows. See :ref:`who-loses`.

    Parameters
    ----------
    %(G)s
    sources : iterable of nodes, or a plan
        The sources to examine.
        %(or_a_plan)s
    %(node_demands)s
    %(conditions)s
    %(stakes)s
    %(as_frame)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    dict or pandas.DataFrame
        Maps every node, in the order of `G`, to a :class:`NodeReport`. A table has a
        row for each node, with the further columns ``demand`` (the load plus `k`) and
        ``demand_out`` (`l`), and igraph's ``name`` and ``nearest_name``. Where
        `survive` has several kinds, the failure's is in the column ``kind``. With a
        `value` or a `likelihood`, it ends in ``lost_load``, ``loss`` and
        ``likelihood``.

    Raises
    ------
    %(errors)s

    See Also
    --------
    is_source_set : Only whether all nodes are served.
    source_outages : What each failure does.
    source_flow : The routes to one node.

    Notes
    -----
    To learn the nearest sources without asking for any distance, pass
    ``max_distance=math.inf``, and for the distances after a failure,
    ``backup_distance=math.inf``. A node has a nearest source even if it is not served.

    A node may have several minimum cuts and several worst failures, and the report
    names one of each. So do not count them to rank edges: :func:`source_outages` ranks
    the failures, and :func:`minimum_cost_upgrade` says which edges to widen.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.DiGraph()
    >>> G.add_edge("well", "town", capacity=8, km=4)
    >>> G.add_edge("town", "farm", capacity=3, km=9)
    >>> report = nxs.source_report(G, ["well"], 5, max_distance=10, weight="km")
    >>> [node for node in G if not report[node].served]
    ['farm']
    >>> farm = report["farm"]
    >>> farm.inflow, farm.cut_edges
    (3, frozenset({('town', 'farm')}))
    >>> farm.nearest, farm.distance
    ('well', 13)
    """
    asked = Asked(
        k=k,
        l=l,
        load=load,
        supply=supply,
        node_capacity=node_capacity,
        survive=survive,
        max_distance=max_distance,
        backup_distance=backup_distance,
        weight=weight,
        capacity=capacity,
    )
    has_stakes = value is not None or likelihood is not None
    with reading(G) as graph:
        given = read_sources(graph, sources, "sources")
        problem = read_problem(graph, asked, given, one_row_an_edge=has_stakes)
        chosen = problem.sources.mask
        checker = problem.checker(flow_func)
        losses = {}
        if has_stakes:
            make_oracle = checker.oracle.intact.for_network
            losses = losses_by_node(problem, make_oracle, value, likelihood)

    inflows, groups_in = checker.explained_flows(chosen, IN)
    outflows, groups_out = checker.explained_flows(chosen, OUT)
    is_short = problem.demands.short_with(inflows, IN)
    is_short |= problem.demands.short_with(outflows, OUT)
    is_too_far = np.zeros_like(chosen)
    lacks_a_backup = np.zeros_like(chosen)
    for reach in problem.reaches:
        missed = reach.missed(chosen)
        is_too_far |= missed
        if reach.failures:
            lacks_a_backup |= missed
    is_served = ~(is_short | is_too_far)
    if problem.is_distance_alone:  # A node without a path is infinitely far.
        is_too_far = ~is_served
        is_short[:] = False
    reasons = np.array(REASONS, object)[np.where(is_too_far, 2, 0) + is_short]

    wanted_in = _wanted(problem, IN)
    wanted_out = _wanted(problem, OUT)
    nearest, distances = _nearest(problem, chosen)
    # Of two groups with one node the later counts, so k goes before l.
    cut_edges, cut_nodes, failures = _named_cuts(problem, groups_out + groups_in)
    backup_distances = [None] * len(graph)
    if backup_distance is not None:
        backup_distances, causes = _after_the_worst_failure(problem, chosen)
        _blame(problem, failures, causes, np.flatnonzero(lacks_a_backup))
    fields = {
        "served": is_served.tolist(),
        "inflow": _amounts(problem, IN, inflows, wanted_in),
        "outflow": _amounts(problem, OUT, outflows, wanted_out),
        "nearest": nearest,
        "distance": distances,
        "cut_edges": cut_edges,
        "cut_nodes": cut_nodes,
        "failure": failures,
    }
    if as_frame:
        fields |= {"demand": wanted_in, "demand_out": wanted_out}
        fields |= {"reason": reasons.tolist(), "backup_distance": backup_distances}
        return report_frame(problem, fields | losses)

    if problem.distances:
        fields["nearest"] = [None if s is None else graph.labels[s] for s in nearest]
    if problem.network.failures:
        name = problem.contingencies.full_name
        fields["failure"] = [entry and name(entry) for entry in failures]
    reports = list(map(NodeReport._make, zip(*fields.values(), strict=True)))
    for v in np.flatnonzero(~is_served).tolist():
        reports[v].reason = reasons[v]
    if backup_distance is not None:
        for report, distance in zip(reports, backup_distances, strict=True):
            report.backup_distance = distance
    for field, amounts in losses.items():
        for report, amount in zip(reports, amounts, strict=True):
            setattr(report, field, amount)
    return {graph.labels[v]: reports[v] for v in graph.listed_nodes()}


def _wanted(problem: Problem, direction: Direction) -> list[Any]:
    """Return each node's demand as it was given, plus its load."""
    loads = problem.demands.loads_of(direction)
    wanted = list(problem.given_demands[direction])
    if len(wanted) != len(loads):
        wanted *= len(loads)

    @cache
    def added(load: int, demand: Any) -> Any:
        ratio = exact_ratio(demand, "The demand")
        return (
            problem.scale.number(load + problem.scale.round_up(ratio))
            if ratio
            else demand
        )

    for v in np.flatnonzero(loads).tolist():
        wanted[v] = added(loads.item(v), wanted[v])
    return wanted


def _amounts(
    problem: Problem, direction: Direction, flows: IntArray, wanted: list[Any]
) -> list[Any]:
    """A node that has its flow is credited with its need."""
    amounts = wanted.copy()
    number = cache(problem.scale.number)
    for v in np.flatnonzero(problem.demands.short_with(flows, direction)).tolist():
        amounts[v] = number(flows.item(v))
    return amounts


def _nearest(problem: Problem, sources: Mask) -> tuple[list[Any], list[Any]]:
    """Return the number of each node's nearest source, if any, and its distance."""
    distances = problem.distances
    if distances is None:
        return [None] * len(sources), [None] * len(sources)
    nearest, lengths = distances.roads[IN].nearest_sources(sources)
    if _has_other_ways_out(problem):
        nearest_out, lengths_out = distances.roads[OUT].nearest_sources(sources)
        is_longer = (nearest >= 0) & ((nearest_out < 0) | (lengths_out > lengths))
        counts = _way_out_counts(problem, is_longer)
        nearest = np.where(counts, nearest_out, nearest)
        lengths = np.where(counts, lengths_out, lengths)
    numbers = [source if source >= 0 else None for source in nearest.tolist()]
    return numbers, distances.numbers(lengths, nearest >= 0)


def _after_the_worst_failure(
    problem: Problem, sources: Mask
) -> tuple[list[Any], list[Failure | None]]:
    """Return each node's distance after the worst failure for it, and that failure."""
    distances = problem.distances
    assert distances
    failures = problem.network.failures
    lengths, has_path, causes = distances.roads[IN].worst_detours(sources, failures)
    if _has_other_ways_out(problem):
        out = distances.roads[OUT].worst_detours(sources, failures)
        is_longer = has_path & (~out.has_path | (out.distances > lengths))
        counts = _way_out_counts(problem, is_longer)
        lengths = np.where(counts, out.distances, lengths)
        has_path = np.where(counts, out.has_path, has_path)
        for v in np.flatnonzero(counts).tolist():
            causes[v] = out.failures[v]
    return distances.numbers(lengths, has_path), causes


def _has_other_ways_out(problem: Problem) -> bool:
    """Whether some node sends, along a way that may differ from the way in."""
    is_symmetric = problem.distances and problem.distances.is_symmetric
    return not is_symmetric and bool(problem.demands.asks(OUT).any())


def _way_out_counts(problem: Problem, is_longer: Mask) -> Mask:
    """Mark the nodes that only send, or that send along a longer way."""
    return problem.demands.asks(OUT) & (is_longer | ~problem.demands.asks(IN))


def _blame(
    problem: Problem,
    entries: list[Entry | None],
    causes: list[Failure | None],
    nodes: IntArray,
) -> None:
    """Fill in the causes of some nodes as their entries, where they have none yet."""
    blamed = {
        v: cause for v in nodes.tolist() if (cause := causes[v]) and not entries[v]
    }
    for v, entry in zip(blamed, problem.entries_of(list(blamed.values())), strict=True):
        entries[v] = entry


def _named_cuts(
    problem: Problem, groups: list[Group]
) -> tuple[list[Any], list[Any], list[Entry | None]]:
    """Return for each node the edges and the nodes of its cut, and its failure."""
    arcs = sorted({arc for cut, _ in groups for arc in cut.arcs})
    edge_of = dict(zip(arcs, problem.edge_labels(arcs), strict=True))
    lost = list({cut.failure: None for cut, _ in groups if cut.failure})
    entry_of = dict(zip(lost, problem.entries_of(lost), strict=True))

    @cache
    def named(cut: Bottleneck) -> tuple[Any, Any, Entry | None]:
        edges = frozenset(map(edge_of.__getitem__, cut.arcs))
        nodes = frozenset(problem.graph.named(cut.nodes))
        entry = entry_of[cut.failure] if cut.failure else None
        return edges or _NOTHING, nodes or _NOTHING, entry

    n = problem.network.n
    cut_edges = [_NOTHING] * n
    cut_nodes = [_NOTHING] * n
    entries: list[Entry | None] = [None] * n
    for cut, behind in groups:
        names = named(cut)
        for v in behind:
            cut_edges[v], cut_nodes[v], entries[v] = names
    return cut_edges, cut_nodes, entries
