"""The keywords that the overloads on ``as_frame`` leave as they are."""

from typing import TypedDict

from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.arguments._failures import Survive
from nx_sourceloc.adapters.arguments._node_values import NodeValues
from nx_sourceloc.cuts._choice import FlowFunc


class Keywords(TypedDict, total=False):
    load: NodeValues | None
    supply: NodeValues | None
    node_capacity: NodeValues | None
    survive: Survive
    max_distance: NodeValues | None
    backup_distance: NodeValues | None
    weight: EdgeValues
    capacity: EdgeValues
    value: NodeValues | None
    likelihood: EdgeValues
    flow_func: FlowFunc
    backend: str | None
