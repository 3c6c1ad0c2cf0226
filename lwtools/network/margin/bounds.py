"""Lower bounds on the delay of a crossing, frequency by frequency. docs/methods.md derives them."""

import math

import numpy as np
from scipy import sparse

from lwtools.delay.crossings.search import Floor
from lwtools.network.groups import Group

# Slopes t of the lines |a| <= t d + g(t) that enclose the pairs (d, a) = (x* D x, x* A x), |x| = 1.
SLOPES = np.array([0, 0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.87, 0.94, 1, 1.1, 1.3, 1.7])
SAFETY = 1 - 1e-6  # every bound is lowered by more than rounding could have raised it
ANGLE_ERROR = 1e-7  # absolute: an arc cosine near 1 keeps only half its digits


def degree_bound(largest_degree: float, gamma: float) -> float:
    """No undirected network's neighbor margin is below this. Regular bipartite graphs attain it."""
    omega = math.sqrt(2 * largest_degree)
    return 2 * math.atan(gamma * omega) / omega


def _edges(group: Group, cells: int) -> np.ndarray:
    """Cells of frequency, up to just past ``sqrt(2 d_max)``, above which there is no crossing."""
    low, top = 1e-7 * math.sqrt(group.d.min()), 1.0001 * math.sqrt(2 * group.d.max())
    return np.unique(np.append(np.geomspace(low, top, cells // 2), np.linspace(0, top, cells)))


def _span(first: np.ndarray, third: np.ndarray, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least and greatest of ``first / omega + third / omega^3`` in each cell, term by term."""
    terms = np.array([np.outer(first, 1 / edges), np.outer(third, 1 / edges**3)])
    left, right = terms[..., :-1], terms[..., 1:]
    return np.minimum(left, right).sum(axis=0), np.maximum(left, right).sum(axis=0)


def supports(group: Group) -> np.ndarray:
    """``g(t)`` for each slope: the largest eigenvalue of ``-A - t D``, and of ``A - t D``."""
    A, D = group.A.toarray(), np.diag(group.d.astype(float))
    spectra = [[np.linalg.eigvalsh(sign * A - t * D)[-1] for t in SLOPES] for sign in (-1, 1)]
    return np.array(spectra) + 1e-13 * D.max()


def symmetric_floor(group: Group, gamma: float, g: np.ndarray, cells: int) -> Floor:
    """For symmetric ``A``. A crossing has ``d - c = z a`` with real (d, a) under every supporting line."""
    edges, t = _edges(group, cells), SLOPES[:, None]
    d = np.array([group.d.min(), group.d.max()], float)
    # phi = arg(d - c) is in (0, pi), and cot(phi) = (d - Re c) / |Im c|.
    least, greatest = _span(d * gamma - 1 / gamma, d / gamma, edges[1:])
    delays = []
    for turn, heights in zip((math.pi, math.tau), g, strict=True):  # a < 0, then a > 0
        # Each line reads u sin(phi) + t cos(phi) >= 1, with u = (t Re c + g) / |Im c|.
        u = _span(SLOPES / gamma + heights * gamma, heights / gamma, edges[1:])[1]
        size, middle = np.hypot(u, t), np.arctan2(u, t)
        half = np.arccos(1 / np.maximum(size, 1))
        high = np.minimum((middle + half).min(axis=0), np.arctan2(1, least[0]))
        low = np.maximum((middle - half).max(axis=0), np.arctan2(1, greatest[1]))
        possible = (size >= SAFETY).all(axis=0) & (low <= high + ANGLE_ERROR)
        delays.append(np.where(possible, SAFETY * (turn - high - 1e-14) / edges[2:], math.inf))
    by_degrees = 2 * np.arctan(gamma * edges[2:]) / edges[2:]
    lowest = 1 / edges[1]  # in the first cell d > Re c, so the phase is at least pi / 2
    return Floor(edges, np.append(lowest, np.maximum(np.min(delays, axis=0), SAFETY * by_degrees)))


def directed_floor(group: Group) -> Floor:
    """For any ``A``. Low frequencies are ruled out by how well the group mixes, or leaks to the outside."""
    edges, n = _edges(group, 200), len(group.d)
    gap = np.eye(n) - (sparse.diags_array(1 / group.d.astype(float)) @ group.links).toarray()
    if group.closed:
        gap += np.linalg.solve((gap + 1).T, np.ones(n))  # the stationary distribution, in every row
    try:
        slowness = float(np.linalg.norm(np.linalg.inv(gap), np.inf))
    except np.linalg.LinAlgError:
        slowness = math.inf
    quiet = edges[1:] ** 2 <= float(group.d.min()) / (20 * slowness)
    return Floor(edges, np.where(quiet, 1 / (2 * slowness * edges[1:]) if group.closed else math.inf, 0.0))
