"""The method of steps, with a Taylor polynomial on each step.

The steps repeat with period ``tau``, so the delayed term on one step is the polynomial of an earlier
one and every kink falls on a step's end. The result is exact to rounding and has no tolerance to set.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, legendre, polynomial
from scipy import special

History = np.ndarray | Callable[[float], np.ndarray]

REACH = 2.5  # the length of a step times the system's fastest rate
TERMS = 25  # REACH**TERMS / TERMS! is below rounding
SHORT = 0.02  # a delay below this share of the fastest time scale leaves no kink after TERMS periods
HISTORY_DEGREE = 10  # higher degrees lose digits on the way from Chebyshev to Taylor coefficients
HISTORY_ERROR = 1e-13  # of a piece of history times its share of the delay, so a jump ends the splitting
MAX_STEPS = 500_000  # about a minute
MAX_BYTES = 2e9
HUGE = 1e150  # squares, as in an energy, overflow beyond this

_NODES, _WEIGHTS = legendre.leggauss(TERMS)


@dataclass(frozen=True, repr=False)
class Trajectory:
    """A solution on [0, ``t_final``]. Call it at a time, or at an array of them."""

    edges: np.ndarray
    coefficients: np.ndarray  # step, power of the share of that step, state
    t_final: float
    history: History
    tau: float

    def __call__(self, t: Any, derivative: bool = False) -> np.ndarray:
        """The state at ``t``, or its derivative from the right. Before 0, the state is the history."""
        times = np.asarray(t, float).ravel()
        first = 0 if derivative else -self.tau
        if not ((times >= first) & (times <= self.t_final * (1 + 1e-12))).all():
            raise ValueError(f"This run covers t from {first:g} to {self.t_final:g}; use a larger t_final.")
        steps = np.clip(np.searchsorted(self.edges, times * (1 + 1e-14), "right") - 1, 0, len(self.edges) - 2)
        lengths = np.diff(self.edges)[steps]
        powers = _powers((times - self.edges[steps]) / lengths, derivative)
        values = np.empty((len(times), self.coefficients.shape[2]))
        size = max(1, 2**18 // self.coefficients[0].size)  # rows at a time, to bound the memory
        for rows in (slice(start, start + size) for start in range(0, len(times), size)):
            values[rows] = (powers[rows, None] @ self.coefficients[steps[rows]])[:, 0]
        for row in np.flatnonzero(times < 0):
            values[row] = self.history(times[row]) if callable(self.history) else self.history
        return (values / lengths[:, None] if derivative else values).reshape(*np.shape(t), values.shape[1])

    def quadrature(self) -> tuple[np.ndarray, np.ndarray]:
        """Times and weights that integrate a product of two states or derivatives exactly."""
        lengths = np.diff(np.minimum(self.edges, self.t_final))[:, None]
        return (self.edges[:-1, None] + lengths * (_NODES + 1) / 2).ravel(), (lengths * _WEIGHTS / 2).ravel()

    def squared_speed(self, states: slice) -> float:
        """The integral of the squared derivatives of ``states``, by ``quadrature`` one step at a time."""
        lengths = np.diff(self.edges)
        last = (self.t_final - self.edges[-2]) / lengths[-1]
        whole, cut = (_powers(share * (_NODES + 1) / 2, True) for share in (1, last))
        total = last * _WEIGHTS @ ((cut @ self.coefficients[-1, :, states]) ** 2).sum(axis=1) / lengths[-1]
        for piece, length in zip(self.coefficients[:-1, :, states], lengths, strict=False):
            total += _WEIGHTS @ ((whole @ piece) ** 2).sum(axis=1) / length
        return float(total / 2)

    def __repr__(self) -> str:
        return f"Trajectory of {self.coefficients.shape[2]} states from t = 0 to {self.t_final:g}"


def _powers(share: np.ndarray, derivative: bool) -> np.ndarray:
    powers = np.vander(share, TERMS, increasing=True)
    return np.roll(powers, 1, axis=1) * np.arange(TERMS) if derivative else powers


def _fastest_rate(T: Any, Td: Any) -> float:
    """A norm of ``|T| + |Td|`` that does not depend on the states' units."""
    sizes, scale = abs(T) + abs(Td), np.ones(T.shape[0])
    for _ in range(6):
        grown = sizes @ scale
        rate = (grown / scale).max()
        if rate == 0:
            break
        scale = scale / 4 + grown / rate
    return float(rate)


def _fit(history: Callable[[float], np.ndarray], tau: float, edges: np.ndarray) -> tuple[np.ndarray, list]:
    """Split the steps of one period until a polynomial matches the history on each."""
    nodes, size = (
        chebyshev.chebpts1(HISTORY_DEGREE + 1),
        max(abs(history(t)).max() for t in np.linspace(-tau, 0, 9)),
    )
    # The fit is tested between the nodes, and just inside both ends.
    probes = np.append(np.linspace(-1, 1, 8)[1:-1], [-1 + 1e-9, 1 - 1e-9])
    todo, ends, pieces = list(pairwise(edges))[::-1], [0.0], []
    while todo:
        start, end = todo.pop()
        values = np.array([history(start - tau + (end - start) * (x + 1) / 2) for x in [*nodes, *probes]])
        piece = polynomial.polyfit((nodes + 1) / 2, values[: len(nodes)], HISTORY_DEGREE)
        error = abs(polynomial.polyval((probes + 1) / 2, piece).T - values[len(nodes) :]).max()
        size = max(size, abs(values).max())
        if error * (end - start) / tau <= HISTORY_ERROR * size:
            ends.append(end)
            pieces.append(np.pad(piece, ((0, TERMS - len(piece)), (0, 0))))
        elif len(ends) > len(edges) + 20_000:
            raise ValueError(
                "The history is too rough to integrate exactly; smooth it, or give fewer samples."
            )
        else:
            todo += [((start + end) / 2, end), (start, (start + end) / 2)]
    return np.array(ends), pieces


def _check_size(steps: float, states: int, t_final: float) -> None:
    if steps > MAX_STEPS or 8 * TERMS * steps * states > MAX_BYTES:
        raise ValueError(
            f"Simulating to t_final = {t_final:g} takes {steps:.3g} steps of {states:,} states, and the "
            f"limits are {MAX_STEPS:,} steps and {MAX_BYTES / 1e9:g} GB. "
            "Use a smaller t_final, or smaller gains and weights."
        )


def simulate(T: Any, Td: Any, tau: float, history: History, start: np.ndarray, t_final: float) -> Trajectory:
    """Solve from ``y(0) = start``, with ``history`` before 0. ``T`` and ``Td`` may be sparse."""
    rate = _fastest_rate(T, Td)
    longest = min(REACH / rate if rate else math.inf, t_final)
    # With a very short delay, follow the kinks until they fade, then take steps longer than the delay.
    short = tau * rate < SHORT and 2 * TERMS * tau < t_final
    until = TERMS * tau if short else t_final
    long_steps = np.ceil((t_final - until) / longest * (2 if tau else 1))
    _check_size(long_steps + (until / min(tau, longest) if tau else 0), len(start), t_final)
    edges = np.zeros(1)
    past: list[np.ndarray] = []
    if tau:
        span = min(tau, t_final)
        period = np.linspace(0, span, math.ceil(span / longest) + 1)
        if callable(history):
            period, past = _fit(history, tau, period)
        else:
            past = [np.vstack([history, np.zeros((TERMS - 1, len(start)))])] * (len(period) - 1)
        periods = math.ceil(until / tau * (1 - 1e-14))
        _check_size(long_steps + periods * len(past), len(start), t_final)
        edges = np.append(0, tau * np.arange(periods)[:, None] + period[1:])
        edges = edges[: np.searchsorted(edges, until * (1 - 1e-14)) + 1]
    aligned = len(edges) - 1
    edges = np.append(edges, np.linspace(edges[-1], t_final, int(long_steps) + 1)[1:])
    if not tau:
        T, Td = T + Td, 0 * Td

    coefficients = np.empty((len(edges) - 1, TERMS, len(start)))
    for step, (piece, length) in enumerate(zip(coefficients, np.diff(edges), strict=True)):
        piece[0] = coefficients[step - 1].sum(axis=0) if step else start
        if step < aligned:
            _expand(
                piece, T, Td @ (past[step] if step < len(past) else coefficients[step - len(past)]).T, length
            )
        else:
            _expand_long(piece, T, Td, tau, length)
        if not abs(piece).max() < HUGE:
            raise ValueError(
                f"The solution passes {HUGE:g} at t = {edges[step]:.4g} and would overflow: the system is "
                "unstable at this delay, or its state too large. Use a smaller t_final, or a stable delay."
            )
    return Trajectory(edges, coefficients, t_final, history, tau)


def _expand(piece: np.ndarray, T: Any, forcing: np.ndarray, length: float) -> None:
    """Fill in the Taylor coefficients after the first, given those of the delayed term."""
    for k, heard in enumerate(forcing.T[:-1]):
        piece[k + 1] = (T.dot(piece[k]) + heard) * (length / (k + 1))


def _expand_long(piece: np.ndarray, T: Any, Td: Any, tau: float, length: float) -> None:
    """The same on a step longer than the delay, where the delayed term is this polynomial, shifted."""
    k = np.arange(TERMS)
    change = np.triu(special.comb(k, k[:, None]) * (-tau / length) ** abs(k - k[:, None]), 1)
    piece[1:] = 0
    whole = T + Td
    for _ in range(12 if tau else 1):  # each pass gains a factor of about SHORT
        _expand(piece, whole, Td @ (change @ piece).T, length)
