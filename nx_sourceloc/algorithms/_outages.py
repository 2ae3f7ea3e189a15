"""What each failure does."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

import numpy as np

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.adapters.arguments._problem import Problem, read_problem, reading
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.algorithms._tables import outage_frame
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.planning.checking._harms import Harm
from nx_sourceloc.planning.checking._shared_flows import SharedFlows

__all__ = ["source_outages"]

_INTACT = -1


class Outage(NamedTuple):
    """What one failure does, as a named tuple.

    :func:`source_outages` returns one for each harmful failure.

    Parameters
    ----------
    nodes : frozenset
        The nodes that fall short of flow after it, and did not before.
    lost_load : number
        How much more load goes undelivered than before, at least 0. A node that fails
        and its own load do not count.
    """

    nodes: frozenset[Any]
    lost_load: Any


Outage.__module__ = "nx_sourceloc"  # What pickles name must never move.


@dispatchable
@shared_docs
def source_outages(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    survive: Literal["edge", "node"] | None = "edge",
    load: NodeValues | None = None,
    supply: NodeValues | None = None,
    node_capacity: NodeValues | None = None,
    as_frame: bool = False,
    capacity: EdgeValues = "capacity",
    flow_func: FlowFunc = None,
    backend: str | None = None,
) -> Any:
    """Return each failure that harms some node, the worst first.

    Parameters
    ----------
    %(G)s
    sources : iterable of nodes
        The sources to examine.
    %(node_demands)s
    survive : {"edge", "node"} or None, default "edge"
        What fails, one at a time. None examines only the intact network.
    %(load)s
    %(supply)s
    %(node_capacity)s
    %(as_frame)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    dict or pandas.DataFrame
        Maps each harmful edge, named as in :class:`UpgradePlan`, or each harmful node
        to an :class:`Outage`. They go by lost load, and then by the number of nodes. If
        the intact network falls short already, the key None comes first, with all of
        that shortfall. A table has these rows in the same order, with the columns
        ``failure``, ``lost_load``, ``node_count`` and ``nodes``. For edges it has their
        ends ``u`` and ``v`` and any ``key``, and for igraph the names.

    Raises
    ------
    %(errors)s

    See Also
    --------
    source_report : The worst failure for each node.
    minimum_cost_upgrade : The cheapest way to be rid of all outages.

    Notes
    -----
    Where loads compete for too little flow, every node counts as short that would be if
    it were :ref:`last in line <last-in-line>`. So the loads of ``nodes`` can add up to
    more than ``lost_load``.

    Examples
    --------
    The town and the farm draw at once. The well's small pipe can feed only one of them:

    >>> import networkx as nx
    >>> import nx_sourceloc as nxs
    >>> G = nx.Graph()
    >>> G.add_edge("river", "town", capacity=10)
    >>> G.add_edge("town", "farm", capacity=10)
    >>> G.add_edge("farm", "well", capacity=4)
    >>> outages = nxs.source_outages(G, ["river", "well"], load={"town": 4, "farm": 3})
    >>> for edge, outage in outages.items():
    ...     print(edge, sorted(outage.nodes), outage.lost_load)
    ('river', 'town') ['farm', 'town'] 3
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
            one_row_an_edge=True,
        )
        chosen = graph.mask(sources, "sources")
    flows = SharedFlows(problem, problem.oracle(flow_func))
    flows.choose(chosen)
    found = _by_failure(problem, flows.outages())
    worst_first = sorted(
        found, key=lambda x: (x != _INTACT, -found[x][1], -len(found[x][0]), x)
    )
    numbers = np.array([x for x in worst_first if x != _INTACT], np.intp)
    keys: list[Any] = [None] * (_INTACT in found)
    if survive == "node":
        keys += graph.named(numbers.tolist())
    else:
        keys += graph.edge_labels(problem.edges, numbers, np.zeros(len(numbers), bool))
    outages = {
        key: Outage(frozenset(graph.named(nodes)), problem.scale.number(lost))
        for key, (nodes, lost) in zip(
            keys, map(found.__getitem__, worst_first), strict=True
        )
    }
    if as_frame:
        return outage_frame(
            problem, [None if x == _INTACT else x for x in worst_first], outages
        )
    return outages


def _by_failure(
    problem: Problem, harms: Iterable[Harm]
) -> dict[int, tuple[set[int], int]]:
    """Join the directions, and both arcs of an edge. A key is a node or edge row."""
    rows, _ = problem.edge_rows(np.arange(len(problem.network.tails)))
    found: dict[int, tuple[set[int], int]] = {}
    for failure, nodes, lost in harms:
        if not (nodes or lost):
            continue
        key = _INTACT
        if failure:
            key = failure.number if failure.is_node else rows.item(failure.number)
        known, most = found.get(key, (set(), 0))
        found[key] = known.union(nodes), max(most, lost)
    return found
