"""One factor ``det(s I - T - Td exp(-s tau))`` of a characteristic function: estimate its roots, polish one.

With a Pade approximant in place of the delay, the roots are the eigenvalues of one matrix.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import count as integers

import numpy as np
from scipy import linalg

MAX_ORDER = 6500  # rows of the eigenvalue problem: a few minutes and 1 GB
TO_FIND = 1e-3  # error in exp(-s tau) allowed anywhere that a wanted root could be
TO_POLISH = 1e-11  # the same at wanted roots that are close, so that Newton cannot slip to a neighbor
NEGLIGIBLE = 1e-8  # below this |s| tau, no delay at all is a better guess than a stiff approximant
RESIDUAL = 1e-10  # relative to the terms of the equation


@cache
def reach_of(degree: int, error: float) -> float:
    """The ``|x|`` up to which the Pade approximant of ``exp(-x)`` of that degree has that error."""
    if degree == 0:
        return NEGLIGIBLE
    log_constant = 2 * math.lgamma(degree + 1) - math.lgamma(2 * degree + 1) - math.lgamma(2 * degree + 2)
    return math.exp((math.log(error) - log_constant) / (2 * degree + 1))


def degree_for(reach: float, error: float) -> int:
    """The least degree that has that reach."""
    return next(n for n in integers() if n >= MAX_ORDER or reach_of(n, error) >= reach)


@lru_cache(maxsize=16)  # each entry is a dense matrix, and a long delay tries many large degrees
def _pade(degree: int) -> tuple[np.ndarray, np.ndarray]:
    """``W`` and ``b`` with ``exp(-x) ~ 1 - 2 x b' (I + x W^-1)^-1 b``, from the continued fraction of tanh.

    Unlike the coefficients of the approximant, this form stays accurate at any degree.
    """
    scale = 1 / np.sqrt(4 * np.arange(degree) + 2)
    ladder = np.eye(degree, k=1) - np.eye(degree, k=-1)
    ladder[0, 0] = 1
    return np.linalg.inv(ladder * np.outer(scale, scale)), scale * (np.arange(degree) == 0)


@dataclass(frozen=True)
class Factor:
    """One factor of a characteristic function, and how many times it occurs.

    ``radius(alpha, tau)`` bounds ``|s|`` for its roots with real part ``alpha`` or more.
    If a unit vector ``null`` is given, ``(T + Td) null = 0`` and the root at 0 this implies is left out.
    If ``growth`` is finite, no root has a real part above ``growth / tau``.
    """

    T: np.ndarray
    Td: np.ndarray
    radius: Callable[[float, float], float]
    null: np.ndarray | None = None
    repeats: int = 1
    growth: float = math.inf

    @cached_property
    def _channels(self) -> tuple[np.ndarray, np.ndarray]:
        """``Td = left @ right`` with few columns in ``left``: only those signals need to be delayed."""
        rows = np.flatnonzero(self.Td.any(axis=1))
        scale = abs(self.Td[rows]).max(axis=1, keepdims=True)
        u, sizes, right = np.linalg.svd(self.Td[rows] / scale, full_matrices=False)
        rank = int((sizes > 1e-15 * sizes.max(initial=0)).sum())
        left = np.zeros((len(self.T), rank), self.Td.dtype)
        left[rows] = scale * u[:, :rank] * sizes[:rank]
        return left, right[:rank]

    def estimates(self, tau: float, degree: int) -> np.ndarray:
        """The roots with the delay replaced by its approximant, as far out as that can be believed."""
        generator, null = self.T + self.Td, self.null
        if degree:
            left, right = self._channels
            check_order(len(self.T) + degree * len(right))
            W, b = _pade(degree)
            top = [generator - 2 * (b @ W @ b) * self.Td, np.kron(2 * b @ W, left)]
            bottom = [np.kron((W @ b / tau)[:, None], right), np.kron(-W / tau, np.eye(len(right)))]
            generator = np.vstack([np.hstack(top), np.hstack(bottom)])
            null = None if null is None else np.append(null, np.kron(b, right @ null))
        if null is not None:  # Wielandt deflation, with a pivot among the states
            pivot = abs(null[: len(self.T)]).argmax()
            keep = np.arange(len(null)) != pivot
            generator = (generator - np.outer(null / null[pivot], generator[pivot]))[keep][:, keep]
        values = np.linalg.eigvals(generator).astype(complex)
        return values[abs(values) * tau <= reach_of(degree, 10 * TO_FIND)] if degree else values

    def _matrices(self, s: complex, tau: float) -> tuple[np.ndarray, np.ndarray]:
        """The characteristic matrix and its derivative; along ``null``, divided by ``s``."""
        identity, change = np.eye(len(self.T)), np.expm1(-s * tau)
        value = s * identity - (self.T + self.Td) - change * self.Td
        slope = identity + tau * (1 + change) * self.Td
        if (e := self.null) is not None:
            ratio = change / s if s else -tau
            bend = (-tau * (1 + change) - ratio) / s if abs(s * tau) > 1e-6 else tau**2 / 2
            value += np.outer(e - ratio * (self.Td @ e) - value @ e, e)
            slope += np.outer(-bend * (self.Td @ e) - slope @ e, e)
        return value, slope

    def polish(self, s: complex, tau: float) -> complex:
        """Newton's method from ``s``, along the left and right null vectors."""
        if tau == 0 or not self.Td.any():
            return s
        real = np.isrealobj(self.Td) and s.imag == 0
        x = np.cos(np.arange(1.0, len(self.T) + 1) ** 2).astype(complex)  # fixed, with no symmetry
        last = 1e-2 * (abs(s) + np.linalg.norm(self.T + self.Td, 1))
        for _ in range(40):
            value, slope = self._matrices(complex(s), tau)
            size = abs(s) + np.linalg.norm(self.T, 1) + np.linalg.norm(self.Td, 1) * math.exp(-s.real * tau)
            lu, pivots, singular = linalg.lapack.zgetrf(value)
            if singular:
                return s
            for _ in range(2):  # inverse iteration for the smallest singular vectors
                y = linalg.lapack.zgetrs(lu, pivots, x, trans=2)[0]
                x = linalg.lapack.zgetrs(lu, pivots, y := y / np.linalg.norm(y))[0]
                x /= np.linalg.norm(x)
            step = (y.conj() @ value @ x) / (y.conj() @ slope @ x)
            if not abs(step) < last:
                break
            s, last = s - (step.real if real else step), abs(step)
            if last < 1e-11 * abs(s):
                return s
        if np.linalg.norm(value @ x) > RESIDUAL * size:
            raise ValueError(
                f"The root near {s:.4g} is lost in rounding at this delay; ask for a smaller count."
            )
        return s


def check_order(order: int) -> None:
    """Refuse an eigenvalue problem that is too large, before it is built."""
    if order > MAX_ORDER:
        raise ValueError(
            f"These roots need an eigenvalue problem of order {order:,} or more, and the limit is "
            f"{MAX_ORDER:,}. Use a shorter delay, a smaller count or a smaller system."
        )
