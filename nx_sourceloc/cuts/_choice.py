"""Which oracle a ``flow_func`` argument stands for."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

from nx_sourceloc.cuts._compiled import KernelOracle
from nx_sourceloc.cuts._external import ExternalOracle
from nx_sourceloc.cuts._network import Network
from nx_sourceloc.cuts._networkx import FlowFunction, NetworkxSolver
from nx_sourceloc.cuts._oracle import Oracle

FlowFunc: TypeAlias = Callable[..., Any] | None


def make_oracle(network: Network, flow_func: FlowFunc) -> Oracle:
    if flow_func is None:
        return KernelOracle(network)
    igraph = sys.modules.get("igraph")
    if igraph is not None and flow_func is igraph.Graph.maxflow:
        from nx_sourceloc.cuts._igraph import IgraphSolver

        return ExternalOracle(network, IgraphSolver)
    return ExternalOracle(network, partial(NetworkxSolver, FlowFunction(flow_func)))
