"""Every figure, in one style. ``figure`` lays out panels, and the other functions each describe one.

Series differ in dashes and markers as well as in color, so a figure reads in grey.
"""

import base64
import io
import textwrap
from collections.abc import Callable, Mapping, Sequence
from itertools import cycle
from typing import Any

import matplotlib as mpl
import networkx as nx
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from lwtools.network.consensus import Consensus
from lwtools.show import Output

Panel = Callable[[Axes], object]

COLORS = ["#0b5394", "#d55e00", "#00875f", "#8e4585", "#555555"]
DASHES = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1))]
MARKERS = ["o", "s", "^", "D", "v"]
STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "axes.titlesize": 10,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.6,
}
LABELLED = 40  # agents; more names than this hide the graph
DRAWN = 60  # trajectories; more hide each other


def figure(id: str, caption: str, *panels: Panel, columns: int = 0, height: float = 3.1) -> Output:
    """Panels side by side, with one legend below. The report saves the figure as ``id``.png."""
    columns = columns or len(panels)
    rows = -(-len(panels) // columns)
    with mpl.rc_context(STYLE):
        fig = Figure(figsize=(min(2.6 + 3.2 * columns, 9.6), height * rows + 0.3), layout="constrained")
        legend: dict[str, Any] = {}
        for place, panel in enumerate(panels, 1):
            panel(ax := fig.add_subplot(rows, columns, place))
            handles, labels = ax.get_legend_handles_labels()
            legend |= zip(labels, handles, strict=True)
        if legend:
            fig.legend(
                legend.values(), legend, loc="outside lower center", ncols=min(len(legend), 2 + columns)
            )
        fig.savefig(image := io.BytesIO(), format="png", dpi=100, metadata={"Software": None})
    data = {"image/png": base64.b64encode(image.getvalue()).decode(), "text/plain": f"<figure: {caption}>"}
    return Output(data, {"kind": "figure", "id": id, "caption": caption})


def _label(ax: Axes, title: str, xlabel: str, ylabel: str, settings: Mapping[str, Any]) -> None:
    ax.set(xlabel=xlabel, ylabel=ylabel, **settings)
    if ax.get_xscale() == "log":  # matplotlib's own labels collide on a short axis
        ax.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 3)))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(ticker.NullFormatter())
    ax.set_title(title if len(title) < 60 else f"{title[:57]}...", parse_math=False)  # may hold a user's text


def words(text: object) -> Panel:
    """A panel that says why there is nothing to draw."""

    def draw(ax: Axes) -> None:
        ax.text(0.5, 0.5, textwrap.fill(str(text), 50), ha="center", va="center", parse_math=False)
        ax.set_axis_off()

    return draw


def curves(
    x: Any,
    series: Mapping[str, Any],
    xlabel: str,
    ylabel: str,
    title: str = "",
    *,
    marks: Mapping[str, Any] | None = None,
    dots: Mapping[str, tuple[Any, Any]] | None = None,
    level: float | None = None,
    **settings: Any,
) -> Panel:
    """Lines over ``x``, each its y values or a pair (x, y); upright ``marks``, ``dots`` and a ``level``."""

    def draw(ax: Axes) -> None:
        if level is not None:
            ax.axhline(level, color="0.6", linewidth=0.8)
        for (name, y), color, dash in zip(series.items(), cycle(COLORS), cycle(DASHES)):
            ax.plot(*(y if isinstance(y, tuple) else (x, y)), label=name, color=color, linestyle=dash)
        tints = (
            COLORS if len(marks or {}) == len(series) > 1 else ["0.25"]
        )  # a mark for each line takes its color
        for (name, where), color, dash in zip((marks or {}).items(), cycle(tints), cycle([":", "-."])):
            ax.axvline(where, label=name, color=color, linestyle=dash, linewidth=1.2)
        for (name, xy), color, marker in zip(
            (dots or {}).items(), cycle(["0.15", COLORS[1]]), cycle(MARKERS)
        ):
            ax.plot(*xy, marker, label=name, color=color, markersize=5.5)
        _label(ax, title, xlabel, ylabel, settings)

    return draw


def plane(points: Mapping[str, Any], title: str = "", symbol: str = "s", **settings: Any) -> Panel:
    """Points in the complex plane: the first set as dots, the others as rings around them."""

    def draw(ax: Axes) -> None:
        ax.axvline(0, color="0.6", linewidth=0.8)
        for i, (name, z) in enumerate(points.items()):
            look = {"markersize": 9, "markerfacecolor": "none"} if i else {"markersize": 4}
            ax.plot(np.real(z), np.imag(z), MARKERS[max(i - 1, 0)], label=name, color=COLORS[i], **look)  # type: ignore[arg-type]
        ax.locator_params(axis="x", nbins=5)  # long decimals would collide
        _label(ax, title, f"Re ${symbol}$", f"Im ${symbol}$", settings)

    return draw


def branches(paths: Mapping[int, Sequence[np.ndarray]], title: str = "", **settings: Any) -> Panel:
    """Curves in the plane of W, numbered by branch. The first of each is its border, and is drawn bold."""

    def draw(ax: Axes) -> None:
        for k, (border, *others) in paths.items():
            ax.plot(border.real, border.imag, color="0.15", linewidth=1.2)
            for w in others:
                ax.plot(w.real, w.imag, color=COLORS[-k % 3], linewidth=0.9, linestyle=DASHES[-k % 3])
            if others:
                ax.text(3.0, 2 * np.pi * k * 0.86, f"$k = {k}$", color=COLORS[-k % 3], va="center")
        _label(ax, title, "Re $W$", "Im $W$", settings)

    return draw


def heat(matrix: np.ndarray, title: str, *, blocks: bool = False, scale: float | None = None) -> Panel:
    """A matrix with zero in white, and negative entries marked; ``blocks`` draws its four quarters."""

    def draw(ax: Axes) -> None:
        limit = scale or max(abs(matrix).max(), 1e-3)
        ax.figure.colorbar(ax.imshow(matrix, cmap="RdBu", vmin=-limit, vmax=limit), shrink=0.75)
        if len(matrix) <= LABELLED:
            for below, color in ((-0.03, "0.1"), (-0.55, "white")):
                ax.plot(*np.nonzero(below * limit > matrix.T), "_", color=color, markersize=3)
        for line in (ax.axhline, ax.axvline) if blocks else ():
            line(len(matrix) / 2 - 0.5, color="0.2", linewidth=0.8)
        ax.spines[:].set_visible(True)
        ax.locator_params(integer=True, nbins=4)
        _label(ax, title, "column", "row", {})

    return draw


def graph(net: Consensus, title: str = "") -> Panel:
    """The network. An arrow points from an agent to one that it listens to."""

    def draw(ax: Axes) -> None:
        n, links = len(net.nodes), net.topology.A.tocoo()
        plain = nx.from_scipy_sparse_array(abs(links + links.T) > 0)
        if n <= 300:
            spots = nx.kamada_kawai_layout(plain, weight=None)
        else:
            spots = (
                nx.spring_layout(plain, weight=None, seed=0, iterations=30)
                if n < 500
                else nx.spectral_layout(plain)
            )
        xy = np.array([spots[i] for i in range(n)])
        widths = 1.4 * np.sqrt(links.data / links.data.max()).clip(0.25) / (1 + (n > LABELLED))
        if net.topology.directed and n <= LABELLED:
            for i, j, width in zip(links.row, links.col, widths, strict=True):
                arrow = {"arrowstyle": "-|>", "color": "0.45", "linewidth": width, "shrinkA": 8, "shrinkB": 8}
                ax.annotate("", xy[j], xy[i], arrowprops=arrow)
        else:
            ax.add_collection(
                LineCollection(
                    list(xy[np.c_[links.row, links.col]]), colors="0.6", linewidths=widths, zorder=1
                )
            )
        ax.scatter(
            xy[:, 0],
            xy[:, 1],
            s=230 if n <= LABELLED else 2400 / n,
            color="#cfe2f3",
            edgecolor=COLORS[0],
            zorder=2,
        )
        for spot, name in zip(xy, net.nodes if n <= LABELLED else (), strict=False):
            ax.text(*spot, str(name)[:14], ha="center", va="center", fontsize=8, parse_math=False)  # type: ignore[call-arg,misc]
        ax.margins(0.12)
        ax.set_aspect("equal", "datalim")
        ax.set_axis_off()
        _label(ax, title, "", "", {})

    return draw


def agents(t: np.ndarray, values: np.ndarray, ylabel: str, title: str = "", **settings: Any) -> Panel:
    """A line for each agent; of many agents, an even sample over the range that all of them cover."""

    def draw(ax: Axes) -> None:
        n = values.shape[1]
        if n > DRAWN:
            ax.fill_between(t, values.min(axis=1), values.max(axis=1), color="0.88", linewidth=0)
        ax.set_prop_cycle(color=mpl.colormaps["viridis"](np.linspace(0, 0.85, min(n, DRAWN))))
        ax.plot(
            t, values[:, np.linspace(0, n - 1, min(n, DRAWN)).astype(int)], linewidth=0.9 if n < 20 else 0.5
        )
        _label(ax, title, "time $t$", ylabel, settings)

    return draw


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
        for (name, ends), color, width in zip(
            spans.items(), ["0.85", "#7fb2dc", COLORS[0]], [17, 11, 4], strict=False
        ):
            ax.hlines(rows, *np.transpose(ends), label=name, color=color, linewidth=width)
        for (name, x), marker in zip(dots.items(), "D^", strict=False):
            ax.plot(x, rows, marker, label=name, color=COLORS[1], markeredgecolor="black", markersize=7)
        ax.set_yticks(rows, names, parse_math=False)
        ax.set_ylim(len(names) - 0.4, -0.6)
        _label(ax, "", xlabel, "", settings)

    return draw


def chart(
    gammas: np.ndarray, intervals: Sequence[Sequence[tuple[float, float]]], title: str, **settings: Any
) -> Panel:
    """The stable delays at each gain, as a shaded region."""

    def draw(ax: Axes) -> None:
        edges = np.r_[gammas[0], np.sqrt(gammas[1:] * gammas[:-1]), gammas[-1]]
        for i, spans in enumerate(intervals):
            for low, high in spans:
                ax.fill_between(
                    edges[i : i + 2],
                    low,
                    high,
                    color="#7fb2dc",
                    linewidth=0,
                    antialiased=False,
                    label="consensus",
                )
        _label(ax, title, r"gain $\gamma$", r"delay $\tau$", {"xscale": "log", **settings})

    return draw
