"""What the upgrades do to the arcs."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from nx_sourceloc.cuts._incidence import Grouping
from nx_sourceloc.cuts._integers import IntArray, summable
from nx_sourceloc.cuts._network import Mask


@dataclass(frozen=True, kw_only=True)
class Upgrades:
    """A list of *widenings*: each says that an option gives an arc some capacity.

    An arc has the largest capacity that a chosen option gives it, or else today's.
    """

    today: IntArray
    """By arc: its capacity without an upgrade."""
    options: IntArray
    arcs: IntArray
    capacities: IntArray
    """By widening: its option, its arc, and the capacity that it gives."""
    lots: IntArray
    """By option: a number that the sizes of an edge or group share; -1 for sites."""

    @property
    def option_count(self) -> int:
        return len(self.lots)

    def has_groups(self, arcs_an_edge: int) -> bool:
        """Whether some lot has several edges."""
        lot_of_arc = np.full(len(self.today), -1)
        lot_of_arc[self.arcs] = self.lots[self.options]
        return bool(np.bincount(lot_of_arc[lot_of_arc >= 0]).max() > arcs_an_edge)

    def crossed_lots(self) -> IntArray | None:
        """Return ``lots``, with -1 but for groups whose edges prefer different sizes.

        In any other lot, one of two sizes makes the other needless. Then a plan needs
        no rule against buying both. The result is None if all lots are like that.
        """
        lot_of = self.lots[self.options]
        sizes: dict[int, dict[int, dict[int, int]]] = {}
        may_cross = np.isin(lot_of, self._uneven_lots())
        columns = lot_of, self.options, self.arcs, self.capacities
        for lot, option, arc, capacity in zip(
            *(column[may_cross].tolist() for column in columns), strict=True
        ):
            sizes.setdefault(lot, {}).setdefault(option, {})[arc] = capacity
        crossed = [lot for lot in sizes if _are_crossed(list(sizes[lot].values()))]
        return np.where(np.isin(self.lots, crossed), self.lots, -1) if crossed else None

    def _uneven_lots(self) -> IntArray:
        """List the lots with sizes, unless each gives all their arcs one capacity."""
        lot_of = self.lots[self.options]
        lot_of_arc = np.full(len(self.today), -1)
        lot_of_arc[self.arcs] = lot_of
        arcs_of_lot = np.bincount(lot_of_arc + 1)[lot_of + 1]
        misses_arcs = np.bincount(self.options)[self.options] < arcs_of_lot
        one_capacity = np.zeros(self.option_count, self.capacities.dtype)
        one_capacity[self.options] = self.capacities
        is_uneven = misses_arcs | (self.capacities != one_capacity[self.options])
        has_sizes = np.bincount(self.lots + 1)[lot_of + 1] > 1
        return np.unique(lot_of[is_uneven & has_sizes])

    def without_narrower_sizes(self, chosen: Mask, costs: IntArray) -> Mask:
        """Drop the sizes that no arc needs for its capacity, the dearer of equals."""
        if np.bincount(self.lots[chosen & (self.lots >= 0)]).max(initial=0) < 2:
            return chosen
        capacities = summable(self.capacities)
        totals = np.zeros(self.option_count, capacities.dtype)
        np.add.at(totals, self.options, capacities)
        order = np.argsort(costs, kind="stable")
        order = order[np.argsort(-totals[order], kind="stable")]
        ranks = np.argsort(order)

        # Each arc keeps the first in that order of those that give it its capacity.
        is_widest = self.capacities == self.capacities_with(chosen)[self.arcs]
        provides = chosen[self.options] & is_widest
        best_ranks = np.full(len(self.today), self.option_count)
        np.minimum.at(best_ranks, self.arcs[provides], ranks[self.options[provides]])
        is_best = np.zeros(self.option_count + 1, bool)
        is_best[best_ranks] = True
        return chosen & ((self.lots < 0) | is_best[ranks])

    def capacities_with(self, chosen: Mask) -> IntArray:
        """Return the capacity of each arc under a choice."""
        capacities = self.today.copy()
        is_bought = chosen[self.options]
        np.maximum.at(capacities, self.arcs[is_bought], self.capacities[is_bought])
        return capacities

    def capacity_of(self, arc: int, chosen: Mask) -> int:
        """Return the capacity of one arc under a choice."""
        bought = (size for option, size in self.offers_for(arc) if chosen[option])
        return max(bought, default=int(self.today.item(arc)))

    def offers_for(self, arc: int) -> list[tuple[int, int]]:
        """List the options that widen an arc, each with the capacity that it gives."""
        return [
            (self.options.item(widening), self.capacities.item(widening))
            for widening in self._by_arc.of(arc)
        ]

    def arcs_of(self, option: int) -> list[int]:
        return [self.arcs.item(widening) for widening in self._by_option.of(option)]

    def gains(self, arcs: tuple[int, ...], before: IntArray) -> dict[int, int]:
        """Return what each option adds to arcs whose capacities are ``before``."""
        gains: dict[int, int] = {}
        for arc in arcs:
            for option, capacity in self.offers_for(arc):
                gain = capacity - before.item(arc)
                if gain > 0:
                    gains[option] = gains.get(option, 0) + gain
        return gains

    @cached_property
    def _by_arc(self) -> Grouping:
        return Grouping(self.arcs, len(self.today))

    @cached_property
    def _by_option(self) -> Grouping:
        return Grouping(self.options, self.option_count)


def _are_crossed(sizes: list[dict[int, int]]) -> bool:
    """Whether each of some two sizes gives an arc more than the other does."""
    sizes.sort(key=lambda capacities: (len(capacities), sum(capacities.values())))
    return any(
        capacity > wider.get(arc, 0)
        for narrower, wider in pairwise(sizes)
        for arc, capacity in narrower.items()
    )
