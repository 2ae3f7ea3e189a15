"""How the package speaks about input: short reprs, and one warning a call."""

import reprlib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from nx_sourceloc._caller import outside_stacklevel


class InputWarning(UserWarning):
    """The input was read, but perhaps not as it was meant.

    A call gives at most one. It says what was doubtful, how it was read, and how to
    be explicit. :doc:`/input` lists the cases.
    To stop at doubtful input, as a batch job should, call
    ``warnings.simplefilter("error", InputWarning)``.
    """

    __module__ = "nx_sourceloc"


class Doubts:
    """Collects what is doubtful about the input of one call."""

    def __init__(self) -> None:
        self._messages: dict[str, str] = {}

    def add(self, topic: str, message: str) -> None:
        """Note a doubt. The first on a topic stands for all others."""
        self._messages.setdefault(topic, message)

    @contextmanager
    def muted(self, is_muted: bool) -> Iterator[None]:
        """Forget the doubts that arise within this block."""
        before = dict(self._messages)
        yield
        if is_muted:
            self._messages = before

    def warn(self) -> None:
        """Warn of all doubts at once, at the line that called the package."""
        if not self._messages:
            return
        message = "\n".join(self._messages.values())
        self._messages.clear()
        warnings.warn(message, InputWarning, stacklevel=outside_stacklevel())


class _PlainRepr(reprlib.Repr):
    """Shows NumPy's scalars as Python's, also inside collections."""

    def repr1(self, x: object, level: int) -> str:
        if isinstance(x, np.number | np.bool_):
            return str(x)
        return super().repr1(str(x) if isinstance(x, np.str_) else x, level)


_SHORT_REPR = _PlainRepr()
_SHORT_REPR.maxstring = _SHORT_REPR.maxother = 80


def show(value: object) -> str:
    """Return a repr that is short enough for a message."""
    try:
        return _SHORT_REPR.repr(value)
    except ValueError:  # Python refuses to print very long integers.
        return f"a very long {type(value).__name__}"


def show_all(values: Iterable[object]) -> str:
    return ", ".join(sorted(map(show, values))) or "none"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
