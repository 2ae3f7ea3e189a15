"""Where to send a user who passes a requirement that a function does not take."""

from collections.abc import Set

_REQUIREMENTS = frozenset(
    {"k", "l", "load", "supply", "node_capacity", "survive"}
    | {"max_distance", "backup_distance", "weight"}
)
_OF_SITES = frozenset({"cost", "candidates", "time_limit", "partial"})

_CHEAPEST = "Call minimum_cost_source_location, with cost=None to count the sources."
_COVERAGE = "Call maximum_source_coverage, which serves the most within a budget."
_REPORT = "Call source_report, or is_source_set for a plain yes or no."
_LOADS = (
    "Call minimum_lost_load, which loses the least load within a budget. With k in "
    "place of load, each node would be checked alone."
)
_ONLY_LOADS = (
    "It takes only loads. Call maximum_source_coverage for a budget, or "
    "minimum_cost_upgrade to serve all nodes."
)
_REMEDIES = {
    "minimum_source_location": (_REQUIREMENTS | _OF_SITES, _CHEAPEST),
    "source_location_certificate": (_REQUIREMENTS | _OF_SITES, _CHEAPEST),
    "maximum_source_connectivity": (_REQUIREMENTS | _OF_SITES, _COVERAGE),
    "source_connectivity_profile": (_REQUIREMENTS | _OF_SITES, _COVERAGE),
    "maximum_source_coverage": (_REQUIREMENTS, _LOADS),
    "minimum_lost_load": (_REQUIREMENTS, _ONLY_LOADS),
}


def refuse_requirements(function: str, unknown: Set[str]) -> None:
    """Raise a ``TypeError`` if another function takes one of these keywords."""
    taken_elsewhere, remedy = _REMEDIES.get(function, (_REQUIREMENTS, _REPORT))
    if remedy is _COVERAGE and "load" in unknown:
        remedy = _LOADS
    names = sorted(unknown & taken_elsewhere)
    if names:
        raise TypeError(
            f"{function}() got an unexpected keyword argument {names[0]!r}. {remedy}"
        )
