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
from nx_sourceloc.cuts._networkx import FlowFunction
from nx_sourceloc.cuts._oracle import Oracle, OracleMaker
from nx_sourceloc.cuts._surviving import surviving

FlowFunc: TypeAlias = Callable[..., Any] | None


def make_oracle(network: Network, flow_func: FlowFunc) -> Oracle:
    return surviving(_intact_oracle(network, flow_func))


def _intact_oracle(network: Network, flow_func: FlowFunc) -> Oracle:
    if flow_func is None:
        return _default_oracle()(network)
    if flow_func is igraph_where_exact:
        return igraph_where_exact(network)
    igraph = sys.modules.get("igraph")
    if igraph is not None and flow_func is igraph.Graph.maxflow:
        from nx_sourceloc.cuts._igraph import igraph_flow

        return ExternalOracle(network, igraph_flow)
    return ExternalOracle(network, FlowFunction(flow_func))


def igraph_where_exact(network: Network) -> Oracle:
    """Return the oracle of the igraph backend, which passes this as ``flow_func``."""
    from nx_sourceloc.cuts._igraph import fits_doubles, igraph_flow

    if fits_doubles(network):
        return ExternalOracle(network, igraph_flow, igraph_where_exact)
    return _default_oracle()(network)


@cache
def why_no_kernel() -> ImportError | None:
    """Return the error that keeps the compiled kernel from loading, if there is one."""
    try:
        import nx_sourceloc.cuts._compiled  # noqa: F401
    except ImportError as error:
        return error
    return None


@cache
def _default_oracle() -> OracleMaker:
    """Return the kernel, or else warn, once, and return networkx's flows."""
    if error := why_no_kernel():
        warnings.warn(
            f"The compiled kernel is missing ({error}), so networkx computes the "
            "flows. The results are as exact, but take about 100 times as long. "
            "Install a wheel of nx-sourceloc, or install a C compiler and reinstall "
            "with `pip install --force-reinstall --no-cache-dir`. In a source "
            "checkout, run `pip install -e .` or start Python in another folder.",
            RuntimeWarning,
            stacklevel=outside_stacklevel(),
        )
        return partial(ExternalOracle, solver=FlowFunction(edmonds_karp))
    from nx_sourceloc.cuts._compiled import KernelOracle

    return KernelOracle
