"""Minimum source location: a greedy sweep, repaired until it proves itself.

A *witness* is the deficient set for which the sweep kept a source. Disjoint
witnesses prove that no fewer sources can do. Where they overlap, the *repair* sweeps
again from the leaves of a *basic tree*: one in which all witnesses so far are
connected. The docs page "How the paper works" has the proofs.
"""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Demands, Mask
from nx_sourceloc.cuts._oracle import Cut, Oracle
from nx_sourceloc.cuts._order import leaves_first
from nx_sourceloc.cuts._steering import Steering
from nx_sourceloc.theory._hypergraph import best_twins, cardinality_search
from nx_sourceloc.theory._sweep import sweep_freely, sweep_in_order

_ROUND_FOR_A_GUESS = 3


@dataclass(frozen=True)
class Solution:
    """New sources, with pairwise disjoint deficient sets that prove their number."""

    alone: IntArray
    """The sources that are deficient sets by themselves."""
    witnesses: dict[int, Cut]
    """The deficient set around each of the others."""

    def __len__(self) -> int:
        return len(self.alone) + len(self.witnesses)

    def sources(self) -> list[int]:
        return [*self.alone.tolist(), *self.witnesses]


def locate_sources(
    oracle: Oracle, demands: Demands, existing: Mask, tree_order: IntArray | None = None
) -> Solution:
    """Add the fewest sources to ``existing``, and leave all of them in the oracle.

    ``tree_order`` lists the nodes leaves first. If it comes from a basic tree, this
    is phase 3 of the paper and nothing needs repair. The network must have no limits.
    """
    network = oracle.network
    alone = network.deficient_nodes(demands) & ~existing
    undecided = ~(alone | existing)

    oracle.set_sources(True)
    steering = Steering(oracle)
    order = network.weakest_first if tree_order is None else tree_order
    order = order[undecided[order]]
    if tree_order is None:
        witnesses = sweep_freely(oracle, demands, order, steering)
    else:
        witnesses = sweep_in_order(oracle, demands, order)

    known_sets: list[Sequence[int]] = []
    traffic = np.zeros(network.n, np.int64)
    rounds = 0
    while overlapping := _overlapping(witnesses):
        known_sets += [witnesses[v][1] for v in overlapping]
        traffic += steering.take_traffic()
        preferred_last = steering.busiest_last(order, traffic)
        if (rounds := rounds + 1) == _ROUND_FOR_A_GUESS:
            _follow_the_arcs(oracle, demands, witnesses, known_sets, preferred_last)
            continue
        new_count = len(overlapping)
        _repair(
            oracle, steering, demands, witnesses, known_sets, new_count, preferred_last
        )
    return Solution(np.flatnonzero(alone), witnesses)


def _overlapping(witnesses: dict[int, Cut]) -> list[int]:
    """Return the sources whose witness meets another."""
    if len(witnesses) < 2:
        return []
    members, sizes = array("i"), [0]
    for _, side in witnesses.values():
        members.extend(side)
        sizes.append(len(side))
    is_shared = (np.bincount(members) > 1)[members]
    overlaps = np.logical_or.reduceat(is_shared, np.cumsum(sizes[:-1]))
    return list(compress(witnesses, overlaps))


def _follow_the_arcs(
    oracle: Oracle,
    demands: Demands,
    witnesses: dict[int, Cut],
    known_sets: list[Sequence[int]],
    preferred_last: IntArray,
) -> None:
    """Sweep all nodes of the known sets again, along a spanning tree of their arcs.

    Solid sets are connected in the network, so where that is like a tree, this one is
    basic. The repair would need dozens of rounds to learn a long chain.
    """
    network = oracle.network
    is_known = network.mask(np.concatenate(known_sets))
    inside = is_known[network.tails] & is_known[network.heads]
    roots = preferred_last[is_known[preferred_last]][::-1]
    order = leaves_first(network, network.tails[inside], network.heads[inside], roots)
    for v in [v for v in witnesses if is_known[v]]:
        del witnesses[v]
    oracle.add_sources(order)
    witnesses.update(sweep_in_order(oracle, demands, order))


def _repair(
    oracle: Oracle,
    steering: Steering,
    demands: Demands,
    witnesses: dict[int, Cut],
    known_sets: list[Sequence[int]],
    new_count: int,
    preferred_last: IntArray,
) -> None:
    """Sweep again where witnesses overlap, along a basic tree of the known sets.

    The last ``new_count`` of those sets are the overlapping witnesses.

    The nodes that carry most flow make the best sources, so they win all ties for
    a place near the root. Without that, the paper's star can take n / k rounds.
    """
    n = oracle.network.n
    rank = np.zeros(n, np.int64)
    rank[preferred_last] = np.arange(len(preferred_last))
    twin = best_twins(n, known_sets, preferred_last[::-1])
    is_best = twin == np.arange(n)
    hyperedges = [(nodes := np.asarray(x))[is_best[nodes]].tolist() for x in known_sets]
    roots = np.unique(np.concatenate(hyperedges[-new_count:]))
    roots = roots[np.argsort(-rank[roots])]
    inner, parent = cardinality_search(hyperedges, roots.data, rank.data)

    # Leaves that are no sources now would only be dropped again.
    is_inner = oracle.network.mask(inner)
    affected = [v for v in witnesses if twin[v] in parent]
    for v in affected:
        del witnesses[v]
    leaves = np.array([v for v in affected if not is_inner[v]], np.int32)
    oracle.add_sources(inner)
    leaves = leaves[np.argsort(rank[leaves])]
    witnesses.update(sweep_freely(oracle, demands, leaves, steering))
    witnesses.update(sweep_in_order(oracle, demands, np.array(inner[::-1])))
