"""The flow of each node, with the bottleneck that keeps it from its demand."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from nx_sourceloc.cuts._failures import NO_FAILURES
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Mask
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning.checking._bottlenecks import Bottleneck, Bottlenecks

Group: TypeAlias = tuple[Bottleneck, list[int]]
"""A bottleneck, and short nodes for which it is a minimum cut."""
FindBottlenecks: TypeAlias = Callable[[list[IntArray]], list[Bottleneck]]


class ExplainedFlows(NamedTuple):
    flows: IntArray
    """What each node gets, counted up to what it needs."""
    groups: list[Group]
    """All nodes that get less. If a node is in several groups, the last one counts."""


def flows_after_failures(
    oracle: Oracle, sources: Mask, direction: Direction, demands: IntArray
) -> ExplainedFlows:
    """Return the flows to one node at a time, each after the worst failure for it."""
    around = Bottlenecks(oracle.network, direction).around
    flows, groups = flows_and_cuts(oracle, sources, direction, demands, around)
    if oracle.network.failures and groups:
        # A node that has no more in the intact network has no failure to blame.
        intact = oracle.for_network(replace(oracle.network, failures=NO_FAILURES))
        one_more = np.where(flows < demands, flows + 1, 0)
        around = Bottlenecks(intact.network, direction).around
        groups += flows_and_cuts(intact, sources, direction, one_more, around).groups
    return ExplainedFlows(flows, groups)


def flows_and_cuts(
    oracle: Oracle,
    sources: Mask,
    direction: Direction,
    demands: IntArray,
    around: FindBottlenecks,
) -> ExplainedFlows:
    """Return the oracle's flows. ``around`` gives the bottlenecks of sets of nodes."""
    cuts = _LastCuts(len(sources), around)
    flows = node_flows(oracle, sources, direction, demands, cuts.note)
    return ExplainedFlows(flows, cuts.groups(np.flatnonzero(flows < demands)))


class _LastCuts:
    """Keeps the last cut that lowered each node's flow, which is a minimum cut for it.

    Sides can be nested and large. So once they add up to twice the nodes, those that
    are still some node's last are turned into bottlenecks, and all are dropped.
    """

    def __init__(self, n: int, around: FindBottlenecks) -> None:
        self._around = around
        self._count = 0
        self._last_cut = np.full(n, -1)
        # The cuts by their numbers, in either of the two forms.
        self._sides: dict[int, IntArray] = {}
        self._bottlenecks: dict[int, Bottleneck] = {}
        self._held = 0
        self._most_held = 2 * n

    def note(self, capacity: int, side: IntArray, lowered: IntArray) -> None:
        """Take a cut as the last one of the nodes whose flow it has ``lowered``."""
        self._last_cut[lowered] = self._count
        self._sides[self._count] = side
        self._count += 1
        self._held += len(side)
        if self._held > self._most_held:
            self._drop_sides()

    def groups(self, short: IntArray) -> list[Group]:
        """Group the nodes that are short by their cuts."""
        # A node that no cut has lowered is limited by its own arcs.
        alone = short[self._last_cut[short] < 0]
        numbers = self._count + np.arange(len(alone))
        self._last_cut[alone] = numbers
        self._sides.update(zip(numbers.tolist(), alone[:, None], strict=True))
        self._drop_sides()
        behind: dict[int, list[int]] = {}
        for v in short.tolist():
            behind.setdefault(self._last_cut.item(v), []).append(v)
        return [(self._bottlenecks[number], nodes) for number, nodes in behind.items()]

    def _drop_sides(self) -> None:
        if len(self._bottlenecks) > self._most_held:
            in_use = self._bottlenecks.keys() & set(self._last_cut.tolist())
            self._bottlenecks = {number: self._bottlenecks[number] for number in in_use}
        sides = {
            number: side
            for number, side in self._sides.items()
            if len(side) == 1 or number in self._last_cut[side]
        }
        bottlenecks = self._around(list(sides.values()))
        self._bottlenecks.update(zip(sides, bottlenecks, strict=True))
        self._sides.clear()
        self._held = 0
