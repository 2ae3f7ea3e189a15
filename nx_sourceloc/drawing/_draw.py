"""The public drawing function."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc._extras import require
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.algorithms._cost import SourcePlan
from nx_sourceloc.algorithms._coverage import SourceCoverage
from nx_sourceloc.algorithms._direction import read_direction
from nx_sourceloc.algorithms._explanation import SourceFlow
from nx_sourceloc.algorithms._upgrade import UpgradePlan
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
    solution: Iterable[Any]
    | Mapping[Any, Iterable[Any]]
    | SourcePlan
    | SourceCoverage
    | UpgradePlan,
    pos: Any = None,
    *,
    existing: Iterable[Any] = (),
    report: Any = None,
    flow: SourceFlow | None = None,
    direction: Literal["in", "out", "both"] = "both",
    ax: "Axes | None" = None,
    backend: str | None = None,
    **kwds: Any,
) -> "Axes":
    """Draw a network with its sources, a plan, a report or the routes to a node.

    New sources are stars, and existing ones squares. Each set of a certificate is
    shaded, and the edges at its rim are marked. Needs the ``plot`` extra.

    Parameters
    ----------
    G : networkx graph or igraph.Graph
        The network.
    solution : iterable of nodes, dict, SourcePlan, SourceCoverage or UpgradePlan
        A source set, a certificate, a plan or a coverage. The edges of an upgrade are
        marked, and others with a ``"capacity"`` of 0 are left out. For a coverage, the
        nodes that miss their demand are crossed out.
    pos : mapping, sequence, table, str or pair of str, optional
        The point of each node, as ``(x, y)``, as GeoJSON or with attributes ``x`` and
        ``y``: by node, in node order, or in a table with two columns. Or name the one
        or two node attributes that hold them. By default, these are ``"pos"``, ``"x"``
        and ``"y"``, or longitude and latitude; without them, a repeatable layout is
        used. A node without a position goes near its neighbors.
    %(existing)s
    report : dict or pandas.DataFrame, optional
        A result of :func:`source_report`. The nodes that are not served get a mark for
        their reason: too little flow, too far, or both.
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
            mapping by node or edge. Booleans as `node_color` get two colors, and each
            *category* gets its own. Categories are names that are no colors, a
            categorical Series, or a report's column ``nearest``.
        ``cmap``, ``vmin``, ``vmax``, ``colorbar``
            For numbers as `node_color`, such as those of
            :func:`local_source_connectivity`. The nodes below ``vmax``, or without it
            the lowest twentieth, are enlarged. ``colorbar`` is the bar's label, or
            False for no bar; by default a Series' name or "flow". Distances, known by
            such a name or by being 0 at all sources, enlarge no node.
        ``edge_cmap``, ``edge_vmin``, ``edge_vmax``, ``edge_colorbar``
            The same for numbers as `edge_color`.
        ``labels``, ``with_labels``
            A mapping or the name of a node attribute; by default the nodes' own names.
            A large network labels only its sources. A label that would hide a node, or
            could be taken for another's, is left out, unless ``with_labels=True`` asks
            for all.
        ``font_size``, ``font_color``
            One value for all labels, or a mapping by node.
        ``edge_labels``
            True for the capacities, the name of another attribute, a mapping or a
            sequence.
        ``alpha``, ``arrows``, ``legend``
            Two opposite arcs share one line. With more than 20 nodes, only one-way
            edges get arrows by default. ``legend=False`` leaves out the legend.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    NetworkXError
        If a position is malformed, or a keyword is unknown or malformed.
    NodeNotFound
        If an argument names a node that is not in `G`.

    Notes
    -----
    A map in degrees is stretched to its true shape. A GeoSeries says so by its
    coordinate system. Other positions count as degrees if they are named so (``lon``
    and ``lat``, say), if ``G.graph["crs"]`` is EPSG 4326, or if they have fractions and
    all lie between 15 and 75 degrees north or south. To decide yourself, call
    ``ax.set_aspect`` first.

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
    from nx_sourceloc.drawing._labels import edge_texts, node_texts
    from nx_sourceloc.drawing._pen import Pen
    from nx_sourceloc.drawing._style import read_style

    directions = read_direction(direction)
    with reading(G) as graph:
        lookup = Lookup(G, graph)
        plan = read_solution(lookup, solution, report)
        is_existing = graph.mask(existing, "existing")
        is_marked = plan.is_source | is_existing
        style = read_style(lookup, kwds, is_marked, plan.is_unbuilt)
        positions = read_positions(lookup, pos)
        marks = None if flow is None else read_flow(lookup, flow, is_marked)
        if marks and marks.node is not None:
            is_marked[marks.node] = True
        on_nodes = node_texts(
            lookup, is_marked, kwds.get("labels"), kwds.get("with_labels")
        )
        on_edges = edge_texts(lookup, kwds.get("edge_labels"))

    if ax is None:
        ax = require("matplotlib.pyplot", "plot", "draw_source_location").gca()
    edges, aspect = lookup.edges, positions.aspect
    points = completed(G, positions.points, edges.tails, edges.heads)
    canvas = Canvas(Pen(ax, points, aspect), edges, style)
    canvas.network()
    canvas.sources(plan.is_source & ~is_existing, is_existing)
    canvas.unserved(plan.unserved, is_marked)
    canvas.upgrades(plan.upgraded_rows)
    if (plan.owner >= 0).any():
        canvas.deficient_sets(plan.owner, directions)
    if marks:
        canvas.flow(marks)
    canvas.finish(on_nodes, on_edges, is_marked)
    return ax
