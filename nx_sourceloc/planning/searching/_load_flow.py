"""The loads of the intact network as flow variables, for when cuts stall.

Where loads cross a whole network, each cut rules out only a few choices. One flow
stands for them all. It only guides HiGHS and raises its bound: the check remains the
proof.
"""

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.covering._highs import RealRows

_TOTAL_LOAD, _SMALLEST, _SLACK = 1e4, 1e-3, 1e-6
"""HiGHS's tolerances must not cut a plan off. So loads are scaled to this total and
rounded down, and all that helps to meet them is rounded up."""


def load_flow(
    requirements: Requirements, options: Options, gains: IntArray
) -> RealRows:
    """Return rows whose first columns are the paid options, followed by the flows.

    Opposite arcs share one variable, which is negative for flow towards the lower node.
    """
    network = requirements.network
    upgrades = requirements.upgrades
    n = requirements.network.n
    loads, size = requirements.demands.loads_of(IN), network.size
    total = int(loads.sum())

    def scaled(values: IntArray) -> IntArray:
        shares = (np.minimum(values, total) / total).astype(float)
        return np.where(values > 0, np.maximum(_TOTAL_LOAD * shares, _SMALLEST), 0)

    heads, tails, widest = network.arcs_with_valves(IN)
    today, owners = widest.copy(), np.full(len(widest), -1)
    if upgrades:
        owners[: len(upgrades.owners)] = upgrades.owners
        is_paid = (owners >= 0) & options.paid[owners]
        today[is_paid] = upgrades.today[is_paid[: len(upgrades.owners)]]
    keys = np.minimum(tails, heads).astype(np.int64) * size + np.maximum(tails, heads)
    keys, pairs = np.unique(keys, return_inverse=True)
    ways = 2 * pairs + (tails > heads)  # A pair, and which way along it.
    most, least = (
        np.bincount(ways, scaled(x), 2 * len(keys)).astype(float)
        for x in (widest, today)
    )

    column_of = options.paid.cumsum() - 1
    flows = options.paid.sum() + np.arange(len(keys))
    gains = scaled(gains)
    sites = np.flatnonzero(options.paid[:n])
    needs = np.zeros(size)
    needs[:n] = (loads / total).astype(float) * _TOTAL_LOAD * (1 - _SLACK)
    needs[needs < _SMALLEST] = 0
    needs[:n] -= gains * options.given[:n]

    is_site = np.zeros(size, bool)
    is_site[:n] = ~options.forbidden[:n]  # Elsewhere, equations help HiGHS's presolve.

    arcs = np.flatnonzero(today < widest)
    limited, places = np.unique(ways[arcs], return_inverse=True)
    # A group may widen parallel arcs, and HiGHS takes each entry only once.
    cells, cell = np.unique(np.c_[places, owners[arcs]], axis=0, return_inverse=True)
    widening = np.bincount(cell.ravel(), scaled(widest[arcs] - today[arcs]), len(cells))
    parts = [
        (keys % size, flows, np.ones(len(keys))),
        (keys // size, flows, -np.ones(len(keys))),
        (sites, column_of[sites], gains[sites]),
        (size + np.arange(len(limited)), flows[limited // 2], 2.0 * (limited % 2) - 1),
        (size + cells[:, 0], column_of[cells[:, 1]], widening),
    ]
    rows, columns, weights = (np.concatenate(x) for x in zip(*parts, strict=True))
    return RealRows(
        -most[1::2],
        most[::2],
        rows,
        columns,
        weights,
        np.append(needs, -least[limited]),
        np.append(np.where(is_site, np.inf, needs), np.full(len(limited), np.inf)),
        int(options.paid.sum()),
    )
