"""Solvents: matrices with ``S = T + Td exp(-S tau)``, equation (11), and the paper's W, M and Q.

A solvent is a choice of 2n of the infinitely many roots, each with its eigenvector.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy import linalg, optimize

from lwtools.delay import inputs
from lwtools.delay.lambert import branch_of, lambertwm
from lwtools.delay.roots import in_order, rightmost
from lwtools.delay.threads import threads_for
from lwtools.network.consensus import Consensus
from lwtools.network.modes import Mode
from lwtools.paper.choice import INDEPENDENT, Part, choose, independence, offers, parts_of

MAX_AGENTS = 300
MAX_ITERATED = 20  # agents; each Jacobian of (15) takes 2 n^2 matrix functions
ACCURATE = 1e-9  # the residual of (11), relative to T and Td, at which a choice is taken
USABLE = 1e-6  # the same, for the best choice when none is that accurate


def _falling(values: np.ndarray) -> np.ndarray:
    values = values[np.lexsort((-values.imag, -values.real))]
    return values if (abs(values.imag) > 1e-10 * abs(values).max()).any() else values.real


@dataclass(frozen=True, repr=False, eq=False)
class Solvent:
    """``S`` and what equations (12) to (15) make of it. ``roots`` are its eigenvalues, rightmost first."""

    net: Consensus
    tau: float
    S: np.ndarray
    roots: np.ndarray

    @cached_property
    def W(self) -> np.ndarray:
        return self.tau * (self.S - self.net.T)

    @cached_property
    def M(self) -> np.ndarray:
        return self.W @ linalg.expm(self.W)

    @cached_property
    def Q(self) -> np.ndarray:
        return linalg.expm(-self.tau * self.S) @ linalg.expm(self.W)

    @cached_property
    def residual(self) -> float:
        """The largest entry of the left side of (11)."""
        return float(abs(self.S - self.net.T - self.net.Td @ linalg.expm(-self.tau * self.S)).max())

    @cached_property
    def eta(self) -> np.ndarray:
        """Lemma 5's eigenvalues of the lower right block of S, by falling real part."""
        return _falling(np.linalg.eigvals(lower_blocks(self.S)[1]))

    @cached_property
    def mu(self) -> np.ndarray:
        """The same for the lower left block. One is 0 when S holds the consensus root."""
        return _falling(np.linalg.eigvals(lower_blocks(self.S)[0]))

    @property
    def leading(self) -> tuple[float, float]:
        """The real parts of eta_1 and mu_1, with the zeros that the consensus root brings left out."""
        zeros = int((self.roots == 0).sum())
        eta, mu = (np.delete(x, [abs(x).argmin()] * (zeros >= k)) for x, k in ((self.eta, 2), (self.mu, 1)))
        return float(eta[0].real), float(mu[0].real)

    @cached_property
    def _w(self) -> np.ndarray:
        return np.linalg.eigvals(lower_blocks(self.W)[1])

    def branch(self, m: complex) -> int:
        """The branch of W for the eigenvalue of M nearest to ``m``, so ``lambertwm(M, branch)`` is ``W``."""
        return int(branch_of(self._w[abs(self._w * np.exp(self._w) - m).argmin()]))

    def __repr__(self) -> str:
        return f"Solvent of order {len(self.S)} at tau = {self.tau:g}"


def lower_blocks(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The blocks that the paper numbers 21 and 22."""
    n = len(matrix) // 2
    return matrix[n:, :n], matrix[n:, n:]


def _assemble(net: Consensus, tau: float, parts: list[Part]) -> Solvent:
    n = len(net.nodes)
    S = np.linalg.solve(np.hstack([p.columns for p in parts]).T, np.hstack([p.images for p in parts]).T).T
    S[:n] = np.eye(n, 2 * n, k=n)  # true of every column, and now free of rounding
    return Solvent(net, tau, S, in_order(np.array([s for p in parts for s in p.roots], complex)))


def _modal(net: Consensus, tau: float) -> Solvent:
    """Two roots for each mode, which makes both lower blocks functions of the one symmetric matrix."""
    values, U = np.linalg.eigh(lower_blocks(net.Td)[0])
    modes = [mode for mode in net.parts if isinstance(mode, Mode)]
    pairs = {0.0: np.zeros(2)} if net.protocol == "uniform" else {}
    for mode, factor in zip(modes, net.factors, strict=True):
        consensus = mode.a == mode.d
        s = rightmost([replace(factor, repeats=1)], tau, 1 if consensus else 2)
        real, upper = np.append(s[s.imag == 0], [0] * consensus), s[s.imag > 0]
        pairs[mode.a.real] = (
            real[:2] if len(real) >= 2 and not s[0].imag else np.append(upper[0], upper[0].conj())
        )
    keys = np.array(list(pairs))
    roots = np.array([pairs[keys[abs(keys - a).argmin()]] for a in values], complex)
    blocks = [U * x.real @ U.T for x in (-roots.prod(axis=1), roots.sum(axis=1))]
    S = np.vstack([np.eye(len(U), 2 * len(U), k=len(U)), np.hstack(blocks)])
    return Solvent(net, tau, S, in_order(roots.ravel()))


def solvent(net: Consensus, tau: float) -> Solvent:
    """A real solvent that holds the rightmost root other than the consensus root.

    The choice is deterministic: roots are taken from the right, and on a regular graph two for each
    eigenvalue of A, which makes the blocks of W symmetric. Where the rightmost roots give no accurate S,
    the one rightmost is joined by those nearest 0.
    """
    tau, n = inputs.number(tau, "tau"), len(net.nodes)
    if n > MAX_AGENTS:
        raise ValueError(
            f"A solvent is limited to {MAX_AGENTS} agents; use net.roots() or net.margin() for {n:,}."
        )
    with threads_for(n):
        modal = not net.topology.directed and all(isinstance(part, Mode) for part in net.parts)
        return _modal(net, tau) if modal else _chosen(net, tau)


def _chosen(net: Consensus, tau: float) -> Solvent:
    n = len(net.nodes)
    scale, tried = net.degrees.max() * (1 + net.gamma), []
    for roots, thresholds in offers(net, tau):
        parts = parts_of(net, tau, roots)
        for chosen in filter(None, (choose(parts, 2 * n, threshold) for threshold in thresholds)):
            with np.errstate(all="ignore"):
                tried.append(_assemble(net, tau, chosen))
                if tried[-1].residual <= ACCURATE * scale:
                    return tried[-1]
    if usable := [found for found in tried if found.residual <= USABLE * scale]:
        return min(usable, key=lambda found: found.residual)
    raise ValueError(
        "No accurate solvent was found: the roots have too few independent eigenvectors, as along a chain "
        "of followers, or lie too far left, as at a long delay. net.roots() and net.margin() need no solvent."
    )


def all_solvents(net: Consensus, tau: float, count: int) -> Iterator[Solvent]:
    """Every real solvent of a small network that is made of its ``count`` rightmost roots."""
    parts, order = parts_of(net, tau, net.roots(tau, count)), 2 * len(net.nodes)
    for size in range(order // 2, order + 1):
        for chosen in map(list, combinations(parts, size)):
            if sum(len(p.roots) for p in chosen) == order and independence(chosen) > INDEPENDENT:
                yield _assemble(net, tau, chosen)


def solve_for_q(
    net: Consensus, tau: float, guess: np.ndarray, k: int | Callable[[complex], int] = 0
) -> np.ndarray:
    """The paper's route: a Q that solves equation (15) on the branches ``k``, by iteration from ``guess``."""
    T, Td, n = net.T, net.Td, len(net.nodes)

    def corrected(change: np.ndarray) -> np.ndarray:  # only Td Q matters, so half of Q can stay as it is
        return guess + np.vstack([change.reshape(n, 2 * n), np.zeros((n, 2 * n))])

    def error(change: np.ndarray) -> np.ndarray:
        W = lambertwm(tau * Td @ corrected(change), k)
        return (W @ linalg.expm(W + tau * T) / tau - Td)[n:].real.ravel()

    if n > MAX_ITERATED:
        raise ValueError(
            f"Solving (15) for Q is limited to {MAX_ITERATED} agents; lw.solvent gives Q directly."
        )
    # Krylov steps are cheap and do not mind a singular A; near the branch point a full Jacobian does better.
    for method, options in (
        ("krylov", {"maxiter": 6, "fatol": 1e-11}),
        ("hybr", {"maxfev": 12 * n * n + 100, "xtol": 1e-12}),
    ):
        with suppress(ValueError):  # an iterate may have no W
            found = optimize.root(error, np.zeros(2 * n * n), method=method, options=options)
            if abs(found.fun).max() <= ACCURATE * abs(Td).max():
                return corrected(found.x)
    raise ValueError("Equation (15) was not solved from this guess; start from more accurate roots.")
