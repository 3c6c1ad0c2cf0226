"""Panels of the complex plane."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from lwtools.plots.style import COLORS, DASHES, Panel, label

POINT_LOOKS: list[dict[str, Any]] = [
    {"marker": "o", "markersize": 3.5},
    {"marker": "o", "markersize": 8, "markerfacecolor": "none"},
    {"marker": "s", "markersize": 11, "markerfacecolor": "none"},
    {"marker": "^", "markersize": 11, "markerfacecolor": "none"},
]


def plane(
    points: Mapping[str, Any],
    title: str = "",
    symbol: str = "s",
    *,
    crosses: Mapping[str, Any] | None = None,
    **settings: Any,
) -> Panel:
    """Sets of complex numbers: the first as dots, the others as rings around them, and ``crosses``."""

    def draw(ax: Axes) -> None:
        ax.axvline(0, color="0.6", linewidth=0.8)
        for (name, z), color, look in zip(points.items(), cycle(COLORS), cycle(POINT_LOOKS)):
            ax.plot(np.real(z), np.imag(z), linestyle="", label=name, color=color, **look)
        for name, z in (crosses or {}).items():
            ax.plot(np.real(z), np.imag(z), "x", label=name, color="0.2", markersize=5)
        label(ax, title, f"Re {symbol}", f"Im {symbol}", settings)

    return draw


def branches(paths: Mapping[int, Sequence[np.ndarray]], title: str = "", **settings: Any) -> Panel:
    """Curves in the plane of W, numbered by branch. The first of each is its border, and is drawn bold."""

    def draw(ax: Axes) -> None:
        for k, (border, *others) in paths.items():
            ax.plot(border.real, border.imag, color="0.15", linewidth=1.2)
            for w in others:
                ax.plot(w.real, w.imag, color=COLORS[-k % 3], linewidth=0.9, linestyle=DASHES[-k % 3])
            if others:
                ax.text(3.0, 2 * np.pi * k * 0.86, f"k = {k}", color=COLORS[-k % 3], va="center")
        label(ax, title, "Re W", "Im W", settings)

    return draw
