"""The rightmost roots of ``det(s I - T - Td exp(-s tau))``.

A Pade approximant of the delay makes the roots the eigenvalues of one matrix. Its degree is raised until
it is accurate wherever a wanted root could be, and Newton's method on the true equation polishes them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import count as integers

import numpy as np
from scipy import linalg

MAX_ORDER = 6500  # rows of the eigenvalue problem: a few minutes and 1 GB
TO_FIND = 1e-4  # error in exp(-s tau) allowed anywhere that a wanted root could be
TO_POLISH = 1e-11  # the same at wanted roots that are close, so that Newton cannot slip to a neighbor
NEGLIGIBLE = 1e-8  # below this |s| tau, no delay at all is a better guess than a stiff approximant
DEEPEST = 30.0  # left of -DEEPEST / tau, exp(-s tau) drowns the rest of the equation in rounding
RESIDUAL = 1e-10  # relative to the terms of the equation


@cache
def _reach(degree: int, error: float) -> float:
    """The ``|x|`` up to which the Pade approximant of ``exp(-x)`` of that degree has that error."""
    if degree == 0:
        return NEGLIGIBLE
    log_constant = 2 * math.lgamma(degree + 1) - math.lgamma(2 * degree + 1) - math.lgamma(2 * degree + 2)
    return math.exp((math.log(error) - log_constant) / (2 * degree + 1))


def _degree(reach: float, error: float) -> int:
    return next(n for n in integers() if n >= MAX_ORDER or _reach(n, error) >= reach)


@cache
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
    """

    T: np.ndarray
    Td: np.ndarray
    radius: Callable[[float, float], float]
    null: np.ndarray | None = None
    repeats: int = 1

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
            generator = (generator - np.outer(null / null[0], generator[0]))[1:, 1:]
        values = np.linalg.eigvals(generator).astype(complex)
        return values[abs(values) * tau <= _reach(degree, 100 * TO_FIND)] if degree else values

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


def in_order(roots: np.ndarray) -> np.ndarray:
    """The roots of a real system, rightmost first, each complex one followed by its conjugate."""
    upper = roots[roots.imag >= 0]
    upper = upper[np.lexsort((upper.imag, -upper.real))]
    return np.array([z for s in upper for z in ((s, s.conjugate()) if s.imag else (s,))], complex)


def rightmost(factors: list[Factor], tau: float, count: int) -> np.ndarray:
    """At least the ``count`` rightmost roots of the product of ``factors``, or all of them, in order.

    The product is real: a complex factor stands for its conjugate as well.
    """
    delayed = [i for i, f in enumerate(factors) if tau > 0 and f.Td.any()]
    wanted = dict.fromkeys(range(len(factors)), 0)
    wanted |= {i: min(_degree(1.5 * tau * factors[i].radius(0, tau), TO_FIND), 12) for i in delayed}
    copies = [f.repeats * (2 if np.iscomplexobj(f.Td) else 1) for f in factors]
    degrees: dict[int, int] = {}
    found: dict[int, np.ndarray] = {}
    while True:
        found |= {i: factors[i].estimates(tau, degree) for i, degree in wanted.items()}
        degrees |= wanted
        parts = np.sort(np.concatenate([np.tile(s.real, copies[i]) for i, s in found.items()]))
        edge = parts[-count] if len(parts) >= count else -math.inf
        near, wanted = [s[s.real >= edge] for s in found.values()], {}
        for i in delayed:
            if edge * tau > -DEEPEST:
                radius = factors[i].radius(edge, tau)
                near[i] = _candidates(found[i], edge, radius, tau, degrees[i])
                need = max(_degree(tau * radius, TO_FIND), _to_polish(near[i] * tau))
            elif degrees[i] < 4 * (count + DEEPEST):
                need = MAX_ORDER
            else:
                raise ValueError(
                    f"At a delay of {tau:g}, some of the {count} rightmost roots lie left of "
                    f"{-DEEPEST / tau:.3g}, where rounding hides them. Ask for a smaller count."
                )
            if need > degrees[i]:
                wanted[i] = min(need + need // 10, 2 * degrees[i] + 2)
        if not wanted:
            return _polished(factors, near, tau)


def nearest(factors: list[Factor], tau: float, radius: float) -> np.ndarray:
    """The roots within ``radius`` of 0 that rounding does not hide, rightmost first."""
    found = [f.estimates(tau, _degree(tau * radius, TO_POLISH) * bool(f.Td.any())) for f in factors]
    return _polished(factors, [s[(abs(s) <= radius) & (s.real * tau > -DEEPEST * 2 / 3)] for s in found], tau)


def _polished(factors: list[Factor], estimates: list[np.ndarray], tau: float) -> np.ndarray:
    roots: list[complex] = []
    with np.errstate(all="ignore"):  # a step that is not finite ends the polishing
        for factor, values in zip(factors, estimates, strict=True):
            real = np.isrealobj(factor.Td)
            for s in values[values.imag >= 0] if real else values:
                root = factor.polish(s, tau)
                roots += ([root, root.conjugate()] if s.imag or not real else [root]) * factor.repeats
    return in_order(np.array(roots, complex))


def _to_polish(x: np.ndarray) -> int:
    """The degree at which the error of the estimates ``x = s tau`` is small beside their distances."""
    gap = abs(x - x[:, None])[np.triu_indices(len(x), 1)].min(initial=1.0)
    return _degree(abs(x).max(initial=0), TO_POLISH if gap < 0.01 else 1e4 * TO_POLISH)


def _candidates(values: np.ndarray, edge: float, radius: float, tau: float, degree: int) -> np.ndarray:
    """The estimates that are right of ``edge``, or could be once their error is removed."""
    slack = 1e-9 * abs(values)
    if degree:
        slack += 10 / tau * (abs(values) * tau / _reach(degree, 1.0)) ** (2 * degree + 1)
    return values[values.real + slack * (abs(values) <= 1.01 * radius) >= edge]
