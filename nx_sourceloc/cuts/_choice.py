"""Which oracle a ``flow_func`` argument stands for."""

import sys
import warnings
from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeAlias

from networkx.algorithms.flow import edmonds_karp

from nx_sourceloc._caller import outside_stacklevel
from nx_sourceloc.cuts._external import ExternalOracle
from nx_sourceloc.cuts._network import Network
from nx_sourceloc.cuts._networkx import FlowFunction, NetworkxSolver
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.cuts._surviving import surviving

FlowFunc: TypeAlias = Callable[..., Any] | None


def make_oracle(network: Network, flow_func: FlowFunc) -> Oracle:
    return surviving(_intact_oracle(network, flow_func))


def _intact_oracle(network: Network, flow_func: FlowFunc) -> Oracle:
    if flow_func is None:
        return _default_oracle()(network)
    igraph = sys.modules.get("igraph")
    if igraph is not None and flow_func is igraph.Graph.maxflow:
        from nx_sourceloc.cuts._igraph import IgraphSolver

        return ExternalOracle(network, IgraphSolver)
    return _networkx_oracle(flow_func, network)


def _networkx_oracle(flow_func: Callable[..., Any], network: Network) -> Oracle:
    return ExternalOracle(network, partial(NetworkxSolver, FlowFunction(flow_func)))


@cache
def _default_oracle() -> Callable[[Network], Oracle]:
    """Return the kernel, or else warn, once, and return networkx's flows."""
    try:
        from nx_sourceloc.cuts._compiled import KernelOracle
    except ImportError as error:
        warnings.warn(
            f"The compiled kernel is missing ({error}), so networkx computes the "
            "flows. The results are as exact, but take about 30 times as long on 50 "
            "nodes and over 1,000 times as long on 1,000. Install a wheel of "
            "nx-sourceloc, or install a C compiler and reinstall with `pip install "
            "--force-reinstall --no-cache-dir`. In a source checkout, run `pip install "
            "-e .` or start Python in another folder.",
            RuntimeWarning,
            stacklevel=outside_stacklevel(),
        )
        return partial(_networkx_oracle, edmonds_karp)
    return KernelOracle
