"""What one eigenvalue solve proves about the frequencies around it.

At ``omega0``, let ``R = (B - c0 I)^-1`` and ``G = R A``. The pencil is singular at (omega, theta) when
``I - delta R - z G`` is, with ``delta = c(omega) - c0`` and ``z = exp(-j theta)``. In a basis of
eigenvectors of ``G`` that matrix is nearly diagonal, and where its diagonal dominates it is not singular.
docs/methods.md has the argument in full.
"""

import math
from itertools import pairwise

import numpy as np
from scipy import linalg

from lwtools.delay.crossings.pencil import Pencil

NEAR = 0.7  # smaller eigenvalues share one block: their eigenvectors may not exist, and are not needed
INSIDE = 0.995  # ill-conditioned eigenvalues may join that block, up to this size
SAME = 1e-11  # eigenvalues this close are one multiple eigenvalue, which gets an orthonormal basis
ROUNDING = 8 * np.finfo(float).eps  # of an entry of the transformed G, relative to the terms in it
ON_CIRCLE = 1e-3  # eigenvalues this near the circle, and this far apart, are tested one sector at a time
POWERS = 12  # the spectral radius of a comparison matrix is bounded by the norm of this power


def _norm(matrix: np.ndarray) -> float:
    """The 2-norm, at about half the cost of a singular value decomposition."""
    return math.sqrt(max(np.linalg.eigvalsh(matrix.conj().T @ matrix)[-1], 0)) if matrix.size else 0.0


def _contract(basis: np.ndarray, G: np.ndarray, radius: float) -> tuple[np.ndarray, float]:
    """A basis of an invariant subspace in which ``G`` has a norm below ``radius``, and that norm."""
    block = basis.conj().T @ G @ basis
    if (norm := _norm(block)) < radius:
        return basis, norm
    gram, power = np.eye(len(block), dtype=complex), block / radius
    for _ in range(10):  # the Stein equation, by repeated squaring
        gram += power.conj().T @ gram @ power
        power = power @ power
        if np.linalg.norm(power) < 0.5:
            break
    factor = linalg.cholesky(gram)
    inverse = linalg.solve_triangular(factor, np.eye(len(block)))
    return basis @ inverse, _norm(factor @ block @ inverse)


def _compress(matrix: np.ndarray, near: int, corner: float) -> np.ndarray:
    """The sizes of the entries, with the far block as one last row and column."""
    sizes = np.full((near + 1, near + 1), corner)
    sizes[:near, :near] = abs(matrix[:near, :near])
    sizes[:near, near] = np.linalg.norm(matrix[:near, near:], axis=1)
    sizes[near, :near] = np.linalg.norm(matrix[near:, :near], axis=0)
    return sizes


class Snapshot:
    """The eigenvalues ``m`` of ``G`` near or outside the unit circle, and how they move with ``omega``."""

    def __init__(self, pencil: Pencil, omega: float, condition: float = math.inf) -> None:
        """Eigenvalues with a condition number above ``condition`` go into the far block if they can."""
        self.omega, self.curve = omega, pencil.curve
        diagonal = pencil.B.ndim == 1
        R = (
            1 / (pencil.B.astype(float) - self.curve(omega))
            if diagonal
            else np.linalg.inv(pencil.shifted(omega))
        )
        G = R[:, None] * pencil.A if diagonal else R @ pencil.A
        G = G if isinstance(G, np.ndarray) else G.toarray()
        if diagonal and abs(pencil.A - pencil.A.T).max() == 0:
            scale = np.sqrt(abs(R))  # makes |G| symmetric, so G is close to normal
        else:
            scale = linalg.lapack.zgebal(G, scale=1)[3]
        G = G * scale / scale[:, None]
        m, left, right = linalg.eig(G, left=True, check_finite=False)
        fragile = (abs(np.sum(left.conj() * right, axis=0)) < 1 / condition) & (abs(m) < INSIDE)
        is_near = abs(m) > abs(m[fragile]).max(initial=NEAR) * (1 + 1e-9)
        inner = abs(m[~is_near]).max(initial=0)
        m, left, right, near = m[is_near], left[:, is_near], right[:, is_near], int(is_near.sum())
        group = (abs(m - m[:, None]) <= SAME * abs(m)).argmax(axis=1) if near else np.zeros(0, int)
        for first in np.flatnonzero(np.bincount(group) > 1):
            right[:, group == first] = np.linalg.qr(right[:, group == first])[0]
        rest, self.far = _contract(np.linalg.qr(left, mode="complete")[0][:, near:], G, (1 + inner) / 2)
        basis = np.hstack([right, rest])
        inverse = np.linalg.inv(basis)
        K = inverse @ (R[:, None] * basis if diagonal else R * scale / scale[:, None] @ basis)
        M = np.zeros_like(K)  # G in the basis, but for its far block, whose norm is known
        M[:near], M[near:, :near] = inverse[:near] @ G @ basis, inverse[near:] @ (G @ right)

        self.vectors, self.m = right * scale[:, None], M.diagonal()[:near].copy()
        centre = K.diagonal()[near:].mean() if near < len(G) else 0
        self.pull = np.append(K.diagonal()[:near], centre)
        K[np.diag_indices_from(K)] -= np.append(self.pull[:near], np.full(len(G) - near, centre))
        self.coupling = _compress(K, near, _norm(K[near:, near:]))
        self.noise = _compress(M, near, ROUNDING)
        terms = np.einsum("ij,ji->i", abs(inverse[:near]), abs(G) @ abs(right))
        self.noise[range(near), range(near)] = ROUNDING * terms + abs(self.m - m)

    def tracks(self, omegas: np.ndarray) -> np.ndarray:
        """The eigenvalues ``m`` at other frequencies, to first order: one row for each frequency."""
        return self.m / self._diagonal(omegas)[:, :-1]

    def _diagonal(self, omegas: np.ndarray) -> np.ndarray:
        return 1 - np.outer(self.curve(omegas) - self.curve(self.omega), self.pull)

    def distances(
        self, edges: np.ndarray, limit: float, sector: tuple[float, float] = (0, math.tau)
    ) -> np.ndarray:
        """Lower bounds on the diagonal in each cell, for delays up to ``limit`` and phases in ``sector``."""
        w = self._diagonal(edges)
        start, end, chord = w[:-1], w[1:], np.diff(w, axis=0)
        share = -(start * chord.conj()).real / np.maximum(abs(chord) ** 2, 1e-300)
        least, most = abs(start + np.clip(share, 0, 1) * chord), np.maximum(abs(start), abs(end))
        size = abs(self.m)
        radial = np.maximum(np.maximum(least[:, :-1] - size, size - most[:, :-1]), 0)
        # The angles of m / w along the chord, against the arc of phases from 0 to omega * limit.
        turn = np.angle(start * end.conj())[:, :-1] / 2
        half_arc = (np.clip(edges[1:] * limit, *sector)[:, None] - sector[0]) / 2
        offset = np.angle(self.m * start[:, :-1].conj()) + turn - half_arc - sector[0]
        angular = np.maximum(abs((offset + math.pi) % math.tau - math.pi) - abs(turn) - half_arc, 0)
        near = np.sqrt(radial**2 + 4 * least[:, :-1] * size * np.sin(angular / 2) ** 2)
        bounds = np.column_stack([near, least[:, -1] - self.far])
        return np.maximum(bounds - np.outer(self._sag(edges), abs(self.pull)), 0)

    def _sag(self, edges: np.ndarray) -> np.ndarray:
        """How far the curve can be from its chord in each cell."""
        return np.diff(edges) ** 2 / 8 * self.curve.bend(edges[:-1])

    def clears(self, edges: np.ndarray, limit: float) -> np.ndarray:
        """For each cell between ``edges``: is it proven free of crossings at delays up to ``limit``?"""
        delta = abs(self.curve(edges) - self.curve(self.omega))
        reach = (np.maximum(delta[:-1], delta[1:]) + self._sag(edges))[:, None]
        cleared = np.ones(len(reach), bool)
        for sector in pairwise(self._cuts()):
            if (needed := edges[1:] * limit >= sector[0]).any():
                distances = self.distances(edges, limit, sector)
                x = np.ones_like(distances)
                for _ in range(POWERS):
                    x = (reach * (x @ self.coupling.T) + x @ self.noise.T) / distances
                cleared &= (x < 1).all(axis=1) | ~needed
        return cleared

    def _cuts(self) -> list[float]:
        """Phases that part the eigenvalues on the circle, such as the ``+-m`` of a bipartite graph."""
        angles = np.sort(np.angle(self.m[abs(abs(self.m) - 1) < ON_CIRCLE]) % math.tau)
        return [0.0, *(angles[:-1] + np.diff(angles) / 2)[np.diff(angles) > ON_CIRCLE], math.tau]
