"""The public drawing function."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

import networkx as nx

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc._extras import require
from nx_sourceloc.adapters.arguments._problem import reading
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.algorithms._cost import SourcePlan
from nx_sourceloc.algorithms._direction import read_direction
from nx_sourceloc.algorithms._explanation import SourceFlow
from nx_sourceloc.drawing._layouts import completed
from nx_sourceloc.drawing._lookup import Lookup
from nx_sourceloc.drawing._plan import read_flow, read_solution
from nx_sourceloc.drawing._positions import read_positions

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dispatchable
@shared_docs
def draw_source_location(
    G: Graph,
    solution: Iterable[Any] | Mapping[Any, Iterable[Any]] | SourcePlan,
    pos: Any = None,
    *,
    existing: Iterable[Any] = (),
    flow: SourceFlow | None = None,
    direction: Literal["in", "out", "both"] = "both",
    ax: "Axes | None" = None,
    backend: str | None = None,
    **kwds: Any,
) -> "Axes":
    """Draw a network with its sources, their proof, each node's flow or its routes.

    New sources are stars, and existing ones squares. Each set of a certificate is
    shaded, and the edges at its rim are marked. Needs the ``plot`` extra.

    Parameters
    ----------
    G : networkx graph or igraph.Graph
        The network.
    solution : iterable of nodes, dict or SourcePlan
        A source set, or the result of :func:`source_location_certificate` or of
        :func:`minimum_cost_source_location`.
    pos : mapping, sequence or str, optional
        The point ``(x, y)`` of each node: by node, in node order (such as an
        ``igraph.Layout``), or as the name of a node attribute. By default, the
        attribute ``"pos"``, or ``"x"`` and ``"y"``, or else a repeatable layout.
        Graphviz's text will do, and a third coordinate is ignored.
    %(existing)s
    flow : SourceFlow, optional
        A result of :func:`source_flow`, whose routes and cut to draw.
    direction : {"both", "in", "out"}, default "both"
        Which edges at the rim of a certificate's sets to mark in a directed graph.
        If only `k` is positive, the bottlenecks are the edges ``"in"``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, the current axes.
    %(backend)s
    **kwds
        Those below. Most are as in :func:`~networkx.drawing.nx_pylab.draw_networkx`,
        and None stands for the default. All labels are plain text.

        ``node_size``, ``node_color``, ``width``, ``edge_color``
            One value for all, a sequence in the order of ``G`` or ``G.edges``, or a
            mapping by node or edge.
        ``cmap``, ``vmin``, ``vmax``, ``colorbar``
            For numbers as `node_color`, such as those of
            :func:`local_source_connectivity`. The nodes below ``vmax``, or without it
            the lowest twentieth, are enlarged. ``colorbar`` is the bar's label, or
            False for no bar; by default a Series' name or "flow".
        ``edge_cmap``, ``edge_vmin``, ``edge_vmax``
            For numbers as `edge_color`.
        ``labels``, ``with_labels``
            By default all nodes are labelled if there are at most 50, or else the
            sources if there are at most 20.
        ``edge_labels``
            True for the capacities, the name of another attribute, a mapping or a
            sequence.
        ``alpha``, ``arrows``, ``font_size``, ``font_color``, ``legend``
            ``legend=False`` leaves out the legend.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    NetworkXError
        If a position is malformed or missing from `pos`, or a keyword is unknown or
        malformed.
    NodeNotFound
        If an argument names a node that is not in `G`.

    Examples
    --------
    .. plot::
        :include-source:

        >>> import networkx as nx
        >>> import nx_sourceloc as nxs
        >>> G = nx.barbell_graph(4, 1)
        >>> ax = nxs.draw_source_location(G, nxs.source_location_certificate(G, 2))
    """
    require("matplotlib", "plot", "draw_source_location")
    from nx_sourceloc.drawing._canvas import Canvas
    from nx_sourceloc.drawing._style import KEYWORDS, read_style
    from nx_sourceloc.drawing._texts import edge_texts, node_texts

    known = KEYWORDS | {"labels", "with_labels", "edge_labels"}
    if unknown := sorted(kwds.keys() - known):
        raise nx.NetworkXError(
            f"Unknown keywords {unknown}; choose from {sorted(known)}."
        )
    options = {name: value for name, value in kwds.items() if value is not None}

    directions = read_direction(direction)
    with reading(G) as graph:
        lookup = Lookup(G, graph)
        edges = lookup.edges
        is_source, owner = read_solution(lookup, solution)
        is_existing = graph.mask(existing, "existing")
        is_marked = is_source | is_existing
        marks = None if flow is None else read_flow(lookup, flow, is_marked)
        if marks and marks.node is not None:
            is_marked[marks.node] = True
        points = completed(G, read_positions(lookup, pos), edges.tails, edges.heads)
        style = read_style(lookup, options)
        on_nodes = node_texts(
            graph, is_marked, kwds.get("labels"), kwds.get("with_labels")
        )
        on_edges = edge_texts(lookup, kwds.get("edge_labels"))

    if ax is None:
        ax = require("matplotlib.pyplot", "plot", "draw_source_location").gca()
    canvas = Canvas(ax, points, edges, style)
    canvas.network()
    canvas.sources(is_source & ~is_existing, is_existing)
    if (owner >= 0).any():
        canvas.deficient_sets(owner, directions)
    if marks:
        canvas.flow(marks)
    canvas.node_labels(on_nodes, is_marked)
    canvas.edge_labels(on_edges)
    canvas.finish()
    return ax
