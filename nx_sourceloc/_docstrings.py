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
k : number, optional
    The flow that each node must be able to receive from the sources.
l : number, default 0
    The flow that each node must be able to send to the sources.""",
    "k_by_node": """\
k : number, mapping or str
    The flow that a node must be able to receive from the sources, one node at a
    time: one number for all, a mapping from nodes to numbers, or the name of a node
    attribute. A node that is left out has demand 0.""",
    "l_by_node": """\
l : number, mapping or str, default 0
    The flow that a node must be able to send to the sources, in the same forms.""",
    "load": """\
load : number, mapping or str, optional
    What each node draws all the time, :ref:`all nodes at once <loads>`; 0 where it is
    missing. `k` comes on top, for one node at a time, and `l` is checked without the
    loads.""",
    "supply": """\
supply : number, mapping or str, optional
    The most that a source at a node can give, or take in for `l`; unlimited where it is
    missing. One number limits the existing sources too. A supply includes the node's
    own load and demand, and never limits flow that passes through.""",
    "stakes": """\
value : number, mapping or str, optional
    What one unit of each node's load is worth: a price (the *value of lost load*), a
    priority, or customers for each unit. In each state the flow serves the most value,
    so the cheapest load is shed first. Each node with a load needs a finite value of at
    least 0. By default, every unit counts 1. See :ref:`loss`.
likelihood : number, str, mapping or Series, optional
    A number of at least 0 for each failure: a probability, a pipe's length, or hours a
    year. Pass one for all, an attribute of the edges or nodes that fail, or a mapping
    that names them as `survive` or :func:`source_outages` does. For igraph, a list by
    edge or by vertex will do too. The intact network counts 1, unless a mapping has the
    key None. A failure without a number counts 0, with a warning if it costs load
    today. By default, every state counts 1.""",
    "as_frame": """\
as_frame : bool, default False
    Return a :ref:`table <tables>` that can be saved as it is. Needs the ``pandas``
    extra.""",
    "partial": """\
partial : bool, default False
    Drop the `k`, `l` and distance bounds of each node that even everything on offer
    cannot serve, in place of raising an error. All loads must still be met.""",
    "node_capacity": """\
node_capacity : number, mapping or str, optional
    The most that can pass through a node, or that it can supply as a source (or
    take in, for flow to the sources): one number for all, a mapping, or the name of
    a node attribute. It does not limit the node that is being served, and a missing
    value is unlimited. With 1, flows count :ref:`node-disjoint paths <failures>`.""",
    "survive": """\
survive : {"edge", "node", "source"} or mapping, optional
    The flows must hold after any one edge, node or source has failed. A node that fails
    takes its demand with it; a source that fails only stops giving. A mapping such as
    ``{"edge": lines, "source": True}`` lists what may fail, one entry at a time, and a
    group fails as a whole, as a valve segment or a shared duct does. Entries may have
    names. See :ref:`failures`.""",
    "survive_any": """\
survive : {"edge", "node"}, optional
    Count only the flow that is left after any one edge has failed, or any one node
    other than the served one, even a source. ``"node"`` covers edges too. A source
    always serves itself. See :ref:`failures`.""",
    "distance": """\
max_distance : number, mapping or str, optional
    In addition to its flow, a node with a load or ``k > 0`` needs a source from which
    a path of at most this length leads to it, and a node with ``l > 0`` one that it
    reaches. Paths avoid edges and nodes of capacity 0. A node that is left out has no
    bound. If you ask for no flow, each node with a bound needs a path, and amounts
    count only by whether they are 0. It holds in the intact network;
    `backup_distance` is for after a failure.
backup_distance : number, mapping or str, optional
    Like `max_distance`, but it must also hold after each failure of `survive`, except
    for a node that has failed itself. See :ref:`distances <backups>`.
weight : str, callable, mapping or None, default "weight"
    The edge attribute that holds the length for both distances, or None to count hops.
    A callable takes ``(u, v, data)`` as in networkx's shortest paths, and returns the
    length, or None to hide the edge. See :ref:`lengths`.""",
    "greedy_papers": """\
.. [Arata] K. Arata, S. Iwata, K. Makino and S. Fujishige, "Locating sources to meet
   flow demands in undirected networks", Journal of Algorithms 42 (2002), 54-68.
.. [Nagamochi] H. Nagamochi, T. Ishii and H. Ito, "Minimum cost source location
   problem with vertex-connectivity requirements in digraphs", Information
   Processing Letters 80 (2001).""",
    "flow_direction": """\
direction : {"both", "in", "out"}, default "both"
    Whether each node must be able to receive the flow (``"in"``), to send it
    (``"out"``), or both.""",
    "or_a_plan": "A :ref:`plan <plans>` brings its new capacities too.",
    "existing": """\
existing : iterable of nodes or a plan, optional
    Nodes that are sources already, or a :ref:`plan <plans>` to build on.""",
    "cost": """\
The cost of a new source at each candidate: the name of a node attribute, a
mapping, one number for all, or None for 1 each. An infinite cost forbids the
site.""",
    "sites": """\
candidates : iterable of nodes, optional
    Where new sources may go. By default, anywhere.
existing : iterable of nodes or a plan, optional
    Nodes that are sources already, or a :ref:`plan <plans>` to build on. They cost
    nothing.""",
    "offers": """\
upgrade : str, callable, mapping or number, default "upgrade"
    The capacity of an edge after its upgrade, in any form that `capacity` takes.
    An edge may have a list of :ref:`sizes <sizes>`, of which at
    most one is bought. A size is not on offer if it is missing, or no more than the
    capacity today. A link that is not built yet is an edge of capacity 0. One that
    a `capacity` callable hides is not on offer, nor is a self-loop.
upgrade_cost : str, callable, mapping, number or None, default "upgrade_cost"
    The cost of each edge on offer, in the same forms, or None for 1 each. An edge
    with a list of sizes has a list of as many costs. An infinite cost forbids a
    size.
group : str, callable or mapping, optional
    A label for each edge. Edges with the same label are bought together, once, at
    the highest of their costs: the two arcs of a two-way pipe, say, or one
    construction project. Different positive costs warn, since they do not add up.
    They all take the same place in their lists of sizes.
    Edges that are not on offer, such as self-loops, do not count for the cost. An
    edge without a label is bought alone.
candidates : iterable of nodes or None, default ()
    Where new sources may go. By default nowhere; None means anywhere.""",
    "time_limit": """\
time_limit : float, optional
    Seconds after which to return the best plan so far. Reading the graph and checking
    one plan are always completed. Where the edges of a group are each widest in another
    size, so is the search for a first plan, which can take far longer.""",
    "gap": """\
gap : number, default 0
    Stop as soon as the plan is within this share of its bound, as with a solver's
    relative MIP gap: 0.05 for 5%. Unlike `time_limit`, it gives results that repeat.
    See :ref:`gap`.""",
    "tree": """\
tree : networkx graph or igraph.Graph, optional
    A spanning tree of the nodes of `G`, such as ``basic_tree(G, own_edges=False)``. It
    selects the algorithm of Bárász, Becker and Frank. You never need it for speed. The
    same tree works for any demands. Any other spanning tree takes longer, but still
    gives an optimal result.""",
    "progress": """\
progress : bool, default False
    Show a progress bar. Needs the ``progress`` extra.""",
    "backend": """\
backend : str, optional
    With ``"igraph"``, igraph computes the flows, on a graph of either library and
    unless there is a `flow_func`. The default is quicker. See :ref:`backend`.""",
    "flow_options": """\
capacity : str, callable, mapping, number or None, default "capacity"
    The edge attribute that holds the capacity; an edge without it is unlimited. None
    counts each edge as 1, and so does the default if no edge has ``"capacity"``. A
    callable takes ``(u, v, data)`` and returns the capacity, or None to hide the
    edge. A mapping goes by edge, and only igraph takes a bare sequence. A number holds
    for all edges, so 0 says that nothing is built yet. See :ref:`capacities`.
flow_func : callable, optional
    A networkx flow function, or ``igraph.Graph.maxflow``, to compute the flows
    instead of the much faster built-in kernel. See :ref:`flow-func`.""",
    "errors": """\
NetworkXError
    If a number is negative or not real, if an argument is malformed, or if you name an
    attribute that the graph does not have. See :doc:`/input`.
NodeNotFound
    If an argument names a node that is not in `G`.""",
    "paper": """\
.. [1] M. Bárász, J. Becker and A. Frank, "An algorithm for source location in
   directed graphs", Operations Research Letters 33 (2005), 221-230.""",
}
_SHARED["node_demands"] = "\n".join(
    [_SHARED["k_by_node"].replace("str\n", "str, optional\n", 1), _SHARED["l_by_node"]]
)
_SHARED["conditions"] = "\n".join(
    _SHARED[name] for name in ("load", "supply", "node_capacity", "survive", "distance")
)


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
