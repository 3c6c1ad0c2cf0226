"""The crossings of a group of agents: exact up to MAX_GROUP agents, and a proven bracket beyond."""

import math
from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs, splu

from lwtools.delay.crossings.pencil import Pencil
from lwtools.delay.crossings.search import Floor, Progress, Spans, search
from lwtools.delay.margin import Crossing, Survey
from lwtools.network.groups import MAX_GROUP, Group
from lwtools.network.margin import bounds
from lwtools.network.margin.extremes import factor_work, perron_bound, top_eigenvalue
from lwtools.network.margin.sieve import Sieve
from lwtools.network.modes import GainCurve, Mode

MAX_DAMPING = 1e16  # the eigenvalues that cross are within 1 / (gamma^2 d) of the unit circle throughout
SPARSE_FROM = 150  # agents; from here sparse solves beat dense ones, if the links are few
SIEVE_TESTS = 6000  # each costs about a hundredth of a snapshot
BRACKET_WORK = 4e9  # multiplications spent on tightening a bracket: a few seconds
WORK_PER_ENTRY = 200  # what assembling and ordering a matrix costs, in the same unit
MAX_PAIRS = 2e6  # of agents with a neighbor in common: the entries of the sieve's matrix
PROBES = 6  # frequencies at which a large network is searched for a crossing
PROBE_WORK = 4e7  # fewer, once their number times the work of a factorization passes this
LINE_ERROR = 3e-4  # of a supporting line, relative to the mean degree; each digit costs factorizations


def neighbor_survey(group: Group, gamma: float, limit: float, first_only: bool, progress: Progress) -> Survey:
    """The crossings of a group under the neighbor protocol, at delays below ``limit``."""
    n = len(group.d)
    if gamma**2 * group.d.max() > MAX_DAMPING:
        raise ValueError(
            f"gamma squared times the largest degree is above {MAX_DAMPING:g}, where roots stay within "
            "rounding of the axis and no margin can be told. Use a smaller gamma or smaller weights."
        )
    if n > MAX_GROUP and group.symmetric:
        return _bracket(group, gamma, progress)
    group.check_size()
    A = group.A if n >= SPARSE_FROM and group.A.nnz < 10 * n else group.A.toarray()
    if group.symmetric:
        floor = bounds.symmetric_floor(group, gamma, bounds.supports(group), 400)
    else:
        floor = bounds.directed_floor(group)
    pencil = Pencil(group.d, A, GainCurve(gamma))

    def sift(spans: Spans, delay: float) -> tuple[Spans, list[Crossing]]:
        sieve = Sieve(pencil, floor)
        cells = sieve.open_cells(spans, delay, SIEVE_TESTS, lambda k: progress(k / SIEVE_TESTS))
        return [(cell[1], cell[2]) for cell in cells], sieve.found

    return search(
        pencil, floor, limit, first_only, progress, sift if first_only and n >= SPARSE_FROM else None
    )


def uniform_survey(group: Group, gamma: float) -> Survey:
    """The first crossing of an undirected network under the uniform protocol, from its largest eigenvalue."""
    L = sparse.csr_array(sparse.diags_array(group.d.astype(float)) - group.A)
    if len(group.d) <= MAX_GROUP:
        return Mode(0.0, complex(-np.linalg.eigvalsh(L.toarray())[-1])).survey(gamma)
    low, high = top_eigenvalue(L, 2e-12 * float(group.d.max()), factor_work(group.A) < math.inf)
    found, proven = (Mode(0.0, complex(-value)).survey(gamma) for value in (low, high))
    return Survey(found.crossings, proven.margin().tau)


def _bracket(group: Group, gamma: float, progress: Progress) -> Survey:
    proven = bounds.degree_bound(float(group.d.max()), gamma)
    work = factor_work(group.A)
    factor, width = work < math.inf, LINE_ERROR * float(group.d.mean())
    D, g = sparse.diags_array(group.d.astype(float)), np.zeros((2, len(bounds.SLOPES)))
    for i, t in enumerate(bounds.SLOPES):
        sides = [sparse.csr_array(sign * group.A - t * D) for sign in (-1, 1)]
        g[:, i] = [top_eigenvalue(M, width, True)[1] for M in sides] if factor else perron_bound(sides[1])
        progress(0.3 * (i + 1) / len(g.T))
    floor = bounds.symmetric_floor(group, gamma, g, 40_000)
    proven = max(proven, float(floor.delays.min()))
    if not factor:
        return Survey([], proven)
    pencil = Pencil(group.d, group.A, GainCurve(gamma))
    found = _probe(pencil, floor, int(np.clip(PROBE_WORK / work, 1, PROBES)))
    if (np.diff(group.A.indptr) ** 2.0).sum() > MAX_PAIRS:
        return Survey(found, proven)
    limit, sieve = min((c.tau for c in found), default=2 * proven), Sieve(pencil, floor)
    if budget := int(BRACKET_WORK / (sieve.work + WORK_PER_ENTRY * sieve.gram.nnz)):
        cells = sieve.open_cells(
            [(0, floor.edges[-1])], limit, budget, lambda k: progress(0.4 + 0.6 * k / budget)
        )
        found += sieve.found
        proven = max(proven, min([limit, *(c.tau for c in found), *(cell[0] for cell in cells)]))
    return Survey(found, float(proven))


def _probe(pencil: Pencil, floor: Floor, probes: int) -> list[Crossing]:
    """Some early crossings, from the eigenvalues nearest the unit circle where the floor is low."""
    found: list[Crossing] = []
    omega, start = floor.likeliest(), np.random.default_rng(0).standard_normal(len(pencil.B))
    for probe in range(probes):
        z = np.exp(-1j * omega * floor.least((0.99 * omega, 1.01 * omega)))
        with suppress(ArpackError, RuntimeError):
            own = pencil.shifted(omega)
            lu = splu(sparse.csc_array(own - z * pencil.A), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.1)
            inverse = LinearOperator(lu.shape, lambda x, lu=lu, own=own: lu.solve(own @ x), dtype=complex)
            values, vectors = eigs(inverse, 3, v0=start, tol=1e-3, maxiter=20)  # 1 / (1 - z m)
            for m, x in zip((1 - 1 / values) / z, vectors.T, strict=True):
                if crossing := pencil.polish(omega, np.angle(m) % math.tau, x):
                    found.append(crossing)
        promising = floor.edges[1:][
            floor.delays < min((c.tau for c in found), default=2 * floor.delays.min())
        ]
        if not len(promising):
            break
        omega = float(np.quantile(promising, (probe + 0.5) / probes))
    return found
