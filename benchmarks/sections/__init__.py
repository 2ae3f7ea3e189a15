"""The sections of the table. Every timing is of a whole call, conversion included."""

from benchmarks.sections.budgets import budgets, grown_loads, values
from benchmarks.sections.buying import loads, upgrades
from benchmarks.sections.cliffs import cliffs
from benchmarks.sections.contingencies import (
    backups,
    link_sizes,
    listed_failures,
    time_limits,
)
from benchmarks.sections.covering import coverage, distances
from benchmarks.sections.endings import gaps, head_start
from benchmarks.sections.explaining import explaining, reports
from benchmarks.sections.failures import failures, surviving
from benchmarks.sections.layouts import (
    first_plans,
    layouts,
    rings,
    street_budgets,
    trees,
)
from benchmarks.sections.others import others
from benchmarks.sections.overruns import overruns
from benchmarks.sections.planning import planning
from benchmarks.sections.reading import numbers, reading
from benchmarks.sections.scaling import scaling
from benchmarks.sections.sizes import sizes
from benchmarks.sections.solvers import solvers
from benchmarks.sections.structure import hubs, large_tree, structure

SECTIONS = {
    f.__name__: f
    for f in [
        *(sizes, others, reading, numbers, cliffs, scaling, structure, large_tree),
        *(
            hubs,
            planning,
            explaining,
            reports,
            failures,
            surviving,
            distances,
            coverage,
        ),
        *(upgrades, loads, listed_failures, backups, link_sizes, time_limits),
        *(overruns, budgets, grown_loads, values, head_start, gaps),
        *(trees, layouts, first_plans, rings, street_budgets, solvers),
    ]
}
