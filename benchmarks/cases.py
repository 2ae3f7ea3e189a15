"""What the sections share: the settings of a run, and checked calls to time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import networkx as nx

import nx_sourceloc as nxs
from benchmarks import checks, graphs
from benchmarks.files import Case
from benchmarks.measure import Job, report


@dataclass
class Run:
    n: int
    """The size of the main cases. Targets are meant for 100,000."""
    cap: float
    files: list[Case]
    steiner: dict[str, "nx.Graph[str]"]
    districts: dict[str, "nx.Graph[str]"]
    """These two go by the names of their files."""


def floor(G: "nx.Graph[Any]") -> Job:
    return lambda: sum(c for _, _, c in G.edges(data="capacity"))


def solve(G: Any, k: float, l: float) -> Job:
    """Return the call to time, having checked what it returns."""
    job = partial(nxs.minimum_source_location, G, k, l)
    checks.check_optimal(G, job(), k, l)
    return job


def label(case: Case) -> str:
    return f"{case.name}, k={case.k:g} l={case.l:g}"


def main_cases(run: Run) -> Iterator[Case]:
    yield from run.files
    grid = graphs.grid(run.n)
    yield Case("grid", grid, 100, 100)
    yield Case("grid", grid, 30, 30)
    yield Case("random digraph", graphs.random_digraph(run.n), 100, 100)
    yield Case("ring", graphs.ring(run.n), 2, 2)


def networks(run: Run) -> Iterator[tuple[str, Any]]:
    """Yield the files' graphs, in the class that is quickest to copy."""
    for name, G, *_ in run.files:
        simple = nx.DiGraph(G)
        yield name, simple if simple.size() == G.size() else G


def report_proof(
    name: str,
    seconds: float,
    plan: nxs.SourcePlan | nxs.UpgradePlan,
    most: float | None,
) -> None:
    """Report the seconds until a plan was proven optimal."""
    note = f"seconds; cost {plan.cost}, bound {plan.lower_bound}"
    report(name, seconds, note, at_most=most, is_cap=plan.lower_bound < plan.cost)
