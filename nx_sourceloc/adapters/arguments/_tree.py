"""Reading the ``tree`` argument."""

import networkx as nx
import numpy as np

from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.graphs._adapter import Adapter, Graph
from nx_sourceloc.adapters.graphs._reading import adapt
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._order import leaves_first


class NotSpanning(nx.NetworkXError):
    """A graph is no spanning tree of the network, for the reason in the message."""


def tree_ends(graph: Adapter, tree: Adapter) -> tuple[IntArray, IntArray]:
    """Return the ends of a tree's edges as nodes of the graph. Cycles go unseen."""
    n = len(graph)
    if len(tree) != n:
        raise NotSpanning(f"it has {len(tree)} nodes and G has {n}")
    try:
        position = np.array(graph.match(tree), np.int32)
    except nx.NodeNotFound as error:
        raise NotSpanning(f"it has other nodes. {error}".rstrip(".")) from None
    edges = tree.edges()
    if len(edges.tails) != max(n - 1, 0):
        raise NotSpanning(f"it has {len(edges.tails)} edges on {n} nodes")
    return position[edges.tails], position[edges.heads]


def read_tree_order(problem: Problem, tree: Graph | None) -> IntArray | None:
    """Return the nodes of a spanning tree with each one before its parent."""
    if tree is None:
        return None
    try:
        tails, heads = tree_ends(problem.graph, adapt(tree, "tree"))
    except NotSpanning as reason:
        raise _refusal(str(reason)) from None
    strongest = problem.network.weakest_first[-1:]
    order = leaves_first(problem.network, tails, heads, strongest)
    if len(order) < problem.network.n:
        raise _refusal("it is not connected")
    return order


def _refusal(reason: str) -> nx.NetworkXError:
    return nx.NetworkXError(
        f"tree must be a spanning tree of the nodes of G: {reason}. Pass basic_tree(G) "
        "as tree, or leave it out."
    )
