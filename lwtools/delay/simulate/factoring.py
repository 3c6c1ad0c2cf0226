"""Sparse LU of a matrix that has a dense block for each pair of coupled states."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

MAX_FILL = 2e7  # entries of one factorization, which takes a few seconds

Solver = Callable[[np.ndarray], np.ndarray]


def elimination_order(coupled: sparse.csr_array, block: int) -> np.ndarray | None:
    """An order of the unknowns in which the factors stay small, or None if none is found.

    ``coupled`` is the symmetric pattern of the blocks, with its diagonal. It fills in as the whole matrix
    would, so it is factored as a trial, unless even that might take long.
    """
    if coupled.nnz * block**2 > MAX_FILL or _envelope(coupled) > MAX_FILL:
        return None
    dominant = coupled + sparse.diags_array(coupled.sum(axis=1))  # so that it needs no pivoting
    trial = splu(dominant.tocsc(), permc_spec="MMD_AT_PLUS_A")
    if (trial.L.nnz + trial.U.nnz) * block**2 > MAX_FILL:
        return None
    return (block * np.argsort(trial.perm_c)[:, None] + np.arange(block)).ravel()


def _envelope(coupled: sparse.csr_array) -> int:
    """A cheap bound on the fill of one factor, in the reverse Cuthill-McKee order."""
    place = np.argsort(csgraph.reverse_cuthill_mckee(coupled, symmetric_mode=True))
    leftmost = np.minimum.reduceat(place[coupled.indices], coupled.indptr[:-1])
    return int((place - leftmost).sum())


def factor(matrix: sparse.csr_array, order: np.ndarray) -> tuple[Solver | None, int]:
    """A function that solves with ``matrix``, or None if it is singular, and the entries that it holds.

    Pivots stay on the diagonal, since others would spread a hub's row over the whole matrix. So the
    caller must refine the solution, and check it.
    """
    try:
        lu = splu(matrix[order][:, order].tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0)
    except RuntimeError:
        return None, 0
    place = np.argsort(order)
    return lambda right_side: lu.solve(right_side[order])[place], lu.nnz
