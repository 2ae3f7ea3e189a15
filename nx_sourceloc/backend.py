"""Private. What networkx's dispatcher loads for ``backend="igraph"``.

The backend has no algorithms of its own: the package's functions read graphs of
both libraries into the same arrays. So a networkx graph is read where it is. A
detour through an igraph copy would cost time and could go stale.

This module must load without igraph, because networkx loads it for each of its
own functions as soon as ``"igraph"`` is in ``nx.config.backend_priority``.
"""

from collections.abc import Callable
from functools import wraps
from importlib.util import find_spec
from typing import Any

from nx_sourceloc._dispatch import implementation
from nx_sourceloc._extras import require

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
    """Let a call that only prefers this backend fall back to the next one."""
    return find_spec("igraph") is not None or "igraph is not installed"


def __getattr__(name: str) -> Callable[..., Any]:
    """Offer each dispatchable function of the package."""
    if (function := implementation(name)) is None:
        raise AttributeError(f"the igraph backend has no function {name!r}")

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        require("igraph", "igraph", 'backend="igraph"')
        return function(*args, **kwargs)

    return call
