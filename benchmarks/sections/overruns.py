"""How far a search runs past its time limit, on the shapes that tempt it most."""

import math
import random
from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx

import nx_sourceloc as nxs
from benchmarks import streets
from benchmarks.cases import Run
from benchmarks.measure import duration, heading, report, timed
from benchmarks.sections.buying import roads_of

_Search = partial[Any]


def _star(n: int) -> _Search:
    """All purchases share one cut, so each changes what the others earn."""
    G = nx.star_graph(n)
    nx.set_edge_attributes(G, 1, "capacity")
    offer = {"upgrade": 2, "upgrade_cost": 1}
    return partial(nxs.minimum_lost_load, G, [0], n // 2, load=2, survive=None, **offer)


def _hub(n: int) -> _Search:
    """Each node that joins the forest brings a hub and all its leaves nearer."""
    G: nx.Graph[Any] = nx.Graph()
    for i in range(n):
        G.add_edge(i, i + 1, upgrade_cost=3 * n + 2)
        G.add_edge(i, "hub", upgrade_cost=3 * n - i)
        G.add_edge("hub", ("leaf", i), upgrade_cost=1)
    nx.set_edge_attributes(G, 0, "capacity")
    k = dict.fromkeys(range(n + 1), 1)
    return partial(nxs.minimum_cost_upgrade, G, [0], k, upgrade=1)


def _many_values(n: int) -> _Search:
    rng, G = random.Random(0), nx.grid_2d_graph(math.isqrt(n), math.isqrt(n))
    for *_, data in G.edges(data=True):
        data.update(capacity=rng.randint(5, 20), upgrade_cost=rng.randint(1, 9))
    value = {v: rng.randint(1, 10**6) for v in G}
    needs = {"load": 3, "value": value, "survive": None}
    return partial(nxs.minimum_lost_load, G, list(G)[::97], n // 4, upgrade=60, **needs)


def _searches(run: Run) -> Iterator[tuple[str, _Search]]:
    yield "star", _star(run.n // 25)
    yield "hub", _hub(run.n // 50)
    yield "many values", _many_values(run.n // 25)
    if roads := roads_of(run).get("austin"):
        G, sources, options = task = streets.city(roads, 0.05)
        yield "Austin", partial(nxs.minimum_cost_upgrade, G, sources, **options)
        yield (
            "Austin, budget",
            partial(nxs.minimum_lost_load, G, sources, 20_000, **options),
        )
        G = streets.with_sizes(task).G
        yield "Austin, sizes", partial(nxs.minimum_cost_upgrade, G, sources, **options)


def _reading_and_one_check(search: _Search) -> float:
    """Time the same graph and offers with a budget of 0, which takes no search."""
    G, sources, *_ = search.args
    options = {"load": 1, "survive": None} | search.keywords
    return timed(partial(nxs.minimum_lost_load, G, sources, 0, **options))[0]


def overruns(run: Run) -> None:
    heading("Time beyond the reading and one check, to the limit")
    for name, search in _searches(run):
        unavoidable = _reading_and_one_check(search)
        for limit in run.cap / 20, run.cap / 4, run.cap:
            seconds, _ = timed(partial(search, time_limit=limit))
            ratio = (seconds - unavoidable) / limit
            note = f"{duration(seconds)}, less {duration(unavoidable)}"
            report(f"{name}, {limit:g} s", ratio, note, at_most=1.25)
