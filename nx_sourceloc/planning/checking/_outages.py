"""All that each failure does to given sources."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Mask
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning.checking._harms import Harm, Harms
from nx_sourceloc.planning.checking._node_demands import NodeDemands
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._shared_flows import SharedFlows


class Damage(NamedTuple):
    """What a failure does, or else what is wrong without one."""

    failure: Failure | None
    nodes: IntArray
    """Those that are not served, and were before."""
    lost_load: int
    cut_off: IntArray
    """Those that lose their last path. If these are ``nodes``, it is the same array."""

    def joined_with(self, other: "Damage") -> "Damage":
        """Return what an undirected edge does, given what each of its arcs does."""
        nodes = np.union1d(self.nodes, other.nodes)
        cut_off = np.union1d(self.cut_off, other.cut_off)
        if np.array_equal(cut_off, nodes):
            cut_off = nodes
        return Damage(
            self.failure, nodes, max(self.lost_load, other.lost_load), cut_off
        )


def damages(requirements: Requirements, like: Oracle, chosen: Mask) -> Iterator[Damage]:
    """Yield what is wrong in the intact network, then each harmful failure."""
    harms = _harms(requirements, like, chosen)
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
    paths: Harms | None = None
    has_short_nodes = was_short.any()
    if has_short_nodes or backups:
        paths = _harms(_one_path_each(requirements), like, chosen)
        without_a_path = paths.when_intact().nodes
        if has_short_nodes:
            yield Damage(None, np.flatnonzero(was_short), lost_load, without_a_path)
    for failure in (paths or harms).failures():
        nodes, lost_load = harms.after(failure)
        for detours, limits in backups:
            if moved := detours.after(failure, limits):
                too_far, _ = moved
                nodes = np.union1d(nodes, too_far[~was_short[too_far]]).astype(np.int32)
        if not (len(nodes) or lost_load or has_short_nodes):
            continue
        if paths is None:
            paths = _harms(_one_path_each(requirements), like, chosen)
            paths.when_intact()
        cut_off = paths.after(failure).nodes
        if len(cut_off) == len(nodes) and not was_short[cut_off].any():
            cut_off = nodes
        if len(nodes) or lost_load or len(cut_off):
            yield Damage(failure, nodes, lost_load, cut_off)


def lost_loads(
    requirements: Requirements, like: Oracle, chosen: Mask
) -> Iterator[tuple[Failure | None, Harm]]:
    """Like ``damages``, for the failures that cost load, and without the paths."""
    harms = _harms(requirements, like, chosen)
    intact = harms.when_intact()
    if intact.lost_load:
        yield None, intact
    for failure in harms.failures():
        harm = harms.after(failure)
        if harm.lost_load:
            yield failure, harm


def _harms(requirements: Requirements, like: Oracle, chosen: Mask) -> Harms:
    flows = SharedFlows(requirements, like)
    flows.choose(chosen)
    return Harms(flows.deliveries.values(), np.ones(requirements.network.n, bool))


def _one_path_each(requirements: Requirements) -> Requirements:
    """Ask only for the least flow there is, for each node with a demand or a load."""
    network = requirements.network.clamped(1)
    into, out_of = (requirements.demands.asks(way).astype(int) for way in (IN, OUT))
    return Requirements(network=network, demands=NodeDemands(network, into, out_of))
