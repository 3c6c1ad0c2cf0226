"""The small-gain theorem about the middle of the phase lags, for a directed group under either protocol.

Each ``exp(-j w tau_ij)`` lies in one disc, and so does ``c`` over a band. Let ``F0`` be ``F`` at the two
centres, ``G`` its computed inverse, and ``F = F0 + dF``. With ``x = G v``, a root has

    |v| <= P |v|,    P = |I - F0 G| + (a bound on |dF G|),

entry by entry. A positive ``y`` with ``P y < y`` leaves only ``v = 0``.
"""

import cmath
import math

import numpy as np

from lwtools.network.guarantee.loop import ALLOWANCE, Loop
from lwtools.network.guarantee.work import Work

ROUNDING = 1e-12  # of a product of matrices, entry by entry, relative to the product of their moduli
NEGLIGIBLE = 1e-100  # any G will do, and numbers near underflow are very slow


def disc_around_arc(angle: float) -> tuple[complex, float]:
    """The centre and radius of the least disc that holds ``exp(-j t)`` for ``t`` from 0 to ``angle``."""
    half = min(angle, math.pi) / 2
    return math.cos(half) * cmath.exp(-1j * half), math.sin(half)


class SmallGain:
    def __init__(self, loop: Loop) -> None:
        self.loop = loop
        through_links = loop.n * loop.A.nnz / (25 if loop.uniform else 500)
        self.cost = 200 + loop.n**3 / 1000 + loop.n**2 / 10 + through_links
        self.least_work = 30 * self.cost

    def holds(self, low: float, high: float, tau: float, work: Work) -> bool:
        if not work.spend(self.cost):
            return False
        loop, identity = self.loop, np.eye(self.loop.n)
        first, last = loop.c(low), loop.c(high)  # opposite corners of a box that holds c
        centre, radius = disc_around_arc(high * tau)
        F = self._matrix((first + last) / 2, centre)
        try:
            G = np.linalg.inv(F)
            G[abs(G) < NEGLIGIBLE * abs(G).max()] = 0
            P = abs(identity - F @ G)
            P += (abs(last - first) / 2 + ROUNDING * (abs(last) + loop.d[:, None])) * abs(G)
            P += ROUNDING * (abs(F) @ abs(G)) + (radius + ROUNDING) * self._through_links(G)
            y = np.linalg.solve(identity - P, np.ones(loop.n))
        except np.linalg.LinAlgError:
            return False
        return bool((y > 0).all() and (P @ y < y * (1 - ALLOWANCE)).all())

    def _matrix(self, c: complex, E: complex) -> np.ndarray:
        loop = self.loop
        F = np.diag(loop.d * (E if loop.uniform else 1) - c) - E * loop.balanced.toarray()
        if loop.uniform and not loop.leak.any():
            # At any delays, agreement is an eigenvector with the eigenvalue -c, which is 0 only at the
            # consensus root. Move that eigenvalue away; the others stay (Brauer's theorem).
            agreement = np.exp(loop.log_scales.min() - loop.log_scales)
            F[:, agreement.argmax()] += loop.d.mean() * agreement
        return F

    def _through_links(self, G: np.ndarray) -> np.ndarray:
        """A bound on ``|dF G|`` when each link's ``E`` changes by at most 1."""
        loop = self.loop
        if not loop.uniform:
            return loop.balanced @ abs(G)
        i, j = loop.ends
        differences = loop.A.data[:, None] * G[i] - loop.balanced.data[:, None] * G[j]
        return np.add.reduceat(abs(differences), loop.A.indptr[:-1]) + loop.leak[:, None] * abs(G)
