"""Reading the ``direction`` argument."""

import networkx as nx

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.cuts._network import IN, OUT, Direction


def read_direction(direction: object, *, allow_both: bool = True) -> list[Direction]:
    choices: dict[str, list[Direction]] = {"in": [IN], "out": [OUT]}
    if allow_both:
        choices["both"] = [IN, OUT]
    if not isinstance(direction, str) or direction not in choices:
        *first, last = map(repr, choices)
        raise nx.NetworkXError(
            f"direction must be {', '.join(first)} or {last}, got {show(direction)}."
        )
    return choices[direction]
