"""The load that a choice loses in each state, and the rows that say why.

A *state* is the intact network, which has the number 0, or a failure. No state loses
less than the intact one. A row is a Benders optimality cut: under any choice, the state
loses at least what the row lacks, and under the current choice exactly that.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning._clock import NO_LIMIT, Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.checking._cut_rows import CutRows
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._shared_flows import SharedFlows


class Losses:
    """Call ``by_state`` first. It makes its choice the current one.

    Attributes
    ----------
    most
        What a state loses if nothing is delivered.
    """

    def __init__(
        self,
        requirements: Requirements,
        make_oracle: OracleMaker,
        options: Options,
        failures: Sequence[Failure | None],
    ) -> None:
        """``failures`` go by state, with None where nothing of the network is lost."""
        self._requirements = requirements
        self._n = requirements.network.n
        self._failures = failures
        self._flows = SharedFlows(requirements, make_oracle)
        self._delivery = self._flows.deliveries[IN]
        self._cut_rows = CutRows(requirements, self._flows, options, IN)
        self.most = int(self._delivery.loads.sum())

    @cached_property
    def step(self) -> int:
        """Whatever a state loses is a multiple of this."""
        requirements = self._requirements
        network = requirements.network
        upgrades = requirements.upgrades
        loads = requirements.demands.loads_of(IN)
        others = [network.capacities, network.limits, requirements.supplies]
        others += [upgrades.today, upgrades.capacities] if upgrades else []
        # A cut that lacks load has nothing as wide as all loads together.
        narrow = [x[x < loads.sum()] for x in others if x is not None]
        return math.gcd(*np.concatenate([loads, *narrow]).tolist())

    def by_state(
        self,
        chosen: Mask,
        at_least: IntArray,
        at_most: IntArray,
        deadline: Clock = NO_LIMIT,
    ) -> IntArray:
        """Return what each state loses. It is tried only if its two limits differ."""
        delivery = self._delivery
        self._flows.choose(chosen)
        delivery.settle()
        lost = np.maximum(at_least, delivery.residual.missing)
        for state in np.flatnonzero(lost < at_most).tolist():
            failure = self._failures[state]
            if failure is not None:
                deadline.stop_if_late()
                with delivery.after(failure, delivery.demands, highest=0):
                    lost[state] = max(lost[state], delivery.residual.missing)
        return lost

    def row(self, state: int) -> Row:
        """Return the row of the intact network, or of a failure that loses more."""
        delivery = self._delivery
        failure = self._failures[state]
        if failure is None:
            return self._row_of_the_pieces(None)
        with delivery.after(failure, delivery.demands, highest=0):
            return self._row_of_the_pieces(failure)

    def _row_of_the_pieces(self, failure: Failure | None) -> Row:
        pieces = [piece[piece < self._n] for piece in self._delivery.pieces()]
        return self._cut_rows.loss_row(pieces, failure)
