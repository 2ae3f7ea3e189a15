"""The one place that uses networkx's dispatcher, which is private to networkx."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import networkx as nx

from nx_sourceloc._other_functions import refuse_with_advice
from nx_sourceloc.cuts._choice import why_no_kernel

Function = TypeVar("Function", bound=Callable[..., Any])

_registry: dict[str, Any] = cast(Any, nx.utils.backends)._registered_algorithms

_SUFFIX = "_of_nx_sourceloc"
"""All packages share one registry, which refuses a name that is taken."""


def dispatchable(function: Function) -> Function:
    """Register a function whose first argument is the graph ``G``.

    The function declares ``backend`` so that type checkers know the keyword. The
    dispatcher consumes it, and insists on adding it to the signature itself.
    """
    signature = inspect.signature(function)
    parameters = [p for p in signature.parameters.values() if p.name != "backend"]
    function.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    name = function.__name__ + _SUFFIX
    _registry.pop(name, None)  # It is there if its module is being reloaded.
    dispatcher: Any = nx._dispatchable(function, name=name, preserve_all_attrs=True)
    keywords = frozenset(signature.parameters)

    # The dispatcher rewrites itself at its first call, signature included.
    @wraps(dispatcher)
    def public(*args: Any, **kwargs: Any) -> Any:
        if "kwds" not in keywords and not keywords.issuperset(kwargs):
            unknown = kwargs.keys() - keywords
            flow_func = kwargs.get("flow_func")
            refuse_with_advice(function.__name__, unknown, keywords, flow_func)
        if kwargs.get("backend") is None and _skips_should_run(args, kwargs):
            kwargs["backend"] = None if why_no_kernel() else "networkx"
        return dispatcher(*args, **kwargs)

    # networkx lists only backends with a backend_info entry point, which would make
    # "import networkx" load this package.
    public.backends = {*dispatcher.backends, "igraph", "networkx"}  # type: ignore[attr-defined]
    public.__annotations__ = function.__annotations__
    # help() would spell out every union of types; the docstring says it in words.
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    public.__signature__ = inspect.Signature(bare)  # type: ignore[attr-defined]
    return cast(Function, public)


def _skips_should_run(args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool:
    """Whether networkx would use the first backend in its priority without asking it.

    It does so for a graph that names no backend of its own, as igraph's do not.
    """
    graph = args[0] if args else kwargs.get("G")
    return not hasattr(graph, "__networkx_backend__")


def implementation(name: str) -> Callable[..., Any] | None:
    """Return a function of this package without its dispatch, by either of its names.

    A name that another package has registered stands for that package's function.
    """
    if name not in _registry:
        name += _SUFFIX
    if name not in _registry or not name.endswith(_SUFFIX):
        return None
    return cast(Callable[..., Any], _registry[name].orig_func)
