"""Routes that may lower a loss, and a guess at what each of them saves.

Some nodes that lack load are drawn, in the intact network or after a failure, and each
gets a few routes. A route is guessed to save the loads that it passes, and the losses
of the failures that it bypasses. All guesses are shares of the most that can be lost.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import Floats, IntArray
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.routing._finder import Route
from nx_sourceloc.planning.routing._layout import Layout
from nx_sourceloc.planning.routing._offers import NOTHING
from nx_sourceloc.planning.routing._suspects import Suspects

# These affect only how good the plans get (layouts).
_DRAWS = 24
"""The routes to so many nodes are compared."""
_MOST_DRAWS = 200
"""A node that is too far for the budget is replaced, until so many have been drawn."""
_JUNCTIONS = 12
"""After a failure, a node also gets routes from so many nodes that still have flow. A
dearer ring often protects much more."""


class Proposal(NamedTuple):
    route: Route
    bypassed: IntArray
    """The links after whose failure the route would bring flow."""


class Proposer:
    def __init__(
        self,
        requirements: Requirements,
        layout: Layout,
        suspects: Suspects,
        failures: Sequence[Failure | None],
        likelihoods: IntArray,
        values: IntArray,
    ) -> None:
        """``failures`` and ``likelihoods`` go by scenario, and ``values`` by node."""
        self._network = requirements.network
        self._layout = layout
        self._delivery = layout.flows.deliveries[IN]
        self._finder = layout.finders[IN]
        self._suspects = suspects
        self._failures = failures
        self._odds = (likelihoods / max(int(likelihoods.sum()), 1)).astype(float)
        loads = requirements.demands.loads_of(IN).astype(object)
        self._all_load = max(loads.sum(), 1)
        self._all_value = max((loads * values).sum(), 1)
        # A node without a load lacks flow only on behalf of others, of average value.
        self._relative_values = np.ones(self._delivery.residual.size)
        loaded = np.flatnonzero(loads)
        scaled_values = values[loaded].astype(object) * self._all_load
        self._relative_values[loaded] = scaled_values / self._all_value
        self._rng = np.random.default_rng(0)

    def best_first(self, lost: IntArray, most_cost: int) -> list[Proposal]:
        """List routes by saving for price. ``lost`` is what each failure adds."""
        self._delivery.settle()
        residual = self._delivery.residual
        lacks = (residual.lacks / self._all_load).astype(float)
        of_nodes = self._relative_values * lacks
        of_failures = self._odds * (lost / self._all_value).astype(float)
        of_failures[0] = 0
        of_links = self._suspects.by_link(of_failures)
        path_to = cache(self._suspects.path_to) if of_failures.any() else None

        rated: dict[tuple[int, ...], tuple[float, Proposal]] = {}
        for route, own_loss in self._drawn_routes(of_nodes, of_failures, most_cost):
            if not route.offers or tuple(route.offers) in rated:
                continue
            passed = np.append(residual.heads[route.pairs], [route.origin])
            links = self._bypassed(route, path_to) if path_to else set()
            bypassed = np.array(sorted(links), np.intp)
            saving = max(of_nodes[passed].sum() + of_links[bypassed].sum(), own_loss)
            price = max(self._layout.offers.prices[route.offers].sum(), 1e-100)
            rated[tuple(route.offers)] = saving / price, Proposal(route, bypassed)
        return [x for _, x in sorted(rated.values(), key=lambda item: -item[0])]

    def _bypassed(
        self, route: Route, path_to: Callable[[int], set[int] | None]
    ) -> set[int]:
        """Compare the paths to where the new part of a route begins and ends."""
        network = self._network
        first_arc = self._layout.offers.arcs.item(route.offers[0])
        last_arc = self._layout.offers.arcs.item(route.offers[-1])
        end = route.origin if last_arc == NOTHING else network.heads.item(last_arc)
        to_end = path_to(end) or set()
        if first_arc == NOTHING:
            return to_end
        to_beginning = path_to(network.tails.item(first_arc))
        if to_beginning is None or not to_end:
            return set()
        return to_end ^ to_beginning if network.is_undirected else to_end - to_beginning

    def _drawn_routes(
        self, of_nodes: Floats, of_failures: Floats, most_cost: int
    ) -> Iterator[tuple[Route, float]]:
        """Draw nodes and failures by their losses. Yield each route with that loss."""
        weights = np.append(of_nodes, of_failures)
        lossy = np.flatnonzero(weights > 1e-200)
        # Sorting by these keys is like drawing one after the other.
        keys = self._rng.exponential(size=len(lossy)) / weights[lossy]
        is_built = self._built_nodes()
        count = 0
        for drawn in lossy[np.argsort(keys)[:_MOST_DRAWS]].tolist():
            if drawn < len(of_nodes):
                routes = [self._finder.cheapest(drawn, None, most_cost)]
                count += any(routes)
            else:
                failure = self._failures[drawn - len(of_nodes)]
                routes = self._routes_after(failure, is_built, most_cost)
                count += 1
            yield from ((route, weights.item(drawn)) for route in routes if route)
            if count == _DRAWS:
                return

    def _routes_after(
        self, failure: Failure | None, is_built: Mask, most_cost: int
    ) -> list[Route | None]:
        """Return routes to the node that a failure harms most."""
        delivery = self._delivery
        finder = self._finder
        lacks = delivery.residual.lacks
        lacks_before = lacks.copy()
        with delivery.trying(failure):
            v = int((lacks - lacks_before).argmax())
            lack = lacks.item(v)
            if not lack:
                return []
            has_flow = is_built.copy()
            has_flow[delivery.short] = False
            others = finder.nearest(v, lack, has_flow, _JUNCTIONS, failure, most_cost)
            return [finder.cheapest(v, failure, most_cost), *others]

    def _built_nodes(self) -> Mask:
        """Mark the sources, and the nodes that a built arc leads to."""
        heads = self._network.heads[self._layout.flows.capacities > 0]
        is_fed = self._delivery.padded(self._network.mask(heads))
        return np.asarray(is_fed | self._delivery.oracle.sources)
