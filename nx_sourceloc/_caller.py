"""Pointing a warning at the user's line, however deep the dispatcher has gone."""

import sys
from types import FrameType


def outside_stacklevel() -> int:
    """Return the ``stacklevel`` of the first frame outside networkx and here."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and _package(frame) in ("nx_sourceloc", "networkx", "contextlib"):
        frame, level = frame.f_back, level + 1
    return level


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]
