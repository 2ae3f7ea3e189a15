"""The flow of each node, with the bottleneck that keeps it from its demand."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Direction, Mask
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning.checking._bottlenecks import Bottleneck, Bottlenecks

Group: TypeAlias = tuple[Bottleneck, list[int]]


def limited_flows(
    oracle: Oracle, sources: Mask, direction: Direction, demands: IntArray
) -> tuple[IntArray, list[Group]]:
    """Return the flows up to the demands, and the short nodes by their bottlenecks.

    Of two groups with one node, the later counts.
    """
    around = Bottlenecks(oracle.network, direction).around
    flows, groups = flows_and_cuts(oracle, sources, direction, demands, around)
    if oracle.network.survive and groups:
        # A node that has no more in the intact network has no failure to blame.
        intact = oracle.like(replace(oracle.network, survive=None))
        more = np.where(flows < demands, flows + 1, 0)
        around = Bottlenecks(intact.network, direction).around
        groups += flows_and_cuts(intact, sources, direction, more, around)[1]
    return flows, groups


def flows_and_cuts(
    oracle: Oracle,
    sources: Mask,
    direction: Direction,
    demands: IntArray,
    around: Callable[[list[IntArray]], list[Bottleneck]],
) -> tuple[IntArray, list[Group]]:
    """The last cut that lowered a node's bound is a minimum cut for it.

    Sides can be nested and large, so they are kept only for a while.
    """
    n = len(sources)
    owner = np.full(n, -1)
    sides: dict[int, IntArray] = {}
    found: dict[int, Bottleneck] = {}
    count = held = 0

    def settle() -> None:
        nonlocal found, held
        if len(found) > 2 * n:
            found = {x: found[x] for x in np.unique(owner).tolist() if x in found}
        numbers = [x for x, side in sides.items() if len(side) == 1 or x in owner[side]]
        found |= zip(numbers, around([sides[x] for x in numbers]), strict=True)
        sides.clear()
        held = 0

    def note(capacity: int, side: IntArray, lowered: IntArray) -> None:
        nonlocal count, held
        owner[lowered], sides[count] = count, side
        count, held = count + 1, held + len(side)
        if held > 2 * n:
            settle()

    flows = node_flows(oracle, sources, direction, demands, note)
    short = np.flatnonzero(flows < demands)
    alone = short[owner[short] < 0]  # Their own arcs are their cut.
    owner[alone] = count + np.arange(len(alone))
    sides.update(zip(owner[alone].tolist(), alone[:, None], strict=True))
    settle()
    behind: dict[int, list[int]] = {}
    for v, number in zip(short.tolist(), owner[short].tolist(), strict=True):
        behind.setdefault(number, []).append(v)
    return flows, [(found[number], nodes) for number, nodes in behind.items()]
