"""A color and a key for each category of nodes, such as the area of a source."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps

from nx_sourceloc.adapters.values._cells import is_missing
from nx_sourceloc.adapters.values._frames import in_order, plain
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.drawing._labels import node_texts
from nx_sourceloc.drawing._lookup import Lookup

# Matplotlib's usual colors, without the gray that stands for no category.
_USUAL_COLORS = [0, 2, 4, 6, 8, 10, 12, 16, 18, 1, 3, 5, 7, 9, 11, 13, 17, 19]


class CategoryColors(NamedTuple):
    by_node: list[Any]
    """None for a node without a category."""
    keys: list[tuple[str, Any]]
    """The words and colors for the legend."""
    areas: list[Any]
    """By node, the color of a source's own area. Empty for other categories."""


def color_categories(
    lookup: Lookup, values: list[Any], options: dict[str, Any], is_source: Mask
) -> CategoryColors:
    """Give each distinct value a color and a key in the legend.

    If the values name sources, as a report's ``nearest`` does, they are *areas*. Each
    source then gets the color of its area, whose key is the source's label on the map.
    """
    values = [None if is_missing(x) else x for x in values]
    categories = in_order(set(values) - {None})
    palette = _palette(categories, options.get("cmap"))
    words = {x: str(plain(x)) for x in categories}
    areas: list[Any] = []
    if source_of := _named_sources(lookup, categories, values, is_source):
        areas = [None] * len(values)
        on_map = node_texts(lookup, is_source, options.get("labels"), with_labels=True)
        for category, source in source_of.items():
            areas[source] = palette[category]
            words[category] = on_map.get(source, words[category])
    keys = [(words[x], palette[x]) for x in categories]
    if len(keys) > len(_USUAL_COLORS):  # So many cannot be told apart by a key.
        keys = []
    return CategoryColors([palette.get(x) for x in values], keys, areas)


def _named_sources(
    lookup: Lookup, categories: list[Any], values: list[Any], is_source: Mask
) -> dict[Any, int]:
    """Return the source that each category names, or nothing if they are no areas."""
    sources = np.flatnonzero(is_source).tolist()
    wanted = lookup.from_table(categories)
    # With igraph, they may all be ids or all be names.
    for names in filter(None, [lookup.graph.labels, lookup.graph.names]):
        by_name = {names[v]: v for v in sources}
        if not all(name in by_name for name in wanted):
            continue
        source_of = {
            x: by_name[name] for x, name in zip(categories, wanted, strict=True)
        }
        # Numbered clusters can match the ids of sources by chance. But no source lies
        # in the area of another.
        if all(values[source] in (x, None) for x, source in source_of.items()):
            return source_of
    return {}


def _palette(categories: list[Any], cmap: Any) -> dict[Any, Any]:
    count = len(categories)
    if cmap is None and count <= len(_USUAL_COLORS):
        colors = colormaps["tab20"](_USUAL_COLORS[:count])
    elif (cmap := colormaps.get_cmap(cmap or "turbo")).N <= 20 and count <= cmap.N:
        colors = cmap(np.arange(count))
    else:  # Steps of the golden ratio keep neighbors in the order apart.
        colors = cmap(np.arange(count) * 0.618034 % 1)
    return dict(zip(categories, map(tuple, colors), strict=True))
