"""A largest flow into one node, as simple paths."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._decomposition import paths_of
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.cuts._oracle import ArcFlows, Oracle

Path = tuple[IntArray, int]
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
        return Routes(cutoff, [(np.array([v]), cutoff)], nowhere)
    oracle.set_sources(sources)
    cut, amounts = oracle.max_flow(v, min(cutoff, network.infinity), IN)
    if cut is None and cutoff >= network.infinity:
        return Routes(cutoff, [(_unlimited_path(oracle, v), cutoff)], nowhere)
    value, side = cut or (cutoff, ())
    paths = _decomposed(oracle, amounts, v, value)
    paths.sort(key=lambda path: -path[1])
    return Routes(value, paths, np.array([u for u in side if u < network.n], np.int32))


def _unlimited_path(oracle: Oracle, v: int) -> IntArray:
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
    """Return the paths without their valves."""
    paths = paths_of(amounts, oracle.is_source, v, value)
    return [(nodes[nodes < oracle.network.n], amount) for nodes, amount in paths]
