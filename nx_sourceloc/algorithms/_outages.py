"""What each failure does."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Unpack, overload

import networkx as nx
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
from nx_sourceloc.algorithms._fields import FieldsBesideTheTuple
from nx_sourceloc.algorithms._outage_losses import OutageLosses, outage_losses
from nx_sourceloc.algorithms._overloads import Keywords
from nx_sourceloc.algorithms._tables import outage_frame
from nx_sourceloc.cuts._choice import FlowFunc
from nx_sourceloc.cuts._failures import KINDS, Kind
from nx_sourceloc.planning.checking._harms import Harm
from nx_sourceloc.planning.checking._outages import all_harms

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["source_outages"]

_MOST_NAMES = 50_000_000
"""Sets of so many nodes in all take over 6 GB."""


class _Tuple(NamedTuple):
    nodes: frozenset[Any]
    lost_load: Any


class Outage(FieldsBesideTheTuple, _Tuple):
    """What one failure does, as a named tuple.

    :func:`source_outages` returns one for each harmful failure.

    Parameters
    ----------
    nodes : frozenset
        The nodes that were served before, and after it fall short of flow or are beyond
        their `backup_distance`. These are all that are at risk, whatever their `value`;
        :func:`source_report` says who then loses what.
    lost_load : number
        How much more load goes undelivered than before, at least 0. A node that fails
        and its own load do not count.

    Attributes
    ----------
    cut_off : frozenset
        The nodes with a demand or a load that lose their last path to a source, whether
        they were short before or not. A source without supply does not count.
    loss : number or None
        If the call has a `value` or a `likelihood`: the failure's likelihood times the
        value that it loses beyond the intact network's. The intact network has its
        shortage times all likelihoods together. So the losses add up to that of
        :func:`minimum_lost_load`.

    Notes
    -----
    The attributes are :ref:`beside the tuple <fields>`.
    """

    _extra_fields = ("cut_off", "loss", "_failed")
    cut_off: frozenset[Any] | None = None
    loss: Any = None
    # For drawings: the kind, and the edges or nodes as results name them. The key does
    # not tell, since the same tuple or integer can be a node and an edge.
    _failed: tuple[Kind, tuple[Any, ...]] | None = None


Outage.__module__ = "nx_sourceloc"  # What pickles name must never move.


@overload
def source_outages(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    as_frame: Literal[False] = False,
    **keywords: Unpack[Keywords],
) -> dict[Any, Outage]: ...


@overload
def source_outages(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    as_frame: Literal[True],
    **keywords: Unpack[Keywords],
) -> "DataFrame": ...


@overload
def source_outages(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    as_frame: bool,
    **keywords: Unpack[Keywords],
) -> "dict[Any, Outage] | DataFrame": ...


@dispatchable
@shared_docs
def source_outages(
    G: Graph,
    sources: Iterable[Any],
    k: NodeValues | None = None,
    l: NodeValues = 0,
    *,
    survive: Survive = "edge",
    load: NodeValues | None = None,
    supply: NodeValues | None = None,
    node_capacity: NodeValues | None = None,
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
    """Return each failure that harms some node, the worst first.

    This is a *contingency analysis*, such as that of the N-1 rule. It finds each single
    point of failure, and ranks the parts of a network by their criticality: the size of
    the blackout that each would cause. With a `likelihood` or a `value`, it ranks the
    failures by their risk, as a vulnerability study does.

    Parameters
    ----------
    %(G)s
    sources : iterable of nodes, or a plan
        The sources to examine.
        %(or_a_plan)s
    %(node_demands)s
    survive : {"edge", "node", "source"}, mapping or None, default "edge"
        What fails, one at a time: any of a kind, or the entries of a mapping such as
        ``{"edge": lines, "source": True}``. None examines only the intact network. See
        :ref:`failures`.
    %(load)s
    %(supply)s
    %(node_capacity)s
    %(distance)s
    %(stakes)s
    %(as_frame)s
    %(flow_options)s
    %(backend)s

    Returns
    -------
    dict or pandas.DataFrame
        Maps each harmful failure to an :class:`Outage`. A failure is named as it was
        listed, or else as in :class:`UpgradePlan`. A group is a frozen set, and with
        several kinds a name is ``(kind, name)``. They go by lost load, then by the
        number of nodes, and then by how many are cut off. If the intact network falls
        short already, the key None comes first, with all of that shortfall.

        With a `value` or a `likelihood`, each outage also has a ``loss``, and the
        failures go by that first. A failure that has a loss always counts as harmful.

        A table has these rows in the same order, with the columns ``failure``,
        ``lost_load``, ``node_count``, ``cut_off`` (a count), ``nodes`` and any
        ``loss``. For edges it has their ends ``u`` and ``v`` and any ``key``, for
        several kinds the ``kind``, and for igraph the names. The last column, ``ids``,
        is for drawings: a JSON list of what fails, or for the intact network of the
        nodes that are short.

    Raises
    ------
    NetworkXError
        If the outages would name over 50 million nodes in all. List fewer failures.
    %(errors)s

    See Also
    --------
    source_report : The worst failure for each node, and its share of the loss.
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
    ...
    ('river', 'town') ['farm', 'town'] 3

    If that pipe is out for 8 hours a year, the farm's cheaper load is what is lost:

    >>> needs = {"load": {"town": 4, "farm": 3}, "value": {"town": 10, "farm": 2}}
    >>> hours = {("river", "town"): 8}
    >>> outages = nxs.source_outages(G, ["river", "well"], **needs, likelihood=hours)
    >>> outages["river", "town"].loss
    48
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
    with reading(G) as graph:
        problem = read_problem(
            graph, asked, read_sources(graph, sources, "sources"), one_row_an_edge=True
        )
        make_oracle = problem.oracle(flow_func).for_network
        losses = None
        if value is not None or likelihood is not None:
            losses = outage_losses(problem, make_oracle, value, likelihood)
    harms = _by_entry(problem, all_harms(problem, make_oracle, problem.sources.mask))
    loss_of = losses.by_entry if losses else {}
    nobody = np.empty(0, np.int32)
    for entry in loss_of:
        harms.setdefault(entry, Harm(None, nobody, 0))
    entries = sorted(harms, key=lambda x: _rank(x, harms[x], loss_of.get(x, 0)))
    outages = [_outage(problem, entry, harms[entry], losses) for entry in entries]
    if as_frame:
        largest_loss = losses and losses.scale.number(losses.most)
        return outage_frame(problem, entries, outages, largest_loss)
    keys = [entry and problem.contingencies.full_name(entry) for entry in entries]
    return dict(zip(keys, outages, strict=True))


def _by_entry(problem: Problem, harms: Iterable[Harm]) -> dict[Entry | None, Harm]:
    """Name the failures, and join the two arcs of an edge that fail one by one."""
    found: dict[Entry | None, Harm] = {}
    names = 0
    for harm in harms:
        entry = None
        if harm.failure:
            [entry] = problem.entries_of([harm.failure], as_listed=True)
        if entry in found:
            other = found[entry]
            names -= _name_count(other)
            harm = _joined(harm, other)
        found[entry] = harm
        names += _name_count(harm)
        if names > _MOST_NAMES:
            raise nx.NetworkXError(
                f"The outages would name over {_MOST_NAMES:,} nodes in all, which "
                "takes gigabytes of memory. List fewer failures, as in "
                "survive={'edge': lines}."
            )
    return found


def _joined(one: Harm, other: Harm) -> Harm:
    """Return what an undirected edge does, given what each of its arcs does."""
    return Harm(
        one.failure,
        nodes=np.union1d(one.nodes, other.nodes),
        lost_load=max(one.lost_load, other.lost_load),
        cut_off=np.union1d(one.cut_off, other.cut_off),
    )


def _name_count(harm: Harm) -> int:
    is_one_set = np.array_equal(harm.cut_off, harm.nodes)
    return len(harm.nodes) + (0 if is_one_set else len(harm.cut_off))


def _rank(entry: Entry | None, harm: Harm, loss: int) -> tuple[Any, ...]:
    """Sort the intact network first, and then the worst failure."""
    if entry is None:
        return ()
    sizes = -loss, -harm.lost_load, -len(harm.nodes), -len(harm.cut_off)
    return *sizes, KINDS.index(entry.kind), entry.members


def _outage(
    problem: Problem, entry: Entry | None, harm: Harm, losses: OutageLosses | None
) -> Outage:
    graph = problem.graph
    nodes = frozenset(graph.named(harm.nodes.data))
    outage = Outage(nodes, problem.scale.number(harm.lost_load))
    is_one_set = np.array_equal(harm.cut_off, harm.nodes)
    outage.cut_off = nodes if is_one_set else frozenset(graph.named(harm.cut_off.data))
    if losses:
        outage.loss = losses.scale.number(losses.by_entry.get(entry, 0))
    if entry and entry.kind == "edge":
        edges = graph.edge_labels(problem.edges, np.array(entry.members))
        outage._failed = entry.kind, tuple(edges)
    elif entry:
        outage._failed = entry.kind, tuple(graph.named(entry.members))
    return outage
