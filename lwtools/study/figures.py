"""The figures of 14_your_network. Each takes its results by protocol."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from lwtools import plots
from lwtools.network.consensus import Consensus
from lwtools.network.run import Run
from lwtools.plots import COLORS, DASHES, Panel, Picture
from lwtools.plots.style import label
from lwtools.study.behavior import Behavior
from lwtools.study.changes import Advice, GainCurve

MAX_DRAWN = 2000  # agents; a layout of more takes long, and shows a blot
GROWN = 20  # an unstable run is drawn until the agents are this many times further apart than at first
E_FOLDS = 12  # of its growth, which is enough for that even if the start holds little of the growing motion
LONGEST = 10  # times t_final
LEAST_EFFORT = 1e-12  # a smaller rho is rounding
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
        else plots.plane({"roots": at.roots}, f"{name} protocol: {STATES[at.stable]}")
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
    return plots.figure("your-motion", caption, *positions, *efforts, columns=2, height=2.5)


def _motion(name: str, at: Behavior) -> tuple[Panel, Panel]:
    run = at.run if at.stable else growing_run(at)
    if isinstance(run, ValueError):
        return plots.words(run), plots.words("")
    positions = plots.agents(run.t, run.x, "position", f"{name} protocol: {STATES[at.stable]}")
    return positions, plots.curves(
        run.t, {"_": run.rho}, "time t", "effort ρ", floor=LEAST_EFFORT, yscale="log"
    )


def growing_run(at: Behavior) -> Run | ValueError:
    """A run that is long enough to show growth, and ends before the growth flattens all that came earlier."""
    growth = -(at.rate or 0)
    horizon = min(E_FOLDS / growth, LONGEST * at.t_final) if growth > 0 else at.t_final
    run = at.run if horizon <= at.t_final and isinstance(at.run, Run) else at.simulate(horizon)
    if isinstance(run, ValueError):
        return run
    run = Run(run.trajectory, np.linspace(0, horizon, len(run.t)))
    at_first = max(np.ptp(run.x[0]), at.net.gamma * np.ptp(run.v[0]))
    grown = run.t[np.ptp(run.x, axis=1) > GROWN * at_first]
    return Run(run.trajectory, np.linspace(0, grown[0], len(run.t))) if at_first and len(grown) else run


def gains(curves: Mapping[str, GainCurve], gamma: float, tau: float, has_delays: bool) -> Picture:
    """Both axes are logarithmic, since hubs put the two protocols' margins decades apart."""

    def draw(ax: Axes) -> None:
        for (name, curve), color, dash in zip(curves.items(), COLORS, DASHES, strict=False):
            _gain_curve(ax, f"{name} protocol", curve, color, dash)
        if tau:
            ax.plot(gamma, tau, "*", color="0.1", markersize=11, label="your gain and τ")
        if not tau and not any(
            ((curve.taus > 0) & (curve.taus < math.inf)).any() for curve in curves.values()
        ):
            ax.set_ylim(0.1, 10)  # nothing is drawn that could set a scale
        tried = np.concatenate([curve.gains for curve in curves.values()])
        scales = {"xscale": "log", "yscale": "log", "xlim": (tried.min() / 1.2, tried.max() * 1.2)}
        label(
            ax, "", "gain γ", "margin, as a factor on your delays" if has_delays else "delay margin", scales
        )

    caption = """The margin against the gain, on logarithmic axes. A protocol is stable below its curve.
        An open circle is only a lower bound. A triangle on the top edge is an infinite margin, and one on the
        bottom edge a gain at which no delay is known to be safe."""
    return plots.figure("your-gains", caption, draw, height=3.4)


def _gain_curve(ax: Axes, name: str, curve: GainCurve, color: str, dash: object) -> None:
    tried, taus = np.array(curve.gains), curve.taus
    heights = np.where((taus > 0) & (taus < math.inf), taus, np.nan)
    ax.plot(tried, heights, marker=".", color=color, linestyle=dash, label=name)
    bounds = [not margin.exact for margin in curve.margins]
    ax.plot(tried[bounds], heights[bounds], "o", color=color, markerfacecolor="white")
    for value, edge, marker in ((math.inf, 1, "^"), (0, 0, "v")):
        if len(beyond := tried[taus == value]):
            on_edge = ax.get_xaxis_transform()
            ax.plot(beyond, [edge] * len(beyond), marker, color=color, transform=on_edge, clip_on=False)
