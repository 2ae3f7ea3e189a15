"""Drawing a network, and reading back what a drawing shows."""

import io

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

import nx_sourceloc as nxs

LINE = {v: (v, v * v) for v in range(4)}


def layer(ax, label):
    [found] = [c for c in ax.collections if c.get_label() == label]
    return found


def edges(ax, label):
    """Return the marked edges of a drawing in which node v has x = v."""
    return {(path[0, 0], path[-1, 0]) for path in layer(ax, label).get_segments()}


def shaded(ax):
    """Return the shaded nodes of such a drawing."""
    return {path[1, 0] for path in layer(ax, "shade").get_segments() if is_dot(path)}


def is_dot(path):
    return np.ptp(path, axis=0).max() < 1e-3


def arrowheads(ax):
    """Return the corners of each, in pixels."""
    ax.figure.canvas.draw()
    layers = [x for x in ax.collections if isinstance(x, PolyCollection)]
    return [path.vertices[:3] for x in layers for path in x.get_paths()]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def pixels_of(ax, color):
    ax.figure.canvas.draw()
    image = np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, :3]
    return np.argwhere((image == np.array(to_rgb(color)) * 255).all(axis=2))[:, ::-1]


def draw(G, solution, pos=LINE, **options):
    ax = nxs.draw_source_location(G, solution, pos, ax=plt.subplots()[1], **options)
    ax.figure.savefig(io.BytesIO())
    return ax


def xs(ax, label):
    return layer(ax, label).get_offsets()[:, 0].tolist()
