"""Scalar factors of a network's ``det(s^2 I + (1 + gamma s)(D - A exp(-s tau)))``.

Where the matrices share eigenvectors a factor is a scalar mode, solved in closed form. The uniform
protocol has only such modes, with ``d = 0`` and ``a`` minus a Laplacian eigenvalue.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from lwtools.delay.crossings.pencil import Curve
from lwtools.delay.factor import Factor
from lwtools.delay.margin import Crossing, Survey
from lwtools.delay.spectrum import ROUNDING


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


def root_radius(d: Any, heard: Any, gamma: float, alpha: float, tau: float) -> Any:
    """Bound ``|s|`` right of ``alpha``: some agent has ``|s^2 + d (1 + gamma s)| <= rho |1 + gamma s|``."""
    rho = heard * math.exp(-alpha * tau)
    excess, radius = rho**2 - d**2, gamma * (d + rho) + np.sqrt(d + rho)
    half = d * (1 - gamma * alpha) + gamma**2 * excess / 2
    for _ in range(3):  # the inequality, squared, is a quadratic in |s|^2 once Re s is bounded
        square = half**2 + excess * (1 + 2 * gamma * np.where(excess > 0, radius, alpha))
        radius = np.minimum(radius, np.sqrt(np.maximum(half + np.sqrt(np.maximum(square, 0)), 0)))
    return radius


def growth(degree: float, gamma: float) -> float:
    """A bound on ``tau Re s`` under the neighbor protocol, from the resonance peak of the weakest agent."""
    return math.log(1 + max(1, math.sqrt(2 / degree) / gamma)) if degree else math.inf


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
        return Factor(
            T, Td, partial(root_radius, self.d, abs(self.a), gamma), null, self.repeats, growth(self.d, gamma)
        )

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


def counted(d: float, values: np.ndarray, errors: Any = 0.0) -> list[Mode]:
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
