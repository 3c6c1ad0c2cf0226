"""A panel of the cells of a search for crossings, in the plane of frequency and phase."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from lwtools.plots.regions import SHADE
from lwtools.plots.style import COLORS, Panel, label

Box = tuple[float, float, float, float]  # the least and the greatest frequency, then the same for the phase


def cells(
    cleared: Sequence[Box],
    still_open: Sequence[Box],
    delay: float,
    crossing: tuple[float, float],
    title: str = "",
    **settings: Any,
) -> Panel:
    """Cleared and open cells, the ray of the points that have this ``delay``, and the ``crossing``."""

    def draw(ax: Axes) -> None:
        for name, boxes, color in (("cleared", cleared, "white"), ("open", still_open, SHADE)):
            corners = [[(a, low), (b, low), (b, high), (a, high)] for a, b, low, high in boxes]
            look: dict[str, Any] = {"facecolor": color, "edgecolor": "0.35", "linewidth": 0.4}
            ax.add_collection(PolyCollection(corners, label=name, **look))
        ax.axline((0, 0), slope=delay, color=COLORS[1], linestyle="--", label="shortest open delay")
        ax.plot(*crossing, "o", color="black", markersize=4, label="first crossing")
        label(ax, title, "frequency ω", "phase θ", settings)

    return draw
