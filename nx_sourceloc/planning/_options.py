"""What a plan may buy, and at what cost.

An *option* is a source at a node, or an upgrade of some arcs. The first n options are
the *sites*, numbered like their nodes, and the upgrades follow. A *choice* is a mask of
options.

An option is *fixed* if every plan has it, *free* if that is to be decided, and
*forbidden* otherwise. A free option is *paid* unless it costs nothing. A search may
count on those that cost nothing as on the fixed ones: both are *given*.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask


class Plan(NamedTuple):
    chosen: Mask
    cost: int
    lower_bound: int


@dataclass(frozen=True)
class Options:
    costs: IntArray
    """Existing sources cost 0."""
    free: Mask
    fixed: Mask

    def __len__(self) -> int:
        return len(self.costs)

    def fixing(self, sites: Mask) -> "Options":
        """Fix those of the sites that are free."""
        is_fixed = self.mask(np.flatnonzero(sites))
        return replace(
            self, free=self.free & ~is_fixed, fixed=self.fixed | (self.free & is_fixed)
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

    def cost(self, options: Mask | IntArray) -> int:
        return int(self.costs[options].sum())

    def mask(self, options: IntArray) -> Mask:
        marked = np.zeros(len(self), bool)
        marked[options] = True
        return marked
