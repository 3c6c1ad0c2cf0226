"""The figures of notebook 16, on unequal delays."""

from collections.abc import Mapping

import numpy as np

from lwtools import plots
from lwtools.network.run import Run
from lwtools.plots import Picture
from lwtools.plots.delays import hull, late_links, two_delays

BOW_TIE = np.array([[0, 0], [-1, 0.7], [-1, -0.7], [1, 0.7], [1, -0.7]])  # the places of its agents


def surprise(A: np.ndarray, trials: Mapping[str, tuple[np.ndarray, Run]]) -> Picture:
    """For each trial on the bow-tie, its matrix of delays and its run."""
    panels = []
    for name, (delays, run) in trials.items():
        panels += [late_links(BOW_TIE, A, delays, name), plots.agents(run.t, run.x)]
    caption = """The bow-tie with each link's delay, and its motion from one starting state.
        Making two links instant ends consensus."""
    return plots.figure("faster-links", caption, *panels, columns=2, height=2.4)


def hulls(
    omega: float, short: float, long: float, lefts: np.ndarray, terms: np.ndarray, mean: complex
) -> Picture:
    """The two sides of the balance at two delays; ``terms`` and their ``mean`` are those of the root."""
    safe = hull(omega * short, lefts, {}, f"delays up to {short:.2f}")
    dots = {"the root's links": terms, "their mean": mean}
    failing = hull(omega * long, lefts, dots, f"delays up to {long:.2f}")
    caption = """The bow-tie at the frequency of its failure. A root needs a left side (grey, for random
        motions) inside the hull. The hull grows with the longest delay until it reaches them."""
    return plots.figure("convex-hull", caption, safe, failing, height=3.9)


def own_and_link(ratios: np.ndarray, margins: np.ndarray) -> Picture:
    caption = """The cycle in the plane of its two delays. The paper's protocols are two edges of the shaded
        region, and the far end of each is that protocol's margin."""
    return plots.figure("own-and-link", caption, two_delays(ratios, margins), height=3.4)


def fleet(places: np.ndarray, A: np.ndarray, latencies: np.ndarray) -> Picture:
    caption = "Six vehicles, with the time in seconds that a message takes on each link."
    return plots.figure("latencies", caption, late_links(places, A, latencies))
