"""Pictures of source sets and certificates. Import the function from the package."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from nx_sourceloc._dispatch import dispatchable
from nx_sourceloc._docstrings import shared_docs
from nx_sourceloc._extras import require
from nx_sourceloc.adapters._adapter import Adapter, Graph
from nx_sourceloc.adapters._problem import adapt
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._layouts import completed
from nx_sourceloc.drawing._positions import read_positions

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["draw_source_location"]

_MOST_LABELS = 50
_MOST_SOURCE_LABELS = 20


@dispatchable
@shared_docs
def draw_source_location(
    G: Graph,
    solution: Iterable[Any] | Mapping[Any, Iterable[Any]],
    pos: Any = None,
    *,
    ax: "Axes | None" = None,
    backend: str | None = None,
    **kwds: Any,
) -> "Axes":
    """Draw a network with its sources and, from a certificate, why they are needed.

    Sources are stars. Each set of a certificate is shaded, and the edges at its rim
    are marked as its bottleneck. In a directed graph, the edges in and the edges
    out are marked differently: at least one of the two kinds is too narrow.

    Needs the ``plot`` extra.

    Parameters
    ----------
    G : networkx graph or igraph.Graph
        The network.
    solution : iterable of nodes, or dict
        A source set, or the result of :func:`source_location_certificate`. To show
        existing sources beside a certificate, map each of them to an empty set.
    pos : mapping, sequence or str, optional
        The point ``(x, y)`` of each node: by node, in node order (such as an
        ``igraph.Layout``), or as the name of a node attribute. By default, the
        attribute ``"pos"``, or ``"x"`` and ``"y"``, or else a repeatable layout.
        Graphviz's text will do, and a third coordinate is ignored.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, the current axes.
    %(backend)s
    **kwds
        ``node_size`` and ``width`` (one number each), ``node_color``,
        ``edge_color``, ``alpha``, ``arrows``, ``font_size``, ``font_color``,
        ``labels`` and ``with_labels``, as in
        :func:`~networkx.drawing.nx_pylab.draw_networkx`; and ``legend=False`` to
        leave out the legend. By default all nodes are labelled if there are at most
        50, or else the sources if there are at most 20. Labels are plain text.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    NetworkXError
        If a position is malformed or missing from `pos`, or a keyword is unknown.
    NodeNotFound
        If `solution` names a node that is not in `G`.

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
    from nx_sourceloc.drawing._canvas import Canvas, Style

    known = [*(f.name for f in fields(Style)), "labels", "legend", "with_labels"]
    if unknown := sorted(kwds.keys() - known):
        raise nx.NetworkXError(
            f"Unknown keywords {unknown}; choose from {sorted(known)}."
        )

    graph = adapt(G)
    is_source = np.zeros(len(graph), bool)
    is_source[graph.indices(solution, "solution")] = True
    owner = np.full(len(graph), -1)
    if isinstance(solution, Mapping):
        for number, nodes in enumerate(solution.values()):
            owner[graph.indices(nodes, "a set of the certificate")] = number
    edges = graph.edges()
    rows = np.asarray(graph.listed_edges(edges), np.intp)
    tails, heads = edges.tails[rows], edges.heads[rows]
    if _has_size(kwds.get("node_color"), len(graph)):
        places = np.argsort(graph.listed_nodes())
        kwds["node_color"] = np.asarray(kwds["node_color"], object)[places].tolist()
    points = completed(G, read_positions(graph, pos), edges.tails, edges.heads)
    texts = _texts(
        graph, is_source, kwds.pop("labels", None), kwds.pop("with_labels", None)
    )
    legend = kwds.pop("legend", True)
    kwds = {name: value for name, value in kwds.items() if value is not None}
    graph.doubts.warn()

    zoom = min(1, max(0.25, 8 / math.sqrt(len(graph) + 1)))
    defaults = {"node_size": 30 * zoom**2, "width": zoom, "arrows": len(graph) <= 2000}
    if ax is None:
        ax = require("matplotlib.pyplot", "plot", "draw_source_location").gca()
    canvas = Canvas(
        ax, points, tails, heads, graph.is_directed(), Style(**defaults | kwds)
    )
    canvas.network(is_source)
    if (owner >= 0).any():
        canvas.deficient_sets(owner)
    canvas.labels(texts, is_source)
    canvas.finish(legend)
    return ax


def _has_size(values: Any, size: int) -> bool:
    return isinstance(values, list | np.ndarray) and len(values) == size


def _texts(
    graph: Adapter, is_source: Mask, labels: Any, with_labels: bool | None
) -> dict[int, str]:
    """Choose which nodes to label, and with what."""
    if with_labels is not None and not with_labels:
        return {}
    if labels is not None:
        return {graph.index(v, "labels"): str(text) for v, text in labels.items()}
    nodes = np.arange(len(graph))
    if not with_labels and len(nodes) > _MOST_LABELS:
        nodes = (
            nodes[is_source] if is_source.sum() <= _MOST_SOURCE_LABELS else nodes[:0]
        )
    names = graph.names or graph.labels
    return {v: str(v if names[v] is None else names[v]) for v in nodes.tolist()}
