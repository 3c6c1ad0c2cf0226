"""Adjacency and Laplacian matrices, dense or sparse."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from lwtools.files.links import ROUNDING, Links, check_size, plural

PRINTED = 1e-3  # a Laplacian printed to four digits has row sums this small, relative to the degree


def numeric(matrix: Any) -> Any:
    """``matrix`` as a two-dimensional real array, dense or sparse."""
    try:
        M = matrix if sparse.issparse(matrix) else np.asarray(matrix)
        if M.dtype.kind == "O":
            M = M.astype(float)
    except (TypeError, ValueError, OverflowError):
        M = None
    if M is None or M.ndim != 2 or M.dtype.kind not in "biuf":
        raise ValueError(
            "this is not a matrix of real numbers in rows of equal length. A network is a networkx graph, "
            "an adjacency or Laplacian matrix, a file, or a name such as cycle:9."
        )
    return M


def from_matrix(matrix: Any, nodes: list[Any] | None = None) -> Links:
    M = numeric(matrix)
    n, width = M.shape
    if n != width:
        raise ValueError(
            f"an adjacency or Laplacian matrix is square, but this one is {n} by {width}. "
            "If its rows are links, use --format edges."
        )
    check_size(n, entries=M.nnz if sparse.issparse(M) else int(np.count_nonzero(M)))
    if sparse.issparse(M):
        M = sparse.csr_array(M, dtype=float, copy=True)
        M.sum_duplicates()
        M.eliminate_zeros()
        i, j, w = np.repeat(np.arange(n), np.diff(M.indptr)), M.indices.astype(np.int64), M.data
    else:
        i, j = np.nonzero(M)
        w = M[i, j].astype(float)
    links = Links(list(range(n)) if nodes is None else nodes, i, j, w)
    if not np.isfinite(w).all():
        k = int(np.isfinite(w).argmin())
        raise ValueError(
            f"the matrix has NaN or infinite weights, such as {w[k]} between {links.name(k)}. "
            "Weights must be finite: write 0 where there is no link."
        )
    if len(w):
        links.i, links.j, links.w = _without_noise(n, i, j, w, links.notices)
    return without_degrees(links)


def _without_noise(n: int, i: Any, j: Any, w: Any, notices: list[str]) -> tuple[Any, Any, Any]:
    """Entries, sorted by row, made symmetric if only rounding keeps them from it."""
    keys, mirrored = i * n + j, j * n + i
    at = np.searchsorted(keys, mirrored).clip(max=len(w) - 1)
    across = np.where(keys[at] == mirrored, w[at], 0.0)
    noise = ROUNDING * abs(w).max()
    if not 0 < abs(w / 2 - across / 2).max() <= noise / 2:
        return i, j, w
    kept = np.minimum(abs(w), abs(across)) > noise
    if not kept.all():
        notices.append(f"Took {plural((~kept).sum(), 'tiny value')} (under {noise:.0e}) for rounding noise.")
    return i[kept], j[kept], (w / 2 + across / 2)[kept]


def without_degrees(links: Links) -> Links:
    """The entries of A, if these are the entries of a Laplacian D - A."""
    i, j, w = np.asarray(links.i), np.asarray(links.j), np.asarray(links.w)
    off, n = i != j, len(links.nodes)
    if off.all() or not w[off].any() or (w[off] > 0).any() or (w[~off] < 0).any():
        return links
    sums = np.bincount(i, w, n) + np.bincount(j, w * (off & np.asarray(links.mutual)), n)
    uneven = abs(sums) > PRINTED * np.bincount(i, w * ~off, n)
    if uneven.any():
        raise ValueError(
            f"the matrix has negative weights, and is no Laplacian: row {links.nodes[uneven.argmax()]!r} "
            "does not sum to 0. Give the adjacency matrix A or D - A, neither normalized nor transposed."
        )
    lines = links.lines and np.asarray(links.lines)[off].tolist()
    return replace(links, i=i[off], j=j[off], w=-w[off], lines=lines)
