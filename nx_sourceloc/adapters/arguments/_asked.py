"""The requirements of a call, before they are read."""

from dataclasses import dataclass
from typing import Any

import networkx as nx

from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._node_values import is_single
from nx_sourceloc.adapters.values._cells import is_blank


@dataclass(frozen=True, kw_only=True)
class Asked:
    """The user's arguments of these names, just as they were passed."""

    k: Any = 0
    l: Any = 0
    load: Any = None
    supply: Any = None
    node_capacity: Any = None
    survive: Any = None
    max_distance: Any = None
    backup_distance: Any = None
    weight: EdgeValues = "weight"
    capacity: EdgeValues = "capacity"

    @property
    def has_distance(self) -> bool:
        return self.max_distance is not None or self.backup_distance is not None

    @property
    def has_no_flow(self) -> bool:
        """Whether k, l and load were all left out, so that only distance counts."""
        has_no_l = is_single(self.l) and not is_blank(self.l) and not self.l
        return self.k is None and self.load is None and has_no_l

    def refuse_if_incomplete(self) -> None:
        """Raise an error if the call asks for nothing, or for a backup in vain."""
        if self.backup_distance is not None and self.survive is None:
            raise nx.NetworkXError(
                "backup_distance holds after a failure, but survive is None. Say what "
                "may fail, as with survive='source', or pass max_distance instead."
            )
        if self.has_no_flow and not self.has_distance:
            raise nx.NetworkXError(
                "The call asks for nothing. Pass k or l, or a load or max_distance if "
                "the function takes one."
            )
