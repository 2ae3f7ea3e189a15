"""Clocks with which tests of time limits do not depend on the machine's speed."""

import sys
import time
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


def steps_taken(monkeypatch, call, steps_a_second):
    """Run a call on a clock that counts calls of functions. Return their number."""
    steps = 0

    def note(frame, event, argument):
        nonlocal steps
        steps += event in ("call", "c_call")

    clock = SimpleNamespace(monotonic=lambda: steps / steps_a_second)
    monkeypatch.setattr(_clock, "time", clock)
    sys.setprofile(note)
    try:
        call()
    finally:
        sys.setprofile(None)
    return steps


def start_with(monkeypatch, owner, name):
    """Time stands still until a method is called. Return the list of its calls."""
    method, calls = getattr(owner, name), []

    def noted(*args):
        calls.append(time.monotonic())
        return method(*args)

    def now():
        return time.monotonic() - calls[0] if calls else 0

    monkeypatch.setattr(owner, name, noted)
    monkeypatch.setattr(_clock, "time", SimpleNamespace(monotonic=now))
    return calls
