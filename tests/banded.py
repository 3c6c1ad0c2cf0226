"""A second method for platoons, sharing no code with lwtools: the determinant of a banded matrix.

Elimination without pivoting gives the same determinant in any units, so a matrix that is far from normal does
it no harm. Roots are counted by the argument principle in extended precision, and located with mpmath.
"""

import math

import mpmath
import numpy as np


def platoon(cars, ahead=(1, 1), behind=(1,)):
    """Car 0 leads. Each other car hears those ahead and those behind with these weights, nearest first."""
    A = sum(weight * np.eye(cars, k=-k) for k, weight in enumerate(ahead, 1))
    A = A + sum(weight * np.eye(cars, k=k) for k, weight in enumerate(behind, 1))
    A[0] = 0
    return A


class Banded:
    """det(s^2 I + (1 + gamma s) K(s tau)), of the agents that listen to someone."""

    def __init__(self, A, gamma, protocol="neighbor", delays=None):
        self.A, self.gamma, self.uniform = A, gamma, protocol == "uniform"
        self.delays = np.ones_like(A) if delays is None else delays
        self.agents = np.flatnonzero(A.any(axis=1)).tolist()

    def pivots(self, s, tau, exp):
        lags = {r: exp(-s * tau * float(r)) for r in np.unique(self.delays[self.A > 0])}
        rows = {}
        for i in self.agents:
            row = {i: s * s}
            for j in np.flatnonzero(self.A[i]).tolist():
                weight, lag = (1 + self.gamma * s) * float(self.A[i, j]), lags[self.delays[i, j]]
                row[i] = row[i] + (weight * lag if self.uniform else weight)
                if j >= self.agents[0]:
                    row[j] = -weight * lag
            while (k := min(row)) < i:
                factor = row.pop(k) / rows[k][k]
                for j, entry in rows[k].items():
                    if j > k:
                        row[j] = row.get(j, 0) - factor * entry
            rows[i] = row
            yield row[i]

    def determinant(self, s, tau):
        return mpmath.fprod(self.pivots(s, tau, mpmath.exp))

    def distance_from_root(self, s, tau):
        """The length of Newton's step from s, to 60 digits."""
        with mpmath.workdps(60):
            s, h = mpmath.mpc(s), mpmath.mpf(10) ** -25
            here = self.determinant(s, tau)
            return float(abs(here * h / (self.determinant(s + h, tau) - here)))

    def roots_right_of(self, edge, tau):
        """Their number. Far up the line, each pivot's phase is within a right angle of that of s^2."""
        heard = 2 * self.A.sum(axis=1).max() * math.exp(max(-edge, 0) * tau * self.delays.max())
        top = 2 * (self.gamma * heard + math.sqrt(heard)) + 2 * abs(edge)
        omega = np.linspace(0, 1, 20 * len(self.A) + 500) ** 2 * top

        def logarithms(omega):
            s = (edge + 1j * omega).astype(np.clongdouble)
            return sum(np.log(pivot / s**2) + 2 * np.log(s) for pivot in self.pivots(s, tau, np.exp))

        values = logarithms(omega)
        for _ in range(80):
            steps = (np.diff(values.imag) + math.pi) % math.tau - math.pi
            # Two roots next to the line can hide in a whole turn, but the sizes around them give them away.
            fast = np.hypot(steps, np.diff(values.real)) > 0.3
            wide = np.diff(omega) > 2.1 * np.minimum(
                np.diff(omega, prepend=-9)[:-1], np.diff(omega, append=9e9)[1:]
            )
            coarse = np.flatnonzero(fast | wide)
            if not len(coarse):
                break
            between = (omega[coarse] + omega[coarse + 1]) / 2
            omega = np.insert(omega, coarse + 1, between)
            values = np.insert(values, coarse + 1, logarithms(between))
        assert not len(coarse), "a root lies on the line"
        return round(float(values[-1].imag - steps.sum()) / math.pi)
