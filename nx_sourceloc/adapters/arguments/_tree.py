"""Reading the ``tree`` argument."""

import networkx as nx
import numpy as np

from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import adapt
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._order import leaves_first


def read_tree_order(problem: Problem, tree: Graph | None) -> IntArray | None:
    """Return the nodes of a spanning tree with each one before its parent."""
    if tree is None:
        return None
    given, n = adapt(tree, "tree"), problem.network.n
    if len(given) != n:
        raise _not_spanning(f"it has {len(given)} nodes and G has {n}")
    try:
        position = np.array(problem.graph.match(given), np.int32)
    except nx.NodeNotFound as error:
        raise _not_spanning(f"it has other nodes. {error}".rstrip(".")) from None
    edges = given.edges()
    tails, heads = edges.tails, edges.heads
    if len(tails) != max(n - 1, 0):
        raise _not_spanning(f"it has {len(tails)} edges on {n} nodes")
    strongest = problem.network.weakest_first[-1:]
    order = leaves_first(problem.network, position[tails], position[heads], strongest)
    if len(order) < n:
        raise _not_spanning("it is not connected")
    return order


def _not_spanning(reason: str) -> nx.NetworkXError:
    return nx.NetworkXError(
        f"tree must be a spanning tree of the nodes of G: {reason}. Pass basic_tree(G) "
        "as tree, or leave it out."
    )
