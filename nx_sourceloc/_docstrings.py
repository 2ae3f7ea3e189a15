"""Descriptions of the parameters that most public functions share."""

import re
from collections.abc import Callable
from textwrap import indent
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_SHARED = {
    "G": """\
G : networkx graph or igraph.Graph
    The network: any kind of :class:`networkx.Graph`, or an :class:`igraph.Graph`.
    An undirected edge counts as two opposite arcs, and parallel edges add up.""",
    "demands": """\
k : number
    The flow that each node must be able to receive from the sources.
l : number, default 0
    The flow that each node must be able to send to the sources.""",
    "flow_direction": """\
direction : {"both", "in", "out"}, default "both"
    Whether each node must be able to receive the flow (``"in"``), to send it
    (``"out"``), or both.""",
    "existing": """\
existing : iterable of nodes, optional
    Nodes that are sources already.""",
    "tree": """\
tree : networkx graph or igraph.Graph, optional
    A spanning tree of the nodes of `G`, normally from :func:`basic_tree`, which
    selects the algorithm of the paper. One tree serves all demands. A tree that is
    not basic costs time, but the result is still optimal.""",
    "progress": """\
progress : bool, default False
    Show a progress bar. Needs the ``progress`` extra.""",
    "backend": """\
backend : str, optional
    A networkx backend, such as ``"igraph"``.""",
    "flow_options": """\
capacity : str, callable, sequence or None, default "capacity"
    The edge attribute that holds the capacity; an edge without it is unlimited. None
    counts each edge as 1, and so does the default if no edge has ``"capacity"``. A
    callable takes ``(u, v, data)`` and returns the capacity, or None to hide the
    edge. An igraph graph also takes one value per edge. See :ref:`capacities`.
flow_func : callable, optional
    A networkx flow function, or ``igraph.Graph.maxflow``, to compute the flows
    instead of the much faster built-in kernel. See :ref:`flow-func`.""",
    "errors": """\
NetworkXError
    If a number is negative or not real, if no node or edge has an attribute that
    the call names, or if an argument is malformed. See :doc:`/input`.
NodeNotFound
    If an argument names a node that is not in `G`.""",
    "paper": """\
.. [1] M. Bárász, J. Becker and A. Frank, "An algorithm for source location in
   directed graphs", Operations Research Letters 33 (2005), 221-230.""",
}


def shared_docs(function: Function) -> Function:
    """Replace each docstring line ``%(name)s`` with the shared text of that name."""
    if function.__doc__:  # There is none under python -OO.
        function.__doc__ = re.sub(
            r"^( *)%\((\w+)\)s$",
            lambda line: indent(_SHARED[line[2]], line[1]),
            function.__doc__,
            flags=re.MULTILINE,
        )
    return function
