"""A flow into one node, as simple paths.

*Flow decomposition* walks back from the node along the fullest arcs until it meets a
source, and takes that path out of the flow. A cycle met on the way is taken out too.
"""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.cuts._oracle import ArcFlows, Oracle

Path = tuple[list[int], int]
"""Nodes from a source on, and the amount that runs along them."""


class Routes(NamedTuple):
    value: int
    paths: list[Path]
    """Widest first."""
    side: IntArray
    """The smallest minimum cut around the node; empty if the cutoff was reached."""


def routes_into(oracle: Oracle, sources: Mask, v: int, cutoff: int) -> Routes:
    """Return a largest flow into ``v``, up to ``cutoff``.

    If the flow is unlimited, it runs along one unlimited path.
    """
    network = oracle.network
    nowhere = np.empty(0, np.int32)
    if sources[v]:
        return Routes(cutoff, [([v], cutoff)], nowhere)
    oracle.set_sources(sources)
    cut, amounts = oracle.max_flow(v, min(cutoff, network.infinity), IN)
    if cut is None and cutoff >= network.infinity:
        return Routes(cutoff, [(_unlimited_path(oracle, v), cutoff)], nowhere)
    value, side = cut or (cutoff, ())
    paths = _decomposed(oracle, amounts, v, value)
    paths.sort(key=lambda path: -path[1])
    return Routes(value, paths, np.array([u for u in side if u < network.n], np.int32))


def _unlimited_path(oracle: Oracle, v: int) -> list[int]:
    network = oracle.network
    usable = (network.capacities >= network.infinity) & ~network.mask(network.limited)[
        network.tails
    ]
    tails, heads = network.tails[usable], network.heads[usable]
    ones = np.ones(len(tails), np.int64)
    wide = oracle.for_network(
        replace(network, tails=tails, heads=heads, capacities=ones, limits=None)
    )
    wide.set_sources(oracle.sources)
    [(path, _)] = _decomposed(wide, wide.max_flow(v, 1, IN).amounts, v, 1)
    return path


def _decomposed(oracle: Oracle, amounts: ArcFlows, v: int, value: int) -> list[Path]:
    inflow: dict[int, dict[int, int]] = defaultdict(dict)
    for (tail, head), amount in amounts.items():
        inflow[head][tail] = amount

    def take_out(walk: list[int], most: int | None = None) -> int:
        amount = min(inflow[head][tail] for head, tail in pairwise(walk))
        amount = amount if most is None else min(amount, most)
        for head, tail in pairwise(walk):
            inflow[head][tail] -= amount
            if not inflow[head][tail]:
                del inflow[head][tail]
        return amount

    paths: list[Path] = []
    while value:
        walk, places = [v], {v: 0}
        while not oracle.is_source[walk[-1]]:
            feeders = inflow[walk[-1]]
            u = max(feeders, key=feeders.__getitem__)
            if u in places:
                take_out([*walk[places[u] :], u])
                while walk[-1] != u:
                    del places[walk.pop()]
            else:
                places[u] = len(walk)
                walk.append(u)
        amount = take_out(walk, value)
        value -= amount
        paths.append(([u for u in reversed(walk) if u < oracle.network.n], amount))
    return paths
