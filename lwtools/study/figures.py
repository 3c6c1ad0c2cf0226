"""The figures of 14_your_network. Each takes its results by protocol."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from lwtools import plots
from lwtools.network.consensus import Consensus
from lwtools.plots import COLORS, DASHES, Panel, Picture
from lwtools.plots.style import label
from lwtools.study.behavior import Behavior
from lwtools.study.changes import Advice, GainCurve
from lwtools.study.growth import telling_run

MAX_DRAWN = 2000  # agents; a layout of more takes long, and shows a blot
LEAST_EFFORT = 1e-12  # a smaller rho is rounding
TRIANGLES = (11, 5)  # their sizes, so that one shows on top of the other
STATES = {True: "stable", False: "unstable", None: "stability not known"}


def _graph(net: Consensus, title: str, advice: Advice | None = None) -> Panel:
    if len(net.nodes) > MAX_DRAWN:
        return plots.words(f"A network of over {MAX_DRAWN:,} agents is not drawn.")
    changes = advice.changes if advice else []
    marked = {
        "weaken": [change.link for change in changes if change.factor < 1],
        "strengthen": [change.link for change in changes if change.factor > 1],
    }
    return plots.graph(net, title, marked=marked)


def network(net: Consensus) -> Picture:
    caption = "Your network, as it was read." + " A thicker link is a stronger one." * net.topology.weighted
    if net.topology.directed:
        caption += " An arrow, drawn in a small network, points from an agent to one that it listens to."
    return plots.figure("network", caption, _graph(net, net.topology.name), height=4)


def limiting_links(nets: Mapping[str, Consensus], advice: Mapping[str, Advice]) -> Picture:
    panels = [
        _graph(net, f"{name} protocol" + ("" if advice[name].changes else ": no link to mark"), advice[name])
        for name, net in nets.items()
    ]
    caption = "The links that limit the margin: those whose weakening or strengthening by a tenth buys most."
    return plots.figure("your-links", caption, *panels, height=3.8)


def roots(behaviors: Mapping[str, Behavior]) -> Picture:
    panels = [
        plots.words(at.roots)
        if isinstance(at.roots, ValueError)
        else plots.plane(
            {"roots": np.append(at.roots, at.roots.conj())}, f"{name} protocol: {STATES[at.stable]}"
        )
        for name, at in behaviors.items()
    ]
    caption = (
        "The rightmost roots at your delay. Any that lies right of the upright line is a motion that grows."
    )
    return plots.figure("your-roots", caption, *panels)


def motion(behaviors: Mapping[str, Behavior]) -> Picture:
    positions, efforts = zip(*(_motion(name, at) for name, at in behaviors.items()), strict=True)
    caption = """Positions, and the effort ρ, at your delay. An unstable run has a time axis of its own,
        chosen to show its growth."""
    if any(at.stable and at.net.margin().note for at in behaviors.values()):
        caption += " This network is far from normal, so even a stable run may grow for a long time."
    return plots.figure("your-motion", caption, *positions, *efforts, columns=2, height=2.5)


def _motion(name: str, at: Behavior) -> tuple[Panel, Panel]:
    run, remark = (at.run, "") if at.stable else telling_run(at)
    if isinstance(run, ValueError):
        return plots.words(run), plots.words("")
    positions = plots.agents(run.t, run.x, "position", f"{name} protocol: {STATES[at.stable]}{remark}")
    effort = plots.curves(run.t, {"_": run.rho}, "time t", "effort ρ", floor=LEAST_EFFORT, yscale="log")
    return positions, effort


def gains(curves: Mapping[str, GainCurve], gamma: float, tau: float, has_delays: bool) -> Picture:
    """Both axes are logarithmic, since hubs put the two protocols' margins decades apart."""

    def draw(ax: Axes) -> None:
        for (name, curve), color, dash, size in zip(curves.items(), COLORS, DASHES, TRIANGLES, strict=False):
            _gain_curve(ax, f"{name} protocol", curve, color, dash, size)
        if tau:
            ax.plot(gamma, tau, "*", color="0.1", markersize=11, label="your gain and τ")
        if not tau and not any(
            ((curve.taus > 0) & (curve.taus < math.inf)).any() for curve in curves.values()
        ):
            ax.set_ylim(0.1, 10)  # nothing is drawn that could set a scale
        ax.margins(y=0.12)
        tried = np.concatenate([curve.gains for curve in curves.values()])
        scales = {"xscale": "log", "yscale": "log", "xlim": (tried.min() / 1.2, tried.max() * 1.2)}
        label(
            ax, "", "gain γ", "margin, as a factor on your delays" if has_delays else "delay margin", scales
        )

    margins = [margin for curve in curves.values() for margin in curve.margins]
    caption = "The margin against the gain, on logarithmic axes. A protocol is stable below its curve."
    if any(len(curve.gains) == 1 for curve in curves.values()):
        caption += " Where there is only one point, the network is too large for other gains to be tried."
    if any(margin.tau and not margin.exact for margin in margins):
        caption += " An open circle is only a lower bound."
    if any(margin.tau == math.inf for margin in margins):
        caption += " A triangle on the top edge is an infinite margin."
    if any(margin.tau == 0 for margin in margins):
        caption += " A triangle on the bottom edge is a gain at which no delay is known to be safe."
    return plots.figure("your-gains", caption, draw, height=3.4)


def _gain_curve(ax: Axes, name: str, curve: GainCurve, color: str, dash: Any, size: float) -> None:
    tried, taus = np.array(curve.gains), curve.taus
    heights = np.where((taus > 0) & (taus < math.inf), taus, np.nan)
    ax.plot(tried, heights, marker=".", color=color, linestyle=dash, label=name)
    bounds = [not margin.exact for margin in curve.margins]
    ax.plot(tried[bounds], heights[bounds], "o", color=color, markerfacecolor="white")
    for value, edge, marker in ((math.inf, 1, "^"), (0, 0, "v")):
        if len(beyond := tried[taus == value]):
            on_edge = ax.get_xaxis_transform()
            look: dict[str, Any] = {"color": color, "markersize": size, "clip_on": False}
            ax.plot(beyond, [edge] * len(beyond), marker, transform=on_edge, **look)
