"""Units for the agents' states in which a directed group's matrix is as close to normal as it can be.

A platoon that weighs the car ahead above the one behind has eigenvalues that rounding scatters widely.
A diagonal similarity leaves them where they are, and makes its matrix symmetric.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import spsolve

from lwtools.delay.spectrum import ROUNDING

NEWTON_STEPS = 30  # any scaling is valid, so stopping early costs only accuracy
LARGEST = 3000  # agents; a larger group is refused later, and should not wait for this first


def _scaled(A: sparse.csr_array, logs: np.ndarray) -> sparse.csr_array:
    links = A.tocoo()
    factors = np.exp(np.clip(logs[links.row] - logs[links.col], -150, 150)).astype(float)
    return sparse.csr_array((links.data * factors, links.coords), shape=A.shape)


def _along_a_tree(A: sparse.csr_array) -> np.ndarray:
    """The scaling that makes the links of one spanning tree equally strong both ways."""
    order, parents = csgraph.breadth_first_order(A, 0)
    logs, others = np.zeros(len(order), np.longdouble), order[1:]
    steps = np.log(A[parents[others], others].astype(np.longdouble) / A[others, parents[others]]) / 2
    for agent, step in zip(others, steps, strict=True):
        logs[agent] = logs[parents[agent]] + step
    return logs


def _least_norm(A: sparse.csr_array) -> np.ndarray:
    """The scaling with the least Frobenius norm, a convex problem, by Newton's method."""
    logs = np.zeros(A.shape[0])
    for _ in range(NEWTON_STEPS):
        squares = _scaled(A, logs).power(2)
        out, into = squares.sum(axis=1), squares.sum(axis=0)
        hessian = sparse.diags_array((out + into) * (1 + 1e-10)) - squares - squares.T
        step = spsolve(sparse.csc_array(hessian), (into - out) / 2)
        change = abs(np.subtract(*step[np.array(A.nonzero())])).max()
        if not change > 0.01:
            break
        logs += step / max(change, 1)
    return logs


def balanced(A: sparse.csr_array) -> tuple[sparse.csr_array, np.ndarray, bool]:
    """The rescaled matrix, the vector of ones in the new units, and whether the matrix is symmetric."""
    if not ((A != 0) != (A.T != 0)).nnz:
        scaled = _scaled(A, logs := _along_a_tree(A))
        if not (abs(scaled - scaled.T) > ROUNDING * scaled).nnz:
            return (scaled + scaled.T) / 2, np.exp(logs - logs.max()).astype(float), True
    # Powers of two change no digit, and a defective root would feel the last one.
    powers = (
        np.round(_least_norm(A) / np.log(2)).astype(int)
        if A.shape[0] <= LARGEST
        else np.zeros(A.shape[0], int)
    )
    links = A.tocoo()
    weights = np.ldexp(links.data, powers[links.row] - powers[links.col])
    return (
        sparse.csr_array((weights, links.coords), shape=A.shape),
        np.ldexp(1.0, powers - powers.max()),
        False,
    )
