"""Who falls short, and why."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.adapters.arguments._problem import Problem, read_problem, reading
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.values._numbers import exact_ratio
from nx_sourceloc.core.checking._bottlenecks import Bottleneck
from nx_sourceloc.core.checking._limits import Group
from nx_sourceloc.core.checking._reach import nearest_sources
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Direction, Mask

__all__ = ["source_report"]

_NOTHING: frozenset[Any] = frozenset()


class NodeReport(NamedTuple):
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
        Its nearest source. None if there is no path, or without `max_distance`.
    distance : number or None
        The way from that source, or the way to it if the node only sends. If it does
        both, the longer of the two counts. It is ``inf`` if there is no path, and None
        without `max_distance`.
    cut_edges, cut_nodes : frozenset
        If it is short of flow, a minimum cut, named as in :class:`SourceFlow`: that
        for `k` if `k` is not met, or else that for `l`. Otherwise they are empty.
        Nodes behind one bottleneck share the same sets. The nodes include the sources
        whose `supply` is used up.
    failure : edge, node or None
        With `survive`, the edge or node whose loss leaves it that little. The cut
        leaves it out. None if the node has its flow, or has no more when nothing fails.
        With loads and ``"node"``, it is an edge where that is worse than any node.
    """

    served: bool
    inflow: Any
    outflow: Any
    nearest: Any
    distance: Any
    cut_edges: frozenset[Any]
    cut_nodes: frozenset[Any]
    failure: Any


NodeReport.__module__ = "nx_sourceloc"  # What pickles name must never move.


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
    survive: Literal["edge", "node"] | None = None,
    max_distance: NodeValues | None = None,
    weight: EdgeValues = "weight",
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> dict[Any, NodeReport]:
    """Return for each node whether `sources` serves it, and if not, why.

    Parameters
    ----------
    %(G)s
    sources : iterable of nodes
        The sources to examine.
    %(node_demands)s
    %(conditions)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    dict
        Maps every node, in the order of `G`, to a :class:`NodeReport`. For a table,
        pass it to ``pandas.DataFrame.from_dict(report, orient="index")``.

    Raises
    ------
    %(errors)s

    See Also
    --------
    is_source_set : Only whether all nodes are served.
    source_flow : The routes to one node.

    Notes
    -----
    To learn the nearest sources without asking for any distance, pass
    ``max_distance=math.inf``.

    A node may have several minimum cuts, and then needs each of them widened. The
    report names one. It takes about as long as :func:`local_source_connectivity`.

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
    with reading(G) as graph:
        problem = read_problem(
            graph,
            capacity,
            k,
            l,
            load=load,
            supply=supply,
            node_capacity=node_capacity,
            survive=survive,
            max_distance=max_distance,
            weight=weight,
        )
        chosen = graph.mask(sources, "sources")

    checker = problem.checker(flow_func)
    checker.flows.choose(chosen)
    (into, cuts_in), (out_of, cuts_out) = (checker.flows.limits(x) for x in (IN, OUT))
    demands, is_too_far = problem.demands, checker.too_far(chosen)
    is_short = (into < demands.loads_of(IN) + demands.own(IN)) | (
        out_of < demands.own(OUT)
    )

    columns = (
        (~(is_short | is_too_far)).tolist(),
        _amounts(problem, IN, into),
        _amounts(problem, OUT, out_of),
        *_nearest(problem, chosen),
        *_named_cuts(problem, cuts_out + cuts_in),
    )
    reports = list(map(NodeReport._make, zip(*columns, strict=True)))
    return {graph.labels[v]: reports[v] for v in graph.listed_nodes()}


def _amounts(problem: Problem, direction: Direction, flows: IntArray) -> list[Any]:
    """A node that has its flow is credited with its load and its demand as given."""
    asked, number = list(problem.asked[direction]), cache(problem.scale.number)
    amounts = asked if len(asked) == len(flows) else asked * len(flows)
    loads = problem.demands.loads_of(direction)
    is_short = flows < loads + problem.demands.own(direction)
    scaled = cache(
        lambda k: (ratio := exact_ratio(k, "k")) and problem.scale.round_up(ratio)
    )
    for v in np.flatnonzero((loads > 0) & ~is_short).tolist():
        if (demand := scaled(amounts[v])) is not None:
            amounts[v] = number(loads.item(v) + demand)
    for v in np.flatnonzero(is_short).tolist():
        amounts[v] = number(flows.item(v))
    return amounts


def _nearest(problem: Problem, sources: Mask) -> tuple[Sequence[Any], Sequence[Any]]:
    if (distances := problem.distances) is None:
        return [None] * len(sources), [None] * len(sources)
    nearest, far = nearest_sources(distances.by_direction[IN], sources)
    receives, sends = (problem.demands.asks(way) for way in (IN, OUT))
    if sends.any() and not distances.is_symmetric:
        back, far_back = nearest_sources(distances.by_direction[OUT], sources)
        is_longer = (nearest >= 0) & ((back < 0) | (far_back > far))
        counts = sends & (is_longer | ~receives)
        nearest, far = np.where(counts, back, nearest), np.where(counts, far_back, far)
    labels, number = [*problem.graph.labels, None], distances.scale.closest
    pairs = zip(nearest.tolist(), far.tolist(), strict=True)
    return (
        [labels[s] for s in nearest.tolist()],
        [number(x) if s >= 0 else math.inf for s, x in pairs],
    )


def _named_cuts(problem: Problem, groups: list[Group]) -> list[list[Any]]:
    """Return the last three columns. Of two groups with one node, the later counts."""
    n, graph = problem.network.n, problem.graph
    failed = {x.number for cut, _ in groups if (x := cut.failure) and not x.is_node}
    arcs = sorted(failed.union(*(cut.arcs for cut, _ in groups)))
    edge = dict(zip(arcs, problem.edge_labels(arcs), strict=True))

    @cache
    def named(cut: Bottleneck) -> tuple[Any, ...]:
        edges = frozenset(map(edge.__getitem__, cut.arcs))
        failure = None
        if lost := cut.failure:
            failure = graph.labels[lost.number] if lost.is_node else edge[lost.number]
        return edges or _NOTHING, frozenset(graph.named(cut.nodes)) or _NOTHING, failure

    columns: list[list[Any]] = [[_NOTHING] * n, [_NOTHING] * n, [None] * n]
    for cut, nodes in groups:
        names = named(cut)
        for v in nodes:
            columns[0][v], columns[1][v], columns[2][v] = names
    return columns
