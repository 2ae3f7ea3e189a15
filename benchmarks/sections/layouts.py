"""Networks along streets, where a purchase helps only as part of a route.

The best plans and bounds known apply to files of these names: the roads with the column
length, the district Heide from oemof's DHNx, and the PACE 2018 challenge's instances.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import nx_sourceloc as nxs
from benchmarks import checks, streets, utilities
from benchmarks.cases import Run
from benchmarks.measure import best_times, duration, heading, peak_bytes, report, timed
from benchmarks.sections.buying import roads_of, solved
from benchmarks.streets import blocks, city, or_do_without, with_sizes
from benchmarks.utilities import Task

_PACE = {
    "1-045": 823,
    "1-075": 5250,
    "1-135": 9143,
    "2-025": 22_481_625,
    "2-045": 25_700,
    "2-095": 164_685_074,
    "2-135": 228_031_092,
    "3-001": 2256,
    "3-115": 135_161_583,
    "3-135": 247_527_679,
}
"""The challenge's optima, by track and number."""


class Layout(NamedTuple):
    """A task with the best plan and bound that are known, and a target for its gap."""

    name: str
    task: Task
    plan: int | None = None
    bound: int | None = None
    gap: float | None = None


def _compare(
    layout: Layout, figure: int, bound: int, targets: tuple[float, float]
) -> None:
    checks.require(bound <= (layout.plan or bound), "the bound is false")
    if layout.plan:
        report("  plan, to the best known", figure / layout.plan, at_most=targets[0])
    if layout.bound:
        report("  bound, to the best known", bound / layout.bound, at_least=targets[1])


def _lay_out(run: Run, layout: Layout, targets: tuple[float, float]) -> nxs.UpgradePlan:
    """``targets`` are for the plan and the bound, as multiples of the best known."""
    seconds, plan = solved(layout.task, run.cap / 2)
    note = f"cost {plan.cost}, bound {plan.lower_bound}, {duration(seconds)}"
    report(f"{layout.name}, gap in %", 100 * plan.gap, note, at_most=layout.gap)
    _compare(layout, plan.cost, plan.lower_bound, targets)
    return plan


def _beside_networkx(task: Task, plan: nxs.UpgradePlan) -> None:
    if len(task.sources) == 1 and "candidates" not in task.options:
        theirs = streets.sized_steiner_tree(task)
        note = f"its cost {theirs}"
        report("  to networkx's tree, sized", plan.cost / theirs, note, at_most=1)


def _trees(run: Run) -> Iterator[Layout]:
    for name, G in run.steiner.items():
        yield Layout(name, streets.steiner_task(G), _PACE.get(name), _PACE.get(name), 5)
    yield Layout("town", streets.town(), 29_995, 29_995, 0)
    yield Layout("warehouses", streets.warehouses(), 69_812, 69_812, 5)
    roads = roads_of(run)
    if "chicago-sketch" in roads:
        yield Layout("Chicago", city(roads["chicago-sketch"], 0.3), 65_576, 65_576, 0)
    if "austin" in roads:
        yield Layout("Austin", city(roads["austin"], 0.05), 74_290, 72_460, 5)


def trees(run: Run) -> None:
    heading("Steiner trees")
    for layout in _trees(run):
        _beside_networkx(layout.task, _lay_out(run, layout, (1.02, 0.95)))


def _with_sizes(run: Run) -> Iterator[Layout]:
    for name, G in run.districts.items():
        task = streets.district(G)
        known = (1_806_507, 1_548_890) if name == "heide" else (None, None)
        yield Layout(name, task, known[0], gap=6)
        boilers = or_do_without(task, per_unit=400)
        yield Layout(f"{name}, with boilers", boilers, known[1], gap=9)
    roads = roads_of(run)
    if "chicago-sketch" in roads:
        task = with_sizes(city(roads["chicago-sketch"], 0.3))
        yield Layout("Chicago, sizes", task, 96_586, 73_249)
    if "austin" in roads:
        task = with_sizes(city(roads["austin"], 0.05))
        yield Layout("Austin, sizes", task, 107_143, 72_460)
    if run.n >= 100_000:
        yield Layout("100,000 streets, sizes", _large(run.n, True), 474_042, 342_544)
        thin = streets.with_thin_pipes(blocks(70, 1500, load=5))
        yield Layout("thin pipes", thin, 89_470)


def _large(street_count: int, has_sizes: bool) -> Task:
    side = round((street_count / 2) ** 0.5)
    task = blocks(side, max(street_count // 40, 1), load=5)
    return with_sizes(task) if has_sizes else task


def layouts(run: Run) -> None:
    heading("Layouts with sizes or capacities")
    for layout in _with_sizes(run):
        _beside_networkx(layout.task, _lay_out(run, layout, (1.03, 0.85)))
    _lay_out(run, Layout("wind farm", streets.wind_farm(), 83_328), (1.03, 0))
    _lay_out(run, Layout("cost266", utilities.sites_and_rates(), 7578), (1.05, 0))


def first_plans(run: Run) -> None:
    """A gap of 1 ends a search with its first plan."""
    heading("A first plan for many streets")
    for name in "one size", "sizes":
        tasks = [_large(n, name == "sizes") for n in (run.n // 10, run.n)]
        jobs = [partial(task.plus(gap=1).solve, 3600) for task in tasks]
        G, sources, options = tasks[1]
        read = partial(nxs.minimum_lost_load, G, sources, 0, **options)
        small, large, reading = best_times(*jobs, read)
        note = f"seconds; {duration(large)} in all"
        report(f"{name}, beyond the reading", large - reading, note, at_most=5)
        _beside_networkx(tasks[1], jobs[1]())
        report("  time, ten times the streets", large / small, at_most=15)
        small, large = map(peak_bytes, jobs)
        report("  memory, likewise", large / small, f"{large / 1e6:.0f} MB", at_most=12)


def _rings(run: Run) -> Iterator[Layout]:
    roads = roads_of(run)
    if "chicago-sketch" in roads:
        task = city(roads["chicago-sketch"], 0.3).plus(survive="edge")
        yield Layout("Chicago", task, 81_281, 80_383)
        task = city(roads["chicago-sketch"], 0.05).plus(survive="edge")
        yield Layout(
            "Chicago, or do without", or_do_without(task, 1200), 33_776, 33_776
        )
    if "austin" in roads:
        task = streets.with_paths(streets.radial(city(roads["austin"], 0.02)))
        yield Layout("Austin, from a tree", task, 25_289, 25_062)
        task = city(roads["austin"], 0.05).plus(survive="edge")
        yield Layout("Austin, from nothing", task)


def rings(run: Run) -> None:
    heading("Rings: any edge may fail")
    for layout in _rings(run):
        _lay_out(run, layout, (1.03, 0.97))
    count = 200 if run.n >= 100_000 else 20
    task = utilities.from_nothing(count, 1).plus(survive="edge")
    plan = _lay_out(run, Layout(f"{count} points", task), (1, 0))
    theirs = streets.christofides(task)
    report(
        "  to Christofides's ring", plan.cost / theirs, f"its cost {theirs}", at_most=1
    )


def _budgets(run: Run) -> Iterator[tuple[Layout, int]]:
    roads = roads_of(run)
    if "chicago-sketch" in roads:
        task = city(roads["chicago-sketch"], 0.3)
        yield Layout("Chicago", task, 2275, 2265), 20_000
        yield Layout("Chicago, sizes", with_sizes(task), 2516, 1393), 30_000
    if "austin" in roads:
        yield Layout("Austin", city(roads["austin"], 0.05), 4238, 4051), 20_000
        task = streets.radial(city(roads["austin"], 0.02))
        yield Layout("Austin, rings", task, 53_310), 2000
    if "heide" in run.districts:
        yield (
            Layout("Heide", streets.district(run.districts["heide"]), 1816, 957),
            850_000,
        )
    if run.n >= 100_000:
        yield Layout("blocks", blocks(70, 1500), 596, 581), 45_000
    yield Layout("cost266, enough for all", utilities.sites_and_rates(), gap=0), 8000


def street_budgets(run: Run) -> None:
    heading("The loss within a budget along streets")
    for layout, budget in _budgets(run):
        G, sources, options = layout.task
        search = partial(nxs.minimum_lost_load, G, sources, budget, **options)
        seconds, best = timed(partial(search, time_limit=run.cap / 2))
        checks.require(best.cost <= budget, "the plan is too dear")
        note = f"loss {best.lost_load}, bound {best.lower_bound}, {duration(seconds)}"
        report(f"{layout.name}, gap in %", 100 * best.gap, note, at_most=layout.gap)
        _compare(layout, best.lost_load, best.lower_bound, (1.03, 0.95))
        if options["survive"] is None and len(options["load"]) < 500:
            plain = streets.loss_of_greed(layout.task, budget)
            note = f"its loss {plain}"
            report("  to a greedy rule", best.lost_load / plain, note, at_most=1)
