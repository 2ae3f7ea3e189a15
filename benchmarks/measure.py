"""Timing, memory and the lines of the table."""

import signal
import time
import tracemalloc
from collections.abc import Callable
from typing import Any

Job = Callable[[], Any]

most_repeats = 7
"""How often ``best_times`` runs a quick job. The command line may lower it."""
_ENOUGH_SECONDS = 5


def best_times(*jobs: Job) -> list[float]:
    """Time the jobs in turns, so that drift hits all alike; keep each one's best."""
    times: list[list[float]] = [[] for _ in jobs]
    while len(times[0]) < most_repeats and (
        len(times[0]) < 2 or sum(map(sum, times)) < _ENOUGH_SECONDS
    ):
        for job, own_times in zip(jobs, times, strict=True):
            own_times.append(timed(job)[0])
    return [min(own_times) for own_times in times]


def timed(job: Job) -> tuple[float, Any]:
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def capped(job: Job, seconds: float) -> tuple[float, Any]:
    """Like ``timed``, but the result is None if the job was stopped at the cap."""

    def stop(*_: object) -> None:
        raise TimeoutError

    previous = signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        return timed(job)
    except TimeoutError:
        return seconds, None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def peak_bytes(job: Job) -> int:
    """Count all that Python, NumPy and the kernel allocate, touched or not."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def heading(title: str) -> None:
    print(f"\n{title}\n{'-' * len(title)}", flush=True)


def report(
    label: str,
    ratio: float,
    note: str = "",
    *,
    at_most: float | None = None,
    at_least: float | None = None,
    is_cap: bool = False,
) -> None:
    """Print one line. With ``is_cap``, the true ratio is larger than the one given."""
    places = (
        3 if 0.95 < ratio < 1.05 else 2 if ratio < 9.995 else 1 if ratio < 100 else 0
    )
    figure = f"{'>' * is_cap}{ratio:,.{places}f}"
    target = ""
    if at_most is not None:
        target = (
            f"<={at_most:g} {'ok' if ratio <= at_most and not is_cap else 'MISSED'}"
        )
    if at_least is not None:
        target = f">={at_least:g} {'ok' if ratio >= at_least else 'MISSED'}"
    print(f"{label:<44}{figure:>9}  {target:<13} {note}".rstrip(), flush=True)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.999 else f"{seconds:.1f} s"
