"""The value that a choice loses in each scenario, and the rows that say why.

A *scenario* is the intact network, which has the number 0, or a failure. None loses
less than the intact one. A row is a Benders optimality cut: under any choice, the
scenario loses at least what the row lacks, and under the current choice exactly that.

The loads that a flow can meet form a polymatroid, so it serves the most value if the
cheapest load goes first. With the values w[1] < w[2] < ... and w[0] = 0,

    lost value = sum((w[j] - w[j - 1]) * lost load of the nodes worth at least w[j]),

as if only those drew. Each term is a *tier*. One delivery goes through them all: the
cheapest of the nodes that are short give up their loads, and it settles again. The
short nodes only get fewer, so the values of all others take no time.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray, scaled
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning._clock import NO_LIMIT, Clock, OutOfTime
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.checking._cut_rows import CutRows, Piece
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._shared_flows import SharedFlows


class Losses:
    """Call ``by_scenario`` first. It makes its choice the current one.

    Attributes
    ----------
    most
        What a scenario loses if nothing is delivered.
    flows
        Those of the current choice.
    """

    def __init__(
        self,
        requirements: Requirements,
        make_oracle: OracleMaker,
        failures: Sequence[Failure | None],
        values: IntArray,
    ) -> None:
        """``failures`` go by scenario, with None where nothing of the network is lost.

        ``values`` go by node, and say what one unit of its load is worth.
        """
        self._requirements = requirements
        self._n = requirements.network.n
        self._failures = failures
        self.flows = SharedFlows(requirements, make_oracle)
        self._delivery = self.flows.deliveries[IN]
        self._loads = requirements.demands.loads_of(IN)
        self._cut_rows: CutRows | None = None
        self.most = int((self._loads.astype(object) * values).sum())
        # Ranks stand in for the values, which may be long. A node without load has 0.
        distinct, places = np.unique(values[self._loads > 0], return_inverse=True)
        self._value_of_rank: list[int] = [0, *distinct.tolist()]
        self._ranks = np.zeros(len(self._delivery.loads), np.intp)
        self._ranks[np.flatnonzero(self._loads)] = 1 + places
        self._has_tiers = len(distinct) > 1

    @cached_property
    def step(self) -> int:
        """Whatever a scenario loses is a multiple of this."""
        requirements = self._requirements
        network = requirements.network
        upgrades = requirements.upgrades
        others = [network.capacities, network.limits, requirements.supplies]
        others += [upgrades.today, upgrades.capacities] if upgrades else []
        # A cut that lacks load has nothing as wide as all loads together.
        narrow = [x[x < self._loads.sum()] for x in others if x is not None]
        amounts = np.concatenate([self._loads, *narrow]).tolist()
        return math.gcd(*amounts) * math.gcd(*self._value_of_rank)

    def by_scenario(
        self,
        chosen: Mask,
        at_least: IntArray,
        at_most: IntArray,
        deadline: Clock = NO_LIMIT,
    ) -> IntArray:
        """Return what each scenario loses. One whose two limits agree is not tried."""
        delivery = self._delivery
        self.flows.choose(chosen)
        delivery.settle()
        self.serve_the_most_value(deadline)
        lost = np.maximum(at_least, self.lost(None, deadline))
        for scenario in np.flatnonzero(lost < at_most).tolist():
            failure = self._failures[scenario]
            if failure is not None:
                deadline.stop_if_late()
                lost[scenario] = max(lost[scenario], self.lost(failure, deadline))
        return lost

    def row(self, scenario: int, options: Options, clock: Clock) -> Row:
        """Return the row of the intact network, or of a failure that loses more.

        All calls must have the same ``options``. Once ``clock`` is late, the dearer
        tiers are left out. The row is then still valid, but says too little.
        """
        if self._cut_rows is None:
            self._cut_rows = CutRows(self._requirements, self.flows, options, IN)
        failure = self._failures[scenario]
        rows: list[Row] = []
        with suppress(OutOfTime):
            for rank, weight in self._tiers(failure, clock):
                members, gains, gap = self._row_of_a_tier(rank, failure)
                rows.append(Row(members, scaled(gains, weight), gap * weight))
                # Summing at once keeps one row in memory, however many tiers follow.
                rows = [Row.sum_of(rows)]
        return rows[0]

    def _row_of_a_tier(self, rank: int, failure: Failure | None) -> Row:
        assert self._cut_rows
        sides = (piece[piece < self._n] for piece in self._delivery.pieces())
        pieces = [Piece(x, self._loads[x] * (self._ranks[x] >= rank)) for x in sides]
        return self._cut_rows.loss_row(pieces, failure)

    def lost(self, failure: Failure | None, deadline: Clock) -> int:
        """Return what a scenario loses, or less if the intact network loses as much."""
        if failure and self._delivery.is_harmless(failure, highest=0):
            return 0
        residual = self._delivery.residual
        tiers = self._tiers(failure, deadline)
        return sum(weight * residual.missing for _, weight in tiers)

    def _tiers(
        self, failure: Failure | None, deadline: Clock
    ) -> Iterator[tuple[int, int]]:
        """Take the delivery through the tiers, and yield each rank and its weight."""
        delivery = self._delivery
        # A trial may hide a shortage of the intact network. With one tier, the caller's
        # maximum with the intact loss restores it. A sum over tiers needs it shown.
        shows_all = self._has_tiers and delivery.residual.missing > 0
        with delivery.trying(failure, shows_all):
            done = 0
            while delivery.residual.missing:
                rank, is_last = 1, True
                if self._has_tiers:
                    ranks = self._ranks[delivery.short]
                    rank = int(ranks[ranks > done].min())
                    is_last = rank == ranks.max()
                if weight := self._value_of_rank[rank] - self._value_of_rank[done]:
                    yield rank, weight
                if is_last:
                    return
                if self._value_of_rank[
                    rank
                ]:  # The first tier that counts is never cut.
                    deadline.stop_if_late()
                cheapest = np.unique(delivery.short[ranks == rank])
                delivery.switch_loads(cheapest, is_on=False)
                delivery.settle()
                done = rank

    def serve_the_most_value(self, deadline: Clock) -> None:
        """Let the short nodes draw again, the dearest first.

        Only then is a failure harmless if the flow can get round it.
        """
        delivery = self._delivery
        if not self._has_tiers:
            return
        short = np.unique(delivery.short)
        ranks = self._ranks[short]
        delivery.switch_loads(short, is_on=False)
        for rank in np.unique(ranks)[::-1]:
            deadline.stop_if_late()
            delivery.switch_loads(short[ranks == rank], is_on=True)
            delivery.settle()
