"""Frequencies at which no delay matters, under the neighbor protocol.

A root has ``|d_i - c| |x_i| <= sum_j a_ij |x_j|`` whatever the delays are. A positive vector ``y`` with

    A y < |d - c| y

shows that the gain around the network is below 1, so that only ``x = 0`` can do so. The power method
finds such a vector.
"""

import numpy as np

from lwtools.network.guarantee.loop import ALLOWANCE, Loop
from lwtools.network.guarantee.work import Work

STEPS = 25  # of the power method, for each band; the next band goes on from there
TINY = 1e-100  # keeps the vector positive far from where it peaks


def power_step(heard: np.ndarray, y: np.ndarray, size: np.ndarray) -> np.ndarray:
    """The next ``y``, from ``heard = A y``. Keeping some of the old one damps a bipartite graph's swing."""
    y = heard / size + y / 2
    return np.maximum(y / y.max(), TINY)


class LoopGain:
    def __init__(self, loop: Loop) -> None:
        self.loop = loop
        self.y = np.ones(loop.n)

    def holds(self, low: float, high: float, tau: float, work: Work) -> bool:
        loop = self.loop
        size = loop.diagonal_range(low, high)[0] - ALLOWANCE * (loop.d + abs(loop.c(high)))
        if size.min() <= 0:
            return False
        for _ in range(STEPS):
            if not work.spend(20 + loop.A.nnz / 400 + loop.n / 80):
                return False
            heard = loop.balanced @ self.y
            smaller = heard < size * self.y
            if smaller.all() or not smaller.any():  # with none smaller, the gain is at least 1
                return bool(smaller.all())
            self.y = power_step(heard, self.y, size)
        return False
