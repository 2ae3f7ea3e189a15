"""The public drawing function."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc._extras import require
from nx_sourceloc.adapters.arguments._edge_values import EdgeValues
from nx_sourceloc.adapters.graphs._adapter import Graph
from nx_sourceloc.adapters.graphs._reading import reading
from nx_sourceloc.algorithms._cost import SourcePlan
from nx_sourceloc.algorithms._coverage import SourceCoverage
from nx_sourceloc.algorithms._direction import read_direction
from nx_sourceloc.algorithms._explanation import SourceFlow
from nx_sourceloc.algorithms._lost_load import BudgetPlan
from nx_sourceloc.algorithms._upgrade import UpgradePlan
from nx_sourceloc.drawing._layouts import completed
from nx_sourceloc.drawing._lookup import Lookup
from nx_sourceloc.drawing._plan import (
    read_capacities,
    read_flow,
    read_solution,
    unbuilt_edges,
)
from nx_sourceloc.drawing._positions import read_positions

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dispatchable
@shared_docs
def draw_source_location(
    G: Graph,
    solution: Iterable[Any]
    | Mapping[Any, Any]
    | SourcePlan
    | SourceCoverage
    | UpgradePlan
    | BudgetPlan
    | Graph,
    pos: Any = None,
    *,
    existing: Iterable[Any] = (),
    report: Any = None,
    flow: SourceFlow | None = None,
    direction: Literal["in", "out", "both"] = "both",
    capacity: EdgeValues = "capacity",
    ax: "Axes | None" = None,
    backend: str | None = None,
    **kwds: Any,
) -> "Axes":
    """Draw a network with its sources, a plan, a report, outages or routes.

    New sources are stars, and existing ones squares. Each set of a certificate or a
    partition is shaded, and the edges at its rim are marked. Needs the ``plot`` extra.

    Parameters
    ----------
    G : networkx graph or igraph.Graph
        The network.
    solution : iterable of nodes, dict, list of sets, tree, or a plan
        A source set, a certificate, a :func:`solid_partition`, :func:`solid_sets`, a
        :func:`basic_tree`, or any plan. A solid set inside another is shaded darker,
        and one that crosses another is blue.
        A plan's new and upgraded edges are marked, with a ring if they are too short to
        be seen, and the wider the larger their size. Its ``unserved`` nodes are crossed
        out.
    pos : mapping, sequence, table, str or pair of str, optional
        The point of each node, as ``(x, y)``, as GeoJSON or with attributes ``x`` and
        ``y``: by node, in node order, or in a table with two columns. Or name the one
        or two node attributes that hold them. By default, these are ``"pos"``, ``"x"``
        and ``"y"``, or longitude and latitude; without them, a repeatable layout is
        used. A node without a position goes near its neighbors.
    existing : iterable of nodes or a plan, optional
        Nodes that are sources already. By default, those that a plan has as such.
    report : dict or pandas.DataFrame, optional
        A result of :func:`source_report` or of :func:`source_outages`. In the first
        case, the nodes that are not served get a mark for their reason. In the second,
        what fails is drawn the wider and darker the larger its ``loss``. Without one,
        it goes by the load that is lost, or if none is, by the nodes that are harmed.
        Nodes and sources get a ring, and so does the worst of short edges that lie
        close together. A plan's purchases stay on top.
    flow : SourceFlow, optional
        A result of :func:`source_flow`, whose routes and cut to draw.
    direction : {"both", "in", "out"}, default "both"
        Which edges at the rim of the shaded sets to mark in a directed graph.
        If only `k` is positive, the bottlenecks are the edges ``"in"``.
    capacity : str, callable, mapping, number or None, default "capacity"
        As in the other functions. An edge of capacity 0 is not built, and is left out
        unless the plan builds it. None draws all edges, and those that a plan leaves
        unbuilt in a pale gray.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, the current axes.
    backend : str, optional
        ``"igraph"`` is accepted and changes nothing, since a drawing needs no flows.
    **kwds
        Those below. Most are as in :func:`~networkx.drawing.nx_pylab.draw_networkx`,
        and None stands for the default. All labels are plain text.

        ``node_size``, ``node_color``, ``width``, ``edge_color``
            One value for all, a sequence in the order of ``G`` or ``G.edges``, or a
            mapping by node or edge. Booleans as `node_color` get two colors, and each
            *category* gets its own. Categories are names that are no colors, a
            categorical Series, or a report's columns of ids. If they name sources, as
            ``nearest`` does, each source has the color of its area. What you give
            holds for a plan's edges too, which then get a casing in the plan's color.
        ``cmap``, ``vmin``, ``vmax``, ``colorbar``
            For numbers as `node_color`, such as those of
            :func:`local_source_connectivity`. The nodes below ``vmax``, or without it
            the lowest twentieth, are enlarged. ``colorbar`` is the bar's label, or
            False for no bar; by default a Series' name or "flow". A report's distances,
            and other numbers that are 0 at all sources, get darker as they grow and
            enlarge no node.
        ``edge_cmap``, ``edge_vmin``, ``edge_vmax``, ``edge_colorbar``
            The same for numbers as `edge_color`. The last is also for outages.
        ``labels``, ``with_labels``
            A mapping or the name of a node attribute; by default the nodes' own names.
            A large network labels only its sources. A label that would hide a node or a
            purchase, or could be taken for another's, is left out, unless
            ``with_labels=True`` asks for all.
        ``font_size``, ``font_color``
            One value for all labels, or a mapping by node. The legend follows one size.
        ``edge_labels``
            True for the capacities, with the new ones for upgrades. Or the name of
            another attribute, a mapping or a sequence. A label stands on its edge.
            Those of opposite arcs stand beside their line, each with an arrow.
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
    and ``lat``, say), if ``G.graph["crs"]`` is geographic, or if they have fractions
    and all lie between 15 and 75 degrees north or south. To decide yourself, call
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
        plan = read_solution(lookup, solution, existing, report)
        is_marked = plan.is_source | plan.is_existing
        capacities = read_capacities(lookup, capacity)
        is_unbuilt = unbuilt_edges(lookup, capacities)
        is_unbuilt[list(plan.built)] = False
        is_new = is_unbuilt.copy()
        if capacity is None and plan.upgrades:
            # All edges are drawn, but the graph may still say which of them are built.
            is_new = unbuilt_edges(lookup, read_capacities(lookup, "capacity"))
            is_new[list(plan.built)] = False
        is_new[plan.new] = True
        is_shown = ~is_unbuilt
        for row, new_capacity in (plan.built | plan.upgrades).items():
            is_shown[row] = True
            if capacities:
                capacities[row] = new_capacity
        style = read_style(lookup, kwds, is_marked, is_unbuilt)
        positions = read_positions(lookup, pos)
        marks = None if flow is None else read_flow(lookup, flow, is_marked, is_shown)
        if marks and marks.node is not None:
            is_marked[marks.node] = True
        on_nodes = node_texts(
            lookup, is_marked, kwds.get("labels"), kwds.get("with_labels")
        )
        edge_labels = kwds.get("edge_labels")
        if isinstance(capacity, str) and isinstance(edge_labels, str):
            edge_labels = True if edge_labels == capacity else edge_labels
        on_edges = edge_texts(lookup, edge_labels, capacities, is_shown)

    if ax is None:
        ax = require("matplotlib.pyplot", "plot", "draw_source_location").gca()
    edges = lookup.edges
    points = completed(G, positions.points, edges.tails, edges.heads)
    canvas = Canvas(Pen(ax, points, positions.aspect), edges, style, is_shown)
    is_untouched = is_shown.copy()
    is_untouched[list(plan.upgrades)] = False
    if (is_untouched & is_new).any():
        canvas.tell_built_from_unbuilt(is_untouched & ~is_new, is_untouched & is_new)
    canvas.network()
    structures = plan.is_avoided, plan.tree, plan.nested_sets
    shows_structure = any(x is not None for x in structures)
    if not shows_structure or plan.is_existing.any():
        canvas.sources(plan.is_source & ~plan.is_existing, plan.is_existing)
    if plan.is_avoided is not None:
        canvas.avoided(plan.is_avoided)
    if plan.tree is not None:
        canvas.tree(plan.tree)
    canvas.unserved(plan.unserved, is_marked)
    canvas.upgrades(plan.upgrades, is_new, over_outages=plan.outages is not None)
    if plan.outages:
        canvas.outages(plan.outages)
    if (plan.owner >= 0).any():
        name = "needs a source" if plan.is_avoided is None else "solid set"
        canvas.sets(plan.owner, directions, name)
    if plan.nested_sets:
        canvas.nested_sets(plan.nested_sets)
    if marks:
        canvas.flow(marks)
    canvas.finish(on_nodes, on_edges, is_marked)
    return ax
