"""The factors of a network's characteristic function, ``det(s^2 I + (1 + gamma s)(D - A exp(-s tau)))``.

Where the matrices share eigenvectors a factor is a scalar mode, solved in closed form. The uniform
protocol has only such modes, with ``d = 0`` and ``a`` minus a Laplacian eigenvalue. What does not
split is a group: agents that all hear each other, directly or through others.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from lwtools.delay.margin import Crossing, Survey
from lwtools.delay.pencil import Curve
from lwtools.delay.roots import Factor, check_order
from lwtools.delay.spectrum import ROUNDING, eigenvalues, irreducible_parts

MAX_SYMMETRIC = 3000  # agents whose whole spectrum takes a few seconds
MAX_GROUP = 1500  # the same for a matrix that is not symmetric, as in the exact search


@dataclass(frozen=True)
class GainCurve(Curve):
    """``c(omega) = omega^2 / (1 + j gamma omega)``: a root ``j omega`` makes ``D - c I - z A`` singular."""

    gamma: float

    def __call__(self, omega: Any) -> Any:
        return omega**2 / (1 + 1j * (self.gamma * omega))

    def slope(self, omega: float) -> complex:
        return omega * (2 + 1j * self.gamma * omega) / (1 + 1j * self.gamma * omega) ** 2

    def bend(self, omega: np.ndarray) -> np.ndarray:
        return 2 / (1 + (self.gamma * omega) ** 2) ** 1.5


def state_matrices(D: np.ndarray, A: np.ndarray, gamma: float) -> tuple[np.ndarray, np.ndarray]:
    """``T`` and ``Td`` of equation (7), for the state ``(x, v)``."""
    n = len(A)
    T, Td = np.eye(2 * n, k=n), np.zeros((2 * n, 2 * n), A.dtype)
    T[n:] -= np.hstack([D, gamma * D])
    Td[n:] += np.hstack([A, gamma * A])
    return T, Td


def _radius(d: Any, heard: Any, gamma: float, alpha: float, tau: float) -> float:
    """Bound ``|s|`` right of ``alpha``: some agent has ``|s^2 + d (1 + gamma s)| <= rho |1 + gamma s|``."""
    rho = heard * math.exp(-alpha * tau)
    excess, radius = rho**2 - d**2, gamma * (d + rho) + np.sqrt(d + rho)
    half = d * (1 - gamma * alpha) + gamma**2 * excess / 2
    for _ in range(3):  # the inequality, squared, is a quadratic in |s|^2 once Re s is bounded
        square = half**2 + excess * (1 + 2 * gamma * np.where(excess > 0, radius, alpha))
        radius = np.minimum(radius, np.sqrt(np.maximum(half + np.sqrt(np.maximum(square, 0)), 0)))
    return float(np.max(radius))


@dataclass(frozen=True)
class Mode:
    """``s^2 + (1 + gamma s)(d - a exp(-s tau))``. A complex ``a`` stands for its conjugate as well."""

    d: float
    a: complex
    repeats: int = 1
    error: float = 0.0  # of a

    def factor(self, gamma: float) -> Factor:
        T, Td = state_matrices(
            np.array([[self.d]]), np.array([[self.a if self.a.imag else self.a.real]]), gamma
        )
        null = np.array([1.0, 0.0]) if self.d == self.a else None
        return Factor(T, Td, partial(_radius, self.d, abs(self.a), gamma), null, self.repeats)

    def survey(self, gamma: float) -> Survey:
        """Its crossings: ``|d - c| = |a|`` is a quadratic in ``omega^2``."""
        product = (self.d - abs(self.a)) * (self.d + abs(self.a))
        half = self.d - gamma**2 * product / 2
        square, noise = half**2 - product, ROUNDING * (half**2 + abs(product))
        if not self.a or half <= 0 or square < -noise:
            return Survey([])
        larger = half + math.sqrt(max(square, 0))
        wobble = noise / (math.sqrt(abs(square)) + math.sqrt(noise)) / larger  # relative, of omega
        crossings = []
        for u, direction in [(larger, 1), (product / larger, -1)] if square > noise else [(half, 0)]:
            for a in {self.a, self.a.conjugate()} if u > 0 else ():
                omega = math.sqrt(u)
                theta = np.angle(a / (self.d - GainCurve(gamma)(omega))) % math.tau
                drift = self.error / abs(a) * (1 / omega if a.imag else 0)
                error = drift + 2 * (wobble + self.error / abs(a)) * theta / omega
                crossings += [Crossing(omega, float(theta), direction, float(error))] * self.repeats
        return Survey(crossings)


@dataclass(frozen=True)
class Group:
    """Agents that all hear each other. ``d`` counts links to the outside too; a ``closed`` group has none."""

    d: np.ndarray  # in extended precision, so that the row sums of D - A cancel
    A: sparse.csr_array
    closed: bool
    symmetric: bool

    def factor(self, gamma: float) -> Factor:
        n, d = len(self.d), self.d.astype(float)
        check_order(2 * n)
        null = np.repeat([n**-0.5, 0], n) if self.closed else None
        radius = partial(_radius, d, self.A.sum(axis=1), gamma)
        return Factor(*state_matrices(np.diag(d), self.A.toarray(), gamma), radius, null)

    def check_size(self) -> None:
        """Refuse to find every eigenvalue of a group that is too large."""
        if len(self.d) > (limit := MAX_SYMMETRIC if self.symmetric else MAX_GROUP):
            raise ValueError(
                f"{len(self.d):,} agents all hear each other, and the limit for this is {limit:,}. "
                "Study a part "
                "of the network; an undirected one (--undirected) has a margin and simulations at any size."
            )


def split(A: sparse.csr_array, directed: bool) -> tuple[np.ndarray, list[Group]]:
    """The degrees of the agents on no cycle of links, but for a leader, and the groups."""
    d = A.astype(np.longdouble).sum(axis=1)
    if not directed:
        return np.zeros(0), [Group(d, A, closed=True, symmetric=True)]
    single, groups = [], []
    for part in irreducible_parts(A):
        if len(part) == 1:
            single.append(d[part[0]])
        else:
            inside = A[part][:, part]
            groups.append(Group(d[part], inside, inside.nnz == A[part].nnz, (inside != inside.T).nnz == 0))
    return np.array([degree for degree in single if degree], float), groups


def _counted(d: float, values: np.ndarray, errors: Any = 0.0) -> list[Mode]:
    """One mode for each distinct value."""
    keep = np.flatnonzero(values.imag >= 0)
    keep = keep[np.argsort(values[keep])]
    values, errors = values[keep], np.broadcast_to(errors, values.shape)[keep]
    starts = np.flatnonzero(
        abs(np.diff(values, prepend=math.inf)) > 4 * ROUNDING * np.maximum(abs(values), d)
    )
    counts = np.diff(starts, append=len(values))
    return [
        Mode(d, complex(values[i]), int(n), float(errors[i])) for i, n in zip(starts, counts, strict=True)
    ]


def uniform_modes(single: np.ndarray, groups: list[Group]) -> list[Mode]:
    """One mode for each Laplacian eigenvalue but 0."""
    modes = _counted(0.0, -single)
    for group in groups:
        group.check_size()
        L = np.diag(group.d.astype(float)) - group.A.toarray()
        values, errors = (np.linalg.eigvalsh(L), np.zeros(len(L))) if group.symmetric else eigenvalues(L)
        keep = np.argsort(abs(values))[int(group.closed) :]
        if abs(values[keep[0]]) <= ROUNDING * group.d.max():
            raise ValueError(
                "Some links are so much weaker than the others that rounding cannot tell the network from a "
                "disconnected one. Strengthen the weakest links, or study the parts on their own."
            )
        modes += _counted(0.0, -values[keep], errors[keep])
    return modes


def neighbor_parts(single: np.ndarray, groups: list[Group]) -> list[Mode | Group]:
    """The factors under the neighbor protocol: regular groups split, the others stay whole."""
    parts: list[Mode | Group] = [
        Mode(float(d), 0j, int(n)) for d, n in zip(*np.unique(single, return_counts=True), strict=True)
    ]
    for group in groups:
        d = float(group.d.max())
        if group.symmetric and np.ptp(group.d) <= ROUNDING * d / 8 and len(group.d) <= MAX_SYMMETRIC:
            values = np.linalg.eigvalsh(group.A.toarray())
            for exact in (-d, 0.0, d):
                values[abs(values - exact) <= ROUNDING * d * math.sqrt(len(values))] = exact
            parts += _counted(d, values)
        else:
            parts.append(group)
    return parts
