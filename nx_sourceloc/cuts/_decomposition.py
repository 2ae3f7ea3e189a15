"""Splitting a flow into one node into simple paths.

The cycles are taken out first. Each path then leads back from the node along the
fullest arcs until it meets a source. Where it joins the last path, it follows that for
as long as there is flow left, so that a long shared stretch is copied and not walked.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from nx_sourceloc.cuts._integers import IntArray, summable
from nx_sourceloc.cuts._oracle import ArcFlows


def paths_of(
    amounts: ArcFlows, is_source: memoryview, sink: int, value: int
) -> Iterator[tuple[IntArray, int]]:
    """Yield the nodes of each path from its source on, and its amount."""
    amounts = _without_cycles(amounts, is_source, sink)
    arcs = sorted(amounts, key=amounts.__getitem__)
    tails, heads = np.array(arcs, np.int32).reshape(-1, 2).T
    left = summable(np.array([amounts[arc] for arc in arcs], object))
    feeders: dict[int, list[int]] = defaultdict(list)
    for number, (_, head) in enumerate(arcs):
        feeders[head].append(number)

    # The arcs of the last path from the sink on, and the place there of each node's.
    last = np.arange(0)
    places = np.zeros(len(is_source), np.intp)
    while value:
        stops = [*np.flatnonzero(left[last] == 0).tolist(), len(last)]
        stretches: list[IntArray | list[int]] = []
        v = sink
        while not is_source[v]:
            place = places.item(v)
            arc = last.item(place) if place < len(last) else None
            if arc is not None and heads.item(arc) == v and left.item(arc):
                stretches.append(last[place : stops[bisect_left(stops, place)]])
            else:
                while not left.item(feeders[v][-1]):
                    feeders[v].pop()
                stretches.append(feeders[v][-1:])
            v = tails.item(stretches[-1][-1])
        last = np.concatenate(stretches)
        places[heads[last]] = np.arange(len(last))
        amount = min(int(left[last].min()), value)
        left[last] -= amount
        value -= amount
        yield np.append(tails[last[::-1]], np.int32(sink)), amount


def _without_cycles(amounts: ArcFlows, is_source: memoryview, sink: int) -> ArcFlows:
    """Search depth first against the flow, and cancel each cycle that closes."""
    amounts = amounts.copy()
    untried: dict[int, list[int]] = defaultdict(list)
    for tail, head in amounts:
        untried[head].append(tail)
    walk = [sink]
    places = {sink: 0}
    while walk:
        v = walk[-1]
        if is_source[v] or not untried[v]:
            del places[walk.pop()]
            continue
        u = untried[v][-1]
        if not amounts[u, v] or is_source[u] or not (untried[u] or u in places):
            untried[v].pop()
        elif u in places:
            cycle = [(tail, head) for head, tail in pairwise([*walk[places[u] :], u])]
            least = min(amounts[arc] for arc in cycle)
            for arc in cycle:
                amounts[arc] -= least
            while walk[-1] != u:
                del places[walk.pop()]
        else:
            places[u] = len(walk)
            walk.append(u)
    return {arc: amount for arc, amount in amounts.items() if amount}
