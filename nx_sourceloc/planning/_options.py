"""What a plan may buy, and at what cost.

An *option* is a source at a node, or an upgrade of some arcs. The first n options are
the *sites*, numbered like their nodes, and the upgrades follow. A *choice* is a mask of
options, and a *plan* is a choice that meets the requirements. No option ever does harm,
but *rivals* rule each other out: a plan has at most one option of their *lot*.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._ending import Ending
from nx_sourceloc.planning._rows import Row


class Plan(NamedTuple):
    chosen: Mask
    cost: int
    lower_bound: int
    ending: Ending


@dataclass(frozen=True)
class Options:
    """Each option is undecided, fixed or forbidden."""

    costs: IntArray
    """Existing sources cost 0."""
    undecided: Mask
    """The options that a plan may have or not."""
    fixed: Mask
    """The options that every plan has."""
    lots: IntArray | None = None
    """The lot of each option that has rivals, and -1 for the others."""

    def __len__(self) -> int:
        return len(self.costs)

    def fixing(self, sites: Mask) -> "Options":
        """Fix those of the sites that are undecided."""
        now_fixed = self.undecided & self.mask(np.flatnonzero(sites))
        return replace(
            self, undecided=self.undecided & ~now_fixed, fixed=self.fixed | now_fixed
        )

    @cached_property
    def forbidden(self) -> Mask:
        return ~(self.undecided | self.fixed)

    @cached_property
    def paid(self) -> Mask:
        """The undecided options that cost money or a rival. A search picks of these."""
        has_rivals = self.lots is not None and self.lots >= 0
        return self.undecided & ((self.costs > 0) | has_rivals)

    @cached_property
    def assumed(self) -> Mask:
        """The options that a search counts on, since they are fixed or cost nothing."""
        return self.fixed | (self.undecided & ~self.paid)

    def without_rivals(self, options: IntArray) -> IntArray:
        """Keep the first of each lot, and all options that have no rivals."""
        if self.lots is None:
            return options
        is_kept = self.lots[options] < 0
        is_kept[np.unique(self.lots[options], return_index=True)[1]] = True
        return options[is_kept]

    def has_rivals(self, chosen: Mask) -> bool:
        """Whether a choice has two options of one lot."""
        options = np.flatnonzero(chosen)
        return len(self.without_rivals(options)) < len(options)

    def rival_rows(self, columns: IntArray) -> list[Row]:
        """Return the rows "at most one of a lot", on places in ``columns``."""
        if self.lots is None:
            return []
        lots = self.lots[columns]
        places = np.flatnonzero(lots >= 0)
        places = places[np.argsort(lots[places], kind="stable")]
        by_lot = np.split(places, np.flatnonzero(np.diff(lots[places])) + 1)
        return [Row(x, np.full(len(x), -1), -1) for x in by_lot if len(x) > 1]

    def cost(self, options: Mask | IntArray) -> int:
        return int(self.costs[options].sum())

    def mask(self, options: IntArray) -> Mask:
        marked = np.zeros(len(self), bool)
        marked[options] = True
        return marked
