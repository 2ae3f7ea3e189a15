"""The sections of the table. Every timing is of a whole call, conversion included."""

from benchmarks.sections.cliffs import cliffs
from benchmarks.sections.explaining import explaining
from benchmarks.sections.failures import distances, failures
from benchmarks.sections.others import others
from benchmarks.sections.planning import planning
from benchmarks.sections.reading import numbers, reading
from benchmarks.sections.scaling import scaling
from benchmarks.sections.structure import structure

SECTIONS = {
    f.__name__: f
    for f in (
        reading,
        numbers,
        cliffs,
        scaling,
        others,
        structure,
        planning,
        explaining,
        failures,
        distances,
    )
}
