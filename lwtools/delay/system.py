"""A linear system with one delay."""

import math
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import linalg

from lwtools.delay import inputs
from lwtools.delay.crossings.pencil import Curve, Pencil
from lwtools.delay.crossings.search import Floor, search
from lwtools.delay.equation import Equation
from lwtools.delay.factor import Factor
from lwtools.delay.margin import UNSTABLE, Margin, Survey, stable_intervals
from lwtools.delay.roots import rightmost
from lwtools.delay.simulate import History, Trajectory, simulate
from lwtools.delay.spectrum import ROUNDING, eigenvalues, irreducible_parts
from lwtools.delay.threads import threads_for

AT_ONCE = 1e-6  # a crossing with a smaller phase may be a root that is on the axis without delay


def _radius(T: np.ndarray, Td: np.ndarray, alpha: float, tau: float) -> float:
    """A bound on ``|s|`` for the roots with real part ``alpha`` or more."""
    gain = math.exp(-alpha * tau)
    # Far enough left, a diagonal entry t has |s - t| >= |s|, so stiffness does not widen the bound.
    rest = T - np.diag(np.where(T.diagonal() <= min(0, 2 * alpha), T.diagonal(), 0))
    perron = abs(np.linalg.eigvals(abs(rest) + gain * abs(Td))).max()
    return float(min(perron, np.linalg.norm(rest, 2) + gain * np.linalg.norm(Td, 2)))


def _top_frequency(T: np.ndarray, Td: np.ndarray) -> float:
    """No root on the axis is above this, at any delay: a bound from the numerical range of ``T``."""
    damping, gain = max(-np.linalg.eigvalsh(T + T.T)[-1] / 2, 0), np.linalg.norm(Td, 2)
    if gain < damping:
        return 0.0
    return 1.001 * min(_radius(T, Td, 0, 0), np.linalg.norm(T - T.T, 2) / 2 + math.sqrt(gain**2 - damping**2))


def _delay_matters(T: np.ndarray, Td: np.ndarray) -> bool:
    """False when ``(s I - T)^-1 Td`` is nilpotent, so that the delay drops out of the determinant."""
    s = (0.6 + 1.3j) * (np.linalg.norm(T, 1) + np.linalg.norm(Td, 1) + 1e-100)
    G, x = np.linalg.solve(s * np.eye(len(T)) - T, Td), np.cos(np.arange(1.0, len(T) + 1) ** 2)
    for _ in range(len(T)):
        terms, x = np.linalg.norm(abs(G) @ abs(x)), G @ x
        if np.linalg.norm(x) <= ROUNDING * terms:
            return False
        x = x / np.linalg.norm(x)
    return True


def stable_delays(
    survey: Survey, up_to: float, factors: list[Factor], values: np.ndarray, errors: Any = 0.0
) -> list[tuple[float, float]]:
    """The stable intervals, from every crossing and from the roots without delay, ``values``."""
    events = survey.events(up_to)
    if (abs(values.real) > errors + 1e-9 * abs(values)).all():
        return stable_intervals(events, int((values.real > 0).sum()), up_to)
    # Roots start on the axis, so count those on the right once they have left it.
    start = max((c.tau for c in survey.crossings if c.theta < AT_ONCE), default=0.0)
    events = [event for event in events if event[0] > start]
    probe = min(events[0][0] if events else up_to, 1 / abs(values).max()) / 2
    roots = rightmost(factors, max(probe, start), len(values))
    unstable = int((roots.real > -1e-14 * abs(roots)).sum())
    return stable_intervals(events, unstable, up_to, start if start > 1e-12 * probe else 0.0)


class DelaySystem:
    """``y'(t) = T y(t) + Td y(t - tau)``, for real square ``T`` and ``Td`` and any delay ``tau``."""

    def __init__(self, T: Any, Td: Any) -> None:
        self.T, self.Td = inputs.square(T, "T"), inputs.square(Td, "Td")
        if self.T.shape != self.Td.shape:
            raise ValueError(
                f"T has shape {self.T.shape} and Td has shape {self.Td.shape}; give both the same."
            )
        self.T.flags.writeable = self.Td.flags.writeable = False  # results are cached

    def __repr__(self) -> str:
        return f"DelaySystem with {len(self.T)} states"

    @cached_property
    def _factors(self) -> list[Factor]:
        factors, sizes = [], abs(self.T) + abs(self.Td)
        for part in irreducible_parts(sizes):
            block = np.ix_(part, part)
            scale = linalg.lapack.dgebal(sizes[block], scale=1)[3]
            T, Td = (matrix[block] * scale / scale[:, None] for matrix in (self.T, self.Td))
            Td = Td if _delay_matters(T, Td) else 0 * Td
            factors.append(Factor(T, Td, partial(_radius, T, Td)))
        return factors

    def roots(self, tau: float, count: int = 10) -> np.ndarray:
        """The ``count`` rightmost roots, with multiplicity; of a pair, the one with ``+j`` first.

        A system with fewer roots, such as any at ``tau = 0``, returns them all.
        """
        count = inputs.whole(count, "count")
        return rightmost(self._factors, inputs.number(tau, "tau", zero=True), count)[:count]

    def _survey(self, limit: float, first_only: bool) -> Survey:
        surveys = []
        for f in self._factors:
            if f.Td.any() and (top := _top_frequency(f.T, f.Td)):
                floor = Floor(np.array([0, top]), np.zeros(1))
                with threads_for(len(f.T)):
                    surveys.append(search(Pencil(-f.T, f.Td, Curve()), floor, limit, first_only))
        return Survey.join(surveys)

    def margin(self) -> Margin:
        """The first delay at which the system is no longer asymptotically stable."""
        values, errors = eigenvalues(self.T + self.Td)
        if (values.real + errors >= 0).any():  # a root within rounding of the axis counts as on it
            return UNSTABLE
        return self._survey(math.inf, first_only=True).margin()

    def stable_delays(self, up_to: float) -> list[tuple[float, float]]:
        """Every interval of delays up to ``up_to`` inside which the system is asymptotically stable."""
        up_to = inputs.number(up_to, "up_to")
        values, errors = eigenvalues(self.T + self.Td)
        if (abs(values) <= errors).any():
            return []  # a root at 0 is a root at every delay
        return stable_delays(self._survey(up_to, first_only=False), up_to, self._factors, values, errors)

    def simulate(self, tau: float, history: Any, t_final: float) -> Trajectory:
        """Solve from ``history``, a vector or a function on [-tau, 0]. Call the result at any time."""
        tau, t_final = inputs.number(tau, "tau", zero=True), inputs.number(t_final, "t_final")

        def state(t: float) -> np.ndarray:
            return inputs.vector(
                history(t) if callable(history) else history, "history", len(self.T), "state"
            )

        past: History = state if callable(history) else state(0.0)
        equation = Equation.first_order(self.T, self.Td[None], np.ones(1))
        return simulate(equation, tau, past, state(0.0), t_final)
