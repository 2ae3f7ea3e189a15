"""The one place that uses networkx's dispatcher, which is private to networkx."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import networkx as nx

Function = TypeVar("Function", bound=Callable[..., Any])

_registry: dict[str, Any] = cast(Any, nx.utils.backends)._registered_algorithms


def dispatchable(function: Function) -> Function:
    """Register a function whose first argument is the graph ``G``.

    The function declares ``backend`` so that type checkers know the keyword. The
    dispatcher consumes it, and insists on adding it to the signature itself.
    """
    signature = inspect.signature(function)
    parameters = [p for p in signature.parameters.values() if p.name != "backend"]
    function.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    if implementation(function.__name__):  # Its module is being reloaded.
        del _registry[function.__name__]
    dispatcher: Any = nx._dispatchable(function, preserve_all_attrs=True)

    # The dispatcher rewrites itself at its first call, signature included.
    @wraps(dispatcher)
    def public(*args: Any, **kwargs: Any) -> Any:
        return dispatcher(*args, **kwargs)

    public.__annotations__ = function.__annotations__
    # help() would spell out every union of types; the docstring says it in words.
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    public.__signature__ = inspect.Signature(bare)  # type: ignore[attr-defined]
    return cast(Function, public)


def implementation(name: str) -> Callable[..., Any] | None:
    """Return a registered function of this package, without its dispatch."""
    dispatcher = _registry.get(name)
    if dispatcher is None or not dispatcher.__module__.startswith("nx_sourceloc."):
        return None
    return cast(Callable[..., Any], dispatcher.orig_func)
