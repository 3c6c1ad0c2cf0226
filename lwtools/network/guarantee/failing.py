"""A search for delays that put a root on the imaginary axis, with the longest of them as short as can be.

Each link lags by ``theta`` times its ratio, from 0 to 1. The worst motion tends to swing two sides of the
network against each other, so the search starts from large cuts: late links across, instant ones within.
Newton's method finds the ``w`` and ``theta`` at which ``F`` is singular. The two null vectors then give the
slope of the delay ``theta / w`` in every ratio, and the ratios go downhill.

What it finds does fail. It may miss a worse choice, which is why the guarantee is a bracket.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from lwtools.delay.margin import Margin
from lwtools.network.guarantee.loop import Loop
from lwtools.network.guarantee.loop_gain import power_step
from lwtools.network.guarantee.work import Work

STARTS = 36
REFINED = 3  # how many of the best starts go downhill
NEWTON_STEPS, DESCENT_STEPS = 20, 30
CONVERGED = 1e-11  # a Newton step, relative to w and theta
LONGEST_STEP = (0.15, 0.5)  # of Newton's method: a share of w, and radians of theta
LEAST_GAIN = 1e-5  # a share of the delay, below which a step downhill is not worth taking
LOWEST = 1e-4  # of the square root of the least degree: a lower frequency is the consensus root


class Failure(NamedTuple):
    """The root ``j omega``, when each entry of ``A.data`` is late by its ratio times ``tau``."""

    tau: float
    omega: float
    ratios: np.ndarray
    x: np.ndarray  # the null vector
    slopes: np.ndarray  # of log(tau) in each ratio
    motion: np.ndarray  # how much each link takes part; its slope and curvature are in proportion to this


class Search:
    def __init__(self, loop: Loop, work: Work) -> None:
        self.loop, self.work = loop, work
        self.cost = 110 + loop.n**2 / 40 + loop.n**3 / 10_000 + loop.A.nnz / 10  # of a Newton step
        self.affordable = work.left > NEWTON_STEPS * self.cost
        self.random = np.random.default_rng(0)

    def worst(self, margin: Margin) -> Failure | None:
        """The earliest failure that the work allows us to find."""
        found: dict[float, Failure] = {}
        for_starts = self.work.share(0.6)
        for start in self._starts(margin, for_starts):
            if failure := self._crossing(*start, for_starts):
                found[round(math.log(failure.tau), 8)] = failure  # symmetry gives many alike
        best = [found[key] for key in sorted(found)[:REFINED]]
        return min(map(self._descend, best), key=lambda failure: failure.tau, default=None)

    def _starts(self, margin: Margin, work: Work) -> Iterator[tuple[np.ndarray, float, float, np.ndarray]]:
        """Guesses of the ratios, ``w``, ``theta`` and the null vector."""
        loop, (i, j) = self.loop, self.loop.ends
        omega, y = self._highest_resonance()
        lags = np.angle(loop.d - loop.c(omega))
        theta = math.pi - np.average(lags, weights=y**2)
        if loop.uniform and margin.omega:
            omega, theta = margin.omega, margin.omega * margin.upper
        for count in range(STARTS):
            if not work.spend(4 * self.cost):
                return
            # The worst cut may not be the largest, so most starts disturb the weights.
            noise = np.exp(self.random.normal(size=loop.n) * (count % 3) / 3)
            sides = self._large_cut(y * noise, spectral=count % 2 == 0)
            yield (sides[i] != sides[j]).astype(float), omega, theta, sides * y
            if count == 0 and margin.omega:
                x = self.random.normal(size=loop.n)
                yield np.ones(len(i)), margin.omega, margin.omega * margin.upper, x
            if count == 0 and not loop.undirected:  # every hop makes a whole turn
                turns = math.tau - lags[i]
                yield turns / turns.max(), omega, turns.max(), y

    def _highest_resonance(self) -> tuple[float, np.ndarray]:
        """About the highest frequency at which the loop gain reaches 1, and the amplitudes there."""
        loop = self.loop
        top, y = math.sqrt(2 * loop.d.max()), np.ones(loop.n)
        strongest = (0.0, top, y)
        for omega in top * 0.96 ** np.arange(80):
            size = abs(loop.d - loop.c(omega))
            for _ in range(4):
                y = power_step(loop.balanced @ y, y, size)
            gain = (y @ (loop.balanced @ y)) / (y @ (size * y))
            if gain > strongest[0]:
                strongest = (gain, omega, y)
            if gain >= 1:
                break
        return strongest[1:]

    def _large_cut(self, y: np.ndarray, spectral: bool) -> np.ndarray:
        """A side, +1 or -1, for each agent, such that no one move adds weight to the links across."""
        W = self.loop.balanced.toarray() * np.outer(y, y)
        W += W.T
        sides = self.random.normal(size=len(y))
        totals = W.sum(axis=1)
        for _ in range(30 if spectral else 0):  # toward the motion in which neighbors most oppose each other
            sides -= W @ sides / totals
        sides = np.where(sides > 0, 1.0, -1.0)
        pull = W @ sides
        for _ in range(4 * len(y)):
            gains = sides * pull - 1e-9 * totals
            k = gains.argmax()
            if gains[k] <= 0:
                break
            sides[k] *= -1
            pull += 2 * sides[k] * W[k]
        return sides

    def _crossing(
        self, ratios: np.ndarray, omega: float, theta: float, x: np.ndarray, work: Work
    ) -> Failure | None:
        """Newton's method on the eigenvalue of ``F`` that is nearest 0, with inverse iteration for it."""
        loop, (i, j) = self.loop, self.loop.ends
        y = x = x.astype(complex)
        for _ in range(NEWTON_STEPS):
            if theta <= 0 or omega < LOWEST * math.sqrt(loop.d.min()) or not work.spend(self.cost):
                return None
            E = np.exp(-1j * theta * ratios)
            F, leak = self._matrix(omega, theta, E)
            factors, pivots, singular = lapack.zgetrf(F)
            if singular:  # exactly, so that any small pivot gives the null vectors
                factors[singular - 1, singular - 1] = 1e-16 * loop.d.min()
            for _ in range(2):
                x, y = lapack.zgetrs(factors, pivots, x)[0], lapack.zgetrs(factors, pivots, y, trans=1)[0]
                x, y = x / abs(x).max(), y / abs(y).max()
            # The slopes of y' F x: in each link's lag, in theta, and in log(w).
            by_lag = 1j * E * y[i] * (loop.balanced.data * x[j] - loop.uniform * loop.A.data * x[i])
            by_theta = by_lag @ ratios - 1j * (y @ (leak * x))
            by_omega = -(y @ x) * loop.c(omega) * (1 + 1 / (1 + 1j * loop.gamma * omega))
            omega_step, theta_step = _cancel(y @ F @ x, by_omega, by_theta)
            if not math.isfinite(omega_step + theta_step):
                return None
            if max(abs(omega_step), abs(theta_step) / theta) < CONVERGED:
                omega_slopes, theta_slopes = _cancel(theta * by_lag, by_omega, by_theta)
                slopes = theta_slopes / theta - omega_slopes
                return Failure(theta / omega, omega, ratios, x, slopes, abs(by_lag))
            excess = max(1, abs(omega_step) / LONGEST_STEP[0], abs(theta_step) / LONGEST_STEP[1])
            omega, theta = omega * (1 + omega_step / excess), theta + theta_step / excess
        return None

    def _matrix(self, omega: float, theta: float, E: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """``F``, and the part of its diagonal that comes late from outside the group, with the ratio 1."""
        loop = self.loop
        leak = loop.uniform * loop.leak * np.exp(-1j * theta)
        own = np.add.reduceat(loop.A.data * E, loop.A.indptr[:-1]) + leak if loop.uniform else loop.d
        F = np.diag(own - loop.c(omega))
        F[loop.ends] -= loop.balanced.data * E
        return F, leak

    def _descend(self, failure: Failure) -> Failure:
        """Move the ratios against their slopes, with shorter moves when the delay does not fall."""
        loop, (i, j) = self.loop, self.loop.ends
        opposite = np.lexsort((i, j)) if loop.undirected else np.arange(len(i))  # entries that share a delay
        length = 0.3
        for _ in range(DESCENT_STEPS):
            direction = failure.slopes / (failure.motion + 1e-9 * failure.motion.max())
            direction += direction[opposite]
            direction[np.where(direction > 0, failure.ratios == 0, failure.ratios == 1)] = 0
            if not direction.any():
                break
            ratios = np.clip(failure.ratios - length * direction / abs(direction).max(), 0, 1)
            if failure.slopes @ (failure.ratios - ratios) < LEAST_GAIN or not ratios.any():
                break
            theta = failure.omega * failure.tau * ratios.max()
            trial = self._crossing(ratios / ratios.max(), failure.omega, theta, failure.x, self.work)
            if trial and trial.tau < failure.tau:
                failure, length = trial, min(2 * length, 4)
            else:
                length /= 3
        return failure


def _cancel(change: np.ndarray, first: complex, second: complex) -> tuple[np.ndarray, np.ndarray]:
    """The real ``p`` and ``q`` with ``change + p first + q second = 0``."""
    area = (first * second.conjugate()).imag or math.nan
    return -(change * second.conjugate()).imag / area, (change * first.conjugate()).imag / area
