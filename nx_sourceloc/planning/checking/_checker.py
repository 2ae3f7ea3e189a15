"""One model of all requirements, and the questions that every function asks of it.

Whom does this choice miss? And which *row* of options does a missed node need? Flows
answer with a cut, and distances with a ball.
"""

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Direction, Mask
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning._clock import NO_LIMIT, Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.checking._cut_rows import CutRows
from nx_sourceloc.planning.checking._explained_flows import ExplainedFlows
from nx_sourceloc.planning.checking._flows import Flows, Learn
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._shared_flows import SharedFlows
from nx_sourceloc.planning.checking._single_flows import SingleFlows


class Checker:
    """Checks any choice of options. A repair may also change ``flows`` step by step."""

    def __init__(self, requirements: Requirements, oracle: Oracle) -> None:
        self.requirements = requirements
        self.oracle = oracle
        self.flows: Flows
        if requirements.takes_one_query:
            self.flows = SingleFlows(requirements, oracle)
        else:
            self.flows = SharedFlows(requirements, oracle.for_network)

    def only_of(self, nodes: Mask) -> "Checker":
        """Return a checker for which all other nodes have at most a load."""
        return Checker(self.requirements.only_of(nodes), self.oracle)

    @property
    def short_area(self) -> int:
        """How many nodes have lacked load in the intact network, over all checks."""
        return self.flows.short_area

    def cut_rows(
        self, options: Options, outputs: IntArray | None = None
    ) -> dict[Direction, CutRows]:
        """Return what makes rows of the shortfalls of the current choice.

        ``outputs`` are the most that each site can send, if that is known.
        """
        return {
            IN: CutRows(self.requirements, self.flows, options, IN, outputs),
            OUT: CutRows(self.requirements, self.flows, options, OUT),
        }

    def serves_all(self, chosen: Mask) -> bool:
        sources = chosen[: self.requirements.network.n]
        if (self.requirements.demands.must_be_sources & ~sources).any():
            return False
        if self._too_far(chosen).any():
            return False
        return self.has_all_flows(chosen)

    def has_all_flows(self, chosen: Mask) -> bool:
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
        too_far = self._too_far(chosen)
        asked = ~too_far if asked is None else asked & ~too_far
        self.flows.choose(chosen)
        return too_far | self.flows.short_nodes(asked, learn, deadline)

    def _too_far(self, chosen: Mask) -> Mask:
        """Mark the nodes that have no source within one of their distance bounds."""
        missed = np.zeros(self.requirements.network.n, bool)
        for reach in self.requirements.reaches:
            missed |= reach.missed(chosen[: len(missed)])
        return missed

    def explained_flows(self, chosen: Mask, direction: Direction) -> ExplainedFlows:
        """Return what each node gets and why. All upgrades must be chosen."""
        self.flows.choose(chosen)
        return self.flows.explained_flows(direction)
