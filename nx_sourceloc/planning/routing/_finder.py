"""The cheapest route by which a node can get some more flow.

Dijkstra's algorithm runs from that node against the flow, in the residual network. A
pair with room for the amount is free, and any other costs its cheapest offer that makes
that room. A route ends at a node with enough to spare, or at a site for its price.
"""

import math
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from nx_sourceloc._preload import compiled
from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import Floats, IntArray, ceil_div
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning.checking._delivery import Delivery
from nx_sourceloc.planning.routing._offers import Offers

# These affect only how cheap the routes are (layouts).
_STEP_PRICE = 1e-12
"""Each pair costs this much more, so that the shorter of two equal routes wins."""
_HALVINGS = 4
"""If no route carries an amount, it is halved so often. The last try is for 1 unit."""


class Route(NamedTuple):
    origin: int
    """The node that gives the flow."""
    pairs: list[int]
    offers: list[int]
    """The pairs from there on, and what must be bought for them."""


class Finder:
    """Finds routes in one delivery, as its flow and the offers stand at that moment."""

    def __init__(self, delivery: Delivery, offers: Offers, n: int) -> None:
        self._delivery = delivery
        self._offers = offers
        residual = delivery.residual
        pairs = residual.pairs[offers.arcs[n:]]
        counts = np.bincount(pairs, minlength=len(residual.heads))
        module = compiled("_route_search")
        self._search = (module.RouteSearch if module else _RouteSearch)(
            residual.first,
            residual.heads,
            residual.opposites,
            np.append(0, counts.cumsum()),
            n + np.argsort(pairs, kind="stable").astype(np.int64),
            n,
            _STEP_PRICE,
        )

    def cheapest(
        self, v: int, failure: Failure | None = None, most_cost: int | None = None
    ) -> Route | None:
        """Return a route for what a node lacks, or else for a part of that."""
        lack = self._delivery.residual.lacks.item(v)
        amounts = [ceil_div(lack, 2**times) for times in range(_HALVINGS + 1)]
        sources = self._delivery.oracle.sources
        for amount in dict.fromkeys([*amounts, 1]):
            for route in self.nearest(v, amount, sources, 1, failure, most_cost):
                return route
        return None

    def free_path(self, v: int) -> Route | None:
        """Return a shortest path with any room from a source to a node."""
        routes = self.nearest(v, 1, self._delivery.oracle.sources, 1, None, 0)
        return routes[0] if routes and not routes[0].offers else None

    def nearest(
        self,
        v: int,
        amount: int,
        is_origin: Mask,
        count: int,
        failure: Failure | None,
        most_cost: int | None,
    ) -> list[Route]:
        """Return the routes from so many origins. None passes through another."""
        offers = self._offers
        residual = self._delivery.residual
        most_price = math.inf
        if most_cost is not None and most_cost < offers.unit * residual.size:
            most_price = most_cost / offers.unit + 2 * residual.size * _STEP_PRICE
        flow = residual.room, residual.spares, is_origin
        arguments = v, amount, *flow, offers.gains, offers.prices, most_price, count
        if failure is None:
            return list(map(Route._make, self._search.run(*arguments)))
        with offers.without(self._delivery.arcs_of(failure), failure.sources):
            return list(map(Route._make, self._search.run(*arguments)))


class _RouteSearch(NamedTuple):
    """The search of ``_route_search.pyx``, for an install without a compiler."""

    first: IntArray
    heads: IntArray
    opposites: IntArray
    first_offer: IntArray
    offers: IntArray
    """The offers for a pair p stand here from ``first_offer[p]`` on."""
    site_count: int
    step_price: float

    def run(
        self,
        start: int,
        amount: int,
        room: IntArray,
        spares: IntArray,
        is_end: Mask,
        gains: IntArray,
        prices: Floats,
        most_price: float,
        count: int,
    ) -> list[Route]:
        routes: list[Route] = []
        price_to = {start: 0.0}
        step_to: dict[int, tuple[int, int | None]] = {}
        best_site = None
        queue = [(0.0, start)]
        while queue and len(routes) < count:
            so_far, v = heappop(queue)
            if so_far > price_to[v]:
                continue
            if so_far > most_price:
                break
            if is_end.item(v) or spares.item(v) >= amount:
                routes.append(self._route_from(v, [], step_to))
                continue
            is_site = v < self.site_count and gains.item(v) >= amount
            if is_site and so_far + prices.item(v) < most_price:
                best_site = v
                most_price = so_far + prices.item(v)

            for outward in range(self.first.item(v), self.first.item(v + 1)):
                u = self.heads.item(outward)
                pair = self.opposites.item(outward)
                step, offer = self._step(pair, amount - room.item(pair), gains, prices)
                price = so_far + step + self.step_price
                if price < min(most_price, price_to.get(u, math.inf)):
                    price_to[u] = price
                    step_to[u] = pair, offer
                    heappush(queue, (price, u))
        if best_site is not None and len(routes) < count:
            routes.append(self._route_from(best_site, [best_site], step_to))
        return routes

    def _step(
        self, pair: int, lack: int, gains: IntArray, prices: Floats
    ) -> tuple[float, int | None]:
        """Return the price of the room that a pair lacks, and the offer to take."""
        if lack <= 0:
            return 0, None
        offers = self.offers[self.first_offer[pair] : self.first_offer[pair + 1]]
        enough = [(prices.item(x), x) for x in offers.tolist() if gains.item(x) >= lack]
        return min(enough, default=(math.inf, None))

    def _route_from(
        self, origin: int, offers: list[int], step_to: dict[int, tuple[int, int | None]]
    ) -> Route:
        route = Route(origin, [], offers)
        v = origin
        while v in step_to:
            pair, offer = step_to[v]
            route.pairs.append(pair)
            if offer is not None:
                route.offers.append(offer)
            v = self.heads.item(pair)
        return route
