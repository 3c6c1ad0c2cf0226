"""A strongly connected group of agents, seen at one frequency or over a band of them.

The group has the root ``j w`` where ``F`` is singular. With ``c = w^2 / (1 + j gamma w)``, and with
``E_ij = exp(-j w tau_ij)`` for the link by which i hears j,

    neighbor protocol:   F = D - c I - A o E
    uniform protocol:    F = diag((A o E) 1) - c I - A o E

where ``o`` is the entrywise product. The diagonals also count the links to agents outside the group.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import spsolve

ALLOWANCE = 1e-10  # relative: every inequality of a proof must hold by this much, far more than rounding
SLOW_SOLVE = 1e5  # units of work; a group whose sparse solves cost more is not balanced
BALANCING_STEPS = 30
BALANCED = 1e-3  # the largest change to the logarithm of a weight at which balancing stops


@dataclass(frozen=True)
class Loop:
    """The links ``A`` within a group, and ``leak``, the weight that each agent gives to agents outside it.

    ``undirected`` says that a link has one delay for both ways.
    """

    A: sparse.csr_array
    leak: np.ndarray
    gamma: float
    uniform: bool
    undirected: bool

    @property
    def n(self) -> int:
        return len(self.leak)

    @cached_property
    def d(self) -> np.ndarray:
        return self.A.sum(axis=1) + self.leak

    @cached_property
    def ends(self) -> tuple[np.ndarray, np.ndarray]:
        """For each entry of ``A.data``, the agent that listens and the agent that is heard."""
        return np.repeat(np.arange(self.n), np.diff(self.A.indptr)), self.A.indices

    @cached_property
    def symmetric(self) -> bool:
        return self.undirected or (self.A != self.A.T).nnz == 0

    def c(self, omega: float) -> complex:
        """Its real part rises with ``omega``, and its imaginary part falls from 0."""
        return omega**2 / (1 + 1j * self.gamma * omega)

    def diagonal_range(self, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
        """Bounds on each ``|d_i - c|`` over the frequencies from ``low`` to ``high``."""
        first, last = self.c(low), self.c(high)
        nearest = self.d - np.clip(self.d, first.real, last.real)
        farthest = np.maximum(abs(self.d - first.real), abs(self.d - last.real))
        return np.hypot(nearest, first.imag), np.hypot(farthest, last.imag)

    def top_frequency(self) -> float:
        """Above this, each row's diagonal entry outweighs the rest of it, so ``F`` is not singular."""
        if self.uniform:
            return frequency_of_size(2 * self.d.max(), self.gamma) * (1 + ALLOWANCE)
        return float(np.sqrt(2 * self.d.max())) * (1 + ALLOWANCE)

    @cached_property
    def solve_cost(self) -> float:
        """The work of one sparse solve, judged by the bandwidth."""
        place = np.argsort(csgraph.reverse_cuthill_mckee(self.A, symmetric_mode=False))
        i, j = self.ends
        bandwidth = float(abs(place[i] - place[j]).max())
        return 500 + self.n * (1 + bandwidth**2 / 2000)

    def scaled(self, logs: np.ndarray) -> sparse.csr_array:
        """``S^-1 A S`` for ``S = diag(exp(logs))``, a change of units that moves no root."""
        i, j = self.ends
        weights = self.A.data * np.exp(logs[j] - logs[i])
        return sparse.csr_array((weights, self.A.indices, self.A.indptr), shape=self.A.shape)

    @cached_property
    def log_scales(self) -> np.ndarray:
        """The scaling with the least sum of weights (Osborne's balancing), by Newton's method.

        Along a platoon the scales span more decades than a float has, so only their logarithms are kept.
        """
        logs = np.zeros(self.n)
        if self.symmetric or self.solve_cost > SLOW_SOLVE:
            return logs
        i, j = self.ends
        for _ in range(BALANCING_STEPS):
            B = self.scaled(logs)
            hessian = sparse.csc_array(csgraph.laplacian(B + B.T))
            hessian.setdiag(hessian.diagonal() * (1 + 1e-12))  # a common factor is free
            step = spsolve(hessian, B.sum(axis=1) - B.sum(axis=0))
            change = abs(step[j] - step[i]).max()
            if not change > BALANCED:
                break
            logs += (step - step[0]) / max(change, 1)
        return logs

    @cached_property
    def balanced(self) -> sparse.csr_array:
        return self.scaled(self.log_scales)


def frequency_of_size(size: float, gamma: float) -> float:
    """The frequency at which ``|c| = size``."""
    half = (size * gamma) ** 2 / 2
    return float(np.sqrt(half + np.hypot(half, size)))
