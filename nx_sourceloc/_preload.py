"""The Cython modules. Without them the package is slower and weaker, but right."""

from importlib import import_module
from typing import Any

_FOLDERS = {
    "_dinic": "cuts",
    "_joining": "cuts",
    "_kernel": "cuts",
    "_dijkstra": "planning.checking",
    "_route_search": "planning.routing",
    "_wong": "planning.steiner",
    "_annealing": "planning.covering",
    "_dominance": "planning.covering",
    "_row_weighting": "planning.covering",
    "_sparse": "planning.covering",
}


def compiled(name: str) -> Any:
    """Return a compiled module, or None. The oracle warns if its own is missing."""
    try:
        return import_module(f"nx_sourceloc.{_FOLDERS[name]}.{name}")
    except ImportError:
        return None


def preload() -> None:
    """Load them along with the package, so that no call has to.

    Such a module swallows a Ctrl-C that arrives while it loads, and the call would run
    on.
    """
    for name in _FOLDERS:
        compiled(name)
    import_module("numpy.random")
