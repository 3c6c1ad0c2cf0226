"""The figures of notebooks 05 to 09: the paper's lemmas and its theorem."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from lwtools import plots
from lwtools.network.run import Run
from lwtools.paper.cases import Case
from lwtools.paper.figures.branches import on_branches
from lwtools.paper.solvents import Solvent
from lwtools.plots import Panel, Picture

SKEW = "W22 minus its transpose"


def blocks(W: np.ndarray, skew: np.ndarray) -> Picture:
    caption = "W(M) on the line, and what is not symmetric in it. Negative entries carry a dash."
    return plots.figure("lemma-2", caption, plots.heat(W, "W(M)", blocks=True), plots.heat(skew, SKEW))


def asymmetry(case: Case, skew: np.ndarray) -> Picture:
    caption = "A smallest counterexample. The asymmetry is largest on the links that join unequal degrees."
    return plots.figure("asymmetry", caption, plots.graph(case.net), plots.heat(skew, SKEW), height=2.6)


def _held(choice: Solvent, count: int, title: str) -> Panel:
    """The ``count`` rightmost roots, with a ring around each that ``choice`` holds."""
    roots = choice.net.roots(choice.tau, count)
    points = {"roots": np.append(roots, roots.conj()), "eigenvalues of S": choice.roots}
    return plots.plane(points, title, xmargin=0.1, ymargin=0.1)


def negative_coefficients(ours: Solvent, other: Solvent, scaled_b: Callable[[Solvent], Any]) -> Picture:
    """The roots that ``other`` holds, and its coefficients beside those of ``ours``."""
    j = np.arange(len(ours.S))
    series = {"our S": scaled_b(ours), "the S on the left": scaled_b(other)}
    coefficients = plots.curves(j, series, xlabel="index j", ylabel="j! bⱼ", level=0, xticks=j)
    roots = _held(other, 10, f"two agents, delay {other.tau:g}")
    caption = (
        "An S that holds two pairs of roots far from 0 has negative coefficients in (20). Ours has none."
    )
    return plots.figure("coefficients", caption, roots, coefficients, height=2.7)


def no_multiple(M22: np.ndarray, remainder: np.ndarray) -> Picture:
    panels = plots.heat(M22, "M22"), plots.heat(remainder, "minus the nearest multiple of A")
    caption = "On the line, M22 looks like a multiple of A, but something is left when that is taken away."
    return plots.figure("no-multiple", caption, *panels, height=2.7)


def through_zero(singular: Sequence[Case], w_of: Callable[[Case, int], float]) -> Picture:
    """``w_of(case, mode)`` over the delay, for the first mode and the last. Each case marks its own delay."""

    def panel(case: Case) -> Panel:
        delays = np.linspace(0.01, 1.0, 32)
        along = [case.at(float(tau)) for tau in delays]
        series = {"least a": [w_of(c, 0) for c in along], "greatest a": [w_of(c, -1) for c in along]}
        dots = {"M22 is singular": (case.tau, 0)}
        return plots.against_delay(
            series, "eigenvalue w of W22", case.name, delays=delays, dots=dots, jump=0.4
        )

    caption = "An eigenvalue of W22 passes through zero at a stable delay. At the gap, S changes its roots."
    return plots.figure("lemma-3", caption, *map(panel, singular))


def two_products(delays: np.ndarray, errors: Mapping[float, Any]) -> Picture:
    """``errors`` has, for each gain, a row (statement, proof) for each delay."""

    def panel(gain: float) -> Panel:
        stated, proved = np.transpose(errors[gain])
        series = {"the statement": stated, "the proof": proved}
        view: dict[str, Any] = {"xscale": "log", "yscale": "log", "ylim": (3e-7, 30), "floor": 1e-6}
        return plots.against_delay(series, "relative error of W21", f"gain {gain:g}", delays=delays, **view)

    caption = "The two forms of Lemma 4, for two agents. The proof's error is rounding, and is drawn at 10⁻⁶."
    return plots.figure("lemma-4", caption, *map(panel, errors))


def _along(walk: Sequence[Case], series: Mapping[str, Any], ylabel: str, **view: Any) -> Panel:
    delays = [step.tau for step in walk]
    return plots.against_delay(series, ylabel, walk[0].name, delays=delays, margin=walk[0].margin, **view)


def pairings(trials: Mapping[str, tuple[Solvent, np.ndarray]]) -> Picture:
    """``trials`` has, by title, a solvent and the roots that (35) gives for it."""
    panels = [
        plots.plane({"roots from (35)": roots, "eigenvalues of S": solvent.roots}, title, xlim=(-1, 0.1))
        for title, (solvent, roots) in trials.items()
    ]
    caption = "Equation (35) at a delay of 1. Where it is right, every dot lies in a ring."
    return plots.figure("pairings", caption, *panels)


def eigenvalues_and_truth(walks: Sequence[Sequence[Case]], leading: Callable[[Any], Any]) -> Picture:
    """``leading(solvent)``, which is eta_1 and mu_1, along each walk."""

    def panel(walk: Sequence[Case]) -> Panel:
        eta, mu = np.transpose([leading(step.solvent) for step in walk])
        truth = [step.rightmost.real for step in walk]
        series = {"rightmost root": truth, "η₁": eta, "μ₁, without the zero": mu}
        return _along(walk, series, "real part", ylim=(-1.3, 0.5), jump=0.21)

    return plots.figure(
        "lemma-5", "Lemma 5's eigenvalues beside the true rightmost root.", *map(panel, walks)
    )


def counterexamples(line: Case, bow_tie: Case) -> Picture:
    def roots(case: Case) -> Panel:
        points = {"roots": case.net.roots(case.tau, 20), "eigenvalues of S": case.solvent.roots}
        return plots.plane(points, f"{case.name}, delay {case.tau:g}", xlim=(-0.16, 0.03), ylim=(-3, 3))

    panels = plots.graph(line.net), plots.graph(bow_tie.net), roots(line), roots(bow_tie)
    caption = (
        "The line is stable and fails the test. The bow-tie passes it, though S holds a root on the right."
    )
    return plots.figure("bow-tie", caption, *panels, columns=2, height=2.3)


def left_out(passing: Sequence[Solvent]) -> Picture:
    panels = [_held(choice, 10, f"choice {number}") for number, choice in enumerate(passing, 1)]
    caption = f"""Two agents at the unstable delay {passing[0].tau:g}. Each S that passes the test leaves out
        the rightmost pair, which lies just right of the axis."""
    return plots.figure("left-out", caption, *panels, height=2.7)


def flocks(neighbor: Run, uniform: Run, gaps: np.ndarray, t_final: float) -> Picture:
    """Two runs on the line, and the bow-tie's largest gap in each equal stretch of ``t_final``."""
    runs = {"line, neighbor protocol": neighbor, "line, uniform protocol": uniform}
    panels = [plots.agents(run.t, run.x, title=name) for name, run in runs.items()]
    times = (np.arange(len(gaps)) + 0.5) / len(gaps) * t_final
    after_the_start = {"_gap": (times[2:], gaps[2:])}
    panels.append(plots.curves(None, after_the_start, xlabel="time t", ylabel="largest gap", title="bow-tie"))
    caption = "A moving flock on the line, under each protocol; and the bow-tie, whose swing slowly grows."
    return plots.figure("remark-1", caption, *panels, height=2.7)


def slacks(case: Case, first: np.ndarray, mended: np.ndarray, second: np.ndarray) -> Picture:
    index = np.arange(1, case.n + 1)
    series = {"first, as printed": first, "first, with j = i": mended, "second": second}
    lines = plots.curves(index, series, xlabel="index i", ylabel="slack", level=0, xticks=index)
    caption = f"A stable {case.name} at a delay of {case.tau:g}. The printed inequality fails at i = 1."
    return plots.figure("theorem-1", caption, plots.graph(case.net), lines, height=2.7)


def least_slack(walks: Sequence[Sequence[Case]], slack: Callable[[Case], float]) -> Picture:
    def panel(walk: Sequence[Case]) -> Panel:
        series = {"first, with j = i": [slack(step) for step in walk]}
        return _along(walk, series, "least slack", ylim=(-1.1, 1.3), jump=0.4)

    caption = "The mended inequality at longer delays. At a gap, S changes its choice of roots."
    return plots.figure("theorem-1-mended", caption, *map(panel, walks))


def complex_w(w_of: Mapping[str, np.ndarray]) -> Picture:
    """``w_of`` has, for each network, the eigenvalues of W22 at all the delays of a walk."""
    panels = [on_branches(w.ravel(), name) for name, w in w_of.items()]
    caption = "The eigenvalues w of W22 at all 40 delays. Only on the cycle do they keep to the real axis."
    return plots.figure("complex-w", caption, *panels, height=2.7)


def long_delays(walk: Sequence[Case], m_over_tau: Callable[[Case], Any], frozen: tuple[Any, Any]) -> Picture:
    """The largest ``m_over_tau`` along a walk, and the pair (delays, w_1 / tau) with Q ``frozen``."""
    net, delays = walk[0].net, [step.tau for step in walk]
    slopes = {"_slope": [m_over_tau(step)[0] for step in walk]}
    left = plots.against_delay(slopes, "m₁ / τ", "Q solved at each delay", delays=delays, yscale="log")
    bound = frozen[0], np.full(len(frozen[0]), net.gamma * net.degrees.min())
    series = {"w₁ / τ": frozen, "γ d, which it must stay below": bound}
    right = plots.against_delay(series, "the two sides of (37)", "Q frozen", xscale="log")
    caption = """The closing remarks on the cycle. m₁ is not proportional to the delay. If it were, long
        delays would meet the inequality with ever more room."""
    return plots.figure("long-delays", caption, left, right, height=2.7)
