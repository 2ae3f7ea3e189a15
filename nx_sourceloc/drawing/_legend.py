"""Where the legend goes: below the drawing, and always in sight."""

from typing import Any

from matplotlib import rcParams
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox


def show_legend(ax: Axes, keys: list[Any], label_size: float | None) -> None:
    """List the keys below the drawing. They follow a size given for the labels."""
    size = FontProperties(size="small").get_size_in_points()
    if label_size is not None:
        size = min(label_size, max(size, 0.75 * label_size))
    ax.apply_aspect()
    box = _widest_that_fits(ax, keys, size, "upper center").get_window_extent()
    depth = ax.bbox.y0 - box.y0 + 1
    if not _is_placed_by_hand(ax):
        _keep_room_below(ax, depth / ax.figure.bbox.height)
    elif box.y0 < 0 and not _is_laid_out(ax):
        _widest_that_fits(ax, keys, size, "lower center")
        _keep_room_inside(ax, depth)


def _widest_that_fits(ax: Axes, keys: list[Any], size: float, loc: Any) -> Legend:
    left, right = _own_span(ax)
    for columns in range(2 if len(keys) == 4 else 3, 0, -1):
        legend = ax.legend(
            handles=keys,
            frameon=False,
            loc=loc,
            bbox_to_anchor=(0.5, 0),
            ncols=columns,
            fontsize=size,
        )
        for text in legend.get_texts():
            text.set(parse_math=False, usetex=False)
        box = legend.get_window_extent()
        if left <= box.x0 and box.x1 <= right:
            break
    return legend


def _own_span(ax: Axes) -> tuple[float, float]:
    """Return the pixels from halfway to the panel on the left to the same right."""
    own = ax.get_position(original=True)
    row = Bbox.from_extents(0, own.y0, 1, own.y1)
    left, right = 0.0, 1.0
    for other in ax.figure.axes:
        box = other.get_position(original=True)
        if other.get_label() == "<colorbar>" or not box.fully_overlaps(row):
            continue
        if box.x1 <= own.x0:
            left = max(left, (box.x1 + own.x0) / 2)
        if box.x0 >= own.x1:
            right = min(right, (own.x1 + box.x0) / 2)
    frame = ax.figure.bbox
    return frame.x0 + left * frame.width, frame.x0 + right * frame.width


def _keep_room_below(ax: Axes, share: float) -> None:
    """Raise the axes, since a figure without a layout would cut the legend off."""
    box = ax.get_position(original=True)
    if box.y0 < share < box.y1:
        ax.set_position((box.x0, share, box.width, box.y1 - share))
        ax.set_in_layout(True)


def _keep_room_inside(ax: Axes, pixels: float) -> None:
    """Widen the limits downwards, so that the legend covers nothing."""
    share = min(pixels / ax.bbox.height, 0.5)
    bottom, top = ax.get_ylim()
    ax.set_ylim(bottom - (top - bottom) * share / (1 - share), top, auto=None)


def _is_placed_by_hand(ax: Axes) -> bool:
    """Matplotlib takes axes out of the layout when their position is set."""
    place = ax.get_subplotspec()
    if place is None or not ax.get_in_layout():
        return True
    grid = place.get_topmost_subplotspec().get_gridspec()
    margins = grid.get_subplot_params(ax.figure.figure)
    return bool(margins.bottom != rcParams["figure.subplot.bottom"])


def _is_laid_out(ax: Axes) -> bool:
    """Whether a layout will make room when the figure is drawn."""
    is_in_a_grid = ax.get_subplotspec() is not None and ax.get_in_layout()
    return is_in_a_grid and bool(ax.figure.figure.get_constrained_layout())


class Overhang(Artist):
    """Tells a constrained layout how much room the title and the legend need.

    A map keeps its shape, so it may not fill its panel. The layout then sees only a
    part of what stands out, shrinks the panel by that, and cuts off the rest.
    """

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._ax = ax
        self.set_clip_on(False)

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: Any) -> None:
        """There is nothing to see."""

    def get_window_extent(self, renderer: Any = None) -> Bbox:
        ax = self._ax
        texts = [x for x in ax.get_children() if isinstance(x, Text | Legend)]
        boxes = [
            x.get_window_extent(renderer)
            for x in texts
            if x.get_visible() and not isinstance(x, Annotation)
        ]
        drawn = Bbox.union([ax.bbox, *boxes])
        panel = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
        if not _is_laid_out(ax) or (panel.y0 <= drawn.y0 and drawn.y1 <= panel.y1):
            return ax.bbox
        bottom = panel.y0 - (ax.bbox.y0 - drawn.y0)
        top = panel.y1 + (drawn.y1 - ax.bbox.y1)
        return Bbox.from_extents(ax.bbox.x0, bottom, ax.bbox.x1, top)
