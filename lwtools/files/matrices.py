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


def from_matrix(matrix: Any, nodes: list[Any] | None = None, lines: np.ndarray | None = None) -> Links:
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
    links = Links(
        list(range(n)) if nodes is None else nodes, i, j, w, lines=None if lines is None else lines[i]
    )
    if not np.isfinite(w).all():
        k = int(np.isfinite(w).argmin())
        raise ValueError(
            f"the matrix has NaN or infinite weights, such as {w[k]} between {links.name(k)}. "
            "Weights must be finite: write 0 where there is no link."
        )
    return from_entries(links)


def from_entries(links: Links) -> Links:
    """The links of a matrix that is given entry by entry."""
    return _without_degrees(_without_noise(links) if len(links.i) and not links.mutual else links)


def _without_noise(links: Links) -> Links:
    """The entries made symmetric, if only rounding keeps them from it."""
    n, w = len(links.nodes), links.w
    keys, mirrored = links.i * n + links.j, links.j * n + links.i
    order = np.argsort(keys, kind="stable")
    at = order[np.searchsorted(keys[order], mirrored).clip(max=len(w) - 1)]
    across = np.where(keys[at] == mirrored, w[at], 0.0)
    noise = ROUNDING * abs(w).max()
    if not 0 < abs(w / 2 - across / 2).max() <= noise / 2:
        return links
    kept = np.minimum(abs(w), abs(across)) > noise
    if tiny := np.count_nonzero(w[~kept]):
        links.notices.append(f"Took {plural(tiny, 'tiny value')} (under {noise:.0e}) for rounding noise.")
    return _only(links, kept, w / 2 + across / 2)


def _without_degrees(links: Links) -> Links:
    """The entries of A, if these are the entries of a Laplacian D - A."""
    i, j, w = links.i, links.j, links.w
    off, n = i != j, len(links.nodes)
    if off.all() or not w[off].any() or (w[off] > 0).any() or (w[~off] < 0).any():
        return links
    sums = np.bincount(i, w, n) + np.bincount(j, w * (off & links.mutual), n)
    uneven = abs(sums) > PRINTED * np.bincount(i, w * ~off, n)
    if uneven.any():
        raise ValueError(
            f"the matrix has negative weights, and is no Laplacian: row {links.nodes[uneven.argmax()]!r} "
            "does not sum to 0. Give the adjacency matrix A or D - A, neither normalized nor transposed."
        )
    links.guesses.append("a Laplacian")
    return _only(links, off, -w)


def _only(links: Links, kept: np.ndarray, w: np.ndarray) -> Links:
    lines = None if links.lines is None else links.lines[kept]
    return replace(links, i=links.i[kept], j=links.j[kept], w=w[kept], lines=lines)
