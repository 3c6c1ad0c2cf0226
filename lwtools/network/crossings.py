"""The crossings of a group of agents: exact up to MAX_GROUP agents, and a proven bracket beyond."""

import math
from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs, splu

from lwtools.delay.margin import Crossing, Survey
from lwtools.delay.pencil import Pencil
from lwtools.delay.search import Floor, Progress, search
from lwtools.network import bounds
from lwtools.network.extremes import can_factor, top_eigenvalue
from lwtools.network.modes import MAX_GROUP, GainCurve, Group, Mode

SPARSE_FROM = 150  # agents; from here sparse solves beat dense ones, if the links are few
PROBES = 6  # frequencies at which a large network is searched for a crossing


def neighbor_survey(group: Group, gamma: float, limit: float, first_only: bool, progress: Progress | None) -> Survey:
    """The crossings of a group under the neighbor protocol, at delays below ``limit``."""
    n = len(group.d)
    if n > MAX_GROUP and group.symmetric:
        return _bracket(group, gamma, progress)
    group.check_size()
    A = group.A if n >= SPARSE_FROM and group.A.nnz < 10 * n else group.A.toarray()
    if group.symmetric:
        floor = bounds.symmetric_floor(group, gamma, bounds.SLOPES, bounds.supports(group), 400)
    else:
        floor = bounds.directed_floor(group)
    return search(Pencil(group.d, A, GainCurve(gamma)), floor, limit, first_only, progress)


def uniform_survey(group: Group, gamma: float) -> Survey:
    """The first crossing of an undirected network under the uniform protocol, from its largest eigenvalue."""
    L = sparse.csr_array(sparse.diags_array(group.d.astype(float)) - group.A)
    if len(group.d) <= MAX_GROUP:
        return Mode(0.0, complex(-np.linalg.eigvalsh(L.toarray())[-1])).survey(gamma)
    low, high = top_eigenvalue(L, 1e-12, can_factor(group.A))
    found, proven = (Mode(0.0, complex(-value)).survey(gamma) for value in (low, high))
    return Survey(found.crossings, proven.margin().tau)


def _bracket(group: Group, gamma: float, progress: Progress | None) -> Survey:
    by_degrees = bounds.degree_bound(float(group.d.max()), gamma)
    if not can_factor(group.A):
        return Survey([], by_degrees)
    slopes, D = np.unique(np.append(bounds.SLOPES, np.linspace(0.05, 0.95, 7))), sparse.diags_array(group.d.astype(float))
    g = np.zeros((2, len(slopes)))
    for i, t in enumerate(slopes):
        g[:, i] = [top_eigenvalue(sparse.csr_array(sign * group.A - t * D), 1e-6, True)[1] for sign in (-1, 1)]
        if progress:
            progress(0.7 * (i + 1) / len(slopes))
    floor = bounds.symmetric_floor(group, gamma, slopes, g, 40_000)
    found = _probe(Pencil(group.d, group.A, GainCurve(gamma)), floor)
    return Survey(found, max(by_degrees, float(floor.delays.min())))


def _probe(pencil: Pencil, floor: Floor) -> list[Crossing]:
    """Some early crossings, from the eigenvalues nearest the unit circle where the floor is low."""
    found: list[Crossing] = []
    omega, start = floor.likeliest(), np.random.default_rng(0).standard_normal(len(pencil.B))
    for probe in range(PROBES):
        z = np.exp(-1j * omega * floor.least((0.99 * omega, 1.01 * omega)))
        with suppress(ArpackError, RuntimeError):
            own = pencil.shifted(omega)
            lu = splu(sparse.csc_array(own - z * pencil.A), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.1)
            inverse = LinearOperator(lu.shape, lambda x, lu=lu, own=own: lu.solve(own @ x), dtype=complex)
            values, vectors = eigs(inverse, 3, v0=start, tol=1e-3, maxiter=20)  # 1 / (1 - z m)
            for m, x in zip((1 - 1 / values) / z, vectors.T, strict=True):
                if crossing := pencil.polish(omega, np.angle(m) % math.tau, x):
                    found.append(crossing)
        promising = floor.edges[1:][floor.delays < min((c.tau for c in found), default=2 * floor.delays.min())]
        if not len(promising):
            break
        omega = float(np.quantile(promising, (probe + 0.5) / PROBES))
    return found
