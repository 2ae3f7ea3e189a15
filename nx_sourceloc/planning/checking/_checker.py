"""One model of all requirements, and the questions that every function asks of it.

Whom does this choice miss? And which *row* of options does a missed node need? Flows
answer with a cut, and distances with a ball.
"""

from dataclasses import replace

import numpy as np

from nx_sourceloc.cuts._network import Direction, Mask
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning.checking._cut_rows import CutRows
from nx_sourceloc.planning.checking._flows import Flows, Learn
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._shared_flows import SharedFlows
from nx_sourceloc.planning.checking._single_flows import SingleFlows


class Checker:
    """Checks any choice of options against the requirements."""

    def __init__(self, requirements: Requirements, oracle: Oracle) -> None:
        self.requirements, self.oracle = requirements, oracle
        self.network, self.demands = requirements.network, requirements.demands
        self.reaches = requirements.reaches
        self.is_shared = (
            self.demands.loads is not None or requirements.supplies is not None
        )
        self.flows: Flows = (SharedFlows if self.is_shared else SingleFlows)(
            requirements, oracle
        )
        self._cut_rows: dict[Direction, CutRows] = {}

    def only_of(self, nodes: Mask) -> "Checker":
        """Return a checker for which all other nodes have at most a load."""
        reaches = tuple(reach.only_of(nodes) for reach in self.reaches)
        demands = self.demands.only_of(nodes)
        return Checker(
            replace(self.requirements, demands=demands, reaches=reaches), self.oracle
        )

    def plain_oracle(self) -> Oracle:
        """Return an oracle with all upgrades, and without failures or node limits."""
        if self.network.limits is None and not self.requirements.upgrades:
            return self.oracle.intact
        return self.oracle.like(replace(self.network, limits=None, survive=None))

    def serves_all(self, chosen: Mask) -> bool:
        sources = chosen[: self.network.n]
        if (self.demands.alone & ~sources).any() or self.too_far(chosen).any():
            return False
        self.flows.choose(chosen)
        return self.flows.first_shortfall() is None

    def missed(
        self, chosen: Mask, asked: Mask | None = None, learn: Learn | None = None
    ) -> Mask:
        """Mark the nodes that are too far, and those of ``asked`` that lack flow."""
        missed = self.too_far(chosen)
        self.flows.choose(chosen)
        asked = ~missed if asked is None else asked & ~missed
        return missed | self.flows.short(asked, learn)

    def too_far(self, chosen: Mask) -> Mask:
        missed = np.zeros(self.network.n, bool)
        for reach in self.reaches:
            missed |= reach.missed(chosen[: self.network.n])
        return missed

    def cut_rows(self, direction: Direction) -> CutRows:
        if direction not in self._cut_rows:
            self._cut_rows[direction] = CutRows(
                self.requirements, self.flows, direction
            )
        return self._cut_rows[direction]
