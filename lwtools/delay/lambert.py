"""The Lambert W function, ``W exp(W) = z``, of numbers and of matrices."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import linalg, special
from scipy.cluster import hierarchy
from scipy.optimize import linear_sum_assignment

from lwtools.delay import inputs
from lwtools.delay.spectrum import eigenvalues

BRANCH_POINT = -math.exp(-1)
_REMAINDER = 1.2428753672788363e-17  # -1/e minus the float nearest to it
NEAR_BRANCH_POINT = 0.02  # within this distance, e z + 1 cancels and the series in its root takes over
CLUSTER = 0.15  # values of W this close, relative to their distance from -1, share one Taylor series
TAYLOR_TERMS = 120  # beyond the order of the block
RESIDUAL = 1e-7  # of W exp(W) = H, relative to H; a worse result is refused


def _branch_series(terms: int) -> np.ndarray:
    """Coefficients of W in ``p = +-sqrt(2 (e z + 1))``, by the recurrence of Corless et al. (1996)."""
    mu, alpha = [-1.0, 1.0], [2.0, -1.0]
    for k in range(2, terms):
        alpha.append(sum(mu[j] * mu[k + 1 - j] for j in range(2, k)))
        mu.append((k - 1) / (k + 1) * (mu[k - 2] / 2 + alpha[k - 2] / 4) - alpha[k] / 2 - mu[k - 1] / (k + 1))
    return np.array(mu)


_SERIES = _branch_series(28)


def _branches(k: Any) -> np.ndarray:
    branches = inputs.array(k, "The branch k")
    if (branches != branches.round()).any():
        raise ValueError(f"The branch k is {k!r}; give a whole number, such as 0 or -1.")
    return branches.astype(np.int64)


def lambertw(z: Any, k: Any = 0) -> Any:
    """Branch ``k`` of W at ``z``, as complex numbers. Arrays of ``z`` and ``k`` broadcast.

    A real ``z`` on a cut takes the value from above. The float nearest to -1/e counts as the branch
    point, where branches 0 and -1 are -1. At 0, branch 0 is 0 and the others are -inf, their limit.
    """
    z, k = np.broadcast_arrays(inputs.array(z, "z", real=False) + 0j, _branches(k))  # + 0j turns -0j into 0j
    w = np.array(special.lambertw(z, k, tol=1e-12))
    near = (abs(z - BRANCH_POINT) < NEAR_BRANCH_POINT) & ((k == 0) | (k == np.where(z.imag < 0, 1, -1)))
    distance = np.where(z[near] == BRANCH_POINT, 0, z[near] - BRANCH_POINT - _REMAINDER)
    p = np.sqrt(2 * math.e * distance) * np.where(k[near] == 0, 1, -1)
    w[near] = np.polynomial.polynomial.polyval(p, _SERIES)
    return w[()]


def _on_axis(z: np.ndarray) -> np.ndarray:
    """Rounding must not decide on which side of a cut a real number lies."""
    return np.where(abs(z.imag) <= 1e-14 * abs(z), z.real, z)


def branch_of(w: Any) -> Any:
    """The branch ``k`` on which ``w`` is the Lambert W of ``w exp(w)``."""
    w = np.asarray(w, complex)
    options = np.round(w.imag / math.tau).astype(int)[..., None] + np.array([0, -1, 1])
    misses = abs(lambertw(_on_axis(w * np.exp(w))[..., None], options) - w[..., None])
    return np.take_along_axis(options, misses.argmin(axis=-1)[..., None], -1)[..., 0][()]


def _clusters(w: np.ndarray) -> list[list[int]]:
    """Groups of values of W that one Taylor series covers, as large as they can be."""
    if len(w) == 1:
        return [[0]]
    groups, todo = [], [hierarchy.to_tree(hierarchy.linkage(abs(w - w[:, None])[np.triu_indices(len(w), 1)]))]
    while todo:
        node = todo.pop()
        values = w[node.pre_order()]
        if node.dist == 0 or abs(values - values.mean()).max() <= CLUSTER * min(1, abs(1 + values.mean())):
            groups.append(node.pre_order())
        else:
            todo += [node.left, node.right]
    return groups


def _block(U: np.ndarray, w: complex, scale: float) -> np.ndarray:
    """W of a triangular block whose eigenvalues have values near ``w``: the Taylor series of equation (3)."""
    identity = np.eye(len(U))
    N = U - w * np.exp(w) * identity
    if w == -1:
        if np.linalg.norm(N) > 1e-13 * scale:
            raise ValueError(
                "W(H) does not exist: to within rounding H has a Jordan block at -1/e, where branches 0 "
                "and -1 have no derivative. Choose another branch for that eigenvalue."
            )
        return -identity
    # In x = (z - z0) / unit, W' (1 + W) = unit exp(-W); p holds the series of that right side.
    room = min(1, abs(1 + w))
    N = N / (np.exp(w) * (1 + w) * room)
    c, slope, p = np.zeros((3, len(U) + TAYLOR_TERMS), complex)
    c[0], p[0] = 1 + w, (1 + w) * room
    result, power = w * identity.astype(complex), identity
    for n in range(len(c) - 1):
        slope[n] = (p[n] - slope[:n] @ c[n:0:-1]) / c[0]
        c[n + 1], p[n + 1] = slope[n] / (n + 1), -(slope[: n + 1] @ p[n::-1]) / (n + 1)
        power = power @ N
        result += c[n + 1] * power
        if abs(c[n : n + 2]).max() * np.linalg.norm(power) <= 1e-17 * np.linalg.norm(result):
            break
    return result


def lambertwm(H: Any, k: int | Callable[[complex], int] = 0) -> np.ndarray:
    """The matrix Lambert W of Definition 2, by the Schur-Parlett method.

    ``k`` is a branch, or a function that gives the branch for an eigenvalue. Zero eigenvalues take
    branch 0. The result is real when it can be. Raises ValueError where W(H) does not exist.
    """
    H = inputs.square(H, "H", real=False)
    h = _on_axis(eigenvalues(H, anchors=(0.0, BRANCH_POINT))[0])
    w = lambertw(h, [0 if value == 0 else k(value) if callable(k) else k for value in h])
    U, Z = linalg.schur(H, output="complex")
    w = w[linear_sum_assignment(abs(U.diagonal()[:, None] - h))[1]]

    groups, order = _clusters(w), list(range(len(H)))
    for place, wanted in enumerate(i for group in groups for i in group):
        if (now := order.index(wanted)) != place:
            U, Z, _ = linalg.lapack.ztrexc(U, Z, now + 1, place + 1)
            order.insert(place, order.pop(now))
    F, end = np.zeros_like(U), 0
    with np.errstate(all="ignore"):  # the residual below judges the result
        for group in groups:
            before, block, end = slice(end), slice(end, end + len(group)), end + len(group)
            F[block, block] = _block(U[block, block], w[group].mean(), float(np.linalg.norm(H)))
            if block.start:  # F commutes with U, which fixes the blocks above the diagonal
                known = F[before, before] @ U[before, block] - U[before, block] @ F[block, block]
                above, factor, _ = linalg.lapack.ztrsyl(U[before, before], U[block, block], known, isgn=-1)
                F[before, block] = above / factor
        W = Z @ F @ Z.conj().T
        if not np.linalg.norm(W @ linalg.expm(W) - H) <= RESIDUAL * np.linalg.norm(H):
            raise ValueError(
                "W(H) is too sensitive to compute: H has close eigenvalues on different branches, or is "
                "nearly defective at -1/e. Give close eigenvalues the same branch."
            )
    mirrored = abs(w[linear_sum_assignment(abs(w[:, None] - w.conj()))[1]] - w.conj()).max()
    return W.real.copy() if np.isrealobj(H) and mirrored <= 1e-12 * abs(w).max() else W
