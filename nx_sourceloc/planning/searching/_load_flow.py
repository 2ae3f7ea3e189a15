"""The loads of the intact network as flow variables, for when cuts stall.

Where loads cross a whole network, each cut rules out only a few choices. One flow
stands for them all. Each pair of neighbors has one variable, which is negative for flow
towards the lower node. The rows say

    flow into a node - flow out of it + output * site chosen >= its load,
    flow one way along a pair <= capacity today + sum(gain * upgrade chosen).

Where load may be lost, each node has one more variable on the left, for what it loses.

HiGHS's tolerances must not cut a plan off. So loads are rounded down, and all that
helps to meet them is rounded up.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import Floats, IntArray
from nx_sourceloc.cuts._network import IN
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.covering._highs import RealRows

# The validity of a bound from these rows rests on all three.
_TOTAL_LOAD = 1e4
"""All amounts are scaled so that the loads add up to this."""
_SMALLEST = 1e-3
"""A load below this counts as 0, and a capacity or gain below it counts as this."""
_SLACK = 1e-6
"""Each load is lowered by this share, which is far more than the error of a double."""


class _Rows(NamedTuple):
    """Entries as triples of rows, columns and weights, and the range of each row."""

    entries: list[tuple[IntArray, IntArray, Floats]]
    least: Floats
    most: Floats


def load_flow(
    requirements: Requirements, options: Options, outputs: IntArray
) -> RealRows:
    """Return rows whose first columns are the paid options, followed by the flows.

    ``outputs`` has the most that a source at each site can deliver.
    """
    flow = _Flow(requirements, options)
    balances = flow.balance_rows(outputs)
    widenings = flow.upgrade_rows(first_row=len(balances.least))
    entries = balances.entries + widenings.entries
    rows, columns, weights = map(np.concatenate, zip(*entries, strict=True))
    forward, backward = flow.widest.reshape(-1, 2).T
    return RealRows(
        integer_count=int(options.paid.sum()),
        lower=-backward,
        upper=forward.copy(),
        rows=rows,
        columns=columns,
        weights=weights,
        least=np.append(balances.least, widenings.least),
        most=np.append(balances.most, widenings.most),
    )


def lost_load_flow(
    requirements: Requirements, options: Options, outputs: IntArray, values: IntArray
) -> RealRows:
    """Like ``load_flow``, with all undecided options, and last what each node loses.

    The ``costs`` of the real variables add up to the share of all value that is lost.
    """
    all_paid = replace(options, costs=np.ones(len(options), np.int64))
    flow = load_flow(requirements, all_paid, outputs)
    exact_loads = requirements.demands.loads_of(IN).astype(object)
    loads = _rounded_down(exact_loads)
    nodes = np.flatnonzero(loads)
    all_value = (exact_loads * values).sum()
    relative_values = values[nodes].astype(object) * exact_loads.sum() / all_value
    costs = relative_values.astype(float) / _TOTAL_LOAD
    columns = flow.integer_count + len(flow.lower) + np.arange(len(nodes))
    return replace(
        flow,
        lower=np.append(flow.lower, np.zeros(len(nodes))),
        upper=np.append(flow.upper, loads[nodes]),
        rows=np.append(flow.rows, nodes),
        columns=np.append(flow.columns, columns),
        weights=np.append(flow.weights, np.ones(len(nodes))),
        costs=np.append(np.zeros(len(flow.lower)), costs),
    )


def _rounded_down(loads: IntArray) -> Floats:
    scaled = (loads / int(loads.sum())).astype(float) * _TOTAL_LOAD * (1 - _SLACK)
    return np.where(scaled < _SMALLEST, 0, scaled)


class _Flow:
    """Pair p has two *lanes*: 2p towards its higher node, and 2p + 1 back.

    Attributes
    ----------
    widest
        The capacity of each lane with all upgrades that may be bought.
    """

    def __init__(self, requirements: Requirements, options: Options) -> None:
        self._network = requirements.network
        self._upgrades = requirements.upgrades
        self._options = options
        self._loads = requirements.demands.loads_of(IN)
        self._total = int(self._loads.sum())

        widest = None
        if self._upgrades:
            widest = self._upgrades.capacities_with(~options.forbidden)
        heads, tails, capacities = self._network.arcs_with_valves(IN, widest)
        size = self._network.size
        codes = np.minimum(tails, heads).astype(np.int64) * size + np.maximum(
            tails, heads
        )
        codes, pairs = np.unique(codes, return_inverse=True)
        self._lower_ends, self._higher_ends = np.divmod(codes, size)
        self._lane_of_arc = 2 * pairs + np.where(tails < heads, 0, 1)
        self._option_columns = options.paid.cumsum() - 1
        self._flow_columns = options.paid.sum() + np.arange(len(codes))
        self.widest = self._by_lane(capacities)

    def _rounded_up(self, amounts: IntArray) -> Floats:
        """Scale capacities or gains. More than the total load is of no use."""
        shares = (np.minimum(amounts, self._total) / self._total).astype(float)
        return np.where(amounts > 0, np.maximum(_TOTAL_LOAD * shares, _SMALLEST), 0)

    def _by_lane(self, capacities: IntArray) -> Floats:
        count = 2 * len(self._flow_columns)
        sums = np.bincount(self._lane_of_arc, self._rounded_up(capacities), count)
        return sums.astype(float)

    def balance_rows(self, outputs: IntArray) -> _Rows:
        """Return a row for each node and valve."""
        n = self._network.n
        options = self._options
        supplies = self._rounded_up(outputs)
        balances = np.zeros(self._network.size)
        balances[:n] = _rounded_down(self._loads)
        balances[:n] -= np.where(options.assumed[:n], supplies, 0)
        # A site need not give all that it can. Any other node must balance exactly.
        most = balances.copy()
        most[np.flatnonzero(~options.forbidden[:n])] = np.inf

        sites = np.flatnonzero(options.paid[:n])
        ones = np.ones(len(self._flow_columns))
        entries = [
            (self._higher_ends, self._flow_columns, ones),
            (self._lower_ends, self._flow_columns, -ones),
            (sites, self._option_columns[sites], supplies[sites]),
        ]
        return _Rows(entries, balances, most)

    def upgrade_rows(self, first_row: int) -> _Rows:
        """Return a row for each lane whose capacity depends on what is paid for."""
        upgrades = self._upgrades
        if not upgrades:
            return _Rows([], np.empty(0), np.empty(0))
        unpaid = upgrades.capacities_with(self._options.assumed)
        gains = upgrades.capacities - unpaid[upgrades.arcs]
        counts = self._options.paid[upgrades.options] & (gains > 0)
        lanes, places = np.unique(
            self._lane_of_arc[upgrades.arcs[counts]], return_inverse=True
        )
        # A group may widen parallel arcs, and HiGHS takes each entry only once.
        cells = np.c_[places, self._option_columns[upgrades.options[counts]]]
        cells, cell = np.unique(cells, axis=0, return_inverse=True)
        weights = np.bincount(cell.ravel(), self._rounded_up(gains[counts]), len(cells))

        rows = first_row + np.arange(len(lanes))
        is_back = lanes % 2 == 1
        entries = [
            (rows, self._flow_columns[lanes // 2], np.where(is_back, 1.0, -1.0)),
            (first_row + cells[:, 0], cells[:, 1], weights.astype(float)),
        ]
        capacities = self._network.arcs_with_valves(IN, unpaid).capacities
        least = -self._by_lane(capacities)[lanes]
        return _Rows(entries, least, np.full(len(lanes), np.inf))
