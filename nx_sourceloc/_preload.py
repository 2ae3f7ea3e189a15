"""Loading the Cython modules along with the package, so that no call has to.

Such a module swallows a Ctrl-C that arrives while it loads, and the call would run on.
"""

from contextlib import suppress
from importlib import import_module

_MODULES = (
    "nx_sourceloc.cuts._dinic",
    "nx_sourceloc.cuts._joining",
    "nx_sourceloc.cuts._kernel",
    "nx_sourceloc.planning.checking._dijkstra",
    "nx_sourceloc.planning.covering._annealing",
    "nx_sourceloc.planning.covering._dominance",
    "nx_sourceloc.planning.covering._row_weighting",
    "nx_sourceloc.planning.covering._sparse",
    "numpy.random",
)


def preload() -> None:
    for module in _MODULES:
        with suppress(ImportError):  # The first call that misses the kernel warns.
            import_module(module)
