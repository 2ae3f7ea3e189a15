"""The layers of a drawing."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch

from nx_sourceloc.adapters.graphs._adapter import Edges
from nx_sourceloc.algorithms._report import REASONS, TOO_LITTLE_FLOW
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Direction, Mask
from nx_sourceloc.drawing._colors import ColorScale, outage_scale
from nx_sourceloc.drawing._edge_labels import EdgeLabelPlacer
from nx_sourceloc.drawing._fitted import Arrowheads, Shading, clearances
from nx_sourceloc.drawing._label_placer import LabelPlacer
from nx_sourceloc.drawing._layouts import Points
from nx_sourceloc.drawing._legend import Overhang, show_legend
from nx_sourceloc.drawing._nesting import coat_of, layers_of
from nx_sourceloc.drawing._outages import OutageMarks
from nx_sourceloc.drawing._pen import Pen, edge_paths
from nx_sourceloc.drawing._plan import FlowMarks
from nx_sourceloc.drawing._short_edges import are_short, ring_diameters, thinned
from nx_sourceloc.drawing._sizes import size_scale
from nx_sourceloc.drawing._style import Style

# After Okabe and Ito's palette.
_SOURCE, _EXISTING, _ROUTE = "#0072B2", "#000000", "#009E73"
_BOTTLENECK, _LEAVING = "#D55E00", "#000000"
_WIDENED, _NEW_EDGE = "#009E73", "#7B2D8E"
_BUILT, _UNBUILT, _SIZE_KEY = "#303030", "#D4D4D4", "#777777"
_UNSERVED = dict(
    zip(
        REASONS[1:],
        [("X", _BOTTLENECK), ("^", "#B0508C"), ("D", "#5A1030")],
        strict=True,
    )
)
_SHADE, _SHADE_RIM = "#FBEFB5", "#C9A227"
_CROSSING, _CROSSING_RIM = "#BFE1F6", "#2F7FB0"

# Heights. In a crowd, the shade and what follows it are lifted over the network.
_SHADING, _EDGES, _MARKED_EDGES, _NODES = 0, 2, 3, 4
_LIFT = 5
_WORST, _SOURCES, _CUT, _TEXTS = 10, 11, 12, 13

_ABOVE = 0.2
"""What puts a mark over the others of its height."""
_RIM = 0.8

_MOST_WORST = 6
"""If more things share the worst harm, marking them would single out nothing."""


class Canvas:
    def __init__(self, pen: Pen, edges: Edges, style: Style, is_shown: Mask) -> None:
        """No layer draws an edge unless it ``is_shown``."""
        self._pen = pen
        self._style = style
        self._edges = edges
        self._is_shown = is_shown
        self._paths, self._has_opposite = edge_paths(pen.points, edges, is_shown)
        # Two opposite arcs share one line, and each has the half at its head.
        self._own_parts = self._paths.copy()
        self._own_parts[self._has_opposite, 0] = self._paths[self._has_opposite, 1]
        self._lift, n = _LIFT * style.is_crowded, len(pen.points)
        self._covered = np.zeros(len(self._paths))
        """The points of each edge's width that a purchase covers."""
        # A map shows which edges are one-way; a small diagram shows every direction.
        default = (n <= 2000) & (~self._has_opposite | (n <= 20))
        self._has_arrow = (style.widths > 0) & (edges.tails != edges.heads)
        self._has_arrow &= np.asarray(style.options.get("arrows", default), bool)
        self._has_arrow &= not edges.two_way

    def tell_built_from_unbuilt(self, is_built: Mask, is_unbuilt: Mask) -> None:
        """Give both kinds of edge their own gray, before the network is drawn."""
        for rows, color, label in [
            (is_built, _BUILT, "built"),
            (is_unbuilt, _UNBUILT, "not built"),
        ]:
            rows = rows & ~self._style.has_edge_color
            if rows.any():
                self._style.edge_colors[rows] = to_rgba(color)
                self._pen.key(color=color, lw=1.5, label=label)

    def network(self) -> None:
        nodes = np.arange(len(self._pen.points))
        self._network(nodes, np.ones(len(self._paths), bool), 0)
        for label, color in self._style.node_colors.keys:
            self._pen.key(ls="", marker="o", color=color, label=label)
        if node_scale := self._style.node_colors.scale:
            self._enlarge_worst(node_scale)
        for scale in filter(None, [node_scale, self._style.edge_scale]):
            self._color_bar(scale)

    def _network(self, nodes: IntArray, edges: Mask, lift: int) -> None:
        pen, style, paths = self._pen, self._style, self._own_parts
        look: dict[str, Any]
        look = {"layer": _EDGES + lift, "alpha": style.options.get("alpha")}
        colors, arrows = style.edge_colors, edges & self._has_arrow
        pen.lines(paths[edges], color=colors[edges], lw=style.widths[edges], **look)
        self._arrows(paths[arrows], style.width, color=colors[arrows], **look)
        look |= {"layer": _NODES + lift, "lw": 0}
        self._dots(nodes, style.node_sizes[nodes], **look)

    def _arrows(self, paths: Points, width: float, layer: float, **look: Any) -> None:
        """Heads grow with their lines, and shrink with the nodes of a large network."""
        if len(paths):
            diameter = self._style.diameter
            size = 2 * width + min(0.8 * diameter, 4 + width)
            self._pen.add(Arrowheads(paths, size, diameter / 2, zorder=layer, **look))

    def _dots(self, nodes: IntArray, sizes: Points, **look: Any) -> None:
        if scale := self._style.node_colors.scale:
            norm, cmap = scale.colors.norm, scale.colors.cmap
            values = np.where(scale.values == np.inf, norm.vmax, scale.values)[nodes]
            look |= {"c": values, "norm": norm, "cmap": cmap, "plotnonfinite": True}
        else:
            look["color"] = self._style.node_colors.fills[nodes]
        self._pen.dots(nodes, sizes, **look)

    def _enlarge_worst(self, scale: ColorScale) -> None:
        """Draw the worst nodes again, larger and on top."""
        values, _, is_worst, _ = scale
        nodes = np.flatnonzero(is_worst)[np.argsort(-values[is_worst], kind="stable")]
        if len(nodes):
            size = _shrunk(len(nodes), max(7, 1.5 * self._style.diameter))
            sizes = np.maximum(self._style.node_sizes[nodes], size**2)
            self._dots(nodes, sizes, layer=_WORST, ec="black", lw=size / 16)

    def _color_bar(self, scale: ColorScale) -> None:
        ax, (values, colors, _, label) = self._pen.ax, scale
        if label is not None:
            ends = (values < colors.norm.vmin).any() + 2 * (
                values > colors.norm.vmax
            ).any()
            extend = ("neither", "min", "max", "both")[int(ends)]
            bar = ax.figure.colorbar(colors, ax=ax, shrink=0.6, extend=extend)
            bar.set_label(label, parse_math=False, usetex=False)

    def sources(self, is_new: Mask, is_existing: Mask) -> None:
        diameter, has_existing = self._style.diameter, bool(is_existing.any())
        star = "new source" if has_existing else "source"
        # A new source is what a plan is about, so no existing one may cover it.
        for nodes, marker, size, color, label, layer in [
            (is_new, "*", 1.4 * diameter + 10, _SOURCE, star, _SOURCES + _ABOVE),
            (is_existing, "s", diameter + 4, _EXISTING, "existing source", _SOURCES),
        ]:
            if not nodes.any():
                continue
            size = _shrunk(nodes.sum(), size)
            look = {"marker": marker, "label": label}
            if (areas := self._style.node_colors.areas) is None:
                self._pen.markers(nodes, size, layer, color=color, **look)
            else:
                self._pen.filled_markers(nodes, size, layer, areas[nodes], **look)

    def unserved(self, by_reason: dict[str, Mask], is_source: Mask) -> None:
        """A source of too little supply can be among them, and gets both marks."""
        count = sum(nodes.sum() for nodes in by_reason.values())
        size = _shrunk(count, max(self._style.diameter + 3, 6))
        for reason, nodes in by_reason.items():
            marker, color = _UNSERVED.get(reason, _UNSERVED[TOO_LITTLE_FLOW])
            if nodes.any():
                own = size * (1.35 if marker == "^" else 1)  # It must cover the node.
                layer = _CUT if (nodes & is_source).any() else _WORST
                self._pen.markers(
                    nodes, own, layer, marker=marker, color=color, label=reason
                )

    def upgrades(
        self, capacities: dict[int, Any], is_new: Mask, over_outages: bool
    ) -> None:
        """Mark the edges that a plan buys, given their new capacities by row."""
        if not capacities:
            return
        pen, style, count = self._pen, self._style, len(capacities)
        usual = max(2 * style.width, _shrunk(count, 4))
        layer = _MARKED_EDGES + self._lift + _ABOVE * over_outages
        is_short = are_short(pen, style, self._edges, self._paths)
        rings = ring_diameters(pen, self._edges, _shrunk(count, style.diameter + 8))
        has_own_width = ~np.isnan(style.given_widths)
        by_size = {row: x for row, x in capacities.items() if not has_own_width[row]}
        sizes = size_scale(by_size, len(self._paths))
        # The first kind is drawn larger, so that both show where they coincide.
        for is_kind, color, label, zoom in [
            (~is_new, _WIDENED, "upgraded edge", 1.25),
            (is_new, _NEW_EDGE, "new edge", 0.9),
        ]:
            rows = np.array([row for row in capacities if is_kind[row]], np.intp)
            widths = usual * sizes.widths * (1 if sizes.keys else zoom)
            widths = np.where(has_own_width, style.given_widths, widths)[rows]
            self._purchases(rows, widths, layer, over_outages, color=color, label=label)
            # A ring shows an edge that is too short.
            short = rows[is_short[rows]]
            look: dict[str, Any] = {"ec": color, "lw": usual / 2}
            look |= {"label": f"short {label}", "key_color": color}
            pen.circles(
                self._paths[short, 1], zoom * rings[short], _CUT + _ABOVE, **look
            )
        if self._lift and "node_color" in style.options:
            # In a crowd, the marks would cover the colors that the user gives.
            rows = np.array(list(capacities))
            ends = np.union1d(self._edges.tails[rows], self._edges.heads[rows])
            self._dots(ends, style.node_sizes[ends], layer=_NODES + self._lift, lw=0)
        for label, width in sizes.keys:
            pen.key(
                color=_SIZE_KEY, lw=usual * width, solid_capstyle="butt", label=label
            )

    def _purchases(
        self,
        rows: IntArray,
        widths: Points,
        layer: float,
        over_outages: bool,
        **look: Any,
    ) -> None:
        """Where the user gives a color, that of the plan is only a casing around it."""
        pen, style = self._pen, self._style
        paths = self._paths[rows]
        pen.keep_clear(paths)
        has_color = style.has_edge_color[rows] & (widths > 0)
        outer = widths + 2 * _RIM * has_color
        if over_outages:  # A white rim sets a purchase off from dark outages.
            self._covered[rows] = rim = outer + 2 * _RIM
            pen.lines(
                paths, layer - _ABOVE / 2, color="white", lw=rim, capstyle="round"
            )
        self._mark(paths, outer, layer, has_arrows=False, **look)
        if has_color.any():
            own = {"color": style.edge_colors[rows[has_color]], "lw": widths[has_color]}
            pen.lines(paths[has_color], layer + _ABOVE / 4, capstyle="round", **own)

    def outages(self, marks: OutageMarks) -> None:
        """Color what fails by its harm. The worse, the wider and darker, and on top."""
        pen = self._pen
        harms = np.append(marks.edge_harms, marks.node_harms)
        if np.isnan(harms).all():
            return
        scale = outage_scale(harms, marks.measure, self._style.options)
        failed = np.flatnonzero(~np.isnan(harms))
        failed = failed[np.argsort(harms[failed], kind="stable")]
        shares = np.minimum(harms / scale.colors.norm.vmax, 1)
        colors = scale.colors.to_rgba(np.minimum(harms, scale.colors.norm.vmax))

        rows = failed[failed < len(self._paths)]
        widths = max(1.5 * self._style.width, 1.5) + 4 * shares[rows]
        widths += self._covered[rows]
        look: dict[str, Any] = {
            "color": colors[rows],
            "lw": widths,
            "capstyle": "round",
        }
        pen.lines(self._paths[rows], _MARKED_EDGES + self._lift, label="outage", **look)

        # A ring shows around a node, and around an edge that is too short.
        places = np.vstack([self._paths[:, 1], pen.points])
        is_node = failed >= len(self._paths)
        ringed = failed[is_node | np.isin(failed, self._edges_to_ring(rows))]
        smallest = _shrunk(len(ringed), self._style.diameter + 6)
        sizes = smallest + 10 * shares[ringed]
        look = {
            "ec": colors[ringed],
            "lw": 1 + 2 * shares[ringed],
            "label": "outage at a point",
        }
        middling = scale.colors.cmap(0.5)
        pen.circles(places[ringed], sizes, _CUT, key_color=middling, **look)
        if scale.is_worst.sum() <= _MOST_WORST:
            look = {"ec": "black", "lw": 1.2, "label": "worst outage"}
            worst = places[scale.is_worst]
            pen.circles(worst, smallest + 17, _CUT, key_color="black", **look)
        self._color_bar(scale)

    def _edges_to_ring(self, rows: IntArray) -> IntArray:
        """Pick the short ones of these failed edges, which come by rising harm.

        Of those close together only the worst is picked, since more would bury the map.
        """
        is_short = are_short(self._pen, self._style, self._edges, self._paths)
        short = rows[is_short[rows]]
        return thinned(self._pen, self._paths, short, self._style.diameter + 12)

    def avoided(self, nodes: Mask) -> None:
        """Mark the node from which a partition is seen."""
        if nodes.any():
            size = 1.4 * self._style.diameter + 9
            self._pen.rings(
                nodes, size, _CUT, _SOURCE, marker="o", label="avoided node"
            )

    def sets(self, owner: IntArray, directions: Sequence[Direction], name: str) -> None:
        """Shade the sets, and mark the edges at their rim. Outside, ``owner`` is -1."""
        pen, members = self._pen, np.flatnonzero(owner >= 0)
        at_tail, at_head = owner[self._edges.tails], owner[self._edges.heads]
        crosses = self._is_shown & (at_tail != at_head)
        inside = self._is_shown & (at_tail == at_head) & (at_tail >= 0)
        self._shade(owner, members, inside)
        pen.legend.append(Patch(fc=_SHADE, ec=_SHADE_RIM, label=name))
        if self._lift:
            self._network(members, inside, self._lift)

        rim = {IN: crosses & (at_head >= 0), OUT: crosses & (at_tail >= 0)}
        ways = [IN, OUT] if self._edges.two_way else directions
        marks = [(np.any([rim[x] for x in ways], 0), _BOTTLENECK, "-", "bottleneck")]
        paths = self._paths
        if not self._edges.two_way and len(ways) == 2:
            paths = self._own_parts
            marks = [(rim[IN], _BOTTLENECK, "-", "edge into a set")]
            marks += [(rim[OUT], _LEAVING, ":", "edge out of a set")]
        for edges, color, dash, label in marks:
            width = max(2 * self._style.width, min(1.8, 12 / (edges.sum() + 1) ** 0.5))
            # In a crowd they run under the shade, which they would otherwise hide.
            height = _NODES + 0.5 if self._lift else _MARKED_EDGES
            look = {"color": color, "ls": dash, "label": label}
            has_arrows = not self._edges.two_way
            self._mark(paths[edges], width, height, has_arrows, **look)

    def nested_sets(self, sets: list[IntArray]) -> None:
        """Shade sets that may overlap, each over the larger ones that it meets."""
        pen, edges = self._pen, self._edges
        layers = layers_of(sets, len(pen.points))
        narrowest = self._style.diameter + 4
        is_inside_any = np.zeros(len(edges.tails), bool)
        keys: dict[str, Patch] = {}
        for depth, layer in enumerate(layers):
            margin, shade = coat_of(depth, len(layers))
            name = "inside another" if depth else "solid set"
            for owner, rim, fill, label in [
                (layer.nested, _SHADE_RIM, shade, name),
                (layer.crossing, _CROSSING_RIM, _CROSSING, "crosses another"),
            ]:
                members = np.flatnonzero(owner >= 0)
                if not len(members):
                    continue
                at_tail = owner[edges.tails]
                inside = (
                    self._is_shown & (at_tail == owner[edges.heads]) & (at_tail >= 0)
                )
                is_inside_any |= inside
                strokes, owners = self._strokes(owner, members, inside)
                widths = narrowest + margin, narrowest + margin
                look = {"zorder": _SHADING + self._lift, "label": "shade"}
                room = np.zeros(len(owners))
                pen.add(
                    Shading(strokes, owners, room, widths, ("none", rim, fill), **look)
                )
                pen.reserve(members, widths[0] / 2 + 1)
                keys.setdefault(label, Patch(fc=fill, ec=rim, label=label))
        pen.legend += keys.values()
        if self._lift:
            self._network(np.unique(np.concatenate(sets)), is_inside_any, self._lift)

    def _strokes(
        self, owner: IntArray, members: IntArray, inside: Mask
    ) -> tuple[Points, IntArray]:
        """Return a stroke for each of some nodes and edges, and the set of each."""
        points = self._pen.points
        # A stroke of almost no length has round ends, and so is a disk.
        tiny = 1e-6 * (np.ptp(points) or 1)
        disks = points[members, None] + [(-tiny, 0), (0, 0), (tiny, 0)]
        owners = owner[np.append(members, self._edges.tails[inside])]
        return np.vstack([disks, self._paths[inside]]), owners

    def _shade(self, owner: IntArray, members: IntArray, inside: Mask) -> None:
        """Shade the nodes ``members`` and the edges ``inside``, each in its set."""
        pen, edges, diameter = self._pen, self._edges, self._style.diameter
        strokes, owners = self._strokes(owner, members, inside)
        tails = np.append(members, edges.tails[inside])
        heads = np.append(members, edges.heads[inside])
        room = np.full(owner.max() + 1, np.inf)
        if not self._style.is_crowded:  # A crowd has no room, and would get no shade.
            ends = np.column_stack([tails, heads])
            room = clearances(pen.points * pen.stretch, owner, ends)
        usual = _shrunk(len(room), diameter + 16) + 2
        widths = min(diameter + 4, usual), usual
        colors = pen.ax.figure.get_facecolor(), _SHADE_RIM, _SHADE
        look = {"zorder": _SHADING + self._lift, "label": "shade"}
        pen.add(Shading(strokes, owners, room[owners], widths, colors, **look))
        pen.reserve(members, usual / 2 + 1)

    def tree(self, ends: IntArray) -> None:
        """Draw a tree as broad bands, through which the network shows."""
        paths = self._pen.points[ends]
        width = 3 * self._style.width + 0.4 * self._style.diameter
        look = {"color": _SOURCE, "alpha": 0.4, "label": "edge of the tree"}
        self._mark(paths, width, _MARKED_EDGES + self._lift, has_arrows=False, **look)

    def _mark(
        self, paths: Points, widths: Any, layer: float, has_arrows: bool, **look: Any
    ) -> None:
        """A ``marker`` shows in the legend only."""
        if not len(paths):
            return
        self._pen.key(lw=2, **look)
        look.pop("marker", None)
        self._pen.lines(
            paths,
            layer,
            lw=widths,
            capstyle="round" if look.get("ls", "-") == "-" else "butt",
            **look,
        )
        if has_arrows and self._style.options.get("arrows", not self._lift):
            self._arrows(paths, np.median(widths), layer, color=look["color"])

    def flow(self, marks: FlowMarks) -> None:
        """Draw the routes, the wider the more they carry, and cross out the cut."""
        pen, style, layer = self._pen, self._style, _MARKED_EDGES + self._lift
        paths = [self._paths[row, :: -1 if back else 1] for row, back in marks.shares]
        widths = 1.2 + (1.5 + style.width) * np.array(list(marks.shares.values()))
        self._mark(
            np.array(paths), widths, layer, has_arrows=True, color=_ROUTE, label="route"
        )
        cut, ring = self._paths[marks.cut_rows], 1.4 * style.diameter + 9
        look: dict[str, Any] = {"color": _BOTTLENECK, "marker": "X"}
        self._mark(cut, 2 + style.width, layer, has_arrows=False, label="cut", **look)
        (x, y), size = cut[:, 1].T, style.diameter / 2 + 7
        pen.ax.scatter(x, y, size**2, ec="white", lw=0.3, zorder=_CUT, **look)
        if marks.cut_nodes.any():
            look = {"marker": "D", "label": "node at its limit"}
            pen.rings(marks.cut_nodes, ring, _CUT, _BOTTLENECK, **look)
        if marks.node is not None:
            name = "sending node" if marks.is_outflow else "receiving node"
            pen.rings([marks.node], ring, _CUT, _ROUTE, marker="o", label=name)

    def finish(
        self, on_nodes: dict[int, str], on_edges: dict[int, str], is_marked: Mask
    ) -> None:
        pen, style, labels = self._pen, self._style, {}
        sizes, colors = style.font_sizes, style.font_colors
        for v, text in on_nodes.items():
            look = {"size": sizes[v], "color": colors[v], "zorder": _TEXTS + 1}
            look["weight"] = "bold" if is_marked[v] else "normal"
            labels[v] = pen.text(text, pen.points[v], (0, 9), **look)
        look = {"size": sizes[-1], "color": colors[-1], "zorder": _TEXTS}
        edge_labels = {
            row: pen.text(
                text, self._paths[row, 1], (0, 0), not self._has_opposite[row], **look
            )
            for row, text in on_edges.items()
        }
        gap = 3 * style.width + 1  # It clears the arrowhead of a marked edge.
        edge_placer = EdgeLabelPlacer(
            edge_labels, self._paths, self._has_opposite, self._is_shown, gap
        )
        pen.ax.add_artist(edge_placer).set(in_layout=False, zorder=_TEXTS - 0.5)
        keeps_all = bool(style.options.get("with_labels"))
        placer = LabelPlacer(labels, pen, self._edges, is_marked, keeps_all)
        pen.ax.add_artist(placer).set(in_layout=False, zorder=_TEXTS - 0.5)
        label_room = 1.2 * sizes[list(labels)].max(initial=0)
        pen.frame(label_room)
        if style.options.get("legend", True):
            is_given = style.options.get("font_size") is not None
            show_legend(pen.ax, pen.legend, sizes[-1] if is_given else None)
        pen.ax.add_artist(Overhang(pen.ax))


def _shrunk(count: Any, usual: float) -> float:
    """Shrink markers that are so many that they would hide each other."""
    return min(usual, max(3, usual * math.sqrt(80 / max(count, 1))))
