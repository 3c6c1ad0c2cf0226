"""Groups of agents that all hear each other. Each gives one factor of the characteristic function."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from lwtools.delay.factor import Factor, check_order
from lwtools.delay.spectrum import ROUNDING, eigenvalues, irreducible_parts
from lwtools.network.balance import balanced
from lwtools.network.modes import Mode, counted, growth, root_radius, state_matrices

MAX_SYMMETRIC = 3000  # agents whose whole spectrum takes a few seconds
MAX_GROUP = 1500  # the same for a matrix that is not symmetric, as in the exact search
CHEAP = 300  # |s| tau times the agents, about the order of the eigenvalue problem: not worth tightening


@dataclass(frozen=True)
class Group:
    """Agents that all hear each other. ``d`` counts links to the outside too; a ``closed`` group has none."""

    d: np.ndarray  # in extended precision, so that the row sums of D - A cancel
    links: sparse.csr_array
    closed: bool
    A: sparse.csr_array  # the links, in the units of the agents' states that bring it closest to normal
    scale: np.ndarray  # agreement, in those units
    symmetric: bool

    def factor(self, gamma: float) -> Factor:
        n, d = len(self.d), self.d.astype(float)
        check_order(2 * n)
        null = np.append(self.scale / np.linalg.norm(self.scale), np.zeros(n)) if self.closed else None
        radius = partial(self._radius, gamma)
        return Factor(
            *state_matrices(np.diag(d), self.A.toarray(), gamma), radius, null, growth=growth(d.min(), gamma)
        )

    def _radius(self, gamma: float, alpha: float, tau: float) -> float:
        """Gershgorin's bound on the roots. Where it is costly, larger units for the hubs tighten it."""
        d, units, best = self.d.astype(float), np.ones(len(self.d)), math.inf
        for _ in range(40):
            radii = root_radius(d, self.links @ units / units, gamma, alpha, tau)
            if (best := min(best, float(radii.max()))) * tau * len(d) < CHEAP:
                break
            units[radii >= 0.9 * radii.max()] *= 1.15 * math.exp(max(-alpha * tau, 0) / 2)
        return best

    def laplacian_spectrum(self) -> tuple[np.ndarray, np.ndarray]:
        """The eigenvalues of ``D - A`` and their errors, from whichever units make those smaller."""
        self.check_size()
        D = np.diag(self.d.astype(float))
        if self.symmetric:
            return np.linalg.eigvalsh(D - self.A.toarray()), np.zeros(len(D))
        first = eigenvalues(D - self.links.toarray())
        if first[1].max() <= 100 * ROUNDING * D.max():
            return first
        return min(first, eigenvalues(D - self.A.toarray()), key=lambda found: found[1].max())

    def check_size(self) -> None:
        """Refuse to find every eigenvalue of a group that is too large."""
        if len(self.d) > (limit := MAX_SYMMETRIC if self.symmetric else MAX_GROUP):
            raise ValueError(
                f"{len(self.d):,} agents all hear each other, and the limit for this is {limit:,}. "
                "Study a part of the network. An undirected one has a margin and simulations at any size."
            )


def split(A: sparse.csr_array, directed: bool) -> tuple[np.ndarray, list[Group]]:
    """The degrees of the agents on no cycle of links, but for a leader, and the groups."""
    d = A.astype(np.longdouble).sum(axis=1)
    if not directed:
        return np.zeros(0), [Group(d, A, True, A, np.ones(len(d)), True)]
    single, groups = [], []
    for part in irreducible_parts(A):
        if len(part) == 1:
            single.append(d[part[0]])
        else:
            inside = A[part][:, part]
            groups.append(Group(d[part], inside, inside.nnz == A[part].nnz, *balanced(inside)))
    return np.array([degree for degree in single if degree], float), groups


def uniform_modes(single: np.ndarray, groups: list[Group]) -> list[Mode]:
    """One mode for each Laplacian eigenvalue but 0."""
    modes = counted(0.0, -single)
    for group in groups:
        values, errors = group.laplacian_spectrum()
        keep = np.argsort(abs(values))[int(group.closed) :]
        if abs(values[keep[0]]) <= ROUNDING * group.d.max():
            raise ValueError(
                "Some links are so much weaker than the others that rounding cannot tell the network from a "
                "disconnected one. Strengthen the weakest links, or study the parts on their own."
            )
        modes += counted(0.0, -values[keep], errors[keep])
    return modes


def neighbor_parts(single: np.ndarray, groups: list[Group]) -> list[Mode | Group]:
    """The factors under the neighbor protocol: regular groups split, the others stay whole."""
    parts: list[Mode | Group] = [
        Mode(float(d), 0j, int(n)) for d, n in zip(*np.unique(single, return_counts=True), strict=True)
    ]
    for group in groups:
        d = float(group.d.max())
        if group.symmetric and np.ptp(group.d) <= ROUNDING * d / 8 and len(group.d) <= MAX_SYMMETRIC:
            values = np.linalg.eigvalsh(group.A.toarray())
            for exact in (-d, 0.0, d):
                values[abs(values - exact) <= ROUNDING * d * math.sqrt(len(values))] = exact
            parts += counted(d, values)
        else:
            parts.append(group)
    return parts
