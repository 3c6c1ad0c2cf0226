"""Panels that show sets of values: the range of a ratio, and a region of stability."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from lwtools.plots.style import COLORS, Panel, label

SHADE = "#7fb2dc"


def ranges(
    names: Sequence[str],
    spans: Mapping[str, Any],
    dots: Mapping[str, Any],
    xlabel: str,
    level: float,
    **settings: Any,
) -> Panel:
    """For each name, bars from a low to a high value, and dots among them."""

    def draw(ax: Axes) -> None:
        rows = np.arange(len(names))
        ax.axvline(level, color="0.3", linewidth=0.8)
        looks = zip(["0.85", SHADE, COLORS[0]], [17, 11, 4], strict=True)
        for (name, ends), (color, width) in zip(spans.items(), looks, strict=False):
            ax.hlines(rows, *np.transpose(ends), label=name, color=color, linewidth=width)
        for (name, x), marker in zip(dots.items(), "D^", strict=False):
            ax.plot(x, rows, marker, label=name, color=COLORS[1], markeredgecolor="black", markersize=7)
        ax.set_yticks(rows, [name[-9:] for name in names], parse_math=False)
        ax.set_ylim(len(names) - 0.4, -0.6)
        label(ax, "", xlabel, "", settings)

    return draw


def chart(
    gammas: np.ndarray, intervals: Sequence[Sequence[tuple[float, float]]], title: str, **settings: Any
) -> Panel:
    """The stable delays at each gain, as a shaded region."""

    def draw(ax: Axes) -> None:
        edges = np.r_[gammas[0], np.sqrt(gammas[1:] * gammas[:-1]), gammas[-1]]
        boxes = [
            [(left, low), (right, low), (right, high), (left, high)]
            for left, right, spans in zip(edges, edges[1:], intervals, strict=False)
            for low, high in spans
        ]
        ax.add_collection(
            PolyCollection(boxes, color=SHADE, linewidth=0, antialiased=False, label="consensus")
        )
        ax.autoscale_view()
        label(ax, title, "gain γ", "delay τ", {"xscale": "log", "xlim": edges[[0, -1]], **settings})

    return draw
