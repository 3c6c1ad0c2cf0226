"""The figures of notebooks 10 to 13: the search, the two tables, and the open questions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lwtools import plots, show
from lwtools.network.consensus import Consensus
from lwtools.network.run import Run
from lwtools.paper.algorithm import Search
from lwtools.paper.cases import Case
from lwtools.plots import Panel, Picture

UNSTABLE = 1e4  # an effort this many times the other's would flatten it on a linear axis


def missed_root(case: Case, search: Search) -> Picture:
    some = search.delays[::4]
    truth = some, [case.at(float(tau)).rightmost.real for tau in some]
    series = {"rightmost eigenvalue of S": (search.delays, search.watched), "rightmost root": truth}
    lines = plots.against_delay(series, "real part", margin=case.margin)
    caption = f"On the {case.name}, a root that S does not hold overtakes the others and crosses first."
    return plots.figure("algorithm-1-bow-tie", caption, plots.graph(case.net), lines)


def searches(results: Mapping[Case, Sequence[Search]]) -> Picture:
    def panel(case: Case) -> Panel:
        series = {search.form: (search.delays, search.watched) for search in results[case]}
        return plots.against_delay(series, "number watched", case.name, margin=case.margin, xlim=(0, 1.6))

    caption = "The three forms of Algorithm 1. A search stops if its curve reaches zero."
    return plots.figure("algorithm-1", caption, *map(panel, results))


def sweep(omegas: np.ndarray, sizes: np.ndarray, crossings: np.ndarray) -> Picture:
    """``sizes`` has the falling sizes of z at each frequency, and ``crossings`` rows (delay, frequency)."""
    ranks = "largest", "second", "third", "smallest"
    series = dict(zip(ranks, sizes.T[::2], strict=False))  # on a line they come in pairs, z and -z
    dots = {"crossing": (crossings[:, 1], np.ones(len(crossings))), "least delay": (crossings[0, 1], 1)}
    lines = plots.curves(omegas, series, xlabel="frequency ω", ylabel="size of z", dots=dots, level=1)
    caption = "The sweep on the line. Wherever a size is 1, some delay puts a root on the axis."
    return plots.figure("sweep", caption, lines)


def sizes(families: Mapping[str, Mapping[int, float]], bounds: Mapping[str, float]) -> Picture:
    """Each family's uniform margin by its number of agents, and its published bound."""

    def panel(name: str) -> Panel:
        small = {n: margin for n, margin in families[name].items() if 5 <= n <= 24}
        series = {"published": [bounds[name]] * 2, "published, plus 0.001": [bounds[name] + 0.001] * 2}
        dots = {"uniform margin": (list(small), list(small.values()))}
        return plots.curves([4, 25], series, xlabel="agents", ylabel="delay", title=name, dots=dots)

    caption = "In each family, one margin lies between the two lines, and so is cut to the published digits."
    return plots.figure("sizes", caption, *map(panel, families), height=2.8)


def third_graphs(fitting: Sequence[Case]) -> Picture:
    panels = [plots.graph(case.net, f"margin {show.fixed(case.margin, 3)}") for case in fitting]
    caption = "The small graphs that give the third entry of the second row, each with its neighbor margin."
    return plots.figure("third-graph", caption, *panels, columns=4, height=2.2)


def confirmed(peaks: Mapping[Case, Sequence[np.ndarray]], t_final: float) -> Picture:
    """Peak speeds in equal stretches of time: above the margin, below it, and at the published bound."""

    def panel(case: Case) -> Panel:
        series = dict(
            zip(("5% above our margin", "5% below it", "published bound"), peaks[case], strict=True)
        )
        times = (np.arange(len(peaks[case][0])) + 0.5) / len(peaks[case][0]) * t_final
        return plots.curves(
            times, series, "time t", "largest speed", case.name, yscale="log", ylim=(1e-4, 1e2)
        )

    caption = "Simulations at the published bound, and on either side of our margin."
    return plots.figure("confirmed", caption, *map(panel, peaks))


def _efforts(runs: Sequence[Run], **view: Any) -> Panel:
    first, second = runs
    if second.rho.max() > UNSTABLE * first.rho.max() > 0:
        view["yscale"] = "log"
    series = {"ρ₁, neighbor protocol": first.rho, "ρ₂, uniform protocol": second.rho}
    return plots.curves(first.t, series, xlabel="time t", ylabel="energy function ρ", **view)


def energy_function(case: Case, runs: Sequence[Run]) -> Picture:
    """``runs`` are those of the neighbor and the uniform protocol."""
    caption = (
        "The energy function of both protocols, after the paper's Fig. 2. The index ν is the area below."
    )
    return plots.figure("figure-2", caption, _efforts(runs, title=case.net.topology.name))


def histories(runs: Mapping[str, Sequence[Run]]) -> Picture:
    panels = [_efforts(runs[past], title=f"{past} history", yscale="log", ylim=(1e-3, 1e3)) for past in runs]
    caption = "The line, from rest at 1 to 8. A zero history makes the neighbor protocol's first push huge."
    return plots.figure("zero-history", caption, *panels, height=2.7)


def ratios(spans: Mapping[str, Any], published: Mapping[Case, float]) -> Picture:
    """``spans`` has, for each kind of state, the least and the greatest ratio of each case."""
    names, dots = [case.name for case in published], {"published": list(published.values())}
    bars = plots.ranges(names, spans, dots, xlabel="ν₂ / ν₁", level=1)
    caption = "The ratios that some state attains, with a constant history. Right of 1, ν₁ is the smaller."
    return plots.figure("ratios", caption, bars, height=2.3)


def directed(ring: Any, chain: Any) -> Picture:
    panels = plots.graph(Consensus(ring), "ring"), plots.graph(Consensus(chain), "chain")
    return plots.figure("directed", "Two directed graphs that differ by one link.", *panels, height=2.2)


def degree_bound(bounds: np.ndarray, exact: np.ndarray, special: np.ndarray) -> Picture:
    """Margins over their bounds; ``special`` marks the regular bipartite graphs."""
    kinds = {"other graphs": ~special, "regular bipartite": special}
    dots = {kind: (bounds[these], exact[these]) for kind, these in kinds.items()}
    ends = [0.95 * bounds.min(), 1.05 * bounds.max()]
    lines = plots.curves(ends, {"margin = bound": ends}, "bound from the degrees", "margin", dots=dots)
    caption = "No margin lies below the bound. Each column is one value of the largest degree."
    return plots.figure("degree-bound", caption, lines)


def stability_chart(gains: np.ndarray, stable: Mapping[str, Any], top: float) -> Picture:
    """``stable`` has, for each protocol, the stable intervals of delay up to ``top`` at each gain."""
    panels = [plots.chart(gains, stable[name], f"{name} protocol", ylim=(0, top)) for name in stable]
    return plots.figure(
        "stability-chart", "The gains and delays at which the network reaches consensus.", *panels
    )


def speed(gains: np.ndarray, rates: Mapping[str, Any], tau: float, fastest: float) -> Picture:
    """Each protocol's rates over the gain, on an axis that leaves room above ``fastest``."""
    series = {f"{name} protocol": values for name, values in rates.items()}
    height = 1.6 * max(fastest, 0.01)
    lines = plots.curves(
        gains,
        series,
        "gain γ",
        "rate r",
        f"delay {tau:.3g}",
        level=0,
        xscale="log",
        ylim=(-height / 3, height),
    )
    return plots.figure("speed", "The rate of convergence against the gain. Below zero is unstable.", lines)
