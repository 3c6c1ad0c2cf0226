"""Panels that show a network: as a graph, and as a matrix."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import networkx as nx
import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from lwtools.network.consensus import Consensus
from lwtools.network.topology import Topology
from lwtools.plots.style import COLORS, Panel, label

LABELLED = 40  # agents; more names than this hide the graph
MARK_LOOKS: list[dict[str, Any]] = [{"color": COLORS[1], "dashes": (2, 0.7)}, {"color": COLORS[2]}]
SIGNED = colormaps["RdBu"].resampled(255)  # an odd count, so that rounding cannot change the color of zero


def heat(matrix: np.ndarray, title: str, *, blocks: bool = False, scale: float | None = None) -> Panel:
    """A matrix with zero in white, and negative entries marked; ``blocks`` draws its four quarters."""

    def draw(ax: Axes) -> None:
        limit = scale or max(abs(matrix).max(), 1e-3)
        image = ax.imshow(matrix, cmap=SIGNED, vmin=-limit, vmax=limit, interpolation="nearest")
        ax.figure.colorbar(image, ax.inset_axes((1.05, 0, 0.05, 1)), ticks=[-limit, 0, limit], format="%.2g")
        if len(matrix) <= LABELLED:
            for below, color in ((-0.03, "0.1"), (-0.55, "white")):
                ax.plot(*np.nonzero(below * limit > matrix.T), "_", color=color, markersize=3)
        for line in (ax.axhline, ax.axvline) if blocks else ():
            line(len(matrix) / 2 - 0.5, color="0.2", linewidth=0.8)
        ax.spines[:].set_visible(True)
        ticks = [0, len(matrix) // 2, len(matrix) - 1]
        label(ax, title, "column", "row", {"xticks": ticks, "yticks": ticks})

    return draw


@lru_cache(maxsize=1)  # a report draws one network several times
def _positions(network: Topology) -> np.ndarray:
    """A place for each agent, by the best layout that is quick at this size."""
    n, links = len(network.nodes), network.A
    plain = nx.from_scipy_sparse_array(abs(links + links.T) > 0)
    spots: Mapping[int, np.ndarray]
    if n <= 300:
        spots = nx.kamada_kawai_layout(plain, weight=None)
    elif n < 500:
        spots = nx.spring_layout(plain, weight=None, seed=0, iterations=30)
    else:
        spots = nx.spectral_layout(plain)
    xy = np.array([spots[i] for i in range(n)])
    xy -= xy.mean(axis=0)
    widest, narrowest = np.linalg.svd(xy, full_matrices=False).Vh
    return xy @ np.column_stack(
        [widest * np.sign(-xy[0] @ widest or 1), narrowest]
    )  # long side level, 0 left


def graph(
    net: Consensus, title: str = "", marked: Mapping[str, Sequence[tuple[Any, Any]]] | None = None
) -> Panel:
    """The network. An arrow points from an agent to one that it listens to.

    ``marked`` gives a name for the legend to each of up to two lists of links, which are drawn bold.
    """

    def draw(ax: Axes) -> None:
        n, links, xy = len(net.nodes), net.topology.A.tocoo(), _positions(net.topology)
        widths = 1.4 * np.sqrt(links.data / links.data.max()).clip(0.25) / (1 + (n > LABELLED))
        if net.topology.directed and n <= LABELLED:
            for i, j, width in zip(links.row, links.col, widths, strict=True):
                arrow = {"arrowstyle": "-|>", "color": "0.45", "linewidth": width, "shrinkA": 8, "shrinkB": 8}
                ax.annotate("", xy[j], xy[i], arrowprops=arrow)
        else:
            segments = list(xy[np.c_[links.row, links.col]])
            ax.add_collection(LineCollection(segments, colors="0.6", linewidths=widths, zorder=1))
        area = 230 if n <= LABELLED else 2400 / n
        ax.scatter(xy[:, 0], xy[:, 1], s=area, color="#cfe2f3", edgecolor=COLORS[0], zorder=2, clip_on=False)
        for (x, y), name in zip(xy, net.nodes if n <= LABELLED else (), strict=False):
            ax.text(x, y, str(name)[:14], ha="center", va="center", fontsize=8, parse_math=False)
        for (name, chosen), look in zip((marked or {}).items(), MARK_LOOKS, strict=False):
            for link in chosen:
                _mark(
                    ax, link, xy[[net.nodes.index(agent) for agent in link]], n > LABELLED, label=name, **look
                )
        ax.margins(0.12)
        ax.set_aspect("equal", "datalim")
        ax.set_axis_off()
        label(ax, title, "", "", {})

    return draw


def _mark(ax: Axes, link: tuple[Any, Any], ends: np.ndarray, crowded: bool, **look: Any) -> None:
    """A bold link. In a crowd, where agents have no names, it lies on top and its ends are named."""
    ax.plot(*ends.T, linewidth=3, zorder=3 if crowded else 1.5, **look)
    if not crowded:
        ax.plot(*ends.T, "o", color=look["color"], markersize=16, fillstyle="none", markeredgewidth=2)
        return
    ax.plot(*ends.T, "o", color=look["color"], markersize=5, zorder=3)
    box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
    for agent, end in zip(link, ends, strict=True):
        ax.annotate(
            str(agent)[:14], end, (4, 5), textcoords="offset points", size=8, bbox=box, parse_math=False
        )
