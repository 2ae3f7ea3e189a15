"""What a plan may buy, and at what cost.

An *option* is a source at a node, or an upgrade of some arcs. The first n options are
the *sites*, numbered like their nodes, and the upgrades follow. A *choice* is a mask of
options, and a *plan* is a choice that meets the requirements. No option ever does harm.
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
    """Each option is undecided, fixed or forbidden."""

    costs: IntArray
    """Existing sources cost 0."""
    undecided: Mask
    """The options that a plan may have or not."""
    fixed: Mask
    """The options that every plan has."""

    def __len__(self) -> int:
        return len(self.costs)

    def fixing(self, sites: Mask) -> "Options":
        """Fix those of the sites that are undecided."""
        now_fixed = self.undecided & self.mask(np.flatnonzero(sites))
        return replace(
            self, undecided=self.undecided & ~now_fixed, fixed=self.fixed | now_fixed
        )

    def forbidding(self, option: int) -> "Options":
        return replace(self, undecided=self.undecided & ~self.mask(np.array([option])))

    @cached_property
    def forbidden(self) -> Mask:
        return ~(self.undecided | self.fixed)

    @cached_property
    def paid(self) -> Mask:
        """The undecided options that cost something. A search chooses among these."""
        return self.undecided & (self.costs > 0)

    @cached_property
    def assumed(self) -> Mask:
        """The options that a search counts on, since they are fixed or cost nothing."""
        return self.fixed | (self.undecided & ~self.paid)

    def cost(self, options: Mask | IntArray) -> int:
        return int(self.costs[options].sum())

    def mask(self, options: IntArray) -> Mask:
        marked = np.zeros(len(self), bool)
        marked[options] = True
        return marked
