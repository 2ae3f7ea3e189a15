"""All that each failure does to given sources."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Mask
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning.checking._harms import Harm, Harms
from nx_sourceloc.planning.checking._node_demands import NodeDemands
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._shared_flows import SharedFlows


def all_harms(
    requirements: Requirements, make_oracle: OracleMaker, chosen: Mask
) -> Iterator[Harm]:
    """Yield what is wrong in the intact network, then each harmful failure."""
    harms = _harms(requirements, make_oracle, chosen)
    lost_load = harms.when_intact().lost_load
    sources = chosen[: requirements.network.n]
    for reach in requirements.reaches:
        harms.pass_over(np.flatnonzero(reach.missed_when_intact(sources)))
    was_short = ~harms.is_open
    backups = [
        reach.detours(sources) for reach in requirements.reaches if reach.failures
    ]

    # A node that is cut off falls short. So where all were served, the paths need a
    # look only after a failure that harms somebody.
    paths: _Paths | None = None
    has_short_nodes = was_short.any()
    if has_short_nodes or backups:
        paths = _Paths(requirements, make_oracle, chosen)
        if has_short_nodes:
            yield Harm(None, np.flatnonzero(was_short), lost_load, paths.without_any)
    for failure in (paths or harms).failures():
        _, nodes, lost_load, _ = harms.after(failure)
        for detours, own_radii in backups:
            if moved := detours.after(failure, own_radii):
                too_far, _ = moved
                nodes = np.union1d(nodes, too_far[~was_short[too_far]]).astype(np.int32)
        if not (len(nodes) or lost_load or has_short_nodes):
            continue
        paths = paths or _Paths(requirements, make_oracle, chosen)
        cut_off = paths.lost_by(failure)
        if len(cut_off) == len(nodes) and not was_short[cut_off].any():
            cut_off = nodes  # They are the same nodes, so one array saves memory.
        if len(nodes) or lost_load or len(cut_off):
            yield Harm(failure, nodes, lost_load, cut_off)


def _harms(requirements: Requirements, make_oracle: OracleMaker, chosen: Mask) -> Harms:
    flows = SharedFlows(requirements, make_oracle)
    flows.choose(chosen)
    return Harms(flows.deliveries.values(), np.ones(requirements.network.n, bool))


class _Paths:
    """Asks only for the least flow there is, for each node with a demand or a load.

    The directions are kept apart, since a node that lacks one can still lose the other.

    Attributes
    ----------
    without_any
        The nodes that lack a path in the intact network.
    """

    def __init__(
        self, requirements: Requirements, make_oracle: OracleMaker, chosen: Mask
    ) -> None:
        network = requirements.network.clamped(1)
        sources = chosen[: network.n]
        if requirements.supplies is not None:
            sources = sources & (requirements.supplies > 0)
        into, out_of = (requirements.demands.asks(way).astype(int) for way in (IN, OUT))
        demands = NodeDemands(network, into, 0), NodeDemands(network, 0, out_of)
        self._by_direction = [
            _harms(Requirements(network=network, demands=x), make_oracle, sources)
            for x in demands
            if x.has_demand.any()
        ]
        self.without_any = _union([x.when_intact() for x in self._by_direction])

    def failures(self) -> Iterator[Failure]:
        return iter(dict.fromkeys(chain(*map(Harms.failures, self._by_direction))))

    def lost_by(self, failure: Failure) -> IntArray:
        return _union([harms.after(failure) for harms in self._by_direction])


def _union(harms: list[Harm]) -> IntArray:
    if len(harms) == 1:
        return harms[0].nodes
    return np.unique(np.concatenate([np.empty(0, np.int32), *(x.nodes for x in harms)]))
