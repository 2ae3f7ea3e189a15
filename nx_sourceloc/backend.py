"""Private. What networkx's dispatcher loads for ``backend="igraph"``.

The backend runs the package's own algorithms, and has igraph compute their flows.
igraph gets only the neighborhood of each query, so the user's graph is read where it
is. A whole copy would cost time and could go stale.

This module must load without igraph, because networkx loads it for each of its
own functions as soon as ``"igraph"`` is in ``nx.config.backend_priority``.
"""

import inspect
from collections.abc import Callable
from functools import wraps
from importlib.util import find_spec
from typing import Any

from nx_sourceloc._dispatch import implementation
from nx_sourceloc._extras import require
from nx_sourceloc.cuts._choice import igraph_where_exact, why_no_kernel

__all__: list[str] = []


def convert_from_nx(graph: Any, **options: Any) -> Any:
    # networkx is about to store the result in this dict, and would warn about stale
    # copies on the next call. There is no copy, so take the dict off the graph.
    cache = getattr(graph, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("igraph", None)
    return graph


def convert_to_nx(result: Any, **options: Any) -> Any:
    """Results already have the types of the library that the input came from."""
    return result


def should_run(name: str, args: Any, kwargs: Any) -> bool | str:
    """Decline a call that only prefers this backend, unless it would be quicker."""
    if not why_no_kernel():
        return "the compiled kernel is quicker"
    return find_spec("igraph") is not None or "igraph is not installed"


def __getattr__(name: str) -> Callable[..., Any]:
    """Offer each dispatchable function of the package."""
    if (function := implementation(name)) is None:
        raise AttributeError(f"the igraph backend has no function {name!r}")
    computes_flows = "flow_func" in inspect.signature(function).parameters

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        require("igraph", "igraph", 'backend="igraph"')
        if computes_flows and kwargs.get("flow_func") is None:
            kwargs["flow_func"] = igraph_where_exact
        return function(*args, **kwargs)

    return call
