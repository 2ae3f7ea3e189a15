"""Flows by a function that follows networkx's convention."""

import inspect
from collections.abc import Callable
from itertools import chain
from typing import Any

import networkx as nx
from networkx.algorithms.flow import build_residual_network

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
    """The ``Solver`` that calls a ``flow_func`` with the keywords that it accepts."""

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

    def __call__(
        self,
        origin: int,
        arcs: list[tuple[int, int]],
        capacities: list[int],
        cutoff: int,
    ) -> list[int]:
        graph: nx.DiGraph[int] = nx.DiGraph()
        graph.add_nodes_from(range(origin + 1))
        for (u, v), capacity in zip(arcs, capacities, strict=True):
            graph.add_edge(u, v, capacity=capacity)
        offered = {
            "capacity": "capacity",
            "residual": build_residual_network(graph, "capacity"),
            "value_only": True,
            "cutoff": cutoff,
        }
        keywords = {key: offered[key] for key in offered.keys() & self._keywords}
        residual = self._function(graph, origin, 0, **keywords)
        if not isinstance(residual, nx.DiGraph):
            raise nx.NetworkXError(
                f"flow_func returned {type(residual).__name__}. {_CONVENTION}"
            )
        # The residual network shows the flow of an opposite arc as a negative amount.
        flows = (residual.get_edge_data(u, v, {}).get("flow", 0) for u, v in arcs)
        return [max(int(flow), 0) for flow in flows]
