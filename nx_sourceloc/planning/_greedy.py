"""The cases in which one sweep in a prescribed order is optimal.

========================================================= ===================
Balanced, even demand, any costs [1]                      dearest first
Balanced, equal costs, a demand for each node [1]         lowest demand first
One limit on all nodes, no arc narrower than it, an even
demand in one direction, any costs [2]                    dearest first
========================================================= ===================

[1] Arata, Iwata, Makino and Fujishige, J. Algorithms 42 (2002), in the second case
after Tamura and others. [2] Nagamochi, Ishii and Ito, Inf. Process. Lett. 80 (2001).

A node's *rank* is its place in that order; nodes of one rank may go in any order.
Followed to the letter, the order can empty a whole region of sources and make every
search cross it. So a long stretch of it is first tried in a free order. That gives the
same result unless the *witness* of a kept node, the deficient set for which it was
kept, has a node of the stretch with a later rank. If one has, the stretch is halved.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Network
from nx_sourceloc.cuts._oracle import Cut, Oracle
from nx_sourceloc.cuts._steering import Steering
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._ending import NO_GAP, Ending, success
from nx_sourceloc.planning._options import Options, Plan
from nx_sourceloc.planning.checking._node_demands import NodeDemands
from nx_sourceloc.theory._sweep import sweep_freely

_SHORT_STRETCH = 128
"""So few nodes are swept in their order at once, without a free try (planning)."""


def greedy_ranks(
    network: Network, demands: NodeDemands, sites: Options
) -> IntArray | None:
    """Rank the undecided sites and give all others -1; None if greed is not exact."""
    keys = _sort_keys(network, demands, sites)
    if keys is None:
        return None
    ranks = np.full(network.n, -1)
    ranks[sites.undecided] = np.unique(keys[sites.undecided], return_inverse=True)[1]
    return ranks


def _sort_keys(
    network: Network, demands: NodeDemands, sites: Options
) -> IntArray | None:
    """Return a key for each site, lowest for the first to go, in the cases above."""
    if not (demands.by_direction and sites.undecided.any()):
        return np.zeros(network.n, np.int64)
    if network.failures:
        return None
    if network.limits is not None:
        limit = network.limits.max()
        narrowest = min(network.limits.min(), network.capacities.min(initial=limit))
        is_one_way = demands.is_even and len(demands.highest) == 1
        return -sites.costs if narrowest == limit and is_one_way else None
    if not network.is_balanced:
        return None
    if demands.is_even:
        return -sites.costs

    [by_node] = demands.by_direction.values()
    costs = sites.costs[sites.undecided]
    if costs.min() < costs.max():
        return None
    # Forbidden nodes are given up first, which suits only the lowest demands.
    if by_node[sites.forbidden].max(initial=0) > by_node[sites.undecided].min():
        return None
    return by_node


def greedy_plan(
    oracle: Oracle,
    demands: NodeDemands,
    sites: Options,
    ranks: IntArray,
    clock: Clock,
    gap: Fraction = NO_GAP,
) -> Plan:
    """Sweep by rank. The fixed and undecided sites together must meet the demands."""
    oracle.set_sources(~sites.forbidden)
    cost = sites.cost(oracle.sources)
    # What the sweep has kept so far is part of an optimal plan.
    bound = sites.cost(sites.fixed)
    for nodes in _sweep_by_rank(oracle, demands, ranks):
        is_kept = oracle.sources[nodes]
        cost -= sites.cost(nodes[~is_kept])
        bound += sites.cost(nodes[is_kept])
        # At the bound, the sweep goes on to drop the sources that cost nothing.
        if clock.is_late() or success(cost, bound, gap) is Ending.WITHIN_GAP:
            break
    ending = success(cost, bound, gap) or Ending.OUT_OF_TIME
    return Plan(oracle.sources.copy(), cost, bound, ending)


def _sweep_by_rank(
    oracle: Oracle, demands: NodeDemands, ranks: IntArray
) -> Iterator[IntArray]:
    """Give up sources. After each step, yield the nodes that it has decided on."""
    order = oracle.network.weakest_first
    order = order[ranks[order] >= 0]
    if not (demands.by_direction and len(order)):
        oracle.drop_sources(order)
        yield order
        return
    [(direction, by_node)] = demands.by_direction.items()
    steering = Steering(oracle)

    def try_freely(nodes: IntArray) -> bool:
        """Sweep in any order. Undo it, and return False, if the ranks may matter."""
        before = oracle.sources.copy()
        faults = []

        def is_fault(v: int, cut: Cut) -> bool:
            members = np.asarray(cut[1])
            latest = ranks[members[before[members]]].max(initial=-1)
            if cut[0] >= by_node[v] or latest > ranks[v]:
                faults.append(v)
            return bool(faults)

        highest = [(direction, int(by_node[nodes].max()))]
        sweep_freely(oracle, highest, nodes, steering, stops_at=is_fault)
        if faults:
            oracle.set_sources(before)
        return not faults

    # Each stretch holds places in `order`, by rank. The next one to sweep is last.
    pending = [np.argsort(ranks[order], kind="stable")]
    while pending:
        stretch = pending.pop()
        if len(stretch) <= _SHORT_STRETCH:
            nodes = order[stretch]
            for v, demand in zip(nodes.tolist(), by_node[nodes].tolist(), strict=True):
                oracle.release(v, [(direction, demand)] if demand else [])
            yield nodes
        elif try_freely(order[np.sort(stretch)]):
            yield order[stretch]
        else:
            pending += np.array_split(stretch, 2)[::-1]
            yield order[:0]
