"""Reading ``survive``."""

from typing import Any, Literal, TypeAlias

import networkx as nx

from nx_sourceloc.adapters._messages import show
from nx_sourceloc.adapters.graphs._adapter import is_hashable
from nx_sourceloc.cuts._failures import Failures

Survive: TypeAlias = Literal["edge", "node"] | None


def read_failures(survive: Any) -> Failures:
    if not is_hashable(survive) or survive not in {None, "edge", "node"}:
        raise nx.NetworkXError(
            f"survive must be None, 'edge' or 'node', got {show(survive)}. For more "
            "than one failure, count disjoint paths with k and capacity=None."
        )
    return Failures(any_edge=survive == "edge", any_node=survive == "node")
