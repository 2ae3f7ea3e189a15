"""A choice that is changed purchase by purchase, with its flow and a way back."""

import random
from collections.abc import Iterable, Iterator

import numpy as np

from nx_sourceloc.cuts._incidence import Grouping
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._shared_flows import SharedFlows
from nx_sourceloc.planning.routing._finder import Finder, Route
from nx_sourceloc.planning.routing._offers import NOTHING, Offers

# These affect only how good the plans get (layouts).
_STRETCHES = 1, 2, 3, 5, 8
"""A move gives up one of these numbers of stretches."""
_MOST_VISITS = 500
"""It looks for them among so many nodes around the first."""


class Layout:
    """Begin with ``choose``.

    A *stretch* is a purchase together with the dead ends that its loss would leave,
    such as all streets between two junctions.

    Attributes
    ----------
    held
        The option that is bought of each lot.
    cost
        What those cost together.
    """

    def __init__(
        self, requirements: Requirements, options: Options, flows: SharedFlows
    ) -> None:
        assert requirements.upgrades
        self._upgrades = requirements.upgrades
        network = self._network = requirements.network
        self.options = options
        self._has_demand = requirements.demands.has_demand
        self._keeps_sites = bool(requirements.reaches)
        self.flows = flows
        dtype = next(iter(flows.deliveries.values())).residual.room.dtype
        self.offers = Offers(requirements, options, dtype)
        self.finders = {
            direction: Finder(delivery, self.offers, network.n)
            for direction, delivery in flows.deliveries.items()
        }
        self.held = np.full(self.offers.lot_count, NOTHING)
        self.cost = 0
        self._changes: list[tuple[int, int]] = []
        """Each lot that has changed, with the option that it had before."""
        # Each arc is listed at both its ends.
        self._by_end = Grouping(np.append(network.tails, network.heads), network.n)
        self._other_ends = np.append(network.heads, network.tails)

    def choose(self, chosen: Mask) -> None:
        """Start anew from a choice. Of several sizes, the dearest stays."""
        bought = np.flatnonzero(chosen & self.options.undecided)
        bought = bought[np.argsort(-self.options.costs[bought], kind="stable")]
        lots, firsts = np.unique(self.offers.lots[bought], return_index=True)
        self.held[:] = NOTHING
        self.held[lots] = bought[firsts]
        self.cost = self.options.cost(bought[firsts])
        self.flows.choose(self.options.fixed | self.options.mask(bought[firsts]))
        self.offers.follow_all(self.held, self.flows.capacities)
        self.forget_changes()

    # Changes, and the way back.

    def hold(self, lot: int, option: int) -> None:
        self._changes.append((lot, self.held.item(lot)))
        self._switch(lot, option)

    def _switch(self, lot: int, option: int) -> None:
        before = self.held.item(lot)
        self.held[lot] = option
        # The new size comes first, so that the flow that fits both can stay.
        if option != NOTHING:
            self.flows.take(option)
            self.cost += self.options.costs.item(option)
        if before != NOTHING:
            self.flows.give_up(before)
            self.cost -= self.options.costs.item(before)
        self.offers.follow(lot, option, self.flows.capacities)

    def mark(self) -> int:
        """Return a point to which ``undo`` can go back."""
        return len(self._changes)

    def changed_since(self, mark: int) -> dict[int, int]:
        """Map each lot that differs from a mark to the option that it had then."""
        before = dict(reversed(self._changes[mark:]))
        return {lot: x for lot, x in before.items() if self.held.item(lot) != x}

    def undo(self, mark: int) -> None:
        for lot, option in self.changed_since(mark).items():
            self._switch(lot, option)
        del self._changes[mark:]

    def forget_changes(self) -> None:
        self._changes.clear()

    def buy(self, route: Route) -> None:
        offers = self.offers
        for offer in route.offers:
            # An earlier offer of the route may have bought the same group.
            if offers.gains.item(offer) > 0 and offers.prices.item(offer) < np.inf:
                option = offers.options.item(offer)
                self.hold(offers.lots.item(option), option)

    # Giving up.

    def movable_lots(self) -> IntArray:
        """List what is bought. Routes know no distances, so sites may have to stay."""
        lots = np.flatnonzero(self.held != NOTHING)
        return lots[lots >= self._network.n] if self._keeps_sites else lots

    def smaller_of(self, lot: int) -> int:
        """Return the next cheaper size than the one that is held, if there are both."""
        held = self.held.item(lot)
        return NOTHING if held == NOTHING else int(self.offers.smaller.item(held))

    def give_up_stretch(self, lot: int) -> None:
        self.hold(lot, NOTHING)
        nodes = self.nodes_of([lot])
        while nodes:
            v = nodes.pop()
            if self._is_a_dead_end(v):
                for other in self.lots_at([v]):
                    self.hold(other, NOTHING)
                    nodes += self.nodes_of([other])

    def give_up_somewhere(self, rng: random.Random) -> None:
        """Give up a few stretches around a random one."""
        lots = self.movable_lots()
        if not len(lots):
            return
        first = lots.item(rng.randrange(len(lots)))
        self.give_up_stretch(first)
        count = rng.choice(_STRETCHES) - 1
        for v in self._nodes_around(self.nodes_of([first])):
            if count <= 0:
                break
            for lot in self.lots_at([v])[:count]:
                if self.held.item(lot) != NOTHING:
                    self.give_up_stretch(lot)
                    count -= 1

    def oversized_lots(self) -> list[int]:
        """Route the loads afresh, and list the lots whose flow fits a smaller size."""
        self.flows.choose(self.flows.chosen.copy())
        delivery = self.flows.deliveries[IN]
        delivery.settle()
        upgrades = self._upgrades
        residual = delivery.residual
        bought = np.flatnonzero(self.flows.chosen[upgrades.options])
        arcs = upgrades.arcs[bought]
        smaller = self.offers.smaller[upgrades.options[bought]]
        fallback = upgrades.capacities_with(self.options.mask(smaller[smaller >= 0]))
        lost = upgrades.capacities[bought] - fallback[arcs]
        lots = self.offers.lots[upgrades.options[bought]]
        too_narrow = lots[lost > residual.room[residual.pairs[arcs]]]
        oversized: list[int] = np.setdiff1d(lots, too_narrow).tolist()
        return oversized

    # Who is next to whom.

    def nodes_of(self, lots: Iterable[int]) -> list[int]:
        """List the sites of some lots, and the ends of their arcs."""
        network = self._network
        nodes: dict[int, None] = {}
        for lot in lots:
            if lot < network.n:
                nodes[lot] = None
            for arc in self.offers.arcs_of(lot):
                nodes[network.tails.item(arc)] = nodes[network.heads.item(arc)] = None
        return list(nodes)

    def lots_at(self, nodes: Iterable[int]) -> list[int]:
        """List the movable lots that are bought at some nodes."""
        lots: dict[int | None, None] = {}
        arc_count = len(self._network.tails)
        for v in nodes:
            if not self._keeps_sites:
                lots[v] = None
            for place in self._by_end.of(v):
                lots[self.offers.lot_of_arc(place % arc_count)] = None
        return [x for x in lots if x is not None and self.held.item(x) != NOTHING]

    def built_neighbors(self, v: int) -> set[int]:
        capacities = self.flows.capacities
        return {
            self._other_ends.item(place)
            for place in self._by_end.of(v)
            if capacities.item(place % len(capacities))
        }

    def is_needed(self, v: int) -> bool:
        """Whether a node has a demand or a source."""
        return bool(self._has_demand.item(v) or self.flows.chosen.item(v))

    def _is_a_dead_end(self, v: int) -> bool:
        return not self.is_needed(v) and len(self.built_neighbors(v)) == 1

    def _nodes_around(self, nodes: list[int]) -> Iterator[int]:
        """Yield nodes by their number of steps from some, along any arcs."""
        seen = set(nodes)
        for v in nodes:
            yield v
            for u in self._other_ends[self._by_end.of(v)].tolist():
                if u not in seen and len(seen) < _MOST_VISITS:
                    seen.add(u)
                    nodes.append(u)
