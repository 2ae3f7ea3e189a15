"""The flow at each node, and its routes."""

import math
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

import numpy as np

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._demands import amount
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._failures import (
    SurviveAny,
    refuse_listed_failures,
)
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.adapters.arguments._reader import read_problem
from nx_sourceloc.adapters.arguments._sources import read_sources
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.adapters.values._numbers import Number, exact_ratio
from nx_sourceloc.algorithms._direction import read_direction
from nx_sourceloc.cuts._choice import FlowFunc, make_oracle
from nx_sourceloc.cuts._network import IN
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.cuts._routes import routes_into
from nx_sourceloc.planning.checking._bottlenecks import Bottlenecks

__all__ = ["local_source_connectivity", "source_flow"]


@dispatchable
@shared_docs
def local_source_connectivity(
    G: Graph,
    sources: Iterable[Any],
    nodes: Iterable[Any] | None = None,
    *,
    direction: Literal["in", "out", "both"] = "in",
    cutoff: Number | None = None,
    node_capacity: NodeValues | None = None,
    survive: SurviveAny = None,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> dict[Any, Any]:
    """Return the largest flow that each node, on its own, can get from `sources`.

    Parameters
    ----------
    %(G)s
    sources : iterable of nodes, or a plan
        The sources.
        %(or_a_plan)s
    nodes : iterable of nodes, optional
        The nodes to rate. By default, all.
    direction : {"in", "out", "both"}, default "in"
        Whether to rate what a node can receive, what it can send to the sources, or
        the smaller of the two.
    cutoff : number, optional
        Values above this, infinite ones too, are reported as `cutoff`. That is
        quicker if you only ask who falls short of a demand.
    %(node_capacity)s
    %(survive_any)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    dict
        Maps each node to its flow, as the same kind of number as the capacities.
        A source has ``inf``.

    Raises
    ------
    %(errors)s

    See Also
    --------
    source_connectivity : Only the smallest value.
    source_report : Who falls short of given requirements, and why.
    source_flow : The routes and the bottleneck behind one value.

    Notes
    -----
    This takes a few short flow computations a node, and is far quicker than one
    maximum flow for each.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.DiGraph()
    >>> G.add_edge("well", "town", capacity=8)
    >>> G.add_edge("town", "farm", capacity=3)
    >>> flows = nxs.local_source_connectivity(G, ["well"])
    >>> flows
    {'well': inf, 'town': 8, 'farm': 3}
    >>> [v for v in G if flows[v] < 5]
    ['farm']
    """
    directions = read_direction(direction)
    refuse_listed_failures(survive, "local_source_connectivity")
    asked = Asked(node_capacity=node_capacity, survive=survive, capacity=capacity)
    with reading(G) as graph:
        problem = read_problem(graph, asked, read_sources(graph, sources, "sources"))
        chosen = problem.sources.mask
        rated = graph.listed_nodes() if nodes is None else graph.indices(nodes, "nodes")
        cutoff = math.inf if cutoff is None else cutoff
        most = amount(cutoff, "cutoff", problem.scale, problem.network.infinity)
    network = problem.network.clamped(most)
    oracle = make_oracle(network, flow_func)
    flows = np.zeros(network.n, network.capacities.dtype)
    places = np.asarray(rated, np.intp)
    flows[places] = most
    for way in network.distinct(directions):
        flows = node_flows(oracle, chosen, way, flows)
    integers = flows[places].tolist()
    numbers = {value: problem.flow_value(value) for value in set(integers)}
    numbers[most] = cutoff
    return dict(zip(graph.named(rated), map(numbers.get, integers), strict=True))


class SourceFlow(NamedTuple):
    """The result of :func:`source_flow`, as a named tuple.

    Parameters
    ----------
    value : number
        The largest flow, or the cutoff if that is less.
    paths : list of (list of nodes, number)
        Simple paths in the direction of flow with their amounts, widest first. They
        fit the capacities together and add up to `value`.
    cut_edges : set
        The edges of the minimum cut nearest to the node: ``(u, v)`` in the direction
        of flow, ``(u, v, key)`` in a multigraph, and edge ids in igraph.
    cut_nodes : set
        The nodes of that cut, whose `node_capacity` is used up.
    """

    value: Any
    paths: list[tuple[list[Any], Any]]
    cut_edges: set[Any]
    cut_nodes: set[Any]


SourceFlow.__module__ = "nx_sourceloc"  # What pickles name must never move.


@dispatchable
@shared_docs
def source_flow(
    G: Graph,
    sources: Iterable[Any],
    node: Any,
    *,
    direction: Literal["in", "out"] = "in",
    cutoff: Number | None = None,
    node_capacity: NodeValues | None = None,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> SourceFlow:
    """Return the routes from `sources` to one node, and the bottleneck that limits it.

    Parameters
    ----------
    %(G)s
    sources : iterable of nodes, or a plan
        The sources.
        %(or_a_plan)s
    node : node
        The node to explain.
    direction : {"in", "out"}, default "in"
        Whether the node receives from the sources or sends to them.
    cutoff : number, optional
        Route no more than this, such as the node's demand.
    %(node_capacity)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    SourceFlow
        The named tuple ``(value, paths, cut_edges, cut_nodes)``. The cut's capacities
        add up to `value`. It is empty if `value` is infinite or the cutoff, and leaves
        out edges of capacity 0. A source has the one path ``[node]``.

    Raises
    ------
    %(errors)s

    See Also
    --------
    local_source_connectivity : The value of every node, in one call.
    draw_source_location : Draws the result.

    Notes
    -----
    The value and the cut are unique, but other paths may do as well. More flow needs
    a wider cut; if there are several minimum cuts, the next one then takes its place.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.DiGraph()
    >>> G.add_edge("well", "town", capacity=8)
    >>> G.add_edge("town", "farm", capacity=3)
    >>> G.add_edge("well", "farm", capacity=1)
    >>> flow = nxs.source_flow(G, ["well"], "farm")
    >>> flow.value, flow.paths
    (4, [(['well', 'town', 'farm'], 3), (['well', 'farm'], 1)])
    >>> sorted(flow.cut_edges)
    [('town', 'farm'), ('well', 'farm')]
    """
    [way] = read_direction(direction, allow_both=False)
    asked = Asked(node_capacity=node_capacity, capacity=capacity)
    with reading(G) as graph:
        given = read_sources(graph, sources, "sources")
        problem = read_problem(graph, asked, given, cutoff=cutoff)
        chosen = given.mask
        v = graph.index(node, "node")
        ratio = None if cutoff is None else exact_ratio(cutoff, "cutoff")
    network = problem.network.facing(way)
    most = network.infinity if ratio is None else problem.scale.round_up(ratio)
    value, paths, side = routes_into(make_oracle(network, flow_func), chosen, v, most)
    [cut] = Bottlenecks(network, IN).around([side])
    number = problem.flow_value if ratio is None else problem.scale.number
    step = 1 if way == IN else -1
    labels = np.fromiter(graph.labels, object, len(graph))
    return SourceFlow(
        cutoff if ratio and value == most else number(value),
        [(labels[path[::step]].tolist(), number(x)) for path, x in paths if x],
        set(problem.edge_labels(cut.arcs)),
        set(graph.named(cut.nodes)),
    )
