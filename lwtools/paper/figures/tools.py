"""The figures of notebooks 00 to 04: the model, Lambert W, and the solvent."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lwtools import plots
from lwtools.network.run import Run
from lwtools.paper import published
from lwtools.paper.cases import GRAPHS, Case, example
from lwtools.paper.figures.branches import on_branches
from lwtools.plots import Panel, Picture

BRANCH_POINT = {"z = −1/e": -1 / math.e}


def headline(curves: Mapping[Case, tuple[Any, Any]]) -> Picture:
    """``curves`` has the rightmost root over the delay, for each graph under each protocol."""

    def panel(case: Case, neighbor_bound: float, uniform_bound: float) -> Panel:
        series = {f"{each.net.protocol} protocol": curves[each] for each in (case, case.uniform)}
        dots: dict[str, Any] = {"margin": ([case.margin.tau, case.uniform.margin.tau], [0, 0])}
        if case.net.gamma == published.GAMMA:
            dots["published bound, uniform"] = uniform_bound, case.uniform.at(uniform_bound).rightmost.real
            dots["published bound, neighbor"] = neighbor_bound, case.at(neighbor_bound).rightmost.real
        return plots.against_delay(series, "real part of the rightmost root", case.name, dots=dots)

    cases = [case for case in curves if case.net.protocol == "neighbor"]
    caption = "The rightmost root against the delay. The agents reach consensus where a curve is below zero."
    return plots.figure("headline", caption, *map(panel, cases, *published.TABLE_1.values()))


def two_agents(runs: Mapping[float, tuple[np.ndarray, np.ndarray]]) -> Picture:
    """``runs`` has the times and the states at each delay."""
    panels = [
        plots.agents(t, y[:, :2], title=f"delay {tau:.3f}", ylim=(-3, 3)) for tau, (t, y) in runs.items()
    ]
    return plots.figure(
        "two-agents", "Two agents below their margin, at it, and above it.", *panels, height=2.6
    )


def graphs() -> Picture:
    panels = [plots.graph(example(name).net, name) for name in GRAPHS]
    return plots.figure("graphs", "The three graphs that stand for the paper's Fig. 1.", *panels, height=2.4)


def roots_and_motion(case: Case, roots: np.ndarray, run: Run, t_final: float) -> Picture:
    """The axes depend on the network and the starting state, and not on the delay."""
    reach, height = case.margin.omega or 1.0, abs(run.x[0]).max().round(6)
    window: dict[str, Any] = {"xlim": (-0.7 * reach, 0.15 * reach), "ylim": (-2 * reach, 2 * reach)}
    left = plots.plane({"_roots": roots}, f"delay {case.tau:.3g}", **window)
    right = plots.agents(run.t, run.x, xlim=(0, t_final), ylim=(-height, height))
    return plots.figure("roots-and-motion", "The roots nearest to the axis, and the motion.", left, right)


def branches(
    upper: tuple[Any, Any], lower: tuple[Any, Any], paths: Mapping[int, Sequence[np.ndarray]]
) -> Picture:
    """The real branches 0 and -1 as pairs (z, W), and the images of the cut and of circles on each branch."""
    real = {"branch 0": upper, "branch −1": lower}
    left = plots.curves(None, real, xlabel="z", ylabel="W", marks=BRANCH_POINT, level=0)
    right = plots.branches(paths, xlim=(-6, 4.5), ylim=(-15, 15))
    caption = "Left: the real values of W. Right: five branches in the complex plane, between black borders."
    return plots.figure("branches", caption, left, right, height=3.6)


def matrix_eigenvalues(h: np.ndarray, W_of_h: np.ndarray, found: np.ndarray) -> Picture:
    points = {"eigenvalues of W(A)": found, "W(h)": W_of_h}
    panel = plots.plane(points, symbol="λ", crosses={"h, the eigenvalues of A": h})
    return plots.figure(
        "definition-2", "The eigenvalues of W(A) lie on the numbers W(h), and not on h.", panel
    )


def scalar_roots(tau: float, formula: np.ndarray, witness: np.ndarray, principal: complex) -> Picture:
    points = {"equation (10)": formula, "root finder": witness, "branch 0": principal}
    panel = plots.plane(points, f"delay {tau:.3g}", xlim=(-8, 1), ylim=(-45, 45))
    return plots.figure("scalar-roots", "One root for each branch. None lies right of branch 0.", panel)


def real_parts(z: np.ndarray, by_branch: Mapping[int, np.ndarray]) -> Picture:
    series = {f"k = {k}": values for k, values in by_branch.items()}
    panel = plots.curves(z, series, xlabel="z", ylabel="Re W", marks=BRANCH_POINT, ylim=(-5, 1.5))
    return plots.figure(
        "lemma-1", "The real parts of four branches. None rises above that of branch 0.", panel
    )


def landing(true_roots: np.ndarray, rough: np.ndarray, solved: np.ndarray, failed: np.ndarray) -> Picture:
    """The eigenvalues of the rough guess, of the S that it leads to, and of the S from a poor guess."""

    def panel(found: np.ndarray, title: str, **options: Any) -> Panel:
        window: dict[str, Any] = {"xlim": (-1.3, 0.2), "ylim": (-4.4, 4.4)}
        return plots.plane({"true roots": true_roots, "eigenvalues of S": found}, title, **window | options)

    close = panel(
        solved, "the same, close up", xlim=(-0.32, 0.04), ylim=(1.6, 1.92), crosses={"rough roots": rough}
    )
    panels = panel(solved, "from rough roots"), close, panel(failed, "from Q = exp(−τT)")
    caption = "Solving (15) on the line. From rough roots, each eigenvalue (a ring) lands on a true root."
    return plots.figure("solvent", caption, *panels, height=3.6)


def mixed_branches(w_at: Mapping[float, np.ndarray]) -> Picture:
    """``w_at`` has the eigenvalues of W22 for each delay."""
    panels = [on_branches(w, f"delay {tau:g}") for tau, w in w_at.items()]
    caption = """The eigenvalues w of W22 on the line of four, for a choice of S with the fewest branches.
        At the middle delay even that choice needs more than one."""
    return plots.figure("mixed-branches", caption, *panels, height=2.7)


def held_roots(*cases: Case) -> Picture:
    """Each case's solvent among its roots, on axes that are linear near 0 and logarithmic further out."""

    def panel(case: Case) -> Panel:
        points = {"roots": case.net.roots(case.tau, 24), "eigenvalues of S": case.solvent.roots}
        return plots.plane(
            points,
            f"delay {case.tau:.3g}",
            xscale="symlog",
            yscale="symlog",
            xlim=(-150, 0.4),
            ylim=(-300, 300),
        )

    caption = f"The {2 * cases[0].n} roots that S holds, among the rightmost 24 of the {cases[0].name}."
    return plots.figure("held", caption, *map(panel, cases), height=3.6)
