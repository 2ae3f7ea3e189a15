"""What to tell a user who passes a keyword that a function does not take.

Advice that may be wrong is worse than none. So all other keywords get Python's error.
"""

import inspect
from collections.abc import Set
from typing import Any

_BEYOND_THE_FEWEST = frozenset(
    {"load", "supply", "node_capacity", "survive", "max_distance", "backup_distance"}
    | {"cost", "candidates", "time_limit", "gap", "partial"}
)
_CHEAPEST = "Call minimum_cost_source_location, with cost=None to count the sources."
_LEAST_LOSS = (
    "Call minimum_lost_load, which loses the least load within a budget. With k in "
    "place of load, each node would be checked alone."
)
_ELSEWHERE = {
    "minimum_source_location": (_BEYOND_THE_FEWEST, _CHEAPEST),
    "source_location_certificate": (_BEYOND_THE_FEWEST, _CHEAPEST),
    "maximum_source_coverage": (frozenset({"load"}), _LEAST_LOSS),
}


def refuse_with_advice(
    function: str, unknown: Set[str], known: Set[str], flow_func: Any
) -> None:
    """Raise a ``TypeError`` if it is clear what one of these keywords is meant for."""

    def error(keyword: str, remedy: str) -> TypeError:
        cause = f"{function}() got an unexpected keyword argument {keyword!r}."
        return TypeError(f"{cause} {remedy}")

    taken_elsewhere, remedy = _ELSEWHERE.get(function, (frozenset(), ""))
    if keywords := unknown & taken_elsewhere:
        raise error(min(keywords), remedy)
    if keywords := unknown & _parameters(flow_func):
        keyword = min(keywords)
        raise error(
            keyword,
            "Bind the options of a flow function with functools.partial, as in "
            f"flow_func=partial(function, {keyword}=...).",
        )
    # These are the names that networkx and igraph use.
    if unknown in ({"weight"}, {"weights"}):
        remedy = "If it names the capacities, pass it as capacity=..."
        if "weight" in known:
            remedy += " If it names the lengths, pass it as weight=..."
        raise error(min(unknown), remedy)
    if "mode" in unknown and "direction" in known:
        raise error("mode", "Pass it as direction=...")
    if "mode" in unknown and "l" in known:
        raise error("mode", "Pass k for flow into each node, and l for flow out of it.")


def _parameters(function: Any) -> Set[str]:
    try:
        return inspect.signature(function).parameters.keys()
    except (TypeError, ValueError):
        return set()
