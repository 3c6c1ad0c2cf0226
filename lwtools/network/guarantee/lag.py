"""Low frequencies of a directed group, under the neighbor protocol: every hop lags.

A signal that i hears from j is multiplied by ``a_ij exp(-j w tau_ij) / (d_i - c)``, whose phase is a lag.
Cut the group open at one agent. A root needs the gain from that agent back to itself to be 1, and that gain
is a sum of ``W exp(-j P)`` over the walks that return, each with a weight ``W`` and a total lag ``P > 0``.
Since ``sin P >= P - P^2 / pi``, its imaginary part is negative if ``sum W P^2 < pi sum W P``. Hop by hop,
that holds when

    (the lag of a hop) / 2 + (the mean lag of the rest of the walk) < pi / 2.

The sums over walks are solutions of linear equations.
"""

import math
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from lwtools.network.guarantee.loop import ALLOWANCE, Loop
from lwtools.network.guarantee.work import Work


class Lag:
    def __init__(self, loop: Loop) -> None:
        self.loop = loop
        self.cost = 3 * loop.solve_cost
        self.least_work = 20 * self.cost

    @cached_property
    def _cut(self) -> tuple[np.ndarray, sparse.csr_array, np.ndarray]:
        """The agents that walks pass through, the links to them, and the links to the one where walks end."""
        loop = self.loop
        leaky = sparse.diags_array(loop.d * (1 + ALLOWANCE)) - loop.A
        visits = loop.d * splu(sparse.csc_array(leaky.T)).solve(np.ones(loop.n))
        others = np.arange(loop.n) != visits.argmax()  # walks return soonest to the most visited agent
        return others, sparse.csr_array(loop.A * others), loop.A @ (1.0 - others)

    def holds(self, low: float, high: float, tau: float, work: Work) -> bool:
        loop = self.loop
        last = loop.c(high)
        if last.real >= loop.d.min():
            return False
        lags = high * tau + np.angle(loop.d - last)
        if lags.max() >= math.pi or not work.spend(self.cost):
            return False
        others, _, ending = self._cut
        least, greatest = loop.diagonal_range(low, high)
        most_weight = self._sum_over_walks(least, ending, side=1)
        least_weight = self._sum_over_walks(greatest, ending, side=-1)
        most_lag = self._sum_over_walks(least, least * lags * most_weight, side=1)
        room = (math.pi - lags.max()) / 2 * (1 - ALLOWANCE)
        return bool((most_lag < room * least_weight)[others].all())

    def _sum_over_walks(self, size: np.ndarray, source: np.ndarray, side: int) -> np.ndarray:
        """An upper (``side`` 1) or lower (-1) bound on the ``h`` with ``size h = A h + source``, or NaN.

        It solves a slightly different equation, and then checks the inequality. A positive upper bound also
        shows that the sum converges.
        """
        A, unknown = self._cut[1], np.full(len(size), np.nan)
        if not np.isfinite(source).all():
            return unknown
        matrix = sparse.csc_array(sparse.diags_array(size * (1 - 2 * side * ALLOWANCE)) - A)
        try:
            h = splu(matrix, diag_pivot_thresh=0).solve(source)
        except RuntimeError:  # singular
            return unknown
        excess = size * h * (1 - side * ALLOWANCE) - (A @ h + source)
        return h if (h > 0).all() and (side * excess > 0).all() else unknown
