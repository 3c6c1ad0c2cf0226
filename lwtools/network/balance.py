"""Units for the agents' states in which a directed group's matrix is as close to normal as it can be.

Measuring agent i in units of ``exp(-logs[i])`` turns the weight ``A[i, j]`` into
``A[i, j] exp(logs[i] - logs[j])``, and moves no root. For a platoon that weighs the car ahead above the one
behind, the right units make the matrix symmetric. For other platoons they keep its inverse in range.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import spsolve

from lwtools.delay.equation import ROUNDING

NEWTON_STEPS = 30  # any units are valid, so stopping early costs only accuracy
CLOSE = 0.01  # a step that changes no weight by more than this share is the last
LARGEST = 3000  # agents; a larger group is refused later, and should not wait for this first
MAX_LOG = 150  # of the factor on a weight, so that its square stays in range


def _rescaled(A: sparse.csr_array, logs: np.ndarray) -> sparse.csr_array:
    links = A.tocoo()
    factors = np.exp(np.clip(logs[links.row] - logs[links.col], -MAX_LOG, MAX_LOG)).astype(float)
    return sparse.csr_array((links.data * factors, links.coords), shape=A.shape)


def _along_a_tree(A: sparse.csr_array) -> np.ndarray:
    """The units that make the links of one spanning tree equally strong both ways."""
    order, parents = csgraph.breadth_first_order(A, 0)
    children = order[1:]
    down, up = A[parents[children], children], A[children, parents[children]]
    steps = np.log(down.astype(np.longdouble) / up) / 2
    logs = np.zeros(len(order), np.longdouble)
    for child, step in zip(children, steps, strict=True):
        logs[child] = logs[parents[child]] + step
    return logs


def _least_norm(A: sparse.csr_array) -> np.ndarray:
    """The units that give the least Frobenius norm, a convex problem, by Newton's method."""
    logs = np.zeros(A.shape[0])
    i, j = A.nonzero()
    for _ in range(NEWTON_STEPS):
        squares = _rescaled(A, logs).power(2)
        out, into = squares.sum(axis=1), squares.sum(axis=0)
        regular = 1 + 1e-10  # without it the Hessian is singular: a common factor changes nothing
        hessian = sparse.diags_array((out + into) * regular) - squares - squares.T
        step = spsolve(sparse.csc_array(hessian), (into - out) / 2)
        change = abs(step[i] - step[j]).max()
        if not change > CLOSE:
            break
        logs += step / max(change, 1)
    return logs


def balance(A: sparse.csr_array) -> tuple[np.ndarray, bool]:
    """The ``logs`` for a strongly connected ``A``, and whether they make it symmetric."""
    every_link_runs_both_ways = not ((A != 0) != (A.T != 0)).nnz
    if every_link_runs_both_ways:
        logs = _along_a_tree(A)
        rescaled = _rescaled(A, logs)
        if not (abs(rescaled - rescaled.T) > ROUNDING * rescaled).nnz:
            return logs, True
    logs = _least_norm(A) if A.shape[0] <= LARGEST else np.zeros(A.shape[0])
    # Powers of two change no digit, and a defective root would feel the last one.
    return np.round(logs / np.log(2)) * np.log(np.longdouble(2)), False
