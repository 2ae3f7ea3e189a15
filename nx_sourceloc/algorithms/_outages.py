"""What each failure does."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Unpack, overload

import networkx as nx
import numpy as np

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.arguments._reader import read_problem
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.algorithms._overloads import FlowKeywords
from nx_sourceloc.algorithms._tables import outage_frame
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.planning.checking._outages import Damage, damages

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["source_outages"]

_INTACT = -1
_MOST_NAMES = 50_000_000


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


@overload
def source_outages(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    as_frame: Literal[False] = False,
    **keywords: Unpack[FlowKeywords],
) -> dict[Any, Outage]: ...


@overload
def source_outages(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    as_frame: Literal[True],
    **keywords: Unpack[FlowKeywords],
) -> "DataFrame": ...


@overload
def source_outages(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    as_frame: bool,
    **keywords: Unpack[FlowKeywords],
) -> "dict[Any, Outage] | DataFrame": ...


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
    asked = Asked(
        k=k,
        l=l,
        load=load,
        supply=supply,
        node_capacity=node_capacity,
        survive=survive,
        capacity=capacity,
    )
    with reading(G) as graph:
        problem = read_problem(graph, asked, one_row_an_edge=True)
        chosen = graph.mask(sources, "sources")
    found = _by_failure(problem, damages(problem, problem.oracle(flow_func), chosen))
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
        key: Outage(frozenset(graph.named(nodes.data)), problem.scale.number(lost))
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
    problem: Problem, damages: Iterable[Damage]
) -> dict[int, tuple[IntArray, int]]:
    """Join both arcs of an edge. A key is a node or an edge row."""
    rows, _ = problem.edge_rows(np.arange(len(problem.network.tails)))
    found: dict[int, tuple[IntArray, int]] = {}
    names = 0
    for failure, nodes, lost in damages:
        key = _INTACT
        if failure:
            key = failure.nodes[0] if failure.nodes else rows.item(failure.arcs[0])
        if key in found:
            names -= len(found[key][0])
            nodes = np.union1d(found[key][0], nodes)
            lost = max(found[key][1], lost)
        found[key] = nodes, lost
        names += len(nodes)
        if names > _MOST_NAMES:
            raise nx.NetworkXError(
                f"The outages would name over {_MOST_NAMES:,} nodes in all, which "
                "takes gigabytes of memory. List fewer failures."
            )
    return found
