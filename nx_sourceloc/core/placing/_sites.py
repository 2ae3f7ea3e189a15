"""Where sources may go and at what cost, and a plan that has chosen among them.

A site is *fixed* if every plan has a source there, *free* if that is to be decided,
and *forbidden* otherwise. A free site is *paid* unless it costs nothing. A search may
count on those that cost nothing as on the fixed ones: both are *given*.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask


class Plan(NamedTuple):
    sources: Mask
    cost: int
    lower_bound: int


@dataclass(frozen=True)
class Sites:
    costs: IntArray
    """Existing sources cost 0."""
    free: Mask
    fixed: Mask
    too_dear: bool = False
    """Whether some candidates are forbidden by an infinite cost."""

    def fixing(self, nodes: Mask) -> "Sites":
        return replace(
            self, free=self.free & ~nodes, fixed=self.fixed | (self.free & nodes)
        )

    @cached_property
    def forbidden(self) -> Mask:
        return ~(self.free | self.fixed)

    @cached_property
    def paid(self) -> Mask:
        return self.free & (self.costs > 0)

    @cached_property
    def given(self) -> Mask:
        return self.fixed | (self.free & ~self.paid)

    def cost(self, sources: Mask | IntArray) -> int:
        return int(self.costs[sources].sum())
