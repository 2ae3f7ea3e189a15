"""Flows by a function that follows networkx's convention."""

import inspect
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import networkx as nx
from networkx.algorithms.flow import build_residual_network

from nx_sourceloc.cuts._external import Arc, FlowSolver

_CONVENTION = (
    "It must be igraph.Graph.maxflow or follow networkx's convention, like "
    "networkx.algorithms.flow.edmonds_karp: take (G, s, t, ...) and return the "
    "residual network."
)

_INTERFACES = ("maximum_flow", "maximum_flow_value", "minimum_cut", "minimum_cut_value")


def _near_miss(function: Any) -> str | None:
    """Recognize the libraries' other flow functions, and name the one to use."""
    name = getattr(function, "__name__", None)
    if name in _INTERFACES and function is getattr(nx, name):
        return (
            f"nx.{name} returns no residual network, so it cannot be flow_func. Pass "
            "an algorithm such as nx.flow.edmonds_karp, or leave flow_func at None for "
            "the quickest."
        )
    owner = getattr(function, "__self__", None)
    homes = type(owner).__mro__, [function, getattr(function, "__objclass__", None)]
    modules = (getattr(home, "__module__", None) for home in chain(*homes))
    if any(str(module).partition(".")[0] == "igraph" for module in modules):
        return (
            f"flow_func cannot be this {name}. Pass igraph.Graph.maxflow, taken from "
            "the class and not from a graph, or leave flow_func at None for the "
            "quickest."
        )
    return None


class FlowFunction:
    """A user's ``flow_func``, called with the keywords that it accepts."""

    def __init__(self, function: Callable[..., Any]) -> None:
        if remedy := _near_miss(function):
            raise nx.NetworkXError(remedy)
        try:
            signature = inspect.signature(function)
            signature.bind_partial("G", "s", "t")
        except (TypeError, ValueError):
            raise nx.NetworkXError(
                f"flow_func cannot be {function!r}. {_CONVENTION}"
            ) from None
        self._function = function
        self._keywords = set(signature.parameters)
        # A wrapper's **kwargs may end up in preflow_push, which has no cutoff.
        if any(p.kind is p.VAR_KEYWORD for p in signature.parameters.values()):
            self._keywords |= {"capacity", "residual", "value_only"}

    def __call__(self, *arguments: Any, **offered: Any) -> "nx.DiGraph[int]":
        keywords = {key: offered[key] for key in offered.keys() & self._keywords}
        residual = self._function(*arguments, **keywords)
        if not isinstance(residual, nx.DiGraph):
            raise nx.NetworkXError(
                f"flow_func returned {type(residual).__name__}. {_CONVENTION}"
            )
        return residual


class NetworkxSolver(FlowSolver):
    """Builds the graph and its residual network once, and reuses both."""

    def __init__(
        self, function: FlowFunction, capacity: dict[Arc, int], supply: Sequence[int]
    ) -> None:
        self._function = function
        self._origin = len(supply)
        self._graph: nx.DiGraph[int] = nx.DiGraph()
        # Capacities are edited in place, which a backend's cached copy would miss.
        self._graph.__networkx_cache__ = None  # type: ignore[assignment]
        self._graph.add_nodes_from(range(self._origin + 1))
        self._graph.add_weighted_edges_from(
            [(u, v, amount) for (u, v), amount in capacity.items()]
            + [(self._origin, v, amount) for v, amount in enumerate(supply)],
            weight="capacity",
        )
        self._residual = build_residual_network(self._graph, "capacity")

    def solve(self, supply: Sequence[int], sink: int, cutoff: int) -> dict[Arc, int]:
        # A flow function is free to ignore the residual network that it is offered.
        for graph in (self._graph, self._residual):
            for v, data in graph[self._origin].items():
                data["capacity"] = supply[v]
        residual = self._function(
            self._graph,
            self._origin,
            sink,
            capacity="capacity",
            residual=self._residual,
            value_only=True,
            cutoff=cutoff,
        )
        return {
            (u, v): int(data["flow"])
            for u, neighbors in residual.adjacency()
            for v, data in neighbors.items()
            if data.get("flow", 0) > 0
        }
