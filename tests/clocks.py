"""A clock that runs by how often it is read, so that tests of time limits repeat."""

from itertools import count
from types import SimpleNamespace

from nx_sourceloc.planning import _clock


def stop_after(monkeypatch, looks, evenly=False):
    """A limit of 1,000 s runs out after so many looks: all at once, or evenly."""
    ticks = count()

    def now():
        if evenly:
            return 1000 * next(ticks) / looks
        return 1e9 if next(ticks) >= looks else 0

    monkeypatch.setattr(_clock, "time", SimpleNamespace(monotonic=now))
