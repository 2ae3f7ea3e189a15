"""What a search tells the standard logger. Nothing is printed unless users ask."""

import logging
import time

from nx_sourceloc.planning.covering._model import Model
from nx_sourceloc.planning.searching._news import News

logger = logging.getLogger("nx_sourceloc")


class Stage:
    """Times a stage of a round from now on, for one line at the level DEBUG."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._start = time.perf_counter()

    def log(self, master: Model | None = None, news: News = News.NONE) -> None:
        """Say what the stage has worked on, and what it has achieved."""
        parts = []
        if master:
            size = f"{master.height} rows, {len(master.options)} columns"
            parts.append(f"{size} and flow variables" if master.has_flow else size)
        if news:
            parts.append("news: " + ", ".join(str(x.name).lower() for x in news))
        self._write(parts)

    def log_check(self, objective: int, promised: int | None) -> None:
        """Say how far a plan is from what was promised. That share has no unit."""
        if promised is None:
            self._write([])
        elif objective <= promised:
            self._write(["the choice is as good as promised"])
        else:
            percent = 100 * (objective - promised) / objective
            self._write([f"the master missed {percent:.3g}% of the objective"])

    def _write(self, parts: list[str]) -> None:
        seconds = time.perf_counter() - self._start
        logger.debug("%s", "; ".join([f"{self._name} took {seconds:.3f} s", *parts]))
