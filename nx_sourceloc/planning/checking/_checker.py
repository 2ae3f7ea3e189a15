"""One model of all requirements, and the questions that every function asks of it.

Whom does this choice miss? And which *row* of options does a missed node need? Flows
answer with a cut, and distances with a ball.
"""

from dataclasses import replace

import numpy as np

from nx_sourceloc.cuts._failures import NO_FAILURES
from nx_sourceloc.cuts._network import IN, OUT, Direction, Mask
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning._clock import NO_LIMIT, Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.checking._cut_rows import CutRows
from nx_sourceloc.planning.checking._flows import Flows, Learn
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._shared_flows import SharedFlows
from nx_sourceloc.planning.checking._single_flows import SingleFlows


class Checker:
    """Checks any choice of options against the requirements."""

    def __init__(self, requirements: Requirements, oracle: Oracle) -> None:
        self.requirements = requirements
        self.oracle = oracle
        self.network = requirements.network
        self.demands = requirements.demands
        self.reaches = requirements.reaches
        kind = SingleFlows if requirements.is_one_at_a_time else SharedFlows
        self.flows: Flows = kind(requirements, oracle)

    def only_of(self, nodes: Mask) -> "Checker":
        """Return a checker for which all other nodes have at most a load."""
        requirements = replace(
            self.requirements,
            demands=self.demands.only_of(nodes),
            reaches=tuple(reach.only_of(nodes) for reach in self.reaches),
        )
        return Checker(requirements, self.oracle)

    def plain_oracle(self) -> Oracle:
        """Return an oracle with all upgrades, and without failures or node limits."""
        if self.network.limits is None and not self.requirements.upgrades:
            return self.oracle.intact
        plain = replace(self.network, limits=None, failures=NO_FAILURES)
        return self.oracle.like(plain)

    def serves_all(self, chosen: Mask) -> bool:
        sources = chosen[: self.network.n]
        if (self.demands.must_be_sources & ~sources).any():
            return False
        if self.too_far(chosen).any():
            return False
        self.flows.choose(chosen)
        return self.flows.first_shortfall() is None

    def missed(
        self,
        chosen: Mask,
        asked: Mask | None = None,
        learn: Learn | None = None,
        deadline: Clock = NO_LIMIT,
    ) -> Mask:
        """Mark the nodes that are too far, and those of ``asked`` that lack flow.

        By default, all nodes are asked. ``learn`` gets the shortfalls.
        """
        too_far = self.too_far(chosen)
        asked = ~too_far if asked is None else asked & ~too_far
        self.flows.choose(chosen)
        return too_far | self.flows.short_nodes(asked, learn, deadline)

    def too_far(self, chosen: Mask) -> Mask:
        """Mark the nodes that have no source within one of their distance bounds."""
        missed = np.zeros(self.network.n, bool)
        for reach in self.reaches:
            missed |= reach.missed(chosen[: self.network.n])
        return missed

    def cut_rows(self, options: Options) -> dict[Direction, CutRows]:
        """Return what turns shortfalls into rows, for each direction."""
        return {
            direction: CutRows(self.requirements, self.flows, options, direction)
            for direction in (IN, OUT)
        }
