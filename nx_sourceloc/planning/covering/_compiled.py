"""The compiled parts of the search. Without them it is slower and weaker, but right."""

from importlib import import_module
from typing import Any


def compiled(name: str) -> Any:
    """Return a compiled module of this package, or None. The oracle warns of that."""
    try:
        return import_module(f"{__package__}.{name}")
    except ImportError:
        return None
