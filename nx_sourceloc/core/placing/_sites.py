"""Where sources may go and at what cost, and a plan that has chosen among them.

A site is *fixed* if every plan has a source there, *free* if that is to be decided,
and *forbidden* otherwise.
"""

from typing import NamedTuple

from nx_sourceloc.core.checking._node_demands import NodeDemands
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask


class Plan(NamedTuple):
    sources: Mask
    cost: int
    lower_bound: int


class Sites:
    def __init__(
        self, demands: NodeDemands, costs: IntArray, allowed: Mask, existing: Mask
    ) -> None:
        """Existing nodes must cost 0."""
        self.demands, self.costs = demands, costs
        self.fixed: Mask = existing | (demands.alone & allowed)
        self.free: Mask = allowed & ~self.fixed
        self.forbidden: Mask = ~(allowed | existing)

    def cost(self, sources: Mask | IntArray) -> int:
        return sum(self.costs[sources].tolist())
